"""An orbit placed so that it gives the pass that was asked for.

At the peak the satellite stands at the wanted elevation and height, so choosing its azimuth fixes its position. It is
at perigee, so its speed is known and its velocity is at right angles to its radius. Its elevation is not changing
there, which leaves two directions of flight. So the possible orbits form a few curves, each with the azimuth as its
parameter, and those curves are searched for the wanted inclination.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import EARTH_GM_M3_S2, SECONDS_PER_DAY
from sagin_model.base.errors import InputError
from sagin_model.numerics.roots import bracketed_roots
from sagin_model.orbit.frames import east_and_north, to_geodetic, vertical
from sagin_model.orbit.kepler import KeplerOrbit
from sagin_model.orbit.look import elevation_rad, look
from sagin_model.orbit.passes import Pass, find_passes
from sagin_model.orbit.states import Orbit, State, dot, norm
from sagin_model.orbit.terminal import Terminal

_INCLINATION_SLACK_DEG = 0.006  # lets a limit that a message rounded to two decimals be typed back in
_AZIMUTHS = 1441
_CURVE_POINTS = 361
_LOW_PASS_DEPTH_RAD = math.radians(10)  # the horizon's dip from a height of 100 km
_SEARCH_REACH_S = (3600.0, 2 * SECONDS_PER_DAY)


def design_orbit(
    terminal: Terminal,
    peak_time_s: float,
    altitude_m: float,
    eccentricity: float,
    inclination_deg: float,
    peak_elevation_deg: float,
) -> KeplerOrbit:
    """Return the orbit whose elevation peaks at that time and value, at perigee, `altitude_m` above the ellipsoid.

    Up to four orbits do. Preferred, in order: one that climbs no higher later or earlier in the same pass (a high
    orbit's pass can have two peaks), one flying north, one passing to the east. An inclination up to 0.006° out of
    reach is moved to the nearest that is not. The peak may be below 0°, where a terminal that flies can still see it.

    >>> terminal = Terminal(50.9, -1.4)
    >>> orbit = design_orbit(terminal, 0, altitude_m=550e3, eccentricity=0, inclination_deg=53, peak_elevation_deg=40)
    >>> print(f"{look(orbit, terminal, np.arange(-300, 300)).elevation_deg.max():.4f}")
    40.0000
    """
    if not 0 <= eccentricity < 1:
        raise InputError(f"The eccentricity must be at least 0 and under 1, not {eccentricity:g}.")
    if not -90 < peak_elevation_deg <= 90:
        raise InputError(f"The peak elevation must be above −90° and at most 90°, not {peak_elevation_deg:g}°.")
    if not terminal.altitude_m < altitude_m < math.inf:
        raise InputError("The orbit's altitude must be above the terminal's.")
    peak = _Peak(terminal, peak_time_s, altitude_m, eccentricity, math.radians(peak_elevation_deg))
    azimuth, side = peak.curves()
    state = peak.state(azimuth.ravel(), side.ravel())
    reached_deg = np.where(peak.is_maximum(state), _inclination_deg(state), np.nan).reshape(azimuth.shape)
    azimuth, side = _solutions(peak, azimuth, side, reached_deg - inclination_deg, inclination_deg)
    if not len(azimuth):
        raise InputError(
            f"No orbit of inclination {inclination_deg:g}° at {altitude_m / 1e3:g} km peaks at {peak_elevation_deg:g}° "
            f"over latitude {terminal.latitude_deg:g}°. {_advice(reached_deg)}"
        )
    state = peak.state(azimuth, side)
    order = np.lexsort((-np.sin(azimuth).round(6), state.velocity_m_s[:, 2] < 0))
    orbits = [peak.orbit(state.position_m[row], state.velocity_m_s[row], inclination_deg) for row in order]
    return next((orbit for orbit in orbits if peak.is_highest(orbit)), orbits[0])


def designed_pass(orbit: Orbit, terminal: Terminal, peak_time_s: float, mask_deg: float, hours: float) -> list[Pass]:
    """Return the whole pass that is under way at `peak_time_s`, or nothing if the satellite is then under the mask.

    A pass that lasts beyond two days either side, and beyond `hours`/2, is clipped at `hours`/2.
    """

    def pass_within(reach_s: float) -> list[Pass]:
        passes = find_passes(orbit, terminal, peak_time_s - reach_s, peak_time_s + reach_s, mask_deg)
        return [found for found in passes if found.rise_s <= peak_time_s <= found.set_s]

    for reach_s in (*_SEARCH_REACH_S, hours * 1800):
        passes = pass_within(reach_s)
        if not passes or not passes[0].clipped:
            break
    # Where the elevation is constant or has equal peaks, the search's time of the peak is arbitrary. So the designed
    # time is kept unless another point is truly higher.
    designed_deg = float(look(orbit, terminal, peak_time_s).elevation_deg[0])
    return [
        found
        if found.peak_elevation_deg > designed_deg + 1e-6
        else replace(found, peak_s=peak_time_s, peak_elevation_deg=designed_deg)
        for found in passes
    ]


@dataclass(frozen=True)
class _Peak:
    """The orbits that peak as asked, by their azimuth at the peak and the side (±1) to which they fly."""

    terminal: Terminal
    time_s: float
    altitude_m: float
    eccentricity: float
    elevation_rad: float

    def _geometry(self, azimuth: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return three things for a peak at each azimuth.

        They are the satellite's position; the unit vector, at right angles to its radius, along which its elevation
        grows fastest; and the cosine of the angle that its velocity must make with that vector for the elevation to
        stand still. Where that cosine is beyond ±1, the satellite is too slow to peak at that azimuth.
        """
        site = self.terminal.state(self.time_s)
        east, north = east_and_north(site.up)
        level = np.sin(azimuth)[:, None] * east + np.cos(azimuth)[:, None] * north
        sine, cosine = math.sin(self.elevation_rad), math.cos(self.elevation_rad)
        sight, upward = cosine * level + sine * site.up, cosine * site.up - sine * level

        radius_m, gap_m = float(norm(site.position_m)[0]), self.altitude_m - self.terminal.altitude_m
        range_m = np.full(len(azimuth), math.sqrt((radius_m + gap_m) ** 2 - (radius_m * cosine) ** 2) - radius_m * sine)
        for _ in range(8):  # Newton's method, from the answer for a sphere
            position_m = site.position_m + range_m[:, None] * sight
            latitude_deg, longitude_deg, height_m = to_geodetic(position_m)
            if np.abs(height_m - self.altitude_m).max(initial=0) < 1e-5:
                break
            range_m -= (height_m - self.altitude_m) / dot(sight, vertical(latitude_deg, longitude_deg))

        outward = position_m / norm(position_m)[:, None]
        uphill = upward - dot(upward, outward)[:, None] * outward
        # The satellite must move `upward` just as fast as the terminal's own motion and tilt carry the line of sight.
        carried_m_s = dot(upward, site.velocity_m_s) - range_m * dot(level, site.up_rate_per_s)
        return position_m, uphill / norm(uphill)[:, None], carried_m_s / (self._speed_m_s(position_m) * norm(uphill))

    def _speed_m_s(self, position_m: FloatArray) -> FloatArray:
        return np.sqrt(EARTH_GM_M3_S2 * (1 + self.eccentricity) / norm(position_m))

    def state(self, azimuth: FloatArray, side: FloatArray) -> State:
        """Return the satellite's state at the peak, for each azimuth and side."""
        position_m, uphill, cosine = self._geometry(azimuth)
        cosine = cosine.clip(-1, 1)
        across = np.cross(position_m / norm(position_m)[:, None], uphill)
        direction = cosine[:, None] * uphill + (side * np.sqrt(1 - cosine**2))[:, None] * across
        return State(position_m, self._speed_m_s(position_m)[:, None] * direction)

    def curves(self) -> tuple[FloatArray, FloatArray]:
        """Return azimuths and sides, one row for each unbroken curve of orbits.

        A high satellite is too slow to keep up with the turning sky, except near the meridian.
        """

        def spare(azimuth: FloatArray) -> FloatArray:
            return 1 - np.abs(self._geometry(azimuth)[2])

        grid = np.linspace(0, math.tau, _AZIMUTHS)
        room = spare(grid)
        gap = np.flatnonzero((room[:-1] >= 0) != (room[1:] >= 0))
        limits = bracketed_roots(lambda _, at: spare(at), (grid[gap], grid[gap + 1]), (room[gap], room[gap + 1]), 1e-13)
        arcs = np.concatenate([grid[:1][room[:1] >= 0], limits, grid[-1:][room[-1:] >= 0]]).reshape(-1, 2)
        # The direction of flight swings fastest at an arc's ends, so the points crowd there.
        azimuth = arcs[:, :1] + np.diff(arcs) * np.sin(np.linspace(0, np.pi / 2, _CURVE_POINTS)) ** 2
        return np.concatenate([azimuth, azimuth]), np.concatenate([np.ones_like(azimuth), -np.ones_like(azimuth)])

    def is_maximum(self, state: State) -> np.ndarray:
        """Return where the standstill of the elevation is a peak, not a dip."""
        rate_rad_s = np.sqrt(EARTH_GM_M3_S2 / norm(state.position_m) ** 3)[:, None]
        bend = np.full(len(rate_rad_s), -2 * self.elevation_rad)
        for step_s in (-4.0, 4.0):
            angle = rate_rad_s * step_s
            position_m = state.position_m * np.cos(angle) + state.velocity_m_s * np.sin(angle) / rate_rad_s
            bend += elevation_rad(position_m, self.terminal.state(self.time_s + step_s))
        return bend < 1e-12

    def is_highest(self, orbit: KeplerOrbit) -> bool:
        """Return whether the pass, from horizon to horizon and for at most a day, has no higher peak."""
        # A pass that peaks below 0° is followed for as long as it stays within the horizon's greatest dip of that peak.
        lowest_rad = 0.0 if self.elevation_rad >= 0 else self.elevation_rad - _LOW_PASS_DEPTH_RAD
        for direction in (-1, 1):
            time_s = self.time_s + direction * np.linspace(0, SECONDS_PER_DAY / 2, 361)
            elevation = elevation_rad(orbit.state(time_s).position_m, self.terminal.state(time_s))
            if (elevation[np.logical_and.accumulate(elevation >= lowest_rad)] > self.elevation_rad + 1e-8).any():
                return False
        return True

    def orbit(self, position_m: FloatArray, velocity_m_s: FloatArray, inclination_deg: float) -> KeplerOrbit:
        """Return the orbit with its perigee at this state. A rounding error in its inclination is removed."""
        pole = np.cross(position_m, velocity_m_s)
        raan = math.atan2(pole[0], -pole[1])
        node = np.array([math.cos(raan), math.sin(raan), 0])
        perigee = math.atan2(position_m @ np.cross(pole / norm(pole), node), position_m @ node)
        found_deg = float(_inclination_deg(State(position_m, velocity_m_s)))
        return KeplerOrbit(
            self.time_s,
            float(norm(position_m)) / (1 - self.eccentricity),
            self.eccentricity,
            inclination_deg if abs(found_deg - inclination_deg) < 1e-6 else found_deg,
            math.degrees(raan) % 360,
            math.degrees(perigee) % 360,
            0.0,
        )


def _inclination_deg(state: State) -> FloatArray:
    pole = np.cross(state.position_m, state.velocity_m_s)
    return np.degrees(np.arctan2(np.hypot(pole[..., 0], pole[..., 1]), pole[..., 2]))


def _solutions(
    peak: _Peak, azimuth: FloatArray, side: FloatArray, excess_deg: FloatArray, inclination_deg: float
) -> tuple[FloatArray, FloatArray]:
    """Return the azimuths and sides of the orbits with this inclination.

    `excess_deg` is the inclination at each point of the curves minus the wanted one, so its roots are the solutions.
    """

    def excess_at(at: FloatArray, sides: FloatArray) -> FloatArray:
        return _inclination_deg(peak.state(at, sides)) - inclination_deg

    before, after = excess_deg[:, :-1], excess_deg[:, 1:]
    crosses = ((before >= 0) & (after < 0)) | ((before < 0) & (after >= 0))
    if crosses.any():
        sides = side[:, 1:][crosses]
        ends = azimuth[:, :-1][crosses], azimuth[:, 1:][crosses]
        roots = bracketed_roots(
            lambda rows, at: excess_at(at, sides[rows]), ends, (before[crosses], after[crosses]), 1e-12
        )
    elif np.isfinite(excess_deg).any():
        # The inclination may be one that the curves only touch, such as 0°: close in on their nearest approach.
        curve, point = np.unravel_index(np.nanargmin(np.abs(excess_deg)), excess_deg.shape)
        grid, sides = azimuth[curve], side[curve]
        for _ in range(4):
            grid = np.linspace(grid[max(point - 1, 0)], grid[min(point + 1, len(grid) - 1)], len(grid))
            state = peak.state(grid, sides)
            point = np.argmin(np.where(peak.is_maximum(state), np.abs(_inclination_deg(state) - inclination_deg), 360))
        roots, sides = grid[[point]], sides[:1]
    else:
        return np.empty(0), np.empty(0)
    good = (np.abs(excess_at(roots, sides)) <= _INCLINATION_SLACK_DEG) & peak.is_maximum(peak.state(roots, sides))
    return roots[good], sides[good]


def _advice(reached_deg: FloatArray) -> str:
    """Say which inclinations the curves reach."""
    steps = np.sort(np.column_stack([reached_deg[:, :-1].ravel(), reached_deg[:, 1:].ravel()]))
    spans: list[list[float]] = []
    for low, high in sorted(steps[np.isfinite(steps).all(axis=1)].tolist()):
        if spans and low <= spans[-1][1] + _INCLINATION_SLACK_DEG:
            spans[-1][1] = max(spans[-1][1], high)
        else:
            spans.append([low, high])
    if not spans:
        return "No inclination does: change the peak elevation or the altitude."
    words = (" to ".join(dict.fromkeys(f"{limit:.2f}°" for limit in span)) for span in spans)
    return f"Choose an inclination of {', or '.join(words)}, or change the peak elevation."
