"""Redrawing one chart in each turn of the event loop, so that a new result never holds up the mouse."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from sagin_gui.runtime.turns import drawing


class RedrawQueue(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: dict[object, Callable[[], None]] = {}
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._redraw_next)

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    def add(self, owner: object, redraw: Callable[[], None]) -> None:
        """A newer redraw takes the place of the same owner's older one."""
        self._waiting[owner] = redraw
        if not self._timer.isActive():
            self._timer.start()

    def _redraw_next(self) -> None:
        redraw = self._waiting.pop(next(iter(self._waiting)))
        if self._waiting:
            self._timer.start()
        with drawing():
            redraw()
