"""The Passes dock: every pass in the window. A click chooses one."""

from sagin_gui.dialogs.table_commands import TableCommands, export_button
from sagin_gui.panels.dock import Dock
from sagin_gui.plots.description import Subject
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.columns import Column, ColumnsView, pass_columns
from sagin_gui.widgets.result_view import ResultView
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, row_count
from sagin_model.base.work import Progress
from sagin_model.studies.passes import passes


class PassesPanel(Dock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Passes")
        self.list = ColumnsView("Passes")
        self._view = ResultView(self.list)
        self._view.follow(Feed(self._view, workspace, "Passes", _passes))
        self._view.feed.ready.connect(self._show)
        self.list.chosen.connect(lambda row: self.document.set_values({"window.pass_number": row + 1}, "Choose a pass"))
        self.document.changed.connect(self._select)
        self.commands = TableCommands(self.list, workspace, "passes")
        self.export = export_button(self.list)
        self.header.addStretch()
        self.header.addWidget(self.export)
        self.setWidget(self._view)
        self._select()

    def _show(self, found: tuple[Table, bool]) -> None:
        table, local_time = found
        number = Column("pass_number", "#", str(row_count(table)))
        self.list.show_table(table, [number, *pass_columns(table, local_time)])
        self._view.notes.set_notes(table.notes)

    def _select(self) -> None:
        self.list.highlight(self.document.scenario.window.pass_number - 1)


def _passes(subject: Subject, progress: Progress) -> tuple[Table, bool]:
    table = passes(subject.session.scenario, progress)
    if not row_count(table):
        raise InputError(" ".join(table.notes))
    return table, subject.session.view.local_time
