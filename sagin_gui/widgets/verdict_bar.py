"""The verdict on the link, in one line above the panels."""

from PySide6.QtCore import QRect, QSize, Qt, QTimer
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from sagin_gui.plots.description import Subject
from sagin_gui.state.feed import Feed
from sagin_gui.state.wording import in_form_words
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.labels import tooltip
from sagin_gui.widgets.result_view import MARK_AFTER_MS
from sagin_gui.widgets.theme import colour
from sagin_model.base.work import Progress
from sagin_model.studies.headline import Headline, Judge

_COLOURS = {"always": "simulated", "partly": "second", "never": "cursor"}
_BETWEEN, _EDGE_PX = "  ·  ", 10


class VerdictBar(QAbstractButton):
    """A verdict that an edit has overtaken turns grey and says so. Details that do not fit are in the tool tip."""

    def __init__(self, workspace: Workspace, judge: Judge) -> None:
        super().__init__()
        self._judge = judge
        self.headline: Headline | None = None
        self._reason, self._updating = "", True
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the Answers panel has a shortcut of its own
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip("Click for all the answers")
        self._overtaken = QTimer(self, singleShot=True, interval=MARK_AFTER_MS)
        self._overtaken.timeout.connect(self._mark_outdated)
        self.feed = Feed(self, workspace, "The verdict", self._work)
        self.feed.ready.connect(lambda headline: self._set(headline, ""))
        self.feed.failed.connect(lambda reason: self._set(None, in_form_words(reason)))
        self.feed.outdated_changed.connect(self._set_outdated)
        workspace.document.replaced.connect(self._forget)
        self.clicked.connect(lambda: self.feed.retry() if self._reason else None)
        self._show()

    @property
    def words(self) -> str:
        return _BETWEEN.join(self._parts())

    def judge_by(self, judge: Judge) -> None:
        if judge is not self._judge:
            self._judge = judge
            self.feed.retry()

    def sizeHint(self) -> QSize:
        return QSize(200, self.fontMetrics().height() + 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        outcome, *details = self._parts()
        room = self.rect().adjusted(_EDGE_PX, 0, -_EDGE_PX, 0)
        mark = colour("reference" if self._updating or not self.headline else _COLOURS[self.headline.closes])
        bold = QFont(self.font())
        bold.setBold(True)
        with QPainter(self) as painter:
            painter.fillRect(0, 0, 4, self.height(), mark)
            mark.setAlpha(36)
            painter.fillRect(self.rect(), mark)
            painter.setFont(bold)
            room.setLeft(room.left() + _write(painter, room, outcome))
            painter.setFont(self.font())
            painter.setPen(colour("reference" if self._updating else "text"))
            for detail in details:
                if detail is details[0] or self.fontMetrics().horizontalAdvance(_BETWEEN + detail) <= room.width():
                    room.setLeft(room.left() + _write(painter, room, _BETWEEN + detail))
                else:
                    _write(painter, room, f"{_BETWEEN}…")
                    break

    def _parts(self) -> tuple[str, ...]:
        if self.headline:
            return (*("Out of date",) * self._updating, self.headline.outcome, *self.headline.details)
        return ("Computing…",) if self._updating else ("No verdict", self._reason)

    def _work(self, subject: Subject, progress: Progress) -> Headline:
        return self._judge(subject.session.scenario, progress)

    def _set(self, headline: Headline | None, reason: str) -> None:
        self.headline, self._reason = headline, reason
        self._show()

    def _set_outdated(self, outdated: bool) -> None:
        if outdated:
            self._overtaken.start()
        else:
            self._overtaken.stop()
            self._updating = False
            self._show()

    def _mark_outdated(self) -> None:
        self._updating = True
        self._show()

    def _forget(self) -> None:
        """The verdict on one session never stands above another."""
        self.headline, self._updating = None, True
        self._show()
        self.feed.retry()

    def _show(self) -> None:
        self.setAccessibleName(f"Verdict: {self.words}")
        self.setToolTip(tooltip("\n".join(self._parts())))
        self.update()


def _write(painter: QPainter, room: QRect, text: str) -> int:
    """Draw as much of `text` as fits, and return its width."""
    metrics = QFontMetrics(painter.font())
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width() + 1)
    painter.drawText(room, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, text)
    return metrics.horizontalAdvance(text)
