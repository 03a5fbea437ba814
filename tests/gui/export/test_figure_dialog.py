"""Making a figure in the window, and having it again from the session."""

import io

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QInputDialog

from sagin_gui import export_commands
from sagin_gui.dialogs.figure import FigureDialog
from sagin_gui.dialogs.sweep import SweepDialog
from sagin_gui.export import folder
from sagin_gui.launcher import main
from sagin_gui.plots.pages import PAGES
from sagin_gui.window import start
from sagin_model.session.file import read_session
from tests.model.session.test_figures import SESSION, WITH_FIGURES


@pytest.fixture
def export_ber(monkeypatch, tmp_path):
    """Runs `sagin export` for the BER plot alone, and returns its file."""

    def run(session, suffix, *flags):
        with monkeypatch.context() as patch:
            patch.setattr(folder, "PAGES", {"ber": PAGES["ber"]})
            patch.setattr(folder, "LISTINGS", {})
            patch.setattr(start, "window_picture", lambda _: b"")
            patch.setattr("sagin_gui.launcher.prepare_process", lambda: None)
            assert main(["export", str(session), "--out", str(tmp_path / "out"), "--format", suffix, *flags]) == 0
        return (tmp_path / "out" / f"ber.{suffix}").read_bytes()

    return run


def open_dialog(user, name="ber"):
    user.view(name)
    user.workspace.export_wanted.emit(name, "figure")
    user.settle()
    (dialog,) = [each for each in user.window.findChildren(FigureDialog) if each.isVisible()]
    return dialog


def enter(user, field, text):
    field.setFocus()
    field.selectAll()
    user.qtbot.keyClicks(field, text)
    user.qtbot.keyClick(field, Qt.Key.Key_Return)
    user.settle()


def zoom(user, name, **ranges):
    box = user.view(name).charts[0].box
    box.setRange(**ranges, padding=0)
    box.sigRangeChangedManually.emit([True, True])


def texts(dialog):
    return [field.text() for pair in dialog.ranges.fields for field in pair]


def test_the_command_line_repeats_a_figure_made_in_the_window(user, tmp_path, export_ber, monkeypatch):
    user.document.set_values({"simulation.max_symbols": 5000}, "Edit")
    user.docks.ber.edit_sweep()
    sweep = user.window.findChild(SweepDialog)
    for box, text in ((sweep.key, "Eb/N₀"), (sweep.family, "Modulation"), (sweep.line_family, "Shadowing")):
        box.setCurrentText(text)
    sweep.values.setText("QPSK; 16-QAM; 64-QAM")
    sweep.line_values.setText("light; heavy")
    sweep.points.setValue(5)
    sweep.accept()
    user.docks.ber.simulate.click()
    user.settle()
    zoom(user, "ber", xRange=(2.0012, 25), yRange=(-3, -1))
    dialog = open_dialog(user)
    assert texts(dialog) == ["2", "25", "0.001", "0.1"]
    enter(user, dialog.ranges.fields[0][1], "30 dB")
    enter(user, dialog.curves.rows["simulated"][1], "Monte Carlo")
    dialog.curves.rows["Target"][0].click()
    dialog.legend.setCurrentText("Inside, lower left")
    user.settle()
    image = dialog.preview.image.convertToFormat(QImage.Format.Format_RGBA8888)
    previewed = np.array(image.constBits()).reshape(image.height(), image.width(), 4)
    user.will_choose(tmp_path / "figure.pdf")
    dialog.accept()
    user.command("Save As", tmp_path / "figure.json")

    kept = read_session(tmp_path / "figure.json")[0].figure("ber")
    assert [(each.low, each.high) for each in kept.ranges] == [(2, 30), (1e-3, 0.1)]
    assert (kept.size, kept.legend, len(kept.curves)) == ("one-column", "lower left", 2)
    monkeypatch.setattr(export_commands, "run_simulation", None)  # the points come from the file
    assert export_ber(tmp_path / "figure.json", "pdf") == (tmp_path / "figure.pdf").read_bytes()
    picture = export_ber(tmp_path / "figure.json", "png", "--dpi", str(round(image.width() / 3.5)))
    assert np.array_equal(Image.open(io.BytesIO(picture)), previewed)


def test_the_command_line_can_change_the_size_and_the_scenario(export_ber):
    assert Image.open(io.BytesIO(export_ber(WITH_FIGURES, "png", "--size", "slide", "--dpi", "50"))).width == 500
    data = np.load(io.BytesIO(export_ber(WITH_FIGURES, "npz", "--set", "simulation.seed=7")))
    own, pins = SESSION.view.points
    assert data["simulated_errors"].tolist() != list(own.errors) and data["simulated_bits"].all()
    assert data["pin1_simulated_errors"].tolist() == list(pins.errors)


def test_typed_ranges_stand_until_the_plot_is_zoomed_again(user):
    zoom(user, "ber", xRange=(5, 25), yRange=(-3, -1))
    dialog = open_dialog(user)
    enter(user, dialog.ranges.fields[0][0], "8")
    dialog.keep.click()
    dialog = open_dialog(user)
    assert texts(dialog)[0] == "8"
    dialog.take_zoom.click()
    assert texts(dialog)[0] == "5"
    dialog.take_whole.click()
    assert not dialog.choices().ranges
    dialog.reject()
    zoom(user, "ber", xRange=(12, 25))
    dialog = open_dialog(user)
    assert texts(dialog)[0] == "12"
    dialog.reject()
    user.command("Undo")
    assert not user.document.session.view.figures


def test_a_bad_range_is_told_and_nothing_is_kept(user):
    dialog = open_dialog(user, "pass")
    time, ber = dialog.ranges.fields[0][0], dialog.ranges.fields[-2][0]
    for field, text, told in (
        (ber, "0", "above 0"),
        (ber, "5", "above its start"),
        (ber, "x", '"x"'),
        (time, "7", "time of day"),
    ):
        enter(user, field, text)
        dialog.keep.click()
        assert told in dialog.ranges.fault.text() and dialog.isVisible() and not user.document.modified
    dialog.take_whole.click()
    rise_s = user.window.findChildren(FigureDialog)[0].plot.charts[0].x.limits[0]
    enter(user, time, str(np.datetime64(int(rise_s) + 60, "s"))[-8:])
    dialog.keep.click()
    assert user.document.session.figure("pass").ranges[0].low == int(rise_s) + 60


def test_a_pin_keeps_its_points_through_edits_simulations_and_the_file(user, tmp_path, monkeypatch):
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Before", True))
    user.document.set_values({"simulation.max_symbols": 5000}, "Edit")
    user.command("Simulate")
    before = user.plot("ber").data["simulated_errors"]
    user.command("Pin the Present")
    user.document.set_values({"fading.m": 1}, "Edit")
    assert "simulated_errors" not in user.plot("ber").data and "Simulated (stale)" not in user.legend("ber")
    user.command("Simulate")
    after = user.plot("ber").data["simulated_errors"]
    assert np.nansum(after) > np.nansum(before)
    user.command("Save As", tmp_path / "a.json")
    user.document.load(read_session(tmp_path / "a.json")[0])
    data = user.plot("ber").data
    np.testing.assert_equal((data["pin1_simulated_errors"], data["simulated_errors"]), (before, after))
    user.docks.pins.restore.click()
    np.testing.assert_equal(user.plot("ber").data["simulated_errors"], before)


def test_the_switch_for_ebn0_keeps_the_range_and_simulate_serves_the_pins(user):
    user.document.load(SESSION.with_ber_view(family=None, line_family=None))
    user.docks.ber.switches["per_bit"].trigger()
    assert (user.plot("ber").charts[0].x.label, user.plot("ber").charts[0].x.limits) == ("$E_s/N_0$", (0, 40))
    user.docks.ber.switches["per_bit"].trigger()
    user.command("Simulate")
    data = user.plot("ber").data
    assert data["ebn0_db"].tolist() == [0, 20, 40] and data["pin1_simulated_bits"].all()
