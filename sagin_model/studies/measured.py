"""Measured Doppler laid over the prediction."""

from datetime import datetime

import numpy as np

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.doppler.reader import MeasuredDoppler
from sagin_model.orbit.doppler import doppler_hz
from sagin_model.orbit.look import look
from sagin_model.scenario.scenario import Scenario
from sagin_model.session.measurement import Measurement
from sagin_model.studies.passes import age_notes, find_geometry, window_s
from sagin_model.text.quantities import format_quantity

# No satellite's Doppler reaches 1e-4 of its carrier, so a larger frequency is the received one, not a shift.
_LARGEST_RELATIVE_SHIFT = 1e-4
_CARRIER_MISMATCH = 1e-3
_LEAD_S = 600


def timed_measurement(read: MeasuredDoppler, time_zero: datetime | None = None) -> Measurement | None:
    """Put a file's rows on the clock, or return None if they count from a start that nobody has given."""
    start = time_zero or read.start_utc
    if not read.absolute_time and start is None:
        return None
    zero_s = 0.0 if read.absolute_time or start is None else start.timestamp()
    return Measurement(read.name, tuple((read.time_s + zero_s).tolist()), tuple(read.frequency_hz.tolist()))


def measured_doppler(scenario: Scenario, measurement: Measurement, progress: Progress = no_progress) -> Table:
    """Fit the one constant between measured and predicted frequency by least squares, and return the residual."""
    found = find_geometry(scenario, progress=progress)
    time_s, frequency_hz = np.array(measurement.time_s), np.array(measurement.frequency_hz)
    carrier_hz = scenario.link.carrier_hz
    if np.abs(time_s - found.terminal.start_s).max() > 367 * 86_400:
        raise InputError(
            "The measurement is over a year from window.start. Set the start, and the satellite, to match."
        )
    seen = look(found.orbit, found.terminal, time_s)
    predicted_hz = doppler_hz(seen.range_rate_m_s, carrier_hz)
    shift_hz = frequency_hz - (carrier_hz if _is_received(measurement, carrier_hz) else 0)
    offset_hz = np.mean(shift_hz - predicted_hz)
    residual_hz = shift_hz - offset_hz - predicted_hz
    notes = age_notes(scenario, time_s.min(), time_s.max())
    if better_hz := matching_carrier_hz(scenario, measurement):
        notes.append(
            f"The measurement is near {format_quantity(better_hz, 'Hz', digits=6)}: set link.carrier_hz to it."
        )
    if np.mean(seen.elevation_deg < -2) > 0.1:
        notes.append("The satellite is below the horizon at the measured times. Check it, the terminal and the times.")
    columns = {
        "time_utc": utc_column(time_s),
        "measured_doppler_hz": shift_hz - offset_hz,
        "doppler_hz": predicted_hz,
        "residual_hz": residual_hz,
        "offset_hz": offset_hz,
        "rms_hz": np.sqrt(np.mean(residual_hz**2)),
    }
    return Table(columns, notes)


def fitting_values(scenario: Scenario, measurement: Measurement) -> tuple[dict[str, object], list[str]]:
    """Return the changes that put the scenario on a measurement's carrier and time, and notes that say so."""
    values: dict[str, object] = {}
    notes = []
    if carrier_hz := matching_carrier_hz(scenario, measurement):
        values["link.carrier_hz"] = carrier_hz
        notes.append(f"The carrier is now {format_quantity(carrier_hz, 'Hz')}, as measured.")
    start_s, stop_s = window_s(scenario)
    if not start_s <= min(measurement.time_s) <= stop_s:
        start = utc_column(min(measurement.time_s) - _LEAD_S).astype("datetime64[m]")
        values |= {"window.start": str(start), "window.pass_number": 1}
        notes.append("The time window now starts just before the measurement.")
    return values, notes


def matching_carrier_hz(scenario: Scenario, measurement: Measurement) -> float | None:
    """Return the carrier that received frequencies imply, if the scenario's is another."""
    middle_hz, carrier_hz = float(np.median(measurement.frequency_hz)), scenario.link.carrier_hz
    if _is_received(measurement, carrier_hz) and abs(middle_hz / carrier_hz - 1) > _CARRIER_MISMATCH:
        return round(middle_hz, -3)
    return None


def _is_received(measurement: Measurement, carrier_hz: float) -> bool:
    low_hz, high_hz = min(measurement.frequency_hz), max(measurement.frequency_hz)
    narrow = low_hz >= 1e6 and high_hz - low_hz < 10 * _LARGEST_RELATIVE_SHIFT * low_hz
    return narrow or low_hz > 10 * _LARGEST_RELATIVE_SHIFT * carrier_hz
