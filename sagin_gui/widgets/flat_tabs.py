"""Tabs that take little room, and whose names are never cut short."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QTabBar, QWidget


class FlatTabs(QTabBar):
    """The chosen tab is underlined, or `filled` with the accent."""

    def __init__(self, name: str, filled: bool = False) -> None:
        super().__init__(drawBase=False, expanding=False, usesScrollButtons=False)
        self.setAccessibleName(name)
        self._filled = filled

    def tabSizeHint(self, index: int) -> QSize:
        metrics = self.fontMetrics()
        padding_px = round(metrics.height() * (1.4 if self._filled else 0.7))
        return QSize(metrics.horizontalAdvance(self.tabText(index)) + padding_px, metrics.height() + 6)

    def minimumTabSizeHint(self, index: int) -> QSize:
        return self.tabSizeHint(index)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = self.palette()
        with QPainter(self) as painter:
            for index in range(self.count()):
                box, chosen = self.tabRect(index), index == self.currentIndex()
                if self._filled:
                    painter.fillRect(box.adjusted(1, 0, 0, 0), palette.highlight() if chosen else palette.base())
                elif chosen:
                    painter.fillRect(box, palette.base())
                    painter.fillRect(box.adjusted(0, box.height() - 2, 0, 0), palette.highlight())
                font = self.font()
                font.setUnderline(chosen and self.hasFocus())
                painter.setFont(font)
                painter.setPen((palette.highlightedText() if chosen and self._filled else palette.text()).color())
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.tabText(index))


class PageChooser(QWidget):
    """Tabs while all of them fit, and a drop-down list otherwise. A single page needs neither."""

    def __init__(self, name: str, pages: list[tuple[str, str]]) -> None:
        super().__init__()
        self.tabs, self.list = FlatTabs(name), QComboBox()
        self.list.setAccessibleName(name)
        for text, hint in pages:
            self.tabs.setTabToolTip(self.tabs.addTab(text), hint)
            self.list.addItem(text)
        for widget in (self.tabs, self.list):
            widget.setParent(self)
        self.tabs.currentChanged.connect(self.list.setCurrentIndex)
        self.list.currentIndexChanged.connect(self.tabs.setCurrentIndex)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return self.tabs.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(self.list.sizeHint().width(), self.sizeHint().height()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        fits = self.tabs.sizeHint().width() <= self.width()
        for widget, shown in ((self.tabs, fits), (self.list, not fits)):
            widget.resize(widget.sizeHint().width(), self.height())
            widget.setVisible(shown and self.tabs.count() > 1)
