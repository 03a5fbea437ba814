"""The two trapezoid rules behind the analytic models.

Both models average a crossing's probability over a correlated pair of Nakagami amplitudes. The average over the pair's
common size is elementary. What is left is an outer integral over their ratio e^u, and an inner one that comes from
Craig's or Pawula's form of the probability. The outer variable is ξ, where sinh u = √(1 − η)·sinh ξ and η is the
correlation of the two powers. For equal shapes m its density is proportional to cosh(ξ)^(−2m), whatever η is.

Every integrand is analytic, so the rules converge geometrically. Nodes depend on their own point alone.
"""

from collections.abc import Callable
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

from sagin_model.base.arrays import FloatArray, Floats

Indices: TypeAlias = NDArray[np.intp]

LEAST_PROBABILITY = 1e-300
_NEGLECTED_SHARE = 2e-6  # of a point's BER, over all its crossings
_STEP_IN_WIDTHS = 0.7
_USUAL_STEP_DEPTH = 20.0  # e-folds of accuracy asked for, below which the step grows
_HEAVY_TAIL_STEP_DEPTH = 8.0  # the same for a shape near 0, whose tail is heavy
_LEAST_STEP_DEPTH = 6.0
_STEP_GROWTH = 0.25  # per node, away from the threshold
_PEAK_NODES = 16  # a power of two
_PEAK_DEPTH = 14.0  # e-folds
_ROWS_IN_CACHE = 2048


class RatioIntegrand(Protocol):
    """The density of ξ times a crossing's probability given ξ, for a flat list of crossings (terms).

    Attributes:
        shape: the greater Nakagami shape, which says how narrow the density can be.
        centre: a ξ near the density's peak.
        edge: the ξ at which the noise-free symbol lies on the threshold, or `centre` if there is none.
        edge_width: the distance in ξ over which the probability changes there; infinite if there is no edge.
    """

    shape: FloatArray
    centre: FloatArray
    edge: FloatArray
    edge_width: FloatArray

    def span(self, density: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return, for each term, the ξ below and above which the density is less than the one given."""

    def __call__(self, term: Indices, xi: FloatArray, negligible: FloatArray) -> FloatArray:
        """Return the integrand of each `term` at its `xi`; or 0, where a cheap bound shows it to be `negligible`."""


def ratio_variable(log_ratio: FloatArray, decorrelation: FloatArray) -> FloatArray:
    """Return ξ, given u and 1 − η."""
    return np.arcsinh(np.sinh(log_ratio) / np.sqrt(decorrelation))


def sum_crossings(integrand: RatioIntegrand, weight: FloatArray, nearest: NDArray[np.bool_]) -> FloatArray:
    """Return Σ weight·∫ integrand dξ for each point. The terms run through all weights, point by point."""
    points = integrand.shape.size // weight.size
    probed = np.flatnonzero(np.tile(nearest, points))
    estimate = sums_by(probed // weight.size, rough_integrals(integrand, probed), points)
    integrals = integrate_ratio(integrand, np.repeat(allowed_error(estimate, weight.size), weight.size))
    return sums_by(np.repeat(np.arange(points), weight.size), integrals * np.tile(weight, points))


def allowed_error(nearest_sum: FloatArray, crossings: int) -> FloatArray:
    """Return the error that each crossing may have, given a low estimate of the nearest ones' summed probability."""
    return np.maximum(_NEGLECTED_SHARE * nearest_sum / crossings, LEAST_PROBABILITY)


def rough_integrals(integrand: RatioIntegrand, term: Indices) -> FloatArray:
    """Return a low estimate of each term's integral, from probes at its centre, at its edge and halfway."""
    fine, coarse = (step[term] for step in _steps(integrand))
    centre, edge = integrand.centre[term], integrand.edge[term]
    areas = coarse * integrand(term, centre, np.zeros(term.size))
    apart = np.flatnonzero(edge != centre)
    places = np.concatenate([(centre + edge)[apart] / 2, edge[apart]])
    halfway, at_edge = integrand(np.tile(term[apart], 2), places, np.tile(areas[apart] / coarse[apart], 2)).reshape(
        2, -1
    )
    areas[apart] = np.maximum(areas[apart], np.maximum(halfway * coarse[apart], at_edge * fine[apart]))
    return areas


def integrate_ratio(integrand: RatioIntegrand, allowed: FloatArray, tolerance: Floats = 0.0) -> FloatArray:
    """Return each term's ∫ integrand dξ, without the nodes that add less than `allowed`.

    A term with a loose relative `tolerance` gets longer steps: the log of the rule's error goes as 1/step² at best.
    """
    usual_depth = np.minimum(_HEAVY_TAIL_STEP_DEPTH + 4 * integrand.shape, _USUAL_STEP_DEPTH)
    depth = np.clip(-np.log(np.maximum(tolerance, LEAST_PROBABILITY)), _LEAST_STEP_DEPTH, usual_depth)
    fine, coarse = _steps(integrand, np.sqrt(usual_depth / depth))
    negligible = allowed / coarse
    term, xi, step = _ratio_rule(*integrand.span(negligible), integrand.edge, fine, coarse)
    return sums_by(term, integrand(term, xi, negligible[term]) * step, coarse.size)


def sums_by(group: Indices, values: FloatArray, groups: int = 0) -> FloatArray:
    """Return each group's sum, added in an order that does not depend on the other groups."""
    return np.bincount(group, values, groups).astype(float)


def _steps(integrand: RatioIntegrand, coarsening: Floats = 1.0) -> tuple[FloatArray, FloatArray]:
    """Return the step in ξ at the edge, and far from it."""
    coarse = coarsening * _STEP_IN_WIDTHS / np.sqrt(2 * integrand.shape + 2)
    return 1 / np.hypot(1 / coarse, 1 / (_STEP_IN_WIDTHS * integrand.edge_width)), coarse


def _ratio_rule(
    low: FloatArray, high: FloatArray, edge: FloatArray, fine: FloatArray, coarse: FloatArray
) -> tuple[Indices, FloatArray, FloatArray]:
    """Return term, node and weight of midpoint rules whose step grows smoothly from `fine` at `edge` to `coarse`."""
    crowding = np.where((low < edge) & (edge < high), fine / coarse, 1.0)
    scale = coarse / _STEP_GROWTH
    first, last = (np.rint(_stretch((end - edge) / scale, 1 / crowding)[0] / _STEP_GROWTH) for end in (low, high))
    counts = (last - first).astype(np.intp)
    term = np.repeat(np.arange(counts.size), counts)
    place = np.arange(term.size) + (first + 0.5 - np.cumsum(counts) + counts)[term]
    offset, slope = _stretch(_STEP_GROWTH * place, crowding[term])
    return term, edge[term] + scale[term] * offset, coarse[term] * slope


def _stretch(x: FloatArray, slope_at_zero: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return asinh(slope_at_zero·sinh x) and its derivative, which tends to 1 far from 0."""
    near = np.clip(x, -100.0, 100.0)
    inner = slope_at_zero * np.sinh(near)
    return np.arcsinh(inner) + (x - near), np.sqrt((slope_at_zero**2 + inner**2) / (1 + inner**2))


def peak_reach(power: FloatArray) -> FloatArray:
    """Return the y beyond which (1 + y/power)^(−power − ½) is negligible."""
    return power * np.expm1(_PEAK_DEPTH / (power + 0.5))


def integrate_peak(
    integrand: Callable[[slice, FloatArray], FloatArray],
    pole: FloatArray,
    width: FloatArray,
    reach: FloatArray,
    doublings: int = 0,
) -> tuple[FloatArray, FloatArray]:
    """Return (1/π)·∫ integrand dx from 0 to `reach` for each row, and the step that goes with it.

    `integrand(rows, x²)` is a peak of about `width` at 0, times a kernel with a part pole/(pole² + x²). The probability
    is this integral plus the unit step at pole < 0, times the peak's value at x = i·pole. As the pole passes 0 the
    kernel grows too narrow for any rule. But what the midpoint rule then misses is known from the residue, and it
    rounds the step into a logistic curve (Matta and Reichel 1971). The nodes are even in asinh(x/scale), and a
    peak with two scales can ask for `doublings` of their number; −1 gives a rough value at half the cost.
    """
    nodes = int(_PEAK_NODES * 2.0**doublings)
    narrow = abs(pole) < width / 2
    scale = np.where(narrow, width, np.minimum(width, abs(pole)))
    spacing = np.arcsinh(reach / scale) / nodes
    rounded_step = special.expit(-2 * np.pi * np.arcsin(np.where(narrow, pole / scale, 0.0)) / spacing)

    places = np.arange(nodes)[:, np.newaxis] + 0.5
    sums = np.empty(pole.size)
    for start in range(0, pole.size, _ROWS_IN_CACHE):
        rows = slice(start, start + _ROWS_IN_CACHE)
        cosh = np.cosh(places * spacing[rows])
        square = cosh * cosh
        square -= 1
        square *= scale[rows] ** 2
        values = integrand(rows, square)
        values *= cosh
        while len(values) > 1:  # numpy's own sum would add a lone row in another order
            values = values[: len(values) // 2] + values[len(values) // 2 :]
        sums[rows] = values[0]
    return sums * scale * spacing / np.pi, np.where(narrow, rounded_step, pole < 0)
