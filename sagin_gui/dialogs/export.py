"""Choosing size, resolution and formats, with a preview of what will be written."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QImage, QPixmap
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
from sagin_gui.export.folder import SESSION_FORMATS, Output, page_file
from sagin_gui.export.sizes import DPI_RANGE, FIGURE_FORMATS, SIZES
from sagin_gui.export.worker import run_in_worker
from sagin_gui.plots.description import Subject
from sagin_gui.plots.pages import PAGES
from sagin_gui.runtime.jobs import Job, Jobs
from sagin_gui.widgets.labels import plain_label
from sagin_model.base.work import Progress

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
_PREVIEW_PX = (620, 440)
_SLOT = "preview"


def last_output(*formats: str) -> Output:
    """Return these formats at the size and resolution that the user chose last."""
    size, dpi = str(QSettings().value("export/size")), str(QSettings().value("export/dpi"))
    known_dpi = dpi.isdecimal() and DPI_RANGE[0] <= int(dpi) <= DPI_RANGE[1]
    return Output(formats, size if size in SIZES else "one-column", int(dpi) if known_dpi else 300)


class ExportDialog(Dialog):
    """For one plot it offers one figure format; with `everything`, any number of formats for all plots."""

    def __init__(self, parent: QWidget, jobs: Jobs, subject: Subject, name: str, everything: bool = False) -> None:
        super().__init__(parent, "Export Everything" if everything else f"Export Figure: {PAGES[name].title}")
        self._jobs, self._subject, self._name = jobs, subject, name
        self.figure_size, self.format = QComboBox(), QComboBox()
        for key, size in SIZES.items():
            self.figure_size.addItem(size.title, key)
        self.figure_size.setCurrentIndex(self.figure_size.findData(last_output().size))
        self.dpi = QSpinBox(minimum=DPI_RANGE[0], maximum=DPI_RANGE[1], singleStep=50, suffix=" dpi")
        self.dpi.setValue(last_output().dpi)
        form = QFormLayout()
        form.addRow("&Size", self.figure_size)
        form.addRow("PNG &resolution", self.dpi)
        self.switches = {key: QCheckBox(FORMAT_TITLES[key]) for key in SESSION_FORMATS if everything}
        for key, switch in self.switches.items():
            switch.setChecked(key in ("pdf", "png", "csv", "report"))
            form.addRow({"png": "Figures", "csv": "Data", "report": "Also"}.get(key, ""), switch)
        if not everything:
            for key in reversed(FIGURE_FORMATS):
                self.format.addItem(FORMAT_TITLES[key], key)
            form.addRow("&Format", self.format)
        self.preview = plain_label()
        self.preview.setAccessibleName("Preview")
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(*_PREVIEW_PX)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Choose Folder…" if everything else "Save As…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addLayout(form)
        row.addWidget(self.preview)
        layout.addLayout(row)
        layout.addWidget(buttons)
        self._open = True
        self.figure_size.currentIndexChanged.connect(self._start_preview)
        self._start_preview()

    def output(self) -> Output:
        formats = [key for key, switch in self.switches.items() if switch.isChecked()]
        return Output(
            tuple(formats if self.switches else [self.format.currentData()]),
            self.figure_size.currentData(),
            self.dpi.value(),
        )

    def done(self, result: int) -> None:
        self._open = False
        self._jobs.cancel(_SLOT)
        if result:
            QSettings().setValue("export/size", self.figure_size.currentData())
            QSettings().setValue("export/dpi", self.dpi.value())
        super().done(result)

    def _start_preview(self) -> None:
        size, ratio, subject, name = self.figure_size.currentData(), self.devicePixelRatioF(), self._subject, self._name
        output = Output(("png",), size, round(1.5 * ratio * _PREVIEW_PX[0] / SIZES[size].width_in))

        def draw(progress: Progress) -> QImage:
            image = QImage.fromData(run_in_worker(page_file, subject, name, output, progress=progress))
            box = (round(side * ratio) for side in _PREVIEW_PX)
            image = image.scaled(*box, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)  # type: ignore[call-overload]
            image.setDevicePixelRatio(ratio)
            return image

        self.preview.setText("Drawing the preview…")
        self._jobs.start(_SLOT, Job("Preview", draw, self._show_preview, self._show_preview))

    def _show_preview(self, outcome: QImage | Exception) -> None:
        if self._open and isinstance(outcome, QImage):
            self.preview.setPixmap(QPixmap.fromImage(outcome))
        elif self._open:
            self.preview.setText(str(outcome))
