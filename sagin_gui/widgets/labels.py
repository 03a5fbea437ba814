"""Labels that show their text as it is, never as HTML."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from sagin_gui.state.wording import in_form_words
from sagin_gui.widgets.theme import colour, small_font


def plain_label(text: str = "", wrap: bool = True) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    return label


def tooltip(text: str) -> str:
    """Return a tool tip that wraps and shows `text` as typed."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


class NoteStrip(QWidget):
    """Notes in a few small lines. What does not fit is cut short, and is whole in the tool tip."""

    def __init__(self, most_lines: int = 2) -> None:
        super().__init__()
        self.setFont(small_font())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._most_lines = most_lines
        self.text = self._shown = ""
        self.hide()

    def set_notes(self, notes: tuple[str, ...] | list[str]) -> None:
        notes = list(map(in_form_words, notes))
        if " ".join(notes) != self.text:
            self.text = " ".join(notes)
            self.setToolTip(tooltip("\n".join(notes)))
            self.setAccessibleName(self.text)
            self.setVisible(bool(notes))
            self._fit()

    def sizeHint(self) -> QSize:
        return QSize(0, self._height_px(self._shown) + 4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, 0, 3, self.height(), colour("second"))
            painter.drawText(self.rect().adjusted(8, 2, -2, 0), Qt.TextFlag.TextWordWrap, self._shown)

    def _fit(self) -> None:
        words = self.text[:1000].split(" ")
        self._shown = self.text[:1000]
        while (
            len(words) > 1
            and self._height_px(self._shown) > (self._most_lines + 0.5) * self.fontMetrics().lineSpacing()
        ):
            words = words[: min(len(words) - 1, len(words) * 9 // 10)]
            self._shown = " ".join(words) + " …"
        self.updateGeometry()
        self.update()

    def _height_px(self, text: str) -> int:
        return (
            self.fontMetrics()
            .boundingRect(0, 0, max(self.width() - 10, 50), 0, Qt.TextFlag.TextWordWrap, text)
            .height()
        )
