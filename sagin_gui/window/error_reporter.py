"""An unexpected error is logged and shown, and the window stays up."""

import logging
import platform
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from sagin_gui.dialogs.common import message_box
from sagin_gui.runtime.app_folders import data_folder
from sagin_model.about import NAME, VERSION

_LOG_LIMIT_BYTES = 1_000_000


class ErrorReporter(QObject):
    _reported = Signal(str, str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._seen: set[str] = set()
        self.box: QMessageBox | None = None
        self._reported.connect(self._show, Qt.ConnectionType.QueuedConnection)  # never from inside a paint or a worker

    @property
    def log_path(self) -> Path:
        return data_folder() / "errors.log"

    def report(self, error: BaseException) -> None:
        trace = "".join(traceback.format_exception(error))
        if trace in self._seen:  # a fault in painting would come back with every frame
            return
        self._seen.add(trace)
        details = f"{NAME} {VERSION}, Python {platform.python_version()}, {platform.platform()}\n{trace}"
        with suppress(OSError):
            self.log_path.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(self.log_path, "a", _LOG_LIMIT_BYTES, 1, "utf-8", errors="replace")
            handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            handler.handle(logging.makeLogRecord({"msg": details}))
            handler.close()
        self._reported.emit(f"{type(error).__name__}: {str(error)[:300]}", details)

    def _show(self, summary: str, details: str) -> None:
        if self.box is not None and self.box.isVisible():
            self.box.setDetailedText(f"{self.box.detailedText()}\n{details}")
            return
        text = f"Something unexpected went wrong. Your work is still open.\n\n{summary}\n\nLog: {self.log_path}"
        box = self.box = message_box(self._window, QMessageBox.Icon.Critical, text)
        box.setDetailedText(details)
        box.addButton(QMessageBox.StandardButton.Close)
        copy = box.addButton("Copy Details", QMessageBox.ButtonRole.ActionRole)
        copy.clicked.connect(lambda: QApplication.clipboard().setText(box.detailedText()))
        box.open()
