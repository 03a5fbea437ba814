from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from pydantic import ValidationError

from sagin_model.base.errors import InputError
from sagin_model.scenario.scenario import PARAMETERS, Scenario, differences, keys_of, unused_reason
from sagin_model.scenario.start_time import resolve_times, with_fresh_start
from tests.model.scenarios import DESIGNED, ELEMENTS, NUMERIC_KEYS


@pytest.mark.parametrize("key", NUMERIC_KEYS)
def test_limits_are_allowed_and_anything_beyond_is_refused_by_key(key):
    parameter = PARAMETERS[key]
    low, high = parameter.limits
    assert low <= parameter.usual[0] < parameter.usual[1] <= high
    assert [Scenario().with_values({key: limit})[key] for limit in (low, high)] == [low, high]
    for bad in (np.nextafter(low, -np.inf), np.nextafter(high, np.inf), np.nan, True, np.True_, [1], "many", 10**400):
        with pytest.raises(InputError, match=f"^{key}: "):
            Scenario().with_values({key: bad})


@pytest.mark.parametrize("key", PARAMETERS)
def test_a_default_is_allowed_and_reads_back_from_its_own_text(key):
    parameter, default = PARAMETERS[key], Scenario()[key]
    assert parameter.read(default) == default
    if default is not None and key != "orbit.kind":
        assert parameter.read(parameter.show(default)) == default


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("link.carrier_hz", "20 GHz", 2e10),
        ("link.tx_power_dbw", "1 kW", 30),
        ("terminal.longitude_deg", "1°24′W", -1.4),
        (" Fading.M ", np.float32(4), 4),
        ("receiver.modulation", "６４-QAM", "64qam"),
        ("receiver.pilot_noise", "Yes", True),
        ("fading.residual_doppler_hz", "null", None),
        ("simulation.max_symbols", "1e6", 1_000_000),
        ("window.start", "2026-04-27T14:00+02:00", datetime(2026, 4, 27, 12, tzinfo=UTC)),
        ("window.start", np.datetime64("2026-04-27T12:00", "us"), datetime(2026, 4, 27, 12, tzinfo=UTC)),
    ],
)
def test_values_are_read_as_people_type_them(key, typed, value):
    assert Scenario().with_values({key: typed})[key] == value


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("fading.kdb", 1, "Did you mean fading.k_db"),
        ("carrier", 1, "Did you mean link.carrier_hz"),
        ("window.pass_number", 1.5, "whole numbers"),
        ("receiver.modulation", ["qpsk"], "bpsk, qpsk"),
        ("window.start", "1900-01-01", "1957"),
        ("fading.m", None, "empty"),
        ("orbit.kind", "elements", "orbit.omm"),
    ],
)
def test_a_refusal_says_what_would_do(key, value, message):
    with pytest.raises(InputError, match=message):
        Scenario().with_values({key: value})


def test_a_scenario_cannot_be_changed_in_place():
    changed = DESIGNED.with_values({"fading.m": 2, "orbit.raan_deg": 5})
    with pytest.raises(ValidationError):
        changed.fading.m = 3
    assert DESIGNED["fading.m"] == 8
    assert differences(changed, DESIGNED) == ["fading.m"]


def test_a_replaced_parameter_says_what_replaces_it():
    assert not unused_reason(DESIGNED, "link.tx_power_dbw")
    assert "link.snr_db" in unused_reason(DESIGNED.with_values({"link.snr_db": 5}), "link.tx_power_dbw")


def test_an_empty_start_becomes_now_or_the_epoch_of_old_elements():
    before = datetime.now(UTC).replace(microsecond=0)
    resolved, notes = resolve_times(Scenario().with_values({"orbit.kind": "kepler"}))
    assert before <= resolved.window.start == resolved.orbit.epoch <= datetime.now(UTC)
    assert not notes
    old, (note,) = resolve_times(ELEMENTS.with_values({"window.start": None}))
    assert old.window.start == ELEMENTS.orbit.omm.epoch_utc
    assert "starts at the epoch" in note


def test_a_start_is_kept_only_while_new_elements_are_fresh_at_it():
    near, far = (DESIGNED.window.start - timedelta(days=days) for days in (13, 15))
    near_set, far_set = (replace(ELEMENTS.orbit.omm, epoch_utc=epoch) for epoch in (near, far))
    assert with_fresh_start(DESIGNED, [[near_set]]) == (DESIGNED, ())
    assert with_fresh_start(DESIGNED, [[far_set]])[0].window.start == far
    assert with_fresh_start(DESIGNED, [[far_set, near_set]]) == (DESIGNED, ())


def test_every_condition_names_a_key_and_values_that_it_can_have():
    for condition in {condition for parameter in PARAMETERS.values() for condition in parameter.active}:
        parameter = PARAMETERS[condition.key]
        possible = {*dict(parameter.choices), *([None] if parameter.empty else [])} or {False, True}
        assert possible & set(condition.values)
        assert all(value in possible for value in condition.values if isinstance(value, str))


@pytest.mark.parametrize(
    ("values", "key", "reason"),
    [
        ({"link.snr_db": 0}, "link.tx_power_dbw", "link.snr_db replaces it"),
        ({"link.g_over_t_db_k": 0}, "link.noise_density_dbm_hz", "link.g_over_t_db_k replaces it"),
        ({"fading.by_elevation": True}, "fading.m", "fading.by_elevation replaces it"),
        ({}, "receiver.pilot_boost_db", "receiver.pilot_noise is off"),
        ({}, "orbit.raan_deg", "orbit.kind is designed"),
    ],
)
def test_a_parameter_with_no_effect_says_why(values, key, reason):
    assert unused_reason(DESIGNED.with_values(values), key) == reason


def test_a_misspelt_section_is_no_empty_section():
    with pytest.raises(KeyError, match="fadng"):
        keys_of("fadng")


@pytest.mark.parametrize(
    ("text", "rate_hz"),
    [("9600 baud", 9600), ("10 MBd", 1e7), ("1.2 kBd", 1200), ("5 Msps", 5e6), ("10 MHz", 1e7), ("10 mhz", 1e7)],
)
def test_a_symbol_rate_is_typed_in_baud_or_hertz(text, rate_hz):
    assert DESIGNED.with_values({"receiver.symbol_rate_hz": text}).receiver.symbol_rate_hz == rate_hz


def test_a_locator_sets_both_coordinates_unless_the_other_is_given():
    latitude, longitude = "terminal.latitude_deg", "terminal.longitude_deg"
    for key in (latitude, longitude):
        munich = Scenario().with_values({key: "JN58td"})
        assert (munich[latitude], munich[longitude]) == pytest.approx((48.1458, 11.625), abs=1e-4)
    assert Scenario().with_values({latitude: "JN58td", longitude: 3})[longitude] == 3


def test_a_given_g_over_t_replaces_the_receiving_antennas_gain_alone():
    for direction, receiving, sending in (("down", "terminal", "satellite"), ("up", "satellite", "terminal")):
        scenario = Scenario().with_values({"link.direction": direction, "link.g_over_t_db_k": 5})
        assert unused_reason(scenario, f"{receiving}_antenna.gain_dbi") == "link.g_over_t_db_k replaces it"
        assert not unused_reason(scenario, f"{sending}_antenna.gain_dbi")
