"""The state that all panels share, and the link from it to one panel's result."""

from collections.abc import Callable, Hashable
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDockWidget, QWidget

from sagin_gui.plots.description import Subject
from sagin_gui.runtime.jobs import Job, Jobs
from sagin_gui.runtime.redraw_queue import RedrawQueue
from sagin_gui.state.document import Document
from sagin_gui.state.simulation import Simulation
from sagin_gui.state.time_cursor import TimeCursor
from sagin_model.base.errors import InputError
from sagin_model.base.work import Cancelled, Progress


class Workspace(QObject):
    """State lives here, outside the widgets. `changed` means that a panel may need another result."""

    changed = Signal()
    noted = Signal(list)
    group_changed = Signal(tuple)  # the element sets to show on the globe
    satellite_wanted = Signal()
    export_wanted = Signal(str, str)  # a plot's name, and "figure", "copy" or "data"

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.jobs = Jobs(self)
        self.redraws = RedrawQueue(self)
        self.cursor = TimeCursor(self)
        self.simulation = Simulation(self.document, self.jobs, self)
        self.document.changed.connect(self.changed)
        self.simulation.changed.connect(self.changed)
        self.document.noted.connect(self.noted)
        self.simulation.refused.connect(self.noted)

    @property
    def busy(self) -> bool:
        return self.jobs.busy or self.redraws.busy


class Feed(QObject):
    """Keeps one widget's result up to date: only while the widget shows, and only when its inputs have changed."""

    ready = Signal(object)
    failed = Signal(str)
    outdated_changed = Signal(bool)

    def __init__(
        self,
        widget: QWidget,
        workspace: Workspace,
        title: str,
        inputs: Callable[[Subject], Hashable],
        work: Callable[[Subject, Progress], Any],
    ) -> None:
        super().__init__(widget)
        self._widget, self._workspace, self._title, self._inputs, self._work = widget, workspace, title, inputs, work
        self._requested: Hashable = None
        self.outdated = True
        workspace.changed.connect(self.refresh)

    def refresh(self) -> None:
        subject = self._workspace.simulation.subject()
        inputs = self._inputs(subject)
        if inputs == self._requested:
            return
        self._set_outdated(True)
        if not _is_showing(self._widget):
            self._requested = None
            return
        self._requested = inputs
        job = Job(self._title, lambda progress: self._work(subject, progress), self._done, self._fail, interim=True)
        self._workspace.jobs.start(self._title, job)

    def retry(self) -> None:
        self._requested = None
        self.refresh()

    def _done(self, result: object) -> None:
        self.ready.emit(result)
        self._settle()

    def _fail(self, error: Exception) -> None:
        if isinstance(error, Cancelled):
            self.failed.emit("Cancelled.")
        else:
            self.failed.emit(str(error) if isinstance(error, InputError) else f"An unexpected error: {error!r}")
        self._settle()

    def _settle(self) -> None:
        self._set_outdated(self._requested is None or self._workspace.jobs.overtaken(self._title))

    def _set_outdated(self, outdated: bool) -> None:
        if outdated != self.outdated:
            self.outdated = outdated
            self.outdated_changed.emit(outdated)


def values_of(keys: tuple[str, ...]) -> Callable[[Subject], Hashable]:
    """Return the `inputs` of a feed that depends on these scenario keys alone."""
    return attrgetter(*(f"session.scenario.{key}" for key in keys))


def _is_showing(widget: QWidget) -> bool:
    dock: QWidget | None = widget
    while dock is not None and not isinstance(dock, QDockWidget):
        dock = dock.parentWidget()
    # Qt hides a dock behind another's tab by moving it off the window.
    return widget.isVisible() and (dock is None or dock.isWindow() or dock.geometry().right() >= 0)
