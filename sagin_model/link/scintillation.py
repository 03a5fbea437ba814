"""The fade from tropospheric scintillation: ITU-R P.618-14, section 2.4.1."""

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats

SCINTILLATION_RANGE_HZ = (4e9, 55e9)
LOWEST_SCINTILLATION_ELEVATION_DEG = 5.0
_TURBULENT_LAYER_M = 1000.0


def scintillation_deviation_db(
    wet_refractivity: Floats, carrier_hz: float, elevation_deg: Floats, effective_diameter_m: Floats
) -> FloatArray:
    """Return σ (steps 3 to 7), for an antenna of diameter D_eff = √η·D. Below 5° it keeps its value at 5°.

    >>> round(float(scintillation_deviation_db(50.389262, 14.25e9, 31.076991, 0.65**0.5)), 6)
    0.087311
    """
    f_ghz = carrier_hz / 1e9
    sine = np.sin(np.radians(np.maximum(elevation_deg, LOWEST_SCINTILLATION_ELEVATION_DEG)))
    length_m = 2 * _TURBULENT_LAYER_M / (np.sqrt(sine**2 + 2.35e-4) + sine)
    x = np.minimum(1.22 * effective_diameter_m**2 * f_ghz / length_m, 8.0)  # from about 7 the dish averages it all out
    g_squared = 3.86 * (x**2 + 1) ** (11 / 12) * np.sin(11 / 6 * np.arctan2(1, x)) - 7.08 * x ** (5 / 6)
    return (3.6e-3 + 1e-4 * wet_refractivity) * f_ghz ** (7 / 12) * np.sqrt(np.maximum(g_squared, 0)) / sine**1.2


def scintillation_db(deviation_db: Floats, exceeded_pct: Floats) -> FloatArray:
    """Return A(p) = a(p)·σ (steps 8 and 9). The ITU's own examples use a(p) below its stated limit of 0.01% too."""
    return np.polyval([-0.061, 0.072, -1.71, 3.0], np.log10(exceeded_pct)) * deviation_db
