import threading

import numpy as np
import pytest

import sagin_model as sagin
from sagin_gui.dialogs import radio
from tests.gui.driver import PATIENCE_S

SENT = np.full(2000, 0.5, np.complex64)


@pytest.fixture
def emulation(user, tmp_path, monkeypatch):
    SENT.tofile(tmp_path / "sent.cf32")
    monkeypatch.setattr(radio, "ask_path", lambda *_: tmp_path / "sent.cf32")
    user.command("Emulate the Pass")
    dialog = user.window.findChild(radio.EmulateDialog)
    dialog.source.button.click()
    user.settle()
    return dialog


def start(user, dialog):
    dialog.start_button.click()
    user.settle()
    return dialog.report.toPlainText()


def test_a_refusal_is_mended_in_place_and_the_samples_are_those_of_python(user, emulation, tmp_path):
    assert "pass 1, at 2 GHz" in emulation.heading.text()
    assert emulation.about_source.text().endswith("Give the sample rate.")
    assert start(user, emulation).endswith("Give the sample rate.")
    emulation.rate.setText("1 MHz")
    emulation.start.setEditText("peak")
    assert "6.0 dB below" in start(user, emulation)
    assert emulation.about_source.text() == "2,000 samples of cf32_le at 1 MHz, which last 2 ms."
    output = tmp_path / "sent-received.sigmf-data"
    expected = sagin.emulate_samples(user.document.scenario, SENT, 1e6, start="peak")
    assert np.array_equal(np.fromfile(output, "c8"), expected)

    emulation.noise.click()
    emulation.normalise.click()
    user.will_answer("Cancel")
    start(user, emulation)
    assert np.array_equal(np.fromfile(output, "c8"), expected)
    user.will_answer("Replace")
    start(user, emulation)
    expected = sagin.emulate_samples(user.document.scenario, 2 * SENT, 1e6, start="peak", noise=False)
    assert np.fromfile(output, "c8") == pytest.approx(expected)

    emulation.target.edit.setText(emulation.source.edit.text())
    assert "it is an input" in start(user, emulation)


def test_it_shows_progress_and_cancel_leaves_no_file(user, emulation, tmp_path, monkeypatch):
    go_on, emulate = threading.Event(), radio.emulate_recording

    def held(*arguments, **options):
        def progress(fraction):
            arguments[-1](fraction)
            if fraction >= 0.2:
                go_on.wait(PATIENCE_S)
                arguments[-1](fraction)

        return emulate(*arguments[:-1], progress, **options)

    monkeypatch.setattr(radio, "emulate_recording", held)
    emulation.rate.setText("1M")
    before = set(tmp_path.iterdir())
    emulation.start_button.click()
    user.qtbot.waitUntil(lambda: emulation.bar.value() == 200, timeout=1000 * PATIENCE_S)
    assert emulation.close_button.text() == "Cancel" and not emulation.start_button.isEnabled()
    emulation.close_button.click()
    go_on.set()
    user.settle()
    assert emulation.isVisible() and emulation.report.toPlainText().startswith("Cancelled")
    assert set(tmp_path.iterdir()) == before
    emulation.close_button.click()
    assert not emulation.isVisible()


def test_the_channel_is_exported_as_chosen(user, tmp_path):
    user.command("Export the Channel")
    dialog = user.window.findChild(radio.ChannelDialog)
    assert start(user, dialog) == "Choose a folder to write into."
    dialog.folder.edit.setText(str(tmp_path / "window"))
    dialog.switches["sigmf"].click()
    dialog.start.setEditText("1 min")
    dialog.duration.setText("2 s")
    dialog.rate.setText("500")
    assert "6 files for 2 s" in start(user, dialog)
    choice = {"formats": "csv,gr-satellites,ntn,sib19", "start": 60, "duration_s": 2, "rate_hz": 500}
    sagin.save_channel(user.document.scenario, tmp_path / "python", **choice)
    ours, theirs = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in ("window", "python")
    )
    assert ours == theirs
    asked = user.will_answer("Cancel")
    start(user, dialog)
    assert "channel.csv" in asked[0]
