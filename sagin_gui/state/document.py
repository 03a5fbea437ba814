"""The open session, its file and its undo history."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.start_time import resolve_times
from sagin_model.session.session import Session

_UNDO_LIMIT = 1000
_RENUMBERING_KEYS = {"orbit.kind", "orbit.omm", "window.start"}


class Document(QObject):
    """Every edit makes a new frozen session. `replaced` comes before `changed` when another session is opened."""

    changed = Signal()
    replaced = Signal()
    state_changed = Signal()
    noted = Signal(list)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.session = Session(resolve_times(Scenario())[0])
        self.path: Path | None = None
        self.name = "Untitled"
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_LIMIT)
        self.undo_stack.cleanChanged.connect(self.state_changed)

    @property
    def scenario(self) -> Scenario:
        return self.session.scenario

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def edit(self, session: Session, title: str, gesture: Hashable = None) -> None:
        """Make one undo step. Successive edits with the same `gesture`, such as one drag, share a step."""
        scenario, notes = resolve_times(session.scenario)
        session = replace(session, scenario=scenario)
        self.noted.emit(list(notes))
        if session == self.session:
            return
        stack = self.undo_stack
        last = stack.command(stack.index() - 1) if self.modified and not stack.canRedo() else None
        # Not through mergeWith: PySide never frees a command that Qt merges away.
        if isinstance(last, _Edit) and gesture is not None and last.gesture == gesture:
            last.after = session
            last.redo()
        else:
            stack.push(_Edit(self, session, title, gesture))

    def set_values(self, values: Mapping[str, object], title: str, gesture: Hashable = None) -> None:
        """Raise InputError, and change nothing, if a value is not allowed."""
        renumbered = any(key in _RENUMBERING_KEYS and value != self.scenario[key] for key, value in values.items())
        first_pass = {"window.pass_number": 1} if renumbered else {}
        self.edit(self.session.with_values({**first_pass, **values}), title, gesture)

    def load(self, session: Session, path: Path | None = None, name: str = "Untitled", modified: bool = False) -> None:
        scenario, notes = resolve_times(session.scenario)
        self.session, self.path, self.name = replace(session, scenario=scenario), path, path.name if path else name
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self.replaced.emit()
        self.noted.emit(list(notes))
        self.changed.emit()
        self.state_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self.name = path, path.name
        self.undo_stack.setClean()
        self.state_changed.emit()


class _Edit(QUndoCommand):
    def __init__(self, document: Document, after: Session, title: str, gesture: Hashable) -> None:
        super().__init__(title)
        self._document, self._before, self.after, self.gesture = document, document.session, after, gesture

    def redo(self) -> None:
        self._apply(self.after)

    def undo(self) -> None:
        self._apply(self._before)

    def _apply(self, session: Session) -> None:
        self._document.session = session
        self._document.changed.emit()
