"""Running an export in a process of its own.

Drawing with matplotlib in the window's process stalls it for tenths of a second at a time, whenever its garbage is
collected, and keeps its memory for good.
"""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from sagin_model.base.processes import Pipe, start_worker
from sagin_model.base.work import Progress, Result, processes_allowed

_POLL_S = 0.02
_KEPT_WARM_S = 60  # the next preview or export is then spared the start
_idle: list[tuple[Pipe, ExitStack]] = []


def run_in_worker(function: Callable[..., Result], *arguments: object, progress: Progress) -> Result:
    """Return `function(*arguments, progress)`. If that fails there, it is run here, and so raises its error here."""
    with ExitStack() as cleanup, suppress(EOFError, OSError):
        if processes_allowed():
            pipe = _worker(cleanup)
            pipe.send((function, arguments))
            result = _await_result(pipe, progress)
            _idle.append((pipe, cleanup.pop_all()))
            return result
    return function(*arguments, progress)


def _worker(cleanup: ExitStack) -> Pipe:
    with suppress(IndexError):
        while True:
            pipe, its_cleanup = _idle.pop()
            if not pipe.poll():  # one that has ended reads as ready
                cleanup.push(its_cleanup)
                return pipe
            its_cleanup.close()
    return start_worker(_serve, cleanup)


def _await_result(pipe: Pipe, progress: Progress) -> Any:
    finished, value = False, 0.0
    while not finished:
        progress(value)
        if pipe.poll(_POLL_S):
            finished, value = pipe.recv()
    return value


def _serve(pipe: Pipe) -> None:
    while pipe.poll(_KEPT_WARM_S):
        function, arguments = pipe.recv()
        pipe.send((True, function(*arguments, lambda fraction: pipe.send((False, fraction)))))
