"""A copy of unsaved work, kept up to date, and offered back after a crash.

Each window has its own copy and holds a lock on it. A copy whose lock can be taken belongs to a window that died.
"""

import json
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Lock

from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QMessageBox, QWidget

from sagin_gui.dialogs.common import message_box, show_refusal
from sagin_gui.runtime.app_folders import data_folder
from sagin_gui.runtime.jobs import Job
from sagin_gui.state.workspace import Workspace
from sagin_model.base.errors import InputError
from sagin_model.files.atomic import make_folder, write_atomically
from sagin_model.session.file import read_session, session_bytes
from sagin_model.session.session import Session

_COPY_AFTER_MS = 700


@dataclass(frozen=True)
class _Copy:
    """The session is an ordinary session file; a small file beside it says where the work belongs."""

    session: Path

    @property
    def origin(self) -> Path:
        return self.session.with_suffix(".origin")

    def lock(self) -> QLockFile | None:
        lock = QLockFile(str(self.session.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # stale only when its process is gone, however long that has run
        return lock if lock.tryLock(0) else None

    def read_origin(self) -> tuple[Path | None, str]:
        try:
            origin = json.loads(self.origin.read_bytes())
            return Path(origin["path"]) if origin["path"] else None, str(origin["name"])
        except (OSError, ValueError, KeyError, TypeError):
            return None, "Untitled"

    def remove(self) -> None:
        for path in (self.session, self.origin):
            with suppress(OSError):
                path.unlink()


class Recovery(QObject):
    def __init__(self, window: QWidget, workspace: Workspace, snapshot: Callable[[], Session]) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document, self._snapshot = window, workspace, workspace.document, snapshot
        self._folder = data_folder() / "unsaved"
        self._copy = _Copy(self._folder / f"{uuid.uuid4().hex}.json")
        self._lock: QLockFile | None = None
        self._writing = Lock()
        self._wanted = self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=_COPY_AFTER_MS)
        self._timer.timeout.connect(self.keep_copy)
        self._document.changed.connect(self._schedule)
        self._document.state_changed.connect(self._schedule)

    def offer(self, may_replace: Callable[[], bool] = lambda: True) -> bool:
        """Offer what crashed windows left, newest first, until one is restored. Return whether there was any."""
        found = False
        for copy in map(_Copy, sorted(self._folder.glob("*.json"), key=_changed_s, reverse=True)):
            lock = None if copy == self._copy else copy.lock()
            if lock is None:
                continue
            found = True
            choice = self._ask(copy)
            if choice == QMessageBox.ButtonRole.DestructiveRole:
                copy.remove()
            elif choice == QMessageBox.ButtonRole.AcceptRole and may_replace() and self._restore(copy, lock):
                break
            lock.unlock()
        return found

    def discard(self) -> None:
        """Remove this window's copy: its work is saved, or the user has let it go."""
        self._timer.stop()
        with self._writing:
            self._wanted = False
            self._copy.remove()
        if self._lock:
            self._lock.unlock()
        self._lock = None

    def _ask(self, copy: _Copy) -> QMessageBox.ButtonRole:
        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(_changed_s(copy.session)))
        text = f"A window ended with unsaved changes to “{copy.read_origin()[1]}”, last made at {when} local time."
        box = message_box(self._window, QMessageBox.Icon.Question, text)
        box.setDefaultButton(box.addButton("&Restore", QMessageBox.ButtonRole.AcceptRole))
        box.addButton("&Discard", QMessageBox.ButtonRole.DestructiveRole)
        box.addButton("Decide &Later", QMessageBox.ButtonRole.RejectRole)
        box.exec()
        box.deleteLater()
        return box.buttonRole(box.clickedButton())

    def _restore(self, copy: _Copy, lock: QLockFile) -> bool:
        try:
            session, warnings = read_session(copy.session)
        except InputError as error:
            show_refusal(self._window, str(error))
            return False
        self.discard()
        self._copy, self._lock = copy, lock  # taken over, so the work is never without a copy
        self._document.load(session, *copy.read_origin(), modified=True)
        self._workspace.noted.emit(list(warnings))
        return True

    def _schedule(self) -> None:
        if not self._timer.isActive():  # not restarted, or a long drag would never be copied
            self._timer.start()
        if not self._document.modified and self._wanted:
            self.discard()
            self._timer.start()

    def keep_copy(self) -> None:
        """Bring the copy of unsaved work up to date, in a job."""
        if not self._document.modified:
            self.discard()
            return
        try:
            make_folder(self._folder)
        except InputError as error:
            self._warn(error)
            return
        self._lock, self._wanted = self._lock or self._copy.lock(), True
        copy, session = self._copy, self._snapshot()
        origin = json.dumps({"path": str(self._document.path or ""), "name": self._document.name}).encode()

        def write(_: object) -> None:
            content = session_bytes(session)
            with self._writing:
                if self._wanted:
                    write_atomically(copy.origin, origin)
                    write_atomically(copy.session, content)

        self._workspace.jobs.start("recovery", Job("Keeping a copy of unsaved work", write, lambda _: None, self._warn))

    def _warn(self, error: Exception) -> None:
        if isinstance(error, InputError) and not self._warned:
            self._warned = True
            self._workspace.noted.emit([f"Unsaved work would not survive a crash, so save often. {error}"])


def _changed_s(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
