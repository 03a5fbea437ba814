"""Every table is copied for a spreadsheet, and exported, by itself."""

import csv
import re
from datetime import datetime

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import sagin_model
from sagin_gui.dialogs import table_commands
from sagin_gui.plots.listing import Listing
from sagin_gui.plots.pages import LISTINGS
from sagin_gui.widgets.tables import clipboard_text
from sagin_model.session.session import Session
from sagin_model.session.view import Pin
from tests.model.scenarios import ELEMENTS

CODED = ELEMENTS.with_values({"coding.scheme": "dvbs2", "link.tx_power_dbw": 38, "link.elevation_deg": None})


def _pasted():
    return list(csv.DictReader(QApplication.clipboard().text().splitlines(), delimiter="\t"))


def _press_copy(user, qtbot, widget):
    QApplication.clipboard().clear()
    user.window.activateWindow()
    widget.setFocus()
    qtbot.waitUntil(widget.hasFocus)
    qtbot.keyClick(widget, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    user.settle()


def _export_menu(user):
    menu = user.docks.passes.export.menu()
    menu.aboutToShow.emit()
    return menu.actions()


def test_the_passes_paste_as_numbers_and_whole_times_in_the_order_shown(user, qtbot):
    user.document.load(Session(CODED))
    user.settle()
    view, table = user.docks.passes.list, sagin_model.passes_table(CODED)
    view.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    _press_copy(user, qtbot, view)
    rows, order = _pasted(), np.argsort(-table["peak_elevation_deg"])
    assert [int(row["#"]) for row in rows] == (order + 1).tolist() != sorted(order + 1)
    for heading, column in (
        ("Peak (°)", "peak_elevation_deg"),
        ("Length (s)", "duration_s"),
        ("To (°)", "set_azimuth_deg"),
    ):
        assert [float(row[heading]) for row in rows] == pytest.approx(table[column][order], abs=0.5)
    assert (
        abs(datetime.fromisoformat(rows[0]["Rise (UTC)"]) - table["rise_utc"][order[0]].item()).total_seconds() <= 0.5
    )
    assert "clipboard" in user.window.statusBar().currentMessage()


def test_the_passes_are_exported_whole_and_a_failure_is_told(user, tmp_path, monkeypatch):
    user.document.load(Session(CODED))
    user.settle()
    (tmp_path / "taken.csv").mkdir()
    for name in ("mine.csv", "mine.npz", "taken.csv"):
        monkeypatch.setattr(table_commands, "ask_path", lambda *_, name=name: tmp_path / name)
        _export_menu(user)[1].trigger()
        user.settle()
    table, rows = (
        sagin_model.passes_table(CODED),
        list(csv.DictReader((tmp_path / "mine.csv").read_text().splitlines())),
    )
    assert list(rows[0]) == list(table) and [float(row["duration_s"]) for row in rows] == table["duration_s"].tolist()
    with np.load(tmp_path / "mine.npz") as saved:
        assert saved["duration_s"].tolist() == table["duration_s"].tolist()
    assert "export failed" in user.refusal()
    user.type("terminal.min_elevation_deg", "89.9")
    assert [action.isEnabled() for action in _export_menu(user)] == [False]


def test_the_answers_are_copied_whole_unless_some_are_selected(user, qtbot):
    user.document.load(Session().with_values({"receiver.symbol_rate_hz": 2e7}))
    view = user.view("answers")
    _press_copy(user, qtbot, view.text)
    assert [row["Topic"] for row in _pasted()] == [topic for topic, _ in view.listing.rows]
    assert view.text.find(view.listing.rows[0][0])
    _press_copy(user, qtbot, view.text)
    assert QApplication.clipboard().text() == view.listing.rows[0][0]


def test_no_table_pastes_a_number_with_its_unit_in_one_cell(user):
    pin = Pin(name="2026", scenario=CODED.with_values({"coding.scheme": "none", "link.bandwidth_hz": 1e4}))
    user.document.load(Session(CODED).with_view(pins=(pin,), local_time=True))
    pasted = {}
    for name in (name for name, page in LISTINGS.items() if page.wanted(user.workspace.subject())):
        view = user.view(name)
        if view.listing:
            view.actions()[0].trigger()
            pasted[name] = _pasted()
            assert len(pasted[name]) == len(view.listing.rows)
            cells = (cell for row in pasted[name] for cell in row.values())
            assert [cell for cell in cells if re.fullmatch(r"[-−]?[0-9.]+ ?[°%a-zA-Zµ/]+( [0-9]+[sm])?", cell)] == []
    contacts = sagin_model.contacts_table(CODED)
    assert [float(row["Link (s)"]) for row in pasted["contacts"]] == pytest.approx(contacts["link_time_s"], abs=0.5)
    assert sum(float(row["Searched (s)"]) for row in pasted["contacts-daily"]) == pytest.approx(86_400, abs=1)
    data = next(row for row in pasted["answers-pins"] if row["Answer"] == "Data")
    bits = [sagin_model.solve_table(each)["delivered_bits"][0] for each in (CODED, pin.scenario)]
    size = {"Mbit": 1e6, "Gbit": 1e9}[data["Unit"]]
    assert [size * float(data[name]) for name in ("Present", "'2026")] == pytest.approx(bits, rel=5e-3)


def test_names_stay_text(qapp):
    names = ("=1+1", "007", "1-2", "1E5", "3 m", "a\tb", 'say "x"', "ISS")
    listing = Listing("", ("Name", "Peak"), tuple((name, "−1.5°") for name in names), sagin_model.Table({}))
    rows = list(csv.reader(clipboard_text(listing, range(len(names))).splitlines(), delimiter="\t"))
    assert [row[0] for row in rows[1:]] == ["'=1+1", "'007", "'1-2", "'1E5", *names[4:]]
    assert {row[1] for row in rows} == {"Peak (°)", "-1.5"}
