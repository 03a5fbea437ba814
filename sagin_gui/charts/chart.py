"""One described chart, live."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent, QTransform
from PySide6.QtWidgets import QGraphicsItem, QSizePolicy

from sagin_gui.charts.axis import ChartAxis, placed, unplaced
from sagin_gui.charts.items import ChartLayout, colour_image
from sagin_gui.charts.painting import CURSOR_KEY, paint_marker
from sagin_gui.charts.reading import reading_at
from sagin_gui.plots.description import Chart, Field
from sagin_gui.runtime.redraw_queue import RedrawQueue
from sagin_gui.widgets.theme import colour, small_font
from sagin_model.session.figures import Side

_COLOUR_BAR_PX = 14


class ChartView(pg.GraphicsLayoutWidget):
    """The scene is drawn once into a backdrop. The time cursor and the hover reading are painted over it each frame."""

    scrubbed = Signal(float)
    panned = Signal(list)
    home_wanted = Signal()

    def __init__(self, redraws: RedrawQueue) -> None:
        self._redraws = redraws
        self._backdrop: QPixmap | None = None
        self.placement: ChartLayout | None = None
        self.reading: tuple[QPointF, str] | None = None
        self._items: list[QGraphicsItem] = []
        self._fraction = 0.5
        self._zoomed = self._stacked = False
        self._x_labelled = True
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(30)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.setAntialiasing(True)
        self.setBackground(None)
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.ci.setSpacing(0)
        self.box = self.ci.addViewBox(0, 1, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self._bar = self.ci.addViewBox(0, 2, enableMenu=False, enableMouse=False, defaultPadding=0)
        self._bar.addItem(colour_image(np.linspace(0, 1, 256)[:, None], QRectF(0, 0, 1, 1), (0, 1)))
        self._bar.setRange(xRange=(-0.4, 1), yRange=(0, 1))
        self._left, self._right, self._bottom = ChartAxis("left"), ChartAxis("right"), ChartAxis("bottom")
        for axis, cell in ((self._left, (0, 0)), (self._right, (0, 3)), (self._bottom, (1, 1))):
            self.ci.addItem(axis, *cell)
            axis.setZValue(-200)
        for axis in (self._left, self._bottom):
            axis.linkToView(self.box)
            axis.setGrid(255)
        self.box.sigTransformChanged.connect(self._invalidate)
        self.box.sigRangeChanged.connect(self._invalidate)
        self.box.sigRangeChangedManually.connect(self._note_zoom)
        self.scene().sigMouseClicked.connect(self._click)

    def set_chart(self, chart: Chart, stacked: bool = False, x_labelled: bool = True) -> None:
        if (
            self.placement
            and self.placement.chart.looks_like(chart)
            and self.backgroundBrush().color() == colour("paper")
        ):
            return
        old_backdrop = self._backdrop
        self._zoomed &= self.placement is not None and self.placement.chart.x == chart.x
        self.placement, self._stacked, self._x_labelled, self.reading = ChartLayout(chart), stacked, x_labelled, None
        self.setBackground(colour("paper"))
        for item in self._items:  # ViewBox.clear would leave them in the scene, where they are drawn unscaled
            self.box.removeItem(item)
        self._items = list(self.placement.graphics())
        for item in self._items:
            self.box.addItem(item, ignoreBounds=True)
        self.box.setMouseEnabled(x=chart.frame, y=chart.frame and not stacked)
        self.box.setAspectLocked(chart.equal)
        self._limit_zoom(self.placement)
        self._arrange()
        # Drawn in a turn of its own, and not with every other chart in the window's next paint.
        self._backdrop = old_backdrop
        self._redraws.add(self.box, self._redraw)

    def set_fraction(self, fraction: float) -> None:
        self._fraction = fraction
        if self.placement and self.placement.chart.follower:
            self.viewport().update()

    def follow_x_range(self, x_range: list[float]) -> None:
        self._zoomed = True
        self.box.setXRange(*x_range, padding=0)

    def reset_zoom(self) -> None:
        self._zoomed = False
        self._arrange()

    def zoomed_ranges(self) -> dict[Side, tuple[float, float]]:
        """Return the ends of each axis that the user has moved, in the unit of its data."""
        if not (self._zoomed and self.placement):
            return {}
        chart, (x_range, y_range) = self.placement.chart, self.box.viewRange()
        ranges: dict[Side, tuple[float, float]] = {"x": unplaced(chart.x, x_range)}
        if not self._stacked:
            ranges["y"] = unplaced(chart.y, y_range)
        if chart.right and not self._stacked:
            ranges["right"] = unplaced(chart.right, self.placement.right_range(y_range))
        return ranges

    def to_pixels(self) -> QTransform:
        return self.box.childGroup.sceneTransform() * self.viewportTransform()

    def resizeEvent(self, ev: QResizeEvent | None) -> None:
        super().resizeEvent(ev)
        self._arrange()

    def mouseMoveEvent(self, ev: QMouseEvent) -> None:
        super().mouseMoveEvent(ev)
        if self.placement:
            inside = self.box.sceneBoundingRect().adjusted(-3, -3, 3, 3).contains(ev.position()) and not ev.buttons()
            self.reading = reading_at(self.placement, self.to_pixels(), ev.position()) if inside else None
            self.viewport().update()

    def leaveEvent(self, ev: QEvent) -> None:
        self.reading = None
        self.viewport().update()

    def paintEvent(self, ev: QPaintEvent) -> None:
        if self.placement is None:
            return
        if self._backdrop is None or self._backdrop.devicePixelRatio() != self.devicePixelRatioF():
            self._backdrop = self._draw_backdrop()
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_follower(painter)
            self._paint_reading(painter)

    def _arrange(self) -> None:
        if self.placement is None:
            return
        chart, height_px = self.placement.chart, self.height() - 36 * self._x_labelled
        field = self._field()
        x, y, right = (chart.x, chart.y, field.axis if field else chart.right) if chart.frame else (None, None, None)
        self._left.describe(y, height_px, aligned=self._stacked)
        self._right.describe(right, height_px, aligned=self._stacked)
        self._bottom.describe(x, self.width() - 60, self._x_labelled)
        for axis, shown in ((self._left, y), (self._bottom, x)):
            axis.setVisible(shown is not None)
        self._right.setOpacity(right is not None)
        self._bar.setVisible(field is not None)
        self.ci.layout.setColumnFixedWidth(2, _COLOUR_BAR_PX if field else 0)
        self.ci.setContentsMargins(*((2, 6, 2 if right or self._stacked else 16, 1) if chart.frame else (0, 0, 0, 0)))
        self.ci.layout.activate()
        if not self._zoomed:
            self.box.setRange(xRange=self.placement.x_range, yRange=self.placement.y_range, padding=0)
        elif self._stacked:
            self.box.setYRange(*self.placement.y_range, padding=0)
        self._invalidate()

    def _limit_zoom(self, placement: ChartLayout) -> None:
        for name, (low, high) in (("x", placement.x_range), ("y", placement.y_range)):
            room = (high - low) * (20 if placement.chart.equal else 1)
            narrowest = max((high - low) / 1000, min(3, high - low) if getattr(placement.chart, name).clock else 0)
            self.box.setLimits(
                **{f"{name}Min": low - room, f"{name}Max": high + room, f"min{name.upper()}Range": narrowest}
            )

    def _field(self) -> Field | None:
        items = self.placement.chart.items if self.placement else ()
        return next((item for item in items if isinstance(item, Field)), None)

    def _draw_backdrop(self) -> QPixmap:
        if field := self._field():
            self._right.setRange(*placed(field.axis, field.axis.limits or ()))
        elif self.placement:
            self._right.setRange(*self.placement.right_range(self.box.viewRange()[1]))
        backdrop = QPixmap(self.viewport().size() * self.devicePixelRatioF())
        backdrop.setDevicePixelRatio(self.devicePixelRatioF())
        backdrop.fill(colour("paper"))
        with QPainter(backdrop) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())
            if self.placement and self.placement.chart.frame:
                painter.setPen(colour("frame"))
                painter.drawRect(QRectF(self.box.geometry().toRect()).translated(0.5, 0.5))
        return backdrop

    def _redraw(self) -> None:
        self._backdrop = self._draw_backdrop()
        self.viewport().update()

    def _invalidate(self) -> None:
        self._backdrop = None
        self.viewport().update()

    def _note_zoom(self) -> None:
        self._zoomed = True
        self.panned.emit(self.box.viewRange()[0])

    def _click(self, event: pg.GraphicsScene) -> None:
        follower = self.placement.chart.follower if self.placement else None
        if event.double():
            self.home_wanted.emit()
        elif follower and follower.y is None and event.button() == Qt.MouseButton.LeftButton:
            time_s = self.box.mapSceneToView(event.scenePos()).x()
            self.scrubbed.emit(float(np.interp(time_s, follower.x[[0, -1]], (0, 1))))

    def _paint_follower(self, painter: QPainter) -> None:
        if not (self.placement and self.placement.chart.follower):
            return
        x, y = self.placement.chart.follower.at(self._fraction)
        area = self.box.sceneBoundingRect()
        point = self.to_pixels().map(QPointF(self.placement.x(x)[0], 0 if y is None else self.placement.y(y)[0]))
        if y is None and area.left() - 1 <= point.x() <= area.right() + 1:
            painter.fillRect(QRectF(point.x() - 0.75, area.top(), 1.5, area.height()), colour("cursor"))
        elif y is not None and np.isfinite(point.x() + point.y()) and area.adjusted(-1, -1, 1, 1).contains(point):
            paint_marker(painter, point, CURSOR_KEY)

    def _paint_reading(self, painter: QPainter) -> None:
        if self.reading is None:
            return
        point, text = self.reading
        painter.setFont(small_font())
        box = painter.boundingRect(QRectF(), Qt.AlignmentFlag.AlignLeft, text).adjusted(0, 0, 10, 4)
        left = point.x() + 10 if point.x() + 12 + box.width() < self.width() else point.x() - 10 - box.width()
        box.moveTo(max(left, 1), min(max(point.y() - box.height() - 6, 1), self.height() - box.height() - 1))
        painter.setPen(QPen(colour("mark"), 1.2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(point, 4, 4)
        painter.setPen(colour("frame"))
        painter.setBrush(self.palette().toolTipBase())
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(colour("text"))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
