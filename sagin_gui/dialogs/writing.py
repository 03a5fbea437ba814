"""A dialog that stays open while it writes files, so that a refusal can be mended without typing everything again."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from sagin_gui.dialogs.common import Dialog, ask
from sagin_gui.runtime.jobs import Job, Jobs
from sagin_gui.state.wording import in_form_words
from sagin_gui.widgets.labels import plain_label
from sagin_model.base.errors import InputError
from sagin_model.base.work import Cancelled, Progress
from sagin_model.studies.emulation import Written

Work = Callable[[Progress], Written]
_SLOT = "writing dialog"
_NAMES_ASKED_ABOUT = 3


def in_dialog_words(message: object) -> str:
    """Return a message with the form's labels for keys, and without the command line's flags."""
    return re.sub(r" \(--[a-z-]+\)", "", in_form_words(str(message)))


class PathField(QWidget):
    """A path that is typed, or chosen with `browse`."""

    def __init__(self, name: str, placeholder: str, browse: Callable[[], Path | None]) -> None:
        super().__init__()
        self.edit, self.button = QLineEdit(placeholderText=placeholder), QPushButton("Choose…", autoDefault=False)
        self.edit.setAccessibleName(name)
        self.button.setAccessibleName(f"Choose: {name}")
        self.button.clicked.connect(lambda: self.edit.setText(str(browse() or self.edit.text())))
        self.setFocusProxy(self.edit)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.edit, 1)
        layout.addWidget(self.button)

    def path(self) -> Path:
        if not (text := self.edit.text().strip()):
            raise InputError(f"Choose {self.edit.accessibleName().lower()}.")
        return Path.home() / text[2:] if text.startswith("~/") else Path(text).absolute()


class WritingDialog(Dialog):
    """A subclass fills `form`, and says in `plan` what is to be done."""

    def __init__(self, parent: QWidget, title: str, jobs: Jobs, verb: str, introduction: str) -> None:
        super().__init__(parent, title)
        self.jobs, self.is_open = jobs, True
        self._job: Job | None = None
        self.heading, self._fields = plain_label(), QWidget()
        self.form = QFormLayout(self._fields)
        self.form.setContentsMargins(0, 6, 0, 6)
        self.report = QPlainTextEdit(introduction, readOnly=True, tabChangesFocus=True)
        self.report.setAccessibleName("Outcome")
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.hide()
        buttons = QDialogButtonBox()
        self.start_button = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.close_button = buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole)
        self.start_button.setDefault(True)
        buttons.accepted.connect(self._start)
        buttons.rejected.connect(self.reject)
        last_row, layout = QHBoxLayout(), QVBoxLayout(self)
        last_row.addWidget(self.bar, 1)
        last_row.addWidget(buttons)
        layout.addWidget(self.heading)
        layout.addWidget(self._fields)
        layout.addWidget(self.report, 1)
        layout.addLayout(last_row)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(lambda: self.bar.setValue(round(1000 * self._job.fraction) if self._job else 0))
        self.setMinimumWidth(640)

    def plan(self) -> tuple[Work, Sequence[Path]]:
        """Return the work and the files that it would replace, or raise `InputError`."""
        raise NotImplementedError

    def reject(self) -> None:
        """While it works, Cancel, Esc and the window's own button stop the work and leave the dialog open."""
        if self._job:
            self.jobs.cancel(_SLOT)
        else:
            self.is_open = False
            super().reject()

    def _start(self) -> None:
        try:
            work, at_stake = self.plan()
        except InputError as error:
            self._tell(error)
            return
        if at_stake and not self._may_replace(at_stake):
            return
        self._set_job(Job(self.windowTitle(), work, self._written, self._failed))
        self._tell("Working…")

    def _may_replace(self, paths: Sequence[Path]) -> bool:
        more = len(paths) - _NAMES_ASKED_ABOUT
        names = ", ".join(path.name for path in paths[:_NAMES_ASKED_ABOUT]) + f" and {more} more" * (more > 0)
        yes = QMessageBox.StandardButton.Yes
        return ask(self, f"{paths[0].parent} already has {names}. Replace?", yes, {yes: "Replace"}) == yes

    def _set_job(self, job: Job | None) -> None:
        self._job = job
        self._fields.setEnabled(job is None)
        self.start_button.setEnabled(job is None)
        self.close_button.setText("Cancel" if job else "Close")
        self.bar.setValue(0)
        self.bar.setVisible(job is not None)
        if job:
            self._timer.start()
            self.jobs.start(_SLOT, job)
        else:
            self._timer.stop()

    def _written(self, written: Written) -> None:
        self._set_job(None)
        place = written.paths[0].parent if len(written.paths) > 2 else written.paths[-1]
        self._tell(f"Written to {place}: {written.summary}", *(f"Note: {note}" for note in written.notes))

    def _failed(self, error: Exception) -> None:
        self._set_job(None)
        self._tell("Cancelled. No file was written." if isinstance(error, Cancelled) else error)

    def _tell(self, *paragraphs: object) -> None:
        self.report.setPlainText("\n\n".join(map(in_dialog_words, paragraphs)))
