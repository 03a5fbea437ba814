"""What the docks have in common."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QMenu,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from sagin_gui.charts.plot_view import PlotView
from sagin_gui.plots.page import Panel
from sagin_gui.plots.pages import LISTINGS, PAGES, tabs_of
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.listing_view import ListingView, ProseView


class Dock(QDockWidget):
    def __init__(self, workspace: Workspace, title: str) -> None:
        super().__init__(title)
        self.workspace, self.document = workspace, workspace.document
        self.setObjectName(title.lower())
        self.setAccessibleName(f"{title} panel")
        self.visibilityChanged.connect(self.refresh_soon)

    def bring_forward(self) -> None:
        self.show()
        self.raise_()

    def take_focus(self) -> None:
        self.bring_forward()
        self.activateWindow()
        content = self.widget()
        for child in [content, *content.findChildren(QWidget)]:
            if child.isVisible() and child.isEnabled() and child.focusPolicy().value & 1:  # takes Tab focus
                child.setFocus()
                return

    def refresh_soon(self) -> None:
        """A result is computed only while it shows, so coming into view is a reason to look again."""
        QTimer.singleShot(0, self.workspace, self.workspace.changed.emit)


class PlotDock(Dock):
    """One or more pages under a row with their tabs, any controls, and the export menu."""

    def __init__(self, workspace: Workspace, panel: Panel) -> None:
        super().__init__(workspace, panel.value)
        self.pages = tabs_of(panel)
        self.views = {name: self.create_view(name) for name in self.pages}
        self._tabs = QTabBar(documentMode=True, drawBase=False, expanding=False)
        self._tabs.setAccessibleName(f"{panel.value} pages")
        self._stack = QStackedWidget()
        for name, view in self.views.items():
            page = (LISTINGS | PAGES)[name]
            self._tabs.setTabToolTip(self._tabs.addTab(page.tab), page.title)
            self._stack.addWidget(view)
        self._tabs.currentChanged.connect(self._stack.setCurrentIndex)
        self._tabs.currentChanged.connect(self.refresh_soon)
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill_menu)
        export = tool_button("Export", "Save or copy this page, or its data", self._menu)
        self.header = QHBoxLayout()
        self.header.addWidget(self._tabs)
        self._tabs.setAutoHide(True)
        self.header.addStretch()
        self.header.addWidget(export)
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self.header)
        layout.addWidget(self._stack, 1)
        self.setWidget(content)

    @property
    def page(self) -> str:
        return self.pages[self._tabs.currentIndex()]

    def set_page(self, name: str) -> None:
        self._tabs.setCurrentIndex(self.pages.index(name))

    def create_view(self, name: str) -> QWidget:
        if name not in LISTINGS:
            return PlotView(self.workspace, name)
        return (ProseView if LISTINGS[name].prose else ListingView)(self.workspace, name)

    def fill_menu(self, menu: QMenu) -> None:
        menu.addActions(self.views[self.page].actions())

    def _fill_menu(self) -> None:
        self._menu.clear()
        self.fill_menu(self._menu)
