import asyncio
import gc
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings
from qasync import QEventLoop

from sagin_gui.window import error_reporter, recovery
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import prepare_application
from tests.gui.driver import Driver


@pytest.fixture
def open_window(qtbot, qapp, tmp_path, monkeypatch):
    """Opens real windows, with settings and unsaved work kept in a folder of the test's own."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    for module in (recovery, error_reporter):
        monkeypatch.setattr(module, "data_folder", lambda: tmp_path / "data")
    prepare_application()
    threads = threading.active_count()
    gc.disable()  # as in the program: a worker must never destroy a Qt object
    loop = QEventLoop(qapp, already_running=True)
    asyncio.set_event_loop(loop)
    drivers = []

    def open_one(size=(1366, 740), as_launched=False):
        """The window has the paper's setting, unless it opens what a launch does."""
        window = MainWindow()
        window.resize(*size)
        if as_launched:
            window.begin(window.size())
        window.show()
        if not as_launched:
            window.docks.size_to_window()
        drivers.append(Driver(window, qtbot, monkeypatch))
        drivers[-1].settle()
        return drivers[-1]

    yield open_one
    for driver in drivers:
        driver.jobs.close()
        driver.window.recovery.discard()
        driver.window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qapp.aboutToQuit.disconnect()
    loop._QEventLoop__is_running = False  # stop() would also end the application that later tests share
    loop.close()
    asyncio.events._set_running_loop(None)
    asyncio.set_event_loop(None)
    gc.collect()
    gc.enable()
    assert sum(not thread.daemon for thread in threading.enumerate()) <= threads
    assert [error for driver in drivers for error in driver.crashes] == []


@pytest.fixture
def user(open_window):
    return open_window()
