from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from skyfield.api import load

from sagin_model.base.errors import InputError
from sagin_model.files.doppler.time_systems import to_utc_s
from tests.model.files.mutations import damaged

START_S = datetime(2024, 2, 29, 12, tzinfo=UTC).timestamp()
USUAL = {"TIME_SYSTEM": "UTC", "PARTICIPANT_1": "ROOF", "PARTICIPANT_2": "CUBE", "PATH": "2,1", "FREQ_OFFSET": 437e6}
HEARD = [("RECEIVE_FREQ_1", "2024-060T12:00:00", 1500), ("RECEIVE_FREQ_1", "2024-02-29T12:00:43.2Z", -250.5)]
RATES = [("DOPPLER_INSTANTANEOUS", time, rate) for (_, time, _), rate in zip(HEARD, (-6.5, 0.25), strict=True)]
LATER = [("RECEIVE_FREQ", "2024-060T13:40:00", 437_000_700), ("ANGLE_1", "2024-060T13:40:00", 12)]


def segment(records=HEARD, **changes):
    return {key: value for key, value in (USUAL | changes).items() if value is not None}, records


def kvn(*segments):
    lines = ["CCSDS_TDM_VERS = 2.0", "COMMENT PATH = 1,2,1 was not used", "ORIGINATOR = US"]
    for metadata, records in segments:
        lines += ["META_START", *(f"  {key} = {value}" for key, value in metadata.items()), "META_STOP", "DATA_START"]
        lines += [*(f"{keyword} = {time} {value}" for keyword, time, value in records), "DATA_STOP"]
    return "\n".join(lines) + "\n"


def xml(*segments):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<tdm id="CCSDS_TDM_VERS" version="2.0"><header/><body>']
    for metadata, records in segments:
        lines += ["<segment><metadata>", *(f"<{key}>{value}</{key}>" for key, value in metadata.items())]
        lines += ["</metadata><data>"]
        lines += [f"<observation><EPOCH>{t}</EPOCH><{key}>{value}</{key}></observation>" for key, t, value in records]
        lines += ["</data></segment>"]
    return "\n".join([*lines, "</body></tdm>"])


both_syntaxes = pytest.mark.parametrize("message", [kvn, xml])


@both_syntaxes
def test_each_segment_has_its_own_offset(read, message):
    measured = read(message(segment(), segment(LATER, FREQ_OFFSET=None)))
    assert measured.time_s - START_S == pytest.approx([0, 43.2, 6000], abs=1e-6)
    assert measured.readings.tolist() == [437_001_500, 436_999_749.5, 437_000_700]
    assert (measured.carrier_hz, measured.are_range_rates, measured.warnings) == (437e6, False, ())


@both_syntaxes
@pytest.mark.parametrize(
    ("changes", "later_s"),
    [
        ({"TIME_SYSTEM": "TAI"}, -37),
        ({"TIME_SYSTEM": "GPS"}, -18),
        ({"TIME_SYSTEM": "TT"}, -69.184),
        ({"INTEGRATION_INTERVAL": 10, "INTEGRATION_REF": "END"}, -5),
        ({"INTEGRATION_INTERVAL": 10, "INTEGRATION_REF": "START"}, 5),
        ({"INTEGRATION_INTERVAL": 10, "INTEGRATION_REF": "MIDDLE"}, 0),
    ],
)
def test_times_become_utc_at_the_middle_of_the_count(read, message, changes, later_s):
    assert read(message(segment(**changes))).time_s[0] - START_S == pytest.approx(later_s, abs=1e-6)


def test_leap_seconds_are_those_of_skyfield():
    scale = load.timescale()
    for year in range(1973, 2026):
        for month, second in ((1, 5), (1, 45), (7, 5), (7, 45)):
            clock_s = datetime(year, month, 1, 0, 0, second, tzinfo=UTC).timestamp()
            expected_s = scale.tai(year, month, 1, 0, 0, second).utc_datetime().timestamp()
            assert to_utc_s(np.array([clock_s]), "TAI")[0] == pytest.approx(expected_s, abs=1e-3, rel=0)


@pytest.mark.parametrize(("applied", "expected_hz"), [("YES", 437_001_500), ("NO", 437_001_540)])
def test_a_correction_is_added_once(read, applied, expected_hz):
    assert read(kvn(segment(CORRECTION_RECEIVE=40, CORRECTIONS_APPLIED=applied))).readings[0] == expected_hz


@both_syntaxes
def test_range_rates_are_read_where_no_frequency_is(read, message):
    measured = read(message(segment([("TRANSMIT_FREQ_2", "2024-060T12:00:00", 2.2e9), *RATES])))
    assert (measured.readings.tolist(), measured.are_range_rates, measured.carrier_hz) == ([-6500, 250], True, 2.2e9)
    assert read(message(segment(RATES + HEARD))).readings[0] == 437_001_500


@both_syntaxes
@pytest.mark.parametrize(
    ("other", "words", "count"),
    [
        (segment(LATER, FREQ_OFFSET=None, PATH="1,2,1"), "two-way", 2),
        (segment(RATES), "range rates", 2),
        (segment([("RECEIVE_FREQ_1", "2024-060T13:40:00", "loud")]), "loud", 2),
        (segment(PARTICIPANT_1="FIELD"), '2 sites ("ROOF", "FIELD")', 4),
        (segment(PARTICIPANT_2="SPHERE"), '2 satellites ("CUBE", "SPHERE")', 4),
        (segment([*HEARD, ("TRANSMIT_FREQ_RATE_2", "2024-060T12:00:00", 0.4)]), "transmitted frequency changes", 4),
        (segment(TIME_SYSTEM=None), "taken as UTC", 4),
    ],
)
def test_an_odd_segment_is_pointed_out(read, message, other, words, count):
    measured = read(message(segment(), other))
    assert len(measured.time_s) == count and len(measured.warnings) == 1 and words in measured.warnings[0]


@both_syntaxes
@pytest.mark.parametrize(
    ("only", "cause"),
    [
        (segment(TIME_SYSTEM="SCLK"), 'TIME_SYSTEM is "SCLK"'),
        (segment(PATH="1,2,1"), "two-way"),
        (segment(PATH="1, 2, 3"), "three-way"),
        (segment(MODE="SINGLE_DIFF", PATH=None), "differences"),
        (segment(FREQ_OFFSET="UHF"), "FREQ_OFFSET"),
        (segment(LATER[1:]), "no Doppler"),
    ],
)
def test_refusals(read, message, only, cause):
    with pytest.raises(InputError, match=cause):
        read(message(only))


def test_a_cut_message_does_not_give_a_cut_number(read):
    measured = read(kvn(segment([*HEARD, ("RECEIVE_FREQ_1", "2024-060T12:01:00", -4321)])).partition("21\nDATA")[0])
    assert len(measured.time_s) == 2 and "cut short" in " ".join(measured.warnings)
    with pytest.raises(InputError, match="cut short"):
        read(xml(segment())[:-40])


def test_entities_are_never_expanded(read):
    with pytest.raises(InputError, match="document type"):
        read(xml(segment()).replace("<tdm", '<!DOCTYPE tdm [<!ENTITY a "b">]><tdm'))


@settings(max_examples=300)
@given(damaged([kvn(segment(), segment(RATES)), xml(segment())]))
def test_a_damaged_message_is_read_or_refused(read, raw):
    with suppress(InputError):
        measured = read(raw)
        assert np.isfinite([measured.time_s, measured.readings]).all()
