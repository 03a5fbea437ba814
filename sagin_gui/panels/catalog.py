"""The Catalogue dock: the satellites of an element file, on the globe and with all their passes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from sagin_gui.dialogs.table_commands import TableCommands, export_button
from sagin_gui.panels.dock import Dock
from sagin_gui.plots.description import Group, Subject
from sagin_gui.runtime.jobs import Job
from sagin_gui.state.feed import Feed
from sagin_gui.state.workspace import Workspace
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.columns import Column, ColumnsView, pass_columns
from sagin_gui.widgets.labels import NoteStrip
from sagin_gui.widgets.result_view import ResultView
from sagin_gui.widgets.text_box import TextBox
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, row_count
from sagin_model.base.work import Progress
from sagin_model.files.elements.catalog import Catalog
from sagin_model.files.elements.members import Members
from sagin_model.orbit.element_set import ElementSet
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.start_time import Histories, history_notes, satellite_values, sets_at, with_fresh_start
from sagin_model.studies.passes import passes_and_satellites
from sagin_model.studies.satellites import satellites

_NAME_AND_NUMBER = (
    Column("name", "Name", text=lambda name: name or "(no name)", sorted_by="name_rank"),
    Column(
        "catalog_number", "Number", "000000000", lambda number: "" if number is None else str(number), "number_rank"
    ),
)
_SATELLITE_COLUMNS = (
    *_NAME_AND_NUMBER,
    Column("epoch_utc", "Epoch (UTC)", "0000-00-00", lambda epoch: str(epoch)[:10]),
    Column("inclination_deg", "Incl.", "000.0°", "{:.1f}°".format),
    Column("mean_motion_rev_day", "Rev/day", "00.00", "{:.2f}".format),
)


@dataclass(frozen=True)
class Listing:
    """A catalogue with all that its list needs, so that none of it is worked out on the GUI thread."""

    catalog: Catalog
    table: Table
    histories: Histories
    rows: Mapping[ElementSet, int]

    @classmethod
    def of(cls, catalog: Catalog) -> "Listing":
        histories = tuple(map(catalog.history, catalog.element_sets))
        rows = {element_set: row for row, history in enumerate(histories) for element_set in history}
        return cls(catalog, _with_ranks(satellites(catalog.element_sets)), histories, rows)


@dataclass(frozen=True)
class _AllPasses:
    """The passes of a group. `indices` gives each flown set's place in the group, and `satellite` that of each pass."""

    table: Table
    group: Group
    indices: Mapping[ElementSet, int]
    satellite: NDArray[np.intp]
    local_time: bool


class CatalogPanel(Dock):
    served = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Catalogue")
        self.listing: Listing | None = None
        self._all_passes: _AllPasses | None = None
        self._start_checked = False
        self.search = TextBox(placeholderText="Search by name or number", clearButtonEnabled=True)
        self.search.setAccessibleName("Search satellites")
        self.on_globe = QCheckBox("On the globe")
        self.on_globe.setToolTip("Show all the listed satellites on the globe")
        self.all_passes = tool_button("All Passes", "List the passes of all the listed satellites", flat=False)
        self.all_passes.setCheckable(True)
        self.serve = tool_button("Hand Over", "Make the listed satellites the constellation that serves", flat=False)
        self.list, self.passes = ColumnsView("Satellites"), ColumnsView("Passes of all listed satellites")
        TableCommands(self.list, workspace, "satellites")
        TableCommands(self.passes, workspace, "all-passes")
        self._passes_view = ResultView(self.passes)
        self._passes_view.follow(Feed(self._passes_view, workspace, "Finding all passes", _find_passes))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.list)
        self._pages.addWidget(self._passes_view)
        self.summary = NoteStrip()
        self.summary.set_notes(
            ["No element file is open. Choose File ▸ Open Elements or Download, or drop a file here."]
        )
        content = QWidget()
        controls, layout = QHBoxLayout(), QVBoxLayout(content)
        controls.setContentsMargins(2, 2, 2, 2)
        controls.setSpacing(6)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for control in (self.search, self.on_globe, self.all_passes, self.serve):
            control.setEnabled(False)
            controls.addWidget(control)
        controls.addWidget(export_button(self.list, self.passes))
        layout.addLayout(controls)
        layout.addWidget(self._pages, 1)
        layout.addWidget(self.summary)
        self.setWidget(content)

        self._typing_pause = QTimer(self, singleShot=True, interval=250)
        self._typing_pause.timeout.connect(self._use_group)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._choose_first)
        self.on_globe.toggled.connect(self._use_group)
        self.all_passes.toggled.connect(self._use_group)
        self.serve.clicked.connect(self.use_as_constellation)
        self.list.chosen.connect(self._choose)
        self.passes.chosen.connect(self._choose_pass)
        self._passes_view.feed.ready.connect(self._show_passes)
        self.document.changed.connect(self._highlight)

    def show_listing(self, listing: Listing) -> None:
        self.listing, self._start_checked = listing, False
        self.all_passes.setChecked(False)
        self.search.clear()
        self._filter()
        self._highlight()
        for control in (self.search, self.on_globe, self.all_passes, self.serve):
            control.setEnabled(True)
        self.workspace.noted.emit(list(listing.catalog.warnings))
        if len(listing.catalog.element_sets) == 1:
            self._choose(0)
        else:
            self.bring_forward()
            self.search.setFocus()

    def use_as_constellation(self) -> None:
        """Let the listed satellites serve the terminal. Thousands take a moment to put in the session's form."""
        histories = self._listed()
        start = self._with_fresh_start(histories)
        work = partial(_members, histories, start[0]["window.start"])
        job = Job(
            "Taking the satellites",
            work,
            partial(self._serve, start),
            lambda error: self.workspace.noted.emit([str(error)]),
        )
        self.workspace.jobs.start("constellation", job)

    def _serve(self, start: tuple[Scenario, tuple[str, ...]], members: Members) -> None:
        values = {"constellation.satellites": members} | {"window.start": start[0].window.start}
        self._edit(self.document.scenario.with_values(values), "Choose the constellation", start[1])
        self.served.emit()

    def _listed(self) -> Histories:
        assert self.listing
        return tuple(self.listing.histories[row] for row in np.sort(self.list.source.rows).tolist())

    def _filter(self) -> None:
        if self.listing is None:
            return
        rows, total = self.listing.catalog.search(self.search.text()), len(self.listing.catalog.element_sets)
        self.list.show_table(self.listing.table, _SATELLITE_COLUMNS, rows)
        advice = "Click one to fly it." if rows else "Try fewer letters, or a catalogue number."
        self.summary.set_notes([f"{len(rows):,} of {total:,} satellites in {self.listing.catalog.source}. {advice}"])
        self.serve.setEnabled(bool(rows))
        self._typing_pause.start()

    def _use_group(self) -> None:
        if self.listing is None:
            return
        group = self.workspace.group
        if self.on_globe.isChecked() or self.all_passes.isChecked():
            scenario, notes = self._with_fresh_start(self.listing.histories)
            self._edit(scenario, "Start", notes)
            histories = self._listed()
            group = group if histories == group.histories else Group(histories)
        self._pages.setCurrentIndex(self.all_passes.isChecked())
        self.summary.setHidden(self.all_passes.isChecked())
        self.workspace.set_group(group, self.on_globe.isChecked())

    def _with_fresh_start(self, histories: Histories) -> tuple[Scenario, tuple[str, ...]]:
        """At a file's first use, move a start at which its elements would be stale. Later, the start is the user's."""
        checked, self._start_checked = self._start_checked, True
        return (self.document.scenario, ()) if checked else with_fresh_start(self.document.scenario, histories)

    def _edit(self, scenario: Scenario, title: str, notes: Sequence[str]) -> None:
        assert self.listing
        kept = self.listing.catalog.warnings if notes else ()  # new notes take the place of those on show
        self.document.edit(replace(self.document.session, scenario=scenario), title, notes=[*kept, *notes])

    def _choose(self, row: int) -> None:
        assert self.listing
        history = self.listing.histories[row]
        scenario, notes = self._with_fresh_start([history])
        if scenario.orbit.kind != "elements" or (scenario.orbit.history or (scenario.orbit.omm,)) != history:
            scenario = _flying(scenario, history, pass_number=1)
        self._edit(scenario, "Choose a satellite", [*notes, *history_notes(scenario)])

    def _choose_first(self) -> None:
        if len(self.list.source.rows):
            self._choose(int(self.list.source.rows[0]))

    def _choose_pass(self, row: int) -> None:
        assert self._all_passes
        found = self._all_passes
        history, number = found.group.histories[found.satellite[row]], int(found.table["pass_number"][row])
        self._edit(_flying(self.document.scenario, history, number), "Choose a pass", ())

    def _show_passes(self, found: _AllPasses) -> None:
        self._all_passes = found
        self.passes.show_table(found.table, [*_NAME_AND_NUMBER, *pass_columns(found.table, found.local_time)])
        count = f"{row_count(found.table):,} passes. Click one to study it, or a heading to sort."
        self._passes_view.notes.set_notes([count, *found.table.notes])
        self._highlight()

    def _highlight(self) -> None:
        """Mark the satellite and the pass that the window shows, if they are listed."""
        scenario, found = self.document.scenario, self._all_passes
        flown = scenario.orbit.omm if scenario.orbit.kind == "elements" else None
        self.list.highlight(self.listing.rows.get(flown) if self.listing and flown else None)
        rows = np.arange(0)
        if found and flown and flown in found.indices:
            same_number = found.table["pass_number"] == scenario.window.pass_number
            rows = np.flatnonzero(same_number & (found.satellite == found.indices[flown]))
        self.passes.highlight(int(rows[0]) if len(rows) else None)


def _flying(scenario: Scenario, history: Sequence[ElementSet], pass_number: int) -> Scenario:
    """A real pass seldom reaches the paper's 80°, so an elevation that nobody has chosen gives way to the peak."""
    unchosen = scenario.link.elevation_deg == Scenario().link.elevation_deg
    elevation: dict[str, object] = {"link.elevation_deg": None} if unchosen else {}
    return scenario.with_values(satellite_values(*history) | elevation | {"window.pass_number": pass_number})


def _members(histories: Histories, start: datetime, progress: Progress) -> Members:
    try:
        return Members.of(sets_at(histories, start))
    except InputError as error:
        raise InputError(f"Narrow the search: {error}") from None


def _find_passes(subject: Subject, progress: Progress) -> _AllPasses:
    scenario, group = subject.session.scenario, subject.group
    flown = sets_at(group.histories, scenario["window.start"])
    table, satellite = passes_and_satellites(scenario, flown, progress)
    indices = {element_set: index for index, element_set in enumerate(flown)}
    return _AllPasses(_with_ranks(table), group, indices, satellite, subject.session.view.local_time)


def _with_ranks(table: Table) -> Table:
    """Add what names and numbers are sorted by. Sorting text in a long list would stall the window."""
    names = table["name"].tolist()
    ranks = {name: rank for rank, name in enumerate(sorted(set(names), key=str.casefold))}
    name_rank = np.array([ranks[name] for name in names], dtype=int)
    return Table({**table, "name_rank": name_rank, "number_rank": table["catalog_number"].astype(float)}, table.notes)
