"""Pens, markers and text for described curves, shared by the charts, the legend and the globe."""

import html
import re

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QGuiApplication, QPainter, QPen

from sagin_gui.plots.description import DASH_PATTERNS, Curve, Math
from sagin_gui.widgets.theme import colour

CURSOR_KEY = Curve((), (), "Time cursor", "cursor", "none", "o")
_SYMBOLS = {"^": "t1", "v": "t", "<": "t3", ">": "t2", "D": "d", "*": "star", ".": "o"}
_MARKER_SIZES_PX = {".": 2.5, "*": 13.0, "^": 9.0, "v": 9.0, "<": 9.0, ">": 9.0, "D": 9.0}


def line_pen(curve: Curve) -> QPen:
    pen = _pen(curve.colour, 1.6 * curve.width)
    if DASH_PATTERNS.get(curve.dash):
        pen.setDashPattern(list(DASH_PATTERNS[curve.dash]))
    return pen


def marker_style(curve: Curve) -> tuple[str, float, QPen, QBrush]:
    """Return pyqtgraph's symbol, its size, its pen and its brush."""
    if curve is CURSOR_KEY:  # a ring, so that a mark under it still shows
        return "o", 11.0, _pen("cursor", 2), QBrush()
    lined = curve.dash != "none" and not curve.filled
    pen = _pen(curve.colour, 1.1) if lined else QPen(Qt.PenStyle.NoPen)
    size_px = _MARKER_SIZES_PX.get(curve.marker, 7.0) * (curve.width if curve.dash == "none" else 0.9)
    return _SYMBOLS.get(curve.marker, curve.marker), size_px, pen, QBrush(colour("paper" if lined else curve.colour))


def paint_marker(painter: QPainter, point: QPointF, curve: Curve) -> None:
    painter.save()
    painter.translate(point)
    drawSymbol(painter, *marker_style(curve))
    painter.restore()


def rich_text(text: str) -> str:
    """Return HTML for a label. Only our own `Math` is interpreted."""
    if not isinstance(text, Math):
        return html.escape(text)
    parts = html.escape(text).split("$")
    return "".join(_mathematics(part) if index % 2 else part for index, part in enumerate(parts))


def plain_text(text: str) -> str:
    return re.sub(r"[$_{}]", "", text).replace("N0", "N₀") if isinstance(text, Math) else text


def _pen(role: str, width_px: float) -> QPen:
    """A cosmetic pen keeps its width under any zoom, but counts the screen's own pixels."""
    pen = QPen(colour(role), width_px * QGuiApplication.primaryScreen().devicePixelRatio(), c=Qt.PenCapStyle.FlatCap)
    pen.setCosmetic(True)
    return pen


def _mathematics(tex: str) -> str:
    italic = re.sub(r"[^\W\d_]", r"<i>\g<0></i>", tex)
    for sign, tag in (("_", "sub"), (r"\^", "sup")):
        italic = re.sub(sign + r"(?:\{(.*?)\}|(<i>.</i>|.))", rf"<{tag}>\1\2</{tag}>", italic)
    return italic
