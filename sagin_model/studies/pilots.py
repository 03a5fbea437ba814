"""BER, overhead and usable rate against the pilot interval."""

import numpy as np

from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.design import Answer
from sagin_model.ber.pilots import best_interval, longest_interval, pilot_performance, useful_intervals_s
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import residual_doppler_hz, symbol_rate_hz
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import INTERVAL_KEY, SWEEPS, Block, Grid, Sweep, Sweeps
from sagin_model.studies.operating import present_point


@command("BER, overhead and the bound on the data rate against the pilot interval", SWEEPS)
def pilots(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    if all(sweep.key != INTERVAL_KEY for sweep in sweeps):
        sweeps = (*sweeps, _useful_sweep(scenario, sweeps))

    return Grid(scenario, sweeps, array_keys={INTERVAL_KEY}).run(_rows, progress)


def _rows(block: Block, share: Progress) -> Table:
    point, _, notes = present_point(block.scenario, share)
    found = pilot_performance(point, *_timing(block.scenario), block.arrays[INTERVAL_KEY], share)
    names = ("overhead", "ber_mean", "ber_worst", "usable_rate_bit_s", "ber_highest")
    return Table({name: getattr(found, name) for name in names}, notes)


cached_pilots = cached(pilots)


@cached
def best_pilots(scenario: Scenario, progress: Progress) -> tuple[Answer, Table | None]:
    """Return the interval with the highest usable rate and its row, or the reason that there is none."""
    point, _, _ = present_point(scenario, progress)
    best = best_interval(point, *_timing(scenario), progress)
    return best, None if best.value is None else pilots(scenario, (Sweep(INTERVAL_KEY, (best.value,)),), progress)


@cached
def longest_pilot_interval(scenario: Scenario, progress: Progress) -> Answer:
    """Return the longest interval whose mean BER meets the target, or the reason that there is none."""
    point, _, _ = present_point(scenario, progress)
    return longest_interval(point, *_timing(scenario), scenario.receiver.target_ber, progress)


def _useful_sweep(scenario: Scenario, sweeps: Sweeps) -> Sweep:
    """Return one range of intervals that is possible, and long enough, at every point of the other sweeps."""
    blocks = Grid(scenario, sweeps, array_keys=()).blocks()
    timings = {(residual_doppler_hz(block.scenario), symbol_rate_hz(block.scenario)) for block in blocks}
    ranges_s = np.array([useful_intervals_s(*timing) for timing in timings])
    shortest_s, *_, longest_s = ranges_s.max(axis=0)
    return Sweep(INTERVAL_KEY, tuple(np.geomspace(shortest_s, longest_s, ranges_s.shape[1]).tolist()))


def _timing(scenario: Scenario) -> tuple[float, float, float]:
    return residual_doppler_hz(scenario), scenario.receiver.sync_error_s, symbol_rate_hz(scenario)
