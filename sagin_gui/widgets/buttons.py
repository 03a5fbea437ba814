"""The small flat buttons of the panels' header rows."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QMenu, QToolButton

from sagin_gui.widgets.labels import tooltip


def tool_button(text: str, hint: str = "", menu: QMenu | None = None, flat: bool = True) -> QToolButton:
    button = QToolButton(autoRaise=flat, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setText(text)
    button.setToolTip(tooltip(hint))
    button.setAccessibleDescription(hint)
    if menu:
        button.setMenu(menu)
    return button


class DockButton(QToolButton):
    """Closes or floats a dock. It has the text's colour, because the style's own icons are dark in any theme."""

    def __init__(self, hint: str, closes: bool) -> None:
        super().__init__(autoRaise=True)
        self.setToolTip(hint)
        self.setAccessibleName(hint)
        self._closes = closes
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedSize(self.fontMetrics().height() + 1, self.fontMetrics().height() + 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        inset_px = round(0.28 * self.width()) + 0.5
        box = QRectF(self.rect()).adjusted(inset_px, inset_px, -inset_px, -inset_px)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().windowText().color(), 1.3 if self._closes else 1))
            if self._closes:
                painter.drawLines([QLineF(box.topLeft(), box.bottomRight()), QLineF(box.bottomLeft(), box.topRight())])
            else:
                painter.drawRect(box.adjusted(-1, 2, -2, 1))
                behind = box.adjusted(2, -1, 1, -2)
                painter.drawPolyline([behind.topLeft(), behind.topRight(), behind.bottomRight()])
