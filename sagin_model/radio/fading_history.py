"""One endless history of the Shadowed-Rician channel, which can be read at any time and in any order."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from sagin_model.base.arrays import ComplexArray, FloatArray, Floats
from sagin_model.fading.channel import Channel
from sagin_model.radio.even_grid import values_at

SLOW_SHADOWING_RATIO = 100
_MOST_LOS_GAUSSIANS = 24
_POINTS_PER_CYCLE = 16
_CYCLES_PER_DRAW = 512
_DRAW = _CYCLES_PER_DRAW * _POINTS_PER_CYCLE
_HOP = _DRAW // 2
_KEPT_HOPS = 6
_TABLE_ROOTS = np.linspace(0, 10, 4001)  # of the Gamma variables that are mapped; a larger one has a chance of 1e-29
_SCATTER, _LINE_OF_SIGHT = range(2)


class JakesProcesses:
    """Independent real Gaussian processes of variance ½ with the correlation J₀(2π·cycles).

    Each draw is an inverse FFT of Gaussian amplitudes with Jakes' spectrum, 512 cycles long and seeded by its number.
    Draws overlap by half under a sine window, whose squares add up to 1. So the law is exactly Gaussian at every
    instant, nothing repeats, and the window changes the correlation by under 0.001 up to a lag of ten cycles.
    """

    def __init__(self, count: int, seed: tuple[int, ...]) -> None:
        self._count, self._seed = count, seed
        self._bins = np.arange(-_CYCLES_PER_DRAW, _CYCLES_PER_DRAW + 1)
        edges = np.clip(np.append(self._bins - 0.5, np.inf) / _CYCLES_PER_DRAW, -1, 1)
        self._amplitudes = np.sqrt(np.diff(np.arcsin(edges)) / np.pi / 2)
        self._window = np.sin(np.pi * np.arange(_DRAW) / _DRAW).astype(np.float32)
        self._draw = lru_cache(_KEPT_HOPS)(self._new_draw)
        self._hop = lru_cache(_KEPT_HOPS)(self._new_hop)

    def at(self, cycles: FloatArray) -> FloatArray:
        """Return a row for each process, at rising times that are given in cycles of the highest Doppler."""
        hops, places = np.divmod(cycles * _POINTS_PER_CYCLE, _HOP)
        starts = np.flatnonzero(np.diff(hops, prepend=-np.inf))
        pieces = zip(hops[starts], np.split(places, starts[1:]), strict=True)
        return np.hstack([values_at(self._hop(int(hop)), place + 1, 4) for hop, place in pieces])

    def _new_hop(self, number: int) -> FloatArray:
        """Return the points of one hop, with the one before it and the two after it."""
        ending, beginning = self._draw(number), self._draw(number + 1)
        points = np.zeros((self._count, _HOP + 3), np.float32)
        points[:, : _HOP + 1] = ending[:, _HOP - 1 :]
        points[:, 1:] += beginning[:, : _HOP + 2]  # the third draw that reaches these ends has a weight of 4e-4 there
        return points  # type: ignore[return-value]

    def _new_draw(self, number: int) -> FloatArray:
        rng = np.random.default_rng([*self._seed, number % 2**64])
        pairs = -(-self._count // 2)
        spectrum = np.zeros((pairs, _DRAW), np.complex64)
        spectrum[:, self._bins] = self._amplitudes * rng.standard_normal((pairs, 2 * len(self._bins))).view(complex)
        drawn = np.fft.ifft(spectrum, norm="forward")
        return np.stack([drawn.real, drawn.imag], axis=1).reshape(-1, _DRAW)[: self._count] * self._window


class FadingHistory:
    """h(t) = A(t) + Z(t), of unit mean power (Zhang et al. 2026, equation (1) and Lemmas 1 and 2).

    A is circular Gaussian with Jakes' correlation. Z² is the sum of the squares of 2m such real processes. Where 2m
    has a fraction, one more square is mapped through its quantiles on to the Gamma law that is lacking; above 24, the
    whole sum is mapped. So the law at each instant is exact, and h stays continuous while m changes along a pass.

    The model says of slow shadowing only that Z holds still from pilot to data. Here it changes 100 times more slowly
    than the scatter, so that a long recording still meets its whole law. `every_m` holds the values that m takes.

    >>> history = FadingHistory(residual_doppler_hz=100.0, every_m=np.array([8.0]), slow_shadowing=False, seed=1)
    >>> gain = history.at(np.linspace(0, 50, 9001), k_db=np.full(9001, 12.0), m=np.full(9001, 8.0))
    >>> round(float(np.mean(abs(gain) ** 2)), 1)
    1.0
    """

    def __init__(self, residual_doppler_hz: float, every_m: FloatArray, slow_shadowing: bool, seed: int) -> None:
        self.residual_doppler_hz = residual_doppler_hz
        self._los_doppler_hz = residual_doppler_hz / (SLOW_SHADOWING_RATIO if slow_shadowing else 1)
        self._scatter = JakesProcesses(2, (seed, _SCATTER))
        self._los = JakesProcesses(min(int(np.ceil(2 * every_m.max())), _MOST_LOS_GAUSSIANS), (seed, _LINE_OF_SIGHT))
        self._reshape = _reshaped if np.ptp(every_m) else _reshaped_by_table

    def at(self, time_s: FloatArray, k_db: FloatArray, m: FloatArray) -> ComplexArray:
        """Return h at rising times, each with its own K and m."""
        channel = Channel(k_db, m)
        in_phase, quadrature = self._scatter.at(self.residual_doppler_hz * time_s)
        los_gamma = _gamma_of(self._los.at(self._los_doppler_hz * time_s) ** 2, m, self._reshape)
        scatter = np.sqrt(channel.scatter_power) * (in_phase + 1j * quadrature)
        return np.asarray(scatter + np.sqrt(channel.los_power / m * los_gamma))


def _gamma_of(squares: FloatArray, m: FloatArray, reshape: Callable[..., FloatArray]) -> FloatArray:
    """Return Gamma variables of shape m, from rows of independent ones of shape ½."""
    whole = np.minimum(np.floor(2 * m).astype(np.intp), len(squares))
    total = np.cumsum(squares, axis=0)[whole - 1, np.arange(len(m))]
    lacking = m - whole / 2
    if (beyond := np.flatnonzero((whole == len(squares)) & (lacking > 1e-9))).size:
        total[beyond] = reshape(total[beyond], len(squares) / 2, m[beyond])
    if (between := np.flatnonzero((whole < len(squares)) & (lacking > 1e-9))).size:
        total[between] += reshape(squares[whole[between], between], 0.5, lacking[between])
    return total


def _reshaped(gamma: FloatArray, shape: float, new_shape: Floats) -> FloatArray:
    return special.gammainccinv(new_shape, special.gammaincc(shape, gamma))


def _reshaped_by_table(gamma: FloatArray, shape: float, new_shape: FloatArray) -> FloatArray:
    """Where m never changes, one table takes the place of the slow quantile function."""
    return values_at(_quantile_table(shape, float(new_shape[0])), np.sqrt(gamma) / _TABLE_ROOTS[1], 2)


@lru_cache(4)
def _quantile_table(shape: float, new_shape: float) -> FloatArray:
    return _reshaped(_TABLE_ROOTS**2, shape, new_shape)
