"""Measured Doppler laid over the prediction."""

import os
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.doppler.reader import MeasuredDoppler, read_measured_doppler
from sagin_model.orbit.doppler import doppler_hz
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.look import look
from sagin_model.scenario.scenario import Scenario
from sagin_model.session.measurement import Measurement
from sagin_model.session.session import Session
from sagin_model.studies.element_notes import age_notes
from sagin_model.studies.engine.commands import Option, command
from sagin_model.studies.engine.inputs import Inputs
from sagin_model.studies.geometry import find_geometry, window_s
from sagin_model.text.quantities import format_quantity
from sagin_model.text.times import parse_time

# No satellite's Doppler reaches 1e-4 of its carrier, so a larger frequency is the received one, not a shift.
_LARGEST_RELATIVE_SHIFT = 1e-4
_CARRIER_MISMATCH = 1e-3
_LEAD_S = 600
_SHORTEST_GAP_BETWEEN_PASSES_S = 600
# Where a gap is searched for the satellite's setting. The golden ratio keeps them out of step with any orbit.
_GAP_FRACTIONS = np.arange(1, 17) * (5**0.5 - 1) / 2 % 1
_FEWEST_SAMPLES_TO_JUDGE = 5


@command(
    "measured Doppler against the prediction",
    Option("--doppler", "path", "CSV, JSON or CCSDS TDM; default: the session's", "FILE"),
    Option("--time-zero", "time_zero", "what the file's seconds count from", "TIME", parse_time),
    Option("--offset-per-pass", "offset_per_pass", "fit a frequency offset for each pass"),
    takes="inputs",
)
def _command(inputs: Inputs, **options: Any) -> Table:
    return compare_measurement(inputs.session, keep_carrier="link.carrier_hz" in inputs.set_keys, **options)


def compare_measurement(
    session: Session,
    path: str | os.PathLike[str] | None = None,
    *,
    time_zero: datetime | None = None,
    offset_per_pass: bool | None = None,
    keep_carrier: bool = False,
    progress: Progress = no_progress,
) -> Table:
    """Compare the file at `path`, or else the session's own measurement, with the prediction.

    The session's times must be resolved. `time_zero` is what the file's seconds count from. An `offset_per_pass` of
    None leaves the measurement's own choice. The measured carrier replaces the session's, unless `keep_carrier`.
    """
    scenario, measurement = session.scenario, session.measurement
    notes: list[str] = []
    stated_hz = None
    if path is not None:
        read = read_measured_doppler(path, progress)
        measurement, stated_hz = timed_measurement(read, scenario, time_zero), read.carrier_hz
        if measurement is None:
            cause = f"{os.fspath(path)} counts seconds from an unknown start. Give it with --time-zero TIME."
            raise InputError(" ".join([cause, *read.warnings[-1:]]))
        notes += reading_notes(read, scenario)
        if time_zero and read.absolute_time:
            notes.append(f"The time zero has no effect, because the times in {os.fspath(path)} are dates.")
    elif time_zero:
        raise InputError("--time-zero is for a file's seconds; give --doppler FILE too.")
    if measurement is None:
        raise InputError("The session holds no measured Doppler. Give a file with --doppler FILE.")
    if offset_per_pass is not None:
        measurement = replace(measurement, offset_per_pass=offset_per_pass)
    if not keep_carrier and (carrier_hz := _matching_carrier_hz(scenario, measurement, stated_hz)):
        scenario = scenario.with_values({"link.carrier_hz": carrier_hz})
        notes.append(f"link.carrier_hz is taken as {format_quantity(carrier_hz, 'Hz')}, as measured.")
    if nearer := _nearer_set(scenario, measurement):
        scenario = scenario.with_values({"orbit.omm": nearer})
        notes.append(f"The set of {nearer.epoch_utc:%Y-%m-%d %H:%M} UTC is nearer the measurement, and is used for it.")
    table = measured_doppler(scenario, measurement, progress)
    return Table(table, [*notes, *table.notes])


def timed_measurement(
    read: MeasuredDoppler, scenario: Scenario, time_zero: datetime | None = None
) -> Measurement | None:
    """Put a file's rows on the clock and in Hz, or return None if they count from a start that nobody has given."""
    start = time_zero or read.start_utc
    if not read.absolute_time and start is None:
        return None
    zero_s = 0.0 if read.absolute_time or start is None else start.timestamp()
    frequency_hz = read.readings
    if read.are_range_rates:
        carrier_hz = read.carrier_hz or scenario.link.carrier_hz
        frequency_hz = carrier_hz + doppler_hz(read.readings, carrier_hz)
    return Measurement(read.name, tuple((read.time_s + zero_s).tolist()), tuple(frequency_hz.tolist()))


def reading_notes(read: MeasuredDoppler, scenario: Scenario) -> list[str]:
    """Return the file's warnings, and what `timed_measurement` had to assume."""
    if not read.are_range_rates or read.carrier_hz:
        return list(read.warnings)
    carrier = format_quantity(scenario.link.carrier_hz, "Hz")
    return [*read.warnings, f"The file gives range rates and no carrier, so they are shown as Doppler at {carrier}."]


def measured_doppler(scenario: Scenario, measurement: Measurement, progress: Progress = no_progress) -> Table:
    """Fit a constant between measured and predicted frequency by least squares, and return the residual.

    There is one constant for all rows or, if the measurement asks for it, one for each pass.
    """
    found = find_geometry(scenario, progress=progress)
    time_s, frequency_hz = np.array(measurement.time_s), np.array(measurement.frequency_hz)
    carrier_hz = scenario.link.carrier_hz
    if np.abs(time_s - found.terminal.start_s).max() > 367 * 86_400:
        raise InputError(
            "The measurement is over a year from window.start. Set the start, and the satellite, to match."
        )
    seen = look(found.orbit, found.terminal, time_s)
    predicted_hz = doppler_hz(seen.range_rate_m_s, carrier_hz)
    is_received = _is_received(measurement, carrier_hz)
    shift_hz = frequency_hz - (carrier_hz if is_received else 0)
    pass_index = pass_indices(scenario, time_s, progress)
    offset_index = pass_index if measurement.offset_per_pass else np.zeros_like(pass_index)
    offset_hz = _means(shift_hz - predicted_hz, offset_index)
    residual_hz = shift_hz - offset_hz - predicted_hz
    notes = age_notes(scenario, time_s.min(), time_s.max())
    if better_hz := _matching_carrier_hz(scenario, measurement):
        notes.append(
            f"The measurement is near {format_quantity(better_hz, 'Hz', digits=6)}: set link.carrier_hz to it."
        )
    if np.mean(seen.elevation_deg < -2) > 0.1:
        notes.append("The satellite is below the horizon at the measured times. Check it, the terminal and the times.")
    notes += _offset_notes(residual_hz, pass_index, measurement.offset_per_pass)
    notes += _mismatch_notes(time_s, residual_hz, predicted_hz, offset_index)
    notes += _scale_notes(shift_hz, predicted_hz, pass_index, None if is_received else carrier_hz)
    columns = {
        "time_utc": utc_column(time_s),
        "measured_doppler_hz": shift_hz - offset_hz,
        "doppler_hz": predicted_hz,
        "residual_hz": residual_hz,
        "offset_hz": offset_hz,
        "rms_hz": _rms(residual_hz),
    }
    return Table(columns, notes)


def pass_indices(scenario: Scenario, time_s: FloatArray, progress: Progress = no_progress) -> NDArray[np.intp]:
    """Return the pass of each time, counted from 0. A pass ends at a long gap in which the satellite sets.

    The scenario's window and mask play no part, since a recording may reach beyond both.
    """
    found, ordered_s = find_geometry(scenario, progress=progress), np.sort(time_s)
    gaps = np.flatnonzero(np.diff(ordered_s) > _SHORTEST_GAP_BETWEEN_PASSES_S)
    if not len(gaps):
        return np.zeros(len(time_s), dtype=np.intp)
    before_s, after_s = ordered_s[gaps], ordered_s[gaps + 1]
    within_s = before_s[:, None] + np.outer(after_s - before_s, _GAP_FRACTIONS)
    elevation_deg = look(found.orbit, found.terminal, within_s.ravel()).elevation_deg.reshape(within_s.shape)
    return np.searchsorted(after_s[elevation_deg.min(axis=1) < 0], time_s, side="right")


def fitting_values(
    scenario: Scenario, measurement: Measurement, stated_carrier_hz: float | None = None
) -> tuple[dict[str, object], list[str]]:
    """Return the changes that put the scenario on a measurement's carrier and time, and notes that say so."""
    values: dict[str, object] = {}
    notes = []
    if carrier_hz := _matching_carrier_hz(scenario, measurement, stated_carrier_hz):
        values["link.carrier_hz"] = carrier_hz
        notes.append(f"The carrier is now {format_quantity(carrier_hz, 'Hz')}, as measured.")
    start_s, stop_s = window_s(scenario)
    if not start_s <= min(measurement.time_s) <= stop_s or _nearer_set(scenario, measurement):
        start = utc_column(min(measurement.time_s) - _LEAD_S).astype("datetime64[m]")
        values |= {"window.start": str(start), "window.pass_number": 1}
        notes.append("The time window now starts just before the measurement.")
    return values, notes


def _nearer_set(scenario: Scenario, measurement: Measurement) -> ElementSet | None:
    """Return the satellite's element set that is nearest the measurement, if another one is flown."""
    orbit, first_s = scenario.orbit, min(measurement.time_s)
    if orbit.kind != "elements" or orbit.history is None:
        return None
    nearest = min(orbit.history, key=lambda element_set: abs(element_set.epoch_utc.timestamp() - first_s))
    return None if nearest == orbit.omm else nearest


def _matching_carrier_hz(scenario: Scenario, measurement: Measurement, stated_hz: float | None = None) -> float | None:
    """Return the carrier that received frequencies imply, if the scenario's is another."""
    middle_hz, carrier_hz = float(np.median(measurement.frequency_hz)), scenario.link.carrier_hz
    if not _is_received(measurement, carrier_hz) or abs(middle_hz / carrier_hz - 1) <= _CARRIER_MISMATCH:
        return None
    # A wide receiver may be tuned far from the signal, and then what the file states is not the carrier.
    if stated_hz and abs(middle_hz / stated_hz - 1) < _LARGEST_RELATIVE_SHIFT:
        return round(stated_hz, 3)
    return round(middle_hz, -3)


def _is_received(measurement: Measurement, carrier_hz: float) -> bool:
    low_hz, high_hz = min(measurement.frequency_hz), max(measurement.frequency_hz)
    narrow = low_hz >= 1e6 and high_hz - low_hz < 10 * _LARGEST_RELATIVE_SHIFT * low_hz
    return narrow or low_hz > 10 * _LARGEST_RELATIVE_SHIFT * carrier_hz


def _offset_notes(residual_hz: FloatArray, pass_index: NDArray[np.intp], offset_per_pass: bool) -> list[str]:
    counts = np.bincount(pass_index)
    if offset_per_pass and (lone := np.count_nonzero(counts == 1)):
        return [
            f"In {lone} of the {len(counts)} passes there is only one sample. Its own offset fits it exactly, "
            "which lowers the RMS."
        ]
    now_hz, then_hz = _rms(residual_hz), _rms(residual_hz - _means(residual_hz, pass_index))
    if offset_per_pass or len(residual_hz) < 2 * len(counts) or then_hz > 0.7 * now_hz or now_hz < 1:
        return []
    return [
        f"These {len(counts)} passes share one offset. One for each pass would lower the RMS from {_hertz(now_hz)} to "
        f"{_hertz(then_hz)}: choose Edit ▸ Fit an Offset for Each Pass, or give --offset-per-pass."
    ]


def _mismatch_notes(
    time_s: FloatArray, residual_hz: FloatArray, predicted_hz: FloatArray, offset_index: NDArray[np.intp]
) -> list[str]:
    """Warn if the residual is over half of the shift, or follows a curve over half as large as the shift's change."""
    rms_hz = _rms(residual_hz)
    change_hz = predicted_hz - _means(predicted_hz, offset_index)
    smaller_change_hz = min(_rms(change_hz), _rms(change_hz + residual_hz))
    # Near the horizon the shift hardly changes, and noise alone can exceed that change.
    scatter_hz = _rms(np.diff(residual_hz[np.argsort(time_s)])) / 2**0.5 if len(time_s) > 1 else 0.0
    if rms_hz <= 0.5 * _rms(predicted_hz) and rms_hz <= max(0.5 * smaller_change_hz, 2 * scatter_hz):
        return []
    return [
        f"The residual, {_hertz(rms_hz)} RMS, is of the size of the Doppler shift itself, so the measurement does not "
        "fit this prediction. Check the carrier, the sign of the shift, the satellite, the terminal's site and the "
        "time zone."
    ]


def _scale_notes(
    shift_hz: FloatArray, predicted_hz: FloatArray, pass_index: NDArray[np.intp], assumed_carrier_hz: float | None
) -> list[str]:
    """Say if the measurement is the prediction times a factor. A bare shift has only an assumed carrier."""
    measured_hz, expected_hz = (each - _means(each, pass_index) for each in (shift_hz, predicted_hz))
    if len(shift_hz) < _FEWEST_SAMPLES_TO_JUDGE * (pass_index.max() + 1) or not expected_hz.any():
        return []
    factor = float(measured_hz @ expected_hz / (expected_hz @ expected_hz))
    left_hz = _rms(measured_hz - factor * expected_hz)
    if abs(factor - 1) < 0.02 or left_hz >= min(0.1 * _rms(measured_hz), _rms(measured_hz - expected_hz) / 3):
        return []
    notes = []
    if factor < 0:
        notes.append("The measurement fits with its sign reversed. Here a shift is positive while the satellite nears.")
    if assumed_carrier_hz and abs(abs(factor) - 1) >= 0.02:
        notes.append(
            f"The file gives a shift and no carrier. It fits one near {_hertz(abs(factor) * assumed_carrier_hz)}, "
            f"but link.carrier_hz is {format_quantity(assumed_carrier_hz, 'Hz')}."
        )
    return notes


def _means(values: FloatArray, group_index: NDArray[np.intp]) -> FloatArray:
    """Return for each value the mean of its group."""
    return (np.bincount(group_index, values) / np.bincount(group_index))[group_index]


def _rms(values: FloatArray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _hertz(value_hz: float) -> str:
    return format_quantity(value_hz, "Hz", digits=3)
