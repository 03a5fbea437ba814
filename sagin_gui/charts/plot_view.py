"""One page's plot, kept up to date."""

import html
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from sagin_gui.charts.chart import ChartView
from sagin_gui.charts.legend import Legend
from sagin_gui.charts.painting import CURSOR_KEY
from sagin_gui.export.finishing import free_axes
from sagin_gui.plots.constellation import WindowFollower
from sagin_gui.plots.description import Curve, Plot
from sagin_gui.plots.pages import PAGES
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.result_view import ResultView
from sagin_gui.widgets.theme import small_font
from sagin_model.session.figures import AxisRange


def add_plot_menu(widget: QWidget, workspace: Workspace, name: str) -> QAction:
    """Give a widget the menu that every plot has, and return its Reset View action."""
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    widget.setAccessibleName(PAGES[name].title)
    for text, kind in (("Export &Figure…", "figure"), ("&Copy Figure", "copy"), ("Export &Data…", "data")):
        widget.addAction(text).triggered.connect(partial(workspace.export_wanted.emit, name, kind))
    return widget.addAction("&Reset View")


class PlotView(ResultView):
    def __init__(self, workspace: Workspace, name: str) -> None:
        self.plot: Plot | None = None
        content = QWidget()
        super().__init__(content)
        self._workspace, self.page_name = workspace, name
        self.charts: list[ChartView] = []
        self._legends: list[Legend] = []
        self.legend = Legend()
        self._grid = QGridLayout()
        self._facts = QLabel()
        self._facts.setFont(small_font())
        self._facts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._facts.hide()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.legend)
        layout.addLayout(self._grid, 1)
        layout.addWidget(self._facts)
        page = PAGES[name]
        add_plot_menu(self, workspace, name).triggered.connect(self.reset_zoom)
        self.follow(Feed(self, workspace, page.title, page.build))
        self.feed.ready.connect(self.show_plot)
        workspace.document.replaced.connect(self.reset_zoom)
        workspace.cursor.moved.connect(self._follow_cursor)

    def show_plot(self, plot: Plot) -> None:
        self.plot, count = plot, len(plot.charts)
        if not self.charts:
            self._create_charts(plot)
        cursor = (
            [CURSOR_KEY] if (count == 1 or _has_ring(plot)) and plot.charts[0].frame and plot.charts[0].follower else []
        )
        self.legend.set_keys([*plot.charts[0].legend(), *cursor] if plot.shares_legend else ())
        stacked = count > 1 and not plot.side_by_side
        for chart, view, legend in zip(plot.charts, self.charts, self._legends, strict=True):
            title = [Curve((), (), chart.title, dash="none")] if chart.title else []
            legend.set_keys(title if plot.shares_legend else [*title, *chart.legend()])
            redraw = partial(view.set_chart, chart, stacked, not stacked or chart is plot.charts[-1])
            self._workspace.redraws.add(view, redraw)
        self._facts.setVisible(bool(plot.facts))
        self._facts.setText(_facts_table(plot.facts))
        self.notes.set_notes(plot.notes)
        self._follow_cursor()

    def reset_zoom(self) -> None:
        for view in self.charts:
            view.reset_zoom()

    def zoom(self) -> tuple[AxisRange, ...]:
        """Return the ranges that the user has zoomed or panned to, with round ends."""
        return tuple(
            free.rounded(*ends)
            for free in (free_axes(self.plot) if self.plot else ())
            if (ends := self.charts[free.chart].zoomed_ranges().get(free.side))
        )

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.plot:
            self.show_plot(self.plot)

    def _spans_window(self) -> bool:
        return self.plot is not None and isinstance(self.plot.charts[0].follower, WindowFollower)

    def _follow_cursor(self) -> None:
        cursor = self._workspace.cursor
        for view in self.charts:
            view.set_fraction(cursor.fraction if self._spans_window() else cursor.pass_fraction)

    def _scrub(self, fraction: float) -> None:
        cursor = self._workspace.cursor
        (cursor.move_to if self._spans_window() else cursor.move_in_pass)(fraction)

    def _create_charts(self, plot: Plot) -> None:
        """Charts are made with the first result, so that a page nobody opens costs nothing at start-up."""
        for index in range(len(plot.charts)):
            view, legend = ChartView(self._workspace.redraws), Legend()
            row, column = (0, index) if plot.side_by_side else (2 * index, 0)
            self._grid.addWidget(legend, row, column)
            self._grid.addWidget(view, row + 1, column)
            self._grid.setRowStretch(row + 1, 13 if index == len(plot.charts) - 1 else 10)  # the last has the x axis
            self._grid.setColumnStretch(column, 1)
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
            view.scrubbed.connect(self._scrub)
            view.home_wanted.connect(self.reset_zoom)
            for other in () if plot.side_by_side else self.charts:
                view.panned.connect(other.follow_x_range)
                other.panned.connect(view.follow_x_range)
            self.charts.append(view)
            self._legends.append(legend)


def _has_ring(plot: Plot) -> bool:
    return plot.side_by_side and all(chart.follower and chart.follower.y is not None for chart in plot.charts)


def _facts_table(facts: tuple[tuple[str, str], ...]) -> str:
    cells = [f"<td>{html.escape(name)}</td><td><b>{html.escape(value)}</b></td>" for name, value in facts]
    half = (len(cells) + 1) // 2
    rows = "".join(f"<tr>{''.join(cells[row::half])}</tr>" for row in range(half))
    return f"<table width='100%' style='margin: 4px 10px'>{rows}</table>"
