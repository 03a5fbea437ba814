"""The Orbit dock: the globe with the sky plot, and the orbit's plane."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QMenu, QVBoxLayout, QWidget

from sagin_gui.charts.globe import Globe
from sagin_gui.charts.legend import Legend
from sagin_gui.charts.plot_view import PlotView, add_plot_menu
from sagin_gui.panels.dock import PlotDock
from sagin_gui.plots import globe
from sagin_gui.plots.description import Curve, Subject
from sagin_gui.plots.page import Panel
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.result_view import ResultView
from sagin_gui.widgets.theme import on_paper
from sagin_model.base.work import Progress
from sagin_model.orbit.display_positions import DisplayPositions
from sagin_model.scenario.start_time import sets_at
from sagin_model.session.view import Camera
from sagin_model.studies.track import Track, shown_track

_SKY_PACE_MS = 150


class OrbitPanel(PlotDock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, Panel.ORBIT)
        workspace.cursor.moved.connect(self.globe.set_fraction)
        self.globe.placed.connect(self._place_terminal)
        self._pace = QTimer(self, singleShot=True, interval=_SKY_PACE_MS)
        self._pace.timeout.connect(self.sky.feed.refresh)
        workspace.cursor.moved.connect(self._follow_cursor)

    def create_view(self, name: str) -> QWidget:
        if name != "globe":
            return super().create_view(name)
        self.globe, self._legend, self.sky = Globe(), Legend(), PlotView(self.workspace, "sky")
        add_plot_menu(self.globe, self.workspace, name).triggered.connect(lambda: self.globe.set_camera(None))
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._legend)
        column.addWidget(self.globe, 1)
        view = self._globe_view = ResultView(content)
        view.follow(Feed(view, self.workspace, "The globe", _track))
        view.feed.ready.connect(self._show_track)
        dots = Feed(view, self.workspace, "The group on the globe", _group_positions)
        dots.ready.connect(self.globe.set_dots)
        dots.failed.connect(lambda: self.globe.set_dots(None))
        both = QWidget()
        on_paper(both)
        row = QHBoxLayout(both)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(view, 3)
        row.addWidget(self.sky, 2)
        return both

    def fill_menu(self, menu: QMenu) -> None:
        if self.page != "globe":
            super().fill_menu(menu)
            return
        for title, plot in (("Globe", self.globe), ("Sky plot", self.sky)):
            menu.addSection(title)
            menu.addActions(plot.actions())

    def _follow_cursor(self) -> None:
        """A constellation's sky shows the stretches around the cursor."""
        if not self._pace.isActive() and self.sky.isVisible():
            self._pace.start()

    def _show_track(self, framed: tuple[Track, Camera, list[Curve]]) -> None:
        path, camera, keys = framed
        self.globe.set_track(path, camera)
        self._legend.set_keys(keys)
        self._globe_view.notes.set_notes(path.notes[:1] if not path.in_sight else ())

    def _place_terminal(self, latitude_deg: float, longitude_deg: float) -> None:
        place = {"terminal.latitude_deg": round(latitude_deg, 2), "terminal.longitude_deg": round(longitude_deg, 2)}
        self.document.set_values({**place, "window.pass_number": 1}, "Place the terminal")


def _group_positions(subject: Subject, progress: Progress) -> globe.Dots | None:
    if not (subject.group_on_globe and subject.group.histories):
        return globe.constellation_dots(subject, progress)
    scenario = subject.session.scenario
    time_s = shown_track(scenario, progress).time_s
    return DisplayPositions(sets_at(subject.group.histories, scenario["window.start"]), time_s[0], time_s[-1], progress)


def _track(subject: Subject, progress: Progress) -> tuple[Track, Camera, list[Curve]]:
    path = shown_track(subject.session.scenario, progress)
    camera = globe.default_camera(path)
    globe.earth_items(camera)  # projected here, and then found in the cache when the GUI thread paints
    return path, camera, globe.legend_keys(path)
