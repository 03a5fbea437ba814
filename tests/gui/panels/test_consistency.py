"""What is marked, said and drawn in the window belongs to the scenario that it shows."""

import gzip
import json
import threading
import zipfile

import pyqtgraph as pg
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QSlider

from sagin_gui.charts.marks import Mark
from sagin_gui.state.feed import Feed
from tests.gui.driver import LEFT
from tests.model.files.samples import RECORDS, TLE


@pytest.fixture
def flying(user):
    """A window with two satellites listed, and the first one flown."""
    user.window.files.open_text(TLE)
    user.settle()
    user.click_row(user.docks.catalog.list, 0)
    return user


def _marked(view):
    return [int(view.source.rows[index.row()]) for index in view.selectionModel().selectedRows()]


def test_the_marked_pass_is_the_one_shown(flying, qtbot):
    view = flying.docks.passes.list
    steps = [
        (lambda: qtbot.keyClick(view, Qt.Key.Key_Down), 2),
        (lambda: qtbot.mouseClick(view.viewport(), Qt.MouseButton.RightButton, pos=_middle_of(view, 0)), 2),
        (lambda: qtbot.keyClick(view, Qt.Key.Key_Down), 3),
        (lambda: qtbot.mouseClick(view.viewport(), LEFT, Qt.KeyboardModifier.ControlModifier, _middle_of(view, 2)), 3),
        (lambda: view.sortByColumn(2, Qt.SortOrder.DescendingOrder), 3),
        (flying.document.undo_stack.undo, 2),
    ]
    for step, number in steps:
        step()
        flying.settle()
        assert (flying.document.scenario.window.pass_number, _marked(view)) == (number, [number - 1])


def _middle_of(view, row):
    return view.visualRect(view.model().index(row, 1)).center()


def test_the_marked_satellite_is_the_one_flown(flying, qtbot):
    view, undo = flying.docks.catalog.list, flying.document.undo_stack.undo
    qtbot.keyClick(view, Qt.Key.Key_Down)
    assert (flying.document.scenario.orbit.omm.name, _marked(view)) == ("BRAVO-2", [1])
    undo()
    assert (flying.document.scenario.orbit.omm.name, _marked(view)) == ("ALPHA (ONE)", [0])
    undo()
    assert (flying.document.scenario.orbit.kind, _marked(view)) == ("designed", [])


def test_the_mark_among_all_passes_follows_the_passes_panel(flying):
    catalog = flying.docks.catalog
    catalog.all_passes.click()
    flying.settle()
    flying.click_row(flying.docks.passes.list, 1)
    (row,) = _marked(catalog.passes)
    assert (catalog.passes.source.table["name"][row], catalog.passes.source.table["pass_number"][row]) == (
        "ALPHA (ONE)",
        2,
    )


@pytest.mark.parametrize("undone", [False, True])
def test_the_notice_about_the_start_goes_when_the_start_does(flying, undone):
    flying.type("fading.m", "3")
    assert "the window starts at the epoch" in flying.window.notices.strip.text
    if undone:
        flying.document.undo_stack.setIndex(0)
    else:
        flying.type("window.start", "2025-04-18")
    assert not flying.window.notices.isVisible()


def test_a_real_satellite_is_judged_at_its_peak_unless_an_elevation_was_chosen(flying):
    assert flying.document.scenario.link.elevation_deg is None
    flying.docks.answers.bring_forward()
    flying.settle()
    peak_deg = flying.docks.passes.list.source.table["peak_elevation_deg"][0]
    assert f"At the {int(peak_deg)}." in flying.docks.answers.views["answers"].text.toPlainText()
    flying.type("link.elevation_deg", "25")
    flying.docks.catalog.bring_forward()
    flying.click_row(flying.docks.catalog.list, 1)
    assert flying.document.scenario.link.elevation_deg == 25


def test_the_set_in_use_follows_the_start(user):
    epochs = ("2025-04-10T06:00:00", "2025-04-20T18:00:00")
    user.window.files.open_text(json.dumps([RECORDS[0] | {"EPOCH": epoch} for epoch in epochs]))
    user.settle()
    label = user.window.findChild(QLabel, "orbit.history")
    assert label.text() == "2025-04-20 18:00 UTC"
    user.type("window.start", "2025-04-12")
    assert label.text() == "2025-04-10 06:00 UTC"
    assert _marked(user.docks.catalog.list) == [0]


def test_a_3gpp_preset_keeps_the_satellite_and_says_so(flying):
    orbit = flying.document.scenario.orbit
    flying.command("Set 1, LEO-600, Ka band, down")
    assert (flying.document.scenario.orbit, flying.document.scenario.link.carrier_hz) == (orbit, 20e9)
    assert "kept ALPHA (ONE)" in flying.window.notices.strip.text


def test_a_refused_entry_stays_until_it_is_mended_or_dropped(user, qtbot):
    fault, field = user.docks.scenario.fault, user.window.findChild(QLineEdit, "link.carrier_hz")
    user.type("link.carrier_hz", "20 GHx")
    user.type("fading.m", "3")
    user.window.findChild(QCheckBox, "receiver.pilot_noise").click()
    user.type("link.bandwidth_hz", "wide")
    assert field.text() == "20 GHx"
    assert [line.split(":")[0] for line in fault.text().splitlines()] == ["Carrier", "Bandwidth"]
    user.type("link.bandwidth_hz", "1 MHz")
    assert fault.isVisible()
    qtbot.keyClick(field, Qt.Key.Key_Escape)
    assert (field.text(), fault.isVisible()) == ("2 GHz", False)


def test_a_locator_in_either_coordinate_sets_both(user):
    user.type("terminal.longitude_deg", "JN58td")
    place = user.document.scenario.terminal
    assert (place.latitude_deg, place.longitude_deg) == pytest.approx((48.1458, 11.625), abs=1e-4)


def test_the_slider_of_an_empty_field_stands_at_the_value_in_force(user):
    (slider,) = user.window.findChildren(QSlider, "link.elevation_deg")
    user.type("link.elevation_deg", "null")
    for peak_deg in (47.5, 73):
        user.type("orbit.peak_elevation_deg", str(peak_deg))
        assert 5 + 85 * slider.value() / slider.maximum() == pytest.approx(peak_deg, abs=0.2)


def test_an_earlier_plot_leaves_no_marks_behind(user):
    def marks():
        return [item for item in chart.scene().items() if isinstance(item, pg.ScatterPlotItem | Mark)]

    chart = user.view("ber").charts[0]
    count = len(marks())
    user.type("simulation.max_symbols", "5000")
    user.command("Simulate or Stop")
    kept_alive = marks()
    assert len(kept_alive) > count
    chart.box.scaleBy((0.5, 0.5))
    user.will_answer("Discard")
    user.command("New")
    assert len(marks()) == count


def test_an_edit_counts_even_if_the_work_had_yet_to_read_that_key(user, qtbot):
    started, go, results = threading.Event(), threading.Event(), []

    def work(subject, progress):
        started.set()
        go.wait(30)
        return subject.session.scenario.link.extra_loss_db

    feed = Feed(user.window, user.workspace, "Late reader", work)
    feed.ready.connect(results.append)
    feed.refresh()
    qtbot.waitUntil(started.is_set)
    user.document.set_values({"link.extra_loss_db": 7}, "Loss")
    go.set()
    user.settle()
    assert (results[-1], feed.outdated) == (7, False)
    count = len(results)
    user.type("fading.m", "3")
    assert len(results) == count


def test_satellites_with_no_number_are_listed_sorted_and_chosen(user, tmp_path):
    unnumbered = {key: value for key, value in RECORDS[0].items() if key != "NORAD_CAT_ID"}
    with zipfile.ZipFile(tmp_path / "sets.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "a.json", json.dumps([unnumbered | {"OBJECT_NAME": "МЕТЕОР"}], ensure_ascii=False).encode("cp1251")
        )
        archive.writestr("b.json", json.dumps(RECORDS[1:]))
    user.window.files.open(tmp_path / "sets.zip")
    user.settle()
    catalog = user.docks.catalog
    assert "1251" in user.window.notices.strip.text
    catalog.list.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    assert [catalog.list.model().index(row, 1).data() for row in (0, 1)] == ["270002", ""]
    catalog.all_passes.click()
    user.settle()
    row = catalog.passes.source.table["name"].tolist().index("МЕТЕОР")
    user.click_row(catalog.passes, row)
    assert (user.document.scenario.orbit.omm.name, _marked(catalog.passes)) == ("МЕТЕОР", [row])


def test_a_session_from_an_archive_is_never_saved_over_it(user, tmp_path):
    (tmp_path / "a.json.gz").write_bytes(gzip.compress(b'{"receiver.symbol_rate_hz": 9600}'))
    user.window.files.open(tmp_path / "a.json.gz")
    user.settle()
    assert (user.document.scenario.receiver.symbol_rate_hz, user.document.path) == (9600, None)
    assert "30.18 dB higher" in user.window.notices.strip.text
