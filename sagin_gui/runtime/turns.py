"""Letting short jobs and redraws run one after another. Side by side they spend much time passing the GIL about."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT_S = 0.05
_not_drawing = threading.Event()  # one for the process, as the GIL is
_not_drawing.set()


@contextmanager
def drawing() -> Iterator[None]:
    """Meanwhile, a worker stops when it comes to `give_way`."""
    _not_drawing.clear()
    try:
        yield
    finally:
        _not_drawing.set()


def give_way() -> None:
    """Wait while the GUI thread is `drawing`. Each of its calls into Qt would otherwise have to win the GIL back."""
    _not_drawing.wait(_LONGEST_WAIT_S)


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
