"""Doppler shift: from the true motion, and by the paper's closed form for a circular orbit."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import EARTH_GM_M3_S2, EARTH_MEAN_RADIUS_M, SECONDS_PER_DAY, SPEED_OF_LIGHT_M_S
from sagin_model.base.errors import InputError
from sagin_model.orbit.frames import EARTH_ROTATION_RAD_S, to_geodetic
from sagin_model.orbit.look import footprint_half_angle_deg, look
from sagin_model.orbit.passes import Pass, find_passes
from sagin_model.orbit.states import Orbit, as_times
from sagin_model.orbit.terminal import Terminal

_DIFFERENCE_STEP_S = 1 / 128  # a power of two, so that adding it to a time is exact


def doppler_hz(range_rate_m_s: FloatArray, carrier_hz: float) -> FloatArray:
    """Return the Doppler shift −f_c·(range rate)/c (Zhang et al. 2026, equation 24).

    It is positive while the satellite approaches. It is of first order in v/c; `ClockOffsets.rate` has the second
    order.

    >>> print(f"{doppler_hz(np.array([-7000.0]), 2e9)[0]:.0f}")
    46699
    """
    return -carrier_hz * range_rate_m_s / SPEED_OF_LIGHT_M_S


def doppler_rate_hz_s(orbit: Orbit, terminal: Terminal, time_s: ArrayLike, carrier_hz: float) -> FloatArray:
    """Return the time derivative of the Doppler shift, by a central difference over 16 ms."""
    times_s = as_times(time_s)
    before, after = (look(orbit, terminal, times_s + sign * _DIFFERENCE_STEP_S).range_rate_m_s for sign in (-1, 1))
    return doppler_hz(after - before, carrier_hz) / (2 * _DIFFERENCE_STEP_S)


def peak_height_m(orbit: Orbit, chosen: Pass) -> float:
    """Return the satellite's height above the ellipsoid at the pass's peak."""
    return float(to_geodetic(orbit.state(chosen.peak_s).position_m)[2][0])


def circular_doppler_hz(
    orbit: Orbit, terminal: Terminal, chosen: Pass, time_s: ArrayLike, carrier_hz: float
) -> FloatArray:
    """Return the Doppler shift that a receiver predicts if it takes the orbit for a circle and itself as at rest.

        −(f_c/c)·R·H_os·ω·sin ψ·cos γ / √(R² + H_os² − 2R·H_os·cos ψ·cos γ)      Zhang et al. 2026, equation 23

    R and H_os are 6371 km plus the height of the terminal and of the satellite at its peak, whose elevation is θ_max
    and whose time is t₀. γ = acos(R·cos θ_max/H_os) − θ_max is the Earth-central angle between the two at that time,
    and ψ = ω·(t − t₀) is the angle swept since. The paper leaves ω open; here it is √(GM/H_os³) − ω_E·cos i. The form
    is meant for one pass of a low orbit that is nearly circular.

    If the window cut off the pass's peak, the true peak outside the window is used, so that the curve does not depend
    on where the window begins or ends.
    """
    peak = _with_true_peak(orbit, terminal, chosen)
    terminal_m = EARTH_MEAN_RADIUS_M + terminal.altitude_m
    satellite_m = EARTH_MEAN_RADIUS_M + peak_height_m(orbit, peak)
    inclination = math.radians(orbit.ellipse().inclination_deg)
    rate_rad_s = math.sqrt(EARTH_GM_M3_S2 / satellite_m**3) - EARTH_ROTATION_RAD_S * math.cos(inclination)
    off_track = math.radians(footprint_half_angle_deg(satellite_m, terminal_m, peak.peak_elevation_deg))
    product_m2 = terminal_m * satellite_m * math.cos(off_track)
    swept = rate_rad_s * (as_times(time_s) - peak.peak_s)
    range_m = np.sqrt(terminal_m**2 + satellite_m**2 - 2 * product_m2 * np.cos(swept))
    return doppler_hz(product_m2 * rate_rad_s * np.sin(swept) / range_m, carrier_hz)


def _with_true_peak(orbit: Orbit, terminal: Terminal, chosen: Pass) -> Pass:
    """Return a pass with the true peak, if the highest point of `chosen` is only where the window cuts it.

    The search goes beyond that edge for half a revolution, or for a day if that is less.
    """
    if not chosen.clipped or chosen.rise_s < chosen.peak_s < chosen.set_s:
        return chosen
    reach_s = min(orbit.ellipse().period_s / 2, SECONDS_PER_DAY)
    start_s = chosen.peak_s - reach_s if chosen.peak_s <= chosen.rise_s else chosen.peak_s
    try:
        beyond = find_passes(orbit, terminal, start_s, start_s + reach_s, chosen.peak_elevation_deg - 1e-3)
    except InputError:  # the satellite's lifetime ends at the edge, so no higher point is known
        return chosen
    return next((found for found in beyond if found.rise_s - 1 <= chosen.peak_s <= found.set_s + 1), chosen)
