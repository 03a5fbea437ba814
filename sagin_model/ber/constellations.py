"""Gray-coded square constellations of unit mean energy, and the threshold crossings that make up their BER."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray

BITS_PER_SYMBOL: dict[str, int] = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}


@dataclass(frozen=True)
class Crossings:
    """BER = Σ weight · P(a symbol sent at `level` on one axis is received below `threshold` on that axis).

    Upward crossings are mirrored, so every level lies above its threshold. A weight is negative where passing the
    threshold puts a bit right again. `nearest` marks the thresholds next to their level, which make most errors.
    """

    level: FloatArray
    threshold: FloatArray
    weight: FloatArray
    nearest: NDArray[np.bool_]


def axis_count(modulation: str) -> int:
    """Return how many axes carry bits."""
    return min(BITS_PER_SYMBOL[modulation], 2)


def axis_levels(modulation: str) -> FloatArray:
    """Return the amplitudes on one axis, rising. The i-th carries the bits `gray_code(i)`.

    >>> (axis_levels("16qam") * np.sqrt(10)).round(9).tolist()
    [-3.0, -1.0, 1.0, 3.0]
    """
    axes = axis_count(modulation)
    count = 2 ** (BITS_PER_SYMBOL[modulation] // axes)
    odd = np.arange(1.0 - count, count, 2)
    return odd / np.sqrt(axes * np.mean(odd**2))


def quadrature_levels(modulation: str) -> FloatArray:
    """Return the amplitudes on the second axis."""
    return axis_levels(modulation) if axis_count(modulation) == 2 else np.zeros(1)


def gray_code(index: NDArray[np.integer]) -> NDArray[np.integer]:
    """Return the bits of each level. Neighbours differ in one bit.

    >>> [f"{bits:02b}" for bits in gray_code(np.arange(4))]
    ['00', '01', '11', '10']
    """
    return index ^ (index >> 1)


def constellation_points(modulation: str) -> NDArray[np.complex128]:
    """Return every symbol."""
    return np.add.outer(axis_levels(modulation), 1j * quadrature_levels(modulation)).ravel()


@cache
def threshold_crossings(modulation: str) -> Crossings:
    """Return the table that every analytic model sums (docs/exact-ber.md, step 1).

    For 16-QAM its rows are the six terms of equation (46) of Zhang et al. 2026, whose d is 1/√10:

    >>> table, d = threshold_crossings("16qam"), 1 / np.sqrt(10)
    >>> [round(level / d) for level in table.level], [round(threshold / d) for threshold in table.threshold]
    ([-1, 1, 1, 3, 3, 3], [-2, -2, 0, -2, 0, 2])
    >>> table.weight.tolist()
    [0.25, 0.25, 0.25, -0.25, 0.25, 0.25]
    """
    levels = axis_levels(modulation)
    labels = gray_code(np.arange(levels.size))
    wrong_bits = np.bitwise_count(labels[:, np.newaxis] ^ labels).astype(float)
    sent, below = np.tril_indices(levels.size, -1)
    added_bits = wrong_bits[sent, below] - wrong_bits[sent, below + 1]
    return Crossings(
        level=levels[sent],
        threshold=(levels[below] + levels[below + 1]) / 2,
        weight=2 * added_bits / (levels.size * np.log2(levels.size)),
        nearest=sent == below + 1,
    )
