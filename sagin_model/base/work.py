"""Progress, cancelling and the use of all cores, for long work."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from typing import TypeAlias, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

Progress: TypeAlias = Callable[[float], None]
"""Told the finished fraction, 0 to 1, every few tens of milliseconds. It stops the work by raising `Cancelled`."""

_processes_allowed = False


class Cancelled(Exception):
    """Raised by a `Progress` callback to abandon the work."""


def no_progress(fraction: float) -> None:
    """The default `Progress`: nobody is watching."""


def share_of(progress: Progress, index: int, count: int) -> Progress:
    """Return the `Progress` of step `index` among `count` equal steps."""
    return lambda fraction: progress((index + fraction) / count)


def core_count() -> int:
    """Return how many cores long work may use. `SAGIN_THREADS` overrides what the system grants."""
    wanted = os.environ.get("SAGIN_THREADS", "")
    if wanted.isdecimal() and int(wanted) > 0:
        return int(wanted)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def allow_processes(allowed: bool = True) -> None:
    """Let long work start processes. Each imports the main module again, which must therefore have a `__main__` guard.

    A user's script or notebook may have none, so only a program's own entry point may call this.
    """
    global _processes_allowed
    _processes_allowed = allowed


def processes_allowed() -> bool:
    return _processes_allowed


def process_count() -> int:
    """Return how many processes long work may use, counting this one."""
    return core_count() if _processes_allowed else 1


def parallel_stream(function: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result, None, None]:
    """Yield `function(item)` in order, computed on all cores, only a few items ahead of the reader.

    Close the iterator (`contextlib.closing`) when leaving early, so that its threads end at once.
    """
    workers = core_count()
    pending = iter(items)
    pool = ThreadPoolExecutor(workers, "sagin-core")
    try:
        running: deque[Future[Result]] = deque(pool.submit(function, item) for item in islice(pending, 2 * workers))
        while running:
            result = running.popleft().result()
            running.extend(pool.submit(function, item) for item in islice(pending, 1))
            yield result
    finally:
        pool.shutdown(cancel_futures=True)


def parallel_map(
    function: Callable[[Item], Result], items: Sequence[Item], progress: Progress = no_progress
) -> list[Result]:
    """Return `[function(item) for item in items]`, computed on all cores. `progress` is called on this thread."""
    stream = parallel_stream(function, items) if len(items) > 1 else (function(item) for item in items)
    results: list[Result] = []
    with closing(stream):
        for result in stream:
            results.append(result)
            progress(len(results) / len(items))
    return results
