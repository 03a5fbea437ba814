"""The real window under a benchmark's control: on the display if there is one, with settings of its own."""

import asyncio
import os
import sys
import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from PySide6.QtCore import QSettings, Qt, QTimer

from sagin_gui.launcher import prepare_process
from sagin_gui.window import recovery
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import run_with_window, settled

Result = TypeVar("Result")


def with_window(use: Callable[[MainWindow, Path], Awaitable[Result]]) -> Result:
    """Run `use(window, scratch folder)` once the first result is drawn."""
    prepare_process()
    os.environ.update(screen_variables())
    with TemporaryDirectory() as folder:
        keep_settings_in(Path(folder))

        async def start(window: MainWindow) -> Result:
            window.resize(1920, 1080)
            window.docks.size_to_window()
            window.show()
            await asyncio.sleep(0.02)
            await settled(window)
            return await use(window, Path(folder))

        return run_with_window(start)


def keep_settings_in(folder: Path) -> None:
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    recovery.data_folder = lambda: folder


def screen_variables() -> dict[str, str]:
    """Return what Qt needs in its environment where there is no display."""
    no_display = sys.platform.startswith("linux") and not os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}
    return {"QT_QPA_PLATFORM": "offscreen"} if no_display else {}


class StallMeter:
    """The longest time for which the GUI thread did not come back to a 2 ms timer."""

    def __enter__(self) -> "StallMeter":
        self.longest_s, self._last_s = 0.0, time.perf_counter()
        self._timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._tick()
        self._timer.stop()

    def _tick(self) -> None:
        now_s = time.perf_counter()
        self.longest_s, self._last_s = max(self.longest_s, now_s - self._last_s), now_s
