"""Light and dark themes, which follow the system unless the user chooses."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from sagin_gui.plots.palette import colour_of

THEMES = {"system": "Follow the &System", "light": "&Light", "dark": "&Dark"}
_Role = QPalette.ColorRole
_OUTLINED = ("QCheckBox", "QRadioButton", "QLineEdit", "QMenu", "QListWidget", "QTreeWidget", "QTableWidget")


def chosen_theme() -> str:
    choice = str(QSettings().value("theme", "system"))
    return choice if choice in THEMES else "system"


def choose_theme(choice: str) -> None:
    QSettings().setValue("theme", choice)
    apply_theme()


def apply_theme() -> None:
    system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = {"system": system_dark, "light": False, "dark": True}[chosen_theme()]
    window, button, faint = map(
        QColor, ("#292d32", "#363b42", "#8d939b") if dark else ("#f1f3f5", "#f8f9fa", "#70767e")
    )
    palette = QPalette(button, window)
    text = QColor(colour_of("text", dark))
    colours = dict.fromkeys((_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText), text)
    colours |= dict.fromkeys((_Role.Highlight, _Role.Accent), QColor("#2b7bb9" if dark else "#0072b2"))
    colours |= {
        _Role.Base: QColor(colour_of("paper", dark)),
        _Role.AlternateBase: window,
        _Role.ToolTipBase: button,
        _Role.HighlightedText: QColor("white"),
        _Role.Link: QColor(colour_of("exact", dark)),
        _Role.PlaceholderText: faint,
    }
    for role, value in colours.items():
        palette.setColor(role, value)
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, faint)
    QApplication.setPalette(palette)
    # Fusion draws an outline as a darker shade of the window, which cannot be seen in the dark. These controls never
    # paint the window's colour itself, so they can be told of a lighter one.
    outlined = QPalette(palette)
    outlined.setColor(_Role.Window, QColor("#a8aeb6") if dark else window)
    for control in _OUTLINED:
        QApplication.setPalette(outlined, control)  # type: ignore[arg-type]


def colour(role: str) -> QColor:
    """Return a plot colour in the present theme."""
    return QColor(colour_of(role, QApplication.palette().window().color().lightness() < 128))


def small_font() -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * 0.9)
    return font


def on_paper(widget: QWidget) -> None:
    """Give a widget the plots' background."""
    widget.setBackgroundRole(_Role.Base)
    widget.setAutoFillBackground(True)
