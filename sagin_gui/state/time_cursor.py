"""The one time cursor: a fraction of the chosen pass, or of the window if there is a constellation."""

import math
import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal

_FRAME_MS = 15  # a little under 1/60 s, so that a late frame is made up
_HOLD_S = 0.25


class TimeCursor(QObject):
    moved = Signal(float)
    playing_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.fraction = 0.5
        self.speed = 10.0
        self.duration_s = 0.0
        self._pass_span: tuple[float, float] | None = (0.0, 1.0)
        self._last_frame_s = 0.0
        self._held = (0.0, 0.5)
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def move_to(self, fraction: float) -> None:
        self.fraction = min(max(fraction, 0.0), 1.0)
        self.moved.emit(self.fraction)

    def held_fraction(self) -> float:
        """Return the place that results are worked out for. While playing it moves in steps, so they can finish."""
        if not self.playing or time.monotonic() > self._held[0] + _HOLD_S:
            self._held = time.monotonic(), self.fraction
        return self._held[1]

    @property
    def pass_fraction(self) -> float:
        """Where the cursor is in the chosen pass. It is NaN outside it."""
        first, last = self._pass_span or (math.nan, math.nan)
        return (self.fraction - first) / (last - first) if first <= self.fraction <= last else math.nan

    def move_in_pass(self, fraction: float) -> None:
        if self._pass_span:
            self.move_to(self._pass_span[0] + fraction * (self._pass_span[1] - self._pass_span[0]))

    def set_span(self, duration_s: float, pass_span: tuple[float, float] | None = (0.0, 1.0)) -> None:
        """Say how long the cursor's run is, and between which fractions of it the chosen pass lies."""
        self.duration_s, moved, self._pass_span = duration_s, pass_span != self._pass_span, pass_span
        if moved:
            self.moved.emit(self.fraction)

    def set_playing(self, playing: bool) -> None:
        if playing and self.duration_s > 0:
            if self.fraction >= 1:
                self.move_to(0)
            self._last_frame_s = time.monotonic()
            self._timer.start()
        else:
            self._timer.stop()
        self.playing_changed.emit(self.playing)
        self.moved.emit(self.fraction)  # results catch up with the place at which it stopped

    def toggle(self) -> None:
        self.set_playing(not self.playing)

    def _advance(self) -> None:
        previous_s, self._last_frame_s = self._last_frame_s, time.monotonic()
        if self.duration_s > 0:
            self.move_to(self.fraction + (self._last_frame_s - previous_s) * self.speed / self.duration_s)
        if self.fraction >= 1 or self.duration_s <= 0:
            self.set_playing(False)
