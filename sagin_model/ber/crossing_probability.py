"""A crossing's probability, averaged over the power of the line of sight: steps 5 and 7 of docs/exact-ber.md.

Marcum's Q₁ has a form in which its arguments enter only through their ratio and one exponent (Pawula 1995). Scaling Z₁
and Z₂ together scales only that exponent, so the average over the scale replaces exp(−E) by a Laplace transform L(E):

    P = (1 − p)·L₁ + [r < 0]·(1 − L₁) + (1/π)∫₀^∞ (r/(r² + x²) − (2p − 1)/(1 + x²))·(L(E) − L₁) dx

Here r = d₋/d₊, E = (d₋² + d₊²·x²)/(1 + x²) and L₁ = L(d₊²).
"""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.numerics.elementary import log1p
from sagin_model.numerics.quadrature import integrate_peak, peak_reach

_KERNEL_REACH = 120.0  # in x, where L is flat; the integrand falls as 1/x⁴ beyond x = 1


@dataclass(frozen=True)
class PowerTransform:
    """The Laplace transform of R = m·(Z₁² + Z₂²)/Ω given Z₂/Z₁, for each term:

    L(E) = (1 + κE)·(1 + χE·(2 + κE))^(−order)
    """

    kappa: FloatArray
    chi: FloatArray
    order: FloatArray

    def take(self, rows: slice | IndexArray) -> "PowerTransform":
        return PowerTransform(self.kappa[rows], self.chi[rows], self.order[rows])

    def __call__(self, exponent: FloatArray) -> FloatArray:
        # Most of the exact model's time is spent here, so the arithmetic is done in place.
        linear = self.kappa * exponent
        linear += 1
        value = linear + 1
        value *= exponent
        value *= self.chi
        value = log1p(value)
        value *= -self.order
        np.exp(value, out=value)
        value *= linear
        return value

    def decay_rate(self, exponent: FloatArray) -> FloatArray:
        """Return −d(log L)/dE."""
        linear = 1 + self.kappa * exponent
        return 2 * self.order * self.chi * linear / (1 + self.chi * exponent * (1 + linear)) - self.kappa / linear


def crossing_probabilities(
    d_minus: FloatArray,
    d_plus: FloatArray,
    one_minus_p: FloatArray,
    m: FloatArray,
    transform: PowerTransform,
    doublings: int = 0,
) -> FloatArray:
    """Return P of the module's formula for each term. `doublings` is that of `integrate_peak`."""
    r, two_p_minus_one = d_minus / d_plus, 1 - 2 * one_minus_p
    r_squared, highest_exponent = r**2, d_plus**2
    least_transform = transform(highest_exponent)

    def integrand(rows: slice, x_squared: FloatArray) -> FloatArray:
        second_kernel = np.reciprocal(1 + x_squared)
        denominator = np.add(x_squared, r_squared[rows], out=x_squared)
        exponent = denominator * second_kernel
        exponent *= highest_exponent[rows]
        values = transform.take(rows)(exponent)
        values -= least_transform[rows]
        second_kernel *= two_p_minus_one[rows]
        kernel = np.divide(r[rows], denominator, out=denominator)
        kernel -= second_kernel
        values *= kernel
        return values

    # L(E) falls from its peak at x = 0 about as (1 + steepness·x²/(1 + x²)/m)^(−m). The integral can end where that is
    # negligible or, if it never is, where the kernel is.
    steepness = transform.decay_rate(d_minus**2) * np.maximum(highest_exponent - d_minus**2, 0.0)
    width = 1 / np.sqrt(1 + steepness / np.minimum(m, 1))
    kernel_reach = 2 + _KERNEL_REACH * (1 + steepness / m) ** (-m / 4)
    reach = 1 / np.sqrt(np.maximum(steepness / peak_reach(m) - 1, kernel_reach**-2))
    integral, step = integrate_peak(integrand, r, width, reach, doublings)
    return one_minus_p * least_transform + step * (1 - least_transform) + integral


def probability_bound(
    d_minus: FloatArray, d_plus: FloatArray, one_minus_p: FloatArray, transform: PowerTransform
) -> FloatArray:
    """Return a cheap upper bound on P: (1 − p + a/b)·L(d₋²) where b > a, and 2 − p elsewhere (step 8)."""
    positive = np.maximum(d_minus, 0.0)
    return transform(positive**2) * (one_minus_p + (d_plus - positive) / (d_plus + positive))
