"""The Notes dock: the user's own words, saved with the session."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QSignalBlocker
from PySide6.QtWidgets import QPlainTextEdit

from sagin_gui.panels.dock import Dock
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.text_box import claims_window_shortcut


class NotesPanel(Dock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Notes")
        self.editor = QPlainTextEdit(undoRedoEnabled=False, tabChangesFocus=True)
        self.editor.setAccessibleName("Notes")
        self.editor.setPlaceholderText("Your notes are saved with the session, and printed in its report.")
        self.editor.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.editor.setAcceptDrops(False)
        self._shown = ""
        self._gesture = object()
        self.editor.installEventFilter(self)
        self.editor.textChanged.connect(self._edit)
        self.document.changed.connect(self._show)
        self.setWidget(self.editor)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self._gesture = object()
        return claims_window_shortcut(event)

    def _edit(self) -> None:
        self._shown = self.editor.toPlainText()
        gesture = (self._gesture, self._shown.count("\n"))  # an undo step for each line
        self.document.edit(replace(self.document.session, notes=self._shown), "Notes", gesture)

    def _show(self) -> None:
        if self.document.session.notes != self._shown:
            self._shown = self.document.session.notes
            with QSignalBlocker(self.editor):
                self.editor.setPlainText(self._shown)
