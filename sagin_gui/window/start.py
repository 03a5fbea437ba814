"""Running the main window: for a user, or for a picture of it."""

import asyncio
import sys
from collections.abc import Callable, Coroutine, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from sagin_gui.plots.description import Subject
from sagin_gui.runtime.application import Application, create_application, event_loop, handle_signals, run_until_done
from sagin_gui.runtime.memory import release_memory_after
from sagin_gui.widgets.theme import apply_theme
from sagin_gui.window.main_window import MainWindow
from sagin_model.base.memory import present_objects_exempt
from sagin_model.base.work import Result

_PICTURE_SIZE = (1920, 1080)


def prepare_application() -> QApplication:
    application = create_application()
    application.styleHints().colorSchemeChanged.connect(apply_theme)
    apply_theme()
    return application


def run_with_window(use: Callable[[MainWindow], Coroutine[Any, Any, Result]]) -> Result:
    """Build the window, run `use` in the event loop, and end all workers whatever happens."""
    with event_loop(prepare_application()) as loop, _main_window() as window:
        return run_until_done(loop, use(window))


def run_window(path: Path | None) -> None:
    """Show the window until it is closed or the application quits."""
    application = prepare_application()
    with event_loop(application) as loop, _main_window() as window:
        # Closing has asked about unsaved work. Any other end leaves a copy, at once: Windows waits no longer.
        closed = asyncio.Event()
        application.aboutToQuit.connect(lambda: None if closed.is_set() else _keep_unsaved_work(window))
        window.closed.connect(closed.set)
        window.closed.connect(loop.stop)
        sys.excepthook = lambda _, error, __: window.errors.report(error)
        loop.set_exception_handler(
            lambda _, context: window.errors.report(context.get("exception") or RuntimeError(context["message"]))
        )
        handle_signals(loop, interrupted=window.close)
        window.show_as_last_time()
        QTimer.singleShot(0, window, lambda: _begin(application, window, path))
        loop.run_forever()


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


@contextmanager
def _main_window() -> Iterator[MainWindow]:
    window = MainWindow()
    with closing(window.workspace.jobs) as jobs, present_objects_exempt():
        release_memory_after(jobs)
        try:
            yield window
        finally:
            window.hide()


def _begin(application: QApplication, window: MainWindow, path: Path | None) -> None:
    def open_file(file: Path) -> None:
        # Restored work is the newer state of its own file, which must not be opened over it.
        if file.absolute() != window.workspace.document.path:
            window.files.open(file)

    window.recovery.offer()
    if path:
        open_file(path)
    if isinstance(application, Application):
        application.open_files_with(open_file)


def _keep_unsaved_work(window: MainWindow) -> None:
    """Bring the copy of unsaved work up to date, for the next start to offer."""
    window.files.commit_wanted.emit()
    window.recovery.keep_copy()
    window.workspace.jobs.close(finishing="recovery")
