"""Saying which system libraries are missing, before Qt aborts with a misleading message."""

import builtins
import ctypes
import os
import sys
from importlib import import_module

from sagin_model.base.errors import InputError

# What Qt's binaries link to, beyond the C and C++ run times, and the Debian or Ubuntu package that holds each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libbrotlicommon.so.1": "libbrotli1",
    "libbrotlidec.so.1": "libbrotli1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgssapi_krb5.so.2": "libgssapi-krb5-2",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libz.so.1": "zlib1g",
    "libzstd.so.1": "libzstd1",
}
PLATFORM_LIBRARIES = {
    "xcb": {
        "libX11-xcb.so.1": "libx11-xcb1",
        "libxcb.so.1": "libxcb1",
        "libxcb-cursor.so.0": "libxcb-cursor0",
        "libxcb-icccm.so.4": "libxcb-icccm4",
        "libxcb-image.so.0": "libxcb-image0",
        "libxcb-keysyms.so.1": "libxcb-keysyms1",
        "libxcb-randr.so.0": "libxcb-randr0",
        "libxcb-render.so.0": "libxcb-render0",
        "libxcb-render-util.so.0": "libxcb-render-util0",
        "libxcb-shape.so.0": "libxcb-shape0",
        "libxcb-shm.so.0": "libxcb-shm0",
        "libxcb-sync.so.1": "libxcb-sync1",
        "libxcb-util.so.1": "libxcb-util1",
        "libxcb-xfixes.so.0": "libxcb-xfixes0",
        "libxcb-xkb.so.1": "libxcb-xkb1",
        "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    },
    "wayland": {
        "libwayland-client.so.0": "libwayland-client0",
        "libwayland-cursor.so.0": "libwayland-cursor0",
    },
}
_DISPLAY_VARIABLES = {"wayland": "WAYLAND_DISPLAY", "xcb": "DISPLAY"}


def require_qt(on_screen: bool) -> None:
    """Raise InputError, with the cure, if Qt cannot start here."""
    linux = sys.platform == "linux"
    if linux and on_screen:
        _require_platform()
    plain_import = builtins.__import__
    try:
        for module in ("PySide6.QtWidgets", "PySide6.QtNetwork"):
            import_module(module)
    except ImportError as error:
        if linux and (missing := _missing(QT_LIBRARIES)):
            raise _missing_error(missing) from None
        raise InputError(f"Qt cannot be loaded: {error}") from None
    # PySide hooks every later import and reads its source, for `from __feature__`, which is not used here.
    builtins.__import__ = plain_import


def _require_platform() -> None:
    """Qt tries its platform plug-ins in turn, so one that has a display and all its libraries is enough."""
    chosen = [entry.partition(":")[0] for entry in os.environ.get("QT_QPA_PLATFORM", "").split(";") if entry]
    if any(name not in PLATFORM_LIBRARIES for name in chosen):
        return  # offscreen, VNC and the like need no display
    names = [name for name in chosen or _DISPLAY_VARIABLES if os.environ.get(_DISPLAY_VARIABLES[name])]
    if not names and "wayland" in chosen:
        names = ["wayland"]  # asked for by name, it tries its default socket
    if not names:
        raise InputError("There is no display for the window. `sagin --help` lists the commands that need none.")
    if all(_missing(PLATFORM_LIBRARIES[name]) for name in names):
        raise _missing_error(_missing(QT_LIBRARIES | PLATFORM_LIBRARIES[names[0]]))


def _missing(packages: dict[str, str]) -> dict[str, str]:
    return {library: package for library, package in packages.items() if not _loads(library)}


def _missing_error(missing: dict[str, str]) -> InputError:
    return InputError(
        f"Qt needs system libraries that are missing: {', '.join(missing)}. On Debian or Ubuntu:\n"
        f"    sudo apt-get install {' '.join(dict.fromkeys(missing.values()))}"
    )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
