"""Piecewise Chebyshev interpolation of a smooth function that is costly to compute, with a check on every piece."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress, no_progress

_LEAST_POSITIVE = 1e-300


@dataclass(frozen=True)
class LogScale:
    """Fit the logarithm, so that the error is a share of the value itself. This suits probabilities.

    The values may be 0 but not negative. One that is under about 1e-300 comes back as 0.
    """

    def scaled(self, values: FloatArray) -> FloatArray:
        if np.any(values < 0):
            raise ValueError("A quantity that can be negative needs a LinearScale.")
        return np.log(np.maximum(values, _LEAST_POSITIVE))

    def unscaled(self, scaled: FloatArray) -> FloatArray:
        values = np.exp(scaled)
        return np.where(values < 2 * _LEAST_POSITIVE, 0.0, values)


@dataclass(frozen=True)
class LinearScale:
    """Fit the value itself, so that the error is a share of `typical_size`. The values may have either sign."""

    typical_size: float = 1.0

    def scaled(self, values: FloatArray) -> FloatArray:
        return values / self.typical_size

    def unscaled(self, scaled: FloatArray) -> FloatArray:
        return scaled * self.typical_size


Scale: TypeAlias = LogScale | LinearScale


@dataclass(frozen=True)
class SmoothFunction:
    """A function of one variable x, and how to interpolate it.

    Attributes:
        compute: returns the value at each x of a flat array.
        scale: the scale on which the values are fitted and their error is measured.
        shortest_piece: a piece of x that is shorter than this is computed directly, and not fitted.
        snap: returns the nearest x at which the function can be computed, such as the nearest whole number.
        baseline: a cheap approximation, on the scale. Only the difference from it is fitted.
        degree: that of each piece's polynomial. It is even, so that a node lies in the middle.
        tolerance: for the sum of a piece's last three coefficients, which stands for its error.
    """

    compute: Callable[[FloatArray, Progress], FloatArray]
    scale: Scale
    shortest_piece: float
    snap: Callable[[FloatArray], FloatArray] = lambda x: x
    baseline: Callable[[FloatArray], FloatArray] = np.zeros_like
    degree: int = 14
    tolerance: float = 2e-5


@dataclass(frozen=True)
class Piece:
    """An interval of x, and the nodes in it at which the function is computed."""

    low: float
    high: float
    nodes: FloatArray

    def fit(self, values: FloatArray) -> FloatArray:
        """Return the Chebyshev coefficients of the polynomial through `values` at the nodes."""
        polynomials = chebyshev.chebvander(self._on_unit_interval(self.nodes), self.nodes.size - 1)
        return np.linalg.solve(polynomials, values).astype(float)

    def evaluate(self, coefficients: FloatArray, x: FloatArray) -> FloatArray:
        """Return the polynomial at `x`."""
        return np.asarray(chebyshev.chebval(self._on_unit_interval(x), coefficients), dtype=float)

    def _on_unit_interval(self, x: FloatArray) -> FloatArray:
        return (2 * x - self.low - self.high) / (self.high - self.low)


class Interpolant:
    """A stand-in for a function between `edges`, good on its scale to 1e-4 at the usual tolerance.

    Each piece is halved until its last Chebyshev coefficients have died away and `accept`, which is given the piece and
    the scaled values at its nodes, agrees. Where that never happens, as around a jump, the function itself is called.

    >>> sine = SmoothFunction(lambda x, progress: np.sin(x), LinearScale(), shortest_piece=0.1)
    >>> Interpolant(sine, [0.0, 10.0])(np.array([1 / 6, 3 / 2]) * np.pi).round(4).tolist()
    [0.5, -1.0]
    """

    def __init__(
        self,
        function: SmoothFunction,
        edges: Sequence[float],
        progress: Progress = no_progress,
        accept: Callable[[Piece, FloatArray], bool] = lambda piece, scaled: True,
    ) -> None:
        self._function = function
        self._fits: list[tuple[Piece, FloatArray]] = []
        # The number of rounds is not known in advance, so each is given half of the progress that is left.
        intervals, done, share = list(pairwise(edges)), 0.0, 0.5
        while pieces := [piece for interval in intervals if (piece := self._place_nodes(*interval))]:
            values = function.compute(np.concatenate([piece.nodes for piece in pieces]), _part(progress, done, share))
            intervals, done, share = [], done + share, share / 2
            for piece, scaled in zip(pieces, function.scale.scaled(values).reshape(len(pieces), -1), strict=True):
                coefficients = piece.fit(scaled - function.baseline(piece.nodes))
                if abs(coefficients[-3:]).sum() <= function.tolerance and accept(piece, scaled):
                    self._fits.append((piece, coefficients))
                else:
                    middle = float(piece.nodes[function.degree // 2])
                    intervals += [(piece.low, middle), (middle, piece.high)]

    @property
    def has_fits(self) -> bool:
        """Whether any piece has been fitted."""
        return bool(self._fits)

    def _place_nodes(self, low: float, high: float) -> Piece | None:
        nodes = self._function.snap(low + (high - low) * (1 + chebyshev.chebpts2(self._function.degree + 1)) / 2)
        worthwhile = high - low >= self._function.shortest_piece and np.all(np.diff(nodes) > 0)
        return Piece(low, high, nodes) if worthwhile else None

    def __call__(self, x: FloatArray, progress: Progress = no_progress) -> FloatArray:
        """Return the values at `x`, a flat array: from the fits where there are any, and else from the function."""
        order = np.argsort(x, kind="stable")
        rising, scaled = x[order], np.full(x.size, np.nan)
        for piece, coefficients in self._fits:
            inside = slice(np.searchsorted(rising, piece.low), np.searchsorted(rising, piece.high, "right"))
            if inside.start < inside.stop:
                scaled[order[inside]] = piece.evaluate(coefficients, rising[inside])
        values = self._function.scale.unscaled(scaled + self._function.baseline(x))
        missing = np.isnan(values)
        if missing.any():
            places, position = np.unique(x[missing], return_inverse=True)
            values[missing] = self._function.compute(places, progress)[position]
        return values


def _part(progress: Progress, done: float, share: float) -> Progress:
    return lambda fraction: progress(done + share * fraction)
