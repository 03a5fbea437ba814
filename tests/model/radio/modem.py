"""A small QPSK transmitter and receiver. The receiver is told nothing of the pass: it finds all from the samples.

Every other symbol is a known pilot. Each data symbol is equalised with the pilot just before it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import signal

SYMBOL_RATE_HZ = 8e3
OVERSAMPLING = 8
SAMPLE_RATE_HZ = SYMBOL_RATE_HZ * OVERSAMPLING
_ROLL_OFF = 0.5
_BURST = 512  # symbols, over which the Doppler and the delay are taken as steady
_MARGIN = 64  # symbols on either side of a burst, which cover the delay's change and the filter


@dataclass(frozen=True)
class Reception:
    """The Doppler and the added delay at the middle of each burst; and over all bursts, Es/N₀ and the errors."""

    time_s: np.ndarray
    doppler_hz: np.ndarray
    delay_s: np.ndarray
    snr_db: float
    ber: float


def _root_raised_cosine(count):
    beyond = np.abs(np.fft.fftfreq(count, 1 / OVERSAMPLING)) - (1 - _ROLL_OFF) / 2
    return np.cos(np.pi / 2 * np.clip(beyond / _ROLL_OFF, 0, 1))


def _shaped(symbols):
    spectrum = np.tile(np.fft.fft(symbols), OVERSAMPLING)
    return OVERSAMPLING * np.fft.ifft(spectrum * _root_raised_cosine(len(spectrum)))


def transmit(duration_s, seed):
    """Return the symbols, and their samples at unit power."""
    signs = np.random.default_rng(seed).choice([-1.0, 1.0], (round(duration_s * SYMBOL_RATE_HZ), 2))
    symbols = signs @ [1, 1j] / np.sqrt(2)
    return symbols, _shaped(symbols)


def receive(samples, symbols):
    pilots = symbols * (np.arange(len(symbols)) % 2 == 0)
    firsts = np.arange(_MARGIN, len(symbols) - _BURST - _MARGIN, _BURST)
    windows = [samples[OVERSAMPLING * (at - _MARGIN) : OVERSAMPLING * (at + _BURST + _MARGIN)] for at in firsts]
    found = np.array([_acquire(window, pilots[at : at + _BURST]) for window, at in zip(windows, firsts, strict=True)])
    time_s = (firsts + (_BURST - 1) / 2) / SYMBOL_RATE_HZ
    doppler, delay = (np.polynomial.Polynomial.fit(time_s, column, 3) for column in found.T[:2])
    turns = doppler.integ()
    errors, powers = [], []
    for window, first, middle_s in zip(windows, firsts, time_s, strict=True):
        window_s = (first - _MARGIN) / SYMBOL_RATE_HZ + np.arange(len(window)) / SAMPLE_RATE_HZ
        seen = _symbols_of(window * np.exp(-2j * np.pi * turns(window_s)), delay(middle_s))
        sent = symbols[first : first + _BURST]
        decided = seen[1::2] * np.conj(seen[::2] / sent[::2])
        errors.append(decided.view(float) * sent[1::2].copy().view(float) < 0)
        # A third difference leaves nothing of a smooth gain, and 20 times the noise.
        powers.append([np.mean(abs(seen) ** 2), np.mean(abs(np.diff(seen / sent, 3)) ** 2) / 20])
    total, noise = np.mean(powers, axis=0)
    return Reception(time_s, doppler(time_s), delay(time_s), 10 * np.log10(total / noise - 1), np.mean(errors))


def _symbols_of(window, delay_s):
    advance = np.exp(2j * np.pi * np.fft.fftfreq(len(window), 1 / SAMPLE_RATE_HZ) * delay_s)
    matched = np.fft.ifft(np.fft.fft(window) * _root_raised_cosine(len(window)) * advance)
    return matched[::OVERSAMPLING][_MARGIN:-_MARGIN]


def _acquire(window, pilots):
    """Return the Doppler and the delay of one burst."""
    template = _shaped(np.pad(pilots, _MARGIN))
    # The product of samples two symbols apart does not depend on the Doppler, so it gives the delay by itself.
    lag, reach = 2 * OVERSAMPLING, _MARGIN * OVERSAMPLING // 2
    heard, known = (each[lag:] * each[:-lag].conj() for each in (window, template))
    likeness = abs(signal.correlate(heard, known - known.mean()))[len(known) - 1 - reach :][: 2 * reach]
    shift = likeness.argmax() - reach
    wiped = window * np.roll(template, shift).conj()
    spectrum = abs(np.fft.fft(wiped, 4 * len(wiped)))
    doppler_hz = np.fft.fftfreq(len(spectrum), 1 / SAMPLE_RATE_HZ)[spectrum.argmax()]
    time_s = np.arange(len(window)) / SAMPLE_RATE_HZ
    still = window * np.exp(-2j * np.pi * doppler_hz * time_s)
    shifts = shift + np.arange(-5, 6)
    peak = np.array([abs(np.vdot(np.roll(template, each), still)) for each in shifts])
    best = np.clip(peak.argmax(), 1, len(peak) - 2)
    before, at, after = peak[best - 1 : best + 2]
    return doppler_hz, (shifts[best] + (before - after) / (before - 2 * at + after) / 2) / SAMPLE_RATE_HZ
