"""BER, overhead and usable rate against the pilot interval."""

from dataclasses import replace

import numpy as np

from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.design import Answer
from sagin_model.ber.frames import RESOLVED_CYCLES, best_frame, frame_performance, longest_frame
from sagin_model.ber.pilots import best_interval, longest_interval, pilot_performance, useful_intervals_s
from sagin_model.ber.timing import Timing
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import symbol_rate_hz, symbol_turn_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import INTERVAL_KEY, SWEEPS, Block, Grid, Sweep, Sweeps
from sagin_model.studies.operating import present_point, timing_of


@command("BER, overhead and the bound on the data rate against the pilot interval", SWEEPS)
def pilots(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    if all(sweep.key != INTERVAL_KEY for sweep in sweeps):
        sweeps = (*sweeps, _useful_sweep(scenario, sweeps))

    return Grid(scenario, sweeps, array_keys={INTERVAL_KEY}).run(_rows, progress)


def _rows(block: Block, share: Progress) -> Table:
    scenario, interval_s = block.scenario, block.arrays[INTERVAL_KEY]
    (point, _, notes), timing, rate_hz = present_point(scenario, share), _timing(scenario), symbol_rate_hz(scenario)
    if timing.acts_through_rho:
        found = pilot_performance(point, *_simple(timing), rate_hz, interval_s, share)
    else:
        found = frame_performance(point, timing, rate_hz, interval_s, share)
        notes[:0] = symbol_turn_notes(scenario, timing.carrier_offset_hz)
        if interval_s.max() * timing.fastest_hz > RESOLVED_CYCLES:
            notes.append(
                f"In an interval of over {RESOLVED_CYCLES} cycles of the channel, the BER is good to about 1%."
            )
    names = ("overhead", "ber_mean", "ber_worst", "usable_rate_bit_s", "ber_highest")
    return Table({name: getattr(found, name) for name in names}, notes)


cached_pilots = cached(pilots)


@cached
def best_pilots(scenario: Scenario, progress: Progress) -> tuple[Answer, Table | None]:
    """Return the interval with the highest usable rate and its row, or the reason that there is none."""
    point, timing, rate_hz = present_point(scenario, progress)[0], _timing(scenario), symbol_rate_hz(scenario)
    if timing.acts_through_rho:
        best = best_interval(point, *_simple(timing), rate_hz, progress)
    else:
        best = best_frame(point, timing, rate_hz, progress)
    return best, None if best.value is None else pilots(scenario, (Sweep(INTERVAL_KEY, (best.value,)),), progress)


@cached
def longest_pilot_interval(scenario: Scenario, progress: Progress) -> Answer:
    """Return the longest interval whose mean BER meets the target, or the reason that there is none."""
    point, timing = present_point(scenario, progress)[0], _timing(scenario)
    rate_hz, target_ber = symbol_rate_hz(scenario), scenario.receiver.target_ber
    if timing.acts_through_rho:
        return longest_interval(point, *_simple(timing), rate_hz, target_ber, progress)
    return longest_frame(point, timing, rate_hz, target_ber, progress)


def _useful_sweep(scenario: Scenario, sweeps: Sweeps) -> Sweep:
    """Return one range of intervals that is possible, and long enough, at every point of the other sweeps."""
    blocks = Grid(scenario, sweeps, array_keys=()).blocks()
    timings = {(_timing(block.scenario), symbol_rate_hz(block.scenario)) for block in blocks}
    ranges_s = np.array(
        [
            useful_intervals_s(timing.fastest_hz, rate_hz, 100 if timing.acts_through_rho else 10)
            for timing, rate_hz in timings
        ]
    )
    shortest_s, *_, longest_s = ranges_s.max(axis=0)
    return Sweep(INTERVAL_KEY, tuple(np.geomspace(shortest_s, longest_s, ranges_s.shape[1]).tolist()))


def _timing(scenario: Scenario) -> Timing:
    return replace(timing_of(scenario), pilot_delay_s=0.0)


def _simple(timing: Timing) -> tuple[float, float]:
    return float(timing.residual_doppler_hz), float(timing.sync_error_s)
