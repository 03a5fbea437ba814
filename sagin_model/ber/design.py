"""What a link needs, and what it can bear, to meet a target BER. All from the exact model."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.ageing import ageing_curve, turning_phases
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.ratio_average import LEAST_PROBABILITY
from sagin_model.ber.snr_curve import SPAN_DB, fitted_span
from sagin_model.ber.timing import Timing
from sagin_model.numerics.interpolation import Interpolant
from sagin_model.numerics.roots import bracketed_roots

_USUAL_SNRS_DB = np.linspace(0, SPAN_DB, 161)
_SNR_GRID_DB = np.array([-200.0, -20, 0, 7, 14, 21, 28, 35, 42, 50, 60, 75, 100, 140, 200])  # for any other answer
_DIP_REFINEMENTS = 3
# The swings of J₀ shrink as its phase 2π·f_r·τ grows, so one full swing holds every value that is still to come.
_SWING_RAD = 7.5
_SWING_OFFSETS_RAD = np.concatenate([[0.0], np.geomspace(1e-8, 0.1, 80), np.linspace(0.11, _SWING_RAD, 400)])


@dataclass(frozen=True)
class Answer:
    """A value; or None, and the reason in plain words."""

    value: float | None
    reason: str = ""


def ageing_limits(
    point: OperatingPoint, timing: Timing, target_ber: float, progress: Progress = no_progress
) -> tuple[Answer, Answer]:
    """Return the pilot delay and the residual Doppler at which the target first fails, each going up from 0.

    The timing must act through ρ_J alone; `limits` serves any other. The pilot delay plus the sync error is τ_e in
    equation (40) of Zhang et al. 2026.
    """
    ber_at_rho, sync_error_s = ageing_curve(point, progress), float(timing.sync_error_s)
    return (
        _longest_pilot_delay_s(ber_at_rho, target_ber, float(timing.residual_doppler_hz), sync_error_s),
        _highest_residual_doppler_hz(ber_at_rho, target_ber, float(timing.pilot_delay_s) + sync_error_s),
    )


def _ber_by_snr(
    point: OperatingPoint, usual_curve: Interpolant | None, progress: Progress
) -> Callable[[FloatArray], FloatArray]:
    def ber_at(snr_db: FloatArray) -> FloatArray:
        ber, fitted = np.empty(snr_db.size), (snr_db >= 0) & (snr_db <= SPAN_DB) & (usual_curve is not None)
        if usual_curve:
            ber[fitted] = usual_curve(snr_db[fitted])
        ber[~fitted] = exact_ber(replace(point, snr_db=snr_db[~fitted]), lambda _: progress(0.0))
        return ber

    return ber_at


def required_snr(point: OperatingPoint, target_ber: float, progress: Progress = no_progress) -> Answer:
    """Return the least Es/N₀, in dB, at which one point meets the target. Its own SNR is not used.

    BPSK in Rayleigh fading, with a perfect estimate, needs an SNR of (1 − 2·BER)²/(4·BER·(1 − BER)):

    >>> from sagin_model.fading.channel import Channel
    >>> round(required_snr(OperatingPoint(Channel(k_db=0.0, m=1.0), 0.0, "bpsk"), target_ber=1e-3).value, 2)
    23.97
    """
    if curve := fitted_span(point, 0, lambda _: progress(0.0)):
        ber = curve(_USUAL_SNRS_DB)
        if first := int(np.argmax(ber <= target_ber)):
            bracket = slice(first - 1, first + 1)
            return Answer(at_target(curve, target_ber, _USUAL_SNRS_DB[bracket], ber[bracket]))
    ber_at, snr_db = _ber_by_snr(point, curve, progress), _SNR_GRID_DB
    ber, (ber_floor,) = np.split(ber_at(np.append(snr_db, np.inf)), [-1])
    if ber[0] <= target_ber:
        return Answer(None, "The target is met at any SNR.")
    for _ in range(_DIP_REFINEMENTS):
        # Noise can undo some of the errors that a biased estimate makes. The BER then dips below its floor at a
        # finite SNR, and the target may be met in that dip.
        best = int(ber.argmin())
        if not (0 < best < ber.size - 1 and target_ber < ber[best] < ber_floor * (1 - 1e-5)):
            break
        added_db = np.linspace(snr_db[best - 1], snr_db[best + 1], 8)[1:-1]
        snr_db, position = np.unique(np.append(snr_db, added_db), return_index=True)
        ber = np.append(ber, ber_at(added_db))[position]
    if first := int(np.argmax(ber <= target_ber)):
        return Answer(at_target(ber_at, target_ber, snr_db[first - 1 : first + 1], ber[first - 1 : first + 1]))
    if ber_floor > target_ber:
        cause = (
            "the carrier offset and the pilot's age leave" if np.any(point.turn_rad) else "the outdated pilot leaves"
        )
        return Answer(None, f"No SNR meets the target: {cause} an error floor of {ber_floor:.3g}.")
    return Answer(None, f"No SNR up to {snr_db[-1]:g} dB meets the target.")


def _longest_pilot_delay_s(
    ber_at_rho: Callable[[FloatArray], FloatArray], target_ber: float, residual_doppler_hz: float, sync_error_s: float
) -> Answer:
    radians_per_s = 2 * np.pi * residual_doppler_hz
    fresh_ber, synced_ber = ber_at_rho(special.j0(np.array([0.0, radians_per_s * sync_error_s])))
    if synced_ber > target_ber:
        cause = "the SNR is too low" if fresh_ber > target_ber else "the sync error alone is too long"
        return Answer(None, f"The target is missed even with no pilot delay: {cause}.")
    if residual_doppler_hz == 0:
        return Answer(None, "The target is met at any pilot delay: with no residual Doppler the channel stands still.")
    phase = _first_failing_phase(ber_at_rho, target_ber, radians_per_s * sync_error_s)
    return Answer(None, "The target is met at any pilot delay.") if phase is None else Answer(phase / radians_per_s)


def _highest_residual_doppler_hz(
    ber_at_rho: Callable[[FloatArray], FloatArray], target_ber: float, delay_s: float
) -> Answer:
    if ber_at_rho(np.ones(1))[0] > target_ber:
        return Answer(None, "The target is missed even with no residual Doppler: the SNR is too low.")
    if delay_s == 0:
        return Answer(None, "The target is met at any residual Doppler: with no delay the pilot is never out of date.")
    phase = _first_failing_phase(ber_at_rho, target_ber, 0.0)
    if phase is None:
        return Answer(None, "The target is met at any residual Doppler.")
    return Answer(phase / (2 * np.pi * delay_s))


def _first_failing_phase(
    ber_at_rho: Callable[[FloatArray], FloatArray], target_ber: float, start: float
) -> float | None:
    """Return how far 2π·f_r·τ can grow from `start`, where the target is met, before it fails; else None."""

    def ber_at(offset: FloatArray) -> FloatArray:
        return ber_at_rho(special.j0(start + offset))

    offsets = np.union1d(_SWING_OFFSETS_RAD, turning_phases(start, _SWING_RAD))
    ber = ber_at(offsets)
    first = int(np.argmax(ber > target_ber))
    return at_target(ber_at, target_ber, offsets[first - 1 : first + 1], ber[first - 1 : first + 1]) if first else None


def at_target(
    ber_at: Callable[[FloatArray], FloatArray], target_ber: float, bracket: FloatArray, bracket_ber: FloatArray
) -> float:
    """Return where the BER equals the target, to 1e-6 of it. The search is on log BER, which is nearly straight."""

    def log_margin(ber: FloatArray) -> FloatArray:
        return np.log(target_ber / np.maximum(ber, LEAST_PROBABILITY))

    margins = log_margin(bracket_ber)
    roots = bracketed_roots(
        lambda _, x: log_margin(ber_at(x)),
        (bracket[:1], bracket[1:]),
        (margins[:1], margins[1:]),
        tolerance=1e-10 * abs(bracket).max(),
        value_tolerance=1e-6 * min(1.0, abs(np.log(2 * target_ber))),  # near ½ the BER hardly moves
    )
    return float(roots[0])
