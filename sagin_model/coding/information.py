"""The bit-wise (BICM) mutual information of a constellation on AWGN.

I = Σ over the bits of 1 − E[log₂(Σ over all symbols of p(y|x) / Σ over those with the sent bit of p(y|x))], after
G. Caire, G. Taricco and E. Biglieri, "Bit-interleaved coded modulation", IEEE Trans. Information Theory 44(3), 1998.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.hermite import hermgauss

from sagin_model.base.arrays import ComplexArray, FloatArray, Floats
from sagin_model.ber.constellations import BITS_PER_SYMBOL, axis_count, axis_levels, gray_code
from sagin_model.numerics.lattice import Coordinate, interpolate

# The ring (0 is the innermost) and the angle in degrees of each symbol, in the order of its bits: EN 302 307-1,
# figures 10 to 12.
_RINGS_AND_ANGLES = {
    "8psk": ("00000000", "45 0 180 225 90 315 135 270"),
    "16apsk": ("1111111111110000", "45 315 135 225 15 345 165 195 75 285 105 255 45 315 135 225"),
    "32apsk": (
        "11111111222222221010101022222222",
        "45 75 315 285 135 105 225 255 22.5 67.5 315 270 135 90 202.5 247.5 "
        "15 45 345 315 165 135 195 225 0 45 337.5 292.5 157.5 112.5 180 225",
    ),
}
_FINE_STEP_DB, _LOWEST_DB = 0.05, -40.0


@dataclass(frozen=True)
class Constellation:
    """A square constellation of `BITS_PER_SYMBOL`, or one of DVB-S2 with its outer rings' radii over the innermost."""

    name: str
    ring_ratios: tuple[float, ...] = ()

    @property
    def bits(self) -> int:
        return BITS_PER_SYMBOL.get(self.name) or len(_RINGS_AND_ANGLES[self.name][0]).bit_length() - 1


def shortfall_bits(constellation: Constellation, snr_db: Floats) -> FloatArray:
    """Return how far I falls short of the bits in a symbol. Unlike I, that keeps its digits at a high SNR.

    BPSK carries half a bit at an Eb/N₀ of 0.19 dB:

    >>> shortfall_bits(Constellation("bpsk"), 0.187 - 3.0103).round(3).tolist()
    0.5
    """
    table_db, log_shortfall = _table(constellation)
    # Past the table's end only the nearest neighbours count, whose share falls as exp(−SNR·d²/4).
    slope = np.diff(log_shortfall[-2:])[0] / np.diff(10 ** (table_db[-2:] / 10))[0]
    beyond = np.maximum(10 ** (np.minimum(snr_db, 100) / 10) - 10 ** (table_db[-1] / 10), 0)
    return np.exp(np.maximum(np.interp(snr_db, table_db, log_shortfall) + slope * beyond, -700))


def snr_for_information_db(constellation: Constellation, bits: float) -> float:
    """Return the Es/N₀ at which I is so many bits."""
    table_db, log_shortfall = _table(constellation)
    return float(np.interp(-np.log(constellation.bits - bits), -log_shortfall, table_db))


def symbols_of(constellation: Constellation) -> ComplexArray:
    """Return the symbols of a DVB-S2 constellation in the order of their bits, with a mean energy of 1."""
    rings, angles_deg = _RINGS_AND_ANGLES[constellation.name]
    radii = np.array([1, *constellation.ring_ratios])[list(map(int, rings))]
    return radii * np.exp(1j * np.radians(np.array(angles_deg.split(), float))) / np.sqrt(np.mean(radii**2))


@cache
def _table(constellation: Constellation) -> tuple[FloatArray, FloatArray]:
    """Return fine steps of SNR, and the log of the shortfall at each. A square constellation is summed axis by axis."""
    if constellation.name in BITS_PER_SYMBOL:
        levels = axis_levels(constellation.name)
        symbols: ComplexArray = levels[np.argsort(gray_code(np.arange(levels.size)))] + 0j  # type: ignore[assignment]
        noise = np.linspace(-7, 7, 113) + 0j
        weights, axes, reach = np.exp(-(noise.real**2)), axis_count(constellation.name), 16
    else:
        nodes, shares = hermgauss(10)
        noise, weights = np.add.outer(nodes, 1j * nodes).ravel(), np.outer(shares, shares).ravel()
        symbols, axes, reach = symbols_of(constellation), 1, 4
        noise, weights = noise[weights > 1e-6], weights[weights > 1e-6]
    least_gap = min(abs(np.subtract.outer(symbols, symbols))[np.triu_indices(symbols.size, 1)])
    top_db = 10 * np.log10(4 * reach / least_gap**2)  # as far as the rule for the noise still reaches a neighbour
    coarse_db = np.concatenate([np.arange(_LOWEST_DB, -12, 2), np.linspace(-12, top_db, round(top_db + 12))])
    logs = np.log([axes * _shortfall(symbols, noise / 10 ** (db / 20), weights, 10 ** (db / 10)) for db in coarse_db])
    fine_db = np.linspace(_LOWEST_DB, top_db, round((top_db - _LOWEST_DB) / _FINE_STEP_DB))
    # Over the SNR, the log of the shortfall's share is nearly level, and so suits a cubic.
    level = (logs - np.log(constellation.bits)) / 10 ** (coarse_db / 10)
    fine = interpolate(lambda db: np.interp(db, coarse_db, np.log(-level))[:, None], [Coordinate(coarse_db, fine_db)])
    return fine_db, np.log(constellation.bits) - np.exp(fine[:, 0]) * 10 ** (fine_db / 10)


def _shortfall(symbols: ComplexArray, noise: ComplexArray, weights: FloatArray, snr: float) -> float:
    gaps = np.add.outer(np.subtract.outer(symbols, symbols), noise)  # [sent, other, noise]
    likelihoods = np.exp(np.maximum(snr * (abs(noise) ** 2 - gaps.real**2 - gaps.imag**2), -100))
    labels = np.arange(symbols.size)
    bits = np.arange(symbols.size.bit_length() - 1)[:, np.newaxis]
    differs = ((labels[:, np.newaxis, np.newaxis] ^ labels) >> bits) & 1  # [sent, bit, other]
    wrong_over_right = (differs @ likelihoods) / ((1 - differs) @ likelihoods)
    return float(np.log1p(wrong_over_right).sum(axis=1).mean(axis=0) @ weights / weights.sum() / np.log(2))
