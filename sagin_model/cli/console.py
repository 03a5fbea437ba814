"""Warnings and progress on standard error, and the exit status."""

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress

BAD_INPUT_STATUS = 2
_QUIET_FOR_S = 0.7
_REDRAW_EVERY_S = 0.1


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        _say(f"warning: {note}")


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
    except BrokenPipeError:  # `| head`; the flush at exit must not fail again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        clear_progress()
    return 0


def clear_progress() -> None:
    if _on_terminal():
        print("\r" + " " * (shutil.get_terminal_size().columns - 1), end="\r", file=sys.stderr, flush=True)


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
