"""The simulation behind the BER panel: started on request, and shown while it runs."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from sagin_gui.plots.description import SimulatedRun, Subject
from sagin_gui.plots.simulation import is_current, is_for, run_simulation, with_points
from sagin_gui.runtime.jobs import Job, Jobs
from sagin_gui.state.document import Document
from sagin_model.base.errors import InputError
from sagin_model.session.session import Session

_SLOT = "simulation"


class Simulation(QObject):
    changed = Signal()
    refused = Signal(list)
    _advanced = Signal(object)  # emitted by the worker, so it arrives through the event queue

    def __init__(self, document: Document, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._jobs = document, jobs
        self._running: Session | None = None
        self.run: SimulatedRun | None = None
        self._advanced.connect(self._advance)
        document.changed.connect(self._stop_if_stale)
        document.replaced.connect(self._forget)

    @property
    def running(self) -> bool:
        return self._running is not None

    @property
    def current(self) -> bool:
        return is_current(Subject(self._document.session, self.run))

    def session_with_points(self) -> Session:
        """Return the open session with the simulated points of its scenario and its pins, as it is saved."""
        return with_points(Subject(self._document.session, self.run))

    def start(self) -> None:
        self._document.edit(self._document.session.with_ber_view(simulated=True), "Simulate")
        session = self._running = self.session_with_points()
        self.run = None
        job = Job(
            "Simulating",
            lambda progress: run_simulation(session, progress, self._advanced.emit, with_pins=True),
            self._advance,
            self._end_early,
        )
        self._jobs.start(_SLOT, job)
        self.changed.emit()

    def stop(self) -> None:
        self._jobs.cancel(_SLOT)

    def toggle(self) -> None:
        self.stop() if self.running else self.start()

    def _advance(self, run: SimulatedRun) -> None:
        if run.session is self._running:
            self.run = run
            self._running = run.session if run.state == "running" else None
            self._stop_if_stale()
            self.changed.emit()

    def _end_early(self, error: Exception) -> None:
        self._running, self.run = None, self.run and replace(self.run, state="stopped")
        self.changed.emit()
        if isinstance(error, InputError):
            self.refused.emit([str(error)])

    def _stop_if_stale(self) -> None:
        if not self._running:
            return
        session = self._document.session
        if not session.view.ber.simulated or (self.run and not is_for(self.run, session)):
            self.stop()

    def _forget(self) -> None:
        self.stop()
        self._running = self.run = None
