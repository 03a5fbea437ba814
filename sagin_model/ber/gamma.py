"""The closed form of Zhang et al. 2026 (Theorem 5, equations (47) to (52)): corrected, and as printed.

Both take the powers of the channel and its estimate as bivariate Gamma (see `GammaFit`) and ignore the error in phase.
Given the two amplitudes α and α̂, a threshold is crossed with the probability Q(√(2·SNR)·(level·α − threshold·α̂)), as in
each term of equation (46). For a fixed ratio α/α̂ that is Q(D·√(2·t₂)), where D depends on the ratio alone. Craig's form
of Q (J. W. Craig, IEEE MILCOM 1991, 571–575; the paper's equation (F.2)) has t₂ only in an exponent. So the mean over
t₂ needs only its Laplace transform L, which `GammaRatio` gives:

    P = [D < 0] + (1/π)∫₀^∞ D/(D² + x²)·L(D² + x²) dx

The first term is 1 where D is negative. The paper leaves it out and squares D, which gives Q(|D|·√(2·t₂)).
"""

from dataclasses import replace

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.constellations import threshold_crossings
from sagin_model.ber.gamma_ratio import GammaRatio
from sagin_model.ber.operating_point import OperatingPoint, evaluate_in_chunks
from sagin_model.ber.ratio_average import sum_crossings, xi_at
from sagin_model.fading.correlation import printed_power_correlation
from sagin_model.fading.gamma_fit import GammaFit, fit_gamma
from sagin_model.numerics.quadrature import integrate_peak, peak_reach

_TERMS_PER_CHUNK = 256
_MOST_TABLES_PER_CHUNK = 8
_LEAST_DECORRELATION = 1e-50
# Distances in ξ from the density's peak, at which `span` looks for the ends of the range that matters.
_SPAN_OFFSETS = np.sinh(np.linspace(-1.0, 1.0, 161) * np.arcsinh(2000.0)) / 2000.0 * 110.0


def gamma_ber(point: OperatingPoint, progress: Progress = no_progress) -> FloatArray:
    """Return the paper's closed form with its slips corrected, evaluated to about 1e-5 for any η up to 1.

    The model itself is good at low SNR and small Doppler. Its tail is too thin and it has no phase error, so elsewhere
    it can lie far below `exact_ber`. A negative ρ_SR is taken as 0.

    With m = 1 and a perfect estimate the Gamma law is exact, and BPSK has Rayleigh's BER, (1 − √(SNR/(1 + SNR)))/2:

    >>> from sagin_model.fading.channel import Channel
    >>> gamma_ber(OperatingPoint(Channel(k_db=5.0, m=1.0), snr_db=10.0, modulation="bpsk")).round(5).tolist()
    [0.02327]
    """
    _refuse_other_receivers(point)

    def chunk_ber(chunk: OperatingPoint) -> FloatArray:
        return _closed_form(chunk, fit_gamma(chunk.channel, chunk.pilot_noise_power), unsigned=False)

    return evaluate_in_chunks(chunk_ber, point, _chunk_size(point), progress)


def printed_ber(point: OperatingPoint, progress: Progress = no_progress) -> FloatArray:
    """Return what the paper's formulas converge to as published. It is for comparison, and is not the link's BER.

    They have 6b₀Ω in the variance under ρ_SR (equations (41) and (E.12)), and they use Craig's form for negative
    arguments too (equation (52)), which gives Q(|x|).

    Raises:
        InputError: unless the link is the paper's: 16-QAM, a clean pilot and fast shadowing.

    On the default link at 30 dB, where the exact BER is 2.13e-5, they give a false error floor:

    >>> from sagin_model.fading.channel import Channel
    >>> f"{printed_ber(OperatingPoint(Channel(k_db=12.0, m=8.0, rho_jakes=0.996056), snr_db=30.0))[0]:.2e}"
    '1.17e-03'
    """
    _refuse_other_receivers(point)
    for outside, covered in (
        (point.modulation != "16qam", f"16qam only, not {point.modulation}"),
        (point.pilot_noise, "a clean pilot only, not pilot noise"),
        (point.channel.slow_shadowing, "fast shadowing only, not slow shadowing"),
    ):
        if outside:
            raise InputError(f"The paper's printed formulas cover {covered}. Use the gamma or exact model.")

    def chunk_ber(chunk: OperatingPoint) -> FloatArray:
        decorrelation = 1 - np.maximum(printed_power_correlation(chunk.channel), 0.0)
        return _closed_form(chunk, replace(fit_gamma(chunk.channel), decorrelation=decorrelation), unsigned=True)

    # Q(|x|) vanishes with the noise, whichever side of the threshold the symbol is on.
    return np.where(np.isposinf(point.snr_db), 0.0, evaluate_in_chunks(chunk_ber, point, _chunk_size(point), progress))


def _refuse_other_receivers(point: OperatingPoint) -> None:
    if not point.is_plain.all():
        raise InputError(
            "The paper's closed forms do not apply. They cover one antenna and the nearest pilot, in fading and with "
            "no carrier offset. Use the exact or the simulated model."
        )


def _chunk_size(point: OperatingPoint) -> int:
    size = _TERMS_PER_CHUNK // threshold_crossings(point.modulation).weight.size
    return min(size, _MOST_TABLES_PER_CHUNK) if point.pilot_noise else size


def _closed_form(point: OperatingPoint, fit: GammaFit, unsigned: bool) -> FloatArray:
    table = threshold_crossings(point.modulation)
    return sum_crossings(_AmplitudeCrossings(point, fit, unsigned), table.weight, table.nearest)


class _AmplitudeCrossings:
    """The `RatioIntegrand` over √(t₁/t₂) = e^u. `unsigned` takes |D| for D, as the paper does.

    The module's D is `distance` = first_factor·e^u + second_factor. One factor is the channel's and one the estimate's,
    and the first belongs to whichever has the lesser shape. `pair` gives each term's point, and so its Gamma pair.
    """

    def __init__(self, point: OperatingPoint, fit: GammaFit, unsigned: bool) -> None:
        table = threshold_crossings(point.modulation)
        lesser_shape = np.minimum(fit.channel_shape, fit.estimate_shape)
        self.law = GammaRatio(lesser_shape, abs(fit.shape_excess), np.maximum(fit.decorrelation, _LEAST_DECORRELATION))
        self.unsigned, self.pilot_noise = unsigned, point.pilot_noise
        self.pair = np.repeat(np.arange(point.size), table.level.size)
        self.shape = self.law.greater_shape[self.pair]
        self.decorrelation = self.law.decorrelation[self.pair]

        of_channel = np.outer(1 / np.sqrt(point.noise_power * fit.channel_shape), table.level).ravel()
        of_estimate = -np.outer(1 / np.sqrt(point.noise_power * fit.estimate_rate), table.threshold).ravel()
        channel_first = fit.shape_excess[self.pair] > 0
        self.first_factor = np.where(channel_first, of_channel, of_estimate)
        self.second_factor = np.where(channel_first, of_estimate, of_channel)

        self.peak = xi_at(np.log(lesser_shape / self.law.greater_shape) / 2, self.law.decorrelation)
        self.centre = self.peak[self.pair]
        self.edge = self.centre.copy()
        self.edge_width = np.full(self.pair.size, np.inf)
        term = np.flatnonzero(self.first_factor * self.second_factor < 0)
        self.edge[term] = xi_at(np.log(-self.second_factor[term] / self.first_factor[term]), self.decorrelation[term])
        self.edge_width[term] = self._width_at_edge(term)

    def _width_at_edge(self, term: IndexArray) -> FloatArray:
        log_ratio, slope = self._log_ratio(self.pair[term], self.edge[term])
        rate = self.law.rough_rate(self.pair[term], log_ratio, np.zeros(term.size))
        if self.pilot_noise:  # where t₂ is far above t₁, its independent part can make the transform fall faster
            rate = np.maximum(rate, self.shape[term])
        width = 1 / (abs(self.second_factor[term]) * slope * np.sqrt(2 * rate))
        density_width = 1 / np.sqrt(self.shape[term])
        # Q(|x|) has a corner at the edge, which needs close nodes. Q(x) is at worst a step midway between two.
        return 2e-3 * np.minimum(width, density_width) if self.unsigned else np.maximum(width, 2e-4 * density_width)

    def span(self, density: FloatArray) -> tuple[FloatArray, FloatArray]:
        pairs = np.arange(self.peak.size)[:, np.newaxis]
        xi = np.clip(np.add.outer(self.peak, _SPAN_OFFSETS), -120.0, 120.0)
        log_ratio, slope = self._log_ratio(pairs, xi)
        log_density = self.law.log_transform(pairs, log_ratio, np.zeros(xi.shape)) + np.log(slope)
        matters = log_density[self.pair, 1:-1] > np.log(density)[:, np.newaxis]
        return xi[self.pair, matters.argmax(axis=1)], xi[self.pair, -1 - matters[:, ::-1].argmax(axis=1)]

    def __call__(self, term: IndexArray, xi: FloatArray, negligible: FloatArray) -> FloatArray:
        pair = self.pair[term]
        log_ratio, slope = self._log_ratio(pair, xi)
        distance = self.first_factor[term] * np.exp(log_ratio) + self.second_factor[term]
        if self.unsigned:
            distance = abs(distance)
        bound = slope * np.exp(self.law.log_transform(pair, log_ratio, np.maximum(distance, 0.0) ** 2))
        kept = np.flatnonzero(bound >= negligible)
        values = np.zeros(xi.size)
        values[kept] = self._craig(pair[kept], log_ratio[kept], distance[kept])
        return slope * values

    def _craig(self, pair: IndexArray, log_ratio: FloatArray, distance: FloatArray) -> FloatArray:
        """Return the density of u times P of the module's formula."""

        def integrand(rows: slice, square: FloatArray) -> FloatArray:
            square += distance[rows] ** 2
            return distance[rows] / square * np.exp(self.law.log_transform(pair[rows], log_ratio[rows], square))

        rate = self.law.rough_rate(pair, log_ratio, distance**2)
        shape = self.law.lesser_shape[pair]
        width, reach = np.sqrt(np.minimum(shape, 1) / rate), np.sqrt(peak_reach(shape) / rate)
        if self.pilot_noise:  # the independent part of t₂ gives the peak a second width
            width, reach = np.minimum(width, np.sqrt(1 + distance**2)), 3 * reach
        integral, step = integrate_peak(integrand, distance, width, reach, doublings=int(self.pilot_noise))
        return integral + step * np.exp(self.law.log_transform(pair, log_ratio, np.zeros(distance.size)))

    def _log_ratio(self, pair: IndexArray, xi: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return u and du/dξ."""
        decorrelation = self.law.decorrelation[pair]
        sinh_u = np.sqrt(decorrelation) * np.sinh(xi)
        return np.arcsinh(sinh_u), np.sqrt((decorrelation + sinh_u**2) / (1 + sinh_u**2))
