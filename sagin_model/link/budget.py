"""The link budget, from transmit power to the mean Es/N₀."""

import math

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import BOLTZMANN_J_K, SPEED_OF_LIGHT_M_S
from sagin_model.base.errors import InputError


def path_loss_db(length_m: Floats, carrier_hz: float, exponent: float) -> FloatArray:
    """Return the loss, positive, for the path gain (c/4πf_c)²·length^(−exponent), with the length in metres.

    With an exponent of 2 it is the free-space loss of ITU-R P.525: 92.45 dB over 1 km at 1 GHz.

    >>> round(float(path_loss_db(1000, 1e9, 2)), 2)
    92.45
    """
    if not carrier_hz > 0 or np.any(np.less_equal(length_m, 0)):
        raise InputError("The carrier frequency and the path's length must be positive.")
    return 20 * math.log10(4 * math.pi * carrier_hz / SPEED_OF_LIGHT_M_S) + 10 * exponent * np.log10(length_m)


def noise_density_dbw_hz(noise_density_dbm_hz: Floats, g_over_t_db_k: Floats | None) -> Floats:
    """Return the N₀ that the received power is compared with: as given or, with G/T, k/(G/T).

    The second form takes in the receiving antenna's gain (3GPP TR 38.821, section 6.1.3.1).

    >>> round(float(noise_density_dbw_hz(-170, g_over_t_db_k=0)), 1)
    -228.6
    """
    if g_over_t_db_k is None:
        return noise_density_dbm_hz - 30
    return 10 * math.log10(BOLTZMANN_J_K) - g_over_t_db_k
