"""pyqtgraph items for the parts of a described chart."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

from sagin_gui.charts.axis import placed
from sagin_gui.charts.marks import Across, Line, Markers
from sagin_gui.charts.painting import line_pen, marker_style, paint_marker, rich_text
from sagin_gui.plots.description import Chart, Curve, Field, Label, Patch, Rule
from sagin_gui.plots.palette import COLOUR_MAP
from sagin_gui.widgets.theme import colour, small_font
from sagin_model.base.arrays import FloatArray

_MOST_PAINTED_MARKERS = 16  # pyqtgraph stamps a picture of the marker, which is quicker for more
_REACH = 25  # in ranges of an axis; no view can be zoomed or panned further out


class ChartLayout:
    """Where a chart's data go in its one view box. Right-hand data are mapped onto the left axis's range."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.x_range, self.y_range = self._range("x"), self._range("y")
        self._right_range = self._range("right") if chart.right else self.y_range
        (left, right), (bottom, top) = self.x_range, self.y_range
        wide, high = _REACH * (right - left), _REACH * (top - bottom)
        self._reach = QRectF(left - wide, bottom - high, 2 * wide, 2 * high)

    def x(self, values: ArrayLike) -> FloatArray:
        return placed(self.chart.x, values)

    def y(self, values: ArrayLike, right: bool = False) -> FloatArray:
        if right and self.chart.right:
            return _remapped(placed(self.chart.right, values), self._right_range, self.y_range)
        low, high = self.y_range
        # Qt is slow to dash a line that runs far outside the view.
        return np.clip(placed(self.chart.y, values), low - 5 * (high - low), high + 5 * (high - low))

    def right_range(self, left_range: ArrayLike) -> list[float]:
        return _remapped(np.asarray(left_range, dtype=float), self.y_range, self._right_range).tolist()

    def graphics(self) -> Iterator[QGraphicsItem]:
        for item in self.chart.items:
            if isinstance(item, Curve):
                yield from self._curve(item)
            elif isinstance(item, Rule):
                place = self.x(item.value) if item.vertical else self.y(item.value, item.right)
                pen = line_pen(Curve((), (), "", item.colour, item.dash, width=0.625))
                if np.isfinite(place[0]):
                    yield Across(self._reach, float(place[0]), item.vertical, pen)
            elif isinstance(item, Patch):
                yield self._patch(item)
            elif isinstance(item, Label):
                yield self._label(item)
            else:
                yield self._field(item)

    def _range(self, side: str) -> tuple[float, float]:
        low, high = self.chart.span(side)  # type: ignore[arg-type]
        return (float(np.log10(low)), float(np.log10(high))) if getattr(self.chart, side).log else (low, high)

    def _curve(self, curve: Curve) -> Iterator[QGraphicsItem]:
        x, y = self.x(curve.x), self.y(curve.y, curve.right)
        drawn = np.isfinite(x) & np.isfinite(y)
        if not drawn.any():
            return
        if curve.dash != "none":
            yield Line(self._reach, pg.arrayToQPath(x, y, connect="finite"), line_pen(curve))
        if curve.low is not None and curve.high is not None:
            low, high = self.y(curve.low, curve.right), self.y(curve.high, curve.right)
            ends = np.column_stack([np.nan_to_num(low, nan=self.y_range[0]), high])
            pen = line_pen(Curve((), (), colour=curve.colour, width=0.8))
            yield Line(self._reach, pg.arrayToQPath(x[drawn].repeat(2), ends[drawn].ravel(), connect="pairs"), pen)
        if curve.marker:
            rows = curve.marked_rows()
            x, y = x[rows][drawn[rows]], y[rows][drawn[rows]]
            yield self._markers(curve, x, y)

    def _markers(self, curve: Curve, x: FloatArray, y: FloatArray) -> QGraphicsItem:
        if x.size <= _MOST_PAINTED_MARKERS:
            return Markers(self._reach, x, y, partial(paint_marker, curve=curve))
        symbol, size_px, pen, brush = marker_style(curve)
        return pg.ScatterPlotItem(x=x, y=y, symbol=symbol, size=size_px, pen=pen, brush=brush, antialias=True)

    def _patch(self, patch: Patch) -> QGraphicsItem:
        path = QPainterPath()
        for ring in patch.rings:
            path.addPath(pg.arrayToQPath(self.x(ring[:, 0]), self.y(ring[:, 1])))
        item = QGraphicsPathItem(path)
        item.setPen(QPen(Qt.PenStyle.NoPen))
        item.setBrush(colour(patch.colour))
        item.setOpacity(patch.opacity)
        return item

    def _label(self, label: Label) -> QGraphicsItem:
        item = pg.TextItem(anchor=(label.anchor[0], 1 - label.anchor[1]))
        item.textItem.document().setDocumentMargin(1)
        item.setFont(small_font())
        item.setHtml(f"<span style='color: {colour('text').name()}'>{rich_text(label.text)}</span>")
        item.setPos(self.x(label.x)[0], self.y(label.y)[0])
        return item

    def _field(self, field: Field) -> QGraphicsItem:
        assert field.axis.limits
        x, y = self.x(field.x), self.y(field.y)
        half_x, half_y = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
        z = placed(field.axis, np.clip(field.z, *field.axis.limits))
        return colour_image(
            z,
            QRectF(x[0] - half_x, y[0] - half_y, np.ptp(x) + 2 * half_x, np.ptp(y) + 2 * half_y),
            placed(field.axis, field.axis.limits),
        )


def colour_image(values: FloatArray, area: QRectF, levels: ArrayLike) -> QGraphicsItem:
    return pg.ImageItem(values, axisOrder="row-major", lut=_colour_table(), levels=levels, rect=area)


@cache
def _colour_table() -> np.ndarray:
    return pg.colormap.get(COLOUR_MAP).getLookupTable(nPts=256)


def _remapped(values: FloatArray, source: tuple[float, float], target: tuple[float, float]) -> FloatArray:
    return target[0] + (values - source[0]) * ((target[1] - target[0]) / (source[1] - source[0]))
