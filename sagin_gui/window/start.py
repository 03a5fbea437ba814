"""The application: Qt, its event loop, and an orderly end."""

import asyncio
import gc
import signal
import sys
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any, TypeVar

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QBuffer, QTimer, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication
from qasync import QEventLoop

from sagin_gui.plots.description import Subject
from sagin_gui.runtime import memory as heap
from sagin_gui.widgets.theme import apply_theme
from sagin_gui.window.main_window import MainWindow
from sagin_model.about import NAME, VERSION
from sagin_model.base.resource_files import resource_path

Result = TypeVar("Result")
_PICTURE_SIZE = (1920, 1080)


def prepare_application() -> QApplication:
    application = QApplication.instance() or QApplication(["sagin"])
    assert isinstance(application, QApplication)
    application.setOrganizationName("sagin-studio")
    application.setApplicationName(NAME)
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("sagin-studio")
    application.setWindowIcon(QIcon(str(resource_path("icon.png"))))
    application.setStyle("Fusion")
    application.setQuitOnLastWindowClosed(False)  # the workers must end first
    application.styleHints().colorSchemeChanged.connect(apply_theme)
    apply_theme()
    return application


def run_with_window(use: Callable[[MainWindow], Coroutine[Any, Any, Result]]) -> Result:
    """Build the window, run `use` in the event loop, and end all workers whatever happens."""
    heap.share_arenas()
    application = prepare_application()
    # A worker hands the GIL back to the GUI thread after this long; the default 5 ms would add up in a paint.
    sys.setswitchinterval(0.0005)
    # Collecting on the GUI thread alone keeps a worker from ever destroying a Qt object.
    collector = GarbageCollector()
    with QEventLoop(application) as loop:
        asyncio.set_event_loop(loop)
        window = MainWindow()
        heap.trim_after(window.workspace.jobs)
        gc.freeze()  # what start-up made is never garbage, and looking through it would stall the window

        async def run() -> Result:
            try:
                return await use(window)
            finally:
                window.hide()
                await window.workspace.jobs.shutdown()

        try:
            return loop.run_until_complete(run())
        finally:
            collector.timer.stop()
            gc.enable()


def run_window(path: Path | None) -> None:
    async def until_closed(window: MainWindow) -> None:
        closed = asyncio.Event()
        window.closed.connect(closed.set)
        sys.excepthook = lambda _, error, __: window.errors.report(error)
        asyncio.get_event_loop().set_exception_handler(
            lambda _, context: window.errors.report(context.get("exception") or RuntimeError(context["message"]))
        )
        signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
        window.show_as_last_time()
        QTimer.singleShot(0, window, lambda: _begin(window, path))
        await closed.wait()

    run_with_window(until_closed)


def window_picture(subject: Subject) -> bytes:
    """Return a PNG of the window on a session, once every panel has its result."""

    async def picture(window: MainWindow) -> bytes:
        window.resize(*_PICTURE_SIZE)
        window.show()
        window.docks.size_to_window()
        window.workspace.document.load(subject.session, name="session.json")
        window.workspace.simulation.run = subject.simulation
        window.workspace.changed.emit()
        await settled(window)
        buffer = QBuffer()
        window.grab().save(buffer, "PNG")
        return bytes(buffer.data().data())

    qInstallMessageHandler(lambda *_: None)  # the offscreen platform complains that it has no window manager
    return run_with_window(picture)


async def settled(window: MainWindow) -> None:
    """Wait until no job or redraw runs, nor has just been asked for."""
    idle_turns = 0
    while idle_turns < 3:
        await asyncio.sleep(0.002)
        idle_turns = 0 if window.workspace.busy else idle_turns + 1


def _begin(window: MainWindow, path: Path | None) -> None:
    window.recovery.offer()
    # Restored work is the newer state of its own file, which must not be opened over it.
    if path and path.absolute() != window.workspace.document.path:
        window.files.open(path)
