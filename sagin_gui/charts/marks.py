"""Lines and markers that only paint. pyqtgraph's own items follow their view, which costs more than their painting."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from sagin_model.base.arrays import FloatArray


class Mark(QGraphicsItem):
    """`reach` holds all that the view can ever show, in the view's coordinates."""

    def __init__(self, reach: QRectF) -> None:
        super().__init__()
        self._reach = reach

    def boundingRect(self) -> QRectF:
        return self._reach


class Line(Mark):
    """The pen must be cosmetic."""

    def __init__(self, reach: QRectF, path: QPainterPath, pen: QPen) -> None:
        super().__init__(reach)
        self._path, self._pen = path, pen

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(self._path, self._pen)


class Across(Mark):
    """A vertical or a level line through the whole picture."""

    def __init__(self, reach: QRectF, place: float, vertical: bool, pen: QPen) -> None:
        super().__init__(reach)
        self._place, self._vertical, self._pen = place, vertical, pen

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        point = painter.worldTransform().map(QPointF(self._place, self._place))
        painter.setWorldTransform(QTransform())
        area = painter.window()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self._pen)
        if self._vertical:
            painter.drawLine(QLineF(point.x(), 0, point.x(), area.height()))
        else:
            painter.drawLine(QLineF(0, point.y(), area.width(), point.y()))


class Markers(Mark):
    """`paint_one` is given each place in pixels, so a marker keeps its size under any zoom."""

    def __init__(
        self, reach: QRectF, x: FloatArray, y: FloatArray, paint_one: Callable[[QPainter, QPointF], None]
    ) -> None:
        super().__init__(reach)
        self._places, self._paint_one = list(map(QPointF, x.tolist(), y.tolist())), paint_one

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        to_pixels = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for place in self._places:
            self._paint_one(painter, to_pixels.map(place))
