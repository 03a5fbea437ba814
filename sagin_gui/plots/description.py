"""The vocabulary in which a plot is described."""

import pickle
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sagin_model.base.arrays import FloatArray
from sagin_model.base.table import Table
from sagin_model.base.watching import Watchable
from sagin_model.scenario.start_time import Histories
from sagin_model.session.figures import LegendPlace
from sagin_model.session.points import SimulatedPoints
from sagin_model.session.session import Session


class Math(str):
    """Our own text, in which `$...$` is set as mathematics. Any other string is drawn exactly as it is."""


Dash: TypeAlias = Literal[
    "solid", "dashed", "dotted", "dashdot", "long", "dashdotdot", "longdot", "short", "sparse", "none"
]
Marker: TypeAlias = Literal["", "o", "s", "^", "D", "v", "p", "<", ">", "x", "+", "*", "."]
DASH_PATTERNS: dict[str, tuple[float, ...]] = {
    "solid": (),
    "dashed": (4, 2),
    "dotted": (1, 1.7),
    "dashdot": (5, 1.7, 1, 1.7),
    "long": (9, 2.5),
    "dashdotdot": (5, 1.5, 1, 1.5, 1, 1.5),
    "longdot": (10, 1.7, 1, 1.7),
    "short": (2.2, 1.2),
    "sparse": (1.2, 4),
}
SERIES_DASHES: tuple[Dash, ...] = (
    "solid",
    "dashed",
    "dashdot",
    "long",
    "dashdotdot",
    "short",
    "longdot",
    "dotted",
    "sparse",
)
PIN_KEY = "pin "
SERIES_MARKERS: tuple[Marker, ...] = ("o", "s", "^", "D", "v", "p", "<", ">")


@dataclass(frozen=True)
class Axis:
    """Data and `limits` are in the study's units; dividing by `scale` gives the `unit` that is shown.

    With `clock` the data are POSIX seconds. `categories` names the positions 0, 1, 2 and so on.
    """

    label: str = ""
    unit: str = ""
    scale: float = 1.0
    log: bool = False
    limits: tuple[float, float] | None = None
    clock: Literal["", "utc", "local"] = ""
    categories: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        title = f"{self.label} ({self.unit})" if self.unit else self.label
        return Math(title) if isinstance(self.label, Math) else title

    def shown(self, values: ArrayLike) -> FloatArray:
        """Return data in the unit shown, with NaN for what a log axis cannot place."""
        scaled = np.atleast_1d(np.asarray(values, dtype=float)) / self.scale
        return np.where(scaled > 0, scaled, np.nan) if self.log else scaled


@dataclass(frozen=True)
class Curve:
    """A line, markers or both. `label` puts it in the legend; `name` is what hovering calls it, if that differs.

    Markers on a line are sparse, and hollow unless `filled`. `low` and `high` draw an interval at each point.
    `readings` replaces x and y in what hovering shows.

    A figure's choices know it by `key`, or else by its label. It is hidden with any key that it stands `under`.
    In print, the legend's keys of one `group` stand together.
    """

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: str = "exact"
    dash: Dash = "solid"
    marker: Marker = ""
    width: float = 1.0
    right: bool = False
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    name: str = ""
    readings: tuple[tuple[Axis, FloatArray], ...] = ()
    key: str = ""
    under: tuple[str, ...] = ()
    group: Literal["", "colours", "lines"] = ""
    filled: bool = False

    @property
    def pinned(self) -> bool:
        return self.colour.startswith("pin") or self.key.startswith(PIN_KEY)

    def marked_rows(self) -> slice:
        step = 1 if self.dash == "none" else max(1, (np.size(self.x) - 1) // 4)
        return slice(step // 2, None, step)


@dataclass(frozen=True)
class Rule:
    """A line across the whole chart."""

    value: float
    label: str = ""
    vertical: bool = False
    colour: str = "mark"
    dash: Dash = "long"
    right: bool = False
    key: str = ""


@dataclass(frozen=True)
class Patch:
    """A filled shape of one or more (n, 2) rings; a ring that runs the other way cuts a hole."""

    rings: tuple[FloatArray, ...]
    colour: str
    opacity: float = 1.0


@dataclass(frozen=True)
class Label:
    """Text whose box has the point `anchor` (0 to 1 from its lower left) at x, y."""

    x: float
    y: float
    text: str
    anchor: tuple[float, float] = (0.5, 0.5)


@dataclass(frozen=True)
class Field:
    """Values `z[row of y, column of x]` in colour, on a grid that is even along both axes as they are drawn."""

    x: FloatArray
    y: FloatArray
    z: FloatArray
    axis: Axis


@dataclass(frozen=True)
class Follower:
    """What the time cursor moves: samples even in time from rise to set. Without `y` it is a vertical line."""

    x: FloatArray
    y: FloatArray | None = None

    def at(self, fraction: float) -> tuple[float, float | None]:
        place, places = fraction * (len(self.x) - 1), np.arange(len(self.x))
        return float(np.interp(place, places, self.x)), None if self.y is None else float(
            np.interp(place, places, self.y)
        )


Item: TypeAlias = Curve | Rule | Patch | Label | Field


@dataclass(frozen=True)
class Chart:
    """One pair of axes. `equal` keeps circles round; without `frame` no axis is drawn."""

    x: Axis
    y: Axis
    items: tuple[Item, ...]
    right: Axis | None = None
    title: str = ""
    equal: bool = False
    frame: bool = True
    follower: Follower | None = None

    def legend(self) -> list[Curve]:
        keys = []
        for item in self.items:
            if isinstance(item, Curve) and item.label:
                keys.append(item)
            elif isinstance(item, Rule) and item.label:
                keys.append(Curve((), (), item.label, item.colour, item.dash, width=0.7, key=item.key))
        return keys

    def looks_like(self, other: "Chart") -> bool:
        """Whether the two are equal in every value, so that one need not be drawn in place of the other."""
        return pickle.dumps(self) == pickle.dumps(other)

    def span(self, side: Literal["x", "y", "right"]) -> tuple[float, float]:
        """Return an axis's range in the unit shown: its own limits, or else the data's, with some room up and down."""
        axis: Axis = getattr(self, side)
        if axis.limits:
            return axis.limits[0] / axis.scale, axis.limits[1] / axis.scale
        values = np.concatenate([[], *(axis.shown(part) for part in self._data(side))])
        values = values[np.isfinite(values)]
        values = np.log10(values) if axis.log else values
        low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
        room = (high - low) * (0 if side == "x" and not self.equal else 0.06)
        if axis.log and side != "x" and high - low < 1:
            room = (1.1 - (high - low)) / 2  # so that a power of ten is always in view
        elif high - low <= 1e-12 * max(abs(low), abs(high)):
            room = 1.0 if axis.clock else abs(low) * 0.05 or 1.0
        low, high = float(low - room), float(high + room)
        return (10 ** max(low, -300), 10 ** min(high, 300)) if axis.log else (low, high)

    def _data(self, side: str) -> Iterator[ArrayLike]:
        for item in self.items:
            on_side = side == "x" or getattr(item, "right", False) == (side == "right")
            if isinstance(item, Curve | Field) and on_side:
                yield item.x if side == "x" else item.y
            elif isinstance(item, Rule) and on_side and item.vertical == (side == "x"):
                yield item.value


@dataclass(frozen=True)
class Plot:
    """Charts, stacked on one x axis or side by side, with the data that they were drawn from.

    `facts` are named values shown beside the charts. `aspect` is the height over the width in print.
    """

    charts: tuple[Chart, ...]
    data: Mapping[str, NDArray[Any]]
    notes: tuple[str, ...] = ()
    side_by_side: bool = False
    facts: tuple[tuple[str, str], ...] = ()
    aspect: float = 0.72
    legend_place: LegendPlace = "above"

    @property
    def shares_legend(self) -> bool:
        """Whether all charts have the same keys, so that one legend serves."""
        legends = {tuple(key.label for key in chart.legend()) for chart in self.charts}
        return len(legends) == 1


@dataclass(frozen=True, eq=False)
class SimulatedRun:
    """Simulated points, with the session that they belong to and the keys of its scenario that they depend on.

    `points` has them as a session keeps them, and then those of each pin that was simulated too.
    """

    session: Session
    table: Table
    keys_read: frozenset[str]
    state: Literal["running", "stopped", "finished"] = "finished"
    points: tuple[SimulatedPoints, ...] = ()


@dataclass(frozen=True, eq=False)
class Group:
    """The satellites that the Catalogue's search has left, each with all its element sets."""

    histories: Histories = ()


@dataclass(frozen=True)
class Subject(Watchable):
    """All that a panel's result may be made from."""

    session: Session = field(default_factory=Session)
    simulation: SimulatedRun | None = None
    group: Group = field(default_factory=Group)
    group_on_globe: bool = False
    live_cursor_fraction: float | None = None


def cursor_fraction(subject: Subject) -> float:
    """Return where the time cursor is: now, in the window, or else when the session was saved."""
    live = subject.live_cursor_fraction
    return subject.session.view.screen.cursor_fraction if live is None else live


def prefixed(prefix: str, table: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """Return a further table's columns under names that stay apart from the main table's."""
    return {f"{prefix}_{name}": column for name, column in table.items()}
