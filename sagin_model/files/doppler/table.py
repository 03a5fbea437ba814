"""From the rows of a table, whether it was CSV or JSON, to measurements."""

import math
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.files.doppler.columns import Columns, find_columns
from sagin_model.files.doppler.frequency_column import HERTZ, Choice, FrequencyColumn, choose_frequency
from sagin_model.files.doppler.labels import unit_in
from sagin_model.files.doppler.samples import Rows, Samples, check_row_count
from sagin_model.files.doppler.time_column import DATE_OR_CLOCK, SECONDS, other_time_scale, time_from_counts
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.text.quantities import parse_quantity
from sagin_model.text.times import parse_time
from sagin_model.text.wording import printable, quoted

_ROWS_TO_JUDGE_BY = 200
_NO_ROWS = "has no rows of a time and a frequency."


class _TimedRow(NamedTuple):
    line: int
    time: float  # Unix time if the row is dated, and otherwise a count in the column's own unit
    cells: list[str]


def table_samples(rows: Rows, warnings: LineWarnings) -> Samples:
    """Return the measurements of a table. A bad row is skipped with a warning."""
    remaining = iter(rows.numbered_cells)
    first = list(islice(remaining, _ROWS_TO_JUDGE_BY))
    width = len(rows.labels)
    whole_rows = [[*cells, *[""] * (width - len(cells))] for _, cells in first if 2 <= len(cells) <= width]
    if not whole_rows:
        raise warnings.failure(_NO_ROWS)
    columns = find_columns(rows, sorted(whole_rows, key=lambda cells: cells.count("")), warnings)
    time_label = " ".join(rows.labels[place] for place in columns.times)
    timed, dated = _timed_rows(rows, chain(first, remaining), columns, time_label, warnings)
    choice, frequency_hz = _frequencies(rows, timed, columns, warnings)
    good = [row for row, usable in zip(timed, np.isfinite(frequency_hz), strict=True) if usable]
    if not good:
        raise warnings.failure(_NO_ROWS)
    times = np.array([row.time for row in good])
    time_s, absolute_time = (times, True) if dated else time_from_counts(times, time_label, warnings.source)
    _check_choice(choice, rows.header_line, warnings)
    return Samples(
        [row.line for row in good],
        time_s,
        frequency_hz[np.isfinite(frequency_hz)],
        absolute_time,
        carrier_hz=choice.carrier_hz,
        sites=_names(good, columns.site),
        satellites=_names(good, columns.satellite),
    )


def read_number(cell: str, unit: str, decimal_comma: bool = False) -> float:
    """Return a cell's number in `unit`, which the cell may replace with a unit of its own."""
    if not cell:
        raise InputError("a value is missing")
    try:
        number = float(cell.replace(".", "?").replace(",", ".") if decimal_comma else cell)
    except ValueError:
        number = parse_quantity(cell, unit, decimal_comma)
    if not math.isfinite(number) or abs(number) > 1e20:
        raise InputError(f"{quoted(cell)} is not a usable number")
    return number


def _timed_rows(
    rows: Rows, numbered_cells: Iterator[tuple[int, list[str]]], columns: Columns, label: str, warnings: LineWarnings
) -> tuple[list[_TimedRow], bool]:
    """Return the rows that have a time, and whether their times are dates."""
    unit, other_scale, width = unit_in(label, SECONDS) or "s", other_time_scale(label), len(rows.labels)
    by_kind: dict[bool, list[_TimedRow]] = {False: [], True: []}
    for line, cells in numbered_cells:
        try:
            if not max(*columns.times, columns.frequencies[0]) < len(cells) <= width:
                raise InputError(f"the row has {len(cells)} cells, where the others have {width}")
            stamp = " ".join([cells[place] for place in columns.times])
            dated = DATE_OR_CLOCK.search(stamp) is not None
            if dated and other_scale and not re.search(r"(?i)(z|utc|[-+]\d\d:?\d\d)$", stamp):
                raise InputError(other_scale)
            time = parse_time(stamp).timestamp() if dated else read_number(stamp, unit, rows.decimal_comma)
        except InputError as error:
            warnings.skip(line, error)
            continue
        by_kind[dated].append(_TimedRow(line, time, cells))
        check_row_count(len(by_kind[dated]), warnings.source)
    dated = len(by_kind[True]) > len(by_kind[False])
    for row in by_kind[not dated]:
        warnings.skip(row.line, "its time is not written like those of the other rows")
    if not by_kind[dated]:
        raise warnings.failure(_NO_ROWS)
    return by_kind[dated], dated


def _frequencies(
    rows: Rows, timed: list[_TimedRow], columns: Columns, warnings: LineWarnings
) -> tuple[Choice, FloatArray]:
    """Return the chosen column, and each row's frequency, which is NaN where the row is skipped."""
    causes = dict(_frequency_column(rows, timed, place) for place in columns.frequencies)
    if all(len(each) == len(timed) for each in causes.values()):
        for index, cause in next(iter(causes.values())).items():
            warnings.skip(timed[index].line, cause)
        raise warnings.failure(_NO_ROWS)
    for column, each in (_frequency_column(rows, timed, place) for place in columns.carriers):
        if len(each) < len(timed) and column.is_whole_frequency:
            causes[column] = each
    choice = choose_frequency([column for column, each in causes.items() if len(each) < len(timed)])
    frequency_hz = choice.column.values_hz + choice.added_hz
    for index in np.flatnonzero(np.isnan(frequency_hz)).tolist():
        warnings.skip(timed[index].line, causes[choice.column].get(index, "the tuned frequency is no number"))
    return choice, frequency_hz


def _frequency_column(rows: Rows, timed: list[_TimedRow], place: int) -> tuple[FrequencyColumn, dict[int, str]]:
    """Return a column, and by the index of its row why each cell that is no number is none."""
    unit = unit_in(rows.labels[place], HERTZ) or "Hz"
    values, causes = np.full(len(timed), np.nan), {}
    for index, row in enumerate(timed):
        try:
            values[index] = read_number(_cell(row, place), unit, rows.decimal_comma)
        except InputError as error:
            causes[index] = str(error)
    return FrequencyColumn(rows.labels[place], values * HERTZ[unit]), causes


def _check_choice(choice: Choice, header_line: int, warnings: LineWarnings) -> None:
    column = choice.column
    if column.lacks_its_unit:
        raise InputError(
            f"{warnings.source}: frequencies such as {column.typical_hz:.9g} are too low for a carrier in Hz. "
            'Name their unit in a header, such as "time,frequency (MHz)".'
        )
    if choice.is_doubtful:
        warnings.doubt(header_line, f"of the columns that may hold the frequency, {quoted(column.label)} is used")
    if not column.has_unit and abs(column.typical_hz) < 100 and column.span_hz < 100:
        warnings.doubt(header_line, "no unit is named for these small frequencies, so they are taken as Hz")


def _names(rows: list[_TimedRow], place: int | None) -> dict[str, int]:
    first_lines: dict[str, int] = {}
    if place is not None:
        for row in rows:
            first_lines.setdefault(printable(_cell(row, place)).strip(), row.line)
    return {name: line for name, line in first_lines.items() if name}


def _cell(row: _TimedRow, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""
