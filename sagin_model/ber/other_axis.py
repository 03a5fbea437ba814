"""The average over the symbol's other axis, which a phase error turns towards the threshold.

A crossing's probability is a smooth function of that level's square q. So a short Gauss rule for the few, equally
likely values of q can stand in for the sum over all of them.
"""

from functools import cache

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.ber.constellations import quadrature_levels
from sagin_model.ber.quadrature import Indices


def other_squares(modulation: str) -> FloatArray:
    """Return every value of q, rising."""
    levels = quadrature_levels(modulation)
    return levels[levels >= 0] ** 2


def node_counts(modulation: str, slope: FloatArray, log_span: FloatArray, tolerance: FloatArray) -> Indices:
    """Return the length of the shortest rule whose relative error is expected to be within `tolerance`.

    From the least q to the greatest, the log of the probability changes by `slope`, and that of the variance of all
    disturbances by `log_span`. The probability is taken for a power of that variance. A rule of n nodes misses the
    2n-th term of its Chebyshev series.
    """
    decay = np.tanh(log_span / 4)
    counts, error = np.ones(slope.shape, np.intp), np.ones(slope.shape)
    for nodes in range(1, other_squares(modulation).size):
        for order in (2 * nodes - 1, 2 * nodes):
            error *= decay + slope / (4 * order)
        counts[error > tolerance] = nodes + 1
    return counts


def gauss_nodes(modulation: str, counts: Indices) -> tuple[Indices, FloatArray, FloatArray]:
    """Return, for every node of rules of these lengths, the index of its rule, its q and its weight."""
    rule = np.repeat(np.arange(counts.size), counts)
    place = np.arange(rule.size) - (np.cumsum(counts) - counts)[rule]
    squares, weights = _gauss_rules(modulation)[:, counts[rule] - 1, place]
    return rule, squares, weights


@cache
def _gauss_rules(modulation: str) -> FloatArray:
    """Return nodes and weights, as [which, length − 1, node]. The longest rule is the plain sum."""
    squares = other_squares(modulation)
    polynomials = np.linalg.qr(np.vander(squares - squares.mean(), increasing=True)).Q
    jacobi = polynomials.T @ (squares[:, np.newaxis] * polynomials)
    rules = np.zeros((2, squares.size, squares.size))
    for length in range(1, squares.size + 1):
        nodes, vectors = np.linalg.eigh(jacobi[:length, :length])
        rules[:, length - 1, :length] = nodes, vectors[0] ** 2
    return rules
