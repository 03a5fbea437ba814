"""Which satellite of a constellation serves the terminal at each time: docs/constellations.md, "The method"."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.work import Progress
from sagin_model.numerics.roots import bracketed_roots
from sagin_model.orbit.batch_passes import BatchPasses
from sagin_model.orbit.fleets import Fleet
from sagin_model.orbit.look import climb_per_s, elevation_rad, look_from
from sagin_model.orbit.terminal import Site, Terminal

_CELL_S_PER_M, _CELL_RANGE_S = 1 / 75e3, (2.0, 60.0)  # a tenth of the time in which a satellite flies its own height
_CELLS_AT_ONCE, _TICKS = 1000, 64
_PASSES_AT_ONCE = 128
_SLACK = 1e-3  # in the sine of the elevation, for a lesser peak or a dip that lies inside a cell
_TOLERANCE_S = 1e-4
_SHORTEST_S = 1e-3


@dataclass(frozen=True)
class Stretches:
    """The times for which one satellite serves, in order. Each lies within the pass `pass_index`."""

    pass_index: IndexArray
    start_s: FloatArray
    end_s: FloatArray

    @property
    def follows(self) -> np.ndarray:
        """Whether each begins with a handover, and not with the window or after a gap."""
        return self.start_s == np.append(np.nan, self.end_s)[:-1]


@dataclass(frozen=True)
class Sky:
    """A constellation over a terminal, with all its passes in a window."""

    fleet: Fleet
    terminal: Terminal
    passes: BatchPasses
    window_s: tuple[float, float]

    def elevation_rad(self, pass_index: IndexArray, time_s: FloatArray) -> FloatArray:
        """Return the elevation of each pass's satellite, or the nadir's for one that cannot be flown."""
        position_m = self.fleet.fly(self.passes.satellite_index[pass_index], time_s).position_m
        return np.nan_to_num(elevation_rad(position_m, self.terminal.state(time_s)), nan=-np.pi / 2)

    def count_in_view(self, time_s: FloatArray) -> IndexArray:
        risen = np.searchsorted(self.passes.rise_s, time_s, "right")
        return risen - np.searchsorted(np.sort(self.passes.set_s), time_s)

    def cell_s(self) -> float:
        """Return a time over which the elevation of the nearer satellites is a cubic, to about 1e-5 in its sine."""
        some = slice(None, None, len(self.passes.peak_s) // 300 + 1)
        peak_s = self.passes.peak_s[some]
        seen = look_from(self.terminal.state(peak_s), self.fleet.fly(self.passes.satellite_index[some], peak_s))
        return float(np.clip(_CELL_S_PER_M * np.nanquantile(seen.range_m, 0.1), *_CELL_RANGE_S))


def stay_until_set(sky: Sky, progress: Progress) -> Stretches:
    """Keep a satellite until it sets, and then take the highest."""
    rise_s, set_s, (first_s, last_s) = sky.passes.rise_s, sky.passes.set_s, sky.window_s
    found, now_s, in_view, risen = [], first_s, np.zeros(0, np.intp), 0
    while True:
        progress((now_s - first_s) / (last_s - first_s))
        in_view = np.append(in_view, np.arange(risen, risen := int(np.searchsorted(rise_s, now_s, "right"))))
        in_view = in_view[set_s[in_view] > now_s + _SHORTEST_S]
        if in_view.size:
            chosen = in_view[sky.elevation_rad(in_view, np.full(in_view.size, now_s)).argmax()]
            found.append((chosen, now_s, now_s := set_s[chosen]))
        elif risen < rise_s.size:
            now_s = rise_s[risen]
        else:
            index, start_s, end_s = np.reshape(found, (-1, 3)).T
            return Stretches(index.astype(np.intp), start_s, end_s)


def always_highest(sky: Sky, progress: Progress) -> Stretches:
    """Serve from the highest satellite at every moment.

    The window is cut into cells. In each, the satellites that could be highest are compared at `_TICKS` times, and
    each change of the leader is then placed exactly.
    """
    passes, (first_s, last_s) = sky.passes, sky.window_s
    if not passes.rise_s.size:
        return Stretches(np.zeros(0, np.intp), np.zeros(0), np.zeros(0))
    edges_s = np.linspace(first_s, last_s, math.ceil((last_s - first_s) / sky.cell_s()) + 1)
    leaders, since_s = [], []
    for first in range(0, edges_s.size - 1, _CELLS_AT_ONCE):
        progress(first / edges_s.size)
        leader, tick_s = _leaders(sky, edges_s[first : first + _CELLS_AT_ONCE + 1])
        changes = np.diff(leader, prepend=-1) != 0
        leaders.append(leader[changes])
        since_s.append(tick_s[changes])
    leader, from_s = np.concatenate(leaders), np.concatenate(since_s)
    changes = np.diff(leader, prepend=-1) != 0
    leader, from_s = leader[changes], from_s[changes]
    change_s = np.maximum.accumulate(_changes_s(sky, leader, from_s[1:], (edges_s[1] - edges_s[0]) / _TICKS))
    return _without_slivers(
        leader,
        np.maximum(np.append(first_s, change_s), passes.rise_s[leader]),
        np.minimum(np.append(change_s, last_s), passes.set_s[leader]),
    )


def _leaders(sky: Sky, edges_s: FloatArray) -> tuple[IndexArray, FloatArray]:
    """Return the highest pass at each tick of some cells at which there is one, and those ticks' times."""
    step_s, share = edges_s[1] - edges_s[0], (np.arange(_TICKS) + 0.5) / _TICKS
    index, cell, ends = _contenders(sky, edges_s)
    # Hermite's cubic, from the values and the slopes at the two ends of each cell.
    basis = [(1 + 2 * share) * (1 - share) ** 2, share**2 * (3 - 2 * share)]
    basis += [step_s * share * (1 - share) ** 2, step_s * share**2 * (share - 1)]
    best, leader = np.full((edges_s.size - 1, _TICKS), -np.inf), np.full((edges_s.size - 1, _TICKS), -1)
    tick_s = edges_s[:-1, np.newaxis] + step_s * share
    order = np.lexsort((sky.passes.satellite_index[index], cell))  # of two that are alike, the first in the list leads
    rank = np.arange(order.size) - np.searchsorted(cell[order], cell[order])
    for place in range(rank.max(initial=-1) + 1):
        rows = order[rank == place]
        cells, own = cell[rows], index[rows, np.newaxis]
        sine = sum(end[rows, np.newaxis] * weight for end, weight in zip(ends, basis, strict=True))
        # A tick's reach past the rise and the set keeps the shortest pass from falling between two ticks.
        wins = tick_s[cells] >= sky.passes.rise_s[own] - step_s / _TICKS
        wins &= (tick_s[cells] <= sky.passes.set_s[own] + step_s / _TICKS) & (sine > best[cells])
        best[cells], leader[cells] = np.where(wins, sine, best[cells]), np.where(wins, own, leader[cells])
    return leader[leader >= 0], tick_s[leader >= 0]


def _contenders(sky: Sky, edges_s: FloatArray) -> tuple[IndexArray, IndexArray, FloatArray]:
    """Return each pass and cell in which it may lead, and the sine of its elevation and that rate at the cell's ends.

    The passes are flown from the highest down, and most never have to be, because others are higher all through them.
    """
    passes, site, count = sky.passes, sky.terminal.state(edges_s), edges_s.size - 1
    left = np.flatnonzero((passes.rise_s < edges_s[-1]) & (passes.set_s > edges_s[0]))
    left = left[np.argsort(-passes.peak_elevation_deg[left], kind="stable")]
    first = (np.searchsorted(edges_s, passes.rise_s[left], "right") - 1).clip(0)
    last = np.searchsorted(edges_s, passes.set_s[left]).clip(max=count)
    peak = np.sin(np.radians(passes.peak_elevation_deg[left]))
    floor = np.append(np.full(count, -1.0), np.inf)  # the leader is at least so high all through each cell
    found = [(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros((4, 0)), np.zeros(0))]
    while left.size:
        sizes = (last - first + 1)[:_PASSES_AT_ONCE]
        own = np.repeat(np.arange(sizes.size), sizes)
        edge = first[own] + np.arange(own.size) - (np.cumsum(sizes) - sizes)[own]
        state = sky.fleet.fly(passes.satellite_index[left[own]], edges_s[edge])
        there = Site(site.position_m[edge], site.velocity_m_s[edge], site.up[edge], site.up_rate_per_s[edge])
        sine, climb = np.sin(elevation_rad(state.position_m, there)), climb_per_s(state, there)
        rows = np.flatnonzero((np.diff(own) == 0) & np.isfinite(sine[:-1] + sine[1:]))
        index, cell = left[own[rows]], edge[rows]
        ends = np.array([sine[rows], sine[rows + 1], climb[rows], climb[rows + 1]])
        whole = (passes.rise_s[index] <= edges_s[cell]) & (edges_s[cell + 1] <= passes.set_s[index])
        np.maximum.at(floor, cell[whole], ends[:2, whole].min(axis=0) - _SLACK)
        top = np.where((ends[2] > 0) & (ends[3] < 0), peak[own[rows]], ends[:2].max(axis=0))
        found.append((index, cell, ends, top))
        wanted = peak >= np.minimum.reduceat(floor, np.column_stack([first, last]).ravel())[::2]
        wanted[:_PASSES_AT_ONCE] = False
        left, first, last, peak = left[wanted], first[wanted], last[wanted], peak[wanted]
    index, cell, ends, top = (np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True))
    wanted = top >= floor[cell]
    return index[wanted], cell[wanted], ends[:, wanted]


def _changes_s(sky: Sky, leader: IndexArray, seen_s: FloatArray, tick_s: float) -> FloatArray:
    """Return when each leader takes over, given the first tick at which it was seen to lead."""
    old, new = leader[:-1], leader[1:]

    def lead_rad(among: IndexArray, own: IndexArray | slice, offset_s: FloatArray) -> FloatArray:
        rows = among[own]
        time_s = seen_s[rows] + offset_s
        return sky.elevation_rad(new[rows], time_s) - sky.elevation_rad(old[rows], time_s)

    change_s = seen_s - tick_s / 2
    rows: IndexArray = np.arange(seen_s.size)
    for reach_s in (0.6 * tick_s, 8 * tick_s):  # the cubics misplace a crossing of two nearly equal slopes
        ends = np.full(rows.size, -tick_s / 2 - reach_s), np.full(rows.size, reach_s - tick_s / 2)
        before, after = (lead_rad(rows, slice(None), end) for end in ends)
        crosses = (before < 0) & (after >= 0)
        if (found := rows[crosses]).size:
            change_s[found] = seen_s[found] + bracketed_roots(
                partial(lead_rad, found),
                (ends[0][crosses], ends[1][crosses]),
                (before[crosses], after[crosses]),
                _TOLERANCE_S,
            )
        rows = rows[~crosses]
    # Where a pass is cut short, the two need not be level. After a gap, the new one takes over as it rises.
    return np.maximum(np.minimum(change_s, sky.passes.set_s[old]), sky.passes.rise_s[new])


def _without_slivers(index: IndexArray, start_s: FloatArray, end_s: FloatArray) -> Stretches:
    """Give a stretch that is too short to be real to the one before it, and join those of one pass."""
    kept: list[list[float]] = []
    for own, first_s, last_s in zip(index.tolist(), start_s.tolist(), end_s.tolist(), strict=True):
        joined = bool(kept) and first_s - kept[-1][2] < _SHORTEST_S
        if joined and (own == kept[-1][0] or last_s - first_s < _SHORTEST_S):
            kept[-1][2] = max(kept[-1][2], last_s)
        elif last_s - first_s >= _SHORTEST_S:
            kept.append([own, kept[-1][2] if joined else first_s, last_s])
    own, start_s, end_s = np.reshape(kept, (-1, 3)).T
    return Stretches(own.astype(np.intp), start_s, end_s)
