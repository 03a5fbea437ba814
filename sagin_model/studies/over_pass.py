"""The answers that hold over a whole pass: the time under the target, the data, and the lag that tracking may have."""

from dataclasses import replace

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.ber.design import Answer
from sagin_model.ber.limits import first_failure, highest_offset
from sagin_model.ber.pilots import usable_rate_bit_s
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.studies.delivery import working_shares
from sagin_model.studies.derived import shadowing_at, turns_past_half_a_cycle
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.geometry import chosen_pass
from sagin_model.studies.modem import data_symbols_hz
from sagin_model.studies.operating import point_at, timing_of
from sagin_model.studies.timeline import clock_error_s, exact_times_s, plotted_link, plotted_motion, plotted_timeline
from sagin_model.studies.tracking import pass_offset_hz
from sagin_model.text.quantities import format_quantity

_LONGEST_LAG_S = PARAMETERS["receiver.prediction_lag_s"].limits[1]
_LAG_STEPS = np.concatenate([[0], 2.0 ** np.arange(-1, 40)])  # in units of the lag that the Doppler rate suggests


def pass_answers(scenario: Scenario, progress: Progress) -> tuple[float, dict[str, Answer], tuple[str, ...]]:
    """Return the length of the pass, its answers by column, and notes."""
    columns = ("time_under_target_s", "bits_under_target", "usable_bits")
    try:
        along = plotted_timeline(scenario, progress=progress)
    except InputError as error:
        return np.nan, dict.fromkeys(columns, Answer(None, str(error))), ()
    elapsed_s, ber = along["elapsed_s"], _frame_ber(scenario, along)
    modulation = scenario.receiver.modulation
    under_target_s = time_under_target_s(scenario, along)
    if not (data_hz := float(data_symbols_hz(scenario))):
        sent = bound = Answer(None, "A pilot delay under half a symbol leaves no room for data between the pilots.")
    else:
        sent = Answer(under_target_s * data_hz * BITS_PER_SYMBOL[modulation])
        bound = Answer(float(np.trapezoid(usable_rate_bit_s(modulation, data_hz, 0.0, ber), elapsed_s)))
    return elapsed_s[-1], dict(zip(columns, (Answer(under_target_s), sent, bound), strict=True)), along.notes


def _frame_ber(scenario: Scenario, along: Table) -> FloatArray:
    """Return the BER that stands for a whole frame. A carrier that turns right round ruins some of its symbols."""
    lost = np.isnan(along["ber"]) | turns_past_half_a_cycle(scenario, along["carrier_offset_hz"])
    return np.where(lost, 0.5, along["ber"])


def time_under_target_s(scenario: Scenario, along: Table) -> float:
    """Add up the steps under the target, placing each crossing by the logarithm of the BER."""
    spare = np.log(scenario.receiver.target_ber / np.maximum(_frame_ber(scenario, along), np.finfo(float).tiny))
    return float(working_shares(spare) @ np.diff(along["elapsed_s"]))


def largest_offset_hz(along: Table) -> float:
    return float(np.abs(along["carrier_offset_hz"]).max())


@cached
def offset_borne_at_peak(scenario: Scenario, progress: Progress) -> Answer:
    """Return the highest carrier offset that meets the target at the pass's highest elevation."""
    motion, link = plotted_motion(scenario, progress=progress), plotted_link(scenario, progress=progress)
    peak = int(np.argmax(motion["elevation_deg"]))
    if np.isnan(link["snr_db"][peak]):
        return Answer(None, "No ray reaches the satellite.")
    timing = timing_of(scenario, float(clock_error_s(scenario, motion)[peak]), 0.0)
    point = point_at(
        scenario, shadowing_at(scenario, link["apparent_elevation_deg"][peak])[0], link["snr_db"][peak], timing
    )
    return highest_offset(point, timing, scenario.receiver.target_ber, progress)


def lag_answers(scenario: Scenario, progress: Progress) -> tuple[Answer, float]:
    """Return the longest lag, early or late, and how far the satellite flies in that time.

    Up to that lag the offset stays, all through the pass, within `offset_borne_at_peak`.
    """
    try:
        lag = _longest_lag(scenario, progress)
        found, chosen = chosen_pass(scenario, progress)
    except InputError as error:
        return Answer(None, str(error)), np.nan
    speed_m_s = float(np.linalg.norm(found.orbit.state(chosen.peak_s).velocity_m_s))
    return lag, np.nan if lag.value is None else lag.value * speed_m_s


def _longest_lag(scenario: Scenario, progress: Progress) -> Answer:
    if scenario.receiver.doppler_tracking == "none":
        return Answer(None, "The receiver predicts no Doppler, so there is no lag.")
    borne = offset_borne_at_peak(scenario, progress=progress)
    if borne.value is None:
        return replace(borne, reason=f"At the peak of the pass {borne.reason[0].lower()}{borne.reason[1:]}")
    motion = plotted_motion(scenario, progress=progress)
    time_s = exact_times_s(scenario, motion, progress)

    def largest_hz(lags_s: FloatArray) -> FloatArray:
        def with_lag(lag_s: float) -> float:
            return float(np.abs(pass_offset_hz(scenario, time_s, motion["doppler_hz"], progress, lag_s)).max())

        return np.array([max(with_lag(lag_s), with_lag(-lag_s)) for lag_s in lags_s])

    if (punctual_hz := largest_hz(np.zeros(1))[0]) >= borne.value:
        left, limit = (format_quantity(hz, "Hz", digits=3) for hz in (punctual_hz, borne.value))
        return Answer(None, f"Even with no lag the offset reaches {left}, and the pass's peak bears only {limit}.")
    suggested_s = (borne.value - punctual_hz) / max(np.abs(motion["doppler_rate_hz_s"]).max(), 1e-30)
    lags_s = np.unique(np.minimum(suggested_s * _LAG_STEPS, _LONGEST_LAG_S))
    found_s = first_failure(largest_hz, borne.value, lags_s, at_once=1)
    return Answer(None, "The pass bears a lag of an hour.") if found_s is None else Answer(found_s)
