"""How alike the channel is at the pilot and at the data symbol."""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.fading.channel import Channel
from sagin_model.fading.correlation import los_correlation, power_correlation, printed_power_correlation
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.studies.derived import residual_doppler_hz
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweep, Sweeps
from sagin_model.studies.operating import present_channel

DELAY_KEY, DOPPLER_KEY = "receiver.pilot_delay_s", "fading.residual_doppler_hz"
_CORRELATIONS: dict[str, Callable[[Channel], Floats]] = {
    "rho_jakes": attrgetter("rho_jakes"),
    "rho_los": los_correlation,
    "rho_sr": power_correlation,
    "rho_sr_printed": printed_power_correlation,
}


@command("the channel's correlation between pilot and data", SWEEPS)
def correlation(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    return Grid(scenario, sweeps).run(_rows, progress)


def _rows(block: Block, progress: Progress) -> Table:
    if not block.scenario.fading.enabled:
        return Table(dict.fromkeys(_CORRELATIONS, 1.0), ["With fading.enabled off the channel never changes."])
    channel, notes = present_channel(block.scenario, progress)
    return Table({name: of(channel) for name, of in _CORRELATIONS.items()}, notes)


cached_correlation = cached(correlation)


def span_of_cycles(scenario: Scenario, key: str, cycles: float, points: int) -> Sweep:
    """Sweep the delay or the Doppler from 0, over about `cycles` of their product and past the present value.

    It ends on 1, 2 or 5 times a power of ten, so that the axis holds still while a slider moves.
    """
    doppler_hz, delay_s = residual_doppler_hz(scenario), scenario.receiver.pilot_delay_s
    present, other = (
        (delay_s, doppler_hz) if key == DELAY_KEY else (doppler_hz, delay_s + scenario.receiver.sync_error_s)
    )
    parameter = PARAMETERS[key]
    assert parameter.usual
    wanted = max(cycles / max(other, 1e-12) if other else parameter.usual[1], 1.2 * present)
    decade = 10 ** np.floor(np.log10(wanted))
    stop = next(step * decade for step in (1, 2, 5, 10) if step * decade >= wanted * (1 - 1e-9))
    return Sweep(key, tuple(np.linspace(0, min(stop, parameter.limits[1]), points).tolist()))
