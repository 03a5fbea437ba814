"""The probability of rectangles of amplitude under the bivariate Gamma fit.

Given the Kibble partner s of t₁ (see `GammaFit`), t₁ is non-central χ² and t₂ − s is Gamma, independently. So every
rectangle is one integral over s, and all of a grid's rectangles are one matrix product.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray
from sagin_model.fading.gamma_fit import GammaFit

_LEAST_DECORRELATION = 1e-24
_NORMAL_FROM_NONCENTRALITY = 1e3
_CERTAIN_DEVIATIONS = 8.0


def rectangle_probabilities(fit: GammaFit, channel_sides: FloatArray, estimate_sides: FloatArray) -> FloatArray:
    """Return the probabilities, as [estimate, channel]. Each `sides` has a row of lower and one of upper amplitudes."""
    channel_powers, estimate_powers = fit.channel_shape * channel_sides**2, fit.estimate_rate * estimate_sides**2
    shape = float(np.minimum(fit.channel_shape, fit.estimate_shape))
    excess, decorrelation = float(abs(fit.shape_excess)), max(float(fit.decorrelation), _LEAST_DECORRELATION)
    if fit.shape_excess > 0:
        return _rectangles(channel_powers, estimate_powers, shape, excess, decorrelation).T
    return _rectangles(estimate_powers, channel_powers, shape, excess, decorrelation)


def _rectangles(first: FloatArray, second: FloatArray, shape: float, excess: float, decorrelation: float) -> FloatArray:
    """Return P(t₁ within `first`, t₂ within `second`), as [first, second]."""
    correlation = 1 - decorrelation
    # The integrand steps where s passes a side of t₂, and where the narrow law of t₁ passes one of its own.
    passing = np.add.outer(np.sqrt(first.ravel()), np.sqrt(decorrelation / 2) * np.array([-3.0, 0.0, 3.0])).ravel()
    steps = np.maximum(passing**2 - decorrelation * (shape - 0.5), 0.0) / max(correlation, 1e-3)
    partner, weights = _gamma_rule(shape, np.concatenate([steps, second.ravel()]))

    def first_below(power: FloatArray) -> FloatArray:
        return _noncentral_cdf(2 * power / decorrelation, 2 * shape, 2 * correlation * partner / decorrelation)

    def second_below(power: FloatArray) -> FloatArray:
        room = power - partner
        below = (room > 0).astype(float)
        if excess > 0:
            below[room > 0] = special.gammainc(excess, room[room > 0])
        return below

    # einsum, because a BLAS product leaves its threads spinning on the cores long afterwards.
    products = np.einsum("is,js->ij", _between(first_below, first) * weights, _between(second_below, second))
    return np.minimum(products, 1.0)


def _between(cdf: Callable[[FloatArray], FloatArray], sides: FloatArray) -> FloatArray:
    distinct, position = np.unique(sides, return_inverse=True)
    lower, upper = cdf(distinct[:, np.newaxis])[position.reshape(sides.shape)]
    return np.maximum(upper - lower, 0.0)


def _gamma_rule(shape: float, breaks: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return nodes and weights for a mean over the Gamma law, crowded towards each of `breaks`."""
    # The panels are intervals of probability. They shrink towards both tails, and each break ends one.
    ladder = special.expit(np.arange(-30.0, 31.0, 2.0))
    edges = np.unique(np.concatenate([[0.0, 1.0], ladder, special.gammainc(shape, breaks)]))
    nodes, weights = np.polynomial.legendre.leggauss(10)
    # The sine crowds each panel's nodes towards its ends, where the integrand may have a step or a corner.
    angle = np.pi / 2 * nodes
    share, share_weights = (1 + np.sin(angle)) / 2, weights * np.cos(angle)
    lengths = np.diff(edges)[:, np.newaxis]
    levels = np.minimum(edges[:-1, np.newaxis] + lengths * share, np.nextafter(1.0, 0.0))
    return special.gammaincinv(shape, levels.ravel()), (lengths * share_weights / share_weights.sum()).ravel()


def _noncentral_cdf(value: FloatArray, freedom: float, noncentrality: FloatArray) -> FloatArray:
    """Return the non-central χ² distribution function, as [value, non-centrality].

    scipy's series is slow for a large non-centrality, and needless where the result is all but 0 or 1. There a normal
    approximation to a power of the variable serves (M. Sankaran, Biometrika 50, 199–204, 1963).
    """
    mean, half_variance = freedom + noncentrality, freedom + 2 * noncentrality
    power = 1 - 2 / 3 * mean * (freedom + 3 * noncentrality) / half_variance**2
    spread, bend = half_variance / mean**2, (power - 1) * (1 - 3 * power)
    centre = 1 + power * spread * (power - 1 - (2 - power) * bend * spread / 2)
    deviations = ((value / mean) ** power - centre) / (power * np.sqrt(2 * spread) * (1 + bend * spread / 2))
    below = special.ndtr(deviations)
    rows, columns = np.nonzero((abs(deviations) < _CERTAIN_DEVIATIONS) & (noncentrality < _NORMAL_FROM_NONCENTRALITY))
    below[rows, columns] = special.chndtr(value[rows, 0], freedom, noncentrality[columns])
    return below
