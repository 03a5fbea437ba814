"""The loss in cloud on a slant path: ITU-R P.840-9."""

import math

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats

CLOUD_RANGE_HZ = (1e9, 200e9)
LOWEST_CLOUD_ELEVATION_DEG = 1.0  # here 1/sin θ has reached the length of a level ray through a cloud 4 km deep
_CLOUD_TOP_KM = 6.0
_WATER_TEMPERATURE_K = 273.75


def mass_absorption_db_m2_kg(carrier_hz: float) -> float:
    """Return K_L: the K_l of Rayleigh scattering in water at 273.75 K (double Debye model), times a fitted factor.

    The factor turns negative far outside its range, so it is held above 200 GHz.

    >>> round(mass_absorption_db_m2_kg(30e9), 6)
    0.707854
    """
    f, theta_minus_one = carrier_hz / 1e9, 300 / _WATER_TEMPERATURE_K - 1
    epsilon_0 = 77.66 + 103.3 * theta_minus_one
    epsilon_1, epsilon_2 = 0.0671 * epsilon_0, 3.52
    f_p = 20.20 - 146 * theta_minus_one + 316 * theta_minus_one**2
    epsilon = (epsilon_0 - epsilon_1) / (1 - 1j * f / f_p) + (epsilon_1 - epsilon_2) / (1 - 1j * f / (39.8 * f_p))
    eta = (2 + epsilon_2 + epsilon.real) / epsilon.imag
    k_l = 0.819 * f / (epsilon.imag * (1 + eta**2))
    held = min(f, CLOUD_RANGE_HZ[1] / 1e9)
    bells = 0.1522 * math.exp(-((held + 23.9589) ** 2) / 3299.1) + 11.51 * math.exp(
        -((held - 219.2096) ** 2) / 2.7595e6
    )
    return k_l * (bells - 10.4912)


def cloud_db(water_kg_m2: Floats, carrier_hz: float, elevation_deg: Floats) -> FloatArray:
    """Return A_C = K_L·L/sin θ, for L of liquid water above the terminal."""
    sine = np.sin(np.radians(np.maximum(elevation_deg, LOWEST_CLOUD_ELEVATION_DEG)))
    return mass_absorption_db_m2_kg(carrier_hz) * water_kg_m2 / sine


def share_of_cloud_above(height_km: float, rain_height_km: Floats) -> FloatArray:
    """Return how much of the water is above a terminal: all of it up to the rain height, and none from 6 km.

    >>> share_of_cloud_above(4.5, np.array([5.0, 3.0])).tolist()
    [1.0, 0.5]
    """
    left = max(_CLOUD_TOP_KM - height_km, 0) / np.maximum(_CLOUD_TOP_KM - rain_height_km, 1e-12)
    return np.where(height_km < rain_height_km, 1.0, left)
