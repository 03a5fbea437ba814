"""From a scenario to the channel that a radio sees along its chosen pass, and to a stretch of that pass."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TypeAlias

import numpy as np

from sagin_model.base.constants import SPEED_OF_LIGHT_M_S
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.link.refraction import aim_ray
from sagin_model.orbit.look import look
from sagin_model.orbit.passes import Pass
from sagin_model.radio.fading_history import SLOW_SHADOWING_RATIO, FadingHistory
from sagin_model.radio.pass_channel import DELAY_POINTS, DelayCurve, PassChannel
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.budget import budget_along
from sagin_model.studies.derived import residual_doppler_hz, shadowing_at, symbol_rate_hz
from sagin_model.studies.element_notes import age_notes
from sagin_model.studies.geometry import Geometry, chosen_pass, satellite_label
from sagin_model.studies.operating import channel_of
from sagin_model.text.quantities import format_duration, format_quantity, parse_quantity
from sagin_model.text.times import format_time, parse_time
from sagin_model.text.wording import quoted

Start: TypeAlias = str | float | datetime | np.datetime64 | None
"""It is "rise" (also if empty), "peak", a date and time, or the time after the rise, such as 90 or "1.5 min"."""

_LEVEL_POINTS = 4001
_LEVEL_PIECES = 8
_DELAY_STEP_S = 0.25
_MOST_DELAY_STEPS = 2**15
_SLACK_S = 1e-3  # a time that was copied from a table has been rounded
_CN0_RANGE_DB_HZ = (-100.0, 400.0)  # beyond it the samples would not fit in single precision
_NO_SIGNAL_DB_HZ = -500.0


@dataclass(frozen=True)
class Stretch:
    """A part of the chosen pass. `start_s` is a POSIX time."""

    geometry: Geometry
    whole: Pass
    start_s: float
    duration_s: float

    @property
    def after_rise_s(self) -> float:
        return self.start_s - self.whole.rise_s

    @property
    def start_words(self) -> str:
        return "the rise" if self.after_rise_s < _SLACK_S else f"{round(self.after_rise_s, 3):,.10g} s after the rise"


def typed_duration_s(text: str | None, decimal_comma: bool = False) -> float | None:
    return _typed("The duration", text, "s", decimal_comma)


def typed_rate_hz(text: str | None, decimal_comma: bool = False) -> float | None:
    """Read a rate such as "2.4M", "48 kHz" or "1 MS/s"."""
    return _typed("The rate", re.sub(r"(?i)(sa?/s|sps)\s*$", "Hz", text or ""), "Hz", decimal_comma)


def _typed(name: str, text: str | None, unit: str, decimal_comma: bool) -> float | None:
    try:
        return parse_quantity(text, unit, decimal_comma) if text and text.strip() else None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def stretch_of(scenario: Scenario, start: Start, duration_s: float | None, progress: Progress) -> Stretch:
    """Return the pass from `start` for `duration_s`, or else to its set."""
    geometry, chosen = chosen_pass(scenario, progress)
    text = "rise" if start is None else str(start).strip() or "rise"
    start_s = round(_start_s(chosen, text), 6)
    if not chosen.rise_s - _SLACK_S <= start_s < chosen.set_s - _SLACK_S:
        raise InputError(
            f"The start, {quoted(text)}, is not within pass {scenario.window.pass_number}, which lasts from "
            f"{_time_text(chosen.rise_s)} to {_time_text(chosen.set_s)}."
        )
    rest = Stretch(geometry, chosen, start_s, chosen.set_s - start_s)
    if duration_s is None:
        return rest
    if not 0 < duration_s < math.inf:
        raise InputError(f"The duration must be a time above 0, not {duration_s:g} s.")
    return first_part(rest, duration_s, "The duration")


def first_part(rest: Stretch, duration_s: float, subject: str) -> Stretch:
    """Return the beginning of the rest of a pass, or say that `subject` outlasts it."""
    if duration_s > rest.duration_s + _SLACK_S:
        earlier = "start earlier, " if duration_s <= rest.whole.duration_s else ""
        raise InputError(
            f"{subject} outlasts the pass: it is {duration_s:,.6g} s, and the pass ends {rest.duration_s:,.6g} s after "
            f"the start. Give a shorter duration (--duration), {earlier}or choose a longer pass."
        )
    return Stretch(rest.geometry, rest.whole, rest.start_s, duration_s)


def pass_words(scenario: Scenario, progress: Progress, between: str = " ") -> str:
    """Say which pass this is, in two sentences with `between` between them."""
    chosen = chosen_pass(scenario, progress)[1]
    return (
        f"{satellite_label(scenario)}, pass {scenario.window.pass_number}, at "
        f"{format_quantity(scenario.link.carrier_hz, 'Hz')}.{between}It rises at "
        f"{datetime.fromtimestamp(chosen.rise_s, UTC):%Y-%m-%d %H:%M:%S} UTC, peaks at "
        f"{chosen.peak_elevation_deg:.0f}° and lasts {format_duration(chosen.duration_s)}."
    )


def orbit_notes(scenario: Scenario, stretch: Stretch) -> list[str]:
    return [*stretch.geometry.notes, *age_notes(scenario, stretch.start_s, stretch.start_s + stretch.duration_s)]


def pass_channel(scenario: Scenario, progress: Progress) -> tuple[PassChannel, list[str]]:
    """Return the channel of the whole pass, so that every stretch of it agrees with every other, and notes."""
    geometry, chosen = chosen_pass(scenario, progress)
    time_s = np.union1d(np.linspace(chosen.rise_s, chosen.set_s, _LEVEL_POINTS), [chosen.peak_s])
    levels, elevations = [], []
    notes: list[str] = []
    for index, piece in enumerate(np.array_split(time_s, _LEVEL_PIECES)):
        progress(index / _LEVEL_PIECES)
        seen = look(geometry.orbit, geometry.terminal, piece)
        ray = aim_ray(seen.elevation_deg, seen.range_m, scenario.terminal.altitude_m)
        budget = budget_along(scenario, ray)
        held_db_hz = budget["snr_db"] + 10 * np.log10(symbol_rate_hz(scenario))
        levels.append(np.broadcast_to(budget["cn0_db_hz"] if scenario.link.snr_db is None else held_db_hz, piece.shape))
        elevations.append(ray.apparent_elevation_deg)
        notes += budget.notes
    cn0_db_hz = np.fmax(np.concatenate(levels), _NO_SIGNAL_DB_HZ)  # also where no ray reaches the satellite
    peak_db_hz = float(cn0_db_hz[np.searchsorted(time_s, chosen.peak_s)])
    if not _CN0_RANGE_DB_HZ[0] <= peak_db_hz <= _CN0_RANGE_DB_HZ[1]:
        raise InputError(
            "C/N₀ at the peak of this pass is outside {:g} to {:g} dB·Hz, so no radio could record it. "
            "Look at the budget.".format(*_CN0_RANGE_DB_HZ)
        )
    law = channel_of(scenario, shadowing_at(scenario, np.concatenate(elevations))[0])
    k_db, m = (np.broadcast_to(values, time_s.shape).astype(float) for values in (law.k_db, law.m))
    fading = None
    if law.fades:
        fading = FadingHistory(residual_doppler_hz(scenario), m, law.slow_shadowing, scenario.simulation.seed)
        notes += _fading_notes(fading, law.slow_shadowing)
    if scenario.link.snr_db is not None:
        notes.append(
            f"link.snr_db holds Es/N₀ at {scenario.link.snr_db:g} dB along the whole pass. At "
            f"{format_quantity(symbol_rate_hz(scenario), 'Bd')} that is a C/N₀ of {peak_db_hz:.1f} dB·Hz."
        )
    if scenario.receiver.antennas > 1:
        notes.append(f"This is what one antenna receives. The timeline's BER combines {scenario.receiver.antennas}.")
    delay, elapsed_s = _delay_curve(geometry, chosen), time_s - chosen.rise_s
    return PassChannel(scenario.link.carrier_hz, delay, peak_db_hz, elapsed_s, cn0_db_hz, k_db, m, fading), notes


def require_rate_for_fading(scenario: Scenario, rate_hz: float, name: str) -> None:
    if rate_hz < 2 * (doppler_hz := residual_doppler_hz(scenario)):
        raise InputError(
            f"A {name} of {format_quantity(rate_hz, 'Hz')} cannot hold fading whose residual Doppler is "
            f"{format_quantity(doppler_hz, 'Hz', digits=4)}: it must be at least twice that. Raise the rate, lower "
            "fading.residual_doppler_hz, or turn off fading.enabled."
        )


def _fading_notes(fading: FadingHistory, slow_shadowing: bool) -> list[str]:
    if not fading.residual_doppler_hz:
        return [
            "With no residual Doppler the fading stands still: the whole pass has one random gain, which "
            "simulation.seed chooses. The timeline's BER is the mean over all such gains."
        ]
    return [
        f"The shadowing is slow: here it changes {SLOW_SHADOWING_RATIO} times more slowly than the scatter. Only a "
        f"mean over far more than {SLOW_SHADOWING_RATIO / fading.residual_doppler_hz:.3g} s has the timeline's BER."
    ] * slow_shadowing


def _delay_curve(geometry: Geometry, chosen: Pass) -> DelayCurve:
    """The step is a power of two, so that each POSIX time is exact. Rounding one would cost a millimetre."""
    duration_s = max(chosen.duration_s, _SLACK_S)
    usual_s = max(_DELAY_STEP_S, duration_s / _MOST_DELAY_STEPS)
    step_s = 2.0 ** math.floor(math.log2(min(usual_s, duration_s / (DELAY_POINTS + 1))))
    time_s = step_s * np.arange(math.ceil(chosen.rise_s / step_s), (chosen.rise_s + duration_s) // step_s + 1)
    pieces = np.array_split(time_s, _LEVEL_PIECES if len(time_s) > _LEVEL_POINTS else 1)
    range_m = np.concatenate([look(geometry.orbit, geometry.terminal, piece).range_m for piece in pieces])
    return DelayCurve(time_s[0] - chosen.rise_s, step_s, range_m / SPEED_OF_LIGHT_M_S)


def _start_s(chosen: Pass, text: str) -> float:
    if text.lower() in ("rise", "peak"):
        return chosen.rise_s if text.lower() == "rise" else chosen.peak_s
    try:
        return parse_time(text).timestamp()
    except InputError as error:
        with suppress(InputError):
            return chosen.rise_s + parse_quantity(text, "s")
        raise InputError(
            f"The start: {error} It may also be rise, peak, or a time after the rise, such as 90 s."
        ) from None


def _time_text(time_s: float) -> str:
    return format_time(datetime.fromtimestamp(time_s, UTC))[:-4] + "Z"
