"""Pinned scenarios beside the present one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sagin_gui.plots.description import PIN_KEY, Curve, Dash, prefixed
from sagin_gui.plots.palette import pin_colour
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.scenario.scenario import PARAMETERS, Scenario, differences
from sagin_model.session.session import Session
from sagin_model.session.view import Pin

_NAMED_DIFFERENCES = 3
_DASHES: tuple[Dash, ...] = ("dashdotdot", "short", "longdot", "sparse")  # no other curve has these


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
    name: str = ""

    def curve(self, x: ArrayLike, y: ArrayLike, in_legend: bool, dash: Dash = "solid", right: bool = False) -> Curve:
        """Return one of the pin's curves. In place of a solid line it has its own, to be known in black and white."""
        turn, place = divmod(self.index, len(_DASHES))
        line, key = _DASHES[place] if dash == "solid" else dash, PIN_KEY + self.name
        curve = Curve(x, y, "", pin_colour(self.index), line, "", 1.3 if turn else 0.85, right, name=self.label)
        return replace(curve, label=self.label, key=key) if in_legend else replace(curve, under=(key,))


class Pins(list[Pinned]):
    """The result of one study for each pin. A pin that the study refuses leaves a note, not a failed plot."""

    def __init__(self, session: Session, study: Callable[[Scenario], Table]) -> None:
        super().__init__()
        self.notes: list[str] = []
        for index, pin in enumerate(session.view.pins):
            try:
                self.append(
                    Pinned(index, pin_label(pin, session.scenario), pin.scenario, study(pin.scenario), pin.name)
                )
            except InputError as error:
                self.notes.append(f"The pin “{pin.name}” is not drawn: {error}")

    def data(self) -> dict[str, NDArray[Any]]:
        return {
            name: column
            for pin in self
            for name, column in prefixed(f"pin{pin.index + 1}", {"name": np.array([pin.label]), **pin.table}).items()
        }
