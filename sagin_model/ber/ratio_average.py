"""The average over the ratio e^u of two correlated Nakagami amplitudes, which both analytic models need.

The variable of integration is ξ, where sinh u = √κ·sinh ξ and 1 − κ is the correlation of the two powers. For equal
shapes m its density is proportional to cosh(ξ)^(−2m), whatever κ is (docs/exact-ber.md, steps 6 and 8). This module
decides where each integral's nodes go. They depend on that integral's own operating point alone.
"""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray, Floats, IndexArray
from sagin_model.numerics.quadrature import graded_midpoint_rules, sums_by

LEAST_PROBABILITY = 1e-300
_NEGLECTED_SHARE = 2e-6  # of a point's BER, over all its crossings
_NODES_AT_ONCE = 65536  # fewer would make threads wait for the GIL
_MOST_SHARES = 6  # of that error; further crossings err less than they may, and their weights have both signs
_STEP_IN_WIDTHS = 0.7
# A depth is −log of a relative error. The usual step reaches the usual depth, and a term that needs less gets a longer
# one. The heavy tail of a small shape converges more slowly, so there the usual step reaches a smaller depth.
_USUAL_DEPTH = 20.0
_HEAVY_TAIL_DEPTH = 8.0
_LEAST_DEPTH = 6.0
_HEAVY_TAIL_SHAPE = 1.25  # under this, the tail is long enough for its steps to grow
# A rough estimate misses what lies far out in a heavy tail, so it is raised by the factor 1 + this/m². The value only
# affects speed: it was chosen so that few crossings are computed twice.
_HEAVY_TAIL_ALLOWANCE = 30.0
# A crossing is computed again if it is this many times its estimate. About four times is usual.
_RECOMPUTE_ABOVE_ESTIMATE = 10.0


class RatioIntegrand(Protocol):
    """The density of ξ times a crossing's probability given ξ, for a flat list of crossings, called terms.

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

    def __call__(self, term: IndexArray, xi: FloatArray, negligible: FloatArray) -> FloatArray:
        """Return the integrand of each `term` at its `xi`; or 0, where a cheap bound shows it to be `negligible`."""


def xi_at(log_ratio: FloatArray, kappa: FloatArray) -> FloatArray:
    """Return ξ, given u and κ."""
    return np.arcsinh(np.sinh(log_ratio) / np.sqrt(kappa))


def sum_crossings(integrand: RatioIntegrand, weight: FloatArray, nearest: NDArray[np.bool_]) -> FloatArray:
    """Return Σ weight·∫ integrand dξ for each point. The terms are the first point's crossings, then the next one's."""
    points = integrand.shape.size // weight.size
    probed = np.flatnonzero(np.tile(nearest, points))
    estimate = sums_by(probed // weight.size, rough_integrals(integrand, probed), points)
    integrals = integrate_ratio(integrand, np.repeat(allowed_error(estimate, weight.size), weight.size))
    return sums_by(np.repeat(np.arange(points), weight.size), integrals * np.tile(weight, points))


def allowed_error(nearest_sum: FloatArray, crossings: int) -> FloatArray:
    """Return the error that each crossing may have, given a low estimate of the nearest ones' summed probability."""
    return np.maximum(_NEGLECTED_SHARE * nearest_sum / min(crossings, _MOST_SHARES), LEAST_PROBABILITY)


def rough_integrals(integrand: RatioIntegrand, term: IndexArray) -> FloatArray:
    """Return a low estimate of each term's integral: the most that one node adds at its centre, edge or halfway."""
    fine, coarse = (step[term] for step in _steps(integrand))
    centre, edge = integrand.centre[term], integrand.edge[term]
    areas = coarse * integrand(term, centre, np.zeros(term.size))
    edged = np.flatnonzero(edge != centre)
    places = np.concatenate([(centre + edge)[edged] / 2, edge[edged]])
    at_centre = areas[edged] / coarse[edged]
    halfway, at_edge = integrand(np.tile(term[edged], 2), places, np.tile(at_centre, 2)).reshape(2, -1)
    areas[edged] = np.maximum(areas[edged], np.maximum(halfway * coarse[edged], at_edge * fine[edged]))
    return areas


def raised_estimates(rough: FloatArray, shape: FloatArray) -> FloatArray:
    """Return what integrals are likely to be, given their `rough_integrals`."""
    return rough * (1 + _HEAVY_TAIL_ALLOWANCE / shape**2)


def underestimated(integrals: FloatArray, estimate: FloatArray, allowed: FloatArray) -> IndexArray:
    """Return the terms that were given too loose a tolerance. Their first result is a better estimate."""
    return np.flatnonzero(integrals > np.maximum(_RECOMPUTE_ABOVE_ESTIMATE * estimate, allowed))


def integrate_ratio(integrand: RatioIntegrand, allowed: FloatArray, tolerance: Floats = 0.0) -> FloatArray:
    """Return each term's ∫ integrand dξ, without the nodes that add less than `allowed`.

    A term with a loose relative `tolerance` gets longer steps: the log of the rule's error goes as 1/step² at best.
    """
    usual_depth = np.minimum(_HEAVY_TAIL_DEPTH + 4 * integrand.shape, _USUAL_DEPTH)
    depth = np.clip(-np.log(np.maximum(tolerance, LEAST_PROBABILITY)), _LEAST_DEPTH, usual_depth)
    fine, coarse = _steps(integrand, np.sqrt(usual_depth / depth))
    negligible = allowed / coarse
    # A heavy tail falls by 2m·coarse in depth at each step. Its last stretch needs only half of the depth.
    heavy = np.greater(tolerance, 0) & (integrand.shape < _HEAVY_TAIL_SHAPE)
    skipped = heavy * np.floor(depth / 2 / (2 * integrand.shape * coarse))
    term, xi, step = graded_midpoint_rules(*integrand.span(negligible), integrand.edge, fine, coarse, skipped)
    for start in range(0, term.size, _NODES_AT_ONCE):
        nodes = slice(start, start + _NODES_AT_ONCE)
        step[nodes] *= integrand(term[nodes], xi[nodes], negligible[term[nodes]])
    return sums_by(term, step, coarse.size)


def _steps(integrand: RatioIntegrand, coarsening: Floats = 1.0) -> tuple[FloatArray, FloatArray]:
    """Return the step in ξ at the edge, and far from it. The density is about 1/√(2m + 2) wide."""
    coarse = coarsening * _STEP_IN_WIDTHS / np.sqrt(2 * integrand.shape + 2)
    return 1 / np.hypot(1 / coarse, 1 / (_STEP_IN_WIDTHS * integrand.edge_width)), coarse
