"""The group delay of the ionosphere, to first order, through a thin shell."""

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import EARTH_MEAN_RADIUS_M, SPEED_OF_LIGHT_M_S
from sagin_model.link.refraction import Ray

LOWEST_IONOSPHERE_HZ = 1e8  # below this the ray bends, and the higher orders count
_SHELL_HEIGHT_M = 350e3
_ELECTRONS_M2_PER_TECU = 1e16


def ionosphere_delay_s(ray: Ray, vertical_tec_tecu: Floats, carrier_hz: float) -> FloatArray:
    """Return 40.31·TEC/(c·f²·cos z), where z is the straight path's zenith angle at the shell.

    The shell is 350 km up, or at the satellite if that is lower. At GPS L1, one TEC unit overhead is 0.162 m:

    >>> from sagin_model.link.refraction import trace_ray
    >>> round(float(ionosphere_delay_s(trace_ray(90, 0, 20e6), 1.0, 1575.42e6)[0]) * SPEED_OF_LIGHT_M_S, 3)
    0.162
    """
    shell_m = EARTH_MEAN_RADIUS_M + np.minimum(ray.satellite_height_m, _SHELL_HEIGHT_M)
    sine = (EARTH_MEAN_RADIUS_M + ray.terminal_height_m) * np.cos(np.radians(ray.geometric_elevation_deg)) / shell_m
    slant_m2 = vertical_tec_tecu * _ELECTRONS_M2_PER_TECU / np.sqrt(1 - sine**2)
    return 40.31 * slant_m2 / (SPEED_OF_LIGHT_M_S * carrier_hz**2)
