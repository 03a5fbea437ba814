"""A pyqtgraph axis that draws a described one. Log axes are in decades, so no SI prefix can creep in."""

import math

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from sagin_gui.charts.painting import plain_text, rich_text
from sagin_gui.plots.axes import clock_ticks
from sagin_gui.plots.description import Axis
from sagin_gui.widgets.theme import colour, small_font
from sagin_model.base.arrays import FloatArray

_ABSENT = Axis()
_MOST_TICKS = 9
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def placed(axis: Axis, values: ArrayLike) -> FloatArray:
    """Return where data lie along the drawn axis."""
    return np.log10(axis.shown(values)) if axis.log else axis.shown(values)


def unplaced(axis: Axis, ends: list[float]) -> tuple[float, float]:
    """Return the data at two places along the drawn axis."""
    low, high = (axis.scale * float(10 ** np.clip(end, -99, 99) if axis.log else end) for end in ends)
    return low, high


class ChartAxis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=-4)
        self.axis = _ABSENT
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=small_font(), tickTextOffset=3, hideOverlappingLabels=False, tickAlpha=255)
        self.label.setFont(small_font())
        self.label.document().setDocumentMargin(0)
        self._metrics = QFontMetricsF(small_font())
        self._labels: dict[float, str] = {}
        self._look: object = None
        self._layout_of: object = None

    def describe(self, axis: Axis | None, length_px: float, labelled: bool = True, aligned: bool = False) -> None:
        """An absent axis takes no room, unless it must keep stacked charts `aligned`."""
        self.axis, self.picture = axis or _ABSENT, None
        line_px = self._metrics.height()
        broken = bool(axis and self._metrics.horizontalAdvance(plain_text(axis.title)) > length_px)
        look = (axis and (axis.title, axis.categories), labelled, aligned, broken, colour("text").name())
        if look == self._look:
            return
        self._look = look
        self.setPen(QPen(Qt.PenStyle.NoPen))
        self.setTextPen(colour("text"))
        self.setTickPen(colour("grid" if self.grid else "frame"))
        self.setStyle(showValues=axis is not None and labelled)
        title = rich_text(axis.title) if axis and labelled else ""
        if broken and axis and axis.unit and title:
            title = f"<div align='center'>{rich_text(axis.label)}<br>({axis.unit})</div>"
        self.setLabel(title, color=colour("text").name())
        self.label.adjustSize() if broken else self.label.setTextWidth(-1)
        self.resizeEvent()
        if self.orientation == "bottom":
            self.setHeight((2 + broken) * line_px + 7 if title else 7 * (axis is not None))
        elif axis is None and not aligned:
            self.setWidth(0)
        else:
            widest_px = max(
                self._metrics.horizontalAdvance(plain_text(text)) for text in self.axis.categories or ["−0.025"]
            )
            self.setWidth(widest_px + 6 + line_px * (2 if aligned or broken else 1.25 * bool(title)))

    def resizeEvent(self, ev: object = None) -> None:
        """Keep the label inside the axis's own room; pyqtgraph nudges it over the edge."""
        super().resizeEvent(ev)
        if self.label is not None:
            self.label.moveBy(*{"left": (5, 0), "right": (-5, 0)}.get(self.orientation, (0, -6)))

    def boundingRect(self) -> QRectF:
        """Leave room for the labels at both ends, which pyqtgraph would drop."""
        return super().boundingRect().adjusted(-30, -10, 30, 10)

    def generateDrawSpecs(self, p: QPainter) -> object:
        """Lay the ticks out again only if they can have moved. Most edits leave most axes as they are."""
        view = self.linkedView()
        layout_of = (self.axis, self._look, *self.range, self.geometry(), view and view.geometry())
        if layout_of != self._layout_of:
            self._layout, self._layout_of = super().generateDrawSpecs(p), layout_of
        return self._layout

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((minVal, maxVal))
        room = self._metrics.height() * (4.2 if self.orientation == "bottom" else 1.7)
        most = min(max(2, int(size / room)), _MOST_TICKS)
        if self.axis is _ABSENT or not 1e-300 < high - low < 1e300:
            return []
        if self.axis.categories:
            self._labels = {float(row): plain_text(name) for row, name in enumerate(self.axis.categories)}
        elif self.axis.clock:
            self._labels = dict(clock_ticks(low, high, most, self.axis.clock == "local"))
        elif self.axis.log:
            self._labels = _log_ticks(low, high, most)
        else:
            self._labels = _linear_ticks(low, high, most, self.axis.unit == "°")
        return [
            (1.0, [place for place in self._labels if low - 1e-9 * (high - low) <= place <= high + 1e-9 * (high - low)])
        ]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._labels[value] for value in values]


def _linear_ticks(low: float, high: float, most: int, degrees: bool = False) -> dict[float, str]:
    wanted = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(wanted))
    steps = (1, 1.5, 3, 9, 10) if degrees and decade == 10 else (1, 2, 5, 10)
    step = next(step * decade for step in steps if step * decade >= wanted * 0.7)
    places = [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    if len(places) < 2:
        return _linear_ticks(low, high, most + 1, degrees)
    return {place: f"{place:.12g}".replace("-", "−") for place in places}


def _log_ticks(low: float, high: float, most: int) -> dict[float, str]:
    first, last = math.ceil(low - 1e-9), math.floor(high + 1e-9)
    if high - low < 0.95 and abs(low) < 300:  # zoomed in between two powers of ten
        return {math.log10(value): f"{value:.3g}" for value in _linear_ticks(10**low, 10**high, most) if value > 0}
    step = max(1, math.ceil((last - first) / (most + 1)))
    return {float(power): "10" + str(power).translate(_SUPERSCRIPTS) for power in range(last, first - 1, -step)}
