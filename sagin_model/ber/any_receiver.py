"""The exact BER with a carrier offset, interpolation, several antennas or no fading: steps 10 and 11 of the derivation.

An offset turns the constellation, so a symbol's other axis counts with its sign. Each of its levels is a term.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from sagin_model.base.arrays import ComplexArray, FloatArray, IndexArray
from sagin_model.ber.constellations import quadrature_levels, threshold_crossings
from sagin_model.ber.crossing_probability import crossing_probabilities, probability_bound
from sagin_model.ber.diversity import Counts, diversity_bound, diversity_probabilities
from sagin_model.ber.estimate import estimate_of
from sagin_model.ber.line_of_sight import ChangingLineOfSight, steady_transform
from sagin_model.ber.operating_point import InterpolatedPoint, OperatingPoint
from sagin_model.ber.ratio_average import (
    LEAST_PROBABILITY,
    allowed_error,
    integrate_ratio,
    raised_estimates,
    rough_integrals,
    underestimated,
)
from sagin_model.ber.turned_form import TurnedForms
from sagin_model.numerics.quadrature import sums_by


@dataclass(frozen=True)
class _Terms:
    """Each crossing of each point, at each level of the other axis. `nearest` is 0 or that level's share."""

    point: IndexArray
    symbol: ComplexArray
    threshold: FloatArray
    weight: FloatArray
    nearest: FloatArray

    def forms(self, points: OperatingPoint, rows: IndexArray | slice = slice(None)) -> TurnedForms:
        return TurnedForms(points, self.point[rows], self.symbol[rows], self.threshold[rows])

    def allowed(self, low_estimates: FloatArray, modulation: str) -> FloatArray:
        """Return the error that each term may have."""
        nearest_sum = sums_by(self.point, low_estimates * self.nearest)
        return allowed_error(nearest_sum, threshold_crossings(modulation).weight.size)[self.point]


def any_receiver_ber(points: OperatingPoint, steady: bool) -> FloatArray:
    """Return the BER of flat points. `steady` says that the line of sight is the same at pilot and data in them all."""
    terms = _terms(points)
    if not (points.channel.fades or points.pilot_noise):
        probabilities = _gaussian_probabilities(points, terms)
    else:
        probabilities = (_steady_probabilities if steady else _changing_probabilities)(points, terms)
    return sums_by(terms.point, probabilities * terms.weight, points.size)


def _terms(points: OperatingPoint) -> _Terms:
    table, others = threshold_crossings(points.modulation), quadrature_levels(points.modulation)
    turned = np.not_equal(points.turn_rad, 0)
    if isinstance(points, InterpolatedPoint):  # midway, the two pilots' turns cancel
        midway = np.equal(points.later_weight, 0.5) & np.equal(points.turn_rad, -points.later_turn_rad)
        turned = (turned | np.not_equal(points.later_turn_rad, 0)) & ~midway
    wanted = turned[:, np.newaxis, np.newaxis] | (others >= 0) | np.zeros((table.weight.size, 1), bool)
    point, crossing, other = np.nonzero(wanted)
    share = 1 / np.where(turned[point], others.size, np.count_nonzero(others >= 0))
    symbol = table.level[crossing] + 1j * others[other]
    return _Terms(
        point, symbol, table.threshold[crossing], share * table.weight[crossing], share * table.nearest[crossing]
    )


def _gaussian_probabilities(points: OperatingPoint, terms: _Terms) -> FloatArray:
    """With h = 1 and a clean pilot the decision is s/μ, in Gaussian noise of the power N₀/(L·|μ|²)."""
    mu = estimate_of(points).mu
    turned = terms.symbol * np.exp(-1j * np.angle(mu))[terms.point]
    deviation = np.sqrt(np.asarray(points.noise_power) / (2 * points.antennas))[terms.point]
    return special.ndtr((terms.threshold * abs(mu)[terms.point] - turned.real) / deviation)


def _steady_probabilities(points: OperatingPoint, terms: _Terms) -> FloatArray:
    forms, antennas = terms.forms(points), points.antennas
    every, unchanged, transform = np.arange(forms.m.size), np.zeros(forms.m.size), steady_transform(forms.m)
    if antennas > 1:
        counts = Counts(*forms.poisson_means(every, unchanged), forms.v**2, transform)
        bound = diversity_bound(counts, antennas)
    else:
        d_minus, d_plus = forms.marcum_arguments(every, unchanged)
        bound = probability_bound(d_minus, d_plus, forms.one_minus_p, transform)
    probabilities = np.zeros(every.size)

    def compute(rows: IndexArray, allowed: FloatArray) -> None:
        if antennas > 1:
            probabilities[rows] = diversity_probabilities(counts.take(rows), antennas, allowed[rows] / bound[rows])
        else:
            given = d_minus[rows], d_plus[rows], forms.one_minus_p[rows], forms.m[rows], transform.take(rows)
            probabilities[rows] = crossing_probabilities(*given)

    # The nearest crossings come first, and show which of the others are too rare to matter.
    compute(np.flatnonzero((terms.nearest > 0) & (bound > 0)), unchanged)
    allowed = terms.allowed(probabilities, points.modulation)
    compute(np.flatnonzero((terms.nearest == 0) & (bound > allowed)), allowed)
    return probabilities


def _changing_probabilities(points: OperatingPoint, terms: _Terms) -> FloatArray:
    def integrand(rows: IndexArray) -> ChangingLineOfSight:
        forms = terms.forms(points, rows)
        return _SeveralAntennas(forms, points.antennas) if points.antennas > 1 else ChangingLineOfSight(forms)

    every = np.arange(terms.point.size)
    whole = integrand(every)
    rough = np.maximum(rough_integrals(whole, every), LEAST_PROBABILITY)
    allowed, estimate = terms.allowed(rough, points.modulation), raised_estimates(rough, whole.shape)
    probabilities = integrate_ratio(whole, allowed, allowed / estimate)
    if (again := underestimated(probabilities, estimate, allowed)).size:
        probabilities[again] = integrate_ratio(integrand(again), allowed[again], allowed[again] / probabilities[again])
    return probabilities


class _SeveralAntennas(ChangingLineOfSight):
    def __init__(self, forms: TurnedForms, antennas: int) -> None:
        super().__init__(forms)
        self._turned_forms, self._antennas = forms, antennas

    def __call__(self, term: IndexArray, xi: FloatArray, negligible: FloatArray) -> FloatArray:
        sinh_xi, forms = np.sinh(xi), self._turned_forms
        ratio_minus_one, transform = self.ratio_and_transform(term, sinh_xi)
        counts = Counts(*forms.poisson_means(term, ratio_minus_one), forms.v[term] ** 2, transform)
        density = self.density(term, sinh_xi)
        bound = density * diversity_bound(counts, self._antennas)
        rows, probabilities = np.flatnonzero(bound > negligible), np.zeros(xi.size)
        probabilities[rows] = diversity_probabilities(counts.take(rows), self._antennas, negligible[rows] / bound[rows])
        return density * probabilities
