"""The standard streams: a table on one, warnings and progress on the other, and the exit status."""

import errno
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress

BAD_INPUT_STATUS = 2
_QUIET_FOR_S = 0.7
_REDRAW_EVERY_S = 0.1


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        _say(f"warning: {note}")


def write_standard_output(pieces: Iterable[bytes]) -> None:
    """A reader that has gone, as `| head` does, raises `BrokenPipeError`, which `run_command` takes for success."""
    if sys.stdout is None:
        raise InputError("There is no standard output. Name a file with -o FILE.")
    try:
        sys.stdout.buffer.writelines(pieces)
        sys.stdout.buffer.flush()
    except OSError as error:
        _drop_unwritten_output()
        # Windows reports a pipe with no reader as an invalid argument.
        if isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL):
            raise BrokenPipeError from None
        raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


def run_command(command: Callable[[Progress], None]) -> int:
    """Run a command with a progress bar, and turn bad input into a message and status 2."""
    try:
        command(_ProgressBar())
    except InputError as error:
        _say(f"error: {error}")
        return BAD_INPUT_STATUS
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    except BrokenPipeError:
        _drop_unwritten_output()
    finally:
        clear_progress()
    return 0


def clear_progress() -> None:
    if _on_terminal():
        print("\r" + " " * (shutil.get_terminal_size().columns - 1), end="\r", file=sys.stderr, flush=True)


def _drop_unwritten_output() -> None:
    """Python flushes standard output at exit, which would fail again and change the status."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123 - a device, not a path
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _say(message: str) -> None:
    if sys.stderr is None:  # a windowed bundle; print would fall back on standard output, and spoil a table
        return
    clear_progress()
    # A name from a file must not carry escape codes to the terminal.
    print("sagin:", "".join(c if c.isprintable() or c == "\n" else " " for c in message), file=sys.stderr)


class _ProgressBar:
    """Shown on a terminal only, and only once the work has proved long."""

    def __init__(self) -> None:
        self._next_s = time.monotonic() + _QUIET_FOR_S if _on_terminal() else float("inf")

    def __call__(self, fraction: float) -> None:
        if time.monotonic() >= self._next_s:
            self._next_s = time.monotonic() + _REDRAW_EVERY_S
            print(f"\r[{'#' * round(30 * fraction):<30}] {fraction:4.0%}", end="", file=sys.stderr, flush=True)
