"""The link to the serving satellite of a constellation, all across the window."""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.constants import SPEED_OF_LIGHT_M_S
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, share_of
from sagin_model.orbit.clocks import clock_rate
from sagin_model.orbit.doppler import circular_doppler_hz, doppler_hz
from sagin_model.orbit.look import Look, look_from
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.constellation import Service, service
from sagin_model.studies.contacts import alike_once
from sagin_model.studies.delivery import delivery_along, step_bits, working_shares
from sagin_model.studies.derived import symbol_rate_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.modem import modes_of
from sagin_model.studies.timeline import link_along

_ROWS_IN_WINDOW = (4000, 60_000)
_ROWS_AT_ONCE = 4000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True)
class Samples:
    """Even times through each stretch, ends included. `stretch` says whose each is, and `first` where each begins."""

    stretch: IndexArray
    first: IndexArray
    time_s: FloatArray
    seen: Look

    @property
    def last(self) -> IndexArray:
        return np.append(self.first, self.time_s.size)[1:] - 1

    def sums(self, of_steps: FloatArray) -> FloatArray:
        """Return each stretch's sum of a quantity that is given for the step from each row to the next."""
        return np.bincount(self.stretch[:-1], of_steps * (np.diff(self.stretch) == 0), self.first.size).astype(float)


@cached
def served_motion(scenario: Scenario, progress: Progress) -> Samples:
    found = service(scenario, progress=progress)
    stretches, window_s = found.stretches, found.sky.window_s[1] - found.sky.window_s[0]
    length_s, step_s = stretches.end_s - stretches.start_s, found.sky.cell_s() / 2 if found.satellite.size else 1
    steps = np.ceil(length_s / (window_s / np.clip(window_s / step_s, *_ROWS_IN_WINDOW))).astype(np.intp).clip(2)
    stretch, first = np.repeat(np.arange(steps.size), steps + 1), np.cumsum(steps + 1) - (steps + 1)
    time_s = stretches.start_s[stretch] + (length_s / steps)[stretch] * (np.arange(stretch.size) - first[stretch])
    time_s[first + steps] = stretches.end_s
    return Samples(stretch, first, time_s, _seen(found, stretch, time_s))


def motion_columns(scenario: Scenario, seen: Look) -> Table:
    return Table(
        {
            "elevation_deg": seen.elevation_deg,
            "azimuth_deg": seen.azimuth_deg,
            "range_m": seen.range_m,
            "delay_s": seen.range_m / SPEED_OF_LIGHT_M_S,
            "doppler_hz": doppler_hz(seen.range_rate_m_s, scenario.link.carrier_hz),
        }
    )


@cached
def served_data(scenario: Scenario, progress: Progress) -> Table:
    """Return the Es/N₀, mode and rate at each sample, and the data and the time with a link of the step after it."""
    modes_of(scenario)  # an impossible modem is refused even where no satellite serves
    found, samples = service(scenario, progress=progress), served_motion(scenario, progress=progress)
    motion, count = motion_columns(scenario, samples.seen), samples.time_s.size
    clock_s, offset_hz = (
        _clock_error_s(scenario, found, samples),
        _offset_hz(scenario, found, samples, motion, progress),
    )
    none = np.zeros(0)
    parts = [Table({"snr_db": none, "mode": none.astype(str), "delivered_bit_s": none, "bits": none, "link_s": none})]
    firsts = range(0, count, _ROWS_AT_ONCE)
    for index, first in enumerate(firsts):
        rows, share = slice(first, first + _ROWS_AT_ONCE + 1), share_of(progress, index, len(firsts))
        share(0)
        link = link_along(scenario, Table({name: motion[name][rows] for name in ("elevation_deg", "range_m")}))
        data = delivery_along(scenario, link, clock_s[rows], offset_hz[rows], share, rates_only=True)
        steps_s = np.diff(samples.time_s[rows])
        columns = {"snr_db": data.snr_db, "mode": data.columns()["mode"], "delivered_bit_s": data.delivered_bit_s}
        columns["bits"] = np.append(step_bits(data, steps_s), 0)
        columns["link_s"] = np.append(working_shares(data.spare) * steps_s, 0)
        parts.append(Table({name: each[:_ROWS_AT_ONCE] for name, each in columns.items()}, [*data.notes, *link.notes]))
    whole = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return Table(whole, [*symbol_rate_notes(scenario), *alike_once(parts)])


def _seen(found: Service, stretch: IndexArray, time_s: FloatArray) -> Look:
    return look_from(found.sky.terminal.state(time_s), found.sky.fleet.fly(found.satellite[stretch], time_s))


def _clock_error_s(scenario: Scenario, found: Service, samples: Samples) -> FloatArray:
    """Return the size of the clock offset since each satellite's rise, as along its own pass."""
    if scenario.receiver.relativity_corrected or not samples.time_s.size:
        return np.zeros(samples.time_s.size)

    def rate(stretch: IndexArray, time_s: FloatArray) -> FloatArray:
        return clock_rate(found.sky.fleet.fly(found.satellite[stretch], time_s), found.sky.terminal.state(time_s))

    rise_s, every = found.sky.passes.rise_s[found.stretches.pass_index], np.arange(samples.first.size)
    half_s = (found.stretches.start_s - rise_s) / 2
    nodes_s = (rise_s[:, np.newaxis] + half_s[:, np.newaxis] * (1 + _NODES)).ravel()
    at_start_s = half_s * (rate(every.repeat(_NODES.size), nodes_s).reshape(-1, _NODES.size) @ _WEIGHTS)
    rates = rate(samples.stretch, samples.time_s)
    running_s = np.append(0, np.cumsum((rates[:-1] + rates[1:]) / 2 * np.diff(samples.time_s)))
    return np.abs(running_s + (at_start_s - running_s[samples.first])[samples.stretch])


def _offset_hz(scenario: Scenario, found: Service, samples: Samples, motion: Table, progress: Progress) -> FloatArray:
    """Return the carrier offset, as `tracking.pass_offset_hz` does for one pass."""
    receiver, carrier_hz, predicted_hz = scenario.receiver, scenario.link.carrier_hz, np.zeros(samples.time_s.size)
    if receiver.doppler_tracking == "orbit":
        then = _seen(found, samples.stretch, samples.time_s - receiver.prediction_lag_s)
        predicted_hz = np.nan_to_num(doppler_hz(then.range_rate_m_s, carrier_hz))
    for stretch in range(samples.first.size * (receiver.doppler_tracking == "circular")):
        progress(0)
        rows, sky = slice(samples.first[stretch], samples.last[stretch] + 1), found.sky
        orbit, chosen = sky.fleet.orbit(found.satellite[stretch]), sky.passes.one(found.stretches.pass_index[stretch])
        then_s = samples.time_s[rows] - receiver.prediction_lag_s
        predicted_hz[rows] = circular_doppler_hz(orbit, sky.terminal, chosen, then_s, carrier_hz)
    return receiver.carrier_offset_hz + (motion["doppler_hz"] - predicted_hz)
