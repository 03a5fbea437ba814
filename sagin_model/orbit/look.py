"""The satellite as the terminal sees it: geometric, with no refraction and no light time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.orbit.frames import east_and_north
from sagin_model.orbit.states import Orbit, State, dot, norm
from sagin_model.orbit.terminal import Site, Terminal


@dataclass(frozen=True)
class Look:
    """Elevation over the ellipsoid's tangent plane, azimuth clockwise from north, range, and its rate of growth."""

    elevation_deg: FloatArray
    azimuth_deg: FloatArray
    range_m: FloatArray
    range_rate_m_s: FloatArray


def look(orbit: Orbit, terminal: Terminal, time_s: ArrayLike) -> Look:
    """Return where the satellite is at each time, from both ends' states at that same instant.

    These are the quantities of Vallado 2013, algorithm 27, worked out in TEME. A satellite 500 km straight above:

    >>> from sagin_model.orbit.designed import design_orbit
    >>> terminal = Terminal(50.9, -1.4)
    >>> seen = look(design_orbit(terminal, 0, 500e3, 0, 53, 90), terminal, 0)
    >>> print(f"{seen.elevation_deg[0]:.3f}°, {seen.range_m[0] / 1e3:.3f} km")
    90.000°, 500.000 km
    """
    return look_from(terminal.state(time_s), orbit.state(time_s))


def look_from(site: Site, satellite: State) -> Look:
    sight_m = satellite.position_m - site.position_m
    range_m = norm(sight_m)
    return Look(
        np.degrees(elevation_rad(satellite.position_m, site)),
        azimuth_deg(satellite.position_m, site),
        range_m,
        dot(sight_m, satellite.velocity_m_s - site.velocity_m_s) / range_m,
    )


def elevation_rad(position_m: FloatArray, site: Site) -> FloatArray:
    """Return the elevation of TEME positions, with all its digits at the zenith too."""
    sight_m = position_m - site.position_m
    above_m = dot(sight_m, site.up)
    return np.arctan2(above_m, norm(sight_m - above_m[:, None] * site.up))


def azimuth_deg(position_m: FloatArray, site: Site) -> FloatArray:
    """Return the azimuth of TEME positions, clockwise from north, from 0° to 360°."""
    sight_m = position_m - site.position_m
    east, north = east_and_north(site.up)
    return np.degrees(np.arctan2(dot(sight_m, east), dot(sight_m, north))) % 360


def climb_per_s(satellite: State, site: Site) -> FloatArray:
    """Return d(sin elevation)/dt, which has the sign of the elevation's rate and stays smooth through the zenith."""
    sight_m = satellite.position_m - site.position_m
    motion_m_s = satellite.velocity_m_s - site.velocity_m_s
    range_m = norm(sight_m)
    rising_m_s = dot(motion_m_s, site.up) + dot(sight_m, site.up_rate_per_s)
    return (rising_m_s - dot(sight_m, site.up) * dot(sight_m, motion_m_s) / range_m**2) / range_m


def footprint_half_angle_deg(satellite_radius_m: Floats, terminal_radius_m: Floats, mask_deg: float) -> FloatArray:
    """Return the Earth-central angle within which a satellite is above the mask θ: acos(R·cos θ/r) − θ, or 0 if none.

    R and r are the terminal's and the satellite's distances from the Earth's centre. This is the inner angle of Zhang
    et al. 2026, equation 23. It takes the Earth for a sphere, and holds for a mask below 0° too. A geostationary
    satellite is above the horizon up to a latitude of 81.3°:

    >>> print(f"{footprint_half_angle_deg(42_164e3, 6378e3, 0):.1f}")
    81.3
    """
    cosine = np.minimum(terminal_radius_m * np.cos(np.radians(mask_deg)) / satellite_radius_m, 1)
    return np.maximum(np.degrees(np.arccos(cosine)) - mask_deg, 0)
