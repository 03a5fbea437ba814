"""Pinned scenarios beside the present one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sagin_gui.plots.description import SERIES_MARKERS, Curve, Dash, prefixed
from sagin_gui.plots.palette import pin_colour
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.scenario.scenario import PARAMETERS, Scenario, differences
from sagin_model.session.session import Session
from sagin_model.session.view import Pin

_NAMED_DIFFERENCES = 3


def pin_differences(pin: Pin, present: Scenario) -> list[str]:
    """Return the pin's own value of each parameter that differs."""
    keys = differences(pin.scenario, present)
    return [f"{PARAMETERS[key].label} {PARAMETERS[key].show(pin.scenario[key], digits=4)}" for key in keys]


def pin_label(pin: Pin, present: Scenario) -> str:
    changes = pin_differences(pin, present)
    if len(changes) > _NAMED_DIFFERENCES + 1:
        changes = [*changes[:_NAMED_DIFFERENCES], f"{len(changes) - _NAMED_DIFFERENCES} more"]
    return f"{pin.name} ({', '.join(changes) or 'as now'})"


@dataclass(frozen=True)
class Pinned:
    index: int
    label: str
    scenario: Scenario
    table: Table

    def curve(self, x: ArrayLike, y: ArrayLike, in_legend: bool, dash: Dash = "solid", right: bool = False) -> Curve:
        """Return one of the pin's curves. Its marker keeps it apart in black and white."""
        label, marker = self.label if in_legend else "", SERIES_MARKERS[-1 - self.index]
        return Curve(x, y, label, pin_colour(self.index), dash, marker, 0.7, right, name=self.label)


class Pins(list[Pinned]):
    """The result of one study for each pin. A pin that the study refuses leaves a note, not a failed plot."""

    def __init__(self, session: Session, study: Callable[[Scenario], Table]) -> None:
        super().__init__()
        self.notes: list[str] = []
        for index, pin in enumerate(session.view.pins):
            try:
                self.append(Pinned(index, pin_label(pin, session.scenario), pin.scenario, study(pin.scenario)))
            except InputError as error:
                self.notes.append(f"The pin “{pin.name}” is not drawn: {error}")

    def data(self) -> dict[str, NDArray[Any]]:
        return {
            name: column
            for pin in self
            for name, column in prefixed(f"pin{pin.index + 1}", {"name": np.array([pin.label]), **pin.table}).items()
        }
