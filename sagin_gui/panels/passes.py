"""The Passes dock: every pass in the window. A click chooses one."""

from sagin_gui.panels.dock import Dock
from sagin_gui.plots.description import Subject
from sagin_gui.state.workspace import Feed, Workspace, values_of
from sagin_gui.widgets.columns import Column, ColumnsView, pass_columns
from sagin_gui.widgets.result_view import ResultView
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, row_count
from sagin_model.base.work import Progress
from sagin_model.studies.passes import find_geometry, passes


class PassesPanel(Dock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Passes")
        self.list = ColumnsView("Passes")
        self._view = ResultView(self.list)
        geometry = values_of(find_geometry.reads)
        self._view.follow(
            Feed(self._view, workspace, "Passes", lambda now: (geometry(now), now.session.view.local_time), _passes)
        )
        self._view.feed.ready.connect(self._show)
        self.list.chosen.connect(lambda row: self.document.set_values({"window.pass_number": row + 1}, "Choose a pass"))
        self.list.source.modelReset.connect(self._select)
        self.document.changed.connect(self._select)
        self.setWidget(self._view)

    def _show(self, table: Table) -> None:
        number = Column("pass_number", "#", str(row_count(table)))
        self.list.show_table(table, [number, *pass_columns(table, self.document.session.view.local_time)])
        self._view.notes.set_notes(table.notes)

    def _select(self) -> None:
        self.list.select(self.document.scenario.window.pass_number - 1)


def _passes(subject: Subject, progress: Progress) -> Table:
    table = passes(subject.session.scenario, progress)
    if not row_count(table):
        raise InputError(" ".join(table.notes))
    return table
