"""The BER by counting: random bits sent through drawn channels. It shares no formula with the analytic models."""

import cmath
import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress, no_progress, parallel_stream
from sagin_model.ber.constellations import BITS_PER_SYMBOL, axis_count, axis_levels, gray_code
from sagin_model.ber.operating_point import InterpolatedPoint, OperatingPoint
from sagin_model.fading.draws import Amplitudes, Samples, draw_circular, draw_line_of_sight, draw_pairs, draw_scatter

_BLOCK_SYMBOLS = 1 << 15  # fits the cache
_FIRST_BATCH_SYMBOLS = 1 << 12
_LARGEST_BATCH_SYMBOLS = 1 << 18
_PROGRESS_INTERVAL_S = 0.02
_UPDATE_INTERVAL_S = 0.25


@dataclass(frozen=True)
class SimulatedBer:
    """Counts at each point, with the 95% interval `low` to `high`.

    With no errors `ber` is NaN, `low` is 0 and `high` is an upper bound. With no bits yet all three are NaN.
    """

    ber: FloatArray
    low: FloatArray
    high: FloatArray
    errors: NDArray[np.int64]
    bits: NDArray[np.int64]


@dataclass(frozen=True)
class _Batch:
    """Some symbols of one point. Its place in that point's run sets its random numbers."""

    point_index: int
    first_symbol: int
    symbols: int


def simulate_ber(
    point: OperatingPoint,
    seed: int,
    target_errors: int,
    max_symbols: int,
    progress: Progress = no_progress,
    on_update: Callable[[SimulatedBer], None] | None = None,
) -> SimulatedBer:
    """Send symbols at each point until a batch ends with `target_errors` bit errors or more, or `max_symbols` are sent.

    Every symbol meets a channel of its own. The points take turns, and `on_update` is given the counts so far a few
    times a second. One seed gives one result on any number of threads.

    BPSK in Rayleigh fading at 0 dB has the BER (1 − √½)/2 = 0.146:

    >>> from sagin_model.fading.channel import Channel
    >>> rayleigh = OperatingPoint(Channel(k_db=0.0, m=1.0), snr_db=0.0, modulation="bpsk")
    >>> result = simulate_ber(rayleigh, seed=1, target_errors=10**6, max_symbols=200_000)
    >>> result.bits.tolist(), bool(abs(result.ber[0] - 0.146) < 0.005)
    ([200000], True)
    """
    flat = point.flattened()
    tally = _Tally(point, target_errors, int(max_symbols))

    def run(batch: _Batch) -> tuple[_Batch, int, int]:
        return batch, *_count_errors(flat.take(batch.point_index), batch, seed)

    next_progress_s = 0.0
    next_update_s = time.monotonic() + _UPDATE_INTERVAL_S / 4
    with closing(parallel_stream(run, tally.batches())) as results:
        for result in results:
            tally.add(*result)
            now_s = time.monotonic()
            if now_s >= next_progress_s:
                progress(tally.finished_share())
                next_progress_s = now_s + _PROGRESS_INTERVAL_S
            if on_update is not None and now_s >= next_update_s:
                on_update(tally.summary())
                # The intervals of a huge sweep take long, and must not crowd out the counting.
                next_update_s = now_s + max(_UPDATE_INTERVAL_S, 5 * (time.monotonic() - now_s))
    progress(1.0)
    return tally.summary()


def equalised_symbols(point: OperatingPoint, count: int, seed: int) -> tuple[Samples, NDArray[np.bool_]]:
    """Return y/g for `count` random symbols at one point, and whether each is decided wrongly."""
    received, wrong_bits = _transmit(point.flattened().take(0), count, np.random.default_rng(seed))
    return received, wrong_bits > 0


def _transmit(point: OperatingPoint, count: int, rng: np.random.Generator) -> tuple[Samples, NDArray[np.uint8]]:
    """Return the equalised symbols, and how many bits of each are wrong."""
    levels = axis_levels(point.modulation)
    lowest, spacing, top_index = float(levels[0]), float(levels[1] - levels[0]), levels.size - 1
    one_axis = axis_count(point.modulation) == 1

    # Each random byte picks one axis's level, and each two neighbouring levels make one complex symbol.
    sent = rng.bit_generator.random_raw(count // 4 + 1).view(np.uint8)[: 2 * count] & top_index
    symbols = (sent.astype(np.float32) * spacing + lowest).view(np.complex64)
    if one_axis:
        symbols.imag = 0

    def matched(branch: tuple[Samples, Samples]) -> tuple[Samples, Amplitudes]:
        """Return one antenna's g*·y and |g|²."""
        estimate, gain = branch
        heard = gain * symbols
        heard += draw_circular(float(point.noise_power), count, rng)
        heard *= estimate.conj()
        return heard, estimate.real**2 + estimate.imag**2

    branches = map(matched, [_plain_branch(point, count, rng)] if point.is_plain else _branches(point, count, rng))
    received, power = next(branches)
    for heard, own_power in branches:
        received += heard
        power += own_power
    # Multiplying is quicker than complex division, and lets an estimate of exactly 0 through.
    received *= 1 / (power + 1e-30)

    position = (received.view(np.float32) - lowest) * (1 / spacing) + 0.5
    decided = np.clip(position, 0, top_index, out=position).astype(np.uint8)
    wrong_bits = np.bitwise_count(gray_code(sent) ^ gray_code(decided))
    return received, wrong_bits[::2] if one_axis else wrong_bits[::2] + wrong_bits[1::2]


def _plain_branch(point: OperatingPoint, count: int, rng: np.random.Generator) -> tuple[Samples, Samples]:
    estimate, gain = draw_pairs(point.channel, count, rng)
    if point.pilot_noise:
        estimate += draw_circular(float(point.pilot_noise_power), count, rng)
    return estimate, gain


def _branches(point: OperatingPoint, count: int, rng: np.random.Generator) -> Iterator[tuple[Samples, Samples]]:
    """Yield each antenna's estimate, and its gain at the data symbol. All share one line of sight."""
    rho, weights, turns_rad = float(point.channel.rho_jakes), [1.0], [point.turn_rad]
    correlations = np.array([[1, rho], [rho, 1]])
    if isinstance(point, InterpolatedPoint):
        weights, turns_rad = (
            [1 - float(point.later_weight), float(point.later_weight)],
            [*turns_rad, point.later_turn_rad],
        )
        phases_rad = np.array([0, point.earlier_rad, point.later_rad])
        correlations = special.j0(np.subtract.outer(phases_rad, phases_rad))
    at_pilots, at_data = draw_line_of_sight(point.channel, count, rng)
    for _ in range(point.antennas):
        gain, *pilots = draw_scatter(float(point.channel.scatter_power), correlations, count, rng)
        estimate = np.zeros(count, np.complex64)
        for pilot, weight, turn_rad in zip(pilots, weights, turns_rad, strict=True):
            heard = (pilot + at_pilots) * cmath.exp(1j * float(turn_rad))
            if point.pilot_noise:
                heard += draw_circular(float(point.pilot_noise_power), count, rng)
            estimate += weight * heard
        yield estimate, gain + at_data


def _count_errors(point: OperatingPoint, batch: _Batch, seed: int) -> tuple[int, int]:
    """Return the sum over the batch's symbols of their wrong bits, and of the squares of those numbers."""
    sequence = np.random.SeedSequence(seed, spawn_key=(batch.point_index, batch.first_symbol))
    rng = np.random.Generator(np.random.SFC64(sequence))
    errors = squares = 0
    for start in range(0, batch.symbols, _BLOCK_SYMBOLS):
        _, wrong_bits = _transmit(point, min(_BLOCK_SYMBOLS, batch.symbols - start), rng)
        errors += int(wrong_bits.sum(dtype=np.uint32))
        squares += int((wrong_bits * wrong_bits).sum(dtype=np.uint32))
    return errors, squares


class _Tally:
    """The counts of all points, and which batches they still need."""

    def __init__(self, point: OperatingPoint, target_errors: int, max_symbols: int) -> None:
        self.shape, self.bits_per_symbol = point.shape, BITS_PER_SYMBOL[point.modulation]
        self.target_errors, self.max_symbols = target_errors, max_symbols
        self.errors, self.squares, self.symbols = np.zeros((3, point.size), np.int64)
        self.largest_batch = _LARGEST_BATCH_SYMBOLS // point.antennas  # so that Stop is as quick with many
        self.reported_share = 0.0

    def batches(self) -> Iterator[_Batch]:
        """Yield a batch for each unfinished point in turn, half as long as its run so far."""
        waiting = deque((index, 0) for index in range(self.errors.size))
        while waiting:
            index, start = waiting.popleft()
            if start < self.max_symbols and self.errors[index] < self.target_errors:
                size = min(max(start // 2, _FIRST_BATCH_SYMBOLS), self.largest_batch, self.max_symbols - start)
                yield _Batch(index, start, size)
                waiting.append((index, start + size))

    def add(self, batch: _Batch, errors: int, squares: int) -> None:
        """Count a batch, unless its point had finished. How many such batches there are depends on the threads."""
        if self.errors[batch.point_index] < self.target_errors:
            self.errors[batch.point_index] += errors
            self.squares[batch.point_index] += squares
            self.symbols[batch.point_index] += batch.symbols

    def finished_share(self) -> float:
        """Return the symbols sent over those that will be needed at the present error rates. It never goes back."""
        needed = np.maximum(self.symbols, 1) * np.maximum(self.target_errors / np.maximum(self.errors, 1e-9), 1.0)
        share = self.symbols.sum() / np.minimum(needed, self.max_symbols).sum()
        self.reported_share = max(self.reported_share, float(share))
        return self.reported_share

    def summary(self) -> SimulatedBer:
        """Return the Clopper–Pearson interval of as many independent bits as would give the variance seen.

        A symbol's bits share a fade and fail together, so the counts are divided by the design effect: the variance
        seen over that of independent bits (E. L. Korn and B. I. Graubard, Survey Methodology 24(2), 193–201, 1998).
        Until errors show otherwise, a symbol's bits are taken to fail all at once. The bound that is given with no
        errors therefore holds for any channel.
        """
        errors, bits = self.errors.astype(float), self.symbols * self.bits_per_symbol
        rate = errors / np.maximum(bits, 1)
        squared_deviations = self.squares - errors**2 / np.maximum(self.symbols, 1)
        design_effect = (squared_deviations + self.bits_per_symbol) / (errors * (1 - rate) + 1)
        wrong, right = errors / design_effect, (bits - errors) / design_effect
        low = np.where(errors > 0, special.betaincinv(np.maximum(wrong, 1e-3), right + 1, 0.025), 0.0)
        high = np.where(right > 0, special.betaincinv(wrong + 1, np.maximum(right, 1e-3), 0.975), 1.0)
        estimates = np.where([errors > 0, bits > 0, bits > 0], [rate, low, high], math.nan)
        ber, low, high = estimates.reshape(3, *self.shape)
        return SimulatedBer(ber, low, high, self.errors.reshape(self.shape).copy(), bits.reshape(self.shape))
