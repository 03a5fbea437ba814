"""The use of all cores for work that holds the GIL, and so gains nothing from threads.

The calling thread works too, and hands out items whenever it reports progress. So nothing waits for a worker to start,
and the work is finished all the same if none can. `multiprocessing`'s own pools can neither drop a running item nor
end with a parent that is killed.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Any, Generic, TypeAlias

from sagin_model.base.work import Item, Progress, Result, no_progress

Pipe: TypeAlias = Any  # its class differs between systems

_POLL_S = 0.02


def process_map(
    function: Callable[[Item, Progress], Result], items: Sequence[Item], workers: int, progress: Progress = no_progress
) -> list[Result]:
    """Return `function(item, its own progress)` for each item, computed here and in `workers` more processes.

    The function, items and results must pickle, each in a few milliseconds. The function must report progress often.
    Any thread but the main one serves a window, which it must not keep from the GIL: one more process does its share.
    """
    deals_only = workers > 0 and threading.get_ident() != threading.main_thread().ident
    with ExitStack() as cleanup:
        pipes = []
        with suppress(OSError, ImportError):  # no more processes or pipes to be had
            for _ in range(workers + deals_only):
                pipes.append(start_worker(_serve, cleanup))
        return _Dealer(function, items, pipes, progress).finish(deals_only)


class _Dealer(Generic[Item, Result]):
    """Gives each item to whichever process is free. A worker speaks first, so that sending to it never blocks."""

    def __init__(
        self, function: Callable[[Item, Progress], Result], items: Sequence[Item], pipes: list[Pipe], progress: Progress
    ) -> None:
        self._function, self._items, self._pipes, self._progress = function, items, pipes, progress
        self._waiting = deque(range(len(items)))
        self._dealt: dict[Pipe, int] = {}
        self._results: dict[int, Result] = {}

    def finish(self, deals_only: bool) -> list[Result]:
        while self._waiting or self._dealt:
            if self._waiting and not (deals_only and self._pipes):
                index = self._waiting.popleft()
                self._results[index] = self._function(self._items[index], self._attend)
            else:
                self._attend(0.0, _POLL_S)
        self._progress(1.0)
        return [self._results[index] for index in range(len(self._items))]

    def _attend(self, own_fraction: float, timeout_s: float = 0.0) -> None:
        for pipe in wait(self._pipes, timeout_s) if self._pipes else ():
            try:
                self._exchange(pipe)
            except (EOFError, OSError):
                self._pipes.remove(pipe)
                if pipe in self._dealt:
                    self._waiting.append(self._dealt.pop(pipe))
        self._progress((len(self._results) + own_fraction) / len(self._items))

    def _exchange(self, pipe: Pipe) -> None:
        result = pipe.recv()
        if pipe in self._dealt:
            self._results[self._dealt.pop(pipe)] = result
        if self._waiting:
            self._dealt[pipe] = index = self._waiting.popleft()
            pipe.send((self._function, self._items[index]))


def start_worker(serve: Callable[[Pipe], None], cleanup: ExitStack) -> Pipe:
    """Run `serve` on the other end of the returned pipe, until it fails, `cleanup` closes or this process ends."""
    context = multiprocessing.get_context("spawn")  # a fork would copy other threads' locks while they are held
    ours, theirs = context.Pipe()
    cleanup.callback(ours.close)
    with theirs, _interrupts_withheld():
        process = context.Process(target=_live, args=(serve, theirs), name="sagin-worker", daemon=True)
        process.start()
        cleanup.callback(process.join)
        cleanup.callback(process.kill)
    return ours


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


def _live(serve: Callable[[Pipe], None], pipe: Pipe) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if sys.platform != "win32":
        os.nice(5)  # when every core is taken, the window comes first
    # The parent repeats work that fails here, and so raises the error itself.
    with suppress(Exception), pipe:
        serve(pipe)


def _serve(pipe: Pipe) -> None:
    pipe.send(None)
    while True:
        function, item = pipe.recv()
        pipe.send(function(item, no_progress))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
