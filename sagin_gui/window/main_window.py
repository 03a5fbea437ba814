"""The main window: it puts the parts together, and does nothing that one of them can."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QToolBar

from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.status import JobProgress, NoticeBar
from sagin_gui.widgets.transport import Transport
from sagin_gui.window.docks import Docks
from sagin_gui.window.error_reporter import ErrorReporter
from sagin_gui.window.export_actions import Exports
from sagin_gui.window.file_actions import Files
from sagin_gui.window.menus import build_menus, commands_of
from sagin_gui.window.parts import Parts
from sagin_gui.window.recovery import Recovery
from sagin_model.about import NAME
from sagin_model.session.session import Session
from sagin_model.studies.geometry import satellite_label

_LARGEST_FIRST_SIZE = QSize(1920, 1080)


class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        workspace = self.workspace = Workspace(self)
        self.errors = ErrorReporter(self)
        self.docks = Docks(self, workspace)
        self.files = Files(self, workspace, self.snapshot)
        self.exports = Exports(self, workspace, self.snapshot)
        self.recovery = Recovery(self, workspace, self.snapshot)
        self.transport, self.notices, self.progress = (
            Transport(workspace),
            NoticeBar(workspace.document),
            JobProgress(workspace.jobs),
        )
        self._add_bars()
        parts = self._parts = Parts(self, workspace, self.docks, self.files, self.exports, self.recovery)
        build_menus(parts)
        self.setAcceptDrops(True)
        self.docks.reset()

        workspace.jobs.crashed.connect(self.errors.report)
        workspace.noted.connect(self.notices.add)
        workspace.satellite_wanted.connect(parts.choose_satellite)
        workspace.document.replaced.connect(self._apply_screen)
        workspace.document.changed.connect(self._show_title)
        workspace.document.state_changed.connect(self._show_title)
        self.files.listing_opened.connect(self.docks.catalog.show_listing)
        self.files.measurement_opened.connect(lambda: self.docks.show_page("pass-measured"))
        self.files.commit_wanted.connect(self.docks.scenario.commit_typing)
        self.exports.finished.connect(parts.tell)
        self._show_title()

    def show_as_last_time(self) -> None:
        geometry, available = QSettings().value("geometry"), self.screen().availableGeometry()
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(available.size().boundedTo(_LARGEST_FIRST_SIZE))
            if self.size() == available.size():
                self.setWindowState(Qt.WindowState.WindowMaximized)
        if not self.docks.restore(str(QSettings().value("layout", ""))):
            self.docks.size_to_window()
        self.notices.dismiss()
        self.show()

    def snapshot(self) -> Session:
        """Return the session with the state of the screen in it, as it is saved and exported."""
        cursor = self.workspace.cursor
        return self.workspace.simulation.session_with_points().with_screen(
            cursor_fraction=cursor.fraction,
            speed=float(cursor.speed),
            camera=self.docks.orbit.globe.camera,
            pages=self.docks.pages(),
            layout=self.docks.layout(),
        )

    def commands(self) -> list[QAction]:
        return commands_of(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:  # not a shortcut, which would take the key from buttons and boxes
            self.workspace.cursor.toggle()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        if not urls:
            self.files.open_text(event.mimeData().text())
        for url in urls:
            if url.isLocalFile():
                self.files.open(Path(url.toLocalFile()))
            else:
                self.notices.add(["Links are not fetched. Drop a file, or choose File ▸ Download from CelesTrak."])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.exports.may_abandon() and self.files.may_replace()):
            event.ignore()
            return
        QSettings().setValue("geometry", self.saveGeometry())
        QSettings().setValue("layout", self.docks.layout())
        self.workspace.cursor.set_playing(False)
        self.recovery.discard()
        self.closed.emit()

    def _add_bars(self) -> None:
        bar = QToolBar("Time", movable=False)
        bar.setObjectName("time")
        bar.toggleViewAction().setVisible(False)
        bar.addWidget(self.transport)
        self.addToolBar(Qt.ToolBarArea.BottomToolBarArea, bar)
        self.addToolBarBreak(Qt.ToolBarArea.BottomToolBarArea)
        self.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self.notices)
        self.statusBar().addPermanentWidget(self.progress)
        self.statusBar().setFixedHeight(self.progress.sizeHint().height() + 4)
        self.progress.hide()

    def _apply_screen(self) -> None:
        screen = self.workspace.document.session.view.screen
        self.workspace.cursor.set_playing(False)
        self.workspace.cursor.move_to(screen.cursor_fraction)
        self.transport.set_speed(screen.speed)
        self.docks.orbit.globe.set_camera(screen.camera)
        self.docks.restore(screen.layout, from_any_screen=True)
        for name in screen.pages:
            self.docks.show_page(name, forward=not screen.layout)
        self.notices.dismiss()

    def _show_title(self) -> None:
        document = self.workspace.document
        name, satellite = (
            text.replace("[*]", "[*][*]") for text in (document.name, satellite_label(document.scenario))
        )
        self.setWindowTitle(f"{name}[*] — {satellite} — {NAME}")
        self.setWindowModified(document.modified)
