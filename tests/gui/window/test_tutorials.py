"""Each tutorial's job is done in the window, by the page's own words, and the window says what the page quotes."""

import csv
import re
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QInputDialog, QMenu

from sagin_model.scenario.scenario import form_label
from tests.gui.driver import LEFT

PAGE = (Path(__file__).parents[3] / "docs" / "tutorial.md").read_text(encoding="utf-8")


class Reader:
    """Follows one section from top to bottom. What is named is bold, what is typed is code, what is read is italic."""

    def __init__(self, user, layout):
        self.user, self._layout = user, layout
        steps = re.findall(r"^\d+\. .*(?:\n   .*)*", PAGE.partition(f"\n## {layout}\n")[2].partition("\n## ")[0], re.M)
        self._left = " ".join(" ".join(steps).split())

    def follows(self, words):
        _, found, self._left = self._left.partition(words)
        assert found, f"the tutorial does not go on with {words}"

    def chooses(self, entry, path=None, dock=None):
        """Choose an entry of the menu bar, or of a dock's Export menu."""
        self.follows(f"**{entry}**")
        self.user.will_choose(path)
        titles, actions = entry.split(" ▸ "), self.user.window.menuBar().actions()
        if dock:
            dock.fill_menu(menu := QMenu(dock))
            titles, actions = titles[1:], menu.actions()
        for title in titles:
            (action,) = (each for each in actions if each.text().replace("&", "").rstrip("…") == title)
            menus = (menu for menu in self.user.window.findChildren(QMenu) if menu.menuAction() is action)
            actions = next((menu.actions() for menu in menus), ())
        action.trigger()
        self.user.settle()

    def types(self, text, key):
        self._is_at_hand(key)
        self.follows(f"`{text}` in **{form_label(key)}**")
        self.user.type(key, text)

    def sets(self, key, choice):
        self._is_at_hand(key)
        self.follows(f"{form_label(key)[1:]}** to **{choice}**")
        box = self.user.window.findChild(QComboBox, key)
        box.setCurrentText(choice)
        box.activated.emit(box.currentIndex())
        self.user.settle()

    def reads(self, words, shown=None):
        """The words are in the verdict, unless another text is `shown`."""
        self.follows(f"*{words}*")
        assert words in (self.user.window.verdict.words if shown is None else shown)

    def _is_at_hand(self, key):
        layouts = self.user.window.layouts
        assert layouts.current == self._layout and key in layouts.plan.fields


@pytest.fixture
def new_user(open_window):
    return open_window(as_launched=True)


def test_channel_and_ber(new_user, qtbot, monkeypatch, tmp_path):
    user, reader = new_user, Reader(new_user, "Channel and BER")
    reader.chooses("File ▸ New ▸ Paper's Setting")
    reader.reads("the link does not close")
    reader.types("40 dBW", "link.tx_power_dbw")
    reader.reads("the link closes for 2 min 25 s of 5 min 08 s")
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, text: (text, True))
    reader.chooses("Scenario ▸ Pin the Present Curves")
    reader.types("600 Hz", "fading.residual_doppler_hz")
    assert any("Pin 1" in label for label in user.legend("ber"))
    reader.reads("the link does not close")
    qtbot.mouseClick(user.window.verdict, LEFT)
    user.settle()
    reader.reads("the target holds up to 186 µs from a pilot", user.docks.answers.views["answers"].text.toPlainText())
    reader.types("50 µs", "receiver.pilot_delay_s")
    reader.reads("the link closes for 2 min 22 s")
    reader.follows("**Simulate**")
    user.document.set_values({"simulation.max_symbols": 2000}, "Keep the test short")
    qtbot.mouseClick(user.docks.ber.simulate, LEFT)
    user.settle()
    assert any("Simulated" in label for label in user.legend("ber"))
    reader.chooses("Export ▸ Export Figure", tmp_path / "ber.pdf", user.docks.ber)
    next(dialog for dialog in user.window.findChildren(QDialog) if dialog.isVisible()).accept()
    user.settle()
    assert (tmp_path / "ber.pdf").read_bytes().startswith(b"%PDF")


def test_link_design(new_user, tmp_path):
    user, reader = new_user, Reader(new_user, "Link design")
    reader.chooses("File ▸ New ▸ CubeSat")
    assert {"contacts", "budget", "pass", "orbit"} < user.in_sight()
    contacts = user.docks.contacts.views["contacts"]
    reader.types("48.14N 11.58E", "terminal.latitude_deg")
    reader.types("72 h", "window.hours")
    reader.reads("11 passes in 72 h, 11 with a link", contacts.listing.summary)
    reader.reads("181 Mbit", contacts.listing.summary)
    reader.reads("19.2 dB to spare at the peak")
    reader.types("30 mW", "link.tx_power_dbw")
    reader.reads("7 with a link", contacts.listing.summary)
    assert re.search(r"−[\d.]+\sdB at the mask", user.docks.budget.views["budget-table"].listing.summary)
    reader.sets("coding.mode", "Adaptive")
    reader.reads("11 with a link", contacts.listing.summary)
    reader.reads("299 Mbit", contacts.listing.summary)
    reader.reads("87.9°", contacts.table.model().index(7, 1).data(Qt.ItemDataRole.DisplayRole))
    user.click_row(contacts.table, 7)
    reader.reads("Pass 8")
    reader.chooses("Export ▸ Export Data", tmp_path / "passes.csv", user.docks.contacts)
    lines = (tmp_path / "passes.csv").read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert len(rows) == 11
    assert sum(float(row["delivered_bits"]) for row in rows) == pytest.approx(299e6, abs=0.5e6)
    reader.chooses("File ▸ Save", tmp_path / "munich.json")
    assert (tmp_path / "munich.json").exists() and not user.window.isWindowModified()


def test_constellation(new_user, tmp_path):
    user, reader = new_user, Reader(new_user, "Constellation")
    reader.chooses("File ▸ New ▸ Airliner")
    assert {"constellation", "handovers", "orbit"} < user.in_sight()
    reader.reads("a link for 100% of 6 h")
    reader.reads("991 Mbit/s on average")
    reader.sets("constellation.rule", "Stay until it sets")
    reader.reads("10.2 handovers an hour")
    reader.reads("852 Mbit/s on average")
    reader.types("87.9:144/12/1", "constellation.walker")
    reader.reads("100% coverage")
    reader.types("35°", "terminal.min_elevation_deg")
    reader.reads("77.9% coverage")
    reader.reads("gaps of up to 2 min 14 s")
    stretches = user.docks.handovers.views["handovers"]
    user.click_row(stretches.table, 2)
    assert stretches.listing.marked == 2
    reader.chooses("Export ▸ Export Data", tmp_path / "stretches.csv", user.docks.handovers)
    rows = list(csv.DictReader((tmp_path / "stretches.csv").read_text(encoding="utf-8").splitlines()))
    assert sum(float(row["duration_s"]) for row in rows) == pytest.approx(0.779 * 6 * 3600, rel=1e-3)
