"""The list of Qt's system libraries against Qt's own binaries, and what the user is told."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QLibraryInfo

from sagin_gui.runtime import system_check
from sagin_gui.runtime.system_check import PLATFORM_LIBRARIES, QT_LIBRARIES, require_qt
from sagin_model.base.errors import InputError

RUN_TIME = re.compile(r"ld-linux|lib(c|dl|gcc_s|m|pthread|resolv|rt|stdc\+\+)\.")


def linked_system_libraries(binary):
    """Follow the libraries that PySide6 ships, and return the names of those that it does not."""
    shipped = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.LibrariesPath))
    headers = subprocess.run(["objdump", "-p", shipped / binary], capture_output=True, text=True, check=True).stdout
    found = set()
    for name in re.findall(r"NEEDED\s+(\S+)", headers):
        if (shipped / name).exists():
            found |= linked_system_libraries(name)
        elif not RUN_TIME.match(name):
            found.add(name)
    return found


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("objdump"), reason="reads ELF headers with objdump")
@pytest.mark.parametrize(
    ("binary", "platform"),
    [
        ("libQt6Widgets.so.6", None),
        ("libQt6Network.so.6", None),
        ("../plugins/platforms/libqoffscreen.so", None),
        ("../plugins/platforms/libqxcb.so", "xcb"),
        ("libQt6WaylandClient.so.6", "wayland"),
    ],
)
def test_every_library_that_qt_links_to_is_listed(binary, platform):
    linked = linked_system_libraries(binary)
    assert linked
    assert linked <= {*QT_LIBRARIES, *PLATFORM_LIBRARIES.get(platform, ())}


@pytest.mark.skipif(sys.platform != "linux", reason="the names are Linux's")
def test_the_loader_tells_present_from_absent():
    assert system_check._loads("libGL.so.1")
    assert not system_check._loads("libsagin-absent.so.0")


@pytest.fixture
def machine(monkeypatch):
    """Stand in for a machine with these variables and without these libraries."""

    def arrange(*absent, system="linux", qt_loads=True, **variables):
        def import_module(name):
            if not qt_loads:
                raise ImportError("the loader's words")

        for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
            monkeypatch.delenv(name, raising=False)
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(system_check, "sys", type("sys", (), {"platform": system}))
        monkeypatch.setattr(system_check, "_loads", lambda library: library not in absent)
        monkeypatch.setattr(system_check, "import_module", import_module)

    return arrange


def test_all_missing_packages_are_named_at_once_and_once_each(machine):
    machine("libglib-2.0.so.0", "libgthread-2.0.so.0", "libxcb-icccm.so.4", DISPLAY=":0")
    with pytest.raises(InputError, match=r"apt-get install libglib2\.0-0 libxcb-icccm4$"):
        require_qt(on_screen=True)


@pytest.mark.parametrize("variables", [{}, {"QT_QPA_PLATFORM": "xcb", "WAYLAND_DISPLAY": "wayland-0"}])
def test_no_display(machine, variables):
    machine(**variables)
    with pytest.raises(InputError, match="no display"):
        require_qt(on_screen=True)


@pytest.mark.parametrize(
    "variables",
    [
        {"WAYLAND_DISPLAY": "wayland-0"},
        {"WAYLAND_DISPLAY": "wayland-0", "DISPLAY": ":0"},
        {"QT_QPA_PLATFORM": "xcb;wayland", "WAYLAND_DISPLAY": "wayland-0", "DISPLAY": ":0"},
        {"QT_QPA_PLATFORM": "wayland"},
        {"QT_QPA_PLATFORM": "offscreen"},
        {"system": "win32"},
        {"system": "darwin"},
    ],
)
def test_x11_libraries_are_not_asked_for_where_another_platform_serves(machine, variables):
    machine("libxcb-cursor.so.0", **variables)
    require_qt(on_screen=True)


def test_wayland_libraries_are_asked_for_only_without_x11(machine):
    machine("libwayland-cursor.so.0", WAYLAND_DISPLAY="wayland-0", DISPLAY=":0")
    require_qt(on_screen=True)
    machine("libwayland-cursor.so.0", WAYLAND_DISPLAY="wayland-0")
    with pytest.raises(InputError, match=r"install libwayland-cursor0$"):
        require_qt(on_screen=True)


def test_an_export_asks_for_no_display_library(machine):
    machine("libEGL.so.1", "libxcb-cursor.so.0", qt_loads=False)
    with pytest.raises(InputError, match=r"install libegl1$"):
        require_qt(on_screen=False)


def test_imports_after_qts_are_pythons_own():
    code = (
        "import builtins; from sagin_gui.runtime.system_check import require_qt; plain = builtins.__import__;"
        "require_qt(on_screen=False); import PySide6.QtSvg; assert builtins.__import__ is plain"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_another_failure_is_passed_on_in_the_loaders_words(machine):
    machine(qt_loads=False)
    with pytest.raises(InputError, match="the loader's words"):
        require_qt(on_screen=False)
