"""The means of many costly functions over (0, 1), by halving the panels that need it."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.numerics.quadrature import sums_by

_NODES = (1 + chebyshev.chebpts2(9)) / 2
_PANEL_TOLERANCE = 3e-4  # of the mean, for the difference from the rule of five nodes. The error is far smaller.
_MOST_ROUNDS = 24


def _weights(nodes: FloatArray) -> FloatArray:
    return np.linalg.solve(np.vander(nodes, increasing=True).T, 1 / np.arange(1, nodes.size + 1)).astype(float)


_FINE, _COARSE = _weights(_NODES), _weights(_NODES[::2])


def adaptive_means(
    function: Callable[[IndexArray, FloatArray], FloatArray], first_panels: IndexArray, most_panels: int
) -> tuple[FloatArray, FloatArray]:
    """Return each function's mean, by Clenshaw and Curtis' rule, and its highest value.

    `function(rows, x)` is never negative. A function begins with its number of `first_panels`, and is not refined once
    it has had `most_panels`.

    >>> means, highest = adaptive_means(lambda rows, x: np.sin(np.pi * x) ** (rows + 1), np.array([1, 3]), 100)
    >>> means.round(5).tolist(), highest.round(5).tolist()
    ([0.63662, 0.5], [1.0, 1.0])
    """
    count = first_panels.size
    row = np.repeat(np.arange(count), first_panels)
    place = np.arange(row.size) - (np.cumsum(first_panels) - first_panels)[row]
    low, high = (_uneven((place + side) / first_panels[row]) for side in (0, 1))
    means, used, peak = np.zeros(count), first_panels.copy(), _Peak(count)
    for last_round in np.arange(_MOST_ROUNDS) == _MOST_ROUNDS - 1:
        x = low[:, np.newaxis] + (high - low)[:, np.newaxis] * _NODES
        values = function(np.repeat(row, _NODES.size), x.ravel()).reshape(x.shape)
        peak.note(row, x, values)
        areas = (high - low) * (values * _FINE).sum(axis=1)
        errors = abs(areas - (high - low) * (values[:, ::2] * _COARSE).sum(axis=1))
        rough = errors > _PANEL_TOLERANCE * (means + sums_by(row, areas, count))[row]
        rough &= (used[row] < most_panels) & ~last_round
        means += sums_by(row[~rough], areas[~rough], count)
        if not rough.any():
            break
        row, middle = np.repeat(row[rough], 2), (low + high)[rough] / 2
        low, high = np.column_stack([low[rough], middle]).ravel(), np.column_stack([middle, high[rough]]).ravel()
        used += np.bincount(row, minlength=count)
    return means, np.maximum(peak.value, function(np.arange(count), peak.place))


def _uneven(x: FloatArray) -> FloatArray:
    """Move the edges a little, so that no periodic function meets every panel at the same phase."""
    return x - 0.05 * np.sin(2 * np.pi * x)


class _Peak:
    """The highest value seen of each function, and where a parabola through it and its neighbours peaks."""

    def __init__(self, count: int) -> None:
        self.value, self.place = np.full(count, -1.0), np.zeros(count)

    def note(self, row: IndexArray, x: FloatArray, values: FloatArray) -> None:
        highest = values.max(axis=1)
        np.maximum.at(self.value, row, highest)
        best = np.flatnonzero(highest == self.value[row])
        around = np.clip(values[best].argmax(axis=1), 1, _NODES.size - 2) + np.arange(-1, 2)[:, np.newaxis]
        near, heights = x[best, around], values[best, around]
        slopes = np.diff(heights, axis=0) / np.diff(near, axis=0)
        share = slopes[0] / np.maximum(slopes[0] - slopes[1], 1e-100)
        self.place[row[best]] = np.clip((near[0] + near[1] + share * (near[2] - near[0])) / 2, near[0], near[2])
