"""Progress of long work, and notices that need no answer."""

import time
from collections.abc import Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QToolBar, QWidget

from sagin_gui.runtime.jobs import Jobs
from sagin_gui.state.document import Document
from sagin_gui.state.notice import Notice
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.labels import NoteStrip, plain_label

_LONG_AFTER_S = 0.4


class JobProgress(QWidget):
    """Shows the oldest job that has proved long, with a button that cancels it."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs, self._slot = jobs, ""
        self.title = plain_label(wrap=False)
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setAccessibleName("Progress")
        self._bar.setFixedSize(160, 12)
        self.cancel = tool_button("Cancel", flat=False)
        self.cancel.setFixedHeight(self.fontMetrics().height() + 4)
        self.cancel.clicked.connect(lambda: jobs.cancel(self._slot))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addStretch()
        for widget in (self.title, self._bar, self.cancel):
            layout.addWidget(widget)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._update)
        jobs.busy_changed.connect(self._update)

    def _update(self) -> None:
        if self._jobs.busy != self._timer.isActive():
            self._timer.start() if self._jobs.busy else self._timer.stop()
        long = {
            slot: job for slot, job in self._jobs.running.items() if time.monotonic() - job.started_s > _LONG_AFTER_S
        }
        self.setVisible(bool(long))
        if long:
            self._slot = min(long, key=lambda slot: long[slot].started_s)
            self.title.setText(long[self._slot].title)
            self._bar.setValue(round(1000 * long[self._slot].fraction))


class NoticeBar(QToolBar):
    """Warnings stay above the time bar until they are dismissed, are no longer true, or the next ones come."""

    def __init__(self, document: Document) -> None:
        super().__init__("Notices", movable=False)
        self._document = document
        self._notices: Sequence[str | Notice] = ()
        document.changed.connect(self.refresh)
        self.setObjectName("notices")
        self.toggleViewAction().setVisible(False)
        self.strip = NoteStrip(most_lines=3)
        self.strip.setFont(self.font())
        holder = QWidget()
        holder.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        layout = QHBoxLayout(holder)
        layout.setContentsMargins(2, 0, 2, 0)
        layout.addWidget(self.strip, 1)
        dismiss = tool_button("Dismiss")
        dismiss.clicked.connect(self.dismiss)
        layout.addWidget(dismiss)
        self.addWidget(holder)
        self.hide()

    def add(self, notices: Sequence[str | Notice]) -> None:
        if notices:
            self._notices = notices
            self.refresh()

    def dismiss(self) -> None:
        self._notices = ()
        self.refresh()

    def refresh(self) -> None:
        scenario = self._document.scenario
        self._notices = [each for each in self._notices if isinstance(each, str) or each.holds_for(scenario)]
        self.strip.set_notes([each if isinstance(each, str) else each.text for each in self._notices])
        self.setVisible(bool(self._notices))
