"""How a test says what a page should draw."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pytest

from sagin_gui.plots.description import Curve, Rule
from tests.model.columns.outside import as_numbers

# How a column's name ends, and each unit in which an axis may show it with that unit's size.
_PREFIXES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "µ": 1e-6, "m": 1e-3, "": 1, "k": 1e3, "M": 1e6, "G": 1e9}
UNITS = {
    "_db_hz": {"dB·Hz": 1},
    "_per_hz": {f"1/{prefix}Hz": 1 / size for prefix, size in _PREFIXES.items()},
    **{
        ending: {prefix + unit: size for prefix, size in _PREFIXES.items()}
        for ending, unit in (("_hz_s", "Hz/s"), ("_bit_s", "bit/s"), ("_bits", "bit"), ("_hz", "Hz"), ("_s", "s"))
    },
    "_m": {"m": 1, "km": 1e3, "1000 km": 1e6},
    "_db": {"dB": 1, "dB re RMS": 1, "dB re mean": 1},
    "_dbi": {"dBi": 1},
    "_pct": {"%": 1},
    "_deg": {"°": 1},
    "_utc": {"UTC": 1},
    "overhead": {"%": 0.01},
    **{ending: {"× RMS": 1} for ending in ("amplitude", "in_phase", "quadrature")},
    "": {"": 1},
}
PIN, SNR = r"^Before \(", r"E_s/N_0"


@dataclass(frozen=True)
class Entry:
    """One drawn item: its kind, a pattern for its legend or hover name, and the column in each of its fields.

    `rows` are the rows drawn, and `holds` is any further test of the item.
    """

    kind: type
    label: str
    columns: dict[str, str]
    right: bool = False
    rows: object = ...
    within: float = 0.0
    holds: Callable[[object], bool] = lambda _: True

    def matches(self, item, chart, data):
        text = getattr(item, "label", "") or getattr(item, "name", "") or getattr(item, "text", "")
        if not isinstance(item, self.kind) or not re.search(self.label or "^$", text):
            return False
        if getattr(item, "right", False) != self.right or ("(right)" in text and not self.right):
            return False
        upright = chart.right if self.right else chart.y
        for field, column in self.columns.items():
            axis = item.axis if field == "z" else chart.x if field == "x" or getattr(item, "vertical", 0) else upright
            if not (same(getattr(item, field), data[column], self.rows, self.within) and fits(axis, column)):
                return False
        return bool(self.holds(item))


def same(drawn, column, rows=..., within=0.0):
    drawn, column = np.ravel(drawn).astype(float), np.ravel(as_numbers(column))[rows]
    return drawn.shape == column.shape and np.allclose(drawn, column, rtol=1e-14, atol=within, equal_nan=True)


def fits(axis, column):
    units = next(units for ending, units in UNITS.items() if column.endswith(ending))
    return axis.scale == pytest.approx(units.get(axis.unit), rel=1e-9, abs=0) and bool(axis.clock) == ("UTC" in units)


def curve(label, x, y, **options):
    return Entry(Curve, label, {"x": x, "y": y}, **options)


def rule(label, value, vertical=False, **options):
    return Entry(Rule, label, {"value": value}, holds=lambda item: item.vertical == vertical, **options)


def key(label):
    """An entry of the legend that draws nothing itself."""
    return Entry(Curve, label, {}, holds=lambda item: np.size(item.x) == 0)


def shape(kind, holds, label=""):
    return Entry(kind, label, {}, holds=holds)


def ring(radius, kind=Curve, label=""):
    def holds(item):
        x, y = (item.x, item.y) if kind is Curve else np.vstack([*item.rings, np.empty((0, 2))]).T
        return len(x) > 20 and np.allclose(np.hypot(x, y), radius)

    return shape(kind, holds, label)


@dataclass(frozen=True)
class Axes:
    """One chart: patterns for the names of its x, y and right axes, its items, and the time cursor's columns."""

    names: tuple[str, ...]
    entries: list[Entry]
    follower: tuple[str, ...] = ()
    title: str = ""
    within: float = 0.0


def in_time(data, names, *entries):
    data["ends_utc"] = data["time_utc"][[0, -1]]
    return Axes(("Time", *names), list(entries), ("ends_utc",), within=1e-6)


def timed(label, column, right=False):
    return curve(label, "time_utc", column, right=right)
