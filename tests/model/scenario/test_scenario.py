from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from pydantic import ValidationError

from sagin_model.base.errors import InputError
from sagin_model.scenario.scenario import PARAMETERS, Scenario, differences, unused_reason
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
    assert with_fresh_start(DESIGNED, near) == (DESIGNED, ())
    assert with_fresh_start(DESIGNED, far)[0].window.start == far
