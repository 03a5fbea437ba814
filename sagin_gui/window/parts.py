"""The parts of the main window, on which its menus act."""

from dataclasses import dataclass

from PySide6.QtWidgets import QMainWindow

from sagin_gui.state.workspace import Workspace
from sagin_gui.window.docks import Docks
from sagin_gui.window.export_actions import Exports
from sagin_gui.window.file_actions import Files
from sagin_gui.window.layouts import Layouts
from sagin_gui.window.recovery import Recovery

_MESSAGE_MS = 8000


@dataclass(frozen=True, eq=False)
class Parts:
    window: QMainWindow
    workspace: Workspace
    docks: Docks
    layouts: Layouts
    files: Files
    exports: Exports
    recovery: Recovery

    def choose_satellite(self) -> None:
        if self.docks.catalog.listing is None:
            self.files.choose_elements()
        else:
            self.docks.catalog.take_focus()

    def tell(self, message: str) -> None:
        """Show a message in the status bar for a few seconds."""
        self.window.statusBar().showMessage(message, _MESSAGE_MS)
