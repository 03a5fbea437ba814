"""When the window tidies its memory, and on which thread. The settings are in `sagin_model.base.memory`."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QTimer

from sagin_gui.runtime.jobs import Jobs
from sagin_model.base.memory import release_free_memory

_RELEASE_AFTER_MS = 3000


@contextmanager
def collecting_on_gui_thread() -> Iterator[None]:
    """Collect garbage from a timer alone, so that a worker never destroys a Qt object."""
    collector = GarbageCollector()
    try:
        yield
    finally:
        collector.timer.stop()
        gc.enable()


def release_memory_after(jobs: Jobs) -> None:
    timer = QTimer(jobs, singleShot=True, interval=_RELEASE_AFTER_MS)
    timer.timeout.connect(release_free_memory)
    jobs.busy_changed.connect(lambda: timer.isActive() or timer.start())
