"""The frame around a feed's result: its notes, a mark while it is out of date, and the reason when there is none."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QPushButton, QScrollArea, QSizePolicy, QStackedLayout, QVBoxLayout, QWidget

from sagin_gui.state.feed import Feed
from sagin_gui.state.wording import in_form_words
from sagin_gui.widgets.labels import NoteStrip, plain_label
from sagin_gui.widgets.theme import on_paper, small_font

MARK_AFTER_MS = 100  # a result that comes sooner needs no mark, which would only flicker


class ResultView(QWidget):
    def __init__(self, content: QWidget) -> None:
        super().__init__()
        on_paper(self)
        self.message = plain_label("Computing…")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.message.setMargin(10)
        self._retry = QPushButton("Compute Again")
        self._retry.hide()
        self.notes = NoteStrip()
        self._pages = QStackedLayout()
        self._pages.addWidget(self.message)
        self._content = content
        self._pages.addWidget(content)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self._pages, 1)
        layout.addWidget(self._retry)
        layout.addWidget(self.notes)
        self._mark = plain_label(" Out of date: updating… ", wrap=False)
        self._mark.setParent(self)
        self._mark.setFont(small_font())
        self._mark.setAutoFillBackground(True)
        self._mark.setBackgroundRole(self.palette().ColorRole.Highlight)
        self._mark.hide()
        self._mark_timer = QTimer(self, singleShot=True, interval=MARK_AFTER_MS)
        self._mark_timer.timeout.connect(self._mark.show)

    def follow(self, feed: Feed) -> None:
        self.feed = feed
        feed.ready.connect(self._show_content)
        feed.failed.connect(self._show_message)
        feed.outdated_changed.connect(self._set_outdated)
        self._retry.clicked.connect(feed.retry)

    def scroll_when_short(self) -> None:
        """Let the content scroll, above its notes, where it cannot have its least height."""
        content, scroll = self._content, QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._pages.removeWidget(content)
        scroll.setWidget(content)
        on_paper(content)
        content.show()
        self._pages.addWidget(scroll)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._mark.adjustSize()
        self._mark.move(self.width() - self._mark.width() - 6, 2)
        self._mark.raise_()

    def _show_content(self) -> None:
        self._pages.setCurrentIndex(1)
        self._retry.hide()

    def _show_message(self, text: str) -> None:
        self.message.setText(in_form_words(text))
        self.notes.set_notes(())
        self._pages.setCurrentIndex(0)
        self._retry.setVisible(text == "Cancelled.")

    def _set_outdated(self, outdated: bool) -> None:
        self._mark.hide()
        self._mark_timer.start() if outdated else self._mark_timer.stop()
