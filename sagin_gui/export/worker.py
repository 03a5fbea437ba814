"""Running an export in a process of its own.

Drawing with matplotlib in the window's process stalls it for tenths of a second at a time, whenever its garbage is
collected, and keeps its memory for good.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress

from sagin_model.base.work import Progress, Result, processes_allowed
from sagin_model.base.worker_process import POLL_S, Worker, WorkerLost

_idle: list[Worker] = []  # the next preview or export is spared the start


def run_in_worker(function: Callable[..., Result], *arguments: object, progress: Progress) -> Result:
    """Return `function(*arguments, progress)`, or raise its error. It runs here only if no worker lives to finish."""
    for worker in _workers_to_try() if processes_allowed() else ():
        with suppress(WorkerLost), ExitStack() as cleanup:
            cleanup.callback(worker.close)
            try:
                _wait_until_free(worker, progress)
                worker.begin(function, *arguments)
                _wait_until_free(worker, progress)
                return worker.result
            finally:
                if worker.is_free:
                    cleanup.pop_all()
                    worker.result = None
                    _idle.append(worker)
    return function(*arguments, progress)


def _workers_to_try() -> Iterator[Worker]:
    """An idle worker may have ended at any moment, so a new one always comes after it."""
    with suppress(IndexError):
        yield _idle.pop()
    with suppress(WorkerLost):
        yield Worker()


def _wait_until_free(worker: Worker, progress: Progress) -> None:
    while not worker.is_free:
        progress(worker.fraction)
        worker.listen(POLL_S)
