"""The Es/N₀ that the link must reach. The margin and the availability are measured from it."""

from dataclasses import replace

from sagin_model.base.arrays import Floats
from sagin_model.base.work import Progress
from sagin_model.ber.design import Answer, required_snr
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import turns_past_half_a_cycle
from sagin_model.studies.engine.cache import cached


def requirement_at(scenario: Scenario, point: OperatingPoint, offset_hz: Floats, progress: Progress) -> Answer:
    """Return the Es/N₀ in dB that one operating point needs, with its carrier offset; or why none is enough."""
    if turns_past_half_a_cycle(scenario, offset_hz).any():
        return Answer(None, "No SNR meets the target: the carrier turns by over half a cycle between pilot and data.")
    return _required(scenario, replace(point, snr_db=0.0).flattened().take(0), progress=progress)


@cached
def _required(scenario: Scenario, point: OperatingPoint, progress: Progress) -> Answer:
    return required_snr(point, scenario.receiver.target_ber, progress)
