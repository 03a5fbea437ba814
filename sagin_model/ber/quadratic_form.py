"""A threshold crossing as a quadratic form in two Gaussian variables: steps 2 to 4 of docs/exact-ber.md.

Given the line of sight (Z₁, Z₂), the received symbol y and the estimate g are jointly Gaussian. The symbol falls below
the threshold t when Re((y − t·g)·g*) < 0, and that has the probability

    P = Q₁(a, b) − p·I₀(ab)·exp(−(a² + b²)/2)

(Proakis, Digital Communications, appendix B, the one-channel case of equation B-21). This module finds p, a and b.
"""

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.ber.operating_point import OperatingPoint


class QuadraticForms:
    """The quadratic forms of a flat list of terms. Each has its own operating point, threshold and symbol ℓ + j√q.

    y is split into a multiple c·s·g of the estimate and a residual w that is independent of it. With g and w scaled to
    unit variance, the form is k·|g|² + Re(w·g*).

    Attributes:
        level, threshold, q: ℓ, t, and the square of the symbol's level on its other axis.
        m, kappa: the Nakagami shape, and κ = 1 − ρ_J².
        one_minus_c: 1 − c, where c is the regression coefficient of h₂ on g.
        sigma_ratio: σ_g/σ_w, the standard deviation of the estimate over that of the residual.
        v: exp(asinh k). The form's eigenvalues are v/2 and −1/(2v).
        one_minus_p: 1 − p = 1/(1 + v²).
        error_variance: about the variance of y − s·g in a fade. It only helps to choose the number of nodes.
    """

    def __init__(self, point: OperatingPoint, level: FloatArray, threshold: FloatArray, q: FloatArray) -> None:
        channel = point.channel
        self.level, self.threshold, self.q = level, threshold, q
        self.m, self.kappa = np.asarray(channel.m), np.asarray(channel.innovation)
        scatter, los, one_minus_rho = channel.scatter_power, channel.los_power, 1 - channel.rho_jakes
        energy, noise, pilot_noise = level**2 + q, point.noise_power, point.pilot_noise_power

        # Step 2. c and p can be within rounding of 1, so it is their distances from 1 that are computed.
        estimate_variance = scatter + pilot_noise
        self.one_minus_c = np.asarray((scatter * one_minus_rho + pilot_noise) / estimate_variance)
        residual_variance = energy * (scatter * (scatter * self.kappa + pilot_noise) / estimate_variance) + noise
        self.sigma_ratio = np.sqrt(estimate_variance / residual_variance)

        # Step 3.
        k = (level - threshold - self.one_minus_c * level) * self.sigma_ratio
        self.v = np.exp(np.arcsinh(k))
        self.one_minus_p = 1 / (1 + self.v**2)
        self._factor_at_full_power = np.sqrt(los / (self.m * estimate_variance)) * self.one_minus_p

        los_change = 0.0 if channel.slow_shadowing else los * self.kappa / self.m
        self.error_variance = energy * (2 * scatter * one_minus_rho + pilot_noise + los_change) + noise

    def marcum_arguments(self, term: IndexArray, ratio_minus_one: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return d₋ = (b − a)/√2 and d₊ = (b + a)/√2 of step 4, given Z₂/Z₁ − 1, where Z₁² + Z₂² = Ω/m."""
        v, level, sigma_ratio = self.v[term], self.level[term], self.sigma_ratio[term]
        omega = (ratio_minus_one + self.one_minus_c[term]) * sigma_ratio
        real, imaginary_squared = level * omega, self.q[term] * omega**2  # of s·ω
        # Z₁·(1 − p)/σ_g, which is left out of a and b until the end.
        factor = self._factor_at_full_power[term] / np.sqrt(1 + (1 + ratio_minus_one) ** 2)
        d_plus = v * (np.sqrt((v + real) ** 2 + imaginary_squared) + np.sqrt((1 / v - real) ** 2 + imaginary_squared))
        # b − a cancels near the threshold, so d₋ is taken from the closed form of d₋·d₊.
        product = 2 * v * (1 + v**2) * sigma_ratio * (level * ratio_minus_one + (level - self.threshold[term]))
        return factor * product / d_plus, factor * d_plus
