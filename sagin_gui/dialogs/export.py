"""Choosing size, resolution and formats, with a preview of what will be written."""

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from sagin_gui.dialogs.common import Dialog
from sagin_gui.dialogs.figure_preview import Preview
from sagin_gui.export.folder import SESSION_FORMATS, Output
from sagin_gui.export.sizes import DPI_RANGE, SIZES
from sagin_gui.plots.description import Plot, Subject
from sagin_gui.plots.pages import PAGES
from sagin_gui.runtime.jobs import Job, Jobs
from sagin_model.session.figures import FigureChoices

FORMAT_TITLES = {
    "pdf": "PDF",
    "svg": "SVG",
    "png": "PNG",
    "csv": "CSV",
    "mat": "MATLAB .mat",
    "npz": "numpy .npz",
    "report": "Report, as one PDF",
    "gif": "Animated pass, as GIF",
}
_SLOT = "figure to export"


def last_output(*formats: str) -> Output:
    """Return these formats at the size and resolution that the user chose last."""
    size, dpi = str(QSettings().value("export/size")), str(QSettings().value("export/dpi"))
    known_dpi = dpi.isdecimal() and DPI_RANGE[0] <= int(dpi) <= DPI_RANGE[1]
    return Output(formats, size if size in SIZES else "one-column", int(dpi) if known_dpi else 300)


class ExportDialog(Dialog):
    """The size and resolution, beside a preview of the page `name`. Further controls go in `form` and `column`."""

    def __init__(self, parent: QWidget, title: str, jobs: Jobs, subject: Subject, name: str, size: str) -> None:
        super().__init__(parent, title)
        self._jobs, self._saved, self._open = jobs, subject.session.figure(name), True
        self.plot: Plot | None = None
        self.figure_size = QComboBox()
        for key, each in SIZES.items():
            self.figure_size.addItem(each.title, key)
        self.figure_size.setCurrentIndex(self.figure_size.findData(size))
        self.dpi = QSpinBox(minimum=DPI_RANGE[0], maximum=DPI_RANGE[1], singleStep=50, suffix=" dpi")
        self.dpi.setValue(last_output().dpi)
        self.preview = Preview(jobs)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.form, self.column, row, layout = QFormLayout(), QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        self.form.addRow("&Size", self.figure_size)
        self.column.addLayout(self.form)
        row.addLayout(self.column)
        row.addWidget(self.preview, 1)
        layout.addLayout(row, 1)
        layout.addWidget(self.buttons)
        self.figure_size.currentIndexChanged.connect(self.redraw)
        jobs.start(
            _SLOT, Job("Preview", lambda progress: PAGES[name].build(subject, progress), self._built, self._built)
        )

    def formats(self) -> tuple[str, ...]:
        raise NotImplementedError

    def choices(self) -> FigureChoices:
        return self._saved

    def output(self) -> Output:
        return Output(self.formats(), self.figure_size.currentData(), self.dpi.value())

    def show_plot(self, plot: Plot) -> None:
        self.plot = plot
        self.redraw()

    def redraw(self) -> None:
        if self.plot and self._open:
            self.preview.show_figure(self.plot, self.choices(), self.figure_size.currentData())

    def done(self, result: int) -> None:
        self._open = False
        self._jobs.cancel(_SLOT)
        self.preview.finish()
        if result:
            QSettings().setValue("export/size", self.figure_size.currentData())
            QSettings().setValue("export/dpi", self.dpi.value())
        super().done(result)

    def _built(self, outcome: Plot | Exception) -> None:
        if self._open:
            self.show_plot(outcome) if isinstance(outcome, Plot) else self.preview.show_fault(outcome)


class EverythingDialog(ExportDialog):
    """Any number of formats, for all plots at one size."""

    def __init__(self, parent: QWidget, jobs: Jobs, subject: Subject) -> None:
        super().__init__(parent, "Export Everything", jobs, subject, "ber", last_output().size)
        self.form.addRow("PNG &resolution", self.dpi)
        self.switches = {key: QCheckBox(FORMAT_TITLES[key]) for key in SESSION_FORMATS}
        for key, switch in self.switches.items():
            switch.setChecked(key in ("pdf", "png", "csv", "report"))
            self.form.addRow({"png": "Figures", "csv": "Data", "report": "Also"}.get(key, ""), switch)
        self.buttons.addButton("Choose Folder…", QDialogButtonBox.ButtonRole.AcceptRole)

    def formats(self) -> tuple[str, ...]:
        return tuple(key for key, switch in self.switches.items() if switch.isChecked())
