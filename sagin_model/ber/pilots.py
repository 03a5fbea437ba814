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

_FAR_PHASE_RAD = 400.0  # beyond this |J₀| < 0.04, and the BER is a parabola in it
_PANEL_EDGES_RAD = np.concatenate([[0.0], np.geomspace(1e-9, 2.0, 100), np.arange(2.5, _FAR_PHASE_RAD, 0.5)])
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)
_LEAST_GAIN = 1e-9  # in bits per bit sent; less than this is lost in the BER's own error

_BER_ACCURACY = 1e-5  # nearer to ½ than this, what seems to get through is the quadrature's error


@dataclass(frozen=True)
class PilotPerformance:
    """One value of each for every pilot interval T.

    Attributes:
        overhead: the share of symbols that are pilots, 1/(T·R_s).
        ber_mean: the exact BER, averaged over the delay.
        ber_worst: the BER at the longest delay, T/2.
        ber_highest: the highest BER at any delay. It exceeds `ber_worst` once J₀ has passed its first minimum.
        usable_rate_bit_s: see `usable_rate_bit_s`.
    """

    overhead: FloatArray
    ber_mean: FloatArray
    ber_worst: FloatArray
    ber_highest: FloatArray
    usable_rate_bit_s: FloatArray


def usable_rate_bit_s(modulation: str, symbol_rate_hz: Floats, overhead: Floats, ber: Floats) -> FloatArray:
    """Return R_s·(1 − overhead)·log₂M·(1 − H₂(BER)): what an ideal code could carry over the hard decisions."""
    entropy_bits = (special.entr(ber) + special.entr(1 - ber)) / np.log(2)
    capacity = np.where(np.abs(ber - 0.5) < _BER_ACCURACY, 0.0, np.maximum(1 - entropy_bits, 0.0))
    return symbol_rate_hz * (1 - overhead) * BITS_PER_SYMBOL[modulation] * capacity


def useful_intervals_s(residual_doppler_hz: float, symbol_rate_hz: float) -> FloatArray:
    """Return intervals, even on a log axis, from nearly all pilots to a few periods of the Doppler."""
    longest_symbols = 4 * symbol_rate_hz / residual_doppler_hz if residual_doppler_hz > 0 else 1e4
    return np.geomspace(1.25, np.clip(longest_symbols, 1e2, 1e12), 121) / symbol_rate_hz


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
    """
    intervals_s = np.atleast_1d(np.asarray(interval_s, dtype=float))
    too_short = ~(intervals_s * symbol_rate_hz >= 1 - 1e-9)
    if too_short.any():
        raise InputError(
            f"A pilot interval (interval_s) of {intervals_s[too_short][0]:g} s is shorter than one symbol, "
            f"which lasts {1 / symbol_rate_hz:g} s."
        )
    ber_at_rho = ageing_curve(point, progress)
    start, lengths = 2 * np.pi * residual_doppler_hz * sync_error_s, np.pi * residual_doppler_hz * intervals_s
    ber_mean, ber_highest = _mean_and_highest(ber_at_rho, start, lengths)
    ber_worst = ber_at_rho(special.j0(start + lengths))
    overhead = np.minimum(1 / (intervals_s * symbol_rate_hz), 1.0)
    rate_bit_s = usable_rate_bit_s(point.modulation, symbol_rate_hz, overhead, ber_mean)
    return PilotPerformance(overhead, ber_mean, ber_worst, np.maximum(ber_highest, ber_worst), rate_bit_s)


def best_interval(
    point: OperatingPoint,
    residual_doppler_hz: float,
    sync_error_s: float,
    symbol_rate_hz: float,
    progress: Progress = no_progress,
) -> Answer:
    """Return the pilot interval, in seconds, with the highest usable rate; or why there is none."""
    if residual_doppler_hz == 0:
        return Answer(None, "A longer interval is always better: with no residual Doppler the channel stands still.")
    stale_ber = ageing_curve(point, progress)(np.zeros(1))
    stale_rate_bit_s = usable_rate_bit_s(point.modulation, symbol_rate_hz, 0.0, stale_ber)[0]
    least_gain_bit_s = _LEAST_GAIN * symbol_rate_hz * BITS_PER_SYMBOL[point.modulation]

    def best_of(intervals_s: FloatArray) -> tuple[int, float]:
        rates_bit_s = pilot_performance(
            point, residual_doppler_hz, sync_error_s, symbol_rate_hz, intervals_s, lambda _: progress(1.0)
        ).usable_rate_bit_s
        return int(rates_bit_s.argmax()), float(rates_bit_s.max())

    longest_s = max(_FAR_PHASE_RAD / (np.pi * residual_doppler_hz), 1e3 / symbol_rate_hz)
    intervals_s = np.geomspace(1 / symbol_rate_hz, min(longest_s, 1e18 / symbol_rate_hz), 600)
    best, rate_bit_s = best_of(intervals_s)
    if rate_bit_s < least_gain_bit_s:
        return Answer(None, "No interval is best: the link carries nothing at this SNR.")
    if best == intervals_s.size - 1 or rate_bit_s <= stale_rate_bit_s + least_gain_bit_s:
        return Answer(None, "Very long intervals do best: fresher pilots would cost more symbols than they save.")
    for _ in range(3):
        intervals_s = np.geomspace(intervals_s[max(best - 1, 0)], intervals_s[min(best + 1, intervals_s.size - 1)], 41)
        best, _ = best_of(intervals_s)
    return Answer(float(intervals_s[best]))


def _mean_and_highest(
    ber_at_rho: Callable[[FloatArray], FloatArray], start: float, lengths: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the mean and the maximum of BER(J₀(phase)), as the phase runs from `start` over each of `lengths`."""
    lengths = np.maximum(lengths, 1e-12)  # J₀ is constant over less
    near = np.minimum(lengths, _FAR_PHASE_RAD)
    reach = near.max(initial=0.0)
    mesh = _PANEL_EDGES_RAD[: np.searchsorted(_PANEL_EDGES_RAD, reach, "right")]
    edges = np.unique(np.concatenate([mesh, turning_phases(start, reach), near.ravel()]))
    half_widths = np.diff(edges)[:, np.newaxis] / 2
    ber = ber_at_rho(special.j0(start + edges[:-1, np.newaxis] + half_widths * np.append(1 + _GAUSS_NODES, 0.0)))

    last_panel = np.searchsorted(edges, near) - 1
    areas = np.cumsum((half_widths * ber[:, :-1] * _GAUSS_WEIGHTS).sum(axis=1))[last_panel]
    if reach == _FAR_PHASE_RAD:
        areas += _far_area(ber_at_rho, start + _FAR_PHASE_RAD, lengths - near)
    return areas / lengths, np.maximum.accumulate(ber.max(axis=1))[last_panel]


def _far_area(ber_at_rho: Callable[[FloatArray], FloatArray], start: float, lengths: FloatArray) -> FloatArray:
    """Return ∫ BER(J₀(x)) dx from a large `start`, where ∫J₀ ≈ J₁ and ∫J₀² ≈ (log x)/π."""
    step = 0.02
    below, middle, above = ber_at_rho(np.array([-step, 0.0, step]))
    slope, curvature = (above - below) / (2 * step), (above - 2 * middle + below) / (2 * step**2)
    swing = special.j1(start + lengths) - special.j1(start)
    return middle * lengths + slope * swing + curvature * np.log1p(lengths / start) / np.pi
