"""What a session shows of its scenario: sweeps, models, pins and the state of the screen."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, field_validator, model_validator

from sagin_model.base.errors import InputError
from sagin_model.base.watching import Watchable
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.sweep_keys import SWEPT_PARAMETERS, read_swept, require_apart, swept_key
from sagin_model.session.figures import FigureChoices
from sagin_model.session.points import SimulatedPoints, SweptValues
from sagin_model.session.state import NAME_LIMIT, State

PLOTTED_POINT_LIMIT = 2001
FAMILY_LIMIT = 8
LINE_FAMILY_LIMIT = 4
PIN_LIMIT = 8


class AxisSweep(State):
    """Evenly spaced values of a numeric parameter, along a plot's axis."""

    key: Annotated[str, AfterValidator(swept_key)]
    start: float
    stop: float
    points: int = 41
    logarithmic: bool = False

    @classmethod
    def usual(cls, key: str) -> Self:
        parameter = SWEPT_PARAMETERS[key]
        start, stop = parameter.usual or parameter.limits
        return cls(key=key, start=start, stop=stop, logarithmic=parameter.logarithmic)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not SWEPT_PARAMETERS[self.key].numeric:
            raise InputError(f"{self.key} is not a number, so it cannot be an axis.")
        if not read_swept(self.key, self.start) < read_swept(self.key, self.stop):
            raise InputError("The sweep must end above its start.")
        if not 2 <= self.points <= PLOTTED_POINT_LIMIT:
            raise InputError(f"A plotted sweep has 2 to {PLOTTED_POINT_LIMIT} points, not {self.points}.")
        if self.logarithmic and self.start <= 0:
            raise InputError("A logarithmic sweep must start above 0.")
        return self

    def values(self) -> tuple[float, ...]:
        spaced = (np.geomspace if self.logarithmic else np.linspace)(self.start, self.stop, self.points)
        if SWEPT_PARAMETERS[self.key].kind == "integer":
            return tuple(np.unique(np.round(spaced)).astype(int).tolist())
        return (self.start, *(float(f"{value:.15g}") for value in spaced[1:-1]), self.stop)


class Family(SweptValues):
    """A few values of a parameter, one curve for each."""

    @model_validator(mode="before")
    @classmethod
    def _count(cls, data: Any) -> Any:
        values = data.get("values") if isinstance(data, dict) else None
        if isinstance(values, list | tuple) and not 1 <= len(values) <= FAMILY_LIMIT:
            raise InputError(f"A family has 1 to {FAMILY_LIMIT} curves.")
        return data

    @field_validator("values")
    @classmethod
    def _once_each(cls, values: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(dict.fromkeys(values))


class BerView(State, Watchable):
    """The BER panel. The exact curve is always drawn. `family` has the colours, and `line_family` the lines.

    `per_bit` draws a sweep of Es/N₀ against the Eb/N₀ of each point, so that each modulation has its own range.
    """

    axis: AxisSweep = AxisSweep.usual("link.snr_db")
    family: Family | None = None
    line_family: Family | None = None
    per_bit: bool = False
    references: bool = True
    gamma: bool = False
    printed: bool = False
    simulated: bool = False

    @property
    def families(self) -> tuple[Family, ...]:
        return tuple(family for family in (self.family, self.line_family) if family)

    @model_validator(mode="after")
    def _check(self) -> Self:
        keys = [self.axis.key, *(family.key for family in self.families)]
        if len(set(keys)) < len(keys):
            raise InputError("A family needs another parameter than the x axis and the other family.")
        require_apart(keys)
        if self.line_family and len(self.line_family.values) > LINE_FAMILY_LIMIT:
            raise InputError(f"Lines can tell up to {LINE_FAMILY_LIMIT} values apart, and colours {FAMILY_LIMIT}.")
        return self


class Pin(State):
    """A scenario kept under a name. Its curves are drawn beside the present ones, on the present axes."""

    name: str = Field(max_length=NAME_LIMIT)
    scenario: Scenario


class Camera(State):
    """The point of the Earth that faces the viewer, and the magnification."""

    latitude_deg: float = Field(ge=-90, le=90)
    longitude_deg: float = Field(ge=-360, le=360)
    zoom: float = Field(ge=0.005, le=50)


class Screen(State):
    """What changes by looking, not by editing. It is saved, but is no undo step."""

    cursor_fraction: float = Field(default=0.5, ge=0, le=1)
    speed: float = Field(default=10, gt=0, le=1e6)
    camera: Camera | None = None
    pages: tuple[str, ...] = ()
    layout: str = ""


class View(State, Watchable):
    ber: BerView = BerView()
    pins: tuple[Pin, ...] = Field(default=(), max_length=PIN_LIMIT)
    local_time: bool = False
    screen: Screen = Screen()
    figures: tuple[FigureChoices, ...] = ()
    points: tuple[SimulatedPoints, ...] = Field(default=(), max_length=PIN_LIMIT + 1)
