"""What hovering over a chart reads from it."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QTransform

from sagin_gui.charts.items import ChartLayout
from sagin_gui.charts.painting import plain_text
from sagin_gui.plots.description import Axis, Curve, Field
from sagin_model.text.clock import clock_text

_REACH_PX = 24


def reading_at(layout: ChartLayout, to_pixels: QTransform, pointer: QPointF) -> tuple[QPointF, str] | None:
    """Return the data point nearest to the pointer and its text: a computed point, never one between two."""
    chart, nearest_px, reading = layout.chart, float(_REACH_PX), None
    for item in chart.items:
        if not isinstance(item, Curve | Field) or not np.size(item.x):
            continue
        x_px = layout.x(item.x) * to_pixels.m11() + to_pixels.dx()
        y_px = layout.y(item.y, isinstance(item, Curve) and item.right) * to_pixels.m22() + to_pixels.dy()
        if isinstance(item, Field):
            column, row = np.argmin(np.abs(x_px - pointer.x())), np.argmin(np.abs(y_px - pointer.y()))
            place = f"{_value(chart.x, item.x[column])}, {_value(chart.y, item.y[row])}"
            return QPointF(x_px[column], y_px[row]), f"{item.axis.label} {item.z[row, column]:.4g}\n{place}"
        distance_px = np.nan_to_num(np.hypot(x_px - pointer.x(), y_px - pointer.y()), nan=np.inf)
        index = int(np.argmin(distance_px))
        if (item.name or item.label) and distance_px[index] < nearest_px:
            nearest_px = distance_px[index]
            reading = QPointF(x_px[index], y_px[index]), _curve_text(layout, item, index)
    return reading


def _curve_text(layout: ChartLayout, curve: Curve, index: int) -> str:
    chart, name = layout.chart, plain_text(curve.name or curve.label).removesuffix(" (right)")[:60]
    if curve.readings:
        return f"{name}\n" + ", ".join(_value(axis, values[index]) for axis, values in curve.readings)
    y_axis = chart.right if curve.right and chart.right else chart.y
    return f"{name}: {_value(y_axis, np.ravel(curve.y)[index])}\nat {_value(chart.x, np.ravel(curve.x)[index])}"


def _value(axis: Axis, value: float) -> str:
    if axis.clock:
        return f"{clock_text(value, axis.clock == 'local')} {axis.unit}"
    return f"{value / axis.scale:{'.3e' if axis.log and not axis.unit else '.5g'}} {axis.unit}".strip().replace(
        " °", "°"
    )
