"""How often to send a pilot. With one every T seconds, the delay to the nearest is uniform in (0, T/2]."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.ageing import ageing_curve, turning_phases
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.ber.design import Answer
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.numerics.roots import bracketed_roots

NO_PEAK = "The bound for an ideal code has no peak at any pilot interval"
_FAR_PHASE_RAD = 400.0  # beyond this |J₀| < 0.04, and the BER is a parabola in it
_PANEL_EDGES_RAD = np.concatenate([[0.0], np.geomspace(1e-9, 2.0, 100), np.arange(2.5, _FAR_PHASE_RAD, 0.5)])
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)
_LEAST_GAIN = 1e-9  # in usable bits per bit sent; a smaller gain is lost in the BER's own error
# How far past the shortest interval `longest_interval` looks, in two rounds. The swings of the mean die away with the
# phase, so the steps can grow without passing over a swing that rises more than about 1e-5 above the target.
_SEARCH_OFFSETS_RAD = (
    np.concatenate([[0.0], np.geomspace(1e-8, 0.1, 80), np.arange(0.12, 10.0, 0.02), [10.0]]),
    np.concatenate([np.arange(10.0, _FAR_PHASE_RAD, 0.05), np.geomspace(_FAR_PHASE_RAD, 1e12, 400)]),
)
_PEAK_SEARCH_RHO = np.linspace(-0.4027, 1.0, 1500)  # every value that J₀ takes
_BER_ACCURACY = 1e-5  # nearer to ½ than this, what seems to get through is the quadrature's error


@dataclass(frozen=True)
class PilotPerformance:
    """One value of each for every pilot interval T.

    Attributes:
        overhead: the share of symbols that are pilots, 1/(T·R_s).
        ber_mean: the exact BER, averaged over the delay.
        ber_worst: the BER at the longest delay, T/2.
        ber_highest: the highest BER at any delay up to T/2. It is never below `ber_mean` or `ber_worst`.
        usable_rate_bit_s: see `usable_rate_bit_s`.
    """

    overhead: FloatArray
    ber_mean: FloatArray
    ber_worst: FloatArray
    ber_highest: FloatArray
    usable_rate_bit_s: FloatArray


def usable_rate_bit_s(modulation: str, symbol_rate_hz: Floats, overhead: Floats, ber: Floats) -> FloatArray:
    """Return R_s·(1 − overhead)·log₂M·(1 − H₂(BER)), the bound on what an ideal code could carry over hard decisions.

    H₂ is the binary entropy, and 1 − H₂ is the capacity of a binary symmetric channel. It is ½ at a BER of 0.11:

    >>> round(float(usable_rate_bit_s("qpsk", symbol_rate_hz=1000.0, overhead=0.1, ber=0.11)))
    900
    """
    entropy_bits = (special.entr(ber) + special.entr(1 - ber)) / np.log(2)
    capacity = np.where(np.abs(ber - 0.5) < _BER_ACCURACY, 0.0, np.maximum(1 - entropy_bits, 0.0))
    return symbol_rate_hz * (1 - overhead) * BITS_PER_SYMBOL[modulation] * capacity


def useful_intervals_s(residual_doppler_hz: float, symbol_rate_hz: float, fewest_symbols: float = 100) -> FloatArray:
    """Return intervals, even on a log axis, from nearly all pilots to a few periods of the Doppler."""
    longest_symbols = 4 * symbol_rate_hz / residual_doppler_hz if residual_doppler_hz > 0 else 1e4
    return np.geomspace(1.25, np.clip(longest_symbols, fewest_symbols, 1e12), 121) / symbol_rate_hz


def pilot_performance(
    point: OperatingPoint,
    residual_doppler_hz: float,
    sync_error_s: float,
    symbol_rate_hz: float,
    interval_s: Floats,
    progress: Progress = no_progress,
) -> PilotPerformance:
    """Return what each pilot interval gives at one point, whose own ρ_J is not used. The sync error adds to each delay.

    Raises:
        InputError: if an interval is shorter than one symbol.

    With no line of sight and no noise to speak of, BPSK has the BER (1 − J₀)/2, and J₀ falls no lower than −0.403:

    >>> from sagin_model.fading.channel import Channel
    >>> rayleigh = OperatingPoint(Channel(k_db=-40.0, m=1.0), snr_db=60.0, modulation="bpsk")
    >>> result = pilot_performance(rayleigh, 100.0, sync_error_s=0.0, symbol_rate_hz=1e3, interval_s=0.02)
    >>> result.overhead.round(2).tolist(), result.ber_worst.round(2).tolist(), result.ber_highest.round(2).tolist()
    ([0.05], [0.39], [0.7])
    """
    intervals_s = checked_intervals_s(interval_s, symbol_rate_hz)
    ber_at_rho = ageing_curve(point, progress)
    start, lengths = _phases(residual_doppler_hz, sync_error_s, intervals_s)
    ber_mean = _mean_ber(ber_at_rho, start, lengths)
    ber_worst = ber_at_rho(special.j0(start + lengths))
    # Where the BER is flat, rounding could otherwise put the mean above the maximum.
    ber_highest = np.maximum.reduce([_highest_ber(ber_at_rho, start, lengths), ber_worst, ber_mean])
    overhead = overhead_of(intervals_s, symbol_rate_hz)
    rate_bit_s = usable_rate_bit_s(point.modulation, symbol_rate_hz, overhead, ber_mean)
    return PilotPerformance(overhead, ber_mean, ber_worst, ber_highest, rate_bit_s)


def longest_interval(
    point: OperatingPoint,
    residual_doppler_hz: float,
    sync_error_s: float,
    symbol_rate_hz: float,
    target_ber: float,
    progress: Progress = no_progress,
) -> Answer:
    """Return the longest pilot interval, in seconds, up to which the mean BER meets the target; or why there is none.

    This is the first crossing, going up from one symbol. The mean can come back under the target at longer intervals.

    With no line of sight and no noise to speak of, BPSK has a mean BER near (π·f_r·T)²/24 while that is small:

    >>> from sagin_model.fading.channel import Channel
    >>> rayleigh = OperatingPoint(Channel(k_db=-40.0, m=1.0), snr_db=80.0, modulation="bpsk")
    >>> f"{longest_interval(rayleigh, 100.0, sync_error_s=0.0, symbol_rate_hz=1e6, target_ber=1e-3).value:.1e}"
    '4.9e-04'
    """
    ber_at_rho = ageing_curve(point, progress)
    radians_per_s = np.pi * residual_doppler_hz  # the longest delay is half of the interval
    start, shortest = 2 * radians_per_s * sync_error_s, radians_per_s / symbol_rate_hz

    def spare_ber(lengths: FloatArray) -> FloatArray:
        return target_ber - _mean_ber(ber_at_rho, start, lengths)

    if spare_ber(np.array([shortest]))[0] < 0:
        fresh_ber, synced_ber = ber_at_rho(special.j0(np.array([0.0, start])))
        if fresh_ber > target_ber:
            cause = "the SNR is too low"
        elif synced_ber > target_ber:
            cause = "the sync error alone is too long"
        else:
            cause = "the channel changes too much within one symbol"
        return Answer(None, f"The target is missed even with a pilot next to every symbol: {cause}.")
    if residual_doppler_hz == 0:
        return Answer(
            None, "The target is met at any pilot interval: with no residual Doppler the channel stands still."
        )
    for offsets in _SEARCH_OFFSETS_RAD:
        lengths = shortest + offsets
        spare = spare_ber(lengths)
        if (spare < 0).any():
            missed = max(int(np.argmax(spare < 0)), 1)
            ends, values = (lengths[[missed - 1]], lengths[[missed]]), (spare[[missed - 1]], spare[[missed]])
            length = bracketed_roots(lambda _, x: spare_ber(x), ends, values, 1e-9 * lengths[missed])[0]
            return Answer(max(float(length) / radians_per_s, 1 / symbol_rate_hz))
    return Answer(None, "The target is met at any pilot interval.")


def best_interval(
    point: OperatingPoint,
    residual_doppler_hz: float,
    sync_error_s: float,
    symbol_rate_hz: float,
    progress: Progress = no_progress,
) -> Answer:
    """Return the pilot interval, in seconds, at which the bound for an ideal code peaks; or why it has no peak.

    The bound is `usable_rate_bit_s`. It knows nothing of a target BER, for which see `longest_interval`.
    """
    if residual_doppler_hz == 0:
        return Answer(None, f"{NO_PEAK}: with no residual Doppler the channel stands still.")
    ber_at_rho = ageing_curve(point, progress)
    stale_ber = ber_at_rho(np.zeros(1))  # a very old pilot has ρ_J = 0
    stale_rate_bit_s = usable_rate_bit_s(point.modulation, symbol_rate_hz, 0.0, stale_ber)[0]
    least_gain_bit_s = _LEAST_GAIN * symbol_rate_hz * BITS_PER_SYMBOL[point.modulation]

    def best_of(intervals_s: FloatArray) -> tuple[int, float]:
        ber_mean = _mean_ber(ber_at_rho, *_phases(residual_doppler_hz, sync_error_s, intervals_s))
        overhead = overhead_of(intervals_s, symbol_rate_hz)
        rates_bit_s = usable_rate_bit_s(point.modulation, symbol_rate_hz, overhead, ber_mean)
        return int(rates_bit_s.argmax()), float(rates_bit_s.max())

    longest_s = max(_FAR_PHASE_RAD / (np.pi * residual_doppler_hz), 1e3 / symbol_rate_hz)
    intervals_s = np.geomspace(1 / symbol_rate_hz, min(longest_s, 1e18 / symbol_rate_hz), 600)
    best, rate_bit_s = best_of(intervals_s)
    if rate_bit_s < least_gain_bit_s:
        return Answer(None, f"{NO_PEAK}: the link carries nothing at this SNR.")
    if best == intervals_s.size - 1 or rate_bit_s <= stale_rate_bit_s + least_gain_bit_s:
        return Answer(None, f"{NO_PEAK}: it only levels off, whether or not the target BER is met.")
    for _ in range(3):  # each round narrows the search twentyfold
        intervals_s = np.geomspace(intervals_s[max(best - 1, 0)], intervals_s[min(best + 1, intervals_s.size - 1)], 41)
        best, _ = best_of(intervals_s)
    return Answer(float(intervals_s[best]))


def checked_intervals_s(interval_s: Floats, symbol_rate_hz: float) -> FloatArray:
    """Return the intervals as an array, or refuse one that is shorter than a symbol."""
    intervals_s = np.atleast_1d(np.asarray(interval_s, dtype=float))
    too_short = ~(intervals_s * symbol_rate_hz >= 1 - 1e-9)
    if too_short.any():
        raise InputError(
            f"A pilot interval (interval_s) of {intervals_s[too_short][0]:g} s is shorter than one symbol, "
            f"which lasts {1 / symbol_rate_hz:g} s."
        )
    return intervals_s


def overhead_of(intervals_s: FloatArray, symbol_rate_hz: float) -> FloatArray:
    return np.minimum(1 / (intervals_s * symbol_rate_hz), 1.0)


def _phases(residual_doppler_hz: float, sync_error_s: float, intervals_s: FloatArray) -> tuple[float, FloatArray]:
    """Return the phase 2π·f_r·τ next to a pilot, and how much it grows from there to the middle of each interval."""
    return 2 * np.pi * residual_doppler_hz * sync_error_s, np.pi * residual_doppler_hz * intervals_s


def _mean_ber(ber_at_rho: Callable[[FloatArray], FloatArray], start: float, lengths: FloatArray) -> FloatArray:
    """Return the mean of BER(J₀(phase)), as the phase runs from `start` over each of `lengths`.

    Gauss rules on panels, of which one ends at each length, give all the integrals as one running sum.
    """
    lengths = np.maximum(lengths, 1e-12)  # this avoids 0/0, and J₀ does not change over so short a length
    near = np.minimum(lengths, _FAR_PHASE_RAD)
    reach = near.max(initial=0.0)
    mesh = _PANEL_EDGES_RAD[: np.searchsorted(_PANEL_EDGES_RAD, reach, "right")]
    edges = np.unique(np.concatenate([mesh, turning_phases(start, reach), near.ravel()]))
    half_widths = np.diff(edges)[:, np.newaxis] / 2
    ber = ber_at_rho(special.j0(start + edges[:-1, np.newaxis] + half_widths * (1 + _GAUSS_NODES)))

    last_panel = np.searchsorted(edges, near) - 1
    areas = np.cumsum((half_widths * ber * _GAUSS_WEIGHTS).sum(axis=1))[last_panel]
    if reach == _FAR_PHASE_RAD:
        areas += _far_area(ber_at_rho, start + _FAR_PHASE_RAD, lengths - near)
    return areas / lengths


def _highest_ber(ber_at_rho: Callable[[FloatArray], FloatArray], start: float, lengths: FloatArray) -> FloatArray:
    """Return the maximum of BER(J₀(phase)), as the phase runs from `start` over each of `lengths`.

    It lies at an end of the range that ρ_J covers, or at a peak of the BER inside that range. A strong, shadowed line
    of sight has such a peak near ρ_J = 0, because its amplitude is correlated by ρ_J².
    """
    first, last = special.j0(start), special.j0(start + lengths)
    least_rho, greatest_rho = np.minimum(first, last), np.maximum(first, last)
    for offset in turning_phases(start, 3 * np.pi):  # later swings of J₀ are smaller
        turning_rho = np.where(offset < lengths, special.j0(start + offset), first)
        least_rho, greatest_rho = np.minimum(least_rho, turning_rho), np.maximum(greatest_rho, turning_rho)
    every_rho = np.concatenate([_PEAK_SEARCH_RHO, least_rho.ravel(), greatest_rho.ravel()])
    ber, at_ends = np.split(ber_at_rho(every_rho), [_PEAK_SEARCH_RHO.size])
    highest = at_ends.reshape(2, *lengths.shape).max(axis=0)
    for peak in 1 + np.flatnonzero((ber[1:-1] > ber[:-2]) & (ber[1:-1] >= ber[2:])):
        passed = (least_rho <= _PEAK_SEARCH_RHO[peak]) & (_PEAK_SEARCH_RHO[peak] <= greatest_rho)
        highest[passed] = np.maximum(highest[passed], ber[peak])
    return highest


def _far_area(ber_at_rho: Callable[[FloatArray], FloatArray], start: float, lengths: FloatArray) -> FloatArray:
    """Return ∫ BER(J₀(x)) dx from a large `start`.

    There J₀ is small, so the BER is replaced by its parabola about ρ_J = 0. For large x, ∫J₀ ≈ J₁ and ∫J₀² ≈ (log x)/π.
    """
    step = 0.02
    below, middle, above = ber_at_rho(np.array([-step, 0.0, step]))
    slope, curvature = (above - below) / (2 * step), (above - 2 * middle + below) / (2 * step**2)
    swing = special.j1(start + lengths) - special.j1(start)
    return middle * lengths + slope * swing + curvature * np.log1p(lengths / start) / np.pi
