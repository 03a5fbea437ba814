"""The channel as it changes in time, and its Doppler spectrum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray
from scipy import special

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.fading.channel import Channel

_MOST_TONES = 64
_SPARE_TONES = 14
_MOST_LOS_GAUSSIANS = 24
_PERIOD_IN_DURATIONS = 4


@dataclass(frozen=True)
class Trace:
    """The gain h = A + Z and its scattered part A, at evenly spaced times."""

    time_s: FloatArray
    gain: NDArray[np.complex128]
    scatter: NDArray[np.complex128]


def fading_trace(channel: Channel, residual_doppler_hz: float, duration_s: float, count: int, seed: int) -> Trace:
    """Return one history of the channel, at `count` times from 0 to `duration_s`. `channel.rho_jakes` is not used.

    A is Gaussian with Jakes' correlation (Zhang et al. 2026, Lemma 1). Z² is the sum of the squares of round(2m) such
    processes (Lemma 2), but of at most 24. That sum is mapped through its quantiles on to the Gamma law of shape m, so
    the law at each instant is exact for any real m.

    The correlation of Z² is exactly ρ_J² where 2m is a whole number up to 24, and within 0.004 of that elsewhere.
    With slow shadowing Z is drawn once and holds for the whole trace.

    >>> trace = fading_trace(Channel(k_db=12.0, m=8.0), residual_doppler_hz=100.0, duration_s=50.0, count=9001, seed=1)
    >>> round(float(np.mean(abs(trace.gain) ** 2)), 1)
    1.0
    """
    rng = np.random.default_rng(seed)
    processes = _jakes_processes(residual_doppler_hz * duration_s, count, rng)
    scatter = np.sqrt(channel.scatter_power) * next(processes)

    m = float(channel.m)
    if channel.slow_shadowing:
        los_gamma = np.full(count, rng.standard_gamma(m))
    else:
        gaussians = min(round(2 * m), _MOST_LOS_GAUSSIANS)
        parts = (part for process in processes for part in (process.real, process.imag))
        summed = sum(part**2 for part in islice(parts, gaussians))
        los_gamma = special.gammainccinv(m, special.gammaincc(gaussians / 2, summed))
    gain = scatter + np.sqrt(channel.los_power / m * los_gamma)
    return Trace(np.linspace(0.0, duration_s, count), gain, scatter)


def _jakes_processes(cycles: float, count: int, rng: np.random.Generator) -> Iterator[NDArray[np.complex128]]:
    """Yield independent circular Gaussian processes of unit power that span `cycles` = f_r·duration.

    Each is a sum of tones with Gaussian amplitudes, from evenly spread angles of arrival. With more tones than
    π·cycles their correlation is J₀ throughout. Where that is too many to add up, they are gathered into the bins of
    an FFT, which moves each by less than an eighth of a cycle over the whole trace.
    """

    def amplitudes(powers: FloatArray) -> NDArray[np.complex128]:
        return np.sqrt(powers / 2) * rng.standard_normal(2 * powers.size).view(np.complex128)

    def cycles_per_sample(tones: int) -> FloatArray:
        return cycles / max(count - 1, 1) * np.cos(np.pi * (np.arange(tones) + 0.5) / tones)

    tones = math.ceil(math.pi * cycles) + _SPARE_TONES
    if tones <= _MOST_TONES:
        # Each time is a coarse step plus a fine one, so the table of phases grows only as √count.
        fine = np.arange(math.isqrt(count) + 1)
        radians = 2j * np.pi * np.outer(fine, cycles_per_sample(tones))
        coarse_turns, fine_turns = np.exp(radians * fine.size), np.exp(radians)
        while True:
            weighted = coarse_turns * amplitudes(np.full(tones, 1 / tones))
            yield np.einsum("ct,ft->cf", weighted, fine_turns).ravel()[:count]

    length = 1 << (_PERIOD_IN_DURATIONS * count).bit_length()
    bins = np.rint(cycles_per_sample(4 * length) * length).astype(np.int64) % length
    powers = np.bincount(bins) / bins.size
    occupied = np.flatnonzero(powers)
    spectrum = np.zeros(length, np.complex128)
    while True:
        spectrum[occupied] = amplitudes(powers[occupied])
        yield np.fft.ifft(spectrum, norm="forward")[:count]


def jakes_spectrum(frequency_hz: Floats, residual_doppler_hz: float) -> FloatArray:
    """Return the density 1/(π·√(f_r² − f²)) per hertz, of unit area, where |f| < f_r; elsewhere 0.

    This is equation (26) of Zhang et al. 2026, with f_r as the greatest Doppler shift throughout.

    >>> (np.pi * jakes_spectrum(np.array([0.0, 3.0, 6.0]), residual_doppler_hz=5.0)).round(9).tolist()
    [0.2, 0.25, 0.0]
    """
    room = np.asarray(residual_doppler_hz**2 - np.square(frequency_hz))
    return np.divide(1 / np.pi, np.sqrt(abs(room)), out=np.zeros(room.shape), where=room > 0)


def simulated_spectrum(residual_doppler_hz: float, seed: int) -> tuple[FloatArray, FloatArray]:
    """Return frequencies from −1.5·f_r to 1.5·f_r and the power per hertz of a drawn scatter process of unit power.

    It is the mean of 128 periodograms under a Hann window. With no Doppler the spectrum is one line at 0 Hz, which has
    no density, and both arrays are empty.
    """
    if residual_doppler_hz == 0:
        return np.empty(0), np.empty(0)
    segments, length, oversampling = 128, 192, 3
    count, sample_rate_hz = segments * length, oversampling * residual_doppler_hz
    scatter = next(_jakes_processes((count - 1) / oversampling, count, np.random.default_rng(seed)))
    window = np.hanning(length)
    power = np.mean(abs(np.fft.fft(scatter.reshape(segments, length) * window)) ** 2, axis=0)
    frequency_hz = np.fft.fftfreq(length) * sample_rate_hz
    return np.fft.fftshift(frequency_hz), np.fft.fftshift(power) / (sample_rate_hz * np.sum(window**2))
