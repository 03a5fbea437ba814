"""The process-wide settings of the heap and the garbage collector. Only a program's entry point may call these.

`docs/performance.md` gives what each one saves. The heap's settings are glibc's, and do nothing on other systems.
"""

import atexit
import ctypes
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from malloc.h
_LARGEST_REUSED_BYTES = 32 << 20  # the most that glibc would choose by itself; see mallopt(3)
_WINDOW_HEAPS = 2
_COMMAND_OBJECTS_PER_COLLECTION = 100_000  # more would let the garbage of an export pile up
_WINDOW_OBJECTS_PER_COLLECTION = 50_000  # a collection is a pause, which must stay short


def _load_glibc() -> ctypes.CDLL | None:
    with suppress(ValueError, OSError):
        if sys.platform == "linux" and os.confstr("CS_GNU_LIBC_VERSION"):
            return ctypes.CDLL(None)
    return None


_GLIBC = _load_glibc()


def tune_memory() -> None:
    """Make the settings of a command, which the window starts from too."""
    tune_heap()
    # Imports and element files make many objects and little garbage.
    gc.set_threshold(_COMMAND_OBJECTS_PER_COLLECTION)
    # The collections at exit would only free what the system is about to take back.
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)


def tune_heap() -> None:
    """Let freed work arrays be used again, rather than handed back to the system and faulted in anew."""
    if _GLIBC:
        _GLIBC.mallopt(_M_MMAP_THRESHOLD, _LARGEST_REUSED_BYTES)
        _GLIBC.mallopt(_M_TRIM_THRESHOLD, 2 * _LARGEST_REUSED_BYTES)


def tune_memory_for_window() -> None:
    """Call this before any thread starts. Each would get a heap of its own, which keeps its largest size."""
    gc.set_threshold(_WINDOW_OBJECTS_PER_COLLECTION)
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, _WINDOW_HEAPS)
        os.environ.setdefault("MALLOC_ARENA_MAX", str(_WINDOW_HEAPS))  # for worker processes


@contextmanager
def present_objects_exempt() -> Iterator[None]:
    """Meanwhile, collect only among objects made from now on. Looking through start-up's would stall the window."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def release_free_memory() -> None:
    """Give back the gaps that work arrays have left between the results that are kept."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)
