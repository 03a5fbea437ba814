import time

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication, QComboBox, QInputDialog, QLineEdit, QWidget

from sagin_gui.dialogs.information import TextDialog
from sagin_gui.dialogs.sweep import SweepDialog
from sagin_model.scenario.scenario import PARAMETERS
from sagin_model.session.paper_figures import PAPER_FIGURES
from tests.gui.driver import LEFT
from tests.model.files.samples import TLE


def test_the_form_has_every_parameter_with_its_help(user):
    for key, parameter in PARAMETERS.items():
        assert parameter.help in user.window.findChild(QWidget, key).accessibleDescription()


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("link.carrier_hz", "20 GHz", {"link.carrier_hz": 20e9}),
        ("receiver.pilot_delay_s", "0.5 ms", {"receiver.pilot_delay_s": 5e-4}),
        ("terminal.longitude_deg", "2°30′W", {"terminal.longitude_deg": -2.5}),
        ("terminal.latitude_deg", "33.9S, 151.2E", {"terminal.latitude_deg": -33.9, "terminal.longitude_deg": 151.2}),
        ("fading.residual_doppler_hz", "", {"fading.residual_doppler_hz": None}),
    ],
)
def test_values_are_typed_as_people_write_them(user, key, text, expected):
    user.type(key, text)
    assert {name: user.document.scenario[name] for name in expected} == expected


def test_a_decimal_comma_is_read_and_shown_where_that_is_the_locale(open_window, tmp_path):
    QLocale.setDefault(QLocale("de_DE"))
    try:
        user = open_window()
        user.type("fading.m", "1,125")
        assert user.window.findChild(QLineEdit, "fading.m").text() == "1,125"
        user.command("Save As", tmp_path / "comma.json")
    finally:
        QLocale.setDefault(QLocale.c())
    assert '"m": 1.125' in (tmp_path / "comma.json").read_text(encoding="utf-8")


def test_a_bad_value_is_named_and_the_last_good_results_stay(user, qtbot):
    scenario, plot = user.document.scenario, user.plot("ber")
    user.type("fading.m", "0.2")
    assert "Nakagami m" in user.docks.scenario.fault.text() and "0.5 to 1000" in user.docks.scenario.fault.text()
    assert user.document.scenario == scenario and user.plot("ber") is plot
    field = user.window.findChild(QLineEdit, "fading.m")
    qtbot.keyClick(field, Qt.Key.Key_Escape)
    assert field.text() == "8" and user.docks.scenario.fault.isHidden()


def test_an_impossible_orbit_says_why_in_the_panels_that_need_it(user):
    user.type("orbit.inclination_deg", "5")
    assert "inclination" in user.view("pass").message.text()
    assert user.plot("ber").data["ber_exact"][10] == pytest.approx(7.371e-2, rel=1e-3)
    user.command("Undo")
    assert not user.view("pass").message.isVisible()


def test_the_ber_follows_a_drag_which_is_one_undo_step(user):
    before = user.plot("ber").data["ber_exact"]
    user.drag_slider("fading.residual_doppler_hz", 0.2, 0.4, 0.6, 0.8)
    assert user.document.scenario.fading.residual_doppler_hz == pytest.approx(1600, abs=40)
    assert user.plot("ber").data["ber_exact"][-1] > 1000 * before[-1]
    user.drag_slider("fading.residual_doppler_hz", 0.5)
    assert user.document.undo_stack.count() == 2
    user.command("Undo")
    user.command("Undo")
    assert (user.plot("ber").data["ber_exact"] == before).all() and not user.document.modified
    user.command("Redo")
    assert user.window.isWindowModified()


def test_an_edit_recomputes_only_what_shows_and_depends_on_it(user, monkeypatch):
    started, start = [], user.jobs.start
    monkeypatch.setattr(user.jobs, "start", lambda slot, job: (started.append(slot), start(slot, job)))
    user.type("link.tx_power_dbw", "33")
    assert set(started) - {"recovery"} == {
        "Bit error rate",
        "The pass",
        "The verdict",
        user.view("pass").accessibleName(),
    }


def test_the_newest_edit_wins(user):
    for doppler_hz in range(100, 1700, 100):
        user.document.set_values({"fading.k_db": 10, "fading.m": 12, "fading.residual_doppler_hz": doppler_hz}, "Edit")
    assert user.docks.ber.views["ber"].feed.outdated
    assert user.plot("ber").data["ber_exact"][20] == pytest.approx(0.09938, rel=1e-3)  # by brute-force integration
    assert not user.docks.ber.views["ber"].feed.outdated


def test_a_preset_gives_the_published_snr(user):
    user.command("Set 1, LEO-600, S band, down")
    assert user.plot("budget").data["level_db"][-1] == pytest.approx(6.6, abs=0.15)


def test_only_the_chosen_kind_of_orbit_shows_its_fields(user):
    user.docks.scenario.headings["orbit"].button.click()
    kind = user.window.findChild(QComboBox, "orbit.kind")
    kind.setCurrentIndex(1)
    kind.activated.emit(1)
    user.settle()
    assert user.window.findChild(QLineEdit, "orbit.raan_deg").isVisible()
    assert not user.window.findChild(QLineEdit, "orbit.altitude_km").isVisible()
    assert user.docks.passes.list.model().rowCount() > 1


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the time zone cannot be changed here")
def test_local_time_is_labelled(user, monkeypatch):
    user.type("window.start", "2026-03-01 12:00")
    assert user.readings()[0] == "12:00:00 UTC"
    with monkeypatch.context() as zone:
        zone.setenv("TZ", "IST-5:30")
        time.tzset()
        user.command("Local Time")
        shown = user.readings()[0], user.window.findChild(QLineEdit, "window.start").text()
        unit = user.plot("pass").charts[0].x.unit
    time.tzset()
    assert shown == ("17:30:00 UTC+05:30", "2026-03-01 17:30:00+05:30")
    assert unit == "local, UTC+05:30"


def test_any_parameter_makes_the_axis_and_any_other_the_family(user):
    user.command("Sweep")
    dialog = user.window.findChild(SweepDialog)
    dialog.key.setCurrentIndex(dialog.key.findData("receiver.pilot_delay_s"))
    dialog.family.setCurrentIndex(dialog.family.findData("receiver.pilot_delay_s"))
    dialog.accept()
    assert "another parameter" in dialog.fault.text()
    dialog.family.setCurrentIndex(dialog.family.findData("link.snr_db"))
    dialog.values.setText("10, 20")
    dialog.accept()
    data = user.plot("ber").data
    assert data["ber_exact"][data["receiver.pilot_delay_s"] == 0] == pytest.approx([7.321e-2, 9.677e-4], rel=1e-3)


def test_models_switch_on_beside_the_exact_curve(user):
    for name in ("gamma", "printed"):
        user.docks.ber.switches[name].trigger()
    plot = user.plot("ber")
    assert (plot.data["ber_gamma"][20], plot.data["ber_printed"][20]) == pytest.approx((6.793e-4, 5.874e-3), rel=1e-3)
    assert "too low" in " ".join(plot.notes)
    user.document.set_values({"receiver.modulation": "qpsk"}, "Edit")
    assert "printed model is not drawn" in " ".join(user.plot("ber").notes)


def test_simulated_points_agree_and_go_stale_after_an_edit(user, qtbot):
    user.type("simulation.max_symbols", "2e5")
    qtbot.mouseClick(user.docks.ber.simulate, LEFT)
    data = user.plot("ber").data
    assert data["simulated_ber_low"][10] < 7.371e-2 < data["simulated_ber_high"][10]
    user.type("fading.m", "2")
    assert "Simulated (stale)" in user.legend("ber") and "simulated_ber" not in user.plot("ber").data
    user.command("Undo")
    assert "Simulated, 95%" in user.legend("ber")


def test_a_long_simulation_shows_points_and_progress_and_can_be_cancelled(user, qtbot):
    user.document.set_values({"simulation.max_symbols": 1e12, "simulation.errors": 1e9}, "Edit")
    user.docks.ber.simulate.click()
    view = user.docks.ber.views["ber"]
    qtbot.waitUntil(lambda: "simulated_ber" in view.plot.data, timeout=60_000)
    qtbot.waitUntil(lambda: user.window.progress.title.text() == "Simulating", timeout=60_000)
    qtbot.mouseClick(user.window.progress.cancel, LEFT)
    assert "stopped early" in " ".join(user.plot("ber").notes)
    assert user.docks.ber.simulate.text() == "Simulate" and user.window.progress.isHidden()


def test_a_pin_keeps_its_curves_and_says_what_differs(user, monkeypatch):
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("<b>before", True))
    user.command("Pin the Present")
    user.type("fading.m", "2")
    data = user.plot("ber").data
    assert (data["pin1_ber"][20], data["ber_exact"][20]) == pytest.approx((1.132e-3, 8.567e-3), rel=1e-3)
    for name in ("ber", "pass", "pilots", "correlation-delay"):
        assert "<b>before (Nakagami m 8)" in user.legend(name)
    user.docks.pins.restore.click()
    assert user.document.scenario.fading.m == 8
    user.docks.pins.remove.click()
    assert "pin1_ber" not in user.plot("ber").data


def test_the_answers_are_in_words(user):
    user.docks.answers.bring_forward()
    user.type("link.snr_db", "20")
    text = user.docks.answers.views["answers"].text.toPlainText()
    assert all(answer in text for answer in ("15.75 dB", "4.25 dB to spare", "1.02 ms", "512 Hz", "6.62e-06"))


def test_an_elevation_that_the_pass_never_reaches_is_pointed_out(user):
    user.type("orbit.peak_elevation_deg", "40")
    assert user.view("ber").notes.text.startswith(
        "This pass is designed to peak at 40°, but these numbers are for 80°."
    )
    user.type("link.elevation_deg", "")
    assert not user.view("ber").notes.text
    assert "Present, at the 40.0° peak" in user.legend("ber")


def test_shortcuts_work_while_a_field_has_the_focus(user, qtbot):
    user.type("fading.m", "3")
    field = user.window.findChild(QLineEdit, "fading.m")
    user.window.activateWindow()
    field.setFocus()
    qtbot.waitUntil(field.hasFocus)
    qtbot.keyClick(field, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert user.document.scenario.fading.m == 8


def test_a_paper_figure_sets_scenario_and_sweep_and_simulates(user):
    figure = next(figure for figure in PAPER_FIGURES if "delay" in figure.name)
    user.command(figure.title)
    data = user.plot("ber").data
    assert sorted(set(data["snr_db"])) == pytest.approx([6.82, 11.82, 16.82], abs=0.02)
    assert {"ber_exact", "ber_gamma", "simulated_ber"} <= data.keys()
    assert "caption" in user.window.notices.strip.text


def test_dragging_the_lag_raises_the_ber_around_the_peak_of_the_iss(user):
    user.window.files.open_example("iss")
    user.settle()
    before = user.plot("pass").data["ber"]
    user.drag_slider("receiver.prediction_lag_s", 0.55, 0.62)
    rise = user.plot("pass").data["ber"] / before
    assert rise[len(rise) // 2] > 2 and rise[[0, -1]] == pytest.approx(1, abs=0.01)


def test_the_catalogue_and_the_papers_numbers_are_copied_as_they_are_listed(user):
    catalog = user.docks.catalog
    assert not any(action.isEnabled() for action in catalog.list.actions())
    user.window.files.open_text(TLE)
    user.settle()
    for search, names in (("bravo", ["BRAVO-2"]), ("no such", [])):
        catalog.search.setText(search)
        catalog.list.actions()[0].trigger()
        user.settle()
        assert [line.split("\t")[0] for line in QApplication.clipboard().text().splitlines()] == ["Name", *names]
    user.command("Its Numbers")
    next(each for each in user.window.findChild(TextDialog).buttons.buttons() if "Copy" in each.text()).click()
    assert "\t0.8135" in QApplication.clipboard().text()


def test_a_file_that_is_named_like_a_key_keeps_its_name(user, tmp_path, monkeypatch):
    monkeypatch.setattr("sagin_gui.state.wording._users_texts", [])
    (tmp_path / "fading.m").write_text('{"fading.k_db": 99}')
    user.window.files.open(tmp_path / "fading.m")
    user.settle()
    text = user.refusal()
    assert text.startswith("fading.m") and "“Rician K” (fading.k_db)" in text
