"""A table as it is shown, and how one declares itself as a page of a dock."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from sagin_gui.plots.axes import si_axis
from sagin_gui.plots.description import Subject
from sagin_gui.plots.page import Panel
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.text.quantities import format_duration, format_quantity


@dataclass(frozen=True)
class Listing:
    """Rows of text, with the data that they were written from. The first `text_columns` are words, the rest numbers.

    `summary` is one line that stands above the table. The rows `strong` are set in bold, and the rows `faint` in grey.
    `sorted_by` names, for each heading, the column of `data` that it sorts by. `choices` holds the values that a click
    on each row sets. The row `marked` is the one that the rest of the window shows.
    """

    summary: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    data: Table
    text_columns: int = 1
    strong: frozenset[int] = frozenset()
    faint: frozenset[int] = frozenset()
    sorted_by: tuple[str, ...] = ()
    choices: Sequence[Mapping[str, object]] = ()
    marked: int | None = None


@dataclass(frozen=True)
class ListingPage:
    """`name` is also that of its exported files, and is saved in sessions. Its tab comes before the dock's plots.

    The rows of `prose` are topics with sentences. One that is not `wanted` is left out of exports without a note. One
    that is a `calendar` has passes for rows.
    """

    name: str
    panel: Panel
    tab: str
    title: str
    build: Callable[[Subject, Progress], Listing]
    wanted: Callable[[Subject], bool] = lambda _: True
    prose: bool = False
    calendar: bool = False


Build = TypeVar("Build", bound=Callable[[Subject, Progress], Listing])
DECLARED_LISTINGS: list[ListingPage] = []


def listing(name: str, panel: Panel, tab: str, title: str, **traits: Any) -> Callable[[Build], Build]:
    """Declare `build(subject, progress)` as a table in a dock, in the exports and in the report."""

    def declare(build: Build) -> Build:
        DECLARED_LISTINGS.append(ListingPage(name, panel, tab, title, build, **traits))
        return build

    return declare


def number_text(value: float, pattern: str = "z.2f") -> str:
    """Return a number with a true minus sign, or a dash if there is none."""
    return "–" if value != value else format(value, pattern).replace("-", "−").replace("e−", "e-")


def amount_text(value: float, unit: str) -> str:
    """Return a quantity to three digits, or a dash if there is none."""
    return "–" if value != value else format_quantity(value, unit, digits=3)


def amount_column(title: str, unit: str, data: Table, column: str) -> dict[str, tuple[str, list[str]]]:
    """Return a column for `sortable`, with one prefixed unit in its heading, so that its numbers can be compared."""
    axis = si_axis(title, unit, data[column])
    values = axis.shown(data[column])
    digits = 1 if np.nanmax(values, initial=0) >= 100 else 2
    return {f"{title}\n({axis.unit})": (column, [number_text(value, f".{digits}f") for value in values])}


def short_duration(duration_s: float) -> str:
    return format_duration(duration_s).replace(" min", "m").replace(" s", "s").replace(" h", "h")


def sortable(summary: str, data: Table, columns: Mapping[str, tuple[str, Iterable[str]]], **traits: Any) -> Listing:
    """Return a listing, given under each heading the column of `data` that it sorts by, and its cells."""
    rows = tuple(zip(*(cells for _, cells in columns.values()), strict=True))
    return Listing(summary, tuple(columns), rows, data, sorted_by=tuple(name for name, _ in columns.values()), **traits)
