"""Keeping glibc from holding on to memory that the program has freed. On other systems this does nothing."""

import ctypes
import os
import platform
import sys

from PySide6.QtCore import QTimer

from sagin_gui.runtime.jobs import Jobs

_M_ARENA_MAX = -8  # from malloc.h
_TRIM_AFTER_MS = 3000
_LIBC = ctypes.CDLL(None) if sys.platform == "linux" and platform.libc_ver()[0] == "glibc" else None


def share_arenas() -> None:
    """Each thread would get a heap of its own, which keeps its largest size: over 100 MB in all, for no speed."""
    if _LIBC:
        _LIBC.mallopt(_M_ARENA_MAX, 2)
        os.environ.setdefault("MALLOC_ARENA_MAX", "2")  # for worker processes


def trim_after(jobs: Jobs) -> None:
    """Give back, a little after any work, the gaps that its arrays have left between the results that are kept."""
    if libc := _LIBC:
        timer = QTimer(jobs, singleShot=True, interval=_TRIM_AFTER_MS)
        timer.timeout.connect(lambda: libc.malloc_trim(0))
        jobs.busy_changed.connect(lambda: timer.isActive() or timer.start())
