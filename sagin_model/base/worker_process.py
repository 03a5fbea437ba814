"""A process that runs functions for this one, and all that the two say to each other.

The worker speaks first, so that sending to it never waits for its start. It is then sent one function at a time, and
answers each with reports of progress, followed by the result or the error.
"""

import math
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Any, Literal, TypeAlias

from sagin_model.base.errors import InputError
from sagin_model.base.memory import tune_heap
from sagin_model.base.work import Progress

POLL_S = 0.02
_LONGEST_IDLE_S = 60
_NICER_BY = 5

_Pipe: TypeAlias = Any  # its class differs between systems
_Reply: TypeAlias = tuple[Literal["progress", "result", "error"], Any]


class WorkerLost(Exception):
    """A worker could not start, or has ended. That says nothing about its work, which can be done elsewhere."""


class Worker:
    """The process lasts until it is closed, has been idle for a minute, or this process ends."""

    def __init__(self) -> None:
        self.is_free, self.fraction = False, 0.0
        self.result: Any = None
        context = multiprocessing.get_context("spawn")  # a fork would copy other threads' locks while they are held
        with ExitStack() as cleanup, _lost_on_failure():
            self.pipe, theirs = context.Pipe()
            cleanup.callback(self.pipe.close)
            with theirs, _interrupts_withheld():
                process = context.Process(target=_serve, args=(theirs,), name="sagin-worker", daemon=True)
                process.start()
                cleanup.callback(process.join)
                cleanup.callback(process.kill)
            _lower_priority(process.pid)
            self._cleanup = cleanup.pop_all()

    def begin(self, function: Callable[..., object], *arguments: object) -> None:
        """Have a free worker compute `function(*arguments, its own progress)`."""
        request = pickle.dumps((function, arguments))
        self.is_free, self.fraction, self.result = False, 0.0, None
        with _lost_on_failure():
            self.pipe.send_bytes(request)

    def listen(self, timeout_s: float = 0.0) -> None:
        """Take in what the worker has said, waiting at most `timeout_s` for it. An error of its work is raised here."""
        while True:
            with _lost_on_failure():
                if not _has_news(self.pipe, timeout_s):
                    return
                reply = self.pipe.recv_bytes()
            kind, value = pickle.loads(reply)
            if kind == "progress":
                self.fraction, timeout_s = value, 0.0
                continue
            self.is_free = True
            if kind == "error":
                raise value
            self.result = value
            return

    def close(self) -> None:
        self._cleanup.close()


def with_news(workers: Sequence[Worker], timeout_s: float) -> list[Worker]:
    """Return the workers that have spoken or ended, waiting at most `timeout_s` for the first."""
    ready = wait([worker.pipe for worker in workers], timeout_s) if workers else []
    return [worker for worker in workers if worker.pipe in ready]


def _lower_priority(process_id: int | None) -> None:
    """When every core is taken, the window comes first. The worker could say so itself only after its imports."""
    if sys.platform != "win32" and process_id:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process_id, os.getpriority(os.PRIO_PROCESS, 0) + _NICER_BY)


def _has_news(pipe: _Pipe, timeout_s: float) -> bool:
    """Not `pipe.poll`: on Windows that raises once the other end has closed, where `wait` reports the pipe as ready."""
    return bool(wait([pipe], timeout_s))


@contextmanager
def _lost_on_failure() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError, ImportError) as error:  # the last on systems that have no processes
        raise WorkerLost from error


@contextmanager
def _interrupts_withheld() -> Iterator[None]:
    """Make processes started here deaf to Ctrl+C from birth, before any code of ours could set a handler."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        resource_tracker.ensure_running()  # its own first start would unblock the signal
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: _Pipe) -> None:
    """The worker's entry point."""
    threading.Thread(target=_end_with_parent, daemon=True).start()
    tune_heap()
    with suppress(EOFError, OSError), pipe:  # the parent has gone
        pipe.send_bytes(_packed(("result", None)))
        while _has_news(pipe, _LONGEST_IDLE_S):
            pipe.send_bytes(_answer(pipe.recv_bytes(), _reporter(pipe)))


def _answer(request: bytes, progress: Progress) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        return _packed(("result", function(*arguments, progress)))
    except Exception as error:
        return _packed(("error", _fit_to_send(error)))


def _packed(reply: _Reply) -> bytes:
    return pickle.dumps(reply)


def _reporter(pipe: _Pipe) -> Progress:
    """Return a `Progress` that speaks no more often than the parent listens, so that the pipe does not fill."""
    reported_s = -math.inf

    def report(fraction: float) -> None:
        nonlocal reported_s
        if time.monotonic() - reported_s >= POLL_S:
            reported_s = time.monotonic()
            pipe.send_bytes(_packed(("progress", fraction)))

    return report


def _fit_to_send(error: Exception) -> Exception:
    """Pickling drops the traceback, so it goes as a note. An `InputError` is for the user, who needs none."""
    try:
        copy = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = InputError(str(error)) if isinstance(error, InputError) else RuntimeError(repr(error))
    if not isinstance(error, InputError):
        copy.add_note(f"In a worker process:\n{''.join(traceback.format_exception(error))}")
    return copy


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
