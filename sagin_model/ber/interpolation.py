"""Piecewise Chebyshev interpolation of a BER that is costly to compute, with a check on every piece."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.polynomial import chebyshev

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.quadrature import LEAST_PROBABILITY

_DEGREE = 14
_UNIT_NODES = (1 + chebyshev.chebpts2(_DEGREE + 1)) / 2
_TOLERANCE = 2e-5  # of the last three coefficients of log BER together


@dataclass(frozen=True)
class Piece:
    """An interval, and the places in it where the BER is computed."""

    low: float
    high: float
    nodes: FloatArray

    def fit(self, values: FloatArray) -> FloatArray:
        """Return the Chebyshev coefficients of the polynomial through `values` at the nodes."""
        return np.linalg.solve(chebyshev.chebvander(self._scaled(self.nodes), _DEGREE), values).astype(float)

    def evaluate(self, coefficients: FloatArray, x: FloatArray) -> FloatArray:
        """Return the polynomial at `x`."""
        return np.asarray(chebyshev.chebval(self._scaled(x), coefficients), dtype=float)

    def _scaled(self, x: FloatArray) -> FloatArray:
        return (2 * x - self.low - self.high) / (self.high - self.low)


class BerFunction(Protocol):
    """The BER along one variable x. A piece shorter than `shortest_piece` is computed directly, not fitted."""

    shortest_piece: float

    def __call__(self, x: FloatArray, progress: Progress) -> FloatArray:
        """Return the exact BER."""

    def snap(self, x: FloatArray) -> FloatArray:
        """Return the nearest places at which the BER can be computed."""


class Interpolant:
    """Fits log BER between `edges`, halving each piece until its coefficients have died away and `accept` agrees."""

    def __init__(
        self,
        function: BerFunction,
        edges: Sequence[float],
        progress: Progress,
        accept: Callable[[Piece, FloatArray], bool] = lambda piece, log_ber: True,
    ) -> None:
        self._function = function
        self._fits: list[tuple[Piece, FloatArray]] = []
        intervals, done, share = list(pairwise(edges)), 0.0, 0.5
        while pieces := [piece for interval in intervals if (piece := self._place_nodes(*interval))]:
            ber = function(np.concatenate([piece.nodes for piece in pieces]), _part(progress, done, share))
            log_bers = np.log(np.maximum(ber, LEAST_PROBABILITY)).reshape(len(pieces), -1)
            intervals, done, share = [], done + share, share / 2
            for piece, log_ber in zip(pieces, log_bers, strict=True):
                coefficients = piece.fit(log_ber)
                if abs(coefficients[-3:]).sum() <= _TOLERANCE and accept(piece, log_ber):
                    self._fits.append((piece, coefficients))
                else:
                    middle = float(piece.nodes[_DEGREE // 2])
                    intervals += [(piece.low, middle), (middle, piece.high)]

    def _place_nodes(self, low: float, high: float) -> Piece | None:
        nodes = self._function.snap(low + (high - low) * _UNIT_NODES)
        worthwhile = high - low >= self._function.shortest_piece and np.all(np.diff(nodes) > 0)
        return Piece(low, high, nodes) if worthwhile else None

    def __call__(self, x: FloatArray, progress: Progress = no_progress) -> FloatArray:
        """Return the BER at the places `x`, a flat array: from the fits where there are any, else exactly."""
        order = np.argsort(x, kind="stable")
        rising, ber = x[order], np.full(x.size, np.nan)
        for piece, coefficients in self._fits:
            inside = slice(np.searchsorted(rising, piece.low), np.searchsorted(rising, piece.high, "right"))
            if inside.start < inside.stop:
                ber[order[inside]] = np.exp(piece.evaluate(coefficients, rising[inside]))
        ber[ber < 2 * LEAST_PROBABILITY] = 0.0
        missing = np.isnan(ber)
        if missing.any():
            places, position = np.unique(x[missing], return_inverse=True)
            ber[missing] = self._function(places, progress)[position]
        return ber


def _part(progress: Progress, done: float, share: float) -> Progress:
    return lambda fraction: progress(done + share * fraction)
