"""The open session, its file and its undo history."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from sagin_gui.state.notice import Notice
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.scenario.start_time import resolve_times
from sagin_model.session.session import Session

_UNDO_LIMIT = 1000
_START_KEYS = ("orbit.kind", "orbit.omm", "window.start")  # a change of these also numbers the passes anew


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

    def edit(self, session: Session, title: str, gesture: Hashable = None, notes: Sequence[str] = ()) -> None:
        """Make one undo step. Successive edits with the same `gesture`, such as one drag, share a step.

        `notes` tell of the edit, and are shown until it is undone or any key that it set is changed again.
        """
        scenario, start_notes = resolve_times(session.scenario)
        edited = tuple(key for key in PARAMETERS if scenario[key] != self.scenario[key]) if notes else ()
        self._push(replace(session, scenario=scenario), title, gesture)
        self.note([*notes, *start_notes], (*edited, *_START_KEYS))

    def note(self, texts: Iterable[str], about: Iterable[str] = PARAMETERS) -> None:
        """Show messages for as long as the keys that they are about stay as they are now."""
        self.noted.emit([Notice(text, self.scenario, tuple(about)) for text in texts])

    def _push(self, session: Session, title: str, gesture: Hashable) -> None:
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

    def set_values(
        self, values: Mapping[str, object], title: str, gesture: Hashable = None, notes: Sequence[str] = ()
    ) -> None:
        """Raise InputError, and change nothing, if a value is not allowed."""
        renumbered = any(key in _START_KEYS and value != self.scenario[key] for key, value in values.items())
        first_pass = {"window.pass_number": 1} if renumbered else {}
        self.edit(self.session.with_values({**first_pass, **values}), title, gesture, notes)

    def load(self, session: Session, path: Path | None = None, name: str = "Untitled", modified: bool = False) -> None:
        scenario, notes = resolve_times(session.scenario)
        self.session, self.path, self.name = replace(session, scenario=scenario), path, path.name if path else name
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self.replaced.emit()
        self.note(notes, _START_KEYS)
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
