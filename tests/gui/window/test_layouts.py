"""The layouts, what is kept of them, and how they stand up to small windows and the dark theme."""

import json
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, QRect, QSettings, Qt
from PySide6.QtWidgets import QCheckBox, QTabBar

from sagin_gui.widgets.buttons import DockButton
from sagin_gui.window.plans import PLANS
from sagin_model import load_scenario
from sagin_model.scenario.scenario import PARAMETERS, is_for_another_choice
from sagin_model.session.examples import EXAMPLES, JOBS, example_path
from sagin_model.session.view import Pin
from tests.gui.driver import LEFT

FOUR_PANELS = {"scenario", "passes", "orbit", "pass", "correlation", "ber"}
LINK_PANELS = {"scenario", "passes", "orbit", "pass", "budget", "modes"}
# Written by a window that had no layouts, Modes or Contacts. Orbit is closed, and Budget is in front of Correlation.
EARLIER_RECORD = Path(__file__).with_name("docks_before_layouts.txt").read_text(encoding="ascii").strip()
EARLIER_PANELS = {"scenario", "passes", "pass", "budget", "ber"}


def test_the_layouts_are_one_click_apart_and_change_no_number(user, monkeypatch):
    layouts, session, led = user.window.layouts, user.document.session, []
    monkeypatch.setattr(user.docks.scenario, "lead_with", led.append)
    assert layouts.names == ("Channel and BER", "Link design", "Constellation")
    assert (layouts.current, user.in_sight()) == ("Channel and BER", FOUR_PANELS)
    user.choose_layout("Link design")
    assert (layouts.current, user.in_sight(), user.docks.timeline.page) == ("Link design", LINK_PANELS, "pass-data")
    assert "coding.scheme" in led[-1]
    user.command("Constellation")
    assert user.window.layout_tabs.currentIndex() == 2
    assert "orbit" in user.in_sight() and not user.in_sight() & {"ber", "budget", "pass"}
    user.choose_layout("Channel and BER")
    assert (user.in_sight(), user.docks.timeline.page) == (FOUR_PANELS, "pass")
    assert "fading.m" in led[-1]
    assert user.document.session == session and not user.document.modified


@pytest.mark.parametrize("plan", PLANS.values(), ids=PLANS)
def test_a_layout_names_only_what_there_is(user, plan):
    names = [name for column in plan.columns for stack in column.stacks for name in stack.names]
    assert len(names) == len(set(names)) and set(names) <= user.docks.named.keys()
    assert set(plan.pages) <= {page for dock in user.docks.all for page in getattr(dock, "pages", ())}
    assert set(plan.fields) <= PARAMETERS.keys()
    for scenario in map(load_scenario, map(example_path, EXAMPLES | JOBS)):
        assert 8 <= sum(not is_for_another_choice(scenario, key) for key in plan.fields) <= 12


def test_every_panel_can_be_called_into_every_layout(user):
    for name in user.window.layouts.names:
        user.choose_layout(name)
        for dock in user.docks.all:
            dock.bring_forward()
            user.qtbot.waitUntil(lambda dock=dock: dock.objectName() in user.in_sight())
            assert not dock.isFloating() and dock.width() > 250 and dock.height() > 80, (name, dock.objectName())


def test_the_users_own_arrangement_of_each_is_kept_and_can_be_reset(user, open_window, qtbot):
    floats, closes = user.docks.orbit.findChildren(DockButton)
    qtbot.mouseClick(closes, LEFT)
    user.choose_layout("Link design")
    assert user.in_sight() == LINK_PANELS
    qtbot.mouseClick(floats, LEFT)
    user.view("pass-link")
    user.window.close()

    again = open_window(as_launched=True)
    assert again.window.layouts.current == "Link design"
    assert again.docks.orbit.isFloating() and again.docks.timeline.page == "pass-link"
    again.command("Reset Layout")
    assert again.in_sight() == LINK_PANELS and not again.docks.orbit.isFloating()
    assert again.docks.timeline.page == "pass-data"
    again.choose_layout("Channel and BER")
    assert again.in_sight() == FOUR_PANELS - {"orbit"}
    again.command("Reset Layout")
    docks = again.docks
    assert docks.scenario.x() < docks.orbit.x() == docks.timeline.x() < docks.correlation.x() == docks.ber.x()
    assert docks.orbit.y() < docks.timeline.y() and docks.correlation.y() < docks.ber.y()


def test_a_session_reopens_in_its_layout(user, open_window, tmp_path):
    user.choose_layout("Link design")
    user.docks.budget.close()
    user.view("contacts")
    user.command("Save", tmp_path / "link.json")
    again = open_window()
    again.command("Open…", tmp_path / "link.json")
    assert (again.window.layouts.current, again.in_sight()) == ("Link design", user.in_sight())


def test_the_settings_of_an_earlier_release_are_the_first_layout(user, open_window):
    QSettings().setValue("layout", EARLIER_RECORD)
    again = open_window(as_launched=True)
    assert (again.window.layouts.current, again.in_sight()) == ("Channel and BER", EARLIER_PANELS)
    assert again.window.verdict.isVisible() and again.window.verdict.width() > 1300
    again.view("contacts")
    assert again.docks.contacts in again.window.tabifiedDockWidgets(again.docks.ber)


@pytest.mark.parametrize(
    ("text", "layout", "panels"),
    [
        (EARLIER_RECORD, "Channel and BER", EARLIER_PANELS),
        (EARLIER_RECORD.split()[1], "Channel and BER", EARLIER_PANELS),
        (EARLIER_RECORD[:300], "Channel and BER", FOUR_PANELS),
        (f"A later layout|{EARLIER_RECORD}", "Link design", LINK_PANELS),
        ("Link design|0x0 ü", "Link design", LINK_PANELS),
    ],
    ids=["earlier", "earlier with no size", "cut short", "unknown", "damaged"],
)
def test_the_layout_of_any_session_opens(user, text, layout, panels):
    user.choose_layout("Link design")
    user.window.files.open_text(json.dumps({"view": {"screen": {"layout": text}}}))
    user.settle()
    assert (user.window.layouts.current, user.in_sight()) == (layout, panels)
    assert user.window.verdict.isVisible()


def test_damaged_settings_open_as_a_first_launch(user, open_window):
    for key, value in {"current": [1, 2], "Link design/docks": "?", "Link design/pages": 7}.items():
        QSettings().setValue(f"layouts/{key}", value)
    assert open_window(as_launched=True).in_sight() == LINK_PANELS


@pytest.mark.parametrize("name", JOBS)
def test_a_job_opens_in_its_own_layout(user, name):
    user.command(JOBS[name])
    assert user.window.layouts.current == user.document.session.view.screen.layout
    assert user.document.path is None  # so Save cannot overwrite the job


def test_the_paper_opens_in_its_own_layout(open_window):
    user = open_window(as_launched=True)
    for command in ("New", "Fig"):
        user.choose_layout("Link design")
        user.command(command)
        assert user.window.layouts.current == "Channel and BER"
        assert user.document.scenario.orbit.altitude_km == 300 and user.document.scenario.coding.scheme == "none"


def test_what_is_out_of_sight_is_not_computed(open_window, monkeypatch):
    user, started = open_window(as_launched=True), set()
    start = user.jobs.start
    monkeypatch.setattr(user.jobs, "start", lambda slot, job: (started.add(slot), start(slot, job)))
    user.type("link.tx_power_dbw", "3")
    assert "The verdict" in started and not started & {"Contacts", "Design answers", "Bit error rate"}
    assert len(user.docks.channel.views) == 1


def _pin_twice(user):
    changes = {"Heavy shadowing": {"fading.m": 1, "fading.k_db": 3}, "Fast": {"fading.residual_doppler_hz": 600}}
    pins = tuple(Pin(name=name, scenario=user.document.scenario.with_values(each)) for name, each in changes.items())
    user.document.edit(user.document.session.with_view(pins=pins), "Pins")


def test_at_1280_by_720_two_pins_leave_every_plot_readable_and_whole(open_window):
    user = open_window((1280, 700))
    _pin_twice(user)
    for page in ("pass", "correlation-delay", "ber"):
        for chart in user.view(page).charts:
            assert chart.box.height() >= 4 * chart.fontMetrics().height(), page
            assert chart.viewport().visibleRegion().boundingRect() == chart.rect(), page


def test_a_plot_scrolls_sooner_than_be_squeezed(user):
    _pin_twice(user)
    user.window.resizeDocks([user.docks.orbit, user.docks.timeline], [1000, 1], Qt.Orientation.Vertical)
    charts = user.view("pass").charts
    assert user.docks.timeline.height() < 200
    assert all(chart.box.height() >= 3.5 * chart.fontMetrics().height() for chart in charts)


@pytest.mark.parametrize("size", [(960, 520), (1140, 640), (1280, 700)])
def test_no_tab_is_cut_short(open_window, size):
    user = open_window(size, as_launched=True)
    for name in user.window.layouts.names:
        user.choose_layout(name)
        assert user.window.size().toTuple() == size
        for tabs in user.window.findChildren(QTabBar):
            if not tabs.visibleRegion().isEmpty():
                assert tabs.elideMode() == Qt.TextElideMode.ElideNone
                assert tabs.tabRect(tabs.count() - 1).right() <= tabs.width(), tabs.tabText(0)


def test_pages_that_do_not_fit_as_tabs_are_a_list(user):
    dock = user.docks.timeline
    dock.setFloating(True)
    dock.resize(300, 400)
    user.settle()
    assert dock.chooser.list.isVisible() and not dock.chooser.tabs.isVisible()
    dock.chooser.list.setCurrentText("Link")
    assert dock.page == "pass-link"


def test_a_small_window_shows_one_panel_at_a_time_and_grows_back(user, qtbot):
    user.docks.orbit.close()
    user.window.resize(960, 520)
    qtbot.waitUntil(lambda: user.in_sight() == {"scenario", "ber"})
    user.window.resize(1366, 740)
    qtbot.waitUntil(lambda: user.in_sight() == FOUR_PANELS - {"orbit"})


def _contrast(window, widget):
    """Return the WCAG ratio of a widget's lightest pixel to its darkest."""
    picture = window.grab(QRect(widget.mapTo(window, QPoint()), widget.size())).toImage()
    colours = {picture.pixelColor(x, y).getRgbF()[:3] for x in range(picture.width()) for y in range(picture.height())}
    light = [sum(w * c**2.2 for w, c in zip((0.2126, 0.7152, 0.0722), rgb, strict=True)) for rgb in colours]
    return (max(light) + 0.05) / (min(light) + 0.05)


def test_unchecked_boxes_and_dock_buttons_show_in_the_dark(user):
    user.command("Dark")
    box = QCheckBox()
    user.docks.orbit.header.addWidget(box)
    user.settle()
    for widget in (box, *user.docks.orbit.findChildren(DockButton)):
        assert _contrast(user.window, widget) >= 3  # WCAG 2.1, 1.4.11
