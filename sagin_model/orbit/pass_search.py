"""The search for passes, for one satellite or many at once.

Each satellite has a grid of times, called ticks, between which it and the terminal move at most 6° against each other
round the Earth's centre.

1. Most of the window is ruled out, first in steps of 16 ticks and then of 4. A step is dropped if, even at their
   fastest, the terminal could not get inside the footprint, or near enough to the plane of the orbit, during it.
2. What is left is sampled at every tick, and every peak and dip of the elevation is solved for.
3. Between those points the elevation only rises or only falls, so each crossing of the mask has its own bracket.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.constants import EARTH_GM_M3_S2, SECONDS_PER_DAY
from sagin_model.base.errors import InputError
from sagin_model.numerics.roots import bracketed_roots
from sagin_model.orbit.frames import EARTH_POLAR_RADIUS_M
from sagin_model.orbit.look import azimuth_deg, climb_per_s, elevation_rad, footprint_half_angle_deg
from sagin_model.orbit.states import State, dot, norm, osculating_conic
from sagin_model.orbit.terminal import Terminal

Fly: TypeAlias = Callable[[IndexArray, FloatArray], State]
"""Gives the state of satellite[k] at time_s[k]."""

FOUND_PASS = np.dtype(
    [
        ("satellite", np.intp),
        ("rise_s", float),
        ("peak_s", float),
        ("set_s", float),
        ("peak_elevation_deg", float),
        ("clipped", bool),
        ("rise_azimuth_deg", float),
        ("set_azimuth_deg", float),
    ]
)
"""A satellite's number, and then the fields of `Pass`."""

_TIME_TOLERANCE_S = 2e-4
_SHORTEST_PASS_S = 1e-3
_LONGEST_BLOCK_S = 8 * SECONDS_PER_DAY
_TICK_RAD = math.radians(6)
_STRIDES = (16, 4)  # in ticks
_SPLIT = 4
# Margins over the two-body bounds, for SGP4's perturbations. That of the mask also covers the angle, up to 0.2°,
# between the ellipsoid's vertical and the direction from the Earth's centre.
_RATE_MARGIN = 1.1
_APOGEE_MARGIN = 1.01
_MASK_MARGIN_DEG = 0.5
_PLANE_DRIFT = 0.02  # the plane's rate of turn, as a share of the satellite's: over ten times what J₂ gives
_DEEP_SPACE_APOGEE_M = 12e6
_DIFFERENCE_STEP_S = 0.5


def time_blocks(start_s: float, stop_s: float, mask_deg: float) -> list[tuple[float, float]]:
    """Check a request, and cut its window into spans that are searched one at a time."""
    if not (math.isfinite(start_s) and math.isfinite(stop_s) and start_s < stop_s):
        raise InputError("The window must end after it starts.")
    if not -90 <= mask_deg <= 90:
        raise InputError(f"The elevation mask must be from −90° to 90°, not {mask_deg:g}°.")
    return list(pairwise(np.linspace(start_s, stop_s, math.ceil((stop_s - start_s) / _LONGEST_BLOCK_S) + 1).tolist()))


def join_blocks(blocks: Sequence[np.ndarray], start_s: float, stop_s: float) -> np.ndarray:
    """Return the passes of a window's blocks in order of rise.

    A pass that was cut by the edge between two blocks is made whole again. One that the window cuts is `clipped`.
    """
    pieces = np.concatenate([np.empty(0, FOUND_PASS), *blocks])
    # Indexing records by an array holds the GIL six times as long as `take`.
    pieces = pieces.take(np.lexsort((pieces["rise_s"], pieces["satellite"])))
    begins = np.ones(len(pieces), bool)
    begins[1:] = (np.diff(pieces["satellite"]) != 0) | (pieces["rise_s"][1:] > pieces["set_s"][:-1])
    passes = pieces.take(_highest_of_each(begins, pieces["peak_elevation_deg"]))
    ends = np.roll(begins, -1)
    for field, rows in (("rise_s", begins), ("rise_azimuth_deg", begins), ("set_s", ends), ("set_azimuth_deg", ends)):
        passes[field] = pieces[field][rows]
    passes["clipped"] = (passes["rise_s"] <= start_s) | (passes["set_s"] >= stop_s)
    passes = passes[passes["set_s"] - passes["rise_s"] >= _SHORTEST_PASS_S]
    return passes.take(np.argsort(passes["rise_s"], kind="stable"))


def _highest_of_each(begins: np.ndarray, height: FloatArray) -> IndexArray:
    """Return the row of the greatest height in each run of rows; `begins` marks the first row of each."""
    return np.lexsort((-height, np.cumsum(begins)))[begins]


def search_block(
    fly: Fly, satellites: IndexArray, terminal: Terminal, start_s: float, stop_s: float, mask_deg: float
) -> np.ndarray:
    """Return the `FOUND_PASS` records of one block. A satellite's passes do not depend on which others are searched."""
    probe_s = np.tile(np.linspace(start_s, stop_s, 3), len(satellites))
    rectum_m, eccentricity = (part.reshape(-1, 3) for part in osculating_conic(fly(np.repeat(satellites, 3), probe_s)))
    perigee_rate_rad_s = (np.sqrt(EARTH_GM_M3_S2 / rectum_m**3) * (1 + eccentricity) ** 2).max(axis=1)
    apogee_m = (rectum_m / np.maximum(1 - eccentricity, 1e-12)).max(axis=1)
    flying = np.isfinite(apogee_m)
    satellites, apogee_m, perigee_rate_rad_s = satellites[flying], apogee_m[flying], perigee_rate_rad_s[flying]
    observer = _Observer(fly, satellites, terminal, apogee_m > _DEEP_SPACE_APOGEE_M)
    reach_deg = footprint_half_angle_deg(
        _APOGEE_MARGIN * apogee_m, EARTH_POLAR_RADIUS_M + terminal.altitude_m, mask_deg - _MASK_MARGIN_DEG
    )
    rate_rad_s = _RATE_MARGIN * perigee_rate_rad_s + terminal.turn_rate_bound_rad_s
    row, time_s, adjoining = _candidate_times(observer, start_s, stop_s, rate_rad_s, np.radians(reach_deg))
    row, time_s, elevation = _with_turning_points(observer, row, time_s, adjoining)
    return _passes_over(observer, row, time_s, elevation, math.radians(mask_deg))


@dataclass(frozen=True)
class _Observer:
    """What the terminal sees of `satellites[row]`."""

    fly: Fly
    satellites: IndexArray
    terminal: Terminal
    distant: np.ndarray

    def separation_rad(self, row: IndexArray, time_s: FloatArray) -> FloatArray:
        """Return the terminal's Earth-central angle from the satellite and from its orbit's plane, as (2, n)."""
        state, here_m = self.fly(self.satellites[row], time_s), self.terminal.state(time_s).position_m
        pole = np.cross(state.position_m, state.velocity_m_s)
        cosines = np.array([dot(towards, here_m) / norm(towards) for towards in (state.position_m, pole)]) / norm(
            here_m
        )
        from_satellite, from_pole = np.arccos(cosines.clip(-1, 1))
        # A distant orbit's plane is not relied on: the Moon and Sun move it too.
        return np.array([from_satellite, np.where(self.distant[row], 0, np.abs(from_pole - np.pi / 2))])

    def elevation_rad(self, row: IndexArray, time_s: FloatArray) -> FloatArray:
        return elevation_rad(self.fly(self.satellites[row], time_s).position_m, self.terminal.state(time_s))

    def azimuth_deg(self, row: IndexArray, time_s: FloatArray) -> FloatArray:
        return azimuth_deg(self.fly(self.satellites[row], time_s).position_m, self.terminal.state(time_s))

    def elevation_and_climb(self, row: IndexArray, time_s: FloatArray) -> tuple[FloatArray, FloatArray]:
        state, site = self.fly(self.satellites[row], time_s), self.terminal.state(time_s)
        # SGP4's velocity leaves out the Moon's and Sun's periodic terms, which would shift a distant, flat peak.
        if len(far := np.flatnonzero(self.distant[row])):
            around_s = (time_s[far, None] + [-_DIFFERENCE_STEP_S, _DIFFERENCE_STEP_S]).ravel()
            around_m = self.fly(np.repeat(self.satellites[row[far]], 2), around_s).position_m
            state.velocity_m_s[far] = (around_m[1::2] - around_m[::2]) / (2 * _DIFFERENCE_STEP_S)
        return elevation_rad(state.position_m, site), climb_per_s(state, site)


def _candidate_times(
    observer: _Observer, start_s: float, stop_s: float, rate_rad_s: FloatArray, reach_rad: FloatArray
) -> tuple[IndexArray, FloatArray, np.ndarray]:
    """Return the ticks around which a satellite may be up: row, time, and whether the next entry is the next tick.

    `rate_rad_s` bounds how fast each satellite moves against the terminal, and `reach_rad` bounds its footprint.
    """
    span_s = stop_s - start_s
    strides = np.ceil(span_s * rate_rad_s / (_TICK_RAD * _STRIDES[0])).astype(np.intp)
    last_tick = strides * _STRIDES[0]
    tick_rad = (
        np.array([rate_rad_s, observer.terminal.turn_rate_bound_rad_s + _PLANE_DRIFT * rate_rad_s]) * span_s / last_tick
    )
    row, step = np.nonzero(np.arange(strides.max(initial=0) + 1) <= strides[:, None])
    tick = step * _STRIDES[0]

    def times_s() -> FloatArray:
        return np.where(tick == last_tick[row], stop_s, start_s + span_s * (tick / last_tick[row]))

    for stride in _STRIDES:
        angle = observer.separation_rad(row, times_s())
        # The least that either angle can be within a step, given its values at both ends and its fastest rate.
        closest = (angle[:, :-1] + angle[:, 1:] - stride * tick_rad[:, row[1:]]).max(axis=0) / 2
        kept = np.flatnonzero((np.diff(row) == 0) & (np.diff(tick) == stride) & (closest <= reach_rad[row[1:]]))
        row = np.repeat(row[kept], _SPLIT + 1)
        tick = (tick[kept, None] + np.arange(_SPLIT + 1) * (stride // _SPLIT)).ravel()
        fresh = (np.diff(row, prepend=-1) != 0) | (np.diff(tick, prepend=-1) != 0)
        row, tick = row[fresh], tick[fresh]
    return row, times_s(), (np.diff(row) == 0) & (np.diff(tick) == 1)


def _with_turning_points(
    observer: _Observer, row: IndexArray, time_s: FloatArray, adjoining: np.ndarray
) -> tuple[IndexArray, FloatArray, FloatArray]:
    """Return the samples (row, time, elevation) with every peak and dip between them added."""
    elevation, climb = observer.elevation_and_climb(row, time_s)
    gap, extra_s = _hidden_reversals(time_s, np.sin(elevation), climb, adjoining)
    if len(gap):
        extra = (row[gap], extra_s, *observer.elevation_and_climb(row[gap], extra_s), adjoining[gap])
        row, time_s, elevation, climb, adjoining = (
            np.insert(column, gap + 1, more)
            for column, more in zip((row, time_s, elevation, climb, adjoining), extra, strict=True)
        )
    gap = np.flatnonzero(adjoining & ((climb[:-1] >= 0) != (climb[1:] >= 0)))
    turning = row[gap]
    turn_s = bracketed_roots(
        lambda which, at_s: observer.elevation_and_climb(turning[which], at_s)[1],
        (time_s[gap], time_s[gap + 1]),
        (climb[gap], climb[gap + 1]),
        _TIME_TOLERANCE_S,
    )
    return (
        np.insert(row, gap + 1, turning),
        np.insert(time_s, gap + 1, turn_s),
        np.insert(elevation, gap + 1, observer.elevation_rad(turning, turn_s)),
    )


def _hidden_reversals(
    time_s: FloatArray, sine: FloatArray, climb: FloatArray, adjoining: np.ndarray
) -> tuple[IndexArray, FloatArray]:
    """Return the gaps between samples that may hold both a peak and a dip, and a time in each that would part the two.

    At both ends of such a gap the elevation moves the same way, so no change of sign betrays it. A cubic is fitted to
    the two ends' values and slopes. The gap is suspect if that cubic's slope, at its least, reverses or falls under a
    quarter of the ends' mean slope.
    """
    gap = np.flatnonzero(adjoining & (climb[:-1] * climb[1:] > 0))
    width_s = time_s[gap + 1] - time_s[gap]
    first, last, rise = climb[gap] * width_s, climb[gap + 1] * width_s, sine[gap + 1] - sine[gap]
    square, linear = 3 * (first + last) - 6 * rise, 6 * rise - 4 * first - 2 * last
    vertex = np.divide(-linear, 2 * square, out=np.zeros(len(gap)), where=square * first > 0)
    suspect = (vertex > 0) & (vertex < 1) & (np.sign(first) * (first + linear * vertex / 2) < np.abs(first + last) / 8)
    return gap[suspect], (time_s[gap] + vertex * width_s)[suspect]


def _passes_over(
    observer: _Observer, row: IndexArray, time_s: FloatArray, elevation: FloatArray, mask_rad: float
) -> np.ndarray:
    """Return a pass for each run of samples at or over the mask."""
    clearance = elevation - mask_rad
    up = clearance >= 0
    same_satellite = np.diff(row) == 0
    gap = np.flatnonzero(same_satellite & (up[:-1] != up[1:]))
    crossing = row[gap]
    edge_s = bracketed_roots(
        lambda which, at_s: observer.elevation_rad(crossing[which], at_s) - mask_rad,
        (time_s[gap], time_s[gap + 1]),
        (clearance[gap], clearance[gap + 1]),
        _TIME_TOLERANCE_S,
    )
    # A run with no crossing at one end is cut there by the block's edge, which is a sample.
    rise_s, set_s = time_s.copy(), time_s.copy()
    rise_s[gap + 1] = set_s[gap] = edge_s
    continues = np.zeros(len(up), bool)
    continues[1:] = same_satellite & up[:-1]
    inside = np.flatnonzero(up)
    begins = ~continues[inside]
    peak = inside[_highest_of_each(begins, elevation[inside])]
    passes = np.zeros(len(peak), FOUND_PASS)
    passes["satellite"] = observer.satellites[row[peak]]
    passes["rise_s"] = rise_s[inside[begins]]
    passes["peak_s"] = time_s[peak]
    passes["set_s"] = set_s[inside[np.roll(begins, -1)]]
    passes["peak_elevation_deg"] = np.degrees(elevation[peak])
    ends_s = np.column_stack([passes["rise_s"], passes["set_s"]]).ravel()
    ends_deg = observer.azimuth_deg(np.repeat(row[peak], 2), ends_s)
    passes["rise_azimuth_deg"], passes["set_azimuth_deg"] = ends_deg[::2], ends_deg[1::2]
    return passes
