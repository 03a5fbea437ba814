"""The link budget's own formulas: spreading, noise and interference."""

import math

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import BOLTZMANN_J_K, SPEED_OF_LIGHT_M_S
from sagin_model.base.errors import InputError

BOLTZMANN_DBW_K_HZ = 10 * math.log10(BOLTZMANN_J_K)
_AMBIENT_K = 290.0
_LOG_PER_DB = math.log(10) / 10


def path_loss_db(length_m: Floats, carrier_hz: float, exponent: float) -> FloatArray:
    """Return the loss, positive, for the path gain (c/4πf_c)²·length^(−exponent), with the length in metres.

    With an exponent of 2 it is the free-space loss of ITU-R P.525: 92.45 dB over 1 km at 1 GHz.

    >>> round(float(path_loss_db(1000, 1e9, 2)), 2)
    92.45
    """
    if not carrier_hz > 0 or np.any(np.less_equal(length_m, 0)):
        raise InputError("The carrier frequency and the path's length must be positive.")
    return 20 * math.log10(4 * math.pi * carrier_hz / SPEED_OF_LIGHT_M_S) + 10 * exponent * np.log10(length_m)


def system_temperature_k(antenna_k: Floats, feeder_loss_db: Floats, noise_figure_db: Floats) -> Floats:
    """Return T_a/L + T₀·(1 − 1/L) + T₀·(F − 1), at the receiver's input, behind a feeder of loss L at T₀ = 290 K.

    With no feeder this is the temperature of 3GPP TR 38.821, section 6.1.3.1, whose VSAT has a G/T of 15.9 dB/K:

    >>> round(39.7 - 10 * math.log10(system_temperature_k(150.0, 0.0, 1.2)), 1)
    15.9
    """
    let_through = 10 ** (-feeder_loss_db / 10)
    return antenna_k * let_through + _AMBIENT_K * (10 ** (noise_figure_db / 10) - let_through)


def interference_loss_db(cn_db: Floats, c_over_i_db: Floats) -> FloatArray:
    """Return (N + I)/N, for interference that is spread over the band like noise.

    >>> round(float(interference_loss_db(10.0, 10.0)), 2)
    3.01
    """
    return np.logaddexp(0, (cn_db - c_over_i_db) * _LOG_PER_DB) / _LOG_PER_DB


def needed_cn_db(cni_db: Floats, c_over_i_db: Floats) -> FloatArray:
    """Return the C/N at which C/(N + I) reaches `cni_db`. It is infinite where the interference alone forbids that.

    >>> needed_cn_db(np.array([7.0, 12.0]), 10.0).round(2).tolist()
    [10.02, inf]
    """
    left_for_noise = -np.expm1(np.minimum(cni_db - c_over_i_db, 0) * _LOG_PER_DB)
    with np.errstate(divide="ignore"):
        return cni_db - 10 * np.log10(left_for_noise)
