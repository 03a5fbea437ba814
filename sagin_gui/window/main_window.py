"""The main window: it puts the parts together, and does nothing that one of them can."""

import math
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QToolBar, QWidget

from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.flat_tabs import FlatTabs
from sagin_gui.widgets.status import JobProgress, NoticeBar
from sagin_gui.widgets.transport import Transport
from sagin_gui.widgets.verdict_bar import VerdictBar
from sagin_gui.window.docks import Docks
from sagin_gui.window.error_reporter import ErrorReporter
from sagin_gui.window.export_actions import Exports
from sagin_gui.window.file_actions import Files
from sagin_gui.window.layouts import Layouts, layout_name
from sagin_gui.window.menus import build_menus, commands_of
from sagin_gui.window.parts import Parts
from sagin_gui.window.plans import CONSTELLATION, PLANS
from sagin_gui.window.recovery import Recovery
from sagin_model.about import NAME
from sagin_model.session.examples import EXAMPLES, FIRST_EXAMPLE, example_path
from sagin_model.session.file import read_session
from sagin_model.session.session import Session
from sagin_model.studies.constellation import constellation_label, has_constellation
from sagin_model.studies.geometry import satellite_label

_LARGEST_FIRST_SIZE = QSize(1920, 1080)


class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        workspace = self.workspace = Workspace(self)
        self.errors = ErrorReporter(self)
        self.docks = Docks(self, workspace)
        self.layouts = Layouts(self, self.docks)
        self.files = Files(self, workspace, self.snapshot)
        self.exports = Exports(self, workspace, self.snapshot)
        self.recovery = Recovery(self, workspace, self.snapshot)
        self.transport, self.notices, self.progress = (
            Transport(workspace),
            NoticeBar(workspace.document),
            JobProgress(workspace.jobs),
        )
        self.verdict = VerdictBar(workspace, self.layouts.plan.judge)
        self.layout_tabs = FlatTabs("Layouts", filled=True)
        self._add_top_bar()
        self._add_bottom_bars()
        parts = self._parts = Parts(self, workspace, self.docks, self.layouts, self.files, self.exports, self.recovery)
        build_menus(parts)
        self.setAcceptDrops(True)

        workspace.jobs.crashed.connect(self.errors.report)
        workspace.noted.connect(self.notices.add)
        workspace.satellite_wanted.connect(parts.choose_satellite)
        workspace.document.replaced.connect(self._apply_screen)
        workspace.document.changed.connect(self._show_title)
        workspace.document.state_changed.connect(self._show_title)
        self.files.listing_opened.connect(self.docks.catalog.show_listing)
        workspace.constellation_wanted.connect(self.files.choose_constellation)
        self.files.constellation_opened.connect(self.docks.catalog.use_as_constellation)
        self.docks.catalog.served.connect(self._show_constellation)
        self.files.measurement_opened.connect(lambda: self.docks.show_page("pass-measured"))
        self.files.commit_wanted.connect(self.docks.scenario.commit_typing)
        self.exports.finished.connect(parts.tell)
        self._show_title()

    def show_as_last_time(self) -> None:
        """Show the window on the first example, with the size and the layout that it last had."""
        geometry, available = QSettings().value("geometry"), self.screen().availableGeometry()
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(available.size().boundedTo(_LARGEST_FIRST_SIZE))
            if self.size() == available.size():
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.begin(available.size() if self.isMaximized() else self.size())
        floating = [dock for dock in self.docks.all if dock.isFloating() and not dock.isHidden()]
        for dock in floating:  # one that came on the screen before the window would lie behind it
            dock.hide()
        for widget in (self, *floating):
            widget.show()

    def begin(self, size: QSize) -> None:
        """Open what a launch opens, in a window that is about to have this size."""
        first = read_session(example_path(FIRST_EXAMPLE))[0]
        self.layouts.read_settings(size, layout_name(first.view.screen))
        self.files.open_session(first.with_screen(layout="", pages=()), EXAMPLES[FIRST_EXAMPLE])

    def snapshot(self) -> Session:
        """Return the session with the state of the screen in it, as it is saved and exported."""
        cursor = self.workspace.cursor
        return self.workspace.simulation.session_with_points().with_screen(
            cursor_fraction=cursor.fraction,
            speed=float(cursor.speed),
            camera=self.docks.orbit.globe.camera,
            pages=self.docks.pages(),
            layout=self.layouts.text(),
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
        self.layouts.write_settings()
        self.workspace.cursor.set_playing(False)
        self.recovery.discard()
        self.closed.emit()

    def _add_top_bar(self) -> None:
        bar, tabs = _fixed_bar("Verdict", self.verdict), self.layout_tabs
        self.addToolBar(Qt.ToolBarArea.TopToolBarArea, bar)
        if layout := bar.layout():
            layout.setContentsMargins(0, 0, 0, 0)
        for plan in PLANS.values():
            tabs.setTabToolTip(tabs.addTab(plan.name), plan.hint)
        if self.menuBar().isNativeMenuBar():  # it is at the top of the screen, and holds no widget
            bar.addWidget(tabs)
        else:
            self.menuBar().setCornerWidget(tabs)
        tabs.currentChanged.connect(lambda index: self.layouts.choose(self.layouts.names[index]))
        self.layouts.changed.connect(self._follow_layout)
        self.verdict.clicked.connect(lambda: self.docks.show_page("answers"))

    def _follow_layout(self) -> None:
        self.layout_tabs.setCurrentIndex(self.layouts.names.index(self.layouts.current))
        self.verdict.judge_by(self.layouts.plan.judge)
        cursor = self.workspace.cursor
        if self.layouts.plan is not CONSTELLATION and math.isnan(cursor.pass_fraction):
            cursor.move_in_pass(0.5)  # these layouts are about the studied pass
        self.notices.refresh()  # Qt's record of the docks also says which bars were shown

    def _show_constellation(self) -> None:
        self.layouts.choose(CONSTELLATION.name)
        self.docks.show_page("handovers")

    def _add_bottom_bars(self) -> None:
        self.addToolBar(Qt.ToolBarArea.BottomToolBarArea, _fixed_bar("Time", self.transport))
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
        self.layouts.show_screen(screen)
        self.notices.dismiss()

    def _show_title(self) -> None:
        document = self.workspace.document
        label = constellation_label if has_constellation(document.scenario) else satellite_label
        name, satellite = (text.replace("[*]", "[*][*]") for text in (document.name, label(document.scenario)))
        self.setWindowTitle(f"{name}[*] — {satellite} — {NAME}")
        self.setWindowModified(document.modified)


def _fixed_bar(title: str, content: QWidget) -> QToolBar:
    bar = QToolBar(title, movable=False)
    bar.setObjectName(title.lower())
    bar.toggleViewAction().setVisible(False)
    bar.addWidget(content)
    return bar
