"""What all tables share: their look, and how they are copied."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QTableView, QWidget

from sagin_gui.plots.listing import Listing
from sagin_gui.plots.spreadsheet import spreadsheet_rows
from sagin_gui.widgets.fields import uses_decimal_comma
from sagin_model.files.tables import pasted_text

_MESSAGE_MS = 8000


def style_table(table: QTableView, name: str, row_padding_px: int) -> None:
    """Make it a plain list of striped rows, of which one can be marked."""
    table.setAccessibleName(name)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.setTabKeyNavigation(False)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setAlternatingRowColors(True)
    table.setFrameShape(QTableView.Shape.NoFrame)
    table.setMinimumSize(60, 40)
    table.verticalHeader().hide()
    table.verticalHeader().setMinimumSectionSize(0)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + row_padding_px)
    table.horizontalHeader().setHighlightSections(False)


def add_copy_command(widget: QWidget, copy: Callable[[], None]) -> QAction:
    action = widget.addAction("&Copy Table")
    action.setStatusTip("Copy the whole table, to paste into a spreadsheet")
    action.setShortcut(QKeySequence.StandardKey.Copy)
    action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    action.triggered.connect(copy)
    return action


def clipboard_text(listing: Listing, order: Sequence[int]) -> str:
    return pasted_text(spreadsheet_rows(listing, order), uses_decimal_comma())


def put_on_clipboard(source: QWidget, text: str) -> None:
    QApplication.clipboard().setText(text)
    tell(source, "The table is on the clipboard.")


def tell(source: QWidget, message: str) -> None:
    """Show a message in the status bar of the window that a widget belongs to, also from a floating dock."""
    window: QWidget | None = source
    while window is not None and not isinstance(window, QMainWindow):
        window = window.parentWidget()
    if window is not None:
        window.statusBar().showMessage(message, _MESSAGE_MS)
