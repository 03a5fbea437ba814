"""A frame's SINR from mean powers alone, and how far the frame model can be trusted: docs/coding.md, "The guard"."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray
from sagin_model.ber.estimate import estimate_of
from sagin_model.ber.operating_point import OperatingPoint

MOST_HOPE = 2.5
_LEAST = 1e-30


@dataclass(frozen=True)
class MeanLink:
    """Three ratios of power, each for every one of some flat points.

    Attributes:
        sinr: mean G/(N₀ + mean E), nearly. It takes the estimate's error as noise.
        matched: what a decoder gets, which is α²·mean G/(N₀ + the rest of E), where α·g is the best fit of the estimate
            g to the channel. It is lower, because a part of the error does not add noise but takes signal away.
        perfect: L/N₀, which perfect knowledge of the channel gives.
    """

    sinr: FloatArray
    matched: FloatArray
    perfect: FloatArray

    @property
    def guarded(self) -> FloatArray:
        """`sinr`, held down where the estimate tells so little that the frame model would promise the impossible."""
        return np.minimum(np.minimum(self.sinr, self.perfect), MOST_HOPE * self.matched)


def mean_link(point: OperatingPoint) -> MeanLink:
    """Return the ratios of flat points.

    With no fading and a pilot as noisy as the data, they are (1 + N₀)/2N₀, 1/(2N₀ + N₀²) and 1/N₀:

    >>> from sagin_model.fading.channel import STEADY_CHANNEL
    >>> found = mean_link(OperatingPoint(STEADY_CHANNEL, 10.0, pilot_noise=True).flattened())
    >>> np.hstack([found.sinr, found.matched, found.perfect]).round(2).tolist()
    [5.5, 4.76, 10.0]
    """
    channel, estimate, count = point.channel, estimate_of(point), point.antennas
    mu, scatter, los, noise = estimate.mu, channel.scatter_power, channel.los_power, point.noise_power
    correlation = mu + estimate.c_minus_mu
    useless = scatter * estimate.stale_share + point.pilot_noise_power * estimate.noise_share
    variance, steady_power = scatter * abs(correlation) ** 2 + useless, los * abs(mu) ** 2
    # mean (Z₂ − Z₁)²/2Ω, taking the amplitudes' correlation as that of their powers.
    drift = 0.0
    if not channel.slow_shadowing:
        drift = (1 - special.poch(channel.m, 0.5) ** 2 / channel.m) * channel.innovation
    power = np.maximum(steady_power + variance, _LEAST)
    alpha = (los * (1 - drift) * mu.real + scatter * correlation.real) / power
    coherent = (count * steady_power + variance) / power  # the gain of an error that all antennas share
    rest = coherent * los * (abs(1 - alpha * mu) ** 2 + 2 * alpha * drift * mu.real)
    rest += scatter * abs(1 - alpha * correlation) ** 2 + alpha**2 * useless
    gain = count * power
    return MeanLink(
        gain / (noise + rest + (1 - alpha) ** 2 * gain),
        np.maximum(np.maximum(alpha, 0) ** 2 * gain / (noise + rest), _LEAST),
        np.asarray(count / noise),
    )
