"""TEME, the Earth-fixed frame and WGS-84 coordinates.

TEME (true equator, mean equinox) is the inertial frame of SGP4. A turn about the polar axis by the sidereal time takes
it to the Earth-fixed frame (Vallado et al. 2006, appendix C). Polar motion is left out, and UT1 is taken as UTC: an
error of at most 0.9 s of the Earth's rotation, or 420 m on the equator.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import EARTH_EQUATORIAL_RADIUS_M, EARTH_FLATTENING, SECONDS_PER_DAY

_J2000_S = 946_728_000.0
_CENTURY_S = 36_525 * SECONDS_PER_DAY
_SIDEREAL_GAIN_S_PER_CENTURY = 8_640_184.812866

EARTH_ROTATION_RAD_S = math.tau / SECONDS_PER_DAY * (1 + _SIDEREAL_GAIN_S_PER_CENTURY / _CENTURY_S)
EARTH_POLAR_RADIUS_M = EARTH_EQUATORIAL_RADIUS_M * (1 - EARTH_FLATTENING)
EARTH_ECCENTRICITY_SQUARED = EARTH_FLATTENING * (2 - EARTH_FLATTENING)


def gmst_rad(time_s: ArrayLike) -> FloatArray:
    """Return Greenwich mean sidereal time by the IAU 1982 model, in [0, 2π) (Vallado 2013, equation 3-47).

    His example 3-5 is for 1992-08-20 12:14 UT1:

    >>> print(f"{np.degrees(gmst_rad(714_312_840)):.6f}")
    152.578788
    """
    elapsed_s = np.asarray(time_s, dtype=np.float64) - _J2000_S
    centuries = elapsed_s / _CENTURY_S
    gain_s = centuries * (_SIDEREAL_GAIN_S_PER_CENTURY + centuries * (0.093104 - 6.2e-6 * centuries))
    # Whole days are dropped before adding, to keep the digits.
    turns = (
        elapsed_s - SECONDS_PER_DAY * np.floor(elapsed_s / SECONDS_PER_DAY) + 67_310.54841 + gain_s
    ) / SECONDS_PER_DAY
    return math.tau * (turns - np.floor(turns))


def turn_eastward(vectors: FloatArray, cosine: Floats, sine: Floats) -> FloatArray:
    """Return (n, 3) vectors turned about the polar axis by the angles with this cosine and sine."""
    x, y, z = np.atleast_2d(vectors).T
    return np.array(np.broadcast_arrays(cosine * x - sine * y, sine * x + cosine * y, z)).T


def to_earth_fixed(position_m: FloatArray, time_s: ArrayLike) -> FloatArray:
    """Return TEME positions in the Earth-fixed frame, (n, 3). One time or one position broadcasts."""
    angle = gmst_rad(time_s)
    return turn_eastward(position_m, np.cos(angle), -np.sin(angle))


def vertical(latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> FloatArray:
    """Return the ellipsoid's outward unit normal, Earth-fixed, (n, 3)."""
    latitude, longitude = np.broadcast_arrays(np.radians(np.ravel(latitude_deg)), np.radians(np.ravel(longitude_deg)))
    return np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )


def east_and_north(up: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the unit vectors east and north of each vertical. At a pole they are those of its stated meridian."""
    longitude = np.arctan2(up[:, 1], up[:, 0])
    east = np.column_stack([-np.sin(longitude), np.cos(longitude), np.zeros_like(longitude)])
    return east, np.cross(up, east)


def prime_vertical_radius_m(sine_latitude: FloatArray) -> FloatArray:
    """Return the ellipsoid's east-west radius of curvature at the geodetic latitude φ, a/√(1 − e²·sin²φ)."""
    return EARTH_EQUATORIAL_RADIUS_M / np.sqrt(1 - EARTH_ECCENTRICITY_SQUARED * sine_latitude**2)


def point_on_vertical(up: FloatArray, height_m: ArrayLike) -> FloatArray:
    """Return the point at this height above the place where the ellipsoid's normal is `up`, (n, 3)."""
    radius_m = prime_vertical_radius_m(up[:, 2])
    position_m = (radius_m + np.ravel(height_m))[:, None] * up
    position_m[:, 2] -= EARTH_ECCENTRICITY_SQUARED * radius_m * up[:, 2]
    return position_m


def from_geodetic(latitude_deg: ArrayLike, longitude_deg: ArrayLike, height_m: ArrayLike) -> FloatArray:
    """Return the Earth-fixed positions of WGS-84 coordinates, (n, 3) (the site vector of Vallado 2013, algorithm 51).

    The pole is at the semi-minor axis of NIMA TR8350.2, Table 3.3:

    >>> print(f"{from_geodetic(90, 0, 0)[0, 2]:.4f}")
    6356752.3142
    """
    return point_on_vertical(vertical(latitude_deg, longitude_deg), height_m)


def to_geodetic(earth_fixed_m: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return WGS-84 (latitude_deg, longitude_deg, height_m), to a micrometre from the ground outwards.

    The latitude is iterated as in Vallado 2013, algorithm 12. Latitude and height do not depend on the Earth's
    rotation, so for those two a TEME position will do. His example 3-3:

    >>> latitude_deg, longitude_deg, height_m = to_geodetic(np.array([6524.834e3, 6862.875e3, 6448.296e3]))
    >>> print(f"{latitude_deg[0]:.4f} {longitude_deg[0]:.4f} {height_m[0] / 1e3:.2f}")
    34.3525 46.4464 5085.22
    """
    x, y, z = np.atleast_2d(np.asarray(earth_fixed_m, dtype=np.float64)).T
    from_axis_m = np.hypot(x, y)
    latitude = np.arctan2(z, from_axis_m * (1 - EARTH_ECCENTRICITY_SQUARED))
    for _ in range(5):  # each round gains more than two digits
        sine = np.sin(latitude)
        latitude = np.arctan2(z + EARTH_ECCENTRICITY_SQUARED * prime_vertical_radius_m(sine) * sine, from_axis_m)
    sine = np.sin(latitude)
    height_m = from_axis_m * np.cos(latitude) + z * sine - EARTH_EQUATORIAL_RADIUS_M**2 / prime_vertical_radius_m(sine)
    return np.degrees(latitude), np.degrees(np.arctan2(y, x)), height_m
