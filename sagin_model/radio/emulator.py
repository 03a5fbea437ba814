"""What a receiver records of samples that are sent through a pass.

    out(t) = a(t)·h(t)·in(t − Δd(t))·exp(−j2π·f_c·Δd(t)) + noise,    Δd(t) = d(t) − d(start)

Each output sample depends only on its own index and on the input around it. No state is carried from block to block, so
blocks may have any size, and are computed on all cores.
"""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress, parallel_stream
from sagin_model.radio.even_grid import lagrange_weights
from sagin_model.radio.fractional_delay import SEGMENT, Reader, Samples, delayed
from sagin_model.radio.pass_channel import PassChannel

SAMPLE_RATE_RANGE_HZ = (1e3, 1e11)
BLOCK = 2**16
_CHUNK = 16 * SEGMENT  # each has its own seed for the noise
_NOISE_STREAM = 2  # the fading has 0 and 1
_FEWEST_NODES_PER_S = 64
_FEWEST_NODES_PER_FADING_CYCLE = 32


@dataclass(frozen=True)
class Emulator:
    """The first sample is at `start_s` after the rise. With no `noise_seed` there is no noise."""

    channel: PassChannel
    start_s: float
    sample_rate_hz: float
    noise_seed: int | None

    @property
    def noise_power(self) -> float:
        """N₀·f_s, which gives an input of unit power the pass's C/N₀."""
        return self.sample_rate_hz * 10 ** (-self.channel.peak_cn0_db_hz / 10)

    def stream(
        self, read: Reader, count: int, progress: Progress, block: int = BLOCK
    ) -> Generator[Samples, None, None]:
        """Yield the first `count` samples in order."""
        firsts = range(0, count, block)
        with closing(parallel_stream(lambda at: self.samples(read, at, min(block, count - at)), firsts)) as blocks:
            for first, samples in zip(firsts, blocks, strict=True):
                progress(first / count)
                yield samples

    def samples(self, read: Reader, first: int, count: int) -> Samples:
        chunks = range(first // _CHUNK, -(-(first + count) // _CHUNK))
        span = range(chunks.start * _CHUNK, chunks.stop * _CHUNK)
        edges = np.arange(span.start, span.stop + 1, SEGMENT)
        output = delayed(read, span.start, self.sample_rate_hz * self.added_delay_s(self._elapsed_s(edges)))
        output *= self._carrier_turn(span)
        nodes_per_s = max(_FEWEST_NODES_PER_S, _FEWEST_NODES_PER_FADING_CYCLE * self.channel.residual_doppler_hz)
        output *= self._at_each_sample(lambda at_s: self.channel.gain_at(at_s).astype(np.complex64), span, nodes_per_s)
        if self.noise_seed is not None:
            output += self._noise(chunks, self.noise_seed)
        return output[first - span.start :][:count]

    def added_delay_s(self, elapsed_s: FloatArray) -> FloatArray:
        delay_s = self.channel.delay.at(np.append(self.start_s, elapsed_s))
        return delay_s[1:] - delay_s[0]

    def _elapsed_s(self, index: NDArray[Any]) -> FloatArray:
        return self.start_s + index / self.sample_rate_hz

    def _carrier_turn(self, span: range) -> Samples:
        carrier_hz = self.channel.carrier_hz
        cycles = self._at_each_sample(lambda at_s: -carrier_hz * self.added_delay_s(at_s), span, _FEWEST_NODES_PER_S)
        cycles -= np.rint(cycles)  # single precision will do for what is left
        angle = cycles.astype(np.float32) * np.float32(2 * np.pi)
        turn = np.empty(len(span), np.complex64)
        turn.real, turn.imag = np.cos(angle), np.sin(angle)
        return turn

    def _at_each_sample(
        self, curve: Callable[[FloatArray], NDArray[Any]], span: range, nodes_per_s: float
    ) -> NDArray[Any]:
        """Return a smooth curve at every sample, as the cubic through at least so many of its values a second."""
        stride = 2 ** int(np.log2(np.clip(self.sample_rate_hz / nodes_per_s, 1, SEGMENT)))
        nodes = curve(self._elapsed_s(np.arange(span.start - stride, span.stop + 2 * stride, stride)))
        weights = np.array(lagrange_weights(1 + np.arange(stride) / stride, 4), nodes.dtype)
        # One product for each chunk, so that its rounding is the same in a block of any size.
        return (sliding_window_view(nodes, 4).copy().reshape(-1, _CHUNK // stride, 4) @ weights).ravel()

    def _noise(self, chunks: range, seed: int) -> Samples:
        noise = np.empty((len(chunks), 2 * _CHUNK), np.float32)
        start_us = abs(round(self.start_s * 1e6))  # recordings from different moments must not share their noise
        for chunk, row in zip(chunks, noise, strict=True):
            rng = np.random.Generator(np.random.SFC64([seed, _NOISE_STREAM, start_us, chunk]))
            rng.standard_normal(dtype=np.float32, out=row)
        noise *= np.float32(np.sqrt(self.noise_power / 2))
        return noise.view(np.complex64).ravel()


def zero_padded(read_inside: Reader, length: int) -> Reader:
    """Return the reader of a signal of `length` samples, from one that is asked only for samples that exist."""

    def read(first: int, count: int) -> Samples:
        low, high = max(first, 0), min(first + count, length)
        if high - low == count:
            return read_inside(first, count)
        samples = np.zeros(count, np.complex64)
        if low < high:
            samples[low - first : high - first] = read_inside(low, high - low)
        return samples

    return read
