"""How a plot declares itself as a page of a dock."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import partial
from itertools import count
from typing import TypeVar

from sagin_gui.plots.description import Plot, Subject
from sagin_model.base.work import Progress

Build = TypeVar("Build", bound=Callable[..., Plot])


class Panel(Enum):
    """The docks that hold pages, by title, in the order of the report."""

    ORBIT = "Orbit"
    PASS = "Pass"
    CORRELATION = "Correlation"
    CHANNEL = "Channel"
    BUDGET = "Budget"
    BER = "BER"
    PILOTS = "Pilots"
    MODES = "Modes"
    CONTACTS = "Contacts"
    CONSTELLATION = "Constellation"
    HANDOVERS = "Handovers"
    ANSWERS = "Answers"


@dataclass(frozen=True)
class Page:
    """A plot. `name` is also that of its exported files, and is saved in sessions, so it never changes.

    A page with no `tab` is shown as part of another. One that is not `wanted` is left out of exports without a note.
    """

    name: str
    panel: Panel
    tab: str
    title: str
    build: Callable[[Subject, Progress], Plot]
    wanted: Callable[[Subject], bool]
    place: tuple[int, str, int]


def has_fading(subject: Subject) -> bool:
    return subject.session.scenario.fading.enabled


DECLARED: list[Page] = []
_numbers = count()


def page(
    name: str,
    panel: Panel,
    tab: str,
    title: str,
    *arguments: object,
    wanted: Callable[[Subject], bool] = lambda _: True,
) -> Callable[[Build], Build]:
    """Declare `build(*arguments, subject, progress)` as a page. Tabs go by the file's name, then from top to bottom."""
    number = next(_numbers)

    def declare(build: Build) -> Build:
        place = (list(Panel).index(panel), build.__module__, number)
        DECLARED.append(Page(name, panel, tab, title, partial(build, *arguments), wanted, place))
        return build

    return declare
