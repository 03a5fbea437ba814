"""The docks, and how they are put in their places."""

import re
from itertools import pairwise

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtWidgets import QMainWindow, QTabWidget

from sagin_gui.panels.ber import BerPanel
from sagin_gui.panels.catalog import CatalogPanel
from sagin_gui.panels.dock import Dock, PlotDock
from sagin_gui.panels.handovers import HandoversPanel
from sagin_gui.panels.notes import NotesPanel
from sagin_gui.panels.orbit import OrbitPanel
from sagin_gui.panels.passes import PassesPanel
from sagin_gui.panels.pins import PinsPanel
from sagin_gui.panels.scenario import ScenarioPanel
from sagin_gui.plots.page import Panel
from sagin_gui.state.workspace import Workspace
from sagin_gui.window.plans import Column, Stack

_RECORD_VERSION = 1
_FORM_DIGITS = 42
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


def recorded_size(record: str) -> QSize | None:
    """Return the size of the window in which a record of the docks was made."""
    size = re.match(r"([0-9]{1,5})x([0-9]{1,5}) ", record)
    return QSize(int(size[1]), int(size[2])) if size else None


class Docks:
    """`columns` says where they belong in the present layout, wherever the user has moved them since."""

    def __init__(self, window: QMainWindow, workspace: Workspace) -> None:
        self._window = window
        self.columns: list[Column] = []
        self.scenario, self.passes = ScenarioPanel(workspace), PassesPanel(workspace)
        self.pins, self.notes = PinsPanel(workspace), NotesPanel(workspace)
        self.orbit, self.timeline = OrbitPanel(workspace), PlotDock(workspace, Panel.PASS)
        self.correlation, self.channel = PlotDock(workspace, Panel.CORRELATION), PlotDock(workspace, Panel.CHANNEL)
        self.budget, self.pilots = PlotDock(workspace, Panel.BUDGET), PlotDock(workspace, Panel.PILOTS)
        self.ber, self.answers = BerPanel(workspace), PlotDock(workspace, Panel.ANSWERS)
        self.modes, self.contacts = PlotDock(workspace, Panel.MODES), PlotDock(workspace, Panel.CONTACTS)
        self.catalog = CatalogPanel(workspace)
        self.handovers = HandoversPanel(workspace, self.catalog)
        # In the order of their shortcuts.
        self.all: list[Dock] = [self.scenario, self.passes, self.pins, self.notes, self.orbit, self.correlation]
        self.all += [self.channel, self.budget, self.answers, self.catalog, self.timeline, self.ber, self.pilots]
        self.all += [self.modes, self.contacts, self.handovers]
        titles = {dock.windowTitle() for dock in self.all}
        self.all += [PlotDock(workspace, panel) for panel in Panel if panel.value not in titles]
        self.named = {dock.objectName(): dock for dock in self.all}
        self._plot_docks = [dock for dock in self.all if isinstance(dock, PlotDock)]
        window.setDockNestingEnabled(True)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)

    def arrange(self) -> None:
        window = self._window
        for dock in self.all:
            dock.setFloating(False)
            window.removeDockWidget(dock)
        firsts = [[self._first(stack) for stack in column.stacks] for column in self.columns]
        for top, *_ in firsts:
            window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, top, _ACROSS)
        for column in firsts:
            for upper, lower in pairwise(column):
                window.splitDockWidget(upper, lower, _DOWN)
        for stack in self._stacks():
            for name in stack.names[1:]:
                window.tabifyDockWidget(self._first(stack), self.named[name])
            for name in stack.names:
                self.named[name].setVisible(name in stack.shown)
            self._first(stack).raise_()
        self.size_to_window()

    def size_to_window(self) -> None:
        window = self._window
        form_px = window.fontMetrics().horizontalAdvance("0") * _FORM_DIGITS
        widths_px = [round(column.width * (window.width() - form_px)) or form_px for column in self.columns]
        window.resizeDocks([self._first(column.stacks[0]) for column in self.columns], widths_px, _ACROSS)
        for column in self.columns:
            if len(column.stacks) > 1:
                heights_px = [round(stack.height * window.height()) for stack in column.stacks]
                window.resizeDocks(list(map(self._first, column.stacks)), heights_px, _DOWN)

    def layout(self) -> str:
        """Return Qt's own record of the docks, which is in pixels, behind the size of the window that they fill."""
        state = self._window.saveState(_RECORD_VERSION).toBase64().toStdString()
        return f"{self._window.width()}x{self._window.height()} {state}"

    def restore(self, record: str, from_any_screen: bool = False) -> bool:
        """Return False, and leave the docks as they are, for a record that is empty or damaged."""
        state = QByteArray.fromBase64(record.rpartition(" ")[2].encode(errors="ignore"))
        restored = self._window.restoreState(state, _RECORD_VERSION)
        if restored:
            self._place_docks_missing_from(bytes(state.data()))
        if restored and from_any_screen and not self._is_like_window(recorded_size(record)):
            self.size_to_window()
        return restored

    def pages(self) -> tuple[str, ...]:
        return tuple(dock.page for dock in self._plot_docks)

    def show_page(self, name: str, forward: bool = True) -> None:
        for dock in self._plot_docks:
            if name in dock.pages:
                dock.set_page(name)
                if forward:
                    dock.bring_forward()

    def _stacks(self) -> list[Stack]:
        return [stack for column in self.columns for stack in column.stacks]

    def _first(self, stack: Stack) -> Dock:
        return self.named[stack.names[0]]

    def _place_docks_missing_from(self, state: bytes) -> None:
        """A record from an earlier release does not know the newer docks. Each goes behind one of its own stack."""
        for stack in self._stacks():
            known = [self.named[name] for name in stack.names if _as_recorded(name) in state]
            if not known:
                self.arrange()
                return
            tabs = [known[0], *self._window.tabifiedDockWidgets(known[0])]
            front = next((each for each in tabs if each in known and each.geometry().right() >= 0), known[0])
            for name in stack.names:
                if (dock := self.named[name]) not in known:
                    dock.setFloating(False)
                    self._window.tabifyDockWidget(known[0], dock)
                    dock.setVisible(name in stack.shown)
                    front.raise_()

    def _is_like_window(self, size: QSize | None) -> bool:
        """Pixel sizes from a window of quite another size would come out lopsided."""
        now = self._window.size()
        return size is not None and all(
            0.85 < share < 1.15 for share in (size.width() / now.width(), size.height() / now.height())
        )


def _as_recorded(name: str) -> bytes:
    """Qt writes a name behind its length, which tells "pass" from the start of "passes"."""
    text = name.encode("utf-16-be")
    return len(text).to_bytes(4, "big") + text
