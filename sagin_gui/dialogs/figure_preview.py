"""A picture of a figure, drawn by the code that writes its file."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from sagin_gui.export.folder import Output, figure_file
from sagin_gui.export.sizes import SIZES
from sagin_gui.export.worker import run_in_worker
from sagin_gui.plots.description import Plot
from sagin_gui.runtime.jobs import Job, Jobs
from sagin_gui.state.wording import in_form_words
from sagin_model.base.work import Progress
from sagin_model.session.figures import FigureChoices

_SLOT = "preview"
_DRAWN_WIDTH_PX = 1200


class Preview(QLabel):
    """It is greyed while it is behind the choices."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__("Drawing the preview…")
        self._jobs = jobs
        self._wanted: tuple[Plot, FigureChoices, str] | None = None
        self._drawing = self._finished = False
        self.image = QImage()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAccessibleName("Preview")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        return QSize(620, 440)

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 220)

    def hasHeightForWidth(self) -> bool:
        return False

    def show_figure(self, plot: Plot, choices: FigureChoices, size: str) -> None:
        """A drawing under way is left to finish, since cancelling it would end its process, which is slow to start."""
        if self._wanted and self._wanted[1:] == (choices, size):
            return
        self._wanted = (plot, choices, size)
        self.setEnabled(self.image.isNull())
        if not self._drawing:
            self._start(self._wanted)

    def show_fault(self, error: Exception) -> None:
        self.image = QImage()
        self.setText(in_form_words(str(error)) or "The preview was stopped.")

    def finish(self) -> None:
        self._finished = True
        self._jobs.cancel(_SLOT)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _start(self, wanted: tuple[Plot, FigureChoices, str]) -> None:
        plot, choices, size = wanted
        output = Output(
            ("png",), size, round(min(self.devicePixelRatioF(), 2) * _DRAWN_WIDTH_PX / SIZES[size].width_in)
        )

        def draw(progress: Progress) -> QImage:
            return QImage.fromData(run_in_worker(figure_file, plot, choices, output, progress=progress))

        def show(outcome: QImage | Exception) -> None:
            if self._finished:
                return
            if isinstance(outcome, QImage):
                self.image = outcome
                self._fit()
            else:
                self.show_fault(outcome)
            self._drawing = False
            self.setEnabled(self._wanted is wanted)
            if self._wanted and self._wanted is not wanted:
                self._start(self._wanted)

        self._drawing = True
        self._jobs.start(_SLOT, Job("Preview", draw, show, show))

    def _fit(self) -> None:
        if not self.image.isNull():
            ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
            image = self.image.scaled(self.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            image.setDevicePixelRatio(ratio)
            self.setPixmap(QPixmap.fromImage(image))
