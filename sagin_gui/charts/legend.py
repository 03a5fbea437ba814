"""A legend above its chart, where it covers no curve."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QStaticText, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from sagin_gui.charts.painting import line_pen, paint_marker, plain_text, rich_text
from sagin_gui.plots.description import Curve, Math
from sagin_gui.widgets.labels import tooltip
from sagin_gui.widgets.theme import colour, small_font

_SAMPLE_PX, _GAP_PX = 22, 10
_MOST_ROWS, _SHORTEST_LABEL_PX = 3, 50


class Legend(QWidget):
    """Keys flow into as many centred rows as they need."""

    def __init__(self) -> None:
        super().__init__()
        self.setFont(small_font())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.keys: Sequence[Curve] = ()
        self._looks: object = None
        self._placed: list[tuple[Curve, QStaticText, QPointF]] = []
        self.setFixedHeight(0)

    def set_keys(self, keys: Sequence[Curve]) -> None:
        looks = [(key.label, key.colour, key.dash, key.marker, key.width) for key in keys]
        if looks == self._looks:
            return
        self.keys, self._looks = keys, looks
        self.setToolTip(tooltip("\n".join(plain_text(key.label) for key in keys)))
        self._flow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flow()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for key, text, corner in self._placed:
                middle = corner + QPointF(_sample_px(key) / 2, self.fontMetrics().height() / 2)
                if key.dash != "none":
                    painter.setPen(line_pen(key))
                    painter.drawLine(middle - QPointF(_SAMPLE_PX / 2, 0), middle + QPointF(_SAMPLE_PX / 2, 0))
                if key.marker:
                    paint_marker(painter, middle, key)
                painter.setPen(colour("text"))
                painter.drawStaticText(
                    corner
                    + QPointF(_sample_px(key) + 3, min(self.fontMetrics().height() - text.size().height(), 0) / 2),
                    text,
                )

    def _flow(self) -> None:
        room_px = self.width() - _SAMPLE_PX - 2 * _GAP_PX
        # Many long labels are cut short, and whole in the tool tip, so that they leave room for the chart.
        while len(rows := self._rows(room_px)) > _MOST_ROWS and room_px > _SHORTEST_LABEL_PX:
            room_px = max(room_px * 2 // 3, _SHORTEST_LABEL_PX)
        row_px, self._placed = self.fontMetrics().height() + 1, []
        for index, row in enumerate(rows):
            left_px = (self.width() + _GAP_PX - sum(entry[2] for entry in row)) / 2
            for key, text, width_px in row:
                self._placed.append((key, text, QPointF(left_px, 1 + index * row_px)))
                left_px += width_px
        self.setFixedHeight(len(rows) * row_px + 1 if rows else 0)
        self.update()

    def _rows(self, room_px: int) -> list[list[tuple[Curve, QStaticText, float]]]:
        rows: list[list[tuple[Curve, QStaticText, float]]] = []
        for key in self.keys:
            text = self._text(key.label, room_px if key.pinned else self.width() - _SAMPLE_PX)
            width_px = _sample_px(key) + 3 + text.size().width() + _GAP_PX
            if not rows or sum(entry[2] for entry in rows[-1]) + width_px > self.width():
                rows.append([])
            rows[-1].append((key, text, width_px))
        return rows

    def _text(self, label: str, room_px: int) -> QStaticText:
        if isinstance(label, Math):
            text = QStaticText(f"<nobr>{rich_text(label)}</nobr>")
            text.setTextFormat(Qt.TextFormat.RichText)
        else:
            text = QStaticText(self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideRight, room_px))
            text.setTextFormat(Qt.TextFormat.PlainText)
        text.prepare(QTransform(), self.font())
        return text


def _sample_px(key: Curve) -> int:
    return 10 if key.dash == "none" else _SAMPLE_PX
