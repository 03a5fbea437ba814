"""The globe, painted with QPainter: it needs no OpenGL and runs offscreen."""

import math
from collections.abc import Iterable

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPixmap,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from sagin_gui.charts.painting import line_pen, paint_marker
from sagin_gui.plots import globe
from sagin_gui.plots.description import Curve, Item, Patch
from sagin_gui.widgets.theme import colour, small_font
from sagin_model.session.view import Camera
from sagin_model.studies.track import Track

_ZOOM_RANGE = (0.005, 50.0)
_ARROWS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_ZOOM_KEYS = {Qt.Key.Key_Plus: 1.25, Qt.Key.Key_Equal: 1.25, Qt.Key.Key_Minus: 0.8}


class Globe(QWidget):
    """With no `camera` of the user's own, the view follows the terminal and frames the pass."""

    placed = Signal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setMinimumSize(60, 60)
        self.setStatusTip(
            "Drag or use the arrow keys to turn, scroll or press + and − to zoom. "
            "Click to place the terminal; Enter places it at the centre."
        )
        self.camera: Camera | None = None
        self.dots: globe.Dots | None = None
        self._track: Track | None = None
        self._framing = Camera(latitude_deg=0, longitude_deg=0, zoom=0.9)
        self._fraction = 0.5
        self._backdrop: tuple[object, QPixmap] = (None, QPixmap())
        self._pressed_at = self._dragged_to = QPointF()
        self._dragging = False

    def set_track(self, track: Track, framing: Camera) -> None:
        self._track, self._framing, self._backdrop = track, framing, (None, QPixmap())
        self.update()

    def set_dots(self, dots: globe.Dots | None) -> None:
        self.dots = dots
        self.update()

    def set_fraction(self, fraction: float) -> None:
        self._fraction = fraction
        self.update()

    def set_camera(self, camera: Camera | None = None) -> None:
        self.camera = camera
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        camera = self.camera or self._framing
        look = (camera, self.size(), self.devicePixelRatioF(), colour("paper"))
        if look != self._backdrop[0]:
            self._backdrop = look, self._draw_backdrop(camera)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop[1])
            if self._track:
                moment = self._track.at(self._fraction)
                self._paint_dots(painter, camera, moment.time_s)
                self._paint(painter, globe.moving_items(moment, camera))
                self._paint_caption(painter, globe.caption(self._track, moment))
            if self.hasFocus():
                painter.setPen(self.palette().highlight().color())
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self.rect())

    def changeEvent(self, event: QEvent) -> None:
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = self._dragged_to = event.position()
        self._dragging = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._dragging |= (event.position() - self._pressed_at).manhattanLength() > QApplication.startDragDistance() / 2
        if self._dragging:
            step, self._dragged_to = event.position() - self._dragged_to, event.position()
            self._turn(step.x(), step.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self._dragging:
            self._place(self._to_pixels().inverted()[0].map(event.position()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(1.2 ** (event.angleDelta().y() / 120))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ARROWS:
            self._turn(*(15 * sign for sign in _ARROWS[key]))
        elif key in _ZOOM_KEYS:
            self._zoom(_ZOOM_KEYS[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._place(QPointF())
        else:
            super().keyPressEvent(event)

    def _turn(self, right_px: float, down_px: float) -> None:
        camera = self.camera or self._framing
        per_pixel_deg = min(math.degrees(1 / self._to_pixels().m11()), 0.5)
        latitude_deg = min(max(camera.latitude_deg + down_px * per_pixel_deg, -90), 90)
        longitude_deg = math.remainder(camera.longitude_deg - right_px * per_pixel_deg, 360)
        self.set_camera(Camera(latitude_deg=latitude_deg, longitude_deg=longitude_deg, zoom=camera.zoom))

    def _zoom(self, factor: float) -> None:
        camera = self.camera or self._framing
        self.set_camera(camera.model_copy(update={"zoom": float(np.clip(camera.zoom * factor, *_ZOOM_RANGE))}))

    def _place(self, point: QPointF) -> None:
        camera = self.camera or self._framing
        if place := globe.place_at(point.x(), point.y(), camera):
            self.camera = camera  # the globe must not swing away from under the pointer
            self.placed.emit(*place)

    def _to_pixels(self) -> QTransform:
        radius_px = min(self.width(), self.height()) / 2 * (self.camera or self._framing).zoom
        return QTransform(radius_px, 0, 0, -radius_px, self.width() / 2, self.height() / 2)

    def _draw_backdrop(self, camera: Camera) -> QPixmap:
        backdrop = QPixmap(self.size() * self.devicePixelRatioF())
        backdrop.setDevicePixelRatio(self.devicePixelRatioF())
        backdrop.fill(colour("paper"))
        if self._track:
            with QPainter(backdrop) as painter:
                self._paint(painter, [*globe.earth_items(camera), *globe.track_items(self._track, camera)])
        return backdrop

    def _paint_caption(self, painter: QPainter, text: str) -> None:
        painter.setFont(small_font())
        corner = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom
        box, paper = painter.boundingRect(self.rect().adjusted(4, 0, -2, -2), corner, text), colour("paper")
        paper.setAlphaF(0.8)
        painter.fillRect(box, paper)
        painter.setPen(colour("text"))
        painter.drawText(box, corner, text)

    def _paint_dots(self, painter: QPainter, camera: Camera, time_s: float) -> None:
        if self.dots is None:
            return
        seen, to_pixels = globe.project(self.dots.earth_fixed_m(time_s).astype(float), camera), self._to_pixels()
        seen = seen[~globe.hidden(seen)]
        painter.setPen(
            QPen(colour("frame"), 1 if len(seen) > 2000 else 2 if len(seen) > 200 else 3)
        )  # square dots are 20 times faster than round
        painter.drawPointsNp(
            seen[:, 0] * to_pixels.m11() + to_pixels.dx(), seen[:, 1] * to_pixels.m22() + to_pixels.dy()
        )

    def _paint(self, painter: QPainter, items: Iterable[Item]) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        to_pixels = self._to_pixels()
        for item in items:
            if isinstance(item, Patch):
                outline = QPainterPath()
                for ring in item.rings:
                    outline.addPath(arrayToQPath(ring[:, 0], ring[:, 1], finiteCheck=False))
                fill = colour(item.colour)
                fill.setAlphaF(item.opacity)
                painter.fillPath(to_pixels.map(outline), fill)
            elif isinstance(item, Curve) and np.isfinite(item.x).any():
                x, y = np.asarray(item.x), np.asarray(item.y)
                if item.marker:
                    paint_marker(painter, to_pixels.map(QPointF(x[0], y[0])), item)
                else:
                    painter.strokePath(to_pixels.map(arrayToQPath(x, y, "finite")), line_pen(item))
