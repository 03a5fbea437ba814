"""A table of time and frequency, as measured during a pass."""

import math
import os
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.cells import without_trailing_blanks
from sagin_model.files.doppler.columns import COMMENT_MARKS, Layout, find_layout, label_words, split_row
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.files.text import numbered_lines, read_text
from sagin_model.text.quantities import parse_quantity
from sagin_model.text.times import JULIAN_DAY_OF_1970, parse_time
from sagin_model.text.wording import printable, quoted

DOPPLER_FILE_LIMIT_BYTES = 32 * 2**20
DOPPLER_ROW_LIMIT = 200_000

_METADATA_LIMIT_BYTES = 2**20
_HEAD_LENGTH = 16_384
_MJD_OF_1970 = 40_587
_LOWEST_CARRIER_HZ = 1e7
_DATE_OR_CLOCK = re.compile(r":|\d[-/T]\d")
_HERTZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
_SECONDS = (
    dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0)
    | dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3)
    | dict.fromkeys(("us", "μs", "microseconds"), 1e-6)
    | dict.fromkeys(("ns", "nanoseconds"), 1e-9)
    | dict.fromkeys(("min", "mins", "minutes"), 60.0)
    | dict.fromkeys(("h", "hr", "hours"), 3600.0)
    | dict.fromkeys(("d", "day", "days"), SECONDS_PER_DAY)
)
_OTHER_TIME_SCALES = {"local", "gps", "tai", "tt", "cet", "cest", "bst", "est", "edt", "pst", "pdt", "jst", "ist"}


@dataclass(frozen=True, eq=False)
class MeasuredDoppler:
    """Measurements in order of time. `frequency_hz` is the received frequency or the shift, as the file has it.

    With `absolute_time`, `time_s` is POSIX time. Otherwise it counts from `start_utc`, which is None if unknown.
    """

    name: str
    time_s: FloatArray
    frequency_hz: FloatArray
    absolute_time: bool
    start_utc: datetime | None
    warnings: tuple[str, ...] = ()


def read_measured_doppler(path: str | os.PathLike[str], progress: Progress = no_progress) -> MeasuredDoppler:
    """Read a CSV of time and frequency. A bad row is skipped with a warning."""
    warnings = LineWarnings(os.fspath(path))
    text = read_text(path, DOPPLER_FILE_LIMIT_BYTES)
    head = text[:_HEAD_LENGTH].split("\n")
    layout = find_layout(head if len(text) <= _HEAD_LENGTH else head[:-1], warnings)
    lines, times, frequencies, dated = _read_rows(text, layout, warnings, progress)
    time_s, absolute_time = (times, True) if dated else _time_from_counts(times, layout, warnings.source)
    frequency_hz = frequencies * _frequency_unit_hz(frequencies, layout, warnings)
    order = np.argsort(time_s, kind="stable")
    order = order[_plausible(frequency_hz, lines, warnings)[order]]
    if len(order) < 2 or time_s[order[0]] == time_s[order[-1]]:
        raise warnings.failure("needs measurements at two or more different times.")
    start_utc, notes = (None, ()) if absolute_time else _start_from_metadata(Path(path))
    name = printable(Path(path).stem)
    return MeasuredDoppler(
        name, time_s[order], frequency_hz[order], absolute_time, start_utc, warnings.messages() + notes
    )


def _read_rows(
    text: str, layout: Layout, warnings: LineWarnings, progress: Progress
) -> tuple[list[int], FloatArray, FloatArray, bool]:
    """Return each good row's line, time and frequency in the columns' own units, and whether the times are dates."""
    frequency_unit = _unit_in(layout.frequency_label, _HERTZ) or "Hz"
    time_unit = _unit_in(layout.time_label, _SECONDS) or "s"
    other_scale = _other_time_scale(layout.time_label)
    rows: dict[bool, list[tuple[int, float, float]]] = {False: [], True: []}
    for number, row in numbered_lines(text, progress):
        if number < layout.first_line or not row.strip(' \t\xa0;,|"') or row.lstrip().startswith(COMMENT_MARKS):
            continue
        try:
            cells = without_trailing_blanks(split_row(row, layout.delimiter), keep=layout.width)
            if not max(*layout.time_columns, layout.frequency_column) < len(cells) <= layout.width:
                raise InputError(f"the row has {len(cells)} cells, where the others have {layout.width}")
            stamp = " ".join([cells[column] for column in layout.time_columns])
            dated = _DATE_OR_CLOCK.search(stamp) is not None
            if dated and other_scale and not re.search(r"(?i)(z|utc|[-+]\d\d:?\d\d)$", stamp):
                raise InputError(other_scale)
            time = parse_time(stamp).timestamp() if dated else _number(stamp, time_unit, layout)
            frequency = _number(cells[layout.frequency_column], frequency_unit, layout)
        except InputError as error:
            warnings.skip(number, error)
            continue
        rows[dated].append((number, time, frequency))
        if len(rows[dated]) > DOPPLER_ROW_LIMIT:
            raise InputError(f"{warnings.source} is too long: the limit is {DOPPLER_ROW_LIMIT:,} rows.")
    dated = len(rows[True]) > len(rows[False])
    for number, _, _ in rows[not dated]:
        warnings.skip(number, "its time is not written like those of the other rows")
    good = rows[dated]
    if not good:
        raise warnings.failure("has no rows of a time and a frequency.")
    return [row[0] for row in good], np.array([row[1] for row in good]), np.array([row[2] for row in good]), dated


def _other_time_scale(label: str) -> str:
    """Return why times under this label cannot be taken as UTC, or "" if they can."""
    if _OTHER_TIME_SCALES.intersection(label_words(label)) or re.search(r"(?i)(utc|gmt) ?[-+]0?[1-9]", label):
        return f"the times under {quoted(label)} are not UTC; give them in UTC, or each with its offset"
    return ""


def _number(cell: str, unit: str, layout: Layout) -> float:
    try:
        number = float(cell.replace(".", "?").replace(",", ".") if layout.decimal_comma else cell)
    except ValueError:
        number = parse_quantity(cell, unit, layout.decimal_comma)
    if not math.isfinite(number) or abs(number) > 1e20:
        raise InputError(f"{quoted(cell)} is not a usable number")
    return number


def _unit_in(label: str, units: dict[str, float]) -> str | None:
    """Return the last of `units` that a column's label names, in any letter case."""
    spellings = {unit.lower(): unit for unit in units}
    return next((spellings[word] for word in reversed(label_words(label)) if word in spellings), None)


def _time_from_counts(counts: FloatArray, layout: Layout, source: str) -> tuple[FloatArray, bool]:
    """Tell seconds from a start, Unix time and Julian dates apart, by the header or else by their size."""
    words = label_words(layout.time_label)
    unit = _unit_in(layout.time_label, _SECONDS)
    typical = float(np.median(counts))
    steps = np.diff(np.unique(counts))
    # No pass is sampled faster than once a millisecond, or for under a second: such counts are days.
    is_tiny = len(steps) > 0 and (np.median(steps) < 0.0009 or steps.sum() < 1)
    in_days = unit in ("d", "day", "days") or (unit is None and is_tiny)
    if "mjd" in words or "modified" in words or (in_days and 51_544 <= typical < 80_000):
        time_s = (counts - _MJD_OF_1970) * SECONDS_PER_DAY
    elif "jd" in words or "julian" in words or (in_days and 2.43e6 < typical < 2.53e6):
        time_s = (counts - JULIAN_DAY_OF_1970) * SECONDS_PER_DAY
    elif in_days and 30_000 < typical < 51_544:
        raise InputError(
            f"{source}: the time {typical:.5f} is ambiguous, since it may be an MJD or a spreadsheet's date. "
            'Name the column "MJD", or write the times as 2026-04-27T12:00:00Z.'
        )
    elif unit is not None and typical * _SECONDS[unit] < 1e8:
        return counts * _SECONDS[unit], False
    elif typical < 1e8:
        return counts, False
    else:
        time_s = counts * (_SECONDS[unit] if unit else 1000.0 ** -math.floor(math.log(typical / 1e8, 1000)))
    if not 0 < np.median(time_s) < 4.2e9:
        raise InputError(f"{source}: the time {typical:.15g} is no date from 1970 to 2100 as Unix time, JD or MJD.")
    if other_scale := _other_time_scale(layout.time_label):
        raise InputError(f"{source}: {other_scale}.")
    return time_s, True


def _frequency_unit_hz(frequencies: FloatArray, layout: Layout, warnings: LineWarnings) -> float:
    if unit := _unit_in(layout.frequency_label, _HERTZ):
        return _HERTZ[unit]
    low, typical, high = np.percentile(frequencies, [5, 50, 95])
    # Doppler moves a carrier by parts in 100,000, whereas a shift changes by about its own size.
    if 0 < typical < _LOWEST_CARRIER_HZ and 0 < high - low < 1e-4 * typical:
        raise InputError(
            f"{warnings.source}: frequencies such as {typical:.9g} are too low for a carrier in Hz. "
            'Name their unit in a header, such as "time,frequency (MHz)".'
        )
    if abs(typical) < 100 and high - low < 100:
        warnings.doubt(layout.first_line, "no unit is named for these small frequencies, so they are taken as Hz")
    return 1.0


def _plausible(frequency_hz: FloatArray, lines: list[int], warnings: LineWarnings) -> NDArray[np.bool_]:
    """Mark the rows to keep. A carrier that is 1% off is no Doppler shift, but a cut line or a logger's zero."""
    typical_hz = np.median(frequency_hz)
    keep = (typical_hz < _LOWEST_CARRIER_HZ) | (np.abs(frequency_hz - typical_hz) < 0.01 * typical_hz)
    for index in np.flatnonzero(~keep):
        warnings.skip(lines[index], f"{frequency_hz[index]:.9g} Hz is far from the other rows' {typical_hz:.9g} Hz")
    return keep


def _start_from_metadata(table: Path) -> tuple[datetime | None, tuple[str, ...]]:
    """Return `tracking.epoch` from the YAML file that DopTrack keeps beside a table, and any warning about it."""
    for suffix in (".yml", ".yaml"):
        metadata = table.parent / f"{table.stem}{suffix}"
        if not os.path.isfile(metadata):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            continue
        try:
            section = ""
            for _, line in numbered_lines(read_text(metadata, _METADATA_LIMIT_BYTES)):
                key, _, value = (part.strip(" \t\"'") for part in line.partition("#")[0].partition(":"))
                if key and not line[0].isspace():
                    section = key.lower()
                elif section == "tracking" and key.lower() == "epoch":
                    return parse_time(value), ()
        except InputError as error:
            return None, (f"{metadata} gives no start time: {error}",)
        return None, (f"{metadata} gives no start time: it has no epoch under tracking.",)
    return None, ()
