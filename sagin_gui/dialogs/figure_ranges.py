"""The fields for the ends of a figure's axes."""

import re
from collections.abc import Iterable
from functools import partial

from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from sagin_gui.charts.painting import plain_text
from sagin_gui.export.finishing import FreeAxis, free_axes
from sagin_gui.plots.description import Axis, Plot
from sagin_gui.widgets.fields import uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_model.base.errors import InputError
from sagin_model.session.figures import AxisRange
from sagin_model.session.file import validation_message
from sagin_model.text.clock import clock_text, utc_offset_s
from sagin_model.text.quantities import parse_quantity
from sagin_model.text.wording import quoted

_DAY_S = 86_400


class RangeFields(QWidget):
    """Two fields for each axis, in the unit that the axis shows. An empty one is the end of the whole range."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.fields: list[tuple[QLineEdit, QLineEdit]] = []
        self.fault = plain_label()
        self.fault.hide()
        self._axes: list[FreeAxis] = []
        self._ranges: dict[int, AxisRange] = {}
        self._faults: dict[int, str] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)

    def show_plot(self, plot: Plot) -> None:
        self._axes = list(free_axes(plot))
        for row, free in enumerate(self._axes):
            title, ends = plain_text(free.axis.title), (QLineEdit(), QLineEdit())
            for field, end, word in zip(ends, free.whole, ("from", "to"), strict=True):
                field.setPlaceholderText(_text(free.axis, end, digits=4))
                field.setAccessibleName(f"{title} {word}")
                field.editingFinished.connect(partial(self._read, row))
            for column, widget in enumerate((plain_label(title, False), ends[0], plain_label("to", False), ends[1])):
                self._grid.addWidget(widget, row, column)
            self.fields.append(ends)
        self._grid.addWidget(self.fault, len(self._axes), 0, 1, 4)

    def ranges(self) -> tuple[AxisRange, ...]:
        return tuple(self._ranges[row] for row in sorted(self._ranges))

    def set_ranges(self, ranges: Iterable[AxisRange]) -> None:
        self._ranges = {row: each for each in ranges for row, free in enumerate(self._axes) if free.takes(each)}
        self._faults.clear()
        for row, free in enumerate(self._axes):
            chosen = self._ranges.get(row)
            for field, end in zip(self.fields[row], (chosen.low, chosen.high) if chosen else (None, None), strict=True):
                field.setText("" if end is None else _text(free.axis, end))
        self._announce()

    def commit(self) -> bool:
        """Take what is being typed, and return whether every range is sound."""
        for row in range(len(self._axes)):
            self._read(row)
        return not self._faults

    def _read(self, row: int) -> None:
        free, fields = self._axes[row], self.fields[row]
        if not any(field.isModified() for field in fields):
            return
        self._faults.pop(row, None)
        try:
            if any(field.text().strip() for field in fields):
                self._ranges[row] = _typed_range(free, [field.text() for field in fields])
            else:
                self._ranges.pop(row, None)
        except (InputError, ValidationError) as error:
            cause = validation_message(error) if isinstance(error, ValidationError) else error
            self._faults[row] = f"{plain_text(free.axis.label)}: {cause}"
        self._announce()

    def _announce(self) -> None:
        self.fault.setText("\n".join(self._faults.values()))
        self.fault.setVisible(bool(self._faults))
        self.changed.emit()


def _typed_range(free: FreeAxis, texts: list[str]) -> AxisRange:
    low, high = (
        _value(free.axis, text, end) if text.strip() else end for text, end in zip(texts, free.whole, strict=True)
    )
    if free.axis.log and low <= 0:
        raise InputError("A logarithmic axis must start above 0.")
    chosen = free.ranged(low, high)
    if not free.takes(chosen):
        raise InputError("The range must be near the plotted time, and take in some of it.")
    return chosen


def _text(axis: Axis, value: float, digits: int = 10) -> str:
    if axis.clock:
        return clock_text(value, axis.clock == "local", "%H:%M:%S")
    text = re.sub(r"e\+?(-?)0*", r"e\1", f"{value / axis.scale:.{digits}g}")
    return text.replace(".", ",") if uses_decimal_comma() else text


def _value(axis: Axis, text: str, near: float) -> float:
    """A time of day is taken on the day that brings it nearest to `near`."""
    if not axis.clock:
        return parse_quantity(text.strip().removesuffix(axis.unit), "", uses_decimal_comma()) * axis.scale
    parts = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?", text.strip())
    if parts is None:
        raise InputError(f"{quoted(text)} is not a time of day, such as 12:03:30.")
    of_day_s = (
        3600 * int(parts[1]) + 60 * int(parts[2]) + int(parts[3] or 0) - utc_offset_s(near, axis.clock == "local")
    )
    return of_day_s + _DAY_S * round((near - of_day_s) / _DAY_S)
