"""An antenna's gain against the angle θ off its axis. Every pattern is the same all round that axis."""

from typing import TypeAlias

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import SPEED_OF_LIGHT_M_S

Pattern: TypeAlias = tuple[tuple[float, float], ...]
"""Pairs of an angle off the axis in degrees, rising, and the gain there in dBi."""

_LEAST_POWER = 1e-5  # 50 dB under the peak: a real antenna has no perfect null, and leaks to its back


def dish_peak_dbi(diameter_m: Floats, efficiency: Floats, carrier_hz: float) -> FloatArray:
    """Return η·(πD/λ)².

    >>> round(float(dish_peak_dbi(1.0, 0.6, 12e9)), 1)
    39.8
    """
    return 10 * np.log10(efficiency * _circumference_in_waves(diameter_m, carrier_hz) ** 2)


def dish_fall_db(off_axis_deg: Floats, diameter_m: Floats, carrier_hz: float) -> FloatArray:
    """Return the gain under the peak, 4·(J₁(x)/x)² with x = (πD/λ)·sin θ (3GPP TR 38.811, section 6.4.1).

    TR 38.821 gives its dish of 2 m at 2 GHz a beam that is 4.41° wide at half power:

    >>> round(float(dish_fall_db(4.41 / 2, 2.0, 2e9)), 1)
    -3.0
    """
    from scipy.special import j1  # slow to import, and a budget without a dish does not need it

    x = np.maximum(_circumference_in_waves(diameter_m, carrier_hz) * np.sin(np.radians(off_axis_deg)), 1e-9)
    return _bounded_db((2 * j1(x) / x) ** 2, off_axis_deg)


def dish_first_null_deg(diameter_m: float, carrier_hz: float) -> float:
    """Return where the main lobe ends, at the first zero of J₁; or 90° for a dish too small to have one."""
    return float(np.degrees(np.arcsin(min(3.8317 / _circumference_in_waves(diameter_m, carrier_hz), 1))))


def array_fall_db(off_axis_deg: Floats, scan_exponent: Floats) -> FloatArray:
    """Return the gain under the peak, cosⁿθ, of a flat panel or patch.

    >>> array_fall_db(np.array([60.0, 120.0]), 1.0).round(2).tolist()
    [-3.01, -50.0]
    """
    return _bounded_db(np.maximum(np.cos(np.radians(off_axis_deg)), 0) ** scan_exponent, off_axis_deg)


def table_gain_dbi(off_axis_deg: Floats, pattern: Pattern) -> FloatArray:
    """Return a measured gain, linear in dB between the pattern's angles and level beyond its ends."""
    return np.asarray(np.interp(off_axis_deg, *np.transpose(pattern)))


def _circumference_in_waves(diameter_m: Floats, carrier_hz: float) -> Floats:
    return np.pi * diameter_m * carrier_hz / SPEED_OF_LIGHT_M_S


def _bounded_db(power: FloatArray, off_axis_deg: Floats) -> FloatArray:
    return 10 * np.log10(np.maximum(np.where(np.greater(off_axis_deg, 90), 0, power), _LEAST_POWER))
