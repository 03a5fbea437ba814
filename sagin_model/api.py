"""The Python interface: the tables of the command line, as functions."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.files.antenna.reader import read_pattern
from sagin_model.files.atomic import write_atomically
from sagin_model.files.calendar import calendar_bytes
from sagin_model.files.elements.reader import read_elements
from sagin_model.link.antennas import Pattern
from sagin_model.scenario import start_time
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.start_time import history_notes, resolve_times, sets_at, with_satellite, with_start_for
from sagin_model.session.file import read_session, write_session
from sagin_model.session.session import Session
from sagin_model.studies import (
    ber,
    budget,
    channel_export,
    climate,
    contacts,
    correlation,
    emulation,
    handover,
    modes,
    orbit,
    passes,
    pilots,
    satellites,
    sheet,
    solve,
    timeline,
)
from sagin_model.studies.engine.sweeps import Sweeps, make_sweep
from sagin_model.studies.measured import compare_measurement
from sagin_model.text.times import parse_time
from sagin_model.text.wording import quoted

__all__ = [
    "InputError",
    "Scenario",
    "Table",
    "ber_table",
    "budget_table",
    "climate_table",
    "contacts_table",
    "correlation_table",
    "emulate_recording",
    "emulate_samples",
    "handover_table",
    "load_pattern",
    "load_scenario",
    "measured_table",
    "modes_table",
    "orbit_table",
    "passes_table",
    "pilots_table",
    "satellites_table",
    "save_calendar",
    "save_channel",
    "save_scenario",
    "sheet_table",
    "solve_table",
    "timeline_table",
    "with_climate",
    "with_constellation",
]

FilePath: TypeAlias = str | os.PathLike[str]
Time: TypeAlias = str | datetime | np.datetime64
SweptValues: TypeAlias = Mapping[str, Iterable[object]] | None
"""Values for each dotted key. Several keys give a grid, the last one running fastest."""

_LOG = logging.getLogger("sagin")


def load_scenario(
    session: FilePath | None = None, *, elements: FilePath | None = None, satellite: str | int | None = None
) -> Scenario:
    """Return the scenario of a session file, or the default one, with its start time fixed.

    With `elements` it flies a satellite from that element file, chosen by name or catalogue number. Of several
    sets it flies the one nearest `window.start`, and chooses again whenever that is changed.
    """
    scenario = Scenario()
    if session is not None:
        loaded, warnings = read_session(session)
        scenario = loaded.scenario
        _warn(warnings)
    if elements is not None:
        catalog = read_elements(elements)
        _warn(catalog.warnings)
        if satellite is None and len(catalog.element_sets) > 1:
            raise InputError(f"{elements} holds {len(catalog.element_sets)} satellites. Choose one with `satellite`.")
        newest = catalog.element_sets[0] if satellite is None else catalog.find(satellite)
        scenario = _resolved(with_satellite(scenario, *catalog.history(newest)))
        _warn(history_notes(scenario))
    elif satellite is not None:
        raise InputError("`satellite` chooses from an element file; give `elements` too.")
    return _resolved(scenario)


def save_scenario(scenario: Scenario, path: FilePath) -> None:
    """Write a session file that the window and the command line open."""
    write_session(path, Session(scenario))


def save_calendar(table: Table, path: FilePath) -> None:
    """Write the rows of `contacts_table` or `passes_table` as the events of an iCalendar file."""
    write_atomically(path, calendar_bytes(table))


def load_pattern(path: FilePath) -> Pattern:
    """Return the (angle, gain) pairs of a CSV file, as the value for an antenna's key `table`."""
    pattern, warnings = read_pattern(path)
    _warn(warnings)
    return pattern


def with_climate(scenario: Scenario, *, itur: FilePath | None = None) -> Scenario:
    """Return the scenario with the values of `climate_table` in its weather."""
    return scenario.with_values(climate.climate_values(climate_table(scenario, itur=itur)))


def with_constellation(scenario: Scenario, elements: FilePath, *, search: str = "") -> Scenario:
    """Return the scenario served by the satellites of an element file, or by those that a search of it leaves."""
    catalog = read_elements(elements)
    if not (rows := sorted(catalog.search(search))):
        raise InputError(f"No satellite in {elements} matches {quoted(search)}.")
    served, notes = start_time.with_constellation(
        scenario, [catalog.history(catalog.element_sets[row]) for row in rows]
    )
    _warn([*catalog.warnings, *notes])
    return served


def climate_table(scenario: Scenario, *, itur: FilePath | None = None) -> Table:
    """Return the climate at the terminal, from the maps of the installed itur, or of its wheel file `itur`."""
    return _reported(climate.climate(scenario, itur))


def satellites_table(elements: FilePath) -> Table:
    """Return the newest element set of each satellite in a file."""
    return _reported(satellites.satellites_in(elements))


def passes_table(scenario: Scenario, *, elements: FilePath | None = None) -> Table:
    """Return the passes of the scenario's satellite or, with `elements`, of every satellite in that file."""
    if elements is None:
        return _reported(passes.passes(_resolved(scenario)))
    catalog = read_elements(elements)
    histories = list(map(catalog.history, catalog.element_sets))
    scenario, notes = with_start_for(scenario, histories)
    table = passes.passes_of_all(scenario, sets_at(histories, scenario["window.start"]))
    return _reported(Table(table, [*catalog.warnings, *notes, *table.notes]))


def timeline_table(
    scenario: Scenario, *, step_s: float | None = None, at: Time | Iterable[Time] | None = None
) -> Table:
    """Return the chosen pass from rise to set, every `step_s` seconds, or at the times `at` (UTC unless they say)."""
    moments = [at] if isinstance(at, str | datetime | np.datetime64) else at
    at_s = None if moments is None else [parse_time(str(moment)).timestamp() for moment in moments]
    return _reported(timeline.timeline(_resolved(scenario), step_s, at_s))


def measured_table(
    scenario: Scenario,
    doppler: FilePath,
    *,
    time_zero: Time | None = None,
    offset_per_pass: bool = False,
    keep_carrier: bool = False,
) -> Table:
    """Return a file of measured Doppler beside the prediction. `time_zero` is what the file's seconds count from.

    The carrier that the file shows replaces the scenario's, unless `keep_carrier`.
    """
    zero = None if time_zero is None else parse_time(str(time_zero))
    session = Session(_resolved(scenario))
    return _reported(
        compare_measurement(
            session, doppler, time_zero=zero, offset_per_pass=offset_per_pass, keep_carrier=keep_carrier
        )
    )


def orbit_table(scenario: Scenario, *, sweep: SweptValues = None) -> Table:
    """Return the ellipse's axes, period, heights and speeds (the paper's Theorem 1)."""
    return _swept(orbit.orbit_shape, scenario, sweep)


def budget_table(scenario: Scenario, *, sweep: SweptValues = None) -> Table:
    """Return each gain and loss at the link elevation, and the Es/N₀ that they give."""
    return _swept(budget.budget, scenario, sweep)


def sheet_table(scenario: Scenario, *, at: Time | None = None) -> Table:
    """Return the budget line by line: at the link elevation, at the mask, and at the time `at` or else the peak."""
    return _reported(sheet.sheet(_resolved(scenario), None if at is None else parse_time(str(at)).timestamp()))


def correlation_table(scenario: Scenario, *, sweep: SweptValues = None) -> Table:
    """Return the correlations between the channel at the pilot and at the data symbol."""
    return _swept(correlation.correlation, scenario, sweep)


def ber_table(scenario: Scenario, *, sweep: SweptValues = None, model: ber.Model = "exact") -> Table:
    """Return the bit error rate in one of the four models."""
    if model not in ber.MODELS:
        raise InputError(f"model: {model!r} is unknown; choose from {', '.join(ber.MODELS)}.")
    return _swept(lambda resolved, sweeps: ber.ber(resolved, sweeps, model), scenario, sweep)


def solve_table(scenario: Scenario, *, sweep: SweptValues = None) -> Table:
    """Return the verdict and the design answers. One that does not exist is NaN, with a `_reason`."""
    return _swept(solve.solve, scenario, sweep)


def pilots_table(scenario: Scenario, *, sweep: SweptValues = None) -> Table:
    """Return BER, overhead and usable rate against `interval_s`, over a useful range unless that is swept."""
    return _swept(pilots.pilots, scenario, sweep)


def modes_table(scenario: Scenario, *, sweep: SweptValues = None) -> Table:
    """Return what each mode of `coding.scheme` needs and gives at the link elevation; or only `coding.mode`, if set."""
    return _swept(modes.modes, scenario, sweep)


def contacts_table(scenario: Scenario, *, sweep: SweptValues = None, daily: bool = False) -> Table:
    """Return every pass with its margin, time with a link, data and availability; or the totals of each UTC day."""
    return _swept(lambda resolved, sweeps: contacts.contacts(resolved, sweeps, daily), scenario, sweep)


def handover_table(
    scenario: Scenario,
    *,
    elements: FilePath | None = None,
    sweep: SweptValues = None,
    rows: handover.Rows = "stretches",
) -> Table:
    """Return the stretches, the moments or the summary of the scenario's constellation, or of the file `elements`."""
    served = scenario if elements is None else with_constellation(scenario, elements)
    return _swept(lambda resolved, sweeps: handover.handover(resolved, sweeps, rows), served, sweep)


def emulate_recording(
    scenario: Scenario,
    source: FilePath,
    target: FilePath,
    *,
    start: Time | float | None = None,
    duration_s: float | None = None,
    sample_rate_hz: float | None = None,
    noise: bool = True,
    normalise: bool = False,
) -> None:
    """Write what a receiver would record of a SigMF or cf32 file that is sent through the chosen pass.

    `start` is "rise" (the default), "peak", a time, or seconds after the rise. A power of 1 gets the pass's C/N₀.
    """
    sending = emulation.Sending(start, duration_s, sample_rate_hz, noise, normalise)
    _warn(emulation.emulate_recording(_resolved(scenario), source, target, sending).notes)


def emulate_samples(
    scenario: Scenario,
    samples: ArrayLike,
    sample_rate_hz: float,
    *,
    start: Time | float | None = None,
    noise: bool = True,
) -> NDArray[np.complex64]:
    """Return the samples that `emulate_recording` would write, for a signal in memory."""
    sending = emulation.Sending(start, None, sample_rate_hz, noise)
    received, notes = emulation.emulate_samples(_resolved(scenario), samples, sending)
    _warn(notes)
    return received


def save_channel(
    scenario: Scenario,
    folder: FilePath,
    *,
    formats: str | Iterable[str] | None = None,
    start: Time | float | None = None,
    duration_s: float | None = None,
    rate_hz: float | None = None,
) -> None:
    """Write the chosen pass's channel alone, as "csv", "sigmf", "gr-satellites", "ntn" and "sib19", or some of them."""
    choice = channel_export.ChannelChoice(channel_export.channel_formats(formats), start, duration_s, rate_hz)
    _warn(channel_export.export_channel(_resolved(scenario), folder, choice).notes)


def _swept(study: Callable[[Scenario, Sweeps], Table], scenario: Scenario, sweep: SweptValues) -> Table:
    for key, values in (sweep or {}).items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"The sweep of {key} needs a list, range or array of values.")
    sweeps = tuple(make_sweep(key, values) for key, values in (sweep or {}).items())
    return _reported(study(_resolved(scenario), sweeps))


def _resolved(scenario: Scenario) -> Scenario:
    resolved, notes = resolve_times(scenario)
    _warn(notes)
    return resolved


def _reported(table: Table) -> Table:
    _warn(table.notes)
    return table


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        _LOG.warning("%s", note)
