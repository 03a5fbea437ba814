"""The law of the ratio w = t₁/t₂ of a bivariate Gamma pair (see `GammaFit`), with the Laplace transform of t₂.

The joint Laplace transform in `GammaFit` is inverted along the line t₁ = w·t₂. That leaves an integral with three
branch points, which is Gauss's hypergeometric function. Dirac's δ picks out the line.
With κ = 1 − η, n = γ₁ + γ₂ − 1, c = w − η + κ(1 + λ) and D² = c² + 4κη(1 + λ):

    E[δ(t₁ − w·t₂)·exp(−λt₂)] = Γ(n)/(Γ(γ₁)Γ(γ₂)) · κ^(γ₂−1) · w^(γ₁−1) · D^(−n) · ₂F₁(n, Δ; γ₂; (1 − c/D)/2)

Its derivative in −λ is the density of w times E[exp(−λt₂) | w]. This is a closed form for the series over k in
equations (43), (51) and (52) of Zhang et al. 2026, which needs about 1/κ terms. With equal shapes, Δ = 0 and ₂F₁ = 1.
"""

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray, IndexArray

_TABLE_NODES = 512
_LOWEST_LOGIT = -24.0  # below this ₂F₁ − 1 is proportional to its argument


class GammaRatio:
    """The laws of several pairs, each given by γ₁, Δ and κ > 0."""

    def __init__(self, lesser_shape: FloatArray, excess: FloatArray, decorrelation: FloatArray) -> None:
        self.lesser_shape, self.greater_shape = lesser_shape, lesser_shape + excess
        self.decorrelation, self.correlation = decorrelation, np.maximum(1 - decorrelation, 1e-30)
        self.order = self.lesser_shape + self.greater_shape - 1
        log_gammas = special.gammaln(self.order) - special.gammaln(lesser_shape) - special.gammaln(self.greater_shape)
        self.log_scale = log_gammas + self.greater_shape * np.log(decorrelation)
        self.gauss = _GaussTables(lesser_shape, excess, decorrelation) if excess.any() else None

    def log_transform(self, pair: IndexArray, log_ratio: FloatArray, rate: FloatArray) -> FloatArray:
        """Return log(density of u · E[exp(−rate·t₂) | u]) at u = `log_ratio` = ½·log w."""
        log_value, slope = self._undifferentiated(pair, log_ratio, rate)
        return log_value + np.log(2 * slope)

    def rough_rate(self, pair: IndexArray, log_ratio: FloatArray, rate: FloatArray) -> FloatArray:
        """Return how fast `log_transform` falls with `rate`, roughly. It is too low where t₂ has two scales."""
        _, slope = self._undifferentiated(pair, log_ratio, rate)
        return slope * self.decorrelation[pair] * (1 + 1.5 / self.order[pair])

    def _undifferentiated(
        self, pair: IndexArray, log_ratio: FloatArray, rate: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Return the log of κ·w times the module's formula at λ = `rate`, and that log's derivative in −λ, over κ."""
        kappa, eta, order = self.decorrelation[pair], self.correlation[pair], self.order[pair]
        one_plus_rate = 1 + rate
        c = np.expm1(2 * log_ratio) + kappa * (1 + one_plus_rate)
        cross = 4 * kappa * eta * one_plus_rate
        square = c * c + cross
        log_value = self.log_scale[pair] + 2 * self.lesser_shape[pair] * log_ratio - order / 2 * np.log(square)
        slope = order * (np.exp(2 * log_ratio) + eta + kappa * one_plus_rate) / square
        if self.gauss is not None:
            log_gauss, gauss_slope = self.gauss(pair, -2 * np.arcsinh(c / np.sqrt(cross)))
            log_value += log_gauss
            slope += gauss_slope * (2 - c / (kappa * one_plus_rate)) / np.sqrt(square)
        return log_value, slope


class _GaussTables:
    """F = ₂F₁(n, Δ; γ₂; z) against logit z, for each pair. scipy's own overflows at these orders.

    The tables hold log(F − 1) and log F′, which are smooth and nearly straight at both ends however small Δ is.
    """

    def __init__(self, lesser_shape: FloatArray, excess: FloatArray, decorrelation: FloatArray) -> None:
        self.unequal = excess > 0
        # F turns upward within 1/√γ₂ of z = ½, so the nodes are even in asinh(√γ₂·logit z), which crowds them there.
        self.crowding = np.sqrt(lesser_shape + excess)
        self.start = np.arcsinh(_LOWEST_LOGIT * self.crowding)
        self.step = (np.arcsinh((1 - np.log(decorrelation)) * self.crowding) - self.start) / (_TABLE_NODES - 1)
        self.tables = np.zeros((2, excess.size, _TABLE_NODES))
        for pair in np.flatnonzero(self.unequal):
            logits = np.sinh(self.start[pair] + self.step[pair] * np.arange(_TABLE_NODES)) / self.crowding[pair]
            self.tables[:, pair] = _euler_integrals(lesser_shape[pair], excess[pair], logits)

    def __call__(self, pair: IndexArray, logit: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return log F and its derivative in logit z, by cubic interpolation."""
        held = np.maximum(logit, _LOWEST_LOGIT)
        place = (np.arcsinh(held * self.crowding[pair]) - self.start[pair]) / self.step[pair]
        node = np.clip(place.astype(np.intp), 1, _TABLE_NODES - 3)
        x = place - node
        inner, outer = x * (x - 1) / 6, (x + 1) * (x - 2) / 2
        weights = inner * (2 - x), outer * (x - 1), -outer * x, inner * (x + 1)
        first = pair * _TABLE_NODES + node - 1
        log_excess, log_slope = (
            logit - held + sum(weight * table.take(first + offset) for offset, weight in enumerate(weights))
            for table in self.tables
        )
        log_gauss = np.maximum(log_excess, 0.0) + np.log1p(np.exp(-abs(log_excess)))
        return log_gauss * self.unequal[pair], np.exp(log_slope - log_gauss) * self.unequal[pair]


def _euler_integrals(lesser_shape: float, excess: float, logits: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return log(F − 1) and log(dF/d logit z).

    Euler's integral gives F as the mean of (1 − B·z)^(−n), where B has the Beta law with parameters Δ and γ₁. The mean
    is taken by the trapezoid rule in logit B, over the range outside which its terms are negligible.
    """
    order = 2 * lesser_shape + excess - 1
    step = 1.4 / np.sqrt(order + 5)
    centre = np.log((excess + 1) / lesser_shape)
    lowest = centre - 3 - 18 / (excess + 1) - 6 / np.sqrt(excess + 1)
    highest = logits[-1] + np.log(4 + order / lesser_shape) + 18 / lesser_shape + 6 / np.sqrt(lesser_shape)
    log_odds = np.arange(lowest, highest, step)
    odds = np.exp(log_odds)
    log_beta = excess * log_odds - (excess + lesser_shape) * np.log1p(odds) - special.betaln(excess, lesser_shape)

    z, complement = special.expit(logits)[:, np.newaxis], special.expit(-logits)[:, np.newaxis]
    gain = z * odds / (1 + complement * odds)  # 1/(1 − Bz) − 1
    log_power = order * np.log1p(gain)
    log_terms = log_beta + log_power
    largest = log_terms.max(axis=1)
    terms = step * np.exp(log_terms - largest[:, np.newaxis])
    above_one, slope = -(terms * np.expm1(-log_power)).sum(axis=1), order * (terms * gain * complement).sum(axis=1)
    return largest + np.log(above_one), largest + np.log(slope)
