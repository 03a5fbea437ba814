"""The link from the shared state to one panel's result."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDockWidget, QWidget

from sagin_gui.plots.description import Subject
from sagin_gui.runtime.jobs import Job
from sagin_gui.state.workspace import Workspace
from sagin_model.base.errors import InputError
from sagin_model.base.watching import agree_on, watched
from sagin_model.base.work import Cancelled, Progress


@dataclass(eq=False)
class _Request:
    """A subject that was sent to be worked on, and the parts of it that the work has read so far."""

    subject: Subject
    paths_read: set[str] = field(default_factory=set)


class Feed(QObject):
    """Keeps one widget's result up to date, while the widget shows.

    `work` must take all its inputs from the subject. What it reads there is recorded, and it runs again whenever any
    of that changes.
    """

    ready = Signal(object)
    failed = Signal(str)
    outdated_changed = Signal(bool)

    def __init__(
        self, widget: QWidget, workspace: Workspace, title: str, work: Callable[[Subject, Progress], Any]
    ) -> None:
        super().__init__(widget)
        self._widget, self._workspace, self._title, self._work = widget, workspace, title, work
        self._request: _Request | None = None
        # Unfinished work will probably go on to read what the last work did, so a change there overtakes it at once.
        self._last_read: set[str] = set()
        self.outdated = True
        workspace.changed.connect(self.refresh)

    def refresh(self) -> None:
        subject, request = self._workspace.subject(), self._request
        if request and agree_on(request.paths_read | self._last_read, request.subject, subject):
            return
        self._set_outdated(True)
        if not _is_showing(self._widget):
            self._request = None
            return
        request = self._request = _Request(subject)
        work = partial(self._work, watched(subject, request.paths_read.add))
        job = Job(self._title, work, partial(self._done, request), partial(self._fail, request), interim=True)
        self._workspace.jobs.start(self._title, job)

    def retry(self) -> None:
        self._request = None
        self.refresh()

    def _done(self, request: _Request, result: object) -> None:
        self._last_read = request.paths_read
        self.ready.emit(result)
        self._settle(request)

    def _fail(self, request: _Request, error: Exception) -> None:
        if isinstance(error, InputError):
            self._last_read = request.paths_read
            self.failed.emit(str(error))
        else:
            self.failed.emit("Cancelled." if isinstance(error, Cancelled) else f"An unexpected error: {error!r}")
        self._settle(request)

    def _settle(self, finished: _Request) -> None:
        self.refresh()  # something may have changed that the work had yet to read at the time
        self._set_outdated(self._request is not finished)

    def _set_outdated(self, outdated: bool) -> None:
        if outdated != self.outdated:
            self.outdated = outdated
            self.outdated_changed.emit(outdated)


def _is_showing(widget: QWidget) -> bool:
    dock: QWidget | None = widget
    while dock is not None and not isinstance(dock, QDockWidget):
        dock = dock.parentWidget()
    # Qt hides a dock behind another's tab by moving it off the window.
    return widget.isVisible() and (dock is None or dock.isWindow() or dock.geometry().right() >= 0)
