"""A crossing's probability by the shortest rule that is accurate enough: step 7 of docs/exact-ber.md.

The integrand of `crossing_probability` has all its singularities between x = j·|r| and x = j. With x = √|r|·tan(φ/2) it
is periodic in φ, and they lie as far as they can from the path. Its Fourier series then falls by about

    δ = (1 − √|r|)/(1 + √|r|)

from one term to the next, so a few even steps in φ are enough for a symbol that is far from its threshold. Most are.
"""

import math
from functools import cache

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.ber.crossing_probability import PowerTransform, crossing_probabilities
from sagin_model.numerics.quadrature import sum_of_nodes

_NODE_COUNTS = (2, 4, 8)  # powers of two
_MOST_ERROR = 0.01  # a series whose terms have fallen less than this may not be falling at all
_HALF_RULE_ERROR = 6e-4  # of the general rule with half its nodes, as a share of the bound on its result
FULL_ACCURACY, ROUGH_ACCURACY = 1e-7, 1e-2
"""The error that a probability may always have, as a share of its likely size."""


def probabilities_within(
    d_minus: FloatArray,
    d_plus: FloatArray,
    one_minus_p: FloatArray,
    m: FloatArray,
    transform: PowerTransform,
    allowed: Floats,
    accuracy: float,
) -> FloatArray:
    """Return `crossing_probabilities`, each within about `allowed` or the share `accuracy`, whichever is more."""
    r = np.minimum(abs(d_minus) / d_plus, 1.0)
    greatest = transform(d_minus**2)
    bound = np.where(d_minus > 0, greatest * (one_minus_p + (1 - r) / (1 + r)), 1 + one_minus_p)  # of step 8
    root, middle = np.sqrt(r), r * d_plus**2
    delta = (1 - root) / (1 + root)
    # If L goes as the power −η of E, the term n of the series is at most δ·(1 + 2η/n) times the one before it.
    widening = 2 * delta * middle * abs(transform.decay_rate(middle))
    likely = greatest * (one_minus_p + delta * np.minimum(widening, 1.0)) + (d_minus < 0)
    allowed = np.maximum(allowed, accuracy * likely)

    probabilities, waiting = np.zeros(r.size), bound > allowed
    for nodes in _NODE_COUNTS:
        error = np.minimum(delta + widening / math.factorial(2 * nodes) ** (0.5 / nodes), 1.0)
        for _ in range(nodes.bit_length()):  # to the power 2·nodes
            error *= error
        served = waiting & (error * greatest < allowed) & (error < _MOST_ERROR)
        if (row := np.flatnonzero(served)).size:
            given = d_minus[row], d_plus[row], one_minus_p[row], transform.take(row), greatest[row]
            probabilities[row] = periodic_rule(*given, nodes)
            waiting ^= served
    half_serves = bound * _HALF_RULE_ERROR < allowed
    for doublings, served in (-1, waiting & half_serves), (0, waiting & ~half_serves):
        if (row := np.flatnonzero(served)).size:
            terms = d_minus[row], d_plus[row], one_minus_p[row], m[row], transform.take(row)
            probabilities[row] = crossing_probabilities(*terms, doublings)
    return probabilities


def periodic_rule(
    d_minus: FloatArray,
    d_plus: FloatArray,
    one_minus_p: FloatArray,
    transform: PowerTransform,
    greatest: FloatArray,
    nodes: int,
) -> FloatArray:
    """Return P by the midpoint rule in φ. The constant that is taken out of the integrand is `greatest`, L(d₋²)."""
    r, tan_squared = abs(d_minus) / d_plus, _tan_squared(nodes)
    first = tan_squared + r  # (r² + x²)/|r|
    second = np.reciprocal(tan_squared * r + 1)  # 1/(1 + x²)
    exponent = first * second
    exponent *= r * d_plus**2
    values = transform(exponent)
    values -= greatest
    kernel = np.divide(np.sign(d_minus), first, out=first)
    second *= 1 - 2 * one_minus_p
    kernel -= second
    values *= kernel
    values *= (1 + tan_squared) / (2 * nodes)
    return one_minus_p * greatest + (d_minus < 0) * (1 - greatest) + np.sqrt(r) * sum_of_nodes(values)


@cache
def _tan_squared(nodes: int) -> FloatArray:
    return np.tan(np.pi / 2 * (np.arange(nodes)[:, np.newaxis] + 0.5) / nodes) ** 2
