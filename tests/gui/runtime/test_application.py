"""The program as the system starts and ends it. Each test has a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from sagin_gui.runtime.application import switch_interval_s
from sagin_model.session.file import read_session

# Runs the `sagin` command, and in its window the generator `act`, one step in each turn of a timer.
PROGRAM = """
import os, pathlib, signal, sys
from PySide6.QtCore import QCoreApplication, QSettings, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMessageBox
from sagin_gui import launcher
from sagin_gui.window import error_reporter, recovery, start

folder = pathlib.Path(sys.argv[1])
recovery.data_folder = error_reporter.data_folder = lambda: folder
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder / "settings"))

def busy_and_unsaved(window):
    window.workspace.document.set_values({"simulation.max_symbols": 1e12, "simulation.errors": 1e9}, "Edit")
    window.workspace.simulation.start()
    while window.workspace.simulation.run is None:
        yield
    window.workspace.document.set_values({"fading.m": 3.25}, "Edit")
    window.workspace.simulation.start()

def will_answer(name):
    def press():
        print("asked", flush=True)
        QApplication.activeModalWidget().button(getattr(QMessageBox.StandardButton, name)).click()
    QTimer.singleShot(0, press)

def act(window):
    yield
ACTION

class Window(start.MainWindow):
    def __init__(self):
        super().__init__()
        steps = act(self)
        timer = QTimer(self, interval=10, singleShot=True)
        timer.timeout.connect(lambda: next(steps, "end") or timer.start())
        timer.start()

start.MainWindow = Window
sys.exit(launcher.main([]))
"""
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signal")


def run_python(code, *arguments, **variables):
    """Return what the code printed, once it has ended in good order."""
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments],
        cwd=Path(__file__).parents[3],
        env=os.environ | variables,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    assert not any(word in done.stderr for word in ("Traceback", "QThread", "Task was destroyed")), done.stderr
    return done.stdout.split()


def run_program(folder, *lines):
    printed = run_python(PROGRAM.replace("ACTION", "\n".join(f"    {line}" for line in lines)), folder)
    assert not (folder / "errors.log").exists(), (folder / "errors.log").read_text()
    return printed


def unsaved_m(folder):
    return [read_session(path)[0].scenario.fading.m for path in folder.glob("unsaved/*.json")]


def test_quitting_during_a_job_asks_about_unsaved_work_and_obeys_the_answer(tmp_path):
    printed = run_program(
        tmp_path,
        "yield from busy_and_unsaved(window)",
        "will_answer('Cancel'); QCoreApplication.quit(); yield",
        "print(window.isVisible(), window.workspace.jobs.busy)",
        "will_answer('Discard'); QCoreApplication.quit()",
    )
    assert printed == ["asked", "True", "True", "asked"] and unsaved_m(tmp_path) == []


@pytest.mark.parametrize(
    "ending",
    [
        "QCoreApplication.exit()",
        "QApplication.instance().aboutToQuit.emit(); os._exit(0)",  # all that logging out of Windows allows
        pytest.param("os.kill(os.getpid(), signal.SIGTERM)", marks=posix_only),
        pytest.param("signal.raise_signal(signal.SIGTERM); window.close()", marks=posix_only),
    ],
    ids=["exit", "log-out", "terminate", "terminate during a question"],
)
def test_an_end_that_cannot_ask_leaves_the_very_last_edit_recoverable(tmp_path, ending):
    run_program(tmp_path, "yield from busy_and_unsaved(window)", ending)
    assert unsaved_m(tmp_path) == [3.25]


@posix_only
def test_an_interrupt_asks_and_terminating_saved_work_leaves_nothing(tmp_path):
    lines = ("yield from busy_and_unsaved(window)", "window.files.may_replace = lambda: not print('asked')")
    assert run_program(tmp_path, *lines, "signal.raise_signal(signal.SIGINT)") == ["asked"]
    run_program(tmp_path, "signal.raise_signal(signal.SIGTERM)")
    assert unsaved_m(tmp_path) == []


def test_quitting_ends_a_script_that_drives_the_window():
    code = """
import asyncio
from PySide6.QtCore import QCoreApplication
from sagin_gui.window.start import run_with_window

async def use(window):
    try:
        QCoreApplication.quit()
        await asyncio.Event().wait()
    finally:
        print("tidied")

run_with_window(use)
"""
    assert run_python(code) == ["tidied"]


def test_files_from_finder_are_opened_even_if_they_come_before_the_window_is_ready(tmp_path):
    for name in ("early", "late"):
        (tmp_path / f"{name}.json").write_text(f'{{"notes": "{name}"}}')
    send = "QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(str(folder / '{}.json')))"
    action = f"""
    while window.workspace.document.path is None: yield
    print(window.workspace.document.session.notes)
    {send.format("late")}
    while window.workspace.document.session.notes != "late": yield
    window.close()
"""
    code = PROGRAM.replace("ACTION", action).replace("steps = act(self)", f"steps = act(self); {send.format('early')}")
    assert run_python(code, tmp_path) == ["early"]


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS always has fonts")
def test_with_no_system_font_letters_are_drawn_in_a_shipped_one(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    code = """
import sys
from PySide6.QtGui import QFontInfo, QFontMetrics
from sagin_gui.runtime.application import create_application

font = create_application().font()
metrics = QFontMetrics(font)
print(QFontInfo(font).family(), all(metrics.inFontUcs4(ord(letter)) for letter in "Aρ₀−▸"), "matplotlib" in sys.modules)
"""
    assert run_python(code, FONTCONFIG_FILE=str(tmp_path / "fonts.conf")) == ["DejaVu", "Sans", "True", "False"]


def test_windows_gets_a_switch_interval_that_it_does_not_round_to_nothing(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        interval_s = switch_interval_s()
    assert int(interval_s * 1e6) // 1000 == 1
