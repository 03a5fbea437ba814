"""The state that all panels share."""

from PySide6.QtCore import QObject, Signal

from sagin_gui.plots.description import Group, Subject
from sagin_gui.runtime.jobs import Jobs
from sagin_gui.runtime.redraw_queue import RedrawQueue
from sagin_gui.state.document import Document
from sagin_gui.state.simulation import Simulation
from sagin_gui.state.time_cursor import TimeCursor


class Workspace(QObject):
    """State lives here, outside the widgets. `changed` means that a panel may need another result."""

    changed = Signal()
    noted = Signal(list)
    satellite_wanted = Signal()
    constellation_wanted = Signal()
    export_wanted = Signal(str, str)  # a plot's name, and "figure", "copy", "data" or "calendar"

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.jobs = Jobs(self)
        self.redraws = RedrawQueue(self)
        self.cursor = TimeCursor(self)
        self.simulation = Simulation(self.document, self.jobs, self)
        self.group, self.group_on_globe = Group(), False
        self.document.changed.connect(self.changed)
        self.simulation.changed.connect(self.changed)
        self.document.noted.connect(self.noted)
        self.simulation.refused.connect(self.noted)

    @property
    def busy(self) -> bool:
        return self.jobs.busy or self.redraws.busy

    def subject(self) -> Subject:
        return Subject(
            self.document.session, self.simulation.run, self.group, self.group_on_globe, self.cursor.held_fraction()
        )

    def set_group(self, group: Group, on_globe: bool) -> None:
        self.group, self.group_on_globe = group, on_globe
        self.changed.emit()
