"""Opening and saving: sessions, element files and measurements."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeAlias

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QApplication, QInputDialog, QMessageBox, QWidget

from sagin_gui.dialogs.common import ask, ask_path, show_refusal
from sagin_gui.panels.catalog import Listing
from sagin_gui.runtime.jobs import Job
from sagin_gui.state.wording import keep_as_typed
from sagin_gui.state.workspace import Workspace
from sagin_gui.window.plans import CHANNEL_AND_BER
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.contents import read_contents
from sagin_model.files.doppler.reader import MeasuredDoppler, looks_like_doppler, read_measured_doppler
from sagin_model.files.elements.reader import ELEMENT_FILE_LIMIT_BYTES, parse_contents, parse_elements
from sagin_model.session.examples import EXAMPLES, JOBS, example_path
from sagin_model.session.file import looks_like_session, parse_session, read_session, write_session
from sagin_model.session.session import Session
from sagin_model.studies.measured import fitting_values, reading_notes, timed_measurement
from sagin_model.text.times import parse_time

_RECENT_LIMIT = 8
_SESSIONS = "Sessions (*.json)"
_ELEMENTS = "Element files (*.tle *.3le *.txt *.json *.csv *.xml *.kvn *.omm *.all *.gz *.zip)"
_MEASUREMENTS = "Measured Doppler (*.csv *.txt *.tsv *.dat *.json *.jsonl *.tdm *.kvn *.xml *.gz *.zip)"
_ANY = "All files (*)"
_Button = QMessageBox.StandardButton


@dataclass(frozen=True)
class _OpenedSession:
    session: Session
    warnings: tuple[str, ...]
    packed: bool = False


_Content: TypeAlias = _OpenedSession | Listing | MeasuredDoppler


def recent_files() -> list[Path]:
    return [Path(name) for name in QSettings().value("recent", [], list)[:_RECENT_LIMIT] if isinstance(name, str)]  # type: ignore[index]


class Files(QObject):
    """A file is read in a worker and recognised by its content. Only then is the open work touched."""

    listing_opened = Signal(object)
    constellation_opened = Signal()
    measurement_opened = Signal()
    commit_wanted = Signal()

    def __init__(self, window: QWidget, workspace: Workspace, snapshot: Callable[[], Session]) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document, self._snapshot = window, workspace, workspace.document, snapshot
        self._stamps: dict[Path, object] = {}

    def new(self) -> None:
        if self.may_replace():
            self._document.load(Session().with_screen(layout=CHANNEL_AND_BER.name))

    def choose_session(self) -> None:
        if path := ask_path(self._window, "Open", [_SESSIONS, _ELEMENTS, _MEASUREMENTS, _ANY]):
            self.open(path)

    def choose_elements(self) -> None:
        if path := ask_path(self._window, "Open Elements", [_ELEMENTS, _ANY]):
            self.open(path)

    def choose_constellation(self) -> None:
        if path := ask_path(self._window, "Open a Constellation", [_ELEMENTS, _ANY]):
            self._read(path.name, partial(_read_file, path, path.name), path.absolute(), remember=True, serve=True)

    def choose_measurement(self) -> None:
        if path := ask_path(self._window, "Load Measured Doppler", [_MEASUREMENTS, _ANY]):
            self._read(path.name, partial(read_measured_doppler, path))

    def open(self, path: Path, title: str = "") -> None:
        self._read(
            title or path.name, partial(_read_file, path, title or path.name), path.absolute(), remember=not title
        )

    def open_text(self, text: str) -> None:
        self._read("the pasted text", partial(_read_text, text, "the pasted text"))

    def paste(self) -> None:
        self.open_text(QApplication.clipboard().text())

    def open_example(self, name: str) -> None:
        self.open_session(read_session(example_path(name))[0], (EXAMPLES | JOBS)[name])

    def open_session(self, session: Session, name: str) -> bool:
        """Open a session that has no file of the user's, and show the first line of its notes."""
        if not self.may_replace():
            return False
        self._document.load(session, name=name)
        self._document.note(session.notes.splitlines()[:1])
        return True

    def download(self) -> None:
        from sagin_gui.dialogs.download import DownloadDialog  # loads QtNetwork, which start-up does not need

        dialog = DownloadDialog(self._window)
        dialog.downloaded.connect(self.open)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if _stamp(path) not in (None, self._stamps.get(path, _stamp(path))):
            question = (
                f"“{path.name}” has been changed on disk, perhaps by another window. "
                "Replace those changes, or save your work under another name?"
            )
            captions = {_Button.Yes: "&Replace", _Button.No: "Save &As…"}
            answer = ask(self._window, question, _Button.Yes | _Button.No | _Button.Cancel, captions)
            if answer != _Button.Yes:
                return answer == _Button.No and self.save_as()
        return self._save_to(path)

    def save_as(self) -> bool:
        path = ask_path(self._window, "Save As", [_SESSIONS], str(self._document.path or "session.json"))
        return path is not None and self._save_to(path)

    def may_replace(self) -> bool:
        """Ask about unsaved changes, and return whether the open session may go."""
        self.commit_wanted.emit()
        if not self._document.modified:
            return True
        answer = ask(
            self._window,
            f"Save the changes to “{self._document.name}”?",
            _Button.Save | _Button.Discard | _Button.Cancel,
        )
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def remove_measurement(self) -> None:
        self._document.edit(replace(self._document.session, measurement=None), "Remove the measurement")

    def set_offset_per_pass(self, wanted: bool) -> None:
        session = self._document.session
        if session.measurement is not None:
            measurement = replace(session.measurement, offset_per_pass=wanted)
            title = "Fit an offset for each pass" if wanted else "Fit one offset for all passes"
            self._document.edit(replace(session, measurement=measurement), title)
            self.measurement_opened.emit()

    def _save_to(self, path: Path) -> bool:
        self.commit_wanted.emit()
        try:
            write_session(path, self._snapshot())
        except InputError as error:
            show_refusal(self._window, f"The session was not saved. {error} Your work is still open; try Save As.")
            return False
        self._stamps[path] = _stamp(path)
        self._document.mark_saved(path)
        _remember(path)
        return True

    def _read(
        self,
        title: str,
        work: Callable[[Progress], _Content],
        path: Path | None = None,
        remember: bool = False,
        serve: bool = False,
    ) -> None:
        keep_as_typed([title])
        stamp = _stamp(path) if path else None

        def done(content: _Content) -> None:
            if path and remember:
                _remember(path)
            if isinstance(content, Listing):
                self.listing_opened.emit(content)
                if serve:
                    self.constellation_opened.emit()
            elif isinstance(content, MeasuredDoppler):
                self._add_measurement(content)
            elif self.may_replace():
                self._stamps |= {path: stamp} if path else {}
                # Saving must not put plain JSON in the place of an archive.
                self._document.load(content.session, None if content.packed else path)
                self._workspace.noted.emit(list(content.warnings))

        def failed(error: Exception) -> None:
            if isinstance(error, InputError):
                show_refusal(self._window, str(error), of_a_file=True)

        self._workspace.jobs.start(f"read {title}", Job(f"Reading {title}", work, done, failed))

    def _add_measurement(self, read: MeasuredDoppler) -> None:
        scenario = self._document.scenario
        measurement = timed_measurement(read, scenario)
        question = "The file counts seconds. From what time (UTC unless it says)?"
        while measurement is None:
            text, accepted = QInputDialog.getText(self._window, "Start of the Measurement", question)
            if not accepted:
                return
            try:
                measurement = timed_measurement(read, scenario, parse_time(text))
            except InputError:
                question = "That is no time. Write it as in 2026-07-23 19:26:02.8:"
        try:
            values, notes = fitting_values(scenario, measurement, read.carrier_hz)
            session = replace(self._document.session.with_values(values), measurement=measurement)
        except InputError as error:
            show_refusal(self._window, f"{read.name} does not fit any scenario. {error}")
            return
        self._document.edit(session, "Load measured Doppler", notes=[*notes, *reading_notes(read, scenario)])
        self.measurement_opened.emit()


def _read_file(path: Path, title: str, progress: Progress) -> _Content:
    contents = read_contents(path, ELEMENT_FILE_LIMIT_BYTES, title)
    text = contents.texts[0].text
    try:
        if len(contents.texts) > 1 or not looks_like_session(text):
            return Listing.of(parse_contents(contents, progress))
        session, warnings = parse_session(text, title)
        return _OpenedSession(session, (*contents.warnings, *warnings), contents.packed)
    except InputError as error:
        try:
            return read_measured_doppler(path, progress)
        except InputError:
            if looks_like_doppler(text):
                raise
            raise error from None


def _read_text(text: str, source: str, progress: Progress) -> _Content:
    if looks_like_session(text):
        return _OpenedSession(*parse_session(text, source))
    return Listing.of(parse_elements(text, source, progress))


def _stamp(path: Path) -> tuple[int, int, int] | None:
    """Return what changes whenever a file is written."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _remember(path: Path) -> None:
    others = [str(each) for each in recent_files() if each != path]
    QSettings().setValue("recent", [str(path), *others][:_RECENT_LIMIT])
