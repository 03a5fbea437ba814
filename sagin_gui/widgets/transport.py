"""Play, scrub, speed and the read-out of the moment under the time cursor."""

import math

from PySide6.QtCore import QEvent, QPoint, QSignalBlocker, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap, QPolygon
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QSlider, QWidget

from sagin_gui.plots.cursor_run import Run, cursor_run
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.labels import plain_label
from sagin_gui.widgets.theme import colour

_SPEEDS = (1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)
_STEPS = 2000
_WIDEST = (
    "00:00:00 UTC+00:00",
    "el 00.0°",
    "Doppler −000.00 kHz",
    "delay 0.000 ms",
    "clock −00.0 ns",
    "Es/N₀ −00.0 dB",
    "QPSK AR4JA 1/2",
)


class Transport(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._cursor = workspace, workspace.cursor
        self._run: Run | None = None
        self.play = tool_button("Play or pause", "Play or pause (F5)")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_STEPS)
        self.slider.setSingleStep(_STEPS // 200)
        self.slider.setPageStep(_STEPS // 10)
        self.slider.setAccessibleName("Time in the pass")
        self.speed = QComboBox()
        self.speed.setAccessibleName("Playback speed")
        self.speed.setToolTip("Playback speed")
        for speed in _SPEEDS:
            self.speed.addItem(f"{speed}×", speed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        layout.addWidget(self.play)
        layout.addWidget(self.slider, 1)
        layout.addWidget(self.speed)
        self.readings = [plain_label(wrap=False) for _ in _WIDEST]
        for label, widest in zip(self.readings, _WIDEST, strict=True):
            # A fixed size spares the window a new layout for each frame.
            label.setFixedSize(self.fontMetrics().horizontalAdvance(widest) + 8, self.fontMetrics().height())
            layout.addWidget(label)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(300)

        self.feed = Feed(self, workspace, "The pass", cursor_run)
        self.feed.ready.connect(self._set_run)
        self.feed.failed.connect(lambda: self._set_run(None))
        self.play.clicked.connect(self._cursor.toggle)
        self.slider.valueChanged.connect(lambda step: self._cursor.move_to(step / _STEPS))
        self.speed.currentIndexChanged.connect(lambda: setattr(self._cursor, "speed", self.speed.currentData()))
        self._cursor.moved.connect(self._show_moment)
        self._cursor.playing_changed.connect(self._show_button)
        workspace.document.changed.connect(self._show_moment)
        self.set_speed(self._cursor.speed)
        self._show_button()

    def set_speed(self, speed: float) -> None:
        self.speed.setCurrentIndex(_SPEEDS.index(min(_SPEEDS, key=lambda offered: abs(math.log(offered / speed)))))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._show_button()

    def _set_run(self, run: Run | None) -> None:
        old, self._run = self._run, run
        self._cursor.set_span(*((run.duration_s, run.pass_span) if run else (0.0,)))
        if (
            run
            and old
            and run.studied is not None
            and old.window_s == run.window_s
            and old.studied_pass != run.studied_pass
        ):
            self._cursor.move_to(run.studied)  # a stretch was chosen
        for control in (self.play, self.slider):
            control.setEnabled(run is not None)
        self._show_moment()

    def _show_moment(self) -> None:
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(self._cursor.fraction * _STEPS))
        local = self._workspace.document.session.view.local_time
        texts = self._run.readings(self._cursor.fraction, local) if self._run else ["No pass to play"]
        texts += [""] * (len(_WIDEST) - len(texts))
        for label, text in zip(self.readings, texts, strict=True):
            label.setText(text)

    def _show_button(self) -> None:
        picture = QPixmap(64, 64)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour("text"))  # the style's own media icons are black in the dark theme too
            if self._cursor.playing:
                painter.drawRect(12, 8, 14, 48)
                painter.drawRect(38, 8, 14, 48)
            else:
                painter.drawPolygon(QPolygon([QPoint(12, 6), QPoint(58, 32), QPoint(12, 58)]))
        self.play.setIcon(QIcon(picture))
