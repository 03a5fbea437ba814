"""The budget's table, and the two things that the form takes from files."""

import csv

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QApplication, QComboBox

from tests.model.files.test_climate_maps import made_up_wheel


def _rows(view):
    return {row[0].strip(): row[1:] for row in view.listing.rows}


def _choose_measured(user, path):
    user.will_choose(path)
    box = user.window.findChild(QComboBox, "terminal_antenna.pattern")
    box.setCurrentIndex(box.findData("table"))
    box.activated.emit(box.currentIndex())
    user.settle()
    return box


def test_the_table_follows_edits_and_the_cursor_and_pastes_as_numbers(user, qtbot):
    view = user.view("budget-table")
    user.type("link.noise_temperature_k", "100 K")
    assert _rows(view)["G/T"] == ("dB/K", "−20.00", "−20.00", "−20.00")
    user.workspace.cursor.move_to(0)
    qtbot.waitUntil(lambda: _rows(view)["Apparent elevation"][3] == "10.09", timeout=60_000)
    assert _rows(view)["Margin"][1] in view.summary.text()
    view.copy()
    pasted = {row[0]: row[1:] for row in csv.reader(QApplication.clipboard().text().splitlines(), delimiter="\t")}
    assert pasted["G/T"] == ["dB/K", "-20.00", "-20.00", "-20.00"]
    assert float(pasted["Path loss"][1]) == pytest.approx(-148.14, abs=0.01)


def test_the_table_is_exported_and_is_in_the_report(user, tmp_path):
    user.will_choose(tmp_path / "sheet.csv")
    user.view("budget-table").actions()[1].trigger()
    user.settle()
    rows = {row["line"]: row for row in csv.DictReader((tmp_path / "sheet.csv").read_text().splitlines())}
    assert float(rows["Es/N₀"]["at_link_elevation"]) == pytest.approx(11.83, abs=0.01)
    user.command("Export Report", tmp_path / "report.pdf")
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages[:3])
    assert all(word in text for word in ("EIRP", "228.60", "Margin", "148.14"))


def test_a_pattern_is_loaded_in_one_step_and_a_bad_one_changes_nothing(user, tmp_path):
    before = user.document.scenario
    (tmp_path / "bad.csv").write_text("angle,gain\n0,6\n30,five\n60,1\n")
    box = _choose_measured(user, tmp_path / "bad.csv")
    assert "line 3" in user.refusal()
    assert (user.document.scenario, box.currentData()) == (before, "fixed")
    (tmp_path / "good.csv").write_text("angle,gain\n0,6\n60,1\n")
    _choose_measured(user, tmp_path / "good.csv")
    assert _rows(user.view("budget-table"))["Terminal antenna"][1] == "6.00"
    user.document.undo_stack.undo()
    assert user.document.scenario == before


def test_without_itur_the_climate_button_asks_for_its_wheel_once(user, tmp_path, monkeypatch):
    monkeypatch.setattr("sagin_model.files.climate_maps.find_spec", lambda _: None)
    asked = user.will_answer("Choose the Wheel")
    user.command("Fill In the Climate", made_up_wheel(tmp_path / "itur.whl"))
    assert "pip install itur" in asked[0]
    user.type("weather.rain_rate_mm_h", "9")
    user.docks.scenario.climate.click()
    user.settle()
    assert user.document.scenario.weather.rain_rate_mm_h == 1
