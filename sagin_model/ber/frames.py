"""How often to send a pilot, with a carrier offset or with interpolation. A frame runs from one pilot to the next.

`pilots` answers the same questions, more quickly, where the BER depends on ρ_J alone.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats, IndexArray
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.ber import pilots
from sagin_model.ber.design import Answer
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.limits import first_failure, fresh_cause
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.timing import Timing
from sagin_model.numerics.interpolation import Interpolant, LogScale, SmoothFunction
from sagin_model.numerics.means import adaptive_means

RESOLVED_CYCLES = 100  # of f_r + |Δf| in a frame. A longer frame is sampled, to about 1%.
_PANEL_RAD, _MOST_PANELS = 3.0, 2048
_SAMPLE_COUNTS = np.arange(3001, 3200, 2)
_FRAMES_AT_ONCE = 128
_SEARCHED_CYCLES = np.concatenate([[1e-5, 1e-4, 1e-3], np.geomspace(5e-3, 8, 28)])
_FITTED_RAD = 26.0


def frame_performance(
    point: OperatingPoint, timing: Timing, symbol_rate_hz: float, interval_s: Floats, progress: Progress = no_progress
) -> pilots.PilotPerformance:
    """Return what each pilot interval gives at one point. The timing's own pilot delay is not used.

    Interpolation halves a pilot's noise midway between two, and with no Doppler that is where the BER is lowest:

    >>> from sagin_model.fading.channel import STEADY_CHANNEL
    >>> link = OperatingPoint(STEADY_CHANNEL, 6.0, "qpsk", pilot_noise=True)
    >>> found = frame_performance(link, Timing(0.0, 0.0, linear=True), 1e6, 1e-3)
    >>> bool(found.ber_worst < found.ber_mean < found.ber_highest)
    True
    """
    intervals_s = pilots.checked_intervals_s(interval_s, symbol_rate_hz)
    if reason := _too_fast(timing, symbol_rate_hz):
        raise InputError(reason)
    parts, pieces = [], np.array_split(intervals_s, -(-intervals_s.size // _FRAMES_AT_ONCE))
    for index, piece in enumerate(pieces):
        frames = _Frames(point, timing, share_of(progress, index, len(pieces)))
        parts.append([*frames.mean_and_highest(piece), frames.ber_at(piece, np.full(piece.size, 0.5))])
    mean, highest, midway = np.concatenate(parts, axis=1)
    overhead = pilots.overhead_of(intervals_s, symbol_rate_hz)
    rate_bit_s = pilots.usable_rate_bit_s(point.modulation, symbol_rate_hz, overhead, mean)
    return pilots.PilotPerformance(overhead, mean, midway, np.maximum.reduce([highest, midway, mean]), rate_bit_s)


def longest_frame(
    point: OperatingPoint, timing: Timing, symbol_rate_hz: float, target_ber: float, progress: Progress = no_progress
) -> Answer:
    """Return the pilot interval at which the mean BER first fails the target, going up from one symbol."""
    if reason := _too_fast(timing, symbol_rate_hz):
        return Answer(None, reason)
    frames, intervals_s = _Frames(point, timing, progress), _searched_s(timing, symbol_rate_hz)
    if frames.mean(intervals_s[:1])[0] > target_ber:
        cause = "the channel changes too much within one symbol"
        if frames.mean(np.zeros(1))[0] > target_ber:
            cause = fresh_cause(point, timing, target_ber) if timing.sync_error_s else "the SNR is too low"
        return Answer(None, f"The target is missed even with a pilot next to every symbol: {cause}.")
    if not timing.fastest_hz:
        return Answer(None, "The target is met at any pilot interval: the channel stands still.")
    if (found_s := first_failure(frames.mean, target_ber, intervals_s)) is None:
        return Answer(
            None, f"The target is met at any pilot interval up to {intervals_s[-1]:.3g} s, where the search ends."
        )
    return Answer(found_s)


def best_frame(
    point: OperatingPoint, timing: Timing, symbol_rate_hz: float, progress: Progress = no_progress
) -> Answer:
    """Return the pilot interval at which `usable_rate_bit_s` peaks; or why it has no peak."""
    if reason := _too_fast(timing, symbol_rate_hz):
        return Answer(None, reason)
    if not timing.fastest_hz:
        return Answer(None, f"{pilots.NO_PEAK}: the channel stands still.")
    frames, intervals_s = _Frames(point, timing, progress), _searched_s(timing, symbol_rate_hz)

    def best_of(intervals_s: FloatArray) -> tuple[int, float]:
        overhead = pilots.overhead_of(intervals_s, symbol_rate_hz)
        rates = pilots.usable_rate_bit_s(point.modulation, 1.0, overhead, frames.mean(intervals_s))
        return int(rates.argmax()), float(rates.max())

    best, bits_a_symbol = best_of(intervals_s)
    if bits_a_symbol < 1e-9:
        return Answer(None, f"{pilots.NO_PEAK}: the link carries nothing at this SNR.")
    if best == intervals_s.size - 1:
        return Answer(None, f"{pilots.NO_PEAK}: it only levels off, whether or not the target BER is met.")
    while (around_s := intervals_s[[max(best - 1, 0), min(best + 1, intervals_s.size - 1)]])[1] > 1.004 * around_s[0]:
        intervals_s = np.geomspace(around_s[0], around_s[1], 9)
        best, _ = best_of(intervals_s)
    return Answer(float(intervals_s[best]))


def _too_fast(timing: Timing, symbol_rate_hz: float) -> str:
    reason = "The channel turns by more than a cycle within one symbol, so no pilot interval can follow it."
    return reason if timing.fastest_hz > symbol_rate_hz else ""


def _searched_s(timing: Timing, symbol_rate_hz: float) -> FloatArray:
    intervals_s = _SEARCHED_CYCLES / max(timing.fastest_hz, 1e-12 * symbol_rate_hz)
    return np.append(1 / symbol_rate_hz, intervals_s[intervals_s > 1 / symbol_rate_hz])


class _Frames:
    """The BER across frames of any length, at one point."""

    def __init__(self, point: OperatingPoint, timing: Timing, progress: Progress) -> None:
        self._point, self._timing = point, replace(timing, pilot_delay_s=0.0)
        self._progress: Progress = lambda _: progress(0.5)

    def ber_at(self, intervals_s: FloatArray, share: FloatArray) -> FloatArray:
        """Return the BER at a share of the way through each frame, which is at most ½ for the nearest pilot."""
        timing = self._timing
        if timing.linear:
            return exact_ber(
                replace(timing, pilot_delay_s=intervals_s / 2).applied_to(self._point, share), self._progress
            )
        curve = _cached_curve(Timing(0.0, 0.0).applied_to(self._point).flattened().take(0), timing)
        return curve(share * intervals_s, self._progress)

    def mean(self, intervals_s: FloatArray) -> FloatArray:
        return self.mean_and_highest(intervals_s)[0]

    def mean_and_highest(self, intervals_s: FloatArray) -> tuple[FloatArray, FloatArray]:
        # The second half of a frame mirrors the first, unless a sync error shifts both of its pilots.
        reach = 1.0 if self._timing.linear and self._timing.sync_error_s else 0.5
        cycles = self._timing.fastest_hz * intervals_s
        short, found = np.flatnonzero(cycles <= RESOLVED_CYCLES), np.empty((2, intervals_s.size))
        panels = np.maximum(np.ceil(2 * np.pi * reach * cycles[short] / _PANEL_RAD), 2 * reach).astype(np.intp)

        def ber_at(rows: IndexArray, x: FloatArray) -> FloatArray:
            return self.ber_at(intervals_s[short[rows]], reach * x)

        if short.size:
            found[:, short] = adaptive_means(ber_at, panels, _MOST_PANELS)
        for row in np.flatnonzero(cycles > RESOLVED_CYCLES):
            count = self._sample_count(reach * intervals_s[row])
            ber = self.ber_at(np.full(count, intervals_s[row]), reach * (np.arange(count) + 0.5) / count)
            found[:, row] = ber.mean(), ber.max()
        return found[0], found[1]

    def _sample_count(self, span_s: float) -> int:
        """Return a number of even steps at which no low harmonic of the offset or the Doppler seems to stand still."""
        harmonics = np.arange(1, 33)[:, np.newaxis]
        cycles = span_s * np.abs(np.hstack([self._timing.carrier_offset_hz, self._timing.residual_doppler_hz]))
        steps = np.multiply.outer(cycles[cycles > 1], harmonics / _SAMPLE_COUNTS)
        return int(_SAMPLE_COUNTS[(harmonics * np.abs(np.sin(np.pi * steps))).min(axis=(0, 1), initial=1).argmax()])


class _DelayCurve:
    """The BER against the delay to the nearest pilot. Each stretch is fitted when it is first asked for."""

    def __init__(self, point: OperatingPoint, timing: Timing) -> None:
        def compute(delay_s: FloatArray, progress: Progress) -> FloatArray:
            return exact_ber(replace(timing, pilot_delay_s=delay_s).applied_to(point), progress)

        # The pilot's age begins to count where its phase reaches the noise's amplitude.
        knee_rad = float(np.clip(np.sqrt(point.noise_power), 1e-6, 0.2))
        edges_rad = np.concatenate([[0], knee_rad * 4 ** np.arange(np.log(0.8 / knee_rad) / np.log(4) - 0.5)])
        radians_per_s = 2 * np.pi * max(timing.fastest_hz, 1e-30)
        self._edges_s = np.append(edges_rad, np.arange(0.8, _FITTED_RAD, 1.2)) / radians_per_s
        self._compute: Callable[[FloatArray, Progress], FloatArray] = compute
        self._fits: dict[int, Interpolant] = {}

    def __call__(self, delay_s: FloatArray, progress: Progress) -> FloatArray:
        ber, stretches = np.empty(delay_s.size), np.searchsorted(self._edges_s, delay_s, "right") - 1
        for stretch in np.unique(stretches).tolist():
            curve = self._fit(stretch, progress) if stretch < self._edges_s.size - 1 else self._compute
            ber[stretches == stretch] = curve(delay_s[stretches == stretch], progress)
        return ber

    def _fit(self, stretch: int, progress: Progress) -> Interpolant:
        if stretch not in self._fits:
            low_s, high_s = self._edges_s[stretch : stretch + 2]
            function = SmoothFunction(self._compute, LogScale(), shortest_piece=(high_s - low_s) / 70)
            self._fits[stretch] = Interpolant(function, [low_s, high_s], progress)
        return self._fits[stretch]


_cached_curve = lru_cache(maxsize=16)(_DelayCurve)
