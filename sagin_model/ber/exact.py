"""The BER of the Shadowed-Rician link, with no approximation but quadrature.

Given (Z₁, Z₂), y and g are jointly Gaussian, and crossing the threshold t is Re((y − t·g)·g*) < 0: an indefinite form
λ₊|u₊|² − λ₋|u₋|² in two unit Gaussians with means μ₊ and μ₋. With p = λ₊/(λ₊ + λ₋), a² = 2(1 − p)|μ₋|² and
b² = 2p|μ₊|², its probability is (Proakis, Digital Communications)

    P = Q₁(a, b) − p·I₀(ab)·exp(−(a² + b²)/2)

Write gap = (b − a)/√2, total = (b + a)/√2 and r = gap/total. Pawula's form of Q₁ turns P into

    P = (1 − p)·L₁ + [r < 0]·(1 − L₁) + (1/π)∫₀^∞ (r/(r² + x²) − (2p − 1)/(1 + x²))·(L(e) − L₁) dx

with e = (gap² + total²·x²)/(1 + x²), L(e) = exp(−e) and L₁ = L(total²). Scaling Z₁ and Z₂ together scales a and b and
leaves r and p alone. So the average over that scale only replaces L by the scale's Laplace transform, which is
elementary. `quadrature` and `other_axis` do the rest.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.constellations import threshold_crossings
from sagin_model.ber.operating_point import OperatingPoint, evaluate_in_chunks
from sagin_model.ber.other_axis import gauss_nodes, node_counts, other_squares
from sagin_model.ber.quadrature import (
    LEAST_PROBABILITY,
    Indices,
    allowed_error,
    integrate_peak,
    integrate_ratio,
    peak_reach,
    ratio_variable,
    rough_integrals,
    sums_by,
)

_CROSSINGS_PER_CHUNK = 512
_STEADY_CROSSINGS_PER_CHUNK = 4096
_KERNEL_REACH = 120.0  # the inner integrand falls as 1/x⁴ beyond x = 1
_TAIL_ALLOWANCE = 30.0  # over m²; fitted so that few crossings are computed twice
_MOST_SURPRISE = 10.0  # over a rough estimate, which is itself about a quarter of the truth
_ROUGH_RULE_ERROR = 2e-4  # of the inner rule with half the nodes, against the bound on its result


def exact_ber(point: OperatingPoint, progress: Progress = no_progress) -> FloatArray:
    """Return the BER at every point, to about 1e-5 of its value."""
    steady = point.channel.slow_shadowing or np.all(point.channel.rho_jakes == 1)
    crossings = _STEADY_CROSSINGS_PER_CHUNK if steady else _CROSSINGS_PER_CHUNK
    chunk_size = crossings // threshold_crossings(point.modulation).weight.size
    return evaluate_in_chunks(_chunk_ber, point, chunk_size, progress)


def _chunk_ber(point: OperatingPoint) -> FloatArray:
    is_steady = np.equal(point.channel.innovation, 0) | point.channel.slow_shadowing
    ber = np.empty(is_steady.size)
    for steady in np.unique(is_steady):
        ber[is_steady == steady] = _summed_crossings(point.take(is_steady == steady), steady)
    return ber


def _summed_crossings(point: OperatingPoint, steady: bool) -> FloatArray:
    """Return the BER. A rough look at every crossing tells how much it matters, and so how many nodes it gets."""
    table, squares = threshold_crossings(point.modulation), other_squares(point.modulation)
    owner, crossing = np.divmod(np.arange(point.size * table.weight.size), table.weight.size)

    # Every crossing at the least and at the greatest level of the other axis.
    ends = _Forms(point, np.tile(owner, 2), np.tile(crossing, 2), np.repeat(squares[[0, -1]], owner.size))
    rough = _steady_probabilities(ends) if steady else rough_integrals(_ChangingShadow(ends), np.arange(ends.m.size))
    least, most = np.sort(np.maximum(rough, LEAST_PROBABILITY).reshape(2, -1), axis=0)
    low_mean = least + (most - least) / squares.size
    allowed = allowed_error(sums_by(owner, low_mean * table.nearest[crossing]), table.weight.size)[owner]
    slope, log_span = np.log(most / least), np.diff(np.log(ends.disturbance).reshape(2, -1), axis=0)[0]

    def mean_probabilities(rows: Indices, expected: FloatArray) -> FloatArray:
        tolerance = allowed[rows] / expected[rows]
        counts = node_counts(point.modulation, slope[rows], log_span[rows], tolerance)
        rule, other_square, share = gauss_nodes(point.modulation, counts)
        term = rows[rule]
        forms = _Forms(point, owner[term], crossing[term], other_square)
        if steady:
            return sums_by(rule, share * _steady_probabilities(forms))
        return sums_by(rule, share * integrate_ratio(_ChangingShadow(forms), allowed[term], tolerance[rule]))

    # The probes miss what lies far out in a heavy tail. Allow for the usual amount, and repeat where there is more.
    expected = most if steady else most * (1 + _TAIL_ALLOWANCE / ends.m[: owner.size] ** 2)
    probabilities = mean_probabilities(np.arange(owner.size), expected)
    underrated = np.flatnonzero(probabilities > np.maximum(_MOST_SURPRISE * expected, allowed))
    if underrated.size:
        probabilities[underrated] = mean_probabilities(underrated, probabilities)
    return sums_by(owner, probabilities * table.weight[crossing])


class _Forms:
    """The quadratic form of each term: one crossing of one point (its owner), at one level of the other axis.

    Split y − t·g into a multiple of g and a part w that is independent of g. With both scaled to unit variance the
    form is k·|g|² + Re(w·g*), and its eigenvalues are v/2 and −1/2v, where v = exp(asinh k).
    """

    def __init__(self, point: OperatingPoint, owner: Indices, crossing: Indices, other_square: FloatArray) -> None:
        table, each = threshold_crossings(point.modulation), point.take(owner)
        self.level, self.threshold, self.other_square = table.level[crossing], table.threshold[crossing], other_square
        self.m, self.innovation = np.asarray(each.channel.m), np.asarray(each.channel.innovation)

        scatter, pilot_noise = each.channel.scatter_power, each.pilot_noise_power
        estimate_variance = scatter + pilot_noise
        unexplained = scatter * (scatter * self.innovation + pilot_noise) / estimate_variance
        energy, noise, los = self.level**2 + other_square, each.noise_power, each.channel.los_power
        residual_variance = energy * unexplained + noise
        self.sharpness = np.sqrt(estimate_variance / residual_variance)
        # 1 less the regression of h₂ on g.
        self.shrinkage = np.asarray((scatter * (1 - each.channel.rho_jakes) + pilot_noise) / estimate_variance)
        self.v = np.exp(np.arcsinh((self.level - self.threshold - self.shrinkage * self.level) * self.sharpness))
        self.negative_share = 1 / (1 + self.v**2)  # 1 − p
        self.mean_scale = np.sqrt(los / (self.m * estimate_variance)) * self.negative_share
        # About the variance of y − s·g in a fade.
        shadow_change = 0.0 if point.channel.slow_shadowing else los * self.innovation / self.m
        self.disturbance = energy * (2 * scatter * (1 - each.channel.rho_jakes) + pilot_noise + shadow_change) + noise

    def gap_and_total(self, term: Indices, growth: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return (b ∓ a)/√2 where Z₂/Z₁ = 1 + `growth` and Z₁² + Z₂² = Ω/m."""
        v, level, sharpness = self.v[term], self.level[term], self.sharpness[term]
        drift = (growth + self.shrinkage[term]) * sharpness
        along, across = level * drift, self.other_square[term] * drift**2
        total = v * (np.sqrt((v + along) ** 2 + across) + np.sqrt((1 / v - along) ** 2 + across))
        # b² − a² in closed form: the difference itself cancels near the threshold.
        squares = 2 * v * (1 + v**2) * sharpness * (level * growth + (level - self.threshold[term]))
        scale = self.mean_scale[term] / np.sqrt(1 + (1 + growth) ** 2)
        return scale * squares / total, scale * total


@dataclass(frozen=True)
class _ScaleLaw:
    """L(e) = (1 + κe)·(1 + stretch·e·(2 + κe))^(−power): the Laplace transform of m(Z₁² + Z₂²)/Ω given Z₂/Z₁."""

    kappa: FloatArray
    stretch: FloatArray
    power: FloatArray

    def take(self, rows: slice | Indices) -> "_ScaleLaw":
        return _ScaleLaw(self.kappa[rows], self.stretch[rows], self.power[rows])

    def __call__(self, e: FloatArray) -> FloatArray:
        linear = self.kappa * e
        linear += 1
        value = linear + 1
        value *= e
        value *= self.stretch
        np.log1p(value, out=value)
        value *= -self.power
        np.exp(value, out=value)
        value *= linear
        return value

    def rate(self, e: FloatArray) -> FloatArray:
        """Return −d(log L)/de."""
        linear = 1 + self.kappa * e
        return 2 * self.power * self.stretch * linear / (1 + self.stretch * e * (1 + linear)) - self.kappa / linear


def _crossing_probabilities(
    gap: FloatArray, total: FloatArray, negative_share: FloatArray, m: FloatArray, law: _ScaleLaw, doublings: int = 0
) -> FloatArray:
    """Return P of the module's formula."""
    pole, tilt = gap / total, 1 - 2 * negative_share
    pole_square, highest = pole**2, total**2
    spread = np.maximum(highest - gap**2, 0.0)
    last = law(highest)

    def integrand(rows: slice, square: FloatArray) -> FloatArray:
        outer = np.reciprocal(1 + square)
        square += pole_square[rows]
        exponent = square * outer
        exponent *= highest[rows]
        values = law.take(rows)(exponent)
        values -= last[rows]
        outer *= tilt[rows]
        kernel = np.divide(pole[rows], square, out=square)
        kernel -= outer
        values *= kernel
        return values

    depth, enough = law.rate(gap**2) * spread, peak_reach(m)
    width = 1 / np.sqrt(1 + depth / np.minimum(m, 1))
    kernel_reach = 2 + _KERNEL_REACH * (1 + depth / m) ** (-m / 4)
    reach = 1 / np.sqrt(np.maximum(depth / enough - 1, kernel_reach**-2))
    integral, step = integrate_peak(integrand, pole, width, reach, doublings)
    return negative_share * last + step * (1 - last) + integral


def _steady_probabilities(forms: _Forms) -> FloatArray:
    """Return each term's probability where Z₂ = Z₁, so that there is no ratio to average over."""
    zeros = np.zeros(forms.m.size)
    gap, total = forms.gap_and_total(np.arange(zeros.size), zeros)
    return _crossing_probabilities(gap, total, forms.negative_share, forms.m, _ScaleLaw(zeros, zeros + 1, forms.m))


class _ChangingShadow:
    """The `RatioIntegrand` over Z₂/Z₁ = e^u, for Z₁ and Z₂ whose powers have the correlation η = ρ_J²."""

    def __init__(self, forms: _Forms) -> None:
        self.forms = forms
        self.shape = forms.m
        self.peak_density = special.poch(forms.m, 0.5) / np.sqrt(np.pi)
        self.centre = np.zeros(forms.m.size)
        self.edge = self.centre.copy()
        self.edge_width = np.full(forms.m.size, np.inf)

        term = np.flatnonzero(forms.level * forms.threshold > 0)
        self.edge[term] = ratio_variable(np.log(forms.threshold[term] / forms.level[term]), forms.innovation[term])
        nudge = 1e-6
        gap, _, law = self._given_ratio(term, np.sinh(self.edge[term] + nudge))
        self.edge_width[term] = nudge / (abs(gap) * np.sqrt(2 * law.rate(gap**2)))

    def span(self, density: FloatArray) -> tuple[FloatArray, FloatArray]:
        reach = np.arccosh(np.minimum((self.peak_density / density) ** (0.5 / self.shape), 1e30))
        return -reach, reach

    def __call__(self, term: Indices, xi: FloatArray, negligible: FloatArray) -> FloatArray:
        sinh_xi, m, negative_share = np.sinh(xi), self.shape[term], self.forms.negative_share[term]
        density = self.peak_density[term] * np.exp(-m * np.log1p(sinh_xi**2))
        gap, total, law = self._given_ratio(term, sinh_xi)
        # Chernoff's bound: P ≤ (1 − p + a/b)·L(gap²) where b > a.
        ahead = np.maximum(gap, 0.0)
        bound = law(ahead**2) * (negative_share + (total - ahead) / (total + ahead))
        bound *= density
        minor = bound * _ROUGH_RULE_ERROR < negligible
        values = np.zeros(xi.size)
        for doublings, wanted in (-1, minor & (bound >= negligible)), (0, ~minor):
            if (row := np.flatnonzero(wanted)).size:
                given = gap[row], total[row], negative_share[row], m[row], law.take(row)
                values[row] = _crossing_probabilities(*given, doublings)
        return density * values

    def _given_ratio(self, term: Indices, sinh_xi: FloatArray) -> tuple[FloatArray, FloatArray, _ScaleLaw]:
        innovation = self.forms.innovation[term]
        sinh_u = np.sqrt(innovation) * sinh_xi
        law = _ScaleLaw(innovation, (1 + sinh_u**2) / (1 + sinh_xi**2), self.shape[term] + 0.5)
        return *self.forms.gap_and_total(term, np.expm1(np.arcsinh(sinh_u))), law
