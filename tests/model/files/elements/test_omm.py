import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagin_model.base.errors import InputError
from sagin_model.files.elements.omm import element_set_from_omm, omm_from_element_set
from tests.model.files.samples import RECORDS

RECORD = RECORDS[0]


def test_round_trip():
    element_set = element_set_from_omm(RECORD)
    written = json.loads(json.dumps(omm_from_element_set(element_set)))
    assert written == {key: RECORD[key] for key in written}
    assert len(written) == 17
    assert element_set_from_omm(written) == element_set


def test_other_spellings():
    spelt = {key.lower().replace("_", " "): f" {value} ".replace(".", ",") for key, value in RECORD.items()}
    spelt["inclination"] += "[deg]"
    spelt["norad cat id"] = "70,001"
    spelt |= {"center name": "Earth.", "ref frame": "ＴＥＭＥ", "mean element theory": "ｓｇｐ４"}
    assert element_set_from_omm(spelt) == element_set_from_omm(RECORD)


@pytest.mark.parametrize("epoch", [946_728_000, "946728000000", 2_451_545.0, "2000-001T12:00:00"])
def test_counted_epochs(epoch):
    assert element_set_from_omm(RECORD | {"EPOCH": epoch}).epoch_utc.isoformat() == "2000-01-01T12:00:00+00:00"


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("MEAN_ELEMENT_THEORY", "sgp4-xp", "SGP4-XP"),
        ("EPHEMERIS_TYPE", "4", "SGP4-XP"),
        ("REF_FRAME", "EME2000", "EME2000"),
        ("TIME_SYSTEM", "TAI", "TAI"),
        ("CENTER_NAME", "MARS", "MARS"),
        ("INCLINATION", "0.9 [rad]", "unit deg"),
        ("inclination", 12, "twice"),
        ("MEAN_MOTION", "", "MEAN_MOTION is missing"),
        ("MEAN_MOTION", 1548988133, "at most 20"),
        ("ECCENTRICITY", 1, "below 1"),
        ("BSTAR", "NaN", "not a number"),
        ("MEAN_ANOMALY", True, "not a number"),
        ("NORAD_CAT_ID", 10**9, "nine digits"),
        ("EPOCH", "45400.5", "ambiguous"),
    ],
)
def test_refusals(key, value, cause):
    with pytest.raises(InputError, match=cause):
        element_set_from_omm(RECORD | {key: value})


@settings(max_examples=200)
@given(st.sampled_from(list(RECORD)), st.none() | st.integers() | st.floats() | st.text() | st.lists(st.integers()))
def test_any_value_is_read_or_refused(key, value):
    with suppress(InputError):
        element_set = element_set_from_omm(RECORD | {key: value})
        number = omm_from_element_set(element_set)["NORAD_CAT_ID"]
        assert number >= 0 if number is not None else key == "NORAD_CAT_ID"
