"""Letting short jobs run one after another. Side by side they would spend much of their time passing the GIL about."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """A turn ends with its work, or after `longest_s`. Longer work then goes on beside that of the next turn."""

    def __init__(self, longest_s: float) -> None:
        self._longest_s = longest_s
        self._ends_s = 0.0
        self._ended = threading.Condition()

    @contextmanager
    def taken(self) -> Iterator[None]:
        with self._ended:
            while (left_s := self._ends_s - time.monotonic()) > 0:
                self._ended.wait(left_s)
            own_end_s = self._ends_s = time.monotonic() + self._longest_s
        try:
            yield
        finally:
            with self._ended:
                if self._ends_s == own_end_s:
                    self._ends_s = 0.0
                    self._ended.notify()
