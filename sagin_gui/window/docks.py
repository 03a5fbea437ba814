"""The docks, and where they stand until the user moves them."""

import re

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QMainWindow, QTabBar, QTabWidget

from sagin_gui.panels.ber import BerPanel
from sagin_gui.panels.catalog import CatalogPanel
from sagin_gui.panels.dock import Dock, PlotDock
from sagin_gui.panels.notes import NotesPanel
from sagin_gui.panels.orbit import OrbitPanel
from sagin_gui.panels.passes import PassesPanel
from sagin_gui.panels.pins import PinsPanel
from sagin_gui.panels.scenario import ScenarioPanel
from sagin_gui.plots.page import Panel
from sagin_gui.state.workspace import Workspace

_LAYOUT_VERSION = 1
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class Docks:
    def __init__(self, window: QMainWindow, workspace: Workspace) -> None:
        self._window = window
        self.scenario, self.passes = ScenarioPanel(workspace), PassesPanel(workspace)
        self.pins, self.notes = PinsPanel(workspace), NotesPanel(workspace)
        self.orbit, self.timeline = OrbitPanel(workspace), PlotDock(workspace, Panel.PASS)
        self.correlation, self.channel = PlotDock(workspace, Panel.CORRELATION), PlotDock(workspace, Panel.CHANNEL)
        self.budget, self.pilots = PlotDock(workspace, Panel.BUDGET), PlotDock(workspace, Panel.PILOTS)
        self.ber, self.answers, self.catalog = (
            BerPanel(workspace),
            PlotDock(workspace, Panel.ANSWERS),
            CatalogPanel(workspace),
        )
        self.modes, self.contacts = PlotDock(workspace, Panel.MODES), PlotDock(workspace, Panel.CONTACTS)
        # Three columns, each an upper dock over a stack of tabs.
        self._columns: tuple[tuple[Dock, ...], ...] = (
            (self.scenario, self.passes, self.pins, self.notes),
            (self.orbit, self.correlation, self.channel, self.budget, self.answers, self.catalog),
            (self.timeline, self.ber, self.pilots, self.modes, self.contacts),
        )
        self.all: list[Dock] = [dock for column in self._columns for dock in column]
        self._plot_docks = [dock for dock in self.all if isinstance(dock, PlotDock)]
        window.setDockNestingEnabled(True)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)

    def reset(self) -> None:
        window = self._window
        for dock in self.all:
            dock.setFloating(False)
            window.removeDockWidget(dock)
        uppers, lowers = ([column[row] for column in self._columns] for row in (0, 1))
        for upper in uppers:
            window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, upper, _ACROSS)
            upper.show()
        for upper, lower, *others in self._columns:
            window.splitDockWidget(upper, lower, _DOWN)
            lower.show()
            for dock in others:
                window.tabifyDockWidget(lower, dock)
                dock.show()
        for lower in lowers:
            lower.raise_()
        self.size_to_window()

    def size_to_window(self) -> None:
        window = self._window
        uppers, lowers = ([column[row] for column in self._columns] for row in (0, 1))
        form_px = window.fontMetrics().horizontalAdvance("0") * 44
        window.resizeDocks(uppers, [form_px, *[(window.width() - form_px) // 2] * 2], _ACROSS)
        for upper, lower, share in zip(uppers, lowers, (0.7, 0.52, 0.54), strict=True):
            window.resizeDocks([upper, lower], [round(window.height() * part) for part in (share, 1 - share)], _DOWN)
        self._name_tabs()

    def layout(self) -> str:
        """Return Qt's own record of the docks, which is in pixels, behind the size of the window that they fill."""
        state = self._window.saveState(_LAYOUT_VERSION).toBase64().toStdString()
        return f"{self._window.width()}x{self._window.height()} {state}"

    def restore(self, layout: str, from_any_screen: bool = False) -> bool:
        """Return False, and leave the docks as they are, for a layout that is empty or damaged."""
        size, _, state = layout.rpartition(" ")
        record = QByteArray.fromBase64(state.encode(errors="ignore"))
        restored = self._window.restoreState(record, _LAYOUT_VERSION)
        if restored:
            self._place_docks_missing_from(bytes(record.data()))
        if restored and from_any_screen and not self._is_like_window(size):
            self.size_to_window()
        self._name_tabs()
        return restored

    def pages(self) -> tuple[str, ...]:
        return tuple(dock.page for dock in self._plot_docks)

    def show_page(self, name: str, forward: bool = True) -> None:
        for dock in self._plot_docks:
            if name in dock.pages:
                dock.set_page(name)
                if forward:
                    dock.bring_forward()

    def _place_docks_missing_from(self, record: bytes) -> None:
        """A layout from an earlier release does not know the newer docks. Each goes behind its column's lower one."""
        for _, lower, *others in self._columns:
            for dock in others:
                if dock.objectName().encode("utf-16-be") not in record:
                    tabs = [lower, *self._window.tabifiedDockWidgets(lower)]
                    front = next((each for each in tabs if each is not dock and each.geometry().right() >= 0), lower)
                    dock.setFloating(False)
                    self._window.tabifyDockWidget(lower, dock)
                    dock.show()
                    front.raise_()

    def _is_like_window(self, size: str) -> bool:
        """Pixel sizes from a window of quite another size would come out lopsided."""
        saved = re.fullmatch(r"([0-9]{1,5})x([0-9]{1,5})", size)
        now = (self._window.width(), self._window.height())
        return saved is not None and all(
            0.85 < int(px) / now_px < 1.15 for px, now_px in zip(saved.groups(), now, strict=True)
        )

    def _name_tabs(self) -> None:
        for tabs in self._window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            tabs.setAccessibleName("Panels")
