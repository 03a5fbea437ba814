import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QScrollBar,
    QTabBar,
    QWidget,
)

from sagin_gui.dialogs.information import MANUAL, ManualDialog, TextDialog
from sagin_gui.plots.pages import PAGES
from sagin_gui.widgets.buttons import DockButton
from sagin_gui.widgets.theme import colour
from sagin_model.about import VERSION
from sagin_model.session.examples import EXAMPLES
from tests.gui.driver import LEFT

# The exact BER at the paper's setting and 10, 20 and 30 dB, by brute-force integration.
REFERENCE_BER = [7.371e-2, 1.132e-3, 2.134e-5]


def test_it_opens_on_a_finished_result(user):
    data = user.docks.ber.views["ber"].plot.data
    assert data["ber_exact"][[10, 20, 30]] == pytest.approx(REFERENCE_BER, rel=1e-3)
    assert "el 80.0°" in user.readings()
    assert "Es/N₀ 11.8 dB" in user.readings()  # the paper's 11.82 dB
    assert user.docks.passes.list.model().rowCount() == 1
    assert not user.window.isWindowModified()


def test_every_page_draws_its_plot(user):
    assert "no frames" in user.view("modes-errors").message.text()
    user.document.set_values({"coding.scheme": "dvbs2", "constellation.walker": "53:600/20/1", "window.hours": 1}, "")
    for name in PAGES.keys() - {"globe", "sky", "pass-measured"}:
        view = user.view(name)
        assert len(view.charts) == len(view.plot.charts), name
        picture = view.charts[0].grab().toImage()
        middle = picture.height() // 2
        assert len({picture.pixel(x, middle) for x in range(picture.width())}) > 3, name
    assert "Load Measured Doppler" in user.view("pass-measured").message.text()


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_opens_with_its_sentence(user, name):
    user.command(EXAMPLES[name])
    assert user.window.notices.strip.text == user.document.session.notes.splitlines()[0]
    assert np.isfinite(user.plot("pass").data["ber"]).all()
    assert user.document.path is None  # so Save cannot overwrite the example


def test_playing_moves_the_one_cursor_and_stops_at_the_set(user, qtbot):
    transport = user.window.transport
    qtbot.keyClick(transport.slider, Qt.Key.Key_Home)
    assert "el 10.0°" in user.readings()
    assert user.readings()[2].startswith("Doppler +")
    rising = user.docks.orbit.globe.grab().toImage()
    transport.speed.setCurrentText("3000×")
    qtbot.mouseClick(transport.play, LEFT)
    qtbot.waitUntil(lambda: not user.workspace.cursor.playing, timeout=30_000)
    assert transport.slider.value() == transport.slider.maximum()
    assert user.readings()[2].startswith("Doppler −")
    assert user.docks.orbit.globe.grab().toImage() != rising
    assert not user.document.modified


def test_hovering_reads_a_curve(user, qtbot):
    chart = user.view("ber").charts[0]
    chart.grab()
    point = chart.to_pixels().map(QPointF(30, np.log10(REFERENCE_BER[2]))).toPoint()
    qtbot.mouseMove(chart.viewport(), point)
    assert chart.reading[1] == "Exact: 2.134e-05\nat 30 dB"


def test_a_click_on_the_globe_places_the_terminal_and_a_drag_turns_it(user, qtbot):
    globe = user.docks.orbit.globe
    centre = QPoint(globe.width() // 2, globe.height() // 2)
    qtbot.mouseClick(globe, LEFT, pos=centre)
    terminal = user.document.scenario.terminal
    assert (terminal.latitude_deg, terminal.longitude_deg) == pytest.approx((30.9, -1.4), abs=0.6)
    qtbot.mousePress(globe, LEFT, pos=centre)
    qtbot.mouseMove(globe, centre + QPoint(40, 0))
    qtbot.mouseRelease(globe, LEFT, pos=centre + QPoint(40, 0))
    assert globe.camera.longitude_deg < -10
    assert user.document.scenario.terminal == terminal


def test_the_window_fits_a_small_screen(user):
    size = user.window.minimumSizeHint()
    assert size.width() <= 1280 and size.height() <= 700


def test_the_theme_reaches_the_plots(user):
    user.command("Dark")
    assert colour("paper").lightness() < 60
    assert user.view("ber").charts[0].grab().toImage().pixelColor(1, 1) == colour("paper")
    user.command("Light")
    assert user.view("ber").charts[0].grab().toImage().pixelColor(1, 1).name() == "#ffffff"


def test_every_control_has_a_name_and_takes_the_keyboard(user):
    kinds = (QAbstractButton, QAbstractSlider, QComboBox, QLineEdit, QAbstractItemView, QTabBar)
    checked = 0
    areas = [part for dock in user.docks.all for part in (dock.titleBarWidget(), dock.widget())]
    for area in (*areas, user.window.transport):
        for control in area.findChildren(QWidget):
            part_of_another = isinstance(control.parent(), kinds) or control.window() is not user.window
            if isinstance(control, kinds) and not (
                isinstance(control, QScrollBar | QHeaderView | DockButton) or part_of_another
            ):
                assert control.accessibleName() or control.text(), control
                assert control.focusPolicy().value & Qt.FocusPolicy.TabFocus.value, control
                checked += 1
    assert checked > 80


def test_no_two_commands_share_a_shortcut(user):
    shortcuts = [keys.toString() for action in set(user.window.commands()) for keys in action.shortcuts()]
    shortcuts = [keys for keys in shortcuts if keys]
    assert len(shortcuts) == len(set(shortcuts)) > 20


def test_help_works_offline_and_covers_every_panel(user):
    user.command("The Panels")
    manual = user.window.findChild(ManualDialog)
    assert all(dock.windowTitle() in manual.browser.toPlainText() for dock in user.docks.all)
    for row in range(len(MANUAL)):
        manual.contents.setCurrentRow(row)
        assert len(manual.browser.toPlainText()) > 500


@pytest.mark.parametrize(
    ("command", "words"),
    [("About", (VERSION, "arXiv:2601.17859")), ("Keyboard", ("Ctrl+S",)), ("Its Numbers", ("0.8135",))],
)
def test_information_dialogs(user, command, words):
    user.command(command)
    text = user.window.findChild(TextDialog).browser.toPlainText()
    assert all(word in text for word in words)


def test_an_unexpected_error_is_shown_and_logged(user, qapp, monkeypatch):
    monkeypatch.setattr("sagin_gui.plots.budget.budget.budget_steps", lambda *_, **__: 1 / 0)
    assert "unexpected" in user.view("budget").message.text()
    assert isinstance(user.crashes.pop(), ZeroDivisionError)
    errors = user.window.errors
    next(button for button in errors.box.buttons() if button.text() == "Copy Details").click()
    assert "Traceback" in qapp.clipboard().text()
    assert "ZeroDivisionError" in errors.log_path.read_text(encoding="utf-8")
    user.docks.budget.close()
    user.type("link.tx_power_dbw", "35")
    assert "Es/N₀ 16.8 dB" in user.readings()
