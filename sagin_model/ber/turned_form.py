"""A threshold crossing as a quadratic form, for any estimate and any number of antennas: step 10 of docs/exact-ber.md.

It is `quadratic_form` with a complex μ and c. That module stays apart because its real arithmetic is quicker.
"""

import numpy as np

from sagin_model.base.arrays import ComplexArray, FloatArray, IndexArray
from sagin_model.ber.estimate import estimate_of
from sagin_model.ber.operating_point import OperatingPoint


class TurnedForms:
    """The forms of a flat list of terms, each with its point, its threshold t and its complex symbol s.

    Everything is turned back by the phase of μ, so that the estimate's line of sight is real.

    Attributes:
        level, threshold: Re(s·μ*)/|μ| and t·|μ|. With no scatter and no noise the symbol crosses where level·Z₂/Z₁ is
            under the threshold.
        m, kappa, v, one_minus_p: as in `QuadraticForms`.
    """

    def __init__(
        self, points: OperatingPoint, of_term: IndexArray, symbol: ComplexArray, threshold: FloatArray
    ) -> None:
        channel, estimate = points.channel, estimate_of(points)
        scatter, pilot_noise = channel.scatter_power, points.pilot_noise_power * estimate.noise_share
        correlation = estimate.mu + estimate.c_minus_mu
        useless = scatter * estimate.stale_share + pilot_noise
        variance = np.maximum(scatter * abs(correlation) ** 2 + useless, 1e-100)
        c = scatter * correlation.conj() / variance
        one_minus_c_mu = (useless + scatter * correlation.conj() * estimate.c_minus_mu) / variance
        residual = abs(symbol) ** 2 * (scatter * useless / variance)[of_term] + np.asarray(points.noise_power)[of_term]

        self.m, self.kappa = np.asarray(channel.m)[of_term], np.asarray(channel.innovation)[of_term]
        self._sigma_ratio = np.sqrt(variance[of_term] / residual)
        self.v = np.exp(np.arcsinh(((c[of_term] * symbol).real - threshold) * self._sigma_ratio))
        self.one_minus_p = 1 / (1 + self.v**2)
        self._mu = np.maximum(abs(estimate.mu), 1e-30)[of_term]
        turned = symbol * np.exp(-1j * np.angle(estimate.mu))[of_term]
        self.level, self.threshold = turned.real, threshold * self._mu
        # s·ω is `_slope`·(Z₂/Z₁ − 1) + `_intercept`.
        self._slope = turned * self._sigma_ratio
        self._intercept = self._slope * one_minus_c_mu[of_term]
        power = points.antennas * channel.los_power / (channel.m * variance)
        self._factor_at_full_power = np.sqrt(power)[of_term] * self.one_minus_p

    def poisson_means(self, term: IndexArray, ratio_minus_one: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return α = a²/2, β = b²/2 and β − α, given Z₂/Z₁ − 1, where Z₁² + Z₂² = Ω/m."""
        v, mu = self.v[term], self._mu[term]
        omega = self._slope[term] * ratio_minus_one + self._intercept[term]
        real, imaginary_squared = omega.real, omega.imag**2
        factor = self._factor_at_full_power[term] ** 2 * v / (1 + (1 + ratio_minus_one) ** 2)
        alpha = factor * v * ((mu / v - real) ** 2 + imaginary_squared)
        beta = factor * v * ((mu * v + real) ** 2 + imaginary_squared)
        distance = self.level[term] * ratio_minus_one + (self.level[term] - self.threshold[term])
        return alpha, beta, 2 * factor * (1 + v**2) * self._sigma_ratio[term] * mu * distance

    def marcum_arguments(self, term: IndexArray, ratio_minus_one: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return d₋ and d₊, as `QuadraticForms` does."""
        alpha, beta, gap = self.poisson_means(term, ratio_minus_one)
        d_plus = np.maximum(np.sqrt(alpha) + np.sqrt(beta), 1e-150)
        return gap / d_plus, d_plus
