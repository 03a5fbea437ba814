import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QInputDialog, QLineEdit, QMessageBox

from sagin_gui.dialogs.common import ask
from sagin_gui.window.file_actions import recent_files
from sagin_model.files.elements.omm import omm_from_element_set
from sagin_model.session.examples import example_path
from sagin_model.session.file import read_session
from sagin_model.session.session import Session
from sagin_model.studies.timeline import timeline
from tests.gui.driver import LEFT
from tests.model.files.doppler import test_json_table, test_tdm
from tests.model.studies.recordings import OFFSETS_HZ, UHF, recording

ISS = read_session(example_path("iss"))[0].scenario
FULL_SESSION = Path(__file__).parents[2] / "sessions" / "format-1.json"


@pytest.fixture
def stations(tmp_path):
    """The example's ISS, and 40 made-up neighbours."""
    iss = ISS.orbit.omm
    others = [replace(iss, catalog_number=900_000_000 + n, name=f"CUBE {n}", raan_deg=9.0 * n) for n in range(40)]
    path = tmp_path / "stations.txt"
    path.write_text(json.dumps([omm_from_element_set(each) for each in (*others, iss)]))
    return path


def drop(user, mime):
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, mime, LEFT, Qt.KeyboardModifier.NoModifier))
    user.settle()


def test_the_main_job(user, open_window, stations, tmp_path, qtbot):
    user.command("Open Elements", stations)
    qtbot.keyClicks(user.docks.catalog.search, "iss")
    user.click_row(user.docks.catalog.list, 0)
    assert user.document.scenario.orbit.omm.catalog_number == 25544
    assert "starts at the epoch" in user.window.notices.strip.text
    user.click_row(user.docks.passes.list, 2)
    assert user.document.scenario.window.pass_number == 3
    user.drag_slider("fading.residual_doppler_hz", 0.3)
    user.workspace.cursor.move_to(0.3)
    user.command("Save", tmp_path / "pass.json")
    assert not user.window.isWindowModified() and "pass.json" in user.window.windowTitle()
    data, readings = user.plot("pass").data, user.readings()
    assert user.window.close()

    again = open_window()
    assert recent_files() == [tmp_path / "pass.json", stations]
    again.command("Open…", tmp_path / "pass.json")
    assert again.readings() == readings
    assert all(np.array_equal(column, again.plot("pass").data[name]) for name, column in data.items())


def test_a_session_with_everything_in_it_survives_save_and_reopen(user, open_window, tmp_path):
    user.command("Open…", FULL_SESSION)
    session = user.document.session
    assert session.measurement and session.view.pins and session.notes == user.docks.notes.editor.toPlainText()
    user.docks.pilots.close()
    user.command("Save As", tmp_path / "copy.json")
    again = open_window()
    again.command("Open…", tmp_path / "copy.json")
    assert again.window.snapshot().with_screen(layout="") == user.window.snapshot().with_screen(layout="")
    assert replace(again.document.session, view=session.view) == session
    assert again.docks.pilots.isHidden()


def test_a_group_goes_on_the_globe_and_its_passes_can_be_sorted_and_chosen(user, stations, qtbot):
    user.command("Open Elements", stations)
    catalog = user.docks.catalog
    catalog.search.setText("cube")
    catalog.on_globe.click()
    catalog.all_passes.click()
    user.settle()
    assert len(user.docks.orbit.globe.dots.satellite_index) == 40
    catalog.passes.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    table = catalog.passes.source.table
    user.click_row(catalog.passes, 0)
    assert (
        user.document.scenario.orbit.omm.catalog_number == table["catalog_number"][table["peak_elevation_deg"].argmax()]
    )
    assert user.plot("pass").data["elevation_deg"].max() == pytest.approx(table["peak_elevation_deg"].max(), abs=0.5)


def test_elements_can_be_pasted_or_dropped(user, stations, qapp):
    qapp.clipboard().setText(json.dumps(omm_from_element_set(replace(ISS.orbit.omm, name="<b>&A[*]"))))
    user.command("Paste Elements")
    assert user.document.scenario.orbit.omm.name == "<b>&A[*]"
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(str(stations))])
    drop(user, mime)
    assert user.docks.catalog.list.model().rowCount() == 41


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{\n"fading": {"m": 4,}\n}', "line 2"),
        ('{"fading": {"k_bd": 3}}', "fading.k_db"),
        ('{"version": 2}', "version 2"),
        ('{"fadng": {}, "measured_doppler": {"time_s": [1e9, 2e9], "frequency_hz": [1, 2]}}', "fadng"),
        ('[{"time": "noon", "freq": 1}, {"time": "dusk", "freq": 2}]', "record 1"),
        ('{"time": {"0": 1, "1": 2}, "freq": {"0": 437.0015, "1": 437.0014}}', "Name their unit"),
        (test_tdm.kvn(test_tdm.segment(PATH="1,2,1")), "two-way"),
        ("Dear diary", "broken.json"),
        ("", "broken.json"),
    ],
)
def test_a_broken_file_is_named_and_leaves_the_open_work(user, tmp_path, content, words):
    user.type("fading.m", "3")
    (tmp_path / "broken.json").write_text(content)
    user.command("Open…", tmp_path / "broken.json")
    assert words in user.refusal()
    assert user.document.scenario.fading.m == 3 and user.document.modified


def test_damaged_view_state_does_not_stop_the_scenario(user, tmp_path):
    view = {"ber": {"axis": 7}, "screen": {"layout": "AAAA/wAAAAH9AAAAAQ==", "pages": ["nothing"], "camera": "x"}}
    (tmp_path / "odd.json").write_text(json.dumps({"fading": {"m": 2}, "view": view}))
    user.command("Open…", tmp_path / "odd.json")
    assert user.plot("ber").data["ber_exact"][20] == pytest.approx(8.567e-3, rel=1e-3)
    assert "damaged" in user.window.notices.strip.text


def test_a_failed_save_is_told_and_the_work_stays_unsaved(user, tmp_path):
    user.type("fading.m", "3")
    user.command("Save", tmp_path / "no such folder" / "pass.json")
    assert "not saved" in user.refusal()
    assert user.window.isWindowModified()


def will_press_enter(user):
    """Press Enter in the next question box. The returned list gets the texts of its buttons."""
    offered = []

    def press():
        box = QApplication.activeModalWidget()
        offered.extend(button.text().replace("&", "") for button in box.buttons())
        user.qtbot.keyClick(box.focusWidget() or box, Qt.Key.Key_Return)

    QTimer.singleShot(0, user.window, press)
    return offered


def test_enter_never_chooses_a_loss(user):
    button = QMessageBox.StandardButton
    for buttons, safe in ((button.Yes, button.Cancel), (button.Save | button.Discard, button.Save)):
        will_press_enter(user)
        assert ask(user.window, "Go on?", buttons | button.Cancel) == safe


def test_saving_over_another_windows_changes_asks_first(user, open_window, tmp_path):
    path, other = tmp_path / "both.json", open_window()
    user.command("Save", path)
    other.command("Open…", path)
    other.type("fading.k_db", "33")
    other.command("Save")
    user.type("fading.m", "3")
    asked = user.will_answer("Cancel")
    user.command("Save")
    assert "changed on disk" in asked[0] and read_session(path)[0].scenario.fading.k_db == 33
    offered = will_press_enter(user)
    user.command("Save", tmp_path / "mine.json")
    assert set(offered) == {"Replace", "Save As…", "Cancel"}
    assert read_session(path)[0].scenario.fading.k_db == 33 and user.document.modified
    user.will_answer("Save As")
    user.command("Save", tmp_path / "mine.json")
    assert read_session(path)[0].scenario.fading.k_db == 33
    assert read_session(tmp_path / "mine.json")[0].scenario.fading.m == 3
    path.write_text("{}")
    other.will_answer("Replace")
    other.command("Save")
    assert read_session(path)[0].scenario.fading.k_db == 33


def test_closing_asks_about_unsaved_changes_even_half_typed_ones(user, tmp_path):
    field = user.window.findChild(QLineEdit, "fading.m")
    field.selectAll()
    field.insert("3")
    user.will_answer("Cancel")
    assert not user.window.close()
    user.will_answer("Save")
    user.will_choose(tmp_path / "kept.json")
    assert user.window.close()
    assert json.loads((tmp_path / "kept.json").read_text(encoding="utf-8"))["fading"]["m"] == 3


def test_measured_doppler_is_laid_over_the_prediction(user, tmp_path, monkeypatch):
    table = timeline(ISS.with_values({"link.carrier_hz": 437.8e6}), 2)
    noise_hz = np.random.default_rng(1).normal(0, 20, len(table["doppler_hz"]))
    rows = zip(table["elapsed_s"], 437.8e6 + table["doppler_hz"] + noise_hz, strict=True)
    (tmp_path / "heard.csv").write_text("time,frequency\n" + "".join(f"{t},{f}\n" for t, f in rows))
    monkeypatch.setattr(QInputDialog, "getText", lambda *_: (str(table["time_utc"][0]), True))
    user.command("The International")
    user.command("Load Measured", tmp_path / "heard.csv")
    assert user.docks.timeline.page == "pass-measured"
    assert user.plot("pass-measured").data["rms_hz"][0] == pytest.approx(noise_hz.std(), rel=0.01)


def test_measurements_of_every_format_can_be_dropped(user, tmp_path):
    layouts = [test_json_table.LAYOUTS[name] for name in ("records", "lines", "columns", "split", "values", "table")]
    messages = [syntax(test_tdm.segment()) for syntax in (test_tdm.kvn, test_tdm.xml)]
    for number, text in enumerate(layouts + messages):
        (tmp_path / f"{number}.txt").write_text(text)
        mime = QMimeData()
        mime.setUrls([QUrl.fromLocalFile(str(tmp_path / f"{number}.txt"))])
        drop(user, mime)
        measurement = user.document.session.measurement
        assert (measurement.name, measurement.frequency_hz[0]) == (str(number), 437_001_500)
    assert user.document.scenario.link.carrier_hz == pytest.approx(437e6, abs=2e3)


def test_an_offset_for_each_pass_can_be_chosen_undone_and_saved(user, tmp_path):
    (action,) = (each for each in user.window.commands() if "Each Pass" in each.text())
    assert not action.isEnabled()
    user.document.load(Session(UHF, measurement=recording()))
    user.command("Fit an Offset")
    assert action.isChecked()
    assert user.plot("pass-measured").data["offset_hz"] == pytest.approx(OFFSETS_HZ, abs=0.01)
    user.command("Save", tmp_path / "two.json")
    user.command("Undo")
    assert not action.isChecked()
    assert user.plot("pass-measured").data["offset_hz"] == pytest.approx(200, abs=0.01)
    user.will_answer("Discard")
    user.command("Open…", tmp_path / "two.json")
    assert action.isChecked()
    user.command("Remove the Measurement")
    assert not action.isEnabled() and not action.isChecked()


WINDOW_PROCESS = """
import asyncio, os, pathlib, sys
from sagin_gui.window import recovery
from sagin_gui.window.start import run_with_window, settled

folder, ending = pathlib.Path(sys.argv[1]), sys.argv[2]
recovery.data_folder = lambda: folder

async def use(window):
    window.show()
    document = window.workspace.document
    document.set_values({"fading.m": 3.25, "simulation.max_symbols": 1e12, "simulation.errors": 1e9}, "Edit")
    while not list(folder.glob("unsaved/*.json")):
        await settled(window)
    if ending == "kill":
        os._exit(9)
    window.workspace.simulation.start()
    while window.workspace.simulation.run is None:
        await asyncio.sleep(0.01)

run_with_window(use)
"""


def run_window_process(folder, ending):
    command = [sys.executable, "-c", WINDOW_PROCESS, str(folder), ending]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)


def test_ending_in_the_middle_of_a_job_exits_cleanly(tmp_path):
    done = run_window_process(tmp_path, "quit")
    assert done.returncode == 0 and "Traceback" not in done.stderr and "QThread" not in done.stderr


def test_a_killed_windows_work_is_offered_back_but_not_a_running_ones(open_window, tmp_path, qtbot):
    assert run_window_process(tmp_path / "data", "kill").returncode == 9
    running = open_window()
    running.type("fading.m", "5")
    qtbot.waitUntil(lambda: len(list(tmp_path.glob("data/unsaved/*.json"))) == 2, timeout=30_000)

    user = open_window()
    asked = user.will_answer("Restore")
    user.command("Recover")
    assert len(asked) == 1 and user.document.scenario.fading.m == 3.25 and user.window.isWindowModified()
    assert not user.window.recovery.offer()
    user.command("Save", tmp_path / "back.json")
    qtbot.waitUntil(lambda: len(list(tmp_path.glob("data/unsaved/*.json"))) == 1, timeout=30_000)
