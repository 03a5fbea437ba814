"""Laws of the amplitude |h| of the channel, and of its estimate g = h₁ + e, where var e = `noise_power`.

The marginal laws broadcast over all their arguments. The joint laws take one channel.
"""

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.fading.channel import Channel
from sagin_model.fading.gamma_fit import fit_gamma
from sagin_model.fading.gamma_rectangles import rectangle_probabilities

_SERIES_TERMS = 72


def shadowed_rician_pdf(amplitude: Floats, channel: Channel, noise_power: Floats = 0.0) -> FloatArray:
    """Return the exact density of the amplitude r ≥ 0, for any real m. With P = 2b₀ + var e and q = Ω/(Ω + mP):

        f(r) = (2r/P)·(1 − q)^m·exp(−r²/P)·₁F₁(m; 1; q·r²/P)

    This is the density of Abdi et al. 2003. For a whole m it is equation (2) of Zhang et al. 2026, which is written for
    the power r². Term by term, the series of ₁F₁ makes it 2r/P times the chance that two independent counts are equal:
    a Poisson count of mean r²/P, and a negative binomial one with the parameters m and q. That sum is taken in
    logarithms, so nothing overflows or cancels.

    With m = 1 it is Rayleigh's density, which is 2/e at r = 1:

    >>> round(float(shadowed_rician_pdf(1.0, Channel(k_db=10.0, m=1.0))), 6)
    0.735759
    """
    scatter, m, odds, mean_count = _count_laws(amplitude, channel, noise_power)
    counts, log_poisson = _poisson_terms(mean_count, _likeliest_tie(mean_count, m, odds))
    log_choices = special.gammaln(m + counts) - special.gammaln(m) - special.gammaln(counts + 1)
    log_binomial = log_choices - m * np.log1p(odds) - counts * np.log1p(1 / odds)
    return (2 * np.sqrt(mean_count / scatter) * np.exp(log_poisson + log_binomial)).sum(axis=-1)


def shadowed_rician_cdf(amplitude: Floats, channel: Channel, noise_power: Floats = 0.0) -> FloatArray:
    """Return the exact P(|g| ≤ amplitude). For a whole m this is equation (3) of Zhang et al. 2026.

    It is the chance that the Poisson count of `shadowed_rician_pdf` exceeds the negative binomial one. With m = 1 it is
    Rayleigh's law, which is 1 − 1/e at the RMS amplitude:

    >>> round(float(shadowed_rician_cdf(1.0, Channel(k_db=10.0, m=1.0))), 6)
    0.632121
    """
    # Past ten times the RMS amplitude the chance is 1 to 20 digits, while the series would lose digits to cancellation.
    amplitude = np.minimum(amplitude, 10 * np.sqrt(1 + noise_power))
    _, m, odds, mean_count = _count_laws(amplitude, channel, noise_power)
    counts, log_poisson = _poisson_terms(mean_count, np.maximum(_likeliest_tie(mean_count, m, odds), mean_count))
    exceeds = np.where(counts > 0, special.betainc(m, np.maximum(counts, 1), 1 / (1 + odds)), 0.0)
    return np.minimum((np.exp(log_poisson) * exceeds).sum(axis=-1), 1.0)


def _count_laws(amplitude: Floats, channel: Channel, noise_power: Floats) -> list[FloatArray]:
    """Return P, m, q/(1 − q) and r²/P, each with a last axis for the terms of the series."""
    scatter = channel.scatter_power + noise_power
    values = scatter, channel.m, channel.los_power / (channel.m * scatter), np.square(amplitude) / scatter
    return [np.asarray(value, dtype=float)[..., np.newaxis] for value in values]


def _likeliest_tie(mean_count: FloatArray, m: FloatArray, odds: FloatArray) -> FloatArray:
    """Return about the count at which the density's series has its largest term: where the ratio of neighbours is 1."""
    argument = mean_count * odds / (1 + odds)
    return (argument + np.sqrt(argument * (argument + 4 * m))) / 2


def _poisson_terms(mean_count: FloatArray, peak: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return counts around `peak`, and the log of the Poisson probability for which each stands.

    The terms form a smooth bell about √peak wide. A wide bell is sampled at about two counts to a width, and each
    sample then stands for its neighbours too.
    """
    stride = np.maximum(np.floor(np.sqrt(peak) / 2.2), 1)
    counts = np.maximum(np.floor(peak) - stride * (_SERIES_TERMS // 2), 0) + stride * np.arange(_SERIES_TERMS)
    return counts, special.xlogy(counts, mean_count) - mean_count - special.gammaln(counts + 1) + np.log(stride)


def gamma_pdf(amplitude: Floats, channel: Channel, noise_power: Floats = 0.0) -> FloatArray:
    """Return the amplitude's density if its square were Gamma: 2β^γ·r^(2γ−1)·exp(−βr²)/Γ(γ).

    This is the marginal of equation (44) of Zhang et al. 2026. With m = 1 it is Rayleigh's density, and so exact:

    >>> round(float(gamma_pdf(1.0, Channel(k_db=10.0, m=1.0))), 6)
    0.735759
    """
    fit = fit_gamma(channel, noise_power)
    shape, rate = fit.estimate_shape, fit.estimate_rate
    log_scale = shape * np.log(rate) - special.gammaln(shape)
    return 2 * np.exp(log_scale + special.xlogy(2 * shape - 1, amplitude) - rate * np.square(amplitude))


def gamma_cdf(amplitude: Floats, channel: Channel, noise_power: Floats = 0.0) -> FloatArray:
    """Return P(|g| ≤ amplitude) under the Gamma fit."""
    fit = fit_gamma(channel, noise_power)
    return special.gammainc(fit.estimate_shape, fit.estimate_rate * np.square(amplitude))


def gamma_joint_cdf(
    channel_amplitudes: FloatArray, estimate_amplitudes: FloatArray, channel: Channel, noise_power: float = 0.0
) -> FloatArray:
    """Return the fit's probability that neither amplitude exceeds its value, indexed [estimate, channel]."""
    across, down = (np.outer([0.0, 1.0], amplitudes) for amplitudes in (channel_amplitudes, estimate_amplitudes))
    return rectangle_probabilities(fit_gamma(channel, noise_power), across, down)


def gamma_joint_cells(edges: FloatArray, channel: Channel, noise_power: float = 0.0) -> FloatArray:
    """Return the fit's probability of each cell of a histogram with `edges` on both axes, as [estimate, channel]."""
    sides = np.array([edges[:-1], edges[1:]], dtype=float)
    return rectangle_probabilities(fit_gamma(channel, noise_power), sides, sides)
