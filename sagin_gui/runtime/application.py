"""The application: Qt, its event loop, the system's requests, and an orderly end."""

import asyncio
import signal
import sys
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication
from qasync import QEventLoop

from sagin_gui.runtime.fallback_font import ensure_font
from sagin_gui.runtime.memory import collecting_on_gui_thread
from sagin_model.about import NAME, VERSION
from sagin_model.base.memory import tune_memory_for_window
from sagin_model.base.resource_files import resource_path
from sagin_model.base.work import Result


class Application(QApplication):
    """Finder hands a file over in an event, not on the command line, and perhaps before the window can open it."""

    def __init__(self, arguments: list[str]) -> None:
        self._waiting_files: list[Path] = []
        self._open_file: Callable[[Path], object] = self._waiting_files.append
        super().__init__(arguments)

    def open_files_with(self, open_file: Callable[[Path], object]) -> None:
        self._open_file = open_file
        while self._waiting_files:
            open_file(self._waiting_files.pop(0))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._open_file(Path(event.file()))
            return True
        return super().event(event)


def create_application() -> QApplication:
    """Return the application, which a host such as a test may already have made."""
    # macOS repeats the command line as files to open, and Qt drops those that it was given. It must see no options.
    names = [argument for argument in sys.argv if not argument.startswith("-")]
    application = QApplication.instance() or Application(["sagin", *names])
    assert isinstance(application, QApplication)
    application.setOrganizationName("sagin-studio")
    application.setApplicationName(NAME)
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("sagin-studio")
    application.setWindowIcon(QIcon(str(resource_path("icon.png"))))
    application.setStyle("Fusion")
    application.setQuitOnLastWindowClosed(False)  # whoever runs the event loop decides when it ends
    ensure_font()
    return application


def switch_interval_s() -> float:
    """Return how soon a worker hands the GIL back to the GUI thread; the default 5 ms would add up in a paint.

    On Windows CPython rounds that wait down to whole milliseconds, and threads that wait for no time at all spin.
    """
    return 0.001 if sys.platform == "win32" else 0.0005


@contextmanager
def event_loop(application: QApplication) -> Iterator[asyncio.AbstractEventLoop]:
    """Make Qt's event loop asyncio's, in a process that is set up for a window with worker threads."""
    tune_memory_for_window()
    sys.setswitchinterval(switch_interval_s())
    with collecting_on_gui_thread(), QEventLoop(application) as loop:
        asyncio.set_event_loop(loop)
        yield loop


def run_until_done(loop: asyncio.AbstractEventLoop, work: Coroutine[Any, Any, Result]) -> Result:
    """Return the result of `work`. If the application quits first, cancel it, and end the program with status 0."""
    task = loop.create_task(work)
    try:
        return loop.run_until_complete(task)
    except RuntimeError:
        if task.done():
            raise
    task.cancel()
    with suppress(asyncio.CancelledError):
        loop.run_until_complete(task)
    raise SystemExit(0)


def handle_signals(loop: asyncio.AbstractEventLoop, interrupted: Callable[[], object]) -> None:
    """Call `interrupted` on Ctrl+C. A request to terminate has nobody to answer a question, so it ends the loop."""
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, lambda *_: loop.call_soon(interrupted))
        return
    loop.add_signal_handler(signal.SIGINT, interrupted)
    loop.add_signal_handler(signal.SIGTERM, QApplication.exit)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        loop.add_signal_handler(signal.SIGHUP, QApplication.exit)
