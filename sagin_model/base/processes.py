"""The use of all cores for work that holds the GIL, and so gains nothing from threads.

The calling thread works too, and hands out items whenever it reports progress. So nothing waits for a worker to start,
and the work is finished all the same if none can. `multiprocessing`'s own pools can neither drop a running item nor
end with a parent that is killed.
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from typing import Generic

from sagin_model.base.work import Cancelled, Item, Progress, Result, no_progress
from sagin_model.base.worker_process import POLL_S, Worker, WorkerLost, with_news


def process_map(
    function: Callable[[Item, Progress], Result], items: Sequence[Item], workers: int, progress: Progress = no_progress
) -> list[Result]:
    """Return `function(item, its own progress)` for each item, computed here and in `workers` more processes.

    The function, items and results must pickle, each in a few milliseconds. The function must report progress often.
    Its error is raised here, wherever it happened; the item of a worker that dies is computed again.
    Any thread but the main one serves a window, which it must not keep from the GIL: one more process does its share.
    """
    deals_only = workers > 0 and threading.get_ident() != threading.main_thread().ident
    with ExitStack() as cleanup:
        started = []
        with suppress(WorkerLost):
            for _ in range(workers + deals_only):
                started.append(cleanup.enter_context(closing(Worker())))
        try:
            return _Dealer(function, items, started, progress).finish(deals_only)
        except _FailedElsewhere as failure:
            (error,) = failure.args
        raise error


class _FailedElsewhere(Cancelled):
    """Carries a worker's error out through the item in hand, which must not catch it as an error of its own."""


class _Dealer(Generic[Item, Result]):
    """Gives each item to whichever process is free."""

    def __init__(
        self,
        function: Callable[[Item, Progress], Result],
        items: Sequence[Item],
        workers: list[Worker],
        progress: Progress,
    ) -> None:
        self._function, self._items, self._workers, self._progress = function, items, workers, progress
        self._waiting = deque(range(len(items)))
        self._dealt: dict[Worker, int] = {}
        self._results: dict[int, Result] = {}

    def finish(self, deals_only: bool) -> list[Result]:
        while self._waiting or self._dealt:
            if self._waiting and not (deals_only and self._workers):
                index = self._waiting.popleft()
                self._results[index] = self._function(self._items[index], self._attend)
            else:
                self._attend(0.0, POLL_S)
        self._progress(1.0)
        return [self._results[index] for index in range(len(self._items))]

    def _attend(self, own_fraction: float, timeout_s: float = 0.0) -> None:
        # A free worker says nothing more, but is needed again if another one dies.
        idle = [worker for worker in self._workers if worker.is_free and self._waiting]
        for worker in idle or with_news(self._workers, timeout_s):
            try:
                self._exchange(worker)
            except WorkerLost:
                self._workers.remove(worker)
                if worker in self._dealt:
                    self._waiting.append(self._dealt.pop(worker))
            except Exception as error:
                raise _FailedElsewhere(error) from None
        self._progress((len(self._results) + own_fraction) / len(self._items))

    def _exchange(self, worker: Worker) -> None:
        worker.listen()
        if not worker.is_free:
            return
        if worker in self._dealt:
            self._results[self._dealt.pop(worker)] = worker.result
        if self._waiting:
            self._dealt[worker] = index = self._waiting.popleft()
            worker.begin(self._function, self._items[index])
