"""The ray through n(h) = 1 + N₀·exp(−h/h₀), over a sphere of radius R = 6371 km.

The profile has the form of ITU-R P.453-10, Annex 1, section 2.1, with the N₀ = 315e-6 and h₀ = 7.5 km of Zhang et al.
2026. The ray's electrical length is the integral that their equation 4 sums by Chebyshev's rule. It is found another
way here, which stays accurate at the horizon.

Call x = n·r the optical radius. Snell's law keeps K = x·cos θ constant along the ray, where θ is its local elevation.
So ds = x·dr/u, with u = x·sin θ = √(x² − K²), and

    ∫ n ds = [u] + ∫ r·(−n′) ds        central angle = [θ] + ∫ (−n′/n)·(K/x) ds

A bracket is the change from one end to the other, and is exact. The integrals are small and fade with the air, so they
alone are left to quadrature.

A ray that leaves a raised terminal at a negative elevation descends to the height at which x = K, and then climbs. It
is back at the terminal's height with the opposite elevation. The brackets hold through that dip as they stand, and
each integral gains twice its value from the lowest point up to the terminal.

In the code K is `invariant_m`, u is `leg_m`, x − K is `slack_m`, and the growth of x during a climb is `gain_m`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import EARTH_MEAN_RADIUS_M
from sagin_model.base.errors import InputError

_SURFACE_REFRACTIVITY = 315e-6
_SCALE_HEIGHT_M = 7500.0
_AIR_DEPTH_M = 25 * _SCALE_HEIGHT_M
_LOWEST_TERMINAL_M = -5000.0  # below about −10 km this air would trap a level ray
_RULE = leggauss(32)
_RAYS_PER_BLOCK = 2048
# Of the geometric elevation against the apparent. It is steepest for a ray that grazes the sea from a great height.
_SLOPE_LIMITS = (0.5, 20.0)
_HORIZON_SLACK_RAD = 2e-6  # a rise time rounded to the millisecond still has its ray


@dataclass(frozen=True)
class Ray:
    """Rays from one terminal height, one entry for each; NaN where there is no ray.

    `length_m` is the electrical length ∫ n ds. `straight_length_m` and `geometric_elevation_deg` are those of the chord
    between the same two ends.
    """

    apparent_elevation_deg: FloatArray
    geometric_elevation_deg: FloatArray
    length_m: FloatArray
    straight_length_m: FloatArray
    satellite_height_m: FloatArray
    terminal_height_m: float


def horizon_deg(terminal_height_m: float) -> float:
    """Return the geometric elevation of the sea's horizon, −acos(R/(R + h)). It is 0 at and below sea level.

    Refraction bends rays round the Earth, so a ray reaches every satellite that is above both this and the terminal.

    >>> round(horizon_deg(11_000), 2), round(lowest_apparent_elevation_deg(11_000), 2)
    (-3.36, -3.12)
    """
    return 0.0 - math.degrees(math.acos(EARTH_MEAN_RADIUS_M / (EARTH_MEAN_RADIUS_M + max(terminal_height_m, 0))))


def lowest_apparent_elevation_deg(terminal_height_m: float) -> float:
    """Return the elevation of the ray that grazes sea level, −acos(x(0)/x(h)). It is 0 at and below sea level."""
    height_m = max(terminal_height_m, 0)
    versine = _optical_gain_m(0.0, height_m) / _optical_radius_m(height_m)  # 1 − cos, which keeps its digits near 0°
    return 0.0 - math.degrees(2 * math.asin(math.sqrt(versine / 2)))


def trace_ray(apparent_elevation_deg: ArrayLike, terminal_height_m: float, satellite_height_m: ArrayLike) -> Ray:
    """Return the rays that leave the terminal at these apparent elevations θ₀ and end at the satellite's height.

    The elevations run from `lowest_apparent_elevation_deg` to 90°, and the satellite must be above the terminal.
    Straight up, the air adds N₀·h₀ = 2.3625 m:

    >>> print(f"{trace_ray(90, 0, 300e3).length_m[0] - 300e3:.4f}")
    2.3625
    """
    apparent_deg, height_m = _columns(apparent_elevation_deg, satellite_height_m, terminal_height_m)
    if (apparent_deg > 90).any():
        raise InputError("The apparent elevation must be at most 90°.")
    descending_deg = apparent_deg[apparent_deg < 0]
    if len(descending_deg) and descending_deg.min() < (lowest_deg := lowest_apparent_elevation_deg(terminal_height_m)):
        raise InputError(
            f"A ray at an apparent elevation of {descending_deg.min():g}° meets the ground. From a height of "
            f"{terminal_height_m:g} m the lowest elevation possible is {math.ceil(100 * lowest_deg) / 100:g}°."
        )
    if (height_m <= terminal_height_m).any():
        raise InputError(
            f"The satellite, at {np.nanmin(height_m) / 1e3:g} km, must be above the terminal, "
            f"at {terminal_height_m / 1e3:g} km."
        )
    geometric, length_m, chord_m = in_blocks(
        lambda apparent, top_m: _trace(apparent, terminal_height_m, top_m), np.radians(apparent_deg), height_m
    )
    return Ray(apparent_deg, np.degrees(geometric), length_m, chord_m, height_m, terminal_height_m)


def aim_ray(geometric_elevation_deg: ArrayLike, range_m: ArrayLike, terminal_height_m: float) -> Ray:
    """Return the rays that reach satellites at these geometric elevations and ranges.

    The ray is NaN where it would have to pass below sea level (from the ground, for a satellite under about −0.7°),
    and where the satellite is not above the terminal. At 45° refraction lifts a distant one by N₀·cot θ, or 0.018°:

    >>> aim_ray([45, -2], 40_000e3, 0).apparent_elevation_deg.round(3).tolist()
    [45.018, nan]
    """
    geometric_deg, chord_m = _columns(geometric_elevation_deg, range_m, terminal_height_m)
    if (chord_m <= 0).any():
        raise InputError("The satellite must be above the terminal, at a range of more than 0.")
    geometric, radius_m = np.radians(geometric_deg), EARTH_MEAN_RADIUS_M + terminal_height_m
    height_m = np.hypot(radius_m + chord_m * np.sin(geometric), chord_m * np.cos(geometric)) - EARTH_MEAN_RADIUS_M
    height_m[height_m <= terminal_height_m] = np.nan
    apparent, length_m, chord_m = in_blocks(
        lambda target, top_m: _aim(target, terminal_height_m, top_m), geometric, height_m
    )
    return Ray(np.degrees(apparent), geometric_deg, length_m, chord_m, height_m, terminal_height_m)


def nadir_angle_deg(ray: Ray) -> FloatArray:
    """Return the angle at the satellite between its nadir and the ray: sin θ = n·r·cos θ₀/r_sat, by Snell's law.

    >>> nadir_angle_deg(trace_ray([90, 0], 0, 35_786e3)).round(1).tolist()
    [0.0, 8.7]
    """
    invariant_m = _optical_radius_m(ray.terminal_height_m) * np.cos(np.radians(ray.apparent_elevation_deg))
    return np.degrees(np.arcsin(np.minimum(invariant_m / _optical_radius_m(ray.satellite_height_m), 1)))


def in_blocks(
    function: Callable[[FloatArray, FloatArray], FloatArray], first: FloatArray, second: FloatArray
) -> FloatArray:
    """Call `function(first, second)` on a block of rays at a time, to bound the memory that it needs.

    `first` and `second` have one value for each ray. The function's results are (k, rays), and are joined.
    """
    count = len(first) // _RAYS_PER_BLOCK + 1
    return np.hstack(list(map(function, np.array_split(first, count), np.array_split(second, count))))


def climb_quadrature(
    apparent_rad: FloatArray, start_height_m: Floats, climbs_m: FloatArray, rule: tuple[FloatArray, FloatArray]
) -> tuple[FloatArray, FloatArray]:
    """Return heights and weights, each (rays, nodes), such that ∫ f(h) ds = Σ weight·f(height) on the way up.

    The Gauss-Legendre `rule` is laid on each layer between the edges `climbs_m`, (rays, layers + 1), which count from
    the start height. Its variable is the square root of the height above the ray's (imagined) lowest point, which
    removes the pole that ds/dh has at 0°. The sign of the elevation does not matter: `dip_quadrature` has the rest.
    """
    floor_m = start_height_m[:, None, None] if isinstance(start_height_m, np.ndarray) else start_height_m
    start_m = _optical_radius_m(floor_m)
    slack_m = 2 * start_m * np.sin(apparent_rad[:, None, None] / 2) ** 2
    depth_m = slack_m / _optical_slope(floor_m)
    root_edges = np.sqrt(climbs_m[:, :, None] + depth_m)
    half = np.diff(root_edges, axis=1) / 2
    root = root_edges[:, :-1] + half * (rule[0] + 1)
    climbed_m = np.maximum(root**2 - depth_m, 0)
    gain_m = _optical_gain_m(floor_m, climbed_m)
    leg_m = np.sqrt((gain_m + slack_m) * (2 * start_m + gain_m - slack_m))
    weight_m = 2 * root * half * rule[1] * (start_m + gain_m) / np.maximum(leg_m, 1e-30)
    shape = len(apparent_rad), root.shape[1] * root.shape[2]
    return (floor_m + climbed_m).reshape(shape), weight_m.reshape(shape)


def dip_depth_m(apparent_rad: FloatArray, terminal_height_m: float) -> FloatArray:
    """Return how far below the terminal each ray descends, which is 0 for one that sets out level or upwards."""
    slack_m = 2 * _optical_radius_m(terminal_height_m) * np.sin(np.minimum(apparent_rad, 0) / 2) ** 2
    depth_m = np.zeros_like(slack_m)
    for _ in range(6):  # Newton's method for x = K; x is convex in the height, so it never overshoots
        lowest_m = terminal_height_m - depth_m
        depth_m += (slack_m - _optical_gain_m(lowest_m, depth_m)) / _optical_slope(lowest_m)
    return depth_m


def dip_quadrature(
    depth_m: FloatArray, terminal_height_m: float, climbs_m: FloatArray, rule: tuple[FloatArray, FloatArray]
) -> tuple[FloatArray, FloatArray]:
    """Return heights and weights as `climb_quadrature` does, for the way down to each ray's lowest point and back.

    The edges `climbs_m` count from that point, and are cut off at the terminal's height.
    """
    edges_m = np.clip(climbs_m, 0, depth_m[:, None])
    height_m, weight_m = climb_quadrature(np.zeros_like(depth_m), terminal_height_m - depth_m, edges_m, rule)
    return height_m, 2 * weight_m


def _columns(first: ArrayLike, second: ArrayLike, terminal_height_m: float) -> list[FloatArray]:
    if not _LOWEST_TERMINAL_M <= terminal_height_m < math.inf:
        raise InputError(f"The terminal's height must be {_LOWEST_TERMINAL_M:.0f} m or more.")
    return [np.array(column, dtype=np.float64).ravel() for column in np.broadcast_arrays(first, second)]


def _refractivity(height_m: Floats) -> FloatArray:
    return _SURFACE_REFRACTIVITY * np.exp(-height_m / _SCALE_HEIGHT_M)


def _optical_radius_m(height_m: Floats) -> FloatArray:
    return (1 + _refractivity(height_m)) * (EARTH_MEAN_RADIUS_M + height_m)


def _optical_slope(height_m: Floats) -> FloatArray:
    """Return dx/dh."""
    return 1 + _refractivity(height_m) * (1 - (EARTH_MEAN_RADIUS_M + height_m) / _SCALE_HEIGHT_M)


def _optical_gain_m(height_m: Floats, climbed_m: Floats) -> FloatArray:
    """Return how much x = n·r grows in a climb, without subtracting two Earth radii."""
    refractivity = _refractivity(height_m)
    change = refractivity * np.expm1(-climbed_m / _SCALE_HEIGHT_M)
    return climbed_m * (1 + refractivity + change) + (EARTH_MEAN_RADIUS_M + height_m) * change


def _air_integrals(height_m: FloatArray, weight_m: FloatArray) -> FloatArray:
    """Return ∫ r·(−n′) ds and ∫ −n′/(n·x) ds over a quadrature's nodes, as (2, rays)."""
    refractivity, radius_m = _refractivity(height_m), EARTH_MEAN_RADIUS_M + height_m
    thinning = weight_m * refractivity / _SCALE_HEIGHT_M  # −n′ ds
    return np.array([(thinning * radius_m).sum(axis=1), (thinning / ((1 + refractivity) ** 2 * radius_m)).sum(axis=1)])


def _trace(apparent: FloatArray, terminal_height_m: float, satellite_height_m: FloatArray) -> FloatArray:
    """Return the geometric elevation, the electrical length and the chord, as (3, rays)."""
    air_m = np.minimum(satellite_height_m - terminal_height_m, _AIR_DEPTH_M)
    climbs_m = np.column_stack([np.zeros_like(air_m), air_m])
    integrals = _air_integrals(*climb_quadrature(apparent, terminal_height_m, climbs_m, _RULE))
    if (dips := apparent < 0).any():
        depth_m = dip_depth_m(apparent[dips], terminal_height_m)
        nodes = dip_quadrature(depth_m, terminal_height_m, np.array([0, _AIR_DEPTH_M]), _RULE)
        integrals[:, dips] += _air_integrals(*nodes)

    start_m, climbed_m = _optical_radius_m(terminal_height_m), satellite_height_m - terminal_height_m
    invariant_m, first_leg_m = start_m * np.cos(apparent), start_m * np.sin(apparent)
    gain_m = _optical_gain_m(terminal_height_m, climbed_m)
    last_leg_m = np.sqrt(first_leg_m**2 + gain_m * (2 * start_m + gain_m))
    length_m = last_leg_m - first_leg_m + integrals[0]
    bending = invariant_m * integrals[1]
    central = np.arctan2(last_leg_m, invariant_m) - apparent + bending

    end_m = EARTH_MEAN_RADIUS_M + satellite_height_m
    above_m, along_m = climbed_m - 2 * end_m * np.sin(central / 2) ** 2, end_m * np.sin(central)
    return np.array([np.arctan2(above_m, along_m), length_m, np.hypot(above_m, along_m)])


def _aim(geometric: FloatArray, terminal_height_m: float, satellite_height_m: FloatArray) -> FloatArray:
    """Return the apparent elevation, the electrical length and the chord, as (3, rays), by the secant method."""
    lowest = math.radians(lowest_apparent_elevation_deg(terminal_height_m))
    apparent, slope = np.maximum(geometric, lowest), np.ones_like(geometric)
    traced = _trace(apparent, terminal_height_m, satellite_height_m)
    for _ in range(20):
        step = np.clip(apparent - (traced[0] - geometric) / slope, lowest, np.pi / 2) - apparent
        moving = np.abs(step) > 1e-12
        if not moving.any():
            break
        apparent[moving] += step[moving]
        retraced = _trace(apparent[moving], terminal_height_m, satellite_height_m[moving])
        slope[moving] = np.clip((retraced[0] - traced[0, moving]) / step[moving], *_SLOPE_LIMITS)
        traced[:, moving] = retraced
    return np.where(np.abs(traced[0] - geometric) <= _HORIZON_SLACK_RAD, [apparent, *traced[1:]], np.nan)
