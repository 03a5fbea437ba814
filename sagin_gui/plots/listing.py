"""A table as it is shown, and how one declares itself as a page of a dock."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from sagin_gui.plots.description import Subject
from sagin_gui.plots.page import Panel
from sagin_model.base.table import Table
from sagin_model.base.work import Progress


@dataclass(frozen=True)
class Listing:
    """Rows of text, with the data that they were written from. The first `text_columns` are words, the rest numbers.

    `summary` is one line that stands above the table. The rows `strong` are set in bold, and the rows `faint` in grey.
    """

    summary: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    data: Table
    text_columns: int = 1
    strong: frozenset[int] = frozenset()
    faint: frozenset[int] = frozenset()


@dataclass(frozen=True)
class ListingPage:
    """`name` is also that of its exported files, and is saved in sessions. Its tab comes before the dock's plots."""

    name: str
    panel: Panel
    tab: str
    title: str
    build: Callable[[Subject, Progress], Listing]


Build = TypeVar("Build", bound=Callable[[Subject, Progress], Listing])
DECLARED_LISTINGS: list[ListingPage] = []


def listing(name: str, panel: Panel, tab: str, title: str) -> Callable[[Build], Build]:
    """Declare `build(subject, progress)` as a table in a dock, in the exports and in the report."""

    def declare(build: Build) -> Build:
        DECLARED_LISTINGS.append(ListingPage(name, panel, tab, title, build))
        return build

    return declare


def number_text(value: float, pattern: str = "z.2f") -> str:
    """Return a number with a true minus sign, or a dash if there is none."""
    return "–" if value != value else format(value, pattern).replace("-", "−").replace("e−", "e-")
