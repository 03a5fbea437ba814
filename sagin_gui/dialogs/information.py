"""Dialogs that only show something: the manual, the shortcuts, About and the paper's numbers."""

import html
import platform
from collections.abc import Iterable, Sequence
from importlib.metadata import PackageNotFoundError, version

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence, QTextTable
from PySide6.QtWidgets import QDialogButtonBox, QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from sagin_gui.dialogs.common import Dialog
from sagin_gui.dialogs.table_commands import add_table_buttons
from sagin_gui.plots.listing import Listing
from sagin_model.about import NAME, PAPER_CITATION, VERSION
from sagin_model.base.resource_files import manual_path
from sagin_model.base.table import Table

MANUAL = {
    "tutorial.md": "Tutorials",
    "panels.md": "The panels",
    "session-keys.md": "Parameters",
    "sessions-and-export.md": "Saving and exporting",
    "input-files.md": "Files and typing",
    "measured-doppler.md": "Measured Doppler",
    "radio.md": "The pass in a radio",
    "model.md": "The model",
    "link-budget.md": "The link budget",
    "receivers.md": "Receivers",
    "coding.md": "Coded links",
    "constellations.md": "Constellations",
    "exact-ber.md": "The exact BER",
    "paper.md": "Differences from the paper",
    "validation.md": "Validation",
    "command-line.md": "The command line",
    "python.md": "Python",
    "upgrading.md": "Upgrading",
}
_LIBRARIES = ("PySide6_Essentials", "pyqtgraph", "qasync", "numpy", "scipy", "sgp4", "pydantic", "matplotlib", "pillow")
_CREDITS = (
    "Land outlines: Natural Earth, public domain, by way of the world-atlas package.",
    "Spectral lines and atmosphere: Recommendations ITU-R P.676 and P.835.",
    "Measured shadowing: A. Abdi, W. Lau, M.-S. Alouini and M. Kaveh, 2003.",
    "SGP4: D. Vallado and others, in B. Rhodes's sgp4 package.",
    "Element sets of the examples: CelesTrak, by way of Gpredict's data files.",
    "Qt, PySide6 and the sigmf package are used under the LGPL, version 3.",
)


class TextDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, content: str = "", size: tuple[int, int] = (560, 560)) -> None:
        super().__init__(parent, title)
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setAccessibleName(title)
        self.browser.document().setDocumentMargin(12)
        self.browser.setHtml(content)
        buttons = self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.body, layout = QHBoxLayout(), QVBoxLayout(self)
        self.body.addWidget(self.browser, 1)
        layout.addLayout(self.body)
        layout.addWidget(buttons)
        self._close = buttons.button(QDialogButtonBox.StandardButton.Close)
        self.resize(*size)


class ManualDialog(TextDialog):
    """The manual ships with the program, so it needs no network."""

    def __init__(self, parent: QWidget, page: str) -> None:
        super().__init__(parent, f"{NAME} Help", size=(1000, 660))
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages of the manual")
        self.contents.addItems(list(MANUAL.values()))
        self._find = QLineEdit(placeholderText="Find on this page")
        self._find.setAccessibleName("Find on this page")
        side = QVBoxLayout()
        for widget in (self.contents, self._find):
            widget.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
            side.addWidget(widget)
        self.body.insertLayout(0, side)
        self._close.setAutoDefault(False)
        self.contents.currentRowChanged.connect(lambda row: self._load(list(MANUAL)[row]))
        self.browser.anchorClicked.connect(self._follow)
        self._find.returnPressed.connect(self._find_next)
        self.contents.setCurrentRow(list(MANUAL).index(page))

    def _load(self, page: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(manual_path(page)))
        for table in self.browser.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setCellPadding(4)
                table.setFormat(style)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
        elif link.fileName() in MANUAL:
            self.contents.setCurrentRow(list(MANUAL).index(link.fileName()))
        elif link.fileName() and manual_path(link.fileName()).is_file():
            self._load(link.fileName())

    def _find_next(self) -> None:
        if not self.browser.find(self._find.text()):
            self.browser.moveCursor(self.browser.textCursor().MoveOperation.Start)
            self.browser.find(self._find.text())


def about_dialog(parent: QWidget) -> TextDialog:
    versions = [("Python", platform.python_version()), *((name, _version(name)) for name in _LIBRARIES)]
    content = (
        f"<h2>{NAME} {VERSION}</h2><p>Doppler, delay, clock drift and bit error rate across a satellite pass. "
        f"MIT licence.</p><p>It implements and corrects {PAPER_CITATION}</p>"
        f"<h3>Credits</h3><p>{'<br>'.join(_CREDITS)}</p><h3>Versions</h3>{_table((), versions)}"
    )
    return TextDialog(parent, f"About {NAME}", content)


def shortcuts_dialog(parent: QWidget, actions: Iterable[QAction]) -> TextDialog:
    native = QKeySequence.SequenceFormat.NativeText
    rows = [
        (action.shortcut().toString(native), action.iconText()) for action in actions if not action.shortcut().isEmpty()
    ]
    rows += [
        ("Tab, Shift+Tab", "Go to the next or the previous control"),
        ("Enter, Esc", "In a field: take or drop what was typed"),
        ("Arrow keys, +, −", "On the globe: turn and zoom"),
        ("Wheel, drag, double click", "On a plot: zoom, pan and reset"),
    ]
    return TextDialog(parent, "Keyboard Shortcuts", _table((), rows))


def paper_numbers_dialog(parent: QWidget, table: Table) -> TextDialog:
    columns = (table[name].tolist() for name in ("quantity", "paper", "ours", "unit", "remark"))
    rows = [
        (name, f"{paper:.5g}", f"{ours:.5g}", unit, remark)
        for name, paper, ours, unit, remark in zip(*columns, strict=True)
    ]
    headings = ("Quantity", "The paper", "Ours", "Unit", "Remark")
    dialog = TextDialog(parent, "The Paper's Numbers Beside Ours", _table(headings, rows), (980, 480))
    add_table_buttons(dialog.buttons, Listing("", headings, tuple(rows), table), "paper-numbers")
    return dialog


def _version(distribution: str) -> str:
    try:
        return version(distribution)
    except PackageNotFoundError:
        return "unknown"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th align='left'>{heading}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    return f"<table cellpadding='3' width='100%'>{f'<tr>{head}</tr>' if head else ''}{body}</table>"
