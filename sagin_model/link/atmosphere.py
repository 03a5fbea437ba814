"""The mean annual global reference atmosphere of ITU-R P.835-6, Annex 1, section 1, up to 100 km."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from sagin_model.base.arrays import FloatArray

_GEOPOTENTIAL_RADIUS_KM = 6356.766
_HYDROSTATIC_K_KM = 34.1632
_VAPOUR_SCALE_HEIGHT_KM = 2.0
# Each layer's base: geopotential height (km), temperature (K), its gradient (K/km) and pressure (hPa).
_LAYERS = np.array(
    [
        (0, 288.15, -6.5, 1013.25),
        (11, 216.65, 0, 226.3226),
        (20, 216.65, 1.0, 54.74980),
        (32, 228.65, 2.8, 8.680422),
        (47, 270.65, 0, 1.109106),
        (51, 270.65, -2.8, 0.6694167),
        (71, 214.65, -2.0, 0.03956649),
    ]
)
_UPPER_BASE_KM = 86.0
_UPPER_LOG_PRESSURE = (95.571899, -4.011801, 6.424731e-2, -4.789660e-4, 1.340543e-6)

TOP_M = 100e3
LAYER_TOPS_M = np.append(
    1e3 * _LAYERS[1:, 0] / (1 - _LAYERS[1:, 0] / _GEOPOTENTIAL_RADIUS_KM), [1e3 * _UPPER_BASE_KM, TOP_M]
)
"""The geometric heights at which the temperature's gradient changes."""


def vapour_pressure_hpa(water_vapour_g_m3: FloatArray, temperature_k: FloatArray) -> FloatArray:
    """Return the partial pressure of water vapour, e = ρ·T/216.7 (ITU-R P.676-12, Annex 1, section 1)."""
    return water_vapour_g_m3 * temperature_k / 216.7


def reference_air(height_m: FloatArray, sea_level_vapour_g_m3: float) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return (dry_pressure_hpa, temperature_k, water_vapour_g_m3) at geometric heights up to 100 km.

    The temperature T and the total pressure P are equations 2 and 3 below 86 km, and 4 and 5 above. The vapour is
    ρ₀·exp(−h/2 km) (equation 6), and the dry pressure is P − e. The lowest layer is continued below sea level. At 5 km,
    the U.S. Standard Atmosphere 1976 has:

    >>> dry_hpa, temperature_k, _ = reference_air(np.array([5000.0]), 0)
    >>> print(f"{dry_hpa[0]:.1f} hPa, {temperature_k[0]:.2f} K")
    540.5 hPa, 255.68 K
    """
    height_km = height_m / 1e3
    geopotential_km = height_km / (1 + height_km / _GEOPOTENTIAL_RADIUS_KM)
    layer = np.searchsorted(_LAYERS[1:, 0], geopotential_km)
    base_km, base_k, gradient, base_hpa = np.moveaxis(_LAYERS[layer], -1, 0)
    temperature_k = base_k + gradient * (geopotential_km - base_km)
    # ∫ dh/T from the layer's base, which the hydrostatic equation turns into the fall in the pressure's logarithm.
    km_per_k = np.divide(
        np.log(temperature_k / base_k), gradient, out=(geopotential_km - base_km) / base_k, where=gradient != 0
    )
    pressure_hpa = base_hpa * np.exp(-_HYDROSTATIC_K_KM * km_per_k)

    upper = height_km >= _UPPER_BASE_KM
    pressure_hpa[upper] = np.exp(polyval(height_km[upper], _UPPER_LOG_PRESSURE))
    temperature_k[upper] = 263.1905 - 76.3232 * np.sqrt(1 - (np.maximum(height_km[upper] - 91, 0) / 19.9429) ** 2)

    vapour_g_m3 = sea_level_vapour_g_m3 * np.exp(-height_km / _VAPOUR_SCALE_HEIGHT_KM)
    return pressure_hpa - vapour_pressure_hpa(vapour_g_m3, temperature_k), temperature_k, vapour_g_m3
