"""The Es/N₀ that a link with no code must reach."""

from dataclasses import replace

from sagin_model.base.work import Progress
from sagin_model.ber.design import Answer, required_snr
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import turns_past_half_a_cycle
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.operating import present_point

TURNED_ROUND = "No SNR meets the target: the carrier turns by over half a cycle between pilot and data."


def uncoded_requirement(scenario: Scenario, progress: Progress) -> Answer:
    """Return the Es/N₀ in dB that the target BER needs at the link elevation; or why none is enough."""
    if turns_past_half_a_cycle(scenario, scenario.receiver.carrier_offset_hz):
        return Answer(None, TURNED_ROUND)
    return required_for_ber(scenario, present_point(scenario, progress)[0], progress)


def required_for_ber(scenario: Scenario, points: OperatingPoint, progress: Progress) -> Answer:
    """Return what the first of some points needs."""
    return _required(scenario, replace(points, snr_db=0.0).flattened().take(0), progress=progress)


@cached
def _required(scenario: Scenario, point: OperatingPoint, progress: Progress) -> Answer:
    return required_snr(point, scenario.receiver.target_ber, progress)
