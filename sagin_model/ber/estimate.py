"""What the receiver's estimate makes of the channel, for any estimator and offset: step 10 of docs/exact-ber.md."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from sagin_model.base.arrays import ComplexArray, FloatArray
from sagin_model.ber.operating_point import InterpolatedPoint, OperatingPoint

_ARRIVAL_COSINES = np.cos((np.arange(8) + 0.5) * np.pi / 8)[:, np.newaxis]  # exact for Jakes' spectrum up to 1 rad


@dataclass(frozen=True)
class Estimate:
    """g = μ·Z₁ + C·A₂ + B + noise, where B is the part of the pilots' scatter that tells nothing of A₂.

    Attributes:
        mu: μ = Σ wᵢ·exp(j2π·Δf·tᵢ).
        c_minus_mu: C − μ, where C = Σ wᵢ·J₀(2π·f_r·tᵢ)·exp(j2π·Δf·tᵢ).
        stale_share: the power of B over that of the scatter.
        noise_share: Σ wᵢ², the power of the noise over that of one pilot's.
    """

    mu: ComplexArray
    c_minus_mu: ComplexArray
    stale_share: FloatArray
    noise_share: FloatArray


def estimate_of(point: OperatingPoint) -> Estimate:
    """Return the estimate of flat points.

    Midway between two pilots an offset only shrinks it, by the cosine of the turn:

    >>> from sagin_model.fading.channel import STEADY_CHANNEL
    >>> turned = InterpolatedPoint(STEADY_CHANNEL, 20.0, turn_rad=-np.pi / 3, later_turn_rad=np.pi / 3).flattened()
    >>> estimate_of(turned).mu.round(9).tolist(), estimate_of(turned).noise_share.tolist()
    ([(0.5+0j)], [0.5])
    """
    first = np.exp(1j * np.asarray(point.turn_rad))
    if not isinstance(point, InterpolatedPoint):
        channel = point.channel
        return Estimate(first, (channel.rho_jakes - 1) * first, np.asarray(channel.innovation), np.ones(first.size))
    weight, earlier, later = np.asarray(point.later_weight), point.earlier_rad, point.later_rad
    first, second = (1 - weight) * first, weight * np.exp(1j * np.asarray(point.later_turn_rad))
    mu, noise_share = first + second, (1 - weight) ** 2 + weight**2
    c = first * special.j0(earlier) + second * special.j0(later)
    stale = noise_share + 2 * (first * second.conj()).real * special.j0(later - earlier) - abs(c) ** 2
    # Those differences lose their digits in slow fading. There the error is summed over the angles of arrival instead.
    errors = first * np.expm1(1j * earlier * _ARRIVAL_COSINES) + second * np.expm1(1j * later * _ARRIVAL_COSINES)
    mean_error = sum(errors) / len(errors)
    slow, slow_stale = np.maximum(np.abs(earlier), np.abs(later)) < 1, sum(abs(errors - mean_error) ** 2) / len(errors)
    return Estimate(
        mu, np.where(slow, mean_error, c - mu), np.where(slow, slow_stale, np.maximum(stale, 0)), noise_share
    )
