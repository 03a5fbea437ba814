"""Flying, of several element sets of one satellite, the one whose epoch is nearest the start."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import datetime
from operator import attrgetter
from typing import Any

from sagin_model.base.errors import InputError
from sagin_model.orbit.element_set import ElementSet
from sagin_model.scenario.sections import OrbitSection, WindowSection

CHOOSING_KEYS = ("orbit.omm", "orbit.history", "window.start")


def nearest_set(history: Sequence[ElementSet], moment: datetime) -> ElementSet:
    """Return the set whose epoch is nearest to `moment`, from a history that runs from oldest to newest."""
    after = bisect_left(history, moment, key=attrgetter("epoch_utc"))
    return nearest_sets(history[max(after - 1, 0) : after + 1], moment, 1)[0]


def nearest_sets(history: Sequence[ElementSet], moment: datetime, count: int) -> list[ElementSet]:
    """Return up to `count` sets around `moment`, oldest first."""
    nearest = sorted(history, key=lambda element_set: abs(element_set.epoch_utc - moment))[:count]
    return sorted(nearest, key=attrgetter("epoch_utc"))


def with_nearest_set(orbit: OrbitSection, window: WindowSection, values: dict[str, Any]) -> dict[str, Any]:
    """Return new values for a scenario, completed so that `orbit.omm` is the set of its history nearest the start."""
    if values.keys().isdisjoint(CHOOSING_KEYS):
        return values
    history, element_set = values.get("orbit.history", orbit.history), values.get("orbit.omm")
    if history is None:
        return values
    if "orbit.history" not in values and values.get("orbit.omm", orbit.omm) != orbit.omm:
        return values | {"orbit.history": None}  # a set that is given by itself is the one wanted
    if element_set and element_set.catalog_number != history[0].catalog_number:
        raise InputError("orbit.history is of another satellite than orbit.omm. Leave one of them out.")
    start = values.get("window.start", window.start)
    return values | {"orbit.omm": history[-1] if start is None else nearest_set(history, start)}
