"""Waiting for a lock without going deaf to Cancel."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from sagin_model.base.work import Progress

_POLL_S = 0.02


@contextmanager
def held(lock: Lock, progress: Progress) -> Iterator[None]:
    """Hold `lock`. While another thread has it, call `progress`, which raises if this work is cancelled."""
    while not lock.acquire(timeout=_POLL_S):
        progress(0.0)
    try:
        yield
    finally:
        lock.release()
