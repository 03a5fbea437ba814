"""The Scenario form: what leads, what is found, what is marked, and the values that it computes."""

import re
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from sagin_gui.panels.form_defaults import changed_keys, default_values
from sagin_gui.panels.form_search import found_keys
from sagin_gui.state.field_names import OWN_NAMES, SYNONYMS, field_name
from sagin_gui.widgets.form_rows import needs_html
from sagin_model import Scenario
from sagin_model.scenario.scenario import PARAMETERS, SECTION_TITLES, keys_of, unused_reason
from sagin_model.scenario.start_time import resolve_times
from sagin_model.session.examples import EXAMPLES, example_path
from sagin_model.session.file import read_session
from sagin_model.session.session import Session
from sagin_model.studies.in_force import DERIVATIONS
from tests.model.scenarios import ELEMENTS

PLACE = ["terminal.latitude_deg", "terminal.longitude_deg"]


@pytest.fixture
def form(user):
    user.docks.scenario.lead_with(["link.carrier_hz", "fading.residual_doppler_hz", *PLACE])
    user.settle()
    return user.docks.scenario


def _shown(form):
    keys = {row: key for key, row in form.rows.items()}
    return [keys[line] for line in form.column.lines if line in keys]


def _field(form, key):
    return form.findChild(QLineEdit, key)


def _plain(html):
    return re.sub("<[^>]*>", "", html)


def test_twelve_leading_fields_are_whole_in_sight_with_names_that_stand_alone(user, form, qtbot):
    keys = ["orbit.kind", *PLACE, "terminal.altitude_m", "terminal_antenna.gain_dbi", "coding.scheme", "window.start"]
    keys += ["link.tx_power_dbw", "fading.k_db", "fading.m", "receiver.pilot_delay_s", "fading.enabled"]
    form.lead_with(keys)
    user.settle()
    assert _shown(form) == keys
    for key in keys:
        assert form.rows[key].visibleRegion().boundingRect() == form.rows[key].rect(), key
    labels = [form.rows[key].label.text() for key in keys[3:6]]
    assert labels == ["Terminal height", "Terminal gain", "Coding scheme"]


def test_an_inactive_field_leads_only_once_it_has_an_effect_and_an_unknown_one_never(user, form):
    form.lead_with(["terminal_antenna.diameter_m", "receiver.pilot_boost_db", "link.carrier_hz"])
    assert _shown(form) == ["link.carrier_hz"]
    user.document.set_values({"terminal_antenna.pattern": "dish"}, "Dish")
    assert _shown(form) == ["terminal_antenna.diameter_m", "link.carrier_hz"]
    with pytest.raises(KeyError, match=r"link\.colour"):
        form.lead_with(["fading.m", "link.colour"])
    assert len(_shown(form)) == 2


def test_a_folded_field_has_no_row_and_unfolding_reaches_every_field_that_has_an_effect(user, form):
    assert "simulation.seed" not in form.rows and not _field(form, "simulation.seed").isVisible()
    for heading in form.headings.values():
        heading.button.click()
    active = {key for key in PARAMETERS if not unused_reason(user.document.scenario, key)}
    assert active <= {key for key in PARAMETERS if form.findChild(QWidget, key).isVisible()} == set(_shown(form))
    form.headings["simulation"].button.click()
    assert not _field(form, "simulation.seed").isVisible()


def test_the_tab_key_follows_the_order_on_the_screen(user, form, qtbot):
    form.lead_with(["receiver.target_ber", "link.carrier_hz", "orbit.altitude_km"])
    user.window.activateWindow()
    _field(form, "receiver.target_ber").setFocus()
    qtbot.waitUntil(_field(form, "receiver.target_ber").hasFocus)
    for wanted in (_field(form, "link.carrier_hz"), _field(form, "orbit.altitude_km"), form.headings["orbit"].button):
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        assert wanted.hasFocus()


@pytest.mark.parametrize(
    ("query", "key"),
    [
        ("frequency", "link.carrier_hz"),
        ("SNR", "link.snr_db"),
        ("es/n0", "link.snr_db"),
        ("g/t", "link.g_over_t_db_k"),
        ("EIRP", "link.tx_power_dbw"),
        ("modcod", "coding.mode"),
        ("dvb", "coding.scheme"),
        ("k factor", "fading.k_db"),
        ("min_elevation_deg", "terminal.min_elevation_deg"),
        ("terminal dish size", "terminal_antenna.diameter_m"),
        ("jakes", "fading.residual_doppler_hz"),
        ("eccentrisity", "orbit.eccentricity"),
    ],
)
def test_a_field_is_found_first_by_what_people_call_it(query, key):
    assert found_keys(query)[0] == key


def test_every_field_has_a_name_of_its_own_and_is_found_by_it_and_by_its_key():
    assert OWN_NAMES.keys() | SYNONYMS.keys() <= PARAMETERS.keys()
    assert len(set(map(field_name, PARAMETERS))) == len(PARAMETERS)
    for key in PARAMETERS:
        assert found_keys(key)[0] == key and key in found_keys(field_name(key))[:3]
    assert found_keys("") == found_keys("((") == found_keys("zzzz" * 10_000) == []


def test_a_search_shows_only_what_it_finds_and_enter_leads_there(user, form, qtbot):
    user.window.activateWindow()
    form.find_field()
    qtbot.waitUntil(form.search.hasFocus)
    qtbot.keyClicks(form.search, "baud")
    assert _shown(form) == ["receiver.symbol_rate_hz"]
    qtbot.keyClick(form.search, Qt.Key.Key_Return)
    assert _field(form, "receiver.symbol_rate_hz").hasFocus()
    form.search.setText("zzzz")
    assert "No field" in form.column.lines[0].text()
    form.search.setFocus()
    qtbot.keyClick(form.search, Qt.Key.Key_Escape)
    assert _shown(form) == ["link.carrier_hz", "fading.residual_doppler_hz", *PLACE]


def test_a_found_field_that_is_inactive_says_what_turns_it_on_and_leads_there(user, form):
    form.search.setText("raan")
    note = form.rows["orbit.raan_deg"].note
    assert note.isVisible() and _plain(note.text()) == "Takes effect when Kind of orbit is “Kepler ellipse”."
    note.linkActivated.emit(re.search("href='(.*?)'", note.text())[1])
    assert "orbit.kind" in _shown(form) and not form.search.text()


@pytest.mark.parametrize(
    ("values", "key", "clause"),
    [
        ({}, "receiver.pilot_boost_db", "Noisy pilot is on"),
        ({}, "link.antenna_temperature_k", "Noise figure is given"),
        ({}, "coding.interleaved", "Coding scheme is not “No code”"),
        ({"fading.by_elevation": True}, "fading.m", "Shadowing by elevation is off"),
        ({"link.snr_db": 0}, "terminal_antenna.diameter_m", "Terminal antenna is “Dish” and Es/N₀ is empty"),
    ],
)
def test_each_kind_of_condition_is_put_in_words(values, key, clause):
    assert _plain(needs_html(Scenario().with_values(values), key)) == f"Takes effect when {clause}."


def test_a_change_is_marked_and_is_reset_in_one_step(user, form):
    user.document.load(Session())
    row = form.rows["link.carrier_hz"]
    assert changed_keys(user.document.scenario) == [] and not (row.reset.isVisible() or row.label.font().bold())
    user.type("link.carrier_hz", "20 GHz")
    assert row.reset.isVisible() and row.label.font().bold() and "2 GHz" in row.reset.toolTip()
    row.reset.click()
    assert (_field(form, "link.carrier_hz").text(), row.reset.isVisible()) == ("2 GHz", False)
    user.document.undo_stack.undo()
    assert user.document.scenario.link.carrier_hz == 20e9


def test_a_folded_group_counts_its_changes_and_resets_only_those(user, form):
    values = {"link.carrier_hz": 20e9, "link.extra_loss_db": 2, "link.c_over_i_db": 20, "fading.m": 2}
    user.document.set_values(values, "Edit")
    assert [form.headings[name].count.text() for name in ("link", "fading", "weather")] == [
        "2 changed",
        "1 changed",
        "",
    ]
    form.search.setText("changed")
    assert set(_shown(form)) == values.keys()
    form.search.clear()
    form.headings["link"].reset.click()
    assert changed_keys(user.document.scenario) == ["link.carrier_hz", "fading.m"]
    user.document.undo_stack.undo()
    assert {key: user.document.scenario[key] for key in values} == values


def test_any_change_and_any_group_can_be_reset():
    measured = {"terminal_antenna.pattern": "table", "terminal_antenna.table": [[0, 6], [60, 1]]}
    odd = [
        ELEMENTS.with_values({"coding.scheme": "dvbs2", "coding.mode": "qpsk 1/2"} | measured),
        Scenario().with_values({"orbit.kind": "kepler", "orbit.epoch": "2020-01-01", "window.start": "2020-01-02"}),
    ]
    for given in (*odd, *(read_session(example_path(name))[0].scenario for name in EXAMPLES)):
        scenario = resolve_times(given)[0]
        for keys in (*([key] for key in changed_keys(scenario)), *map(keys_of, SECTION_TITLES)):
            reset = resolve_times(scenario.with_values(default_values(scenario, keys)))[0]
            assert not set(keys) & set(changed_keys(reset))
            assert reset.terminal_antenna.pattern != "table" or reset.terminal_antenna.table


def test_every_empty_number_is_derived_or_known_to_mean_none():
    emptiable = {key for key, parameter in PARAMETERS.items() if parameter.numeric and parameter.empty}
    assert emptiable - DERIVATIONS.keys() == {"link.noise_figure_db", "link.c_over_i_db", "weather.exceeded_pct"}


def test_an_empty_field_shows_the_value_in_force(user, form):
    user.document.load(Session())
    form.lead_with(list(DERIVATIONS))
    empty = dict.fromkeys(("fading.residual_doppler_hz", "link.elevation_deg"))
    user.document.set_values(empty | {"terminal.speed_m_s": 250}, "Edit")
    user.settle()
    shown = {key: _field(form, key).placeholderText() for key in DERIVATIONS}
    number = {key: float(re.match(r"[-0-9.]+", text)[0]) for key, text in shown.items()}
    assert shown["fading.residual_doppler_hz"] == "1.668 kHz (from the speed)"  # 250 m/s · 2 GHz / c
    assert shown["receiver.symbol_rate_hz"] == "10 MBd (the bandwidth)"
    assert shown["link.noise_temperature_k"] == "724.3 K (computed)"  # 10⁻²⁰ W/Hz / k
    assert shown["link.g_over_t_db_k"] == "-28.6 dB/K (computed)"
    assert number["link.elevation_deg"] == pytest.approx(80, abs=0.01)
    assert number["link.snr_db"] == pytest.approx(30 - 148.14 + 200 - 70, abs=0.05)
    assert 4.343 * number["atmosphere.optical_thickness"] == pytest.approx(0.035, abs=0.004)  # P.676, zenith, 2 GHz
    user.type("link.g_over_t_db_k", "3")
    assert _field(form, "link.noise_temperature_k").placeholderText() == "not given"


def test_a_derived_value_is_never_stale(user, form, monkeypatch):
    key, go = "fading.residual_doppler_hz", threading.Event()
    user.document.set_values({key: None, "terminal.speed_m_s": 30, "link.carrier_hz": 2e9}, "Edit")
    user.settle()
    assert _field(form, key).placeholderText() == "200.1 Hz (from the speed)"
    derive = DERIVATIONS[key].value
    monkeypatch.setitem(
        DERIVATIONS, key, replace(DERIVATIONS[key], value=lambda *given: go.wait(30) and derive(*given))
    )
    user.document.set_values({"terminal.speed_m_s": 60}, "Edit")
    assert _field(form, key).placeholderText() == "… (from the speed)"
    go.set()
    user.settle()
    assert _field(form, key).placeholderText() == "400.3 Hz (from the speed)"
    form.lead_with([])
    user.document.set_values({"terminal.speed_m_s": 3}, "Edit")
    user.settle()
    form.reveal(key)
    user.settle()
    assert _field(form, key).placeholderText() == "20.01 Hz (from the speed)"


def test_a_value_that_cannot_be_derived_shows_no_number(user, form):
    form.lead_with(["link.elevation_deg"])
    user.type("link.elevation_deg", "")
    user.type("window.pass_number", "999")
    assert _field(form, "link.elevation_deg").placeholderText() == "the pass's peak"


def test_a_moving_terminal_is_given_at_the_start_and_shown_at_the_pass(user, form):
    values = {PLACE[0]: -20, PLACE[1]: -30, "terminal.speed_m_s": 50, "terminal.heading_deg": 180}
    user.document.load(Session(ELEMENTS.with_values(values)))
    user.type("window.pass_number", "2")
    latitude, longitude = (form.rows[key] for key in PLACE)
    assert (latitude.label.text(), longitude.label.text()) == ("Start latitude", "Start longitude")
    passes, start = user.docks.passes.list.source.table, user.document.scenario.window.start
    flown_km = 0.05 * (passes["peak_utc"][1].item() - start.replace(tzinfo=None)).total_seconds()
    south_deg = re.fullmatch(r"Terminal at the peak of pass 2: (.*)°S 30.00°W", longitude.note.text())[1]
    assert float(south_deg) == pytest.approx(20 + flown_km / 110.9, abs=0.05) and flown_km > 300
    user.type("terminal.speed_m_s", "0")
    assert (latitude.label.text(), longitude.note.isVisible()) == ("Latitude", False)


def test_half_typed_text_is_entered_when_its_field_is_folded_away(user, form, qtbot):
    form.lead_with(["terminal.speed_m_s"])
    field = _field(form, "terminal.speed_m_s")
    user.window.activateWindow()
    field.setFocus()
    qtbot.waitUntil(field.hasFocus)
    field.selectAll()
    field.insert("77")
    form.lead_with(PLACE)
    assert user.document.scenario.terminal.speed_m_s == 77
    assert [key for key, row in form.rows.items() if row.isVisible()] == _shown(form) == PLACE
