"""How far a delay, a Doppler or an offset can grow before the target fails, for any receiver."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.design import Answer, ageing_limits, at_target
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.timing import Timing

# The phases that are tried, in order. They take in the first swing of J₀, and more than a whole turn of the carrier.
_PHASES_RAD = np.concatenate([[1e-4, 3e-3], np.geomspace(0.03, 1, 7), np.arange(1.25, 7.6, 0.25)])


def first_failure(
    ber_at: Callable[[FloatArray], FloatArray], target_ber: float, grid: FloatArray, at_once: int = 7
) -> float | None:
    """Return where the BER first passes the target along a rising grid, at whose start it is met; or None.

    The grid is computed a few points at a time, since the answer is usually near its start.
    """
    ber = np.empty(0)
    for start in range(0, grid.size, at_once):
        ber = np.append(ber, ber_at(grid[start : start + at_once]))
        if (ber > target_ber).any():
            first = max(int(np.argmax(ber > target_ber)), 1)
            return at_target(ber_at, target_ber, grid[first - 1 : first + 1], ber[first - 1 : first + 1])
    return None


@dataclass(frozen=True)
class TimingLimits:
    """Where the target first fails, going up from 0. Each limit is found with everything else as it stands."""

    longest_pilot_delay_s: Answer
    highest_residual_doppler_hz: Answer
    highest_carrier_offset_hz: Answer


def timing_limits(
    point: OperatingPoint, timing: Timing, target_ber: float, progress: Progress = no_progress
) -> TimingLimits:
    given = (point, timing, target_ber, progress)
    if not point.channel.fades:
        delay, doppler = (
            _longest_delay(*given),
            Answer(None, "There is no fading, so a residual Doppler has no effect."),
        )
    elif timing.acts_through_rho:
        delay, doppler = ageing_limits(*given)
    else:
        delay, doppler = _longest_delay(*given), _highest_doppler(*given)
    return TimingLimits(delay, doppler, highest_offset(*given))


def highest_offset(
    point: OperatingPoint, timing: Timing, target_ber: float, progress: Progress = no_progress
) -> Answer:
    """Return the carrier offset, of either sign, at which the target first fails. The timing's own is not used.

    With no fading and no noise to speak of, QPSK bears a turn of 45° between pilot and data:

    >>> from sagin_model.fading.channel import STEADY_CHANNEL
    >>> round(highest_offset(OperatingPoint(STEADY_CHANNEL, 80.0, "qpsk"), Timing(0.0, 1e-3), 0.01).value)
    125
    """
    age_s = timing.pilot_delay_s + timing.sync_error_s
    ber_at = _ber_by("carrier_offset_hz", point, timing, progress)
    if ber_at(np.zeros(1))[0] > target_ber:
        return Answer(None, "The target is missed even with no carrier offset.")
    if age_s == 0:
        return Answer(None, "The target is met at any carrier offset: with no delay the carrier has no time to turn.")
    return _limit(ber_at, target_ber, _grid(age_s), "carrier offset")


def _longest_delay(
    point: OperatingPoint, timing: Timing, target_ber: float, progress: Progress = no_progress
) -> Answer:
    """Return the pilot delay at which the target first fails, with the Doppler and the offset as they stand."""
    ber_at = _ber_by("pilot_delay_s", point, timing, progress)
    if ber_at(np.zeros(1))[0] > target_ber:
        return Answer(None, f"The target is missed even with no pilot delay: {fresh_cause(point, timing, target_ber)}.")
    if not timing.fastest_hz:
        return Answer(None, "The target is met at any pilot delay: the channel stands still.")
    return _limit(
        ber_at, target_ber, _grid(timing.residual_doppler_hz, np.abs(timing.carrier_offset_hz)), "pilot delay"
    )


def _highest_doppler(
    point: OperatingPoint, timing: Timing, target_ber: float, progress: Progress = no_progress
) -> Answer:
    """Return the residual Doppler at which the target first fails, with the delay and the offset as they stand."""
    age_s = timing.pilot_delay_s + timing.sync_error_s
    ber_at = _ber_by("residual_doppler_hz", point, timing, progress)
    if ber_at(np.zeros(1))[0] > target_ber:
        still = Timing(0.0, 0.0, linear=timing.linear).applied_to(point)
        cause = "the SNR is too low" if exact_ber(still)[0] > target_ber else "the carrier offset alone is too high"
        return Answer(None, f"The target is missed even with no residual Doppler: {cause}.")
    if age_s == 0:
        return Answer(None, "The target is met at any residual Doppler: with no delay the pilot is never out of date.")
    return _limit(ber_at, target_ber, _grid(age_s), "residual Doppler")


def fresh_cause(point: OperatingPoint, timing: Timing, target_ber: float) -> str:
    """Say why the target is missed next to a pilot."""
    fresh_ber = exact_ber(Timing(0.0, 0.0, linear=timing.linear).applied_to(point))[0]
    return "the SNR is too low" if fresh_ber > target_ber else "the sync error alone is too long"


def _ber_by(
    field: str, point: OperatingPoint, timing: Timing, progress: Progress
) -> Callable[[FloatArray], FloatArray]:
    def ber_at(values: FloatArray) -> FloatArray:
        changed = replace(timing, **{field: values})  # type: ignore[arg-type]
        return np.broadcast_to(exact_ber(changed.applied_to(point), lambda _: progress(0.5)), values.shape)

    return ber_at


def _grid(*factors: float | FloatArray) -> FloatArray:
    """Return 0, and the values x at which 2π·x times any of the factors is one of the phases."""
    return np.unique(
        np.concatenate([[0], *(_PHASES_RAD / (2 * np.pi * max(float(each), 1e-30)) for each in factors if each)])
    )


def _limit(ber_at: Callable[[FloatArray], FloatArray], target_ber: float, grid: FloatArray, name: str) -> Answer:
    found = first_failure(ber_at, target_ber, grid)
    return Answer(None, f"The target is met at any {name}.") if found is None else Answer(found)
