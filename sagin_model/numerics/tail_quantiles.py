"""The quantiles of a positive function of a few random numbers, far into its lower tail.

The function is taken on a fixed lattice of points, so every run gives the same result. A Gaussian that is fitted by the
cross-entropy method moves those points so that each decade of probability gets its share of them (R. Y. Rubinstein and
D. P. Kroese, The Cross-Entropy Method, Springer, 2004, chapter 3). The fit has a fixed number of rounds, and each
quantile is a mean over many points, so the result is continuous in the function.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

from sagin_model.base.arrays import FloatArray

Singles: TypeAlias = NDArray[np.float32]
Sampler: TypeAlias = Callable[[Singles], tuple[Singles, Singles]]
"""Given coordinates as [dimension, point], returns the function and the log of the density, up to a constant."""

_EDGES = np.concatenate([[0.0], special.ndtr(np.linspace(-4.92, 3.6, 143)), [1.0]])
LEVELS = (_EDGES[:-1] + _EDGES[1:]) / 2
"""The probabilities of the quantiles. The law is cut into slices, and each is the middle of one."""
LEVEL_WEIGHTS = np.diff(_EDGES)
LEAST_RESOLVED = 1e-6

# Rank-1 lattice rules: a prime count, and a generator found component by component for the weights 0.3·0.8^d.
_FITTING_RULE = (2039, (1, 790, 965, 494, 414, 146, 596, 694))
_FINAL_RULE = (32749, (1, 12509, 14514, 11700, 2551, 16034, 6364, 15561))
_FINE_RULE = (131071, (1, 49763, 11743, 7436, 64829, 13429, 5464, 19551))
_FIRST_SPREAD, _WIDENING, _ROUNDS = 1.6, 1.17, 2
_RAREST_AIMED_AT = 3e-6
_POINTS_IN_CACHE = 8192


def log_quantiles(sampler: Sampler, dimensions: int, fine: bool = False) -> FloatArray:
    """Return the log of the function's quantile at each of `LEVELS`. The density should be near a unit Gaussian.

    `fine` takes four times the points, for a function on which many of the coordinates have a like effect.

    One in 10,000 values of exp(x), for a unit Gaussian x, lies under exp(−3.72):

    >>> found = log_quantiles(lambda x: (np.exp(x[0]), -x[0] ** 2 / 2), 1)
    >>> round(float(np.interp(1e-4, LEVELS, found)), 2)
    -3.72
    """
    centre, root = np.zeros(dimensions), _FIRST_SPREAD * np.eye(dimensions)
    for _ in range(_ROUNDS):
        points, values, weights = _draw(sampler, _FITTING_RULE, centre, root)
        order = np.argsort(values)
        shares = np.diff(np.log(_cumulative(weights[order]) + _RAREST_AIMED_AT))
        shares, ranked = shares / shares.sum(), points[:, order]
        centre = ranked @ shares
        offsets = ranked - centre[:, np.newaxis]
        root = _WIDENING * np.linalg.cholesky((offsets * shares) @ offsets.T + 0.01 * np.eye(dimensions))
    _, values, weights = _draw(sampler, _FINE_RULE if fine else _FINAL_RULE, centre, root)
    # Positive floats sort as their bits do, so one sort of packed pairs replaces a slower argsort.
    pairs = np.column_stack([weights, values] if np.little_endian else [values, weights])
    pairs.view(np.uint64).sort(axis=0)
    weights, values = pairs.T if np.little_endian else pairs.T[::-1]
    below = _cumulative(weights)
    areas = np.append(0, np.cumsum(np.log(values) * np.diff(below)))
    return np.maximum.accumulate(np.diff(np.interp(_EDGES, below, areas)) / LEVEL_WEIGHTS)


def mean_of(sampler: Sampler, dimensions: int) -> float:
    """Return the function's mean.

    >>> round(mean_of(lambda x: (x[0] ** 2 + x[1] ** 2, -(x**2).sum(axis=0) / 2), 2), 3)
    2.0
    """
    _, values, weights = _draw(sampler, _FINAL_RULE, np.zeros(dimensions), _WIDENING * np.eye(dimensions))
    return float(np.average(values, weights=weights.astype(float)))


def _cumulative(weights: Singles) -> FloatArray:
    below = np.append(0, np.cumsum(weights, dtype=float))
    return below / below[-1]


def _draw(
    sampler: Sampler, rule: tuple[int, tuple[int, ...]], centre: FloatArray, root: FloatArray
) -> tuple[Singles, Singles, Singles]:
    scores, half_squares = _normal_scores(*rule, centre.size)
    points = root.astype(np.float32) @ scores
    points += centre.astype(np.float32)[:, np.newaxis]
    parts = [sampler(points[:, first : first + _POINTS_IN_CACHE]) for first in range(0, rule[0], _POINTS_IN_CACHE)]
    values, log_weights = map(np.concatenate, zip(*parts, strict=True))
    log_weights += half_squares
    return points, values.clip(1e-36, 1e36), np.exp(np.maximum(log_weights - log_weights.max(), -80))


@lru_cache(maxsize=8)
def _normal_scores(count: int, generator: tuple[int, ...], dimensions: int) -> tuple[Singles, Singles]:
    shifts = np.arange(dimensions)[:, np.newaxis] * 0.618034 * count // 1
    scores = special.ndtri(((np.outer(generator[:dimensions], np.arange(count)) + shifts) % count + 0.5) / count)
    return scores.astype(np.float32), ((scores**2).sum(axis=0) / 2).astype(np.float32)
