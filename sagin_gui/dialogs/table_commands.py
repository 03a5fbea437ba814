"""Copying and exporting a table that is no page, such as the list of passes."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QDialogButtonBox, QMenu, QToolButton, QWidget

from sagin_gui.dialogs.common import ask_path, show_refusal
from sagin_gui.dialogs.export import FORMAT_TITLES
from sagin_gui.plots.listing import Listing
from sagin_gui.runtime.jobs import Job
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.columns import ColumnsView
from sagin_gui.widgets.tables import add_copy_command, clipboard_text, put_on_clipboard, tell
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.files.atomic import write_atomically
from sagin_model.files.tables import DATA_FORMATS


class TableCommands(QObject):
    """Gives a list its right-click menu and Ctrl+C. Both commands take the rows that it shows, in their order."""

    def __init__(self, view: ColumnsView, workspace: Workspace, file_name: str) -> None:
        super().__init__(view)
        self._view, self._jobs, self._file_name = view, workspace.jobs, file_name
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        add_copy_command(view, self.copy)
        view.addAction("Export &Data…").triggered.connect(self.export)
        view.source.modelReset.connect(self._enable)
        self._enable()

    def copy(self) -> None:
        shown = self._view.shown()

        def work(progress: Progress) -> str:
            listing = shown.listing(progress)
            return clipboard_text(listing, range(len(listing.rows)))

        self._jobs.start("copy", Job("Copying the table", work, partial(put_on_clipboard, self._view), self._failed))

    def export(self) -> None:
        shown = self._view.shown()
        if path := _ask_data_path(self._view, self._file_name):
            job = Job(
                f"Exporting {path.name}",
                lambda _: _write(path, shown.data()),
                lambda _: tell(self._view, f"Exported to {path}"),
                self._failed,
            )
            self._jobs.start(f"export to {path}", job)

    def _enable(self) -> None:
        for action in self._view.actions():
            action.setEnabled(bool(self._view.source.columns))

    def _failed(self, error: Exception) -> None:
        _refuse(self._view, error)


def export_button(*views: ColumnsView) -> QToolButton:
    """Return a button with the commands of whichever of these lists shows."""
    button = tool_button("Export", "Copy this table, or save its data")
    menu = QMenu(button)

    def fill() -> None:
        menu.clear()
        if showing := [view for view in views if view.isVisible() and view.source.columns]:
            menu.addActions(showing[0].actions())
        else:
            menu.addAction("There is no table to export").setEnabled(False)

    menu.aboutToShow.connect(fill)
    button.setMenu(menu)
    return button


def add_table_buttons(buttons: QDialogButtonBox, listing: Listing, file_name: str) -> None:
    """Give a dialog the same two commands for its own short table."""

    def export() -> None:
        if path := _ask_data_path(buttons, file_name):
            try:
                _write(path, listing.data)
            except InputError as error:
                _refuse(buttons, error)
            else:
                tell(buttons, f"Exported to {path}")

    def copy() -> None:
        put_on_clipboard(buttons, clipboard_text(listing, range(len(listing.rows))))

    for text, command in (("Copy &Table", copy), ("Export &Data…", export)):
        button = buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
        button.setAutoDefault(False)
        button.clicked.connect(command)


def _ask_data_path(parent: QWidget, file_name: str) -> Path | None:
    return ask_path(parent, "Export Data", [f"{FORMAT_TITLES[name]} (*.{name})" for name in DATA_FORMATS], file_name)


def _write(path: Path, data: Table) -> None:
    write_atomically(path, DATA_FORMATS.get(path.suffix[1:].lower(), DATA_FORMATS["csv"])(data))


def _refuse(parent: QWidget, error: Exception) -> None:
    if isinstance(error, InputError):
        show_refusal(parent, f"The export failed. {error}")
