"""Relativity to order 1/c²: the satellite's clock against the terminal's, and the delays of the path between them.

The formulas are those of Ashby 2003. They hold near the Earth, as they leave out the Moon's and the Sun's gravity.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import (
    EARTH_EQUATORIAL_RADIUS_M,
    EARTH_GM_M3_S2,
    EARTH_J2,
    SECONDS_PER_DAY,
    SPEED_OF_LIGHT_M_S,
)
from sagin_model.base.errors import InputError
from sagin_model.orbit.frames import EARTH_ROTATION_RAD_S
from sagin_model.orbit.states import Orbit, State, as_times, dot, norm
from sagin_model.orbit.terminal import Terminal

_STEP_RAD = 0.05  # of the fastest motion round the Earth
_TIMES_PER_BLOCK = 50_000
_LONGEST_DAYS = 800


@dataclass(frozen=True)
class ClockOffsets:
    """The satellite's clock minus the terminal's since rise: negative when it has fallen behind.

    `offset_s` is the sum of the two parts. `rate` is its derivative, and so the carrier's fractional shift.
    """

    velocity_s: FloatArray
    gravity_s: FloatArray
    offset_s: FloatArray
    rate: FloatArray


def clock_offsets(orbit: Orbit, terminal: Terminal, rise_s: float, time_s: ArrayLike) -> ClockOffsets:
    """Integrate the difference between the two clocks' rates from `rise_s` to each time.

    Against coordinate time t, a clock with inertial speed v at radius r and colatitude θ keeps the time τ:

        dτ/dt = 1 + (V − Φ₀)/c² − v²/2c²         Ashby 2003, section 4; Zhang et al. 2026, equations 28 and B.5
        V = −(GM/r)·[1 − J₂·(a₁/r)²·P₂(cos θ)]   Ashby 2003, equation 13; Zhang et al. 2026, equation 29

    a₁ is the equatorial radius. Φ₀, the potential on the geoid, cancels between the two clocks. The times may be in any
    order and up to 800 days either side of the rise. The integration has its own grid, so their spacing does not
    matter.

    A GPS clock gains 38.6 µs a day:

    >>> from sagin_model.orbit.kepler import KeplerOrbit
    >>> gps = KeplerOrbit(0, 26_562e3, 0, 55, 0, 0, 0)
    >>> print(f"{1e6 * clock_offsets(gps, Terminal(0, 0), 0, 86_400).offset_s[0]:.1f}")
    38.6
    """
    times_s = as_times(time_s)
    if np.abs(times_s - rise_s).max(initial=0) > _LONGEST_DAYS * SECONDS_PER_DAY:
        raise InputError(f"A time is more than {_LONGEST_DAYS} days from the pass. Move the window to that time.")
    parts_s = np.zeros((2, len(times_s)))
    for side in (times_s < rise_s, times_s > rise_s):
        if side.any():
            parts_s[:, side] = _integrate(orbit, terminal, rise_s, times_s[side] - rise_s)
    return ClockOffsets(parts_s[0], parts_s[1], parts_s.sum(axis=0), _rates(orbit, terminal, times_s).sum(axis=0))


def _integrate(orbit: Orbit, terminal: Terminal, rise_s: float, elapsed_s: FloatArray) -> FloatArray:
    """Return the velocity and gravity parts of the offset, as (2, n), at elapsed times that all have one sign.

    Whole steps are summed by Simpson's rule. For the part of a step that is left, the rule's parabola is integrated.
    """
    ellipse = orbit.ellipse()
    fastest_rad_s = ellipse.perigee_speed_m_s / ellipse.perigee_radius_m + terminal.turn_rate_bound_rad_s
    span_s = elapsed_s[np.argmax(np.abs(elapsed_s))]
    steps = math.ceil(abs(span_s) * fastest_rad_s / _STEP_RAD)
    rates = _rates(orbit, terminal, rise_s + np.linspace(0, span_s, 2 * steps + 1))
    first, middle, last = rates[:, :-1:2], rates[:, 1::2], rates[:, 2::2]
    whole = (first + 4 * middle + last) / 6
    place = elapsed_s / span_s * steps
    step = np.minimum(place.astype(np.intp), steps - 1)
    share = place - step
    first, middle, last = first[:, step], middle[:, step], last[:, step]
    partial = first + share * ((4 * middle - 3 * first - last) / 2 + share * (first - 2 * middle + last) * 2 / 3)
    return span_s / steps * ((np.cumsum(whole, axis=1) - whole)[:, step] + share * partial)


def _rates(orbit: Orbit, terminal: Terminal, times_s: FloatArray) -> FloatArray:
    """Return the velocity and gravity parts of the rate, satellite minus terminal, as (2, n)."""
    blocks = np.array_split(times_s, len(times_s) // _TIMES_PER_BLOCK + 1)
    return np.hstack([_clock_rates(orbit.state(block)) - _clock_rates(terminal.state(block)) for block in blocks])


def clock_rate(satellite: State, site: State) -> FloatArray:
    """Return `ClockOffsets.rate` for each pair of states."""
    return (_clock_rates(satellite) - _clock_rates(site)).sum(axis=0)


def _clock_rates(state: State) -> FloatArray:
    """Return −v²/2c² and V/c² for each state, as (2, n)."""
    radius_m = norm(state.position_m)
    legendre = 1.5 * (state.position_m[:, 2] / radius_m) ** 2 - 0.5
    potential = -EARTH_GM_M3_S2 / radius_m * (1 - EARTH_J2 * (EARTH_EQUATORIAL_RADIUS_M / radius_m) ** 2 * legendre)
    return np.array([-dot(state.velocity_m_s, state.velocity_m_s) / 2, potential]) / SPEED_OF_LIGHT_M_S**2


def sagnac_delay_s(orbit: Orbit, terminal: Terminal, time_s: ArrayLike) -> FloatArray:
    """Return what the Earth's rotation adds to range/c on the way down: 2·ω_E·A_z/c² (Ashby 2003, section 2).

    A_z = (x_s·y_t − y_s·x_t)/2 is the area of the triangle between the Earth's centre, the satellite and the terminal,
    projected on the equator's plane. The delay is positive when the terminal is east of the satellite, and has the
    other sign on the way up.
    """
    swept_m2 = np.cross(orbit.state(time_s).position_m, terminal.state(time_s).position_m)[:, 2]
    return EARTH_ROTATION_RAD_S * swept_m2 / SPEED_OF_LIGHT_M_S**2


def shapiro_delay_s(orbit: Orbit, terminal: Terminal, time_s: ArrayLike) -> FloatArray:
    """Return what the Earth's gravity adds to range/c: (2GM/c³)·ln((r₁ + r₂ + l)/(r₁ + r₂ − l)).

    r₁ and r₂ are the two ends' distances from the Earth's centre, and l is the range. This is the logarithmic term
    under "Signal propagation delay" in Ashby 2003, without his term in Φ₀, which only changes the unit of time. It has
    a meaning only while the path clears the Earth.
    """
    satellite_m, terminal_m = orbit.state(time_s).position_m, terminal.state(time_s).position_m
    radii_m, range_m = norm(satellite_m) + norm(terminal_m), norm(satellite_m - terminal_m)
    # The floor keeps a path through the Earth's very centre finite.
    ratio = (radii_m + range_m) / np.maximum(radii_m - range_m, 1e-3)
    return 2 * EARTH_GM_M3_S2 / SPEED_OF_LIGHT_M_S**3 * np.log(ratio)
