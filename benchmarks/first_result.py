"""Start the program as a new user does, print the time at which its first result is finished, and end it."""

import asyncio
import sys
import time
from pathlib import Path

from sagin_gui import launcher
from sagin_gui.runtime.system_check import require_qt


def main(folder: Path) -> None:
    launcher.prepare_process()
    require_qt(on_screen=True)
    from PySide6.QtWidgets import QApplication

    from benchmarks.live_window import keep_settings_in
    from sagin_gui.window import start

    async def report(window: start.MainWindow) -> None:
        while not (window.isVisible() and window.workspace.busy):
            await asyncio.sleep(0)
        await start.settled(window)
        print(time.time(), flush=True)
        QApplication.exit()

    class Watched(start.MainWindow):
        def __init__(self) -> None:
            super().__init__()
            self._report = asyncio.ensure_future(report(self))

    keep_settings_in(folder)
    start.MainWindow = Watched
    launcher.main([])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
