"""The Catalogue dock: the satellites of an element file, on the globe and with all their passes."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from sagin_gui.panels.dock import Dock
from sagin_gui.plots.description import Subject
from sagin_gui.state.workspace import Feed, Workspace, values_of
from sagin_gui.widgets.buttons import tool_button
from sagin_gui.widgets.columns import Column, ColumnsView, pass_columns
from sagin_gui.widgets.labels import NoteStrip
from sagin_gui.widgets.result_view import ResultView
from sagin_gui.widgets.text_box import TextBox
from sagin_model.base.table import Table, row_count
from sagin_model.base.work import Progress
from sagin_model.files.elements.catalog import Catalog
from sagin_model.orbit.element_set import ElementSet
from sagin_model.scenario.start_time import with_fresh_start, with_satellite
from sagin_model.studies.engine.cache import keys_under
from sagin_model.studies.passes import passes_of_all
from sagin_model.studies.satellites import median_epoch, satellites

_NAME_AND_NUMBER = (
    Column("name", "Name", text=lambda name: name or "(no name)", sorted_by="name_rank"),
    Column("catalog_number", "Number", "000000000"),
)
_SATELLITE_COLUMNS = (
    *_NAME_AND_NUMBER,
    Column("epoch_utc", "Epoch (UTC)", "0000-00-00", lambda epoch: str(epoch)[:10]),
    Column("inclination_deg", "Incl.", "000.0°", "{:.1f}°".format),
    Column("mean_motion_rev_day", "Rev/day", "00.00", "{:.2f}".format),
)
_SEARCH_WINDOW = values_of(keys_under("terminal", "window", without=("window.pass_number",)))


@dataclass(frozen=True)
class Listing:
    """A catalogue with all that its list needs, so that none of it is worked out on the GUI thread."""

    catalog: Catalog
    table: Table
    epoch: datetime

    @classmethod
    def of(cls, catalog: Catalog) -> "Listing":
        return cls(catalog, _with_name_rank(satellites(catalog.element_sets)), median_epoch(catalog.element_sets))


class CatalogPanel(Dock):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Catalogue")
        self.listing: Listing | None = None
        self._group: tuple[ElementSet, ...] = ()
        self._group_number = 0
        self._start_checked = False
        self.search = TextBox(placeholderText="Search by name or number", clearButtonEnabled=True)
        self.search.setAccessibleName("Search satellites")
        self.on_globe = QCheckBox("On the globe")
        self.on_globe.setToolTip("Show all the listed satellites on the globe")
        self.all_passes = tool_button("All Passes", "List the passes of all the listed satellites", flat=False)
        self.all_passes.setCheckable(True)
        self.list, self.passes = ColumnsView("Satellites"), ColumnsView("Passes of all listed satellites")
        self._passes_view = ResultView(self.passes)
        self._passes_view.follow(
            Feed(self._passes_view, workspace, "Finding all passes", self._pass_inputs, self._find_passes)
        )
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
        for control in (self.search, self.on_globe, self.all_passes):
            control.setEnabled(False)
            controls.addWidget(control)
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
        self.list.chosen.connect(self._choose)
        self.passes.chosen.connect(self._choose_pass)
        self._passes_view.feed.ready.connect(self._show_passes)

    def show_listing(self, listing: Listing) -> None:
        self.listing, self._start_checked = listing, False
        self.all_passes.setChecked(False)
        self.search.clear()
        self._filter()
        for control in (self.search, self.on_globe, self.all_passes):
            control.setEnabled(True)
        self.workspace.noted.emit(list(listing.catalog.warnings))
        if len(listing.catalog.element_sets) == 1:
            self._choose(0)
        else:
            self.bring_forward()
            self.search.setFocus()

    def _filter(self) -> None:
        if self.listing is None:
            return
        rows, total = self.listing.catalog.search(self.search.text()), len(self.listing.catalog.element_sets)
        self.list.show_table(self.listing.table, _SATELLITE_COLUMNS, rows)
        advice = "Click one to fly it." if rows else "Try fewer letters, or a catalogue number."
        self.summary.set_notes([f"{len(rows):,} of {total:,} satellites in {self.listing.catalog.source}. {advice}"])
        self._typing_pause.start()

    def _use_group(self) -> None:
        if self.listing is None:
            return
        if self.on_globe.isChecked() or self.all_passes.isChecked():
            self._settle_start(self.listing.epoch)
            element_sets = self.listing.catalog.element_sets
            group = tuple(element_sets[row] for row in np.sort(self.list.source.rows).tolist())
            if group != self._group:
                self._group, self._group_number = group, self._group_number + 1
        self._pages.setCurrentIndex(self.all_passes.isChecked())
        self.summary.setHidden(self.all_passes.isChecked())
        self.workspace.group_changed.emit(self._group if self.on_globe.isChecked() else ())

    def _settle_start(self, epoch: datetime, elements: ElementSet | None = None) -> None:
        """At a file's first use, move a start at which its elements would be stale. Later, the start is the user's."""
        scenario, notes = self.document.scenario, tuple[str, ...]()
        if not self._start_checked:
            scenario, notes = with_fresh_start(scenario, epoch)
        self._start_checked = True
        if elements and (scenario.orbit.kind, scenario.orbit.omm) != ("elements", elements):
            scenario = with_satellite(scenario, elements).with_values({"window.pass_number": 1})
        self.document.edit(
            replace(self.document.session, scenario=scenario), "Choose a satellite" if elements else "Start"
        )
        self.workspace.noted.emit([*(self.listing.catalog.warnings if notes and self.listing else ()), *notes])

    def _choose(self, row: int) -> None:
        assert self.listing
        elements = self.listing.catalog.element_sets[row]
        self._settle_start(elements.epoch_utc, elements)

    def _choose_first(self) -> None:
        if len(self.list.source.rows):
            self.list.selectRow(0)
            self._choose(int(self.list.source.rows[0]))

    def _choose_pass(self, row: int) -> None:
        assert self.listing
        table = self.passes.source.table
        elements = self.listing.catalog.find(int(table["catalog_number"][row]))
        values = {"orbit.kind": "elements", "orbit.omm": elements, "window.pass_number": int(table["pass_number"][row])}
        self.document.set_values(values, "Choose a pass")

    def _pass_inputs(self, subject: Subject) -> Hashable:
        return _SEARCH_WINDOW(subject), self._group_number, subject.session.view.local_time

    def _find_passes(self, subject: Subject, progress: Progress) -> Table:
        group: Sequence[ElementSet] = self._group
        return _with_name_rank(passes_of_all(subject.session.scenario, group, progress))

    def _show_passes(self, table: Table) -> None:
        self.passes.show_table(table, [*_NAME_AND_NUMBER, *pass_columns(table, self.document.session.view.local_time)])
        count = f"{row_count(table):,} passes. Click one to study it, or a heading to sort."
        self._passes_view.notes.set_notes([count, *table.notes])


def _with_name_rank(table: Table) -> Table:
    """Add each name's place in the alphabet; sorting text in a long list would stall the window."""
    names = table["name"].tolist()
    ranks = {name: rank for rank, name in enumerate(sorted(set(names), key=str.casefold))}
    return Table({**table, "name_rank": np.array([ranks[name] for name in names], dtype=int)}, table.notes)
