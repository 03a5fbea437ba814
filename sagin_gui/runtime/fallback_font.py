"""A font for where Qt finds none, as on Windows with no screen, or in a bare container."""

from importlib.util import find_spec
from pathlib import Path

from PySide6.QtGui import QFontDatabase, QFontMetrics, QGuiApplication

_FAMILY = "DejaVu Sans"
_FILES = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSans-Oblique.ttf", "DejaVuSans-BoldOblique.ttf")


def ensure_font() -> None:
    """Qt draws a box for each letter if it has no font. It may list families even then, so a letter is asked for."""
    font = QGuiApplication.font()
    if QFontDatabase.families() and QFontMetrics(font).inFont("A"):
        return
    matplotlib = find_spec("matplotlib")  # importing it would slow the start
    if matplotlib and matplotlib.origin:
        for name in _FILES:
            QFontDatabase.addApplicationFont(str(Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf" / name))
        font.setFamily(_FAMILY)
        QGuiApplication.setFont(font)
