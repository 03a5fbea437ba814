"""A listing as a spreadsheet wants it: a bare number in each cell, with its unit in the heading or in a column."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sagin_gui.plots.listing import Listing
from sagin_model.base.errors import InputError
from sagin_model.text.quantities import parse_quantity

_Column: TypeAlias = tuple[str, list[str]]
_QUANTITY = re.compile(r"([-+−]?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?) ?([°%]|[^\W\d][^\s\d]*)?")
_DURATION = re.compile(r"([0-9]+)(m|h) ([0-9]+)[sm]")
_NUMBER_OR_DATE = re.compile(r"[0-9][0-9\s.,:/%eE+-]*|true|false", re.IGNORECASE)


def spreadsheet_rows(listing: Listing, order: Sequence[int]) -> list[tuple[str, ...]]:
    """Return the headings and these rows. Times are whole and in UTC, and durations are in seconds.

    >>> from sagin_model import Table
    >>> rows = (("Length", "5m 08s", "–"), ("Delay", "1.02 ms", "512 µs"))
    >>> spreadsheet_rows(Listing("", ("Answer", "Now", "Pin"), rows, Table({})), [0, 1])
    [('Answer', 'Unit', 'Now', 'Pin'), ('Length', 's', '308', '–'), ('Delay', 'ms', '1.02', '0.512')]
    """
    columns = [_column(listing, index, list(order)) for index in range(len(listing.headings))]
    words, numbers = columns[: listing.text_columns], columns[listing.text_columns :]
    if any(len(_units(cells)) > 1 for _, cells in numbers):
        numbers = _with_unit_column(numbers)
    else:
        numbers = list(map(_with_unit_in_heading, numbers))
    if "clipped" in listing.data and listing.sorted_by and listing.data["clipped"].any():
        numbers.append(("Cut short", ["yes" if cut else "no" for cut in listing.data["clipped"][list(order)]]))
    return list(zip(*([_as_text(heading), *cells] for heading, cells in (*words, *numbers)), strict=True))


def _column(listing: Listing, index: int, order: list[int]) -> _Column:
    heading, name = " ".join(listing.headings[index].split()), listing.sorted_by[index] if listing.sorted_by else ""
    values: NDArray[Any] = listing.data[name][order] if name else np.empty(0)
    if values.dtype.kind == "M":
        times = np.datetime_as_string(values + np.timedelta64(500, "ms"), "s").tolist()
        return f"{heading.partition(' (')[0]} (UTC)", [
            "" if each == "NaT" else each.replace("T", " ") for each in times
        ]
    cells = [listing.rows[row][index].strip() for row in order]
    if name.endswith("_s") and any(map(_DURATION.search, cells)):
        return heading, [f"{each:.0f} s" if each == each else "" for each in values.tolist()]
    if index < listing.text_columns:
        return heading, cells if name.endswith("_utc") else list(map(_as_text, cells))
    return heading, list(map(_in_seconds, cells))


def _as_text(cell: str) -> str:
    """A name such as 007 or 1-2 gets the apostrophe that keeps a spreadsheet from reading a number or a date."""
    return f"'{cell}" if _NUMBER_OR_DATE.fullmatch(cell) else cell


def _in_seconds(cell: str) -> str:
    found = _DURATION.fullmatch(cell)
    return f"{(60 * int(found[1]) + int(found[3])) * (60 if found[2] == 'h' else 1)} s" if found else cell


def _units(cells: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(found[2] for found in map(_QUANTITY.fullmatch, cells) if found and found[2]))


def _with_unit_in_heading(column: _Column) -> _Column:
    heading, cells = column
    units = _units(cells)
    return (f"{heading} ({units[0]})", [_in_unit(cell, units[0]) for cell in cells]) if units else column


def _with_unit_column(columns: list[_Column]) -> list[_Column]:
    rows = zip(*(cells for _, cells in columns), strict=True)
    units = [next(iter(_units(row)), "") for row in rows]
    return [("Unit", units), *((heading, list(map(_in_unit, cells, units))) for heading, cells in columns)]


def _in_unit(cell: str, unit: str) -> str:
    """Return the bare number. A cell that is no quantity of this kind stays as it is."""
    found = _QUANTITY.fullmatch(cell)
    if not (found and found[2]):
        return cell
    if found[2] == unit:
        return found[1]
    for base in (unit, unit[1:]):
        with suppress(InputError):
            return f"{parse_quantity(cell, base) / parse_quantity(f'1 {unit}', base):.6g}"
    return cell
