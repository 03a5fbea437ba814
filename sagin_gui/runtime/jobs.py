"""All computing runs here: in QThreads, awaited through qasync."""

import asyncio
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Signal
from qasync import QThreadExecutor

from sagin_gui.runtime.turns import Turns, give_way
from sagin_model.base.errors import InputError
from sagin_model.base.work import Cancelled, Progress

_THREADS = 8  # enough that long jobs never keep a slider's job waiting
# While a slider moves, edits come faster than results. Cancelling every job at once would draw nothing until it stops.
_INTERIM_GRACE_S = 0.15
_LONGEST_TURN_S = 0.04  # most panels' jobs are shorter


@dataclass(eq=False)
class Job:
    """`done` or `failed` is called on the GUI thread. With `interim`, a quick job that was overtaken still reports."""

    title: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], object]
    interim: bool = False
    fraction: float = 0.0
    started_s: float = field(default_factory=time.monotonic)
    deadline_s: float = math.inf

    def progress(self, fraction: float) -> None:
        self.fraction = fraction
        give_way()
        if time.monotonic() > self.deadline_s:
            raise Cancelled


class Jobs(QObject):
    """Each named slot runs one job at a time, and the newest request for it wins."""

    busy_changed = Signal(bool)
    crashed = Signal(Exception)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._loop = asyncio.get_event_loop()
        self._executor = QThreadExecutor(_THREADS)
        self._turns = Turns(_LONGEST_TURN_S)
        self._waiting: dict[str, Job] = {}
        self.running: dict[str, Job] = {}
        self._closed = False

    @property
    def busy(self) -> bool:
        return bool(self.running)

    def start(self, slot: str, job: Job) -> None:
        if self._closed:
            return
        if older := self.running.get(slot):
            older.deadline_s = min(older.deadline_s, older.started_s + _INTERIM_GRACE_S * older.interim)
            self._waiting[slot] = job
            return
        self._launch(slot, job)
        if len(self.running) == 1:
            self.busy_changed.emit(True)

    def overtaken(self, slot: str) -> bool:
        return slot in self._waiting

    def cancel(self, slot: str) -> None:
        """Stop a slot's work. Its newest job fails with `Cancelled`."""
        if waiting := self._waiting.get(slot):
            waiting.deadline_s = 0
        if running := self.running.get(slot):
            running.deadline_s = 0

    def close(self, finishing: str = "") -> None:
        """Stop every job and end the threads; Qt aborts the process if one is still running at exit.

        This needs no event loop, which may have ended. The newest job of the slot `finishing` is then done here, from
        its start, and reports nothing.
        """
        if self._closed:
            return
        self._closed = True
        last = self._waiting.get(finishing) or self.running.get(finishing)
        self._waiting.clear()
        for slot in self.running:
            self.cancel(slot)
        self._executor.shutdown()
        if last:
            last.deadline_s = math.inf
            _attempt(last)

    def _launch(self, slot: str, job: Job) -> None:
        job.started_s = time.monotonic()
        self.running[slot] = job
        # In the next turn, so that the rest of this edit's receivers need not share the GIL with the work.
        self._loop.call_soon(self._submit, slot, job)

    def _submit(self, slot: str, job: Job) -> None:
        if self._closed:
            return
        # A callback, not a task: a receiver may open a dialog, whose event loop would enter other tasks.
        outcome = self._loop.run_in_executor(self._executor, self._attempt_in_turn, job)
        outcome.add_done_callback(lambda ended: self._deliver(slot, job, *ended.result()))

    def _attempt_in_turn(self, job: Job) -> tuple[Any, Exception | None]:
        with self._turns.taken():
            return _attempt(job)

    def _deliver(self, slot: str, job: Job, result: Any, error: Exception | None) -> None:
        if self._closed:
            return
        newer = self._waiting.get(slot)
        try:
            if newer and job.interim and error is None:
                job.done(result)
        finally:
            del self.running[slot]
            if newer:
                self._launch(slot, self._waiting.pop(slot))
        if error is not None and not isinstance(error, InputError | Cancelled):
            self.crashed.emit(error)
        if not newer:
            self.busy_changed.emit(self.busy)
            job.done(result) if error is None else job.failed(error)


def _attempt(job: Job) -> tuple[Any, Exception | None]:
    try:
        job.progress(0)
        return job.work(job.progress), None
    except (InputError, Cancelled) as error:
        return None, error.with_traceback(None)  # the frames would keep the job's arrays alive
    except Exception as error:
        return None, error
