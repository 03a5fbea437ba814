"""How alike the channel is at the pilot and at the data symbol."""

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.fading.channel import Channel

# scipy's ₂F₁ overflows near 1 for large m, just where the power series needs only a few terms.
_SERIES_FROM_M = 15.0
_SERIES_TERMS = 40


def jakes_correlation(residual_doppler_hz: Floats, delay_s: Floats) -> FloatArray:
    """Return ρ_J = J₀(2π·f_r·τ), from −0.403 to 1 (Zhang et al. 2026, Lemma 1, equation (37)).

    >>> round(float(jakes_correlation(residual_doppler_hz=1 / (2 * np.pi), delay_s=1.0)), 6)  # J₀(1)
    0.765198
    """
    return np.minimum(special.j0(2 * np.pi * residual_doppler_hz * delay_s), 1.0)


def los_correlation(channel: Channel) -> FloatArray:
    """Return ρ_Z = E[Z₁Z₂]/Ω = (Γ(m+½)/Γ(m))²/m · ₂F₁(−½, −½; m; ρ_J²), or 1 with slow shadowing.

    This is equation (39) of Zhang et al. 2026 (Lemma 2). The mean of Z is not subtracted, so ρ_Z does not fall to 0.
    Two independent Rayleigh amplitudes give π/4:

    >>> round(float(los_correlation(Channel(k_db=0.0, m=1.0, rho_jakes=0.0))), 6)
    0.785398
    """
    _, m, square = np.broadcast_arrays(channel.k_db, channel.m, np.square(channel.rho_jakes))
    if channel.slow_shadowing:
        return np.ones(m.shape)
    series = np.ones(m.shape)
    for k in reversed(range(_SERIES_TERMS)):
        series = 1 + series * square * (k - 0.5) ** 2 / ((m + k) * (k + 1))
    gauss = np.where(m < _SERIES_FROM_M, special.hyp2f1(-0.5, -0.5, np.minimum(m, _SERIES_FROM_M), square), series)
    return np.where(square == 1, 1.0, np.minimum(special.poch(m, 0.5) ** 2 / m * gauss, 1.0))


def power_variance(channel: Channel) -> Floats:
    """Return var |h|² = 4b₀² + 4b₀Ω + Ω²/m.

    It follows from the fourth moment E[α⁴] in appendix E of Zhang et al. 2026, and corrects their equation (E.12).
    With m = 1 the power is exponential, so its variance is 1 whatever K is:

    >>> round(power_variance(Channel(k_db=7.0, m=1.0)), 9)
    1.0
    """
    scatter, los = channel.scatter_power, channel.los_power
    return scatter**2 + 2 * scatter * los + los**2 / channel.m


def printed_power_variance(channel: Channel) -> Floats:
    """Return the variance as equation (E.12) of Zhang et al. 2026 prints it, with 6b₀Ω in place of 4b₀Ω."""
    return power_variance(channel) + channel.scatter_power * channel.los_power


def lost_covariance(channel: Channel) -> FloatArray:
    """Return var |h|² − cov(|h₁|², |h₂|²), in a form that is exactly 0 at ρ_J = 1.

    The covariance is (4b₀² + Ω²/m)·ρ_J² + 4b₀Ω·ρ_J·ρ_Z (Zhang et al. 2026, equation (E.10)). With slow shadowing,
    which the paper does not treat, Z₂ = Z₁ turns it into 4b₀²ρ_J² + Ω²/m + 4b₀Ω·ρ_J.
    """
    scatter, los = channel.scatter_power, channel.los_power
    renewed = scatter**2 + (0.0 if channel.slow_shadowing else los**2 / channel.m)
    return renewed * channel.innovation + 2 * scatter * los * (1 - channel.rho_jakes * los_correlation(channel))


def power_correlation(channel: Channel) -> FloatArray:
    """Return ρ_SR, the correlation coefficient of |h₁|² and |h₂|². It can be negative.

    This is equation (41) of Zhang et al. 2026 (Theorem 3), with the corrected variance. With scatter alone it is ρ_J²:

    >>> round(float(power_correlation(Channel(k_db=-40.0, m=1.0, rho_jakes=0.5))), 3)
    0.25
    """
    return 1 - lost_covariance(channel) / power_variance(channel)


def printed_power_correlation(channel: Channel) -> FloatArray:
    """Return ρ_SR as equation (41) of Zhang et al. 2026 prints it. It falls short of 1 even with no delay:

    >>> round(float(printed_power_correlation(Channel(k_db=12.0, m=8.0, rho_jakes=1.0))), 2)
    0.8
    """
    return power_correlation(channel) * power_variance(channel) / printed_power_variance(channel)
