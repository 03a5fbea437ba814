"""The link budget, from transmit power to the mean Es/N₀."""

import math

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import BOLTZMANN_J_K, SPEED_OF_LIGHT_M_S
from sagin_model.base.errors import InputError


def path_loss_db(length_m: Floats, carrier_hz: float, exponent: float) -> FloatArray:
    """Return the loss, positive, for the path gain (c/4πf_c)²·length^(−exponent), with the length in metres."""
    if not carrier_hz > 0 or np.any(np.less_equal(length_m, 0)):
        raise InputError("The carrier frequency and the path's length must be positive.")
    return 20 * math.log10(4 * math.pi * carrier_hz / SPEED_OF_LIGHT_M_S) + 10 * exponent * np.log10(length_m)


def noise_power_dbw(bandwidth_hz: Floats, noise_density_dbm_hz: Floats, g_over_t_db_k: Floats | None) -> Floats:
    """Return the noise that the received power is compared with: N₀·B or, given G/T, k·B/(G/T)."""
    if not np.all(bandwidth_hz > 0):
        raise InputError("The bandwidth must be positive.")
    if g_over_t_db_k is None:
        return noise_density_dbm_hz - 30 + 10 * np.log10(bandwidth_hz)
    return 10 * np.log10(BOLTZMANN_J_K * bandwidth_hz) - g_over_t_db_k


def mean_snr_db(
    tx_power_dbw: Floats,
    antenna_gain_dbi: Floats,
    path_loss_db: Floats,
    absorption_db: Floats,
    extra_loss_db: Floats,
    mean_fading_power_db: Floats,
    noise_power_dbw: Floats,
) -> FloatArray:
    """Return the mean SNR per symbol, Es/N₀. The losses are positive numbers, and the arguments broadcast."""
    received_dbw = tx_power_dbw + antenna_gain_dbi - path_loss_db - absorption_db - extra_loss_db + mean_fading_power_db
    return np.subtract(received_dbw, noise_power_dbw)
