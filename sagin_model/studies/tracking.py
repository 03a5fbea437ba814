"""The carrier offset along a pass: what is left of the Doppler shift once the receiver has removed its prediction."""

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress
from sagin_model.orbit.doppler import circular_doppler_hz, doppler_hz
from sagin_model.orbit.look import look
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.geometry import chosen_pass


def tracks_perfectly(scenario: Scenario) -> bool:
    return scenario.receiver.doppler_tracking == "orbit" and not scenario.receiver.prediction_lag_s


def tracking_notes(scenario: Scenario) -> list[str]:
    """Say, beside a result for the link elevation, why the pass can be worse there."""
    note = "At the link elevation the Doppler tracking is taken as perfect. Its error counts only along the pass."
    return [] if tracks_perfectly(scenario) else [note]


def pass_offset_hz(
    scenario: Scenario, time_s: FloatArray, shift_hz: FloatArray, progress: Progress, lag_s: float | None = None
) -> FloatArray:
    """Return Δf = the set offset + f_D(t) − the predicted Doppler at t − lag. `shift_hz` is f_D at `time_s`.

    `lag_s` stands in for the scenario's own.
    """
    receiver = scenario.receiver
    if receiver.doppler_tracking == "none":
        return receiver.carrier_offset_hz + shift_hz
    lag_s = receiver.prediction_lag_s if lag_s is None else lag_s
    if receiver.doppler_tracking == "orbit" and not lag_s:
        return np.full(len(time_s), receiver.carrier_offset_hz)
    (found, chosen), carrier_hz = chosen_pass(scenario, progress), scenario.link.carrier_hz
    if receiver.doppler_tracking == "orbit":
        predicted_hz = doppler_hz(look(found.orbit, found.terminal, time_s - lag_s).range_rate_m_s, carrier_hz)
    else:
        predicted_hz = circular_doppler_hz(found.orbit, found.terminal, chosen, time_s - lag_s, carrier_hz)
    return receiver.carrier_offset_hz + shift_hz - predicted_hz
