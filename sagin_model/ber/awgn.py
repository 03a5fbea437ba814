"""The BER with noise alone."""

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.ber.constellations import threshold_crossings


def awgn_ber(modulation: str, snr_db: Floats) -> FloatArray:
    """Return Σ weight·Q((level − threshold)·√(2·Es/N₀)), with the shape of `snr_db` and at least one dimension.

    For 16-QAM this is equation (46) of Zhang et al. 2026 with α = α̂ = 1. BPSK reaches a BER of 1e-5 at 9.6 dB:

    >>> f"{awgn_ber('bpsk', 9.6)[0]:.0e}"
    '1e-05'
    """
    table = threshold_crossings(modulation)
    distances, position = np.unique((table.level - table.threshold).round(14), return_inverse=True)
    deviations = np.sqrt(2) * 10 ** (np.atleast_1d(snr_db) / 20)
    ber = np.zeros(deviations.shape)
    for distance, weight in zip(distances, np.bincount(position, table.weight), strict=True):
        ber += weight * special.ndtr(-distance * deviations)
    return ber
