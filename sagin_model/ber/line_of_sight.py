"""The law of the line of sight (Z₁, Z₂), as a ratio and a summed power: steps 6 and 8 of docs/exact-ber.md.

Z₁² and Z₂² are bivariate Gamma, with the shape m and the correlation ρ_J² (Zhang et al. 2026, Lemma 2; the density is
that of equation (42)).
"""

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.ber.crossing_probability import PowerTransform
from sagin_model.ber.crossing_rules import FULL_ACCURACY, probabilities_within
from sagin_model.ber.quadratic_form import QuadraticForms
from sagin_model.ber.ratio_average import LEAST_PROBABILITY, xi_at
from sagin_model.ber.turned_form import TurnedForms
from sagin_model.numerics.elementary import log1p, sinh

_FURTHEST_EDGE = 1e-7
_XI_STEP = 1e-6  # for the slope of d₋ at the edge


def steady_transform(m: FloatArray) -> PowerTransform:
    """Return L(E) = (1 + 2E)^(−m), which holds where Z₂ = Z₁."""
    return PowerTransform(kappa=np.zeros(m.size), chi=np.ones(m.size), order=m)


def steady_probabilities(forms: QuadraticForms, accuracy: float = FULL_ACCURACY) -> FloatArray:
    """Return each term's probability where Z₂ = Z₁. There is no ratio to average over."""
    zeros = np.zeros(forms.m.size)
    d_minus, d_plus = forms.marcum_arguments(np.arange(zeros.size), zeros)
    return probabilities_within(d_minus, d_plus, forms.one_minus_p, forms.m, steady_transform(forms.m), 0.0, accuracy)


class ChangingLineOfSight:
    """The `RatioIntegrand` over Z₂/Z₁ = e^u. The density of ξ is Γ(m + ½)/(√π·Γ(m))·cosh(ξ)^(−2m)."""

    def __init__(self, forms: QuadraticForms | TurnedForms, accuracy: float = FULL_ACCURACY) -> None:
        self.forms, self._accuracy = forms, accuracy
        self.shape = forms.m
        self.peak_density = special.poch(forms.m, 0.5) / np.sqrt(np.pi)
        self.centre = np.zeros(forms.m.size)
        self.edge = self.centre.copy()
        self.edge_width = np.full(forms.m.size, np.inf)

        # The line of sight alone puts the symbol on the threshold where Z₂/Z₁ = t/ℓ. There d₋ passes through 0.
        # An offset can put that ratio so far out that the density is nothing there.
        product = forms.level * forms.threshold
        term = np.flatnonzero(product > _FURTHEST_EDGE * (forms.level**2 + forms.threshold**2))
        self.edge[term] = xi_at(np.log(forms.threshold[term] / forms.level[term]), forms.kappa[term])
        d_minus, _, transform = self.given_ratio(term, np.sinh(self.edge[term] + _XI_STEP))
        self.edge_width[term] = _XI_STEP / (abs(d_minus) * np.sqrt(2 * transform.decay_rate(d_minus**2)))

    def span(self, density: FloatArray) -> tuple[FloatArray, FloatArray]:
        reach = np.arccosh(np.minimum((self.peak_density / density) ** (0.5 / self.shape), 1e30))
        return -reach, reach

    def __call__(self, term: IndexArray, xi: FloatArray, negligible: FloatArray) -> FloatArray:
        sinh_xi, m, one_minus_p = sinh(xi), self.shape[term], self.forms.one_minus_p[term]
        density = self.density(term, sinh_xi)
        d_minus, d_plus, transform = self.given_ratio(term, sinh_xi)
        allowed = negligible / np.maximum(density, LEAST_PROBABILITY)
        return density * probabilities_within(d_minus, d_plus, one_minus_p, m, transform, allowed, self._accuracy)

    def given_ratio(self, term: IndexArray, sinh_xi: FloatArray) -> tuple[FloatArray, FloatArray, PowerTransform]:
        """Return d₋, d₊ and L for each term, at the ratio for which ξ stands."""
        ratio_minus_one, transform = self.ratio_and_transform(term, sinh_xi)
        return *self.forms.marcum_arguments(term, ratio_minus_one), transform

    def density(self, term: IndexArray, sinh_xi: FloatArray) -> FloatArray:
        return self.peak_density[term] * np.exp(-self.shape[term] * log1p(sinh_xi**2))

    def ratio_and_transform(self, term: IndexArray, sinh_xi: FloatArray) -> tuple[FloatArray, PowerTransform]:
        """Return Z₂/Z₁ − 1 and L for each term."""
        kappa = self.forms.kappa[term]
        sinh_u = np.sqrt(kappa) * sinh_xi
        square = sinh_u**2
        transform = PowerTransform(kappa, chi=(1 + square) / (1 + sinh_xi**2), order=self.shape[term] + 0.5)
        growth = abs(sinh_u) + square / (1 + np.sqrt(1 + square))  # exp|u| − 1
        return np.copysign(growth, sinh_u) / (1 + growth * (sinh_u < 0)), transform
