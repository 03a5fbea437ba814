"""The window's export commands. Each asks its questions, then works in a job on a snapshot of the session."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from sagin_gui.charts.plot_view import PlotView
from sagin_gui.dialogs.common import ask, ask_path, show_refusal
from sagin_gui.dialogs.export import FORMAT_TITLES, EverythingDialog, last_output
from sagin_gui.dialogs.figure import FigureDialog
from sagin_gui.export.folder import (
    Output,
    animation_file,
    calendar_file,
    export_session,
    page_file,
    report_file,
    without_stale_points,
)
from sagin_gui.export.sizes import FIGURE_FORMATS
from sagin_gui.export.worker import run_in_worker
from sagin_gui.plots.description import Subject
from sagin_gui.plots.pages import LISTINGS, PAGES
from sagin_gui.runtime.jobs import Job
from sagin_gui.state.workspace import Workspace
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.atomic import write_atomically
from sagin_model.files.tables import DATA_FORMATS
from sagin_model.session.figures import AxisRange, FigureChoices
from sagin_model.session.session import Session

_SLOT = "export to "


class Exports(QObject):
    finished = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace, snapshot: Callable[[], Session]) -> None:
        super().__init__(window)
        self._window, self._workspace, self._snapshot = window, workspace, snapshot
        self._zooms_taken: dict[str, tuple[AxisRange, ...]] = {}
        workspace.document.replaced.connect(self._zooms_taken.clear)
        kinds = {"figure": self.figure, "copy": self.copy, "data": self.data, "calendar": self.calendar}
        workspace.export_wanted.connect(lambda name, kind: kinds[kind](name))

    def figure(self, name: str) -> None:
        subject, zoom = self._subject_at_zoom(name), self._zoom(name)
        dialog = FigureDialog(self._window, self._workspace.jobs, subject, name, zoom)

        def keep(choices: FigureChoices) -> None:
            document = self._workspace.document
            self._zooms_taken[name] = zoom
            document.edit(document.session.with_figure(choices), "Figure")

        def save() -> None:
            output, previewed = dialog.output(), Subject(subject.session.with_figure(dialog.choices()))
            chosen = output.formats[0]
            if path := ask_path(self._window, "Export Figure", [_name_filter(chosen)], name):
                formats = (_format_of(path, FIGURE_FORMATS, chosen),)
                self._write(path, page_file, previewed, name, replace(output, formats=formats))

        dialog.chosen.connect(keep)
        dialog.accepted.connect(save)
        dialog.open()

    def data(self, name: str) -> None:
        if path := ask_path(self._window, "Export Data", list(map(_name_filter, DATA_FORMATS)), name):
            self._write(path, page_file, self._subject(), name, Output((_format_of(path, tuple(DATA_FORMATS), "csv"),)))

    def calendar(self, name: str) -> None:
        if path := ask_path(self._window, "Export Calendar", ["Calendar (*.ics)"], name):
            self._write(path, calendar_file, self._subject(), name)

    def copy(self, name: str) -> None:
        subject, output = self._subject_at_zoom(name), replace(last_output("png"), own_sizes=True)

        def draw(progress: Progress) -> QImage:
            return QImage.fromData(run_in_worker(page_file, subject, name, output, progress=progress))

        def copied(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self.finished.emit("The figure is on the clipboard.")

        self._workspace.jobs.start("copy", Job("Copying the figure", draw, copied, self._failed))

    def everything(self) -> None:
        subject = self._subject()
        dialog = EverythingDialog(self._window, self._workspace.jobs, subject)

        def save() -> None:
            output, folder = dialog.output(), ask_path(self._window, "Export Everything to a Folder", [])
            if folder and self._may_write_into(folder):
                self._start(
                    folder, lambda progress: run_in_worker(export_session, subject, folder, output, progress=progress)
                )

        dialog.accepted.connect(save)
        dialog.open()

    def report(self) -> None:
        if path := ask_path(self._window, "Export Report", [_name_filter("pdf")], "report"):
            self._write(path, report_file, self._subject())

    def animation(self) -> None:
        if path := ask_path(self._window, "Export Animation", ["GIF (*.gif)"], "pass"):
            self._write(path, animation_file, self._subject())

    def may_abandon(self) -> bool:
        """Ask about exports that are still running, and return whether the window may close."""
        yes, cancel = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.Cancel
        running = any(slot.startswith(_SLOT) for slot in self._workspace.jobs.running)
        return (
            not running
            or ask(self._window, "An export is still running. Quit, and leave it unfinished?", yes | cancel) == yes
        )

    def _subject(self) -> Subject:
        return without_stale_points(Subject(self._snapshot(), self._workspace.simulation.run))

    def _zoom(self, name: str) -> tuple[AxisRange, ...]:
        return next((view.zoom() for view in self._window.findChildren(PlotView) if view.page_name == name), ())

    def _subject_at_zoom(self, name: str) -> Subject:
        """A zoom replaces a figure's ranges once. Those typed afterwards stand until the plot is zoomed again."""
        session, zoom = self._subject().session, self._zoom(name)
        if zoom and zoom != self._zooms_taken.get(name):
            choices, moved = session.figure(name), {(each.chart, each.side) for each in zoom}
            others = (each for each in choices.ranges if (each.chart, each.side) not in moved)
            session = session.with_figure(choices.model_copy(update={"ranges": (*zoom, *others)}))
        return Subject(session)

    def _may_write_into(self, folder: Path) -> bool:
        yes, cancel = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.Cancel
        taken = (folder / "session.json").exists() or any(
            next(folder.glob(f"{name}.*"), None) for name in (*PAGES, *LISTINGS, "report")
        )
        return (
            not taken
            or ask(self._window, f"{folder} already has files of these names. Replace them?", yes | cancel) == yes
        )

    def _write(self, path: Path, content: Callable[..., bytes], *arguments: object) -> None:
        def work(progress: Progress) -> list[str]:
            write_atomically(path, run_in_worker(content, *arguments, progress=progress))
            return []

        self._start(path, work)

    def _start(self, path: Path, work: Callable[[Progress], list[str]]) -> None:
        def done(notes: list[str]) -> None:
            self._workspace.noted.emit(notes)
            self.finished.emit(f"Exported to {path}")

        self._workspace.jobs.start(f"{_SLOT}{path}", Job(f"Exporting {path.name}", work, done, self._failed))

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            show_refusal(self._window, f"The export failed. {error}")
        else:
            self.finished.emit("The export was stopped.")


def _name_filter(file_format: str) -> str:
    return f"{FORMAT_TITLES[file_format]} (*.{file_format})"


def _format_of(path: Path, formats: tuple[str, ...], otherwise: str) -> str:
    """A suffix that the user typed wins, so that no file's name lies about its content."""
    suffix = path.suffix[1:].lower()
    return suffix if suffix in formats else otherwise
