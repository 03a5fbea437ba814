"""The law of the SINR that a frame sees: docs/coding.md, "The method".

With the estimate g_l of each antenna's channel h_l, G = Σ|g_l|² and E = |Σ g_l*·(h_l − g_l)|²/G. A frame in one fade
has the SINR G/(N₀ + E), and the symbols of an interleaved one have G/(N₀ + mean E).

Given the line of sight Z₁ at the pilot, the L estimates are a signal along one direction, in Gaussian noise u of the
power V. In units of √V that signal is b = √L·|μ|·Z₁/√V. So G = V·(r² + S) needs only the estimates' part r·exp(jθ)
along that direction, and their Gamma power S across it. Write the scatter at the data symbol as c·u plus a new part w,
and let φ be the phase of μ. Then

    √E = |(√L·(Z₂·exp(−jφ) − |μ|·Z₁)·r·exp(−jθ) + (c − 1)·√V·(r² + S − r·b·exp(−jθ)))/√(r² + S) + w|
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray
from sagin_model.ber.estimate import estimate_of
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.numerics.tail_quantiles import Singles, log_quantiles, mean_of

_SCORE_REACH, _SCORE_STEPS = 7.0, 560
_LEAST_VARIANCE = 1e-24


def log_sinr_quantiles(point: OperatingPoint, interleaved: bool) -> FloatArray:
    """Return the log of one point's SINR at each of `LEVELS`.

    In Rayleigh fading with a perfect estimate, one frame in a hundred has under a hundredth of the mean SNR:

    >>> from sagin_model.fading.channel import Channel
    >>> from sagin_model.numerics.tail_quantiles import LEVELS
    >>> found = log_sinr_quantiles(OperatingPoint(Channel(k_db=5.0, m=1.0), snr_db=20.0), interleaved=False)
    >>> round(float(np.exp(np.interp(0.01, LEVELS, found))), 1)
    1.0
    """
    if interleaved:  # with a clean pilot, one law of G and one mean E serve every SNR
        log_gain, error = _gain_and_mean_error(point if point.pilot_noise else replace(point, snr_db=0.0))
        return log_gain - np.log(point.noise_power + error)
    frame = _Frame(point)

    def sinr(scores: Singles) -> tuple[Singles, Singles]:
        gain, error, log_density = frame.draw(scores)
        return gain / (error + float(point.noise_power)), log_density

    return log_quantiles(sinr, frame.dimensions, fine=point.antennas > 1)


@lru_cache(maxsize=64)
def _gain_and_mean_error(point: OperatingPoint) -> tuple[FloatArray, float]:
    frame = _Frame(point)
    log_gain = log_quantiles(lambda scores: frame.draw(scores)[::2], frame.dimensions, fine=point.antennas > 1)
    return log_gain, mean_of(lambda scores: frame.draw(scores)[1:], frame.dimensions)


class _Frame:
    """G and E as functions of coordinates that are nearly independent unit Gaussians."""

    def __init__(self, point: OperatingPoint) -> None:
        channel, estimate = point.channel, estimate_of(point.flattened())
        mu, c_minus_mu, scatter = complex(estimate.mu[0]), complex(estimate.c_minus_mu[0]), float(channel.scatter_power)
        correlation = mu + c_minus_mu
        useless = float((scatter * estimate.stale_share + point.pilot_noise_power * estimate.noise_share)[0])
        self._variance = max(scatter * abs(correlation) ** 2 + useless, _LEAST_VARIANCE)
        self._c_minus_one = (scatter * correlation.conjugate() * (1 - correlation) - useless) / self._variance
        self._new_deviation = math.sqrt(scatter * useless / self._variance / 2)
        self._mu, self._turn_back = abs(mu), complex(np.exp(-1j * np.angle(mu)))
        self._antennas, self._fades, self._m = point.antennas, channel.fades, float(channel.m)
        self._los_scale = float(channel.los_power) / self._m
        self._rho, self._innovation = abs(float(channel.rho_jakes)), float(channel.innovation)
        self._changes = channel.fades and not channel.slow_shadowing
        self.dimensions = 2 + 3 * channel.fades + (point.antennas > 1) + 2 * self._changes

    def draw(self, scores: Singles) -> tuple[Singles, Singles, Singles]:
        """Return G, E and the log of the coordinates' density. The coordinates that matter most come first."""
        rest = list(scores[1:])
        los = np.sqrt(self._los_scale * _gamma_at(self._m, rest.pop(0))) if self._fades else np.ones_like(rest[0])
        signal = los * (self._mu * math.sqrt(self._antennas / self._variance))
        across = _gamma_at(self._antennas - 1, rest.pop(0)) if self._antennas > 1 else 0.0
        angle_score = rest.pop(self._fades + self._changes)
        radius, excess, versine, sine, log_density = _rice(signal, scores[0], angle_score)
        log_density -= (np.einsum("dp,dp->p", scores[1:], scores[1:]) - angle_score**2) / 2

        los_error = self._turn_back - self._mu
        shared_real, shared_imaginary = los * los_error.real, los * los_error.imag
        if self._changes:
            change = self._change_of(los, rest.pop(1), rest.pop())
            shared_real += change * self._turn_back.real
            shared_imaginary += change * self._turn_back.imag
        power = radius**2 + across
        length = np.sqrt(power)
        share, cosine = radius / length, 1 - versine
        own_real, own_imaginary = share * (excess + signal * versine) + across / length, share * signal * sine
        share *= math.sqrt(self._antennas)
        slope = self._c_minus_one * math.sqrt(self._variance)
        real = share * (shared_real * cosine + shared_imaginary * sine)
        real += slope.real * own_real - slope.imag * own_imaginary
        imaginary = share * (shared_imaginary * cosine - shared_real * sine)
        imaginary += slope.real * own_imaginary + slope.imag * own_real
        if self._fades:
            real += self._new_deviation * rest[0]
            imaginary += self._new_deviation * rest[1]
        return power * self._variance, real**2 + imaginary**2, log_density

    def _change_of(self, los: Singles, along_score: Singles, across_score: Singles) -> Singles:
        """Return Z₂ − Z₁, from the law in `fading.draws.draw_pairs`, with no loss of digits where it is small."""
        scale = self._los_scale * self._innovation
        along = along_score * math.sqrt(scale / 2)
        across = scale * _gamma_at(self._m - 0.5, across_score)
        kept = self._rho * los
        later = np.sqrt((kept + along) ** 2 + across)
        return (along * (2 * kept + along) + across - self._innovation * los**2) / (later + los)


def _rice(signal: Singles, radius_score: Singles, angle_score: Singles) -> tuple[Any, ...]:
    """Return r, r − b, 1 − cos θ, sin θ and the coordinates' log density, for b plus circular noise of unit power.

    The radius falls exponentially with its coordinate near 0, so that the deepest fades take up room.
    """
    shift = 0.7 * (radius_score + 1 / (1 + signal))
    stretched = 2 * (signal + shift)
    knee = np.log1p(np.exp(-np.minimum(np.abs(stretched), 40)))
    radius = np.maximum(stretched, 0) / 2 + knee / 2
    excess = np.maximum(shift, -signal) + knee / 2
    concentration = 2 * radius * signal
    linear, cubic = 1 / (math.pi * np.sqrt(concentration + 0.16)), 1 / (2 * concentration + 4)
    cubic *= 0.3 * np.sqrt(cubic) * angle_score**2
    place = np.clip(angle_score * (linear + cubic), -20, 20)
    half_angle = np.tanh(place) * (math.pi / 2)
    half_sine = np.sin(half_angle)
    versine = 2 * half_sine**2
    # The density r·exp(−|r·exp(jθ) − b|²), times dr and dθ over their coordinates.
    log_density = np.log(radius * (linear + 3 * cubic)) - 2 * np.log(np.cosh(place))
    log_density += np.minimum(stretched, 0) - knee - excess**2 - concentration * versine
    return radius, excess, versine, 2 * half_sine * np.cos(half_angle), log_density


def _gamma_at(shape: float, score: Singles) -> Singles:
    """Return the quantile of a unit Gamma law at which a unit Gaussian has this score."""
    logs, slopes = _gamma_table(float(shape))
    place = (np.clip(score, -_SCORE_REACH, _SCORE_REACH) + _SCORE_REACH) * (_SCORE_STEPS / (2 * _SCORE_REACH))
    whole = np.floor(place)
    row = whole.astype(np.intp)
    return np.exp(logs.take(row) + slopes.take(row) * (place - whole))


@lru_cache(maxsize=64)
def _gamma_table(shape: float) -> tuple[Singles, Singles]:
    below = special.ndtr(np.linspace(-_SCORE_REACH, _SCORE_REACH, _SCORE_STEPS + 1))
    logs = np.log(np.maximum(special.gammaincinv(max(shape, 1e-9), below), 1e-25))
    return logs.astype(np.float32), np.diff(logs, append=logs[-1]).astype(np.float32)
