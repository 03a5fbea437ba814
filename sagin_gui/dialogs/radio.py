"""The pass in a radio: sending a recording through it, and exporting its channel alone."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QLabel, QLineEdit, QWidget

from sagin_gui.dialogs.common import ask_path
from sagin_gui.dialogs.writing import PathField, Work, WritingDialog, in_dialog_words
from sagin_gui.runtime.jobs import Job
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.fields import uses_decimal_comma
from sagin_gui.widgets.labels import plain_label
from sagin_model.base.work import Progress
from sagin_model.files.radio.reader import ARCHIVE, META, RAW_TYPES
from sagin_model.studies.channel_export import CHANNEL_FORMATS, ChannelChoice, export_channel
from sagin_model.studies.emulation import Sending, emulate_recording, files_at_stake, recording_words
from sagin_model.studies.radio_channel import pass_words, typed_duration_s, typed_rate_hz

_RECORDINGS = [f"Recordings ({' '.join(f'*{ending}' for ending in (META, ARCHIVE, *RAW_TYPES))})", "All files (*)"]
_STARTS = "The start is rise, peak, a time after the rise, or a date and time in UTC."
_EMULATION = (
    "The output is what one antenna would record: the signal with the pass's changing delay, its whole Doppler shift, "
    "its gain, fading and noise. Nothing is pre-compensated or corrected.\n\n"
    "A signal of power 1 gets the pass's C/N₀. The delay at the start is left out, so the signal begins at once."
)
_CHANNEL = (
    "The complex gain is the one that Emulate the Pass applies, fading included. Its mean power is 1 at the peak. "
    "The files for gr-satellites and 5G stacks hold the geometry alone.\n\n"
    "SIB19 gets the satellite's position and velocity at the start. The gateway's timing advance is not included."
)


def open_emulation(parent: QWidget, workspace: Workspace) -> None:
    EmulateDialog(parent, workspace).open()


def open_channel_export(parent: QWidget, workspace: Workspace) -> None:
    ChannelDialog(parent, workspace).open()


class _PassDialog(WritingDialog):
    """It is modal, so the scenario that it was opened on stays the window's."""

    def __init__(self, parent: QWidget, workspace: Workspace, title: str, verb: str, introduction: str) -> None:
        super().__init__(parent, title, workspace.jobs, verb, f"{introduction}\n\n{_STARTS}")
        self.scenario = workspace.document.scenario
        self.inputs = [workspace.document.path] if workspace.document.path else []
        self.start, self.duration, self.rate = QComboBox(editable=True), QLineEdit(), QLineEdit()
        self.start.addItems(["rise", "peak", "60 s"])
        self.start.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.start.setCompleter(None)  # type: ignore[arg-type]
        self.start.setToolTip(_STARTS)
        self.heading.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.fill_in(self.heading, "pass", partial(pass_words, self.scenario, between="\n"))

    def fill_in(self, label: QLabel, slot: str, words: Callable[[Progress], str]) -> None:
        """Find a label's text in a job, since a pass or a disk may be slow."""

        def show(outcome: object) -> None:
            if self.is_open:
                label.setText(in_dialog_words(outcome))

        self.jobs.start(f"radio dialog: {slot}", Job(f"Looking at the {slot}", words, show, show))

    def typed(self) -> tuple[str, float | None, float | None]:
        """Return the start, the duration and the rate."""
        comma = uses_decimal_comma()
        duration_s, rate_hz = typed_duration_s(self.duration.text(), comma), typed_rate_hz(self.rate.text(), comma)
        return self.start.currentText(), duration_s, rate_hz


class EmulateDialog(_PassDialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, workspace, "Emulate the Pass", "Emulate", _EMULATION)
        choose = partial(ask_path, self, "The Recording to Send", _RECORDINGS)
        self.source = PathField("The recording to send", "SigMF, or bare cf32 samples", choose)
        self.target = PathField("A name for the output", f"received{META}", self._choose_target)
        self.about_source = plain_label()
        self.about_source.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.rate.setPlaceholderText("the recording's own")
        self.duration.setPlaceholderText("the whole recording")
        self.noise = QCheckBox("Add &noise")
        self.noise.setChecked(True)
        self.normalise = QCheckBox("Scale the recording to a mean &power of 1")
        for label, widget in (
            ("&Recording", self.source),
            ("", self.about_source),
            ("Sample r&ate", self.rate),
            ("&Start", self.start),
            ("&Duration", self.duration),
            ("", self.noise),
            ("", self.normalise),
            ("&Output", self.target),
        ):
            self.form.addRow(label, widget)
        self.source.edit.textChanged.connect(self._suggest_target)
        self.source.edit.textChanged.connect(self._describe_source)
        self.rate.textChanged.connect(self._describe_source)
        self.source.setFocus()
        self._suggested = ""

    def plan(self) -> tuple[Work, Sequence[Path]]:
        source, target = self.source.path(), self.target.path()
        sending = Sending(*self.typed(), self.noise.isChecked(), self.normalise.isChecked())
        work = partial(emulate_recording, self.scenario, source, target, sending, other_inputs=self.inputs)
        return work, files_at_stake(source, target, sending)

    def _describe_source(self) -> None:
        rate, comma = self.rate.text(), uses_decimal_comma()
        source = self.source.path() if self.source.edit.text().strip() else None
        self.fill_in(
            self.about_source,
            "recording",
            lambda _: recording_words(source, typed_rate_hz(rate, comma)) if source else "",
        )

    def _suggest_target(self, typed: str) -> None:
        if self.target.edit.text() == self._suggested:
            source = Path(typed.strip())
            self._suggested = str(source.parent / f"{source.stem}-received{META}") if source.name else ""
            self.target.edit.setText(self._suggested)

    def _choose_target(self) -> Path | None:
        """Whether to replace a file is asked later, of both files of the pair."""
        name, _ = QFileDialog.getSaveFileName(
            self,
            "The Output",
            self.target.edit.text() or str(QSettings().value("folder", "")),
            f"SigMF (*{META});;Bare samples (*.cf32)",
            options=QFileDialog.Option.DontConfirmOverwrite,
        )
        return Path(name) if name else None


class ChannelDialog(_PassDialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, workspace, "Export the Channel", "Export", _CHANNEL)
        self.folder = PathField("A folder to write into", "", partial(ask_path, self, "Export the Channel", []))
        self.switches = {key: QCheckBox(each.title) for key, each in CHANNEL_FORMATS.items()}
        for index, switch in enumerate(self.switches.values()):
            switch.setChecked(True)
            self.form.addRow("" if index else "Files", switch)
        self.duration.setPlaceholderText("until the set")
        self.rate.setPlaceholderText("of CSV and SigMF: 10 times the residual Doppler, and at least 10 Hz")
        rows = {"&Start": self.start, "&Duration": self.duration, "&Rate": self.rate, "&Folder": self.folder}
        for label, widget in rows.items():
            self.form.addRow(label, widget)
        self.folder.setFocus()

    def plan(self) -> tuple[Work, Sequence[Path]]:
        formats = tuple(key for key, switch in self.switches.items() if switch.isChecked())
        folder, choice = self.folder.path(), ChannelChoice(formats, *self.typed())
        patterns = [CHANNEL_FORMATS[key].pattern for key in formats if os.access(folder, os.R_OK)]
        at_stake = [path for pattern in patterns for path in sorted(folder.glob(pattern))]
        return partial(export_channel, self.scenario, folder, choice, inputs=self.inputs), at_stake
