"""The paper's stand-in for the channel and its estimate: a bivariate Gamma law with their first two moments."""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.fading.channel import Channel
from sagin_model.fading.correlation import lost_covariance, power_variance


@dataclass(frozen=True)
class GammaFit:
    """The powers |h|² and |g|², each times its rate β, as a pair (t₁, t₂) of unit-rate Gamma variables.

    t₁ has the lesser shape γ₁ and t₂ the greater, γ₂ = γ₁ + Δ. Their density is equation (43) of Zhang et al.
    2026 (Theorem 4), and for equal shapes it is equation (42), which is Kibble's law with the correlation η. In general
    t₂ is the partner of t₁ in Kibble's law, plus an independent Gamma variable of shape Δ:

        E exp(−s₁t₁ − s₂t₂) = (1 + s₂)^(−Δ) · (1 + s₁ + s₂ + (1 − η)·s₁s₂)^(−γ₁)

    Attributes:
        channel_shape, estimate_shape: mean²/variance of each power.
        estimate_rate: shape/mean. The channel's mean is 1, so its rate is its shape.
        shape_excess: the estimate's shape minus the channel's, ±Δ, to full precision however small.
        decorrelation: 1 − η, also to full precision, where η = max(ρ, 0)·√(γ₂/γ₁) and ρ correlates the two powers.
    """

    channel_shape: FloatArray
    estimate_shape: FloatArray
    estimate_rate: FloatArray
    shape_excess: FloatArray
    decorrelation: FloatArray


def fit_gamma(channel: Channel, noise_power: Floats = 0.0) -> GammaFit:
    """Return the law of the channel and of an estimate g = h₁ + e, where var e = `noise_power`.

    The shapes come from the first two moments, where the paper uses a curve fit that it does not name. A line of sight
    with hardly any scatter keeps its own shape m, and its powers have the correlation ρ_J²:

    >>> fit = fit_gamma(Channel(k_db=60.0, m=4.0, rho_jakes=0.5))
    >>> round(float(fit.channel_shape), 3), round(1 - float(fit.decorrelation), 3)
    (4.0, 0.25)
    """
    variance, lost, noise = np.broadcast_arrays(power_variance(channel), lost_covariance(channel), noise_power)
    added_variance = noise * (2 + noise)
    estimate_variance = variance + added_variance
    # The shapes' difference and 1 − η are rearranged so that no two nearly equal numbers are subtracted. Which shape
    # is the greater decides the form of η.
    excess = added_variance * channel.los_power**2 * (1 / channel.m - 1) / (variance * estimate_variance)
    decorrelation = np.where(
        excess > 0,
        (lost * (1 + noise) + noise * (2 - variance + noise)) / estimate_variance,
        (lost / variance + noise) / (1 + noise),
    )
    return GammaFit(
        channel_shape=1 / variance,
        estimate_shape=(1 + noise) ** 2 / estimate_variance,
        estimate_rate=(1 + noise) / estimate_variance,
        shape_excess=excess,
        decorrelation=np.minimum(decorrelation, 1.0),
    )
