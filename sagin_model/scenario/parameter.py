"""What is declared about one scenario parameter, and how a typed value is read for it."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from numbers import Integral
from operator import attrgetter
from typing import Any, Literal, TypeAlias

import numpy as np

from sagin_model.base.errors import InputError
from sagin_model.coding.modes import known_mode, mode_title
from sagin_model.files.elements.members import Members
from sagin_model.files.elements.omm import element_set_from_omm
from sagin_model.link.antennas import Pattern
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.walker import Walker
from sagin_model.text.numerals import plain_characters
from sagin_model.text.quantities import format_quantity, parse_quantity
from sagin_model.text.times import format_time, parse_time

Kind: TypeAlias = Literal[
    "number", "integer", "switch", "choice", "mode", "time", "element_set", "history", "pattern", "walker", "members"
]
YEAR_RANGE = (1957, 2200)
_SWITCH_WORDS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}


@dataclass(frozen=True)
class Condition:
    """A parameter has an effect only while the one named `key` has one of `values`. See `when` and `unless`."""

    key: str
    values: tuple[object, ...]
    reversed: bool = False

    def holds(self, value: object) -> bool:
        # By identity for None and False, which a 0 must not pass for.
        found = value in self.values if isinstance(value, str) else any(value is each for each in self.values)
        return found != self.reversed

    def why_not(self, value: object) -> str:
        if isinstance(value, str):
            return f"{self.key} is {value}"
        if value is None:
            return f"{self.key} is empty"
        if isinstance(value, bool) and (not value or self.values == (False,)):
            return f"{self.key} is {'on' if value else 'off'}"
        return f"{self.key} replaces it"


def when(key: str, *values: str | bool) -> Condition:
    """The choice or switch `key` has one of these values."""
    return Condition(key, values)


def unless(key: str) -> Condition:
    """The parameter `key`, which would replace this one, is empty or off."""
    return Condition(key, (None, False))


def given(key: str) -> Condition:
    """The parameter `key`, which this one goes with, is not empty."""
    return Condition(key, (None,), reversed=True)


@dataclass(frozen=True)
class Parameter:
    """The form, `--set`, `--sweep`, validation and the reference page all come from this.

    Attributes:
        empty: what null means, where null is allowed.
        usual: the range that a slider or a new sweep spans.
        symbol: TeX, for figures.
        active: the conditions under which it has an effect.
        also: a condition under which it has one although those do not hold.
        array: the physics takes it as an array, so that a sweep of it is one call and not a loop.
        sweepable: whether it may be swept at all. Times and element sets never may.
        on_ber_plot: whether the BER plot offers it as an axis or a family.
        parse: reads typed text, where that is not a plain quantity.
    """

    label: str
    help: str
    unit: str = ""
    limits: tuple[float, float] = (0, 0)
    kind: Kind = "number"
    choices: tuple[tuple[str, str], ...] = ()
    empty: str = ""
    usual: tuple[float, float] | None = None
    logarithmic: bool = False
    slider: bool = False
    symbol: str = ""
    active: tuple[Condition, ...] = ()
    also: Condition | None = None
    array: bool = False
    sweepable: bool = True
    on_ber_plot: bool = True
    parse: Callable[[str, bool], float] | None = None

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "integer")

    @property
    def can_sweep(self) -> bool:
        return self.sweepable and (self.numeric or self.kind in ("switch", "choice", "mode", "walker"))

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.numeric:
            low, high = (self.show(limit) for limit in self.limits)
            return f"{'whole numbers from ' if self.kind == 'integer' else ''}{low} to {high}"
        return {
            "switch": "true or false",
            "choice": ", ".join(name for name, _ in self.choices),
            "mode": "best, or the name of one of the scheme's modes, such as 8psk 2/3 or mcs 13",
            "time": f"an ISO 8601 time in the years {YEAR_RANGE[0]} to {YEAR_RANGE[1]}",
            "element_set": "an object with the OMM keywords",
            "history": "a list of objects with the OMM keywords",
            "pattern": "a list of [angle, gain] pairs, or the text of a CSV file",
            "walker": "inclination:satellites/planes/phasing, such as 53:1584/72/1",
            "members": "a list of objects with the OMM keywords, or of the lines of a CSV table of them",
        }[self.kind]

    def read(self, value: object, decimal_comma: bool = False) -> Any:
        """Return a JSON value or typed text as this parameter's own type, within its limits."""
        if isinstance(value, str) and value.strip().lower() in {"", "null", "none"} - dict(self.choices).keys():
            value = None
        if self.kind in ("history", "members") and (value is None or (isinstance(value, list | tuple) and not value)):
            value = None
        if value is None and self.empty:
            return None
        result = None if value is None else self._convert(value, decimal_comma)
        if result is None:
            shown = "an empty value" if value is None else _excerpt(value)
            raise InputError(f"{shown} is not allowed; it takes {self.allowed}.")
        return result

    def show(self, value: Any, decimal_comma: bool = False, digits: int | None = None) -> str:
        """Return a value as text with its unit. Without `digits`, a number reads back exactly."""
        if value is None:
            return self.empty
        if self.kind == "integer" and value < 1e6:
            return str(int(value))
        if self.numeric:
            return format_quantity(float(value), self.unit, decimal_comma, digits)
        if self.kind == "switch":
            return "on" if value else "off"
        if self.kind == "choice":
            return dict(self.choices)[value]
        if self.kind == "mode":
            return mode_title(value)
        if self.kind == "history":
            return f"the nearest of {len(value):,} sets"
        if self.kind == "walker":
            return str(value)
        if self.kind == "members":
            return f"{len(value.element_sets):,} satellite{'s' * (len(value.element_sets) > 1)}"
        if self.kind == "pattern":
            return f"{len(value):,} angles, peak {max(gain_dbi for _, gain_dbi in value):.4g} dBi"
        if self.kind == "element_set":
            return f"{value.label} of {value.epoch_utc:%Y-%m-%d %H:%M} UTC"
        return format_time(value).replace(".000000", "")

    def _convert(self, value: object, decimal_comma: bool) -> Any:
        if self.numeric:
            return self._number(value, decimal_comma)
        if self.kind == "switch":
            return _SWITCH_WORDS.get(str(value).strip().lower())
        if self.kind == "choice":
            names = {_letters(spelling): name for name, title in self.choices for spelling in (name, title)}
            return names.get(_letters(value)) if isinstance(value, str) else None
        return _READERS[self.kind](value)

    def _number(self, value: Any, decimal_comma: bool) -> float | None:
        if isinstance(value, str):
            value = self.parse(value, decimal_comma) if self.parse else parse_quantity(value, self.unit, decimal_comma)
        if isinstance(value, bool | np.bool_) or not hasattr(value, "__float__") or np.ndim(value):
            return None
        if not self.limits[0] <= value <= self.limits[1]:
            return None
        if self.kind == "integer":
            return int(value) if value == int(value) else None
        return float(value)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, plain_characters(text).lower()))


def _mode(value: object) -> str | None:
    """A name that no standard has is left to the scenario, which can offer the nearest in its scheme."""
    if not (isinstance(value, str) or (isinstance(value, Integral) and 0 <= int(value) < 100)):
        return None
    try:
        return known_mode(str(value)[:60], "")
    except InputError:
        return str(value).strip()[:60]


def _pattern(value: object) -> Pattern | None:
    from sagin_model.files.antenna.reader import parse_pattern, pattern_from_pairs  # few sessions need the reader

    if isinstance(value, str) and not value.lstrip().startswith("[["):
        return parse_pattern(value, "The pattern")[0] if "\n" in value.strip() else None
    pairs = value.tolist() if isinstance(value, np.ndarray) else _decoded(value)
    return pattern_from_pairs(pairs) if isinstance(pairs, list | tuple) else None


def _moment(value: object) -> datetime | None:
    if isinstance(value, str) and (days := {"today": 0, "tomorrow": 1}.get(value.strip().lower())) is not None:
        return datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0) + timedelta(days)
    moment = parse_time(str(value)) if isinstance(value, str | np.datetime64) else value
    if not isinstance(moment, datetime) or not YEAR_RANGE[0] <= moment.year <= YEAR_RANGE[1]:
        return None
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _element_set(value: object) -> ElementSet | None:
    value = _decoded(value)
    if isinstance(value, list) and len(value) == 1:  # CelesTrak's JSON, pasted whole
        value = value[0]
    if isinstance(value, Mapping):
        return element_set_from_omm(value)
    return value if isinstance(value, ElementSet) else None


def _history(value: object) -> tuple[ElementSet, ...] | None:
    value = _decoded(value)
    element_sets = [each for each in map(_element_set, value) if each] if isinstance(value, list | tuple) else []
    if not element_sets or len(element_sets) != len(value):
        return None
    if len({each.catalog_number for each in element_sets}) > 1:
        raise InputError("its element sets must all be of one satellite.")
    return tuple(sorted(element_sets, key=attrgetter("epoch_utc")))


def _walker(value: object) -> str | None:
    walker = Walker.parse(value) if isinstance(value, str) else None
    return str(walker) if walker else None


def _members(value: object) -> Members | None:
    value = _decoded(value)
    return Members.read(value) if isinstance(value, list | tuple) else None


_READERS: dict[str, Callable[[object], Any]] = {
    "mode": _mode,
    "time": _moment,
    "element_set": _element_set,
    "history": _history,
    "pattern": _pattern,
    "walker": _walker,
    "members": _members,
}


def _decoded(value: object) -> Any:
    try:
        return json.loads(value) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        return None


def _excerpt(value: object) -> str:
    text = "a list or object" if isinstance(value, list | dict) else str(value)
    return text if len(text) <= 40 else text[:40] + "…"
