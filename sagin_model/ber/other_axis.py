"""The average over the symbol's other axis, which a phase error turns towards the threshold.

A crossing's probability is a smooth function of q, the square of the level on that axis. So a short Gauss rule for the
few, equally likely values of q can stand in for the sum over all of them (docs/exact-ber.md, step 9).
"""

from functools import cache

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.ber.constellations import quadrature_levels
from sagin_model.numerics.quadrature import discrete_gauss_rule


def other_squares(modulation: str) -> FloatArray:
    """Return every value of q, rising."""
    levels = quadrature_levels(modulation)
    return levels[levels >= 0] ** 2


def node_counts(
    modulation: str, log_probability_span: FloatArray, log_variance_span: FloatArray, tolerance: FloatArray
) -> IndexArray:
    """Return the length of the shortest rule whose relative error is expected to be within `tolerance`.

    The two spans say how much the log of the probability, and the log of the variance of y − s·g, change from the least
    q to the greatest. The estimate models the probability as a power of that variance. A rule of n nodes then has about
    the error of the term of degree 2n in the model's Chebyshev series, and each term is a known share of the last.
    """
    decay = np.tanh(log_variance_span / 4)
    counts, error = np.ones(log_probability_span.shape, np.intp), np.ones(log_probability_span.shape)
    for nodes in range(1, other_squares(modulation).size):
        for order in (2 * nodes - 1, 2 * nodes):
            error *= decay + log_probability_span / (4 * order)
        counts[error > tolerance] = nodes + 1
    return counts


def gauss_nodes(modulation: str, counts: IndexArray) -> tuple[IndexArray, FloatArray, FloatArray]:
    """Return, for every node of rules of these lengths, the index of its rule, its q and its weight."""
    rule = np.repeat(np.arange(counts.size), counts)
    place = np.arange(rule.size) - (np.cumsum(counts) - counts)[rule]
    squares, weights = _gauss_rules(modulation)[:, counts[rule] - 1, place]
    return rule, squares, weights


@cache
def _gauss_rules(modulation: str) -> FloatArray:
    """Return nodes and weights, as [which, length − 1, node]. The longest rule is the plain sum."""
    squares = other_squares(modulation)
    rules = np.zeros((2, squares.size, squares.size))
    for length in range(1, squares.size + 1):
        rules[:, length - 1, :length] = discrete_gauss_rule(squares, length)
    return rules
