"""A crossing's probability with L antennas, averaged over the line of sight's power: step 11 of docs/exact-ber.md.

Proakis' equation B-21 is the probability that X = Poisson(α) − Poisson(β) + Binomial(2L − 1, 1 − p) is L or more. So

    P = (1/2πj)∮ (p + (1 − p)·z)^(2L−1)·z^(−L)·L(E(z)) dz/(z − 1),      E(z) = α·(1 − z) + β·(1 − 1/z)

on any circle z = exp(τ + jθ) with τ > 0 on which the transform L exists. On the circle through the integrand's saddle
point nothing large cancels, so a small P keeps its digits.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from sagin_model.base.arrays import ComplexArray, FloatArray, IndexArray
from sagin_model.ber.crossing_probability import PowerTransform

_STEP = 0.33  # of the rule, in asinh(θ/width)
_WIDTH_CLASSES = 130  # half an octave each
_REACH_IN_WIDTHS = 1e8
_NODES_AT_ONCE = 4
_ROWS_IN_CACHE = 4096
_LAST_NODE_SHARE = 3e-7
_LARGEST_TAU = 150.0


@dataclass(frozen=True)
class Counts:
    """The laws of X for some terms: α, β, their `gap` β − α, and the `odds` p/(1 − p) = v²."""

    alpha: FloatArray
    beta: FloatArray
    gap: FloatArray
    odds: FloatArray
    transform: PowerTransform

    def take(self, rows: slice | IndexArray) -> "Counts":
        return Counts(self.alpha[rows], self.beta[rows], self.gap[rows], self.odds[rows], self.transform.take(rows))

    def exponent(self, growth: FloatArray) -> FloatArray:
        """Return E at the real z = 1 + `growth`."""
        return growth * (self.gap - self.alpha * growth) / (1 + growth)

    def chernoff(self, growth: FloatArray, antennas: int) -> FloatArray:
        """Return the mean of z^(X − L) at z = 1 + `growth`, which bounds P."""
        log_binomial = (2 * antennas - 1) * np.log1p(growth / (1 + self.odds)) - antennas * np.log1p(growth)
        return np.exp(np.minimum(log_binomial, 300)) * self.transform(self.exponent(growth))


def diversity_bound(counts: Counts, antennas: int) -> FloatArray:
    """Return a cheap upper bound on P: Chernoff's, at the z that suits the line of sight or the scatter."""
    alpha = np.maximum(counts.alpha, 1e-200)
    for_los = np.clip(counts.gap / (alpha + np.sqrt(alpha * counts.beta)), 0, 1e60)  # √(β/α) − 1
    for_scatter = np.clip(counts.odds - 1, 0, for_los)
    return np.minimum(np.minimum(counts.chernoff(for_los, antennas), counts.chernoff(for_scatter, antennas)), 1)


def diversity_probabilities(counts: Counts, antennas: int, tolerance: FloatArray) -> FloatArray:
    """Return P for each term, with L of 2 or more. `tolerance` is the relative error that would do no harm.

    With no line of sight it is the textbook sum for L branches in Rayleigh fading, here 3·0.1² − 2·0.1³:

    >>> none, one = np.zeros(1), np.ones(1)
    >>> rayleigh = Counts(none, none, none, odds=9 * one, transform=PowerTransform(none, one, one))
    >>> diversity_probabilities(rayleigh, 2, none).round(7).tolist()
    [0.028]
    """
    # A likely crossing is found from its complement, which is the same problem with the two sides exchanged.
    mean = (2 * antennas - 1) / (1 + counts.odds) - counts.gap * counts.transform.decay_rate(np.zeros(counts.gap.size))
    likely = mean > antennas - 0.5
    alpha, beta = np.where(likely, counts.beta, counts.alpha), np.where(likely, counts.alpha, counts.beta)
    gap, odds = np.where(likely, -counts.gap, counts.gap), np.where(likely, 1 / counts.odds, counts.odds)
    unlikely = Counts(np.maximum(alpha, 1e-200), beta, gap, odds, counts.transform)
    last_share = np.clip(tolerance / 3, _LAST_NODE_SHARE, 1e-2)
    tails = np.empty(gap.size)
    for start in range(0, gap.size, _ROWS_IN_CACHE):
        rows = slice(start, start + _ROWS_IN_CACHE)
        tails[rows] = _tail(unlikely.take(rows), antennas, last_share[rows])
    return np.where(likely, 1 - tails, tails)


def _branch_point(counts: Counts) -> FloatArray:
    """Return the τ at which E reaches the transform's first pole."""
    chi = counts.transform.chi
    reach = 1 / (chi + np.sqrt(np.maximum(chi * (chi - counts.transform.kappa), 0)))
    middle = counts.gap + reach
    total = abs(middle) + np.hypot(middle, 2 * np.sqrt(counts.alpha * reach))
    return np.minimum(np.log1p(np.where(middle > 0, total / (2 * counts.alpha), 2 * reach / total)), _LARGEST_TAU)


def _slope(counts: Counts, antennas: int, tau: FloatArray) -> FloatArray:
    """Return the derivative in τ of the integrand's logarithm, which is convex."""
    growth = np.expm1(tau)
    z = 1 + growth
    exponent_slope = (counts.gap - counts.alpha * growth * (1 + z)) / z
    decay = counts.transform.decay_rate(counts.exponent(growth))
    return (2 * antennas - 1) * z / (z + counts.odds) - antennas - 1 / growth - decay * exponent_slope


def _saddle(counts: Counts, antennas: int) -> tuple[FloatArray, FloatArray]:
    """Return τ near the saddle point, and the width in θ on which the integrand changes there."""
    limit = _branch_point(counts)
    logit, step = np.full(limit.size, -5.0), 8.0
    for _ in range(11):  # bisection on a scale that is fine at both ends
        logit -= np.copysign(step, _slope(counts, antennas, limit / (1 + np.exp(-logit))))
        step /= 2
    tau = limit / (1 + np.exp(-logit))
    room = np.minimum(tau, limit - tau)
    curvature = (_slope(counts, antennas, tau + 1e-3 * room) - _slope(counts, antennas, tau)) / (1e-3 * room)
    return tau, np.minimum(room, 2 / np.sqrt(np.maximum(curvature, 1)))


def _tail(counts: Counts, antennas: int, last_share: FloatArray) -> FloatArray:
    tau, width = _saddle(counts, antennas)
    growth = np.expm1(tau)
    z, exponent, transform = 1 + growth, counts.exponent(growth), counts.transform
    linear = 1 + transform.kappa * exponent
    # What each row needs to give the integrand over its value at θ = 0, from ε = exp(jθ) − 1.
    state = np.array(
        [
            -(counts.beta / z + counts.alpha * z),
            (counts.gap - counts.alpha * growth * (1 + z)) / z,
            transform.kappa / linear,
            transform.chi * linear / (1 + transform.chi * exponent * (1 + linear)),
            -transform.order,
            z / (z + counts.odds),
            z / growth,
        ]
    )
    epsilons, weights = _rules(antennas)
    rule = np.clip(np.ceil(-2 * np.log2(width / 2)), 0, _WIDTH_CLASSES - 1).astype(np.intp)
    sums, rows = np.zeros(tau.size), np.arange(tau.size)
    for first in range(0, len(epsilons), _NODES_AT_ONCE):
        nodes = slice(first, first + _NODES_AT_ONCE)
        values = _relative_integrand(epsilons[nodes][:, rule[rows]], antennas, *state[:, rows])
        values *= weights[nodes][:, rule[rows]]
        sums[rows] += sum(values.real)
        rows = rows[abs(values[-1]) > last_share[rows] * abs(sums[rows])]
        if not rows.size:
            break
    return np.clip(counts.chernoff(growth, antennas) * z / growth * sums, 0, 1)


def _relative_integrand(epsilon: ComplexArray, antennas: int, *state: FloatArray) -> ComplexArray:
    along, across, linear_rate, quadratic_rate, power, tilted_share, pole_rate = state
    change = np.empty_like(epsilon)  # of E
    change.real, change.imag = along * epsilon.real, across * epsilon.imag
    linear = 1 + linear_rate * change
    change *= quadratic_rate * (1 + linear)
    real, imaginary = change.real, change.imag
    magnitude = np.exp(power / 2 * np.log1p(real * (2 + real) + imaginary**2))
    # Single precision is ample for a phase, and its sine and cosine are several times quicker.
    phase = (power * np.arctan2(imaginary, 1 + real)).astype(np.float32)
    change.real, change.imag = magnitude * np.cos(phase), magnitude * np.sin(phase)
    change *= linear / (1 + pole_rate * epsilon)
    binomial, exponent = 1 + tilted_share * epsilon, 2 * antennas - 1
    while exponent:  # by squaring, which numpy's own power does one element at a time
        if exponent & 1:
            change *= binomial
        if exponent := exponent >> 1:
            binomial *= binomial
    return change


@cache
def _rules(antennas: int) -> tuple[ComplexArray, ComplexArray]:
    """Return exp(jθ) − 1 and the weights, as [node, class], of midpoint rules on 0 < θ < π for each class of width.

    A rule's nodes have the density 1/(2·step·√(w²·cos²(θ/2) + sin²(θ/2))) + a constant. That is periodic, and is even
    in log θ from the width 2w on. The constant follows the factor exp(−j(L − 1)θ), which the weights include.
    """
    w, even_density = 2 ** (-np.arange(_WIDTH_CLASSES) / 2), (antennas + 3) / np.pi

    def nodes_before(theta: FloatArray) -> FloatArray:
        return special.ellipkinc(theta / 2, 1 - w**-2) / (w * _STEP) + even_density * theta

    def density(theta: FloatArray) -> FloatArray:
        return 1 / (2 * _STEP * np.hypot(w * np.cos(theta / 2), np.sin(theta / 2))) + even_density

    span = nodes_before(np.full(w.size, np.pi))
    spacing = span / np.ceil(span)
    count = int(np.log(4 * _REACH_IN_WIDTHS) / _STEP + even_density * np.pi) + 1
    place = np.minimum((np.arange(count)[:, np.newaxis] + 0.5) * spacing, span)
    theta = np.minimum(2 * w * np.sinh(place * _STEP), np.minimum(place / even_density, np.pi))
    for _ in range(7):  # Newton's method, in log θ
        theta *= np.exp((place - nodes_before(theta)) / (density(theta) * theta))
        theta = np.minimum(theta, np.pi)
    weights = np.where(place < span, spacing / (np.pi * density(theta)), 0)
    return np.expm1(1j * theta), weights * np.exp(-1j * (antennas - 1) * theta)
