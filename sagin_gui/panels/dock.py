"""What the docks have in common."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QMenu, QSizeGrip, QStackedWidget, QWidget

from sagin_gui.charts.plot_view import PlotView
from sagin_gui.plots.description import Plot
from sagin_gui.plots.page import Panel
from sagin_gui.plots.pages import LISTINGS, PAGES, tabs_of
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import DockButton, tool_button
from sagin_gui.widgets.flat_tabs import PageChooser
from sagin_gui.widgets.labels import plain_label
from sagin_gui.widgets.listing_view import ListingView, ProseView
from sagin_gui.widgets.theme import colour

_LEAST_CHART_LINES, _X_AXIS_LINES = 4.5, 2.2
_FLOAT_STEP = QPoint(-24, -24)


class Dock(QDockWidget):
    """One row holds the title, whatever is put in `header`, and the buttons that float and close the dock."""

    def __init__(self, workspace: Workspace, title: str) -> None:
        super().__init__(title)
        self.workspace, self.document = workspace, workspace.document
        self.setObjectName(title.lower())
        self.setAccessibleName(f"{title} panel")
        self.header = QHBoxLayout()
        self._add_title_row(title)
        self._grip = QSizeGrip(self)
        self._grip.hide()
        self.topLevelChanged.connect(self._place_grip)
        self.visibilityChanged.connect(lambda visible: self.refresh_soon() if visible else None)

    def bring_forward(self) -> None:
        self.show()
        self.raise_()

    def take_focus(self) -> None:
        self.bring_forward()
        self.activateWindow()
        content = self.widget()
        for child in [content, *content.findChildren(QWidget), *self.titleBarWidget().findChildren(QWidget)]:
            if child.isVisible() and child.isEnabled() and child.focusPolicy().value & 1:  # takes Tab focus
                child.setFocus()
                return

    def refresh_soon(self) -> None:
        """A result is computed only while it shows, so coming into view is a reason to look again."""
        QTimer.singleShot(0, self.workspace, self.workspace.changed.emit)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.isFloating():  # with a title row of its own, it gets no frame from the window manager
            with QPainter(self) as painter:
                painter.setPen(colour("frame"))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_grip()

    def _place_grip(self) -> None:
        self._grip.setVisible(self.isFloating())
        self._grip.adjustSize()
        self._grip.move(self.rect().bottomRight() - self._grip.rect().bottomRight())
        self._grip.raise_()

    def _float_or_dock(self) -> None:
        self.setFloating(not self.isFloating())
        if self.isFloating():  # left where it was, it would seem still to be docked
            self.move(self.pos() + _FLOAT_STEP)

    def _add_title_row(self, title: str) -> None:
        label, bar = plain_label(title, wrap=False), QWidget()
        font = label.font()
        font.setBold(True)
        label.setFont(font)
        label.setMinimumHeight(self.fontMetrics().height() + 6)
        floats = DockButton(f"Float or dock {title}", closes=False)
        floats.clicked.connect(self._float_or_dock)
        closes = DockButton(f"Close {title}", closes=True)
        closes.clicked.connect(self.close)
        row = QHBoxLayout(bar)
        row.setContentsMargins(5, 0, 1, 0)
        row.setSpacing(0)
        row.addWidget(label)
        row.addSpacing(8)
        row.addLayout(self.header, 1)
        row.addStretch()
        row.addWidget(floats)
        row.addWidget(closes)
        self.setTitleBarWidget(bar)


class PlotDock(Dock):
    """One or more pages, with their tabs, any controls and the export menu in the title row."""

    def __init__(self, workspace: Workspace, panel: Panel) -> None:
        super().__init__(workspace, panel.value)
        self.pages = tabs_of(panel)
        declared = LISTINGS | PAGES
        self.chooser = PageChooser(
            f"{panel.value} pages", [(declared[name].tab, declared[name].title) for name in self.pages]
        )
        self._stack = QStackedWidget()
        self.views = _Views(self._add_view)
        self._show_page()
        self.chooser.tabs.currentChanged.connect(self._show_page)
        self.chooser.tabs.currentChanged.connect(self.refresh_soon)
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill_menu)
        self.header.addWidget(self.chooser, 1)
        self.header.addWidget(tool_button("Export", "Save or copy this page, or its data", self._menu))
        self.setWidget(self._stack)

    @property
    def page(self) -> str:
        return self.pages[self.chooser.tabs.currentIndex()]

    def set_page(self, name: str) -> None:
        self.chooser.tabs.setCurrentIndex(self.pages.index(name))

    def create_view(self, name: str) -> QWidget:
        if name not in LISTINGS:
            return _RoomyPlotView(self.workspace, name)
        return (ProseView if LISTINGS[name].prose else ListingView)(self.workspace, name)

    def fill_menu(self, menu: QMenu) -> None:
        menu.addActions(self.views[self.page].actions())

    def _add_view(self, name: str) -> QWidget:
        view = self.create_view(name)
        self._stack.addWidget(view)
        return view

    def _show_page(self) -> None:
        self._stack.setCurrentWidget(self.views[self.page])

    def _fill_menu(self) -> None:
        self._menu.clear()
        self.fill_menu(self._menu)


class _Views(dict[str, QWidget]):
    """A page's view is made when it is first asked for, so a tab that nobody opens costs nothing."""

    def __init__(self, create: Callable[[str], QWidget]) -> None:
        super().__init__()
        self._create = create

    def __missing__(self, name: str) -> QWidget:
        return self.setdefault(name, self._create(name))


class _RoomyPlotView(PlotView):
    """No chart is squeezed until it cannot be read. The page scrolls instead."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__(workspace, name)
        self.scroll_when_short()
        self.feed.ready.connect(self._keep_room)

    def _keep_room(self, plot: Plot) -> None:
        for chart in self.charts:
            has_x_axis = plot.side_by_side or chart is self.charts[-1]
            lines = _LEAST_CHART_LINES + _X_AXIS_LINES * has_x_axis
            chart.setMinimumHeight(round(lines * self.fontMetrics().height()))
