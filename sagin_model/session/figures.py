"""How a plot is finished for print: its size, ranges, names and legend."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from sagin_model.base.errors import InputError
from sagin_model.session.state import NAME_LIMIT, State
from sagin_model.text.wording import printable

Side: TypeAlias = Literal["x", "y", "right"]
SizeName: TypeAlias = Literal["one-column", "two-column", "slide"]
LegendPlace: TypeAlias = Literal[
    "above", "below", "right", "upper right", "upper left", "lower left", "lower right", "none"
]
_LARGEST = 1e100


class AxisRange(State):
    """The ends of one axis, in the unit of its data. They hold only while that axis has the label `axis`."""

    chart: int = Field(default=0, ge=0)
    side: Side
    axis: str
    low: float
    high: float

    @model_validator(mode="after")
    def _check(self) -> Self:
        if max(abs(self.low), abs(self.high)) > _LARGEST:
            raise InputError(f"A range must lie within ±{_LARGEST:g}.")
        if not self.high - self.low > max(1e-13 * abs(self.high), 1 / _LARGEST):
            raise InputError("A range must end above its start.")
        return self


class CurveChoice(State):
    """`label` replaces the curve's own name in the legend, and an empty one leaves it out of the legend."""

    curve: str
    label: Annotated[str, Field(max_length=NAME_LIMIT), AfterValidator(printable)] | None = None
    hidden: bool = False


class FigureChoices(State):
    """What was chosen for the figure of one page. The defaults give the figure as the page describes it."""

    page: Annotated[str, StringConstraints(strip_whitespace=True, to_lower=True)]
    size: SizeName | None = None
    legend: LegendPlace = "above"
    ranges: tuple[AxisRange, ...] = ()
    curves: tuple[CurveChoice, ...] = ()
