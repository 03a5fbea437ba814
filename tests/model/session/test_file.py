import codecs
import json
import math
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagin_model import ber_table, passes_table
from sagin_model.base.errors import InputError
from sagin_model.scenario.scenario import PARAMETERS
from sagin_model.session.file import looks_like_session, parse_session, read_session, session_bytes
from sagin_model.session.session import Session
from sagin_model.session.view import View
from tests.model.columns.links import ONE_MODE, UPLINK
from tests.model.columns.served import SERVED
from tests.model.files.samples import TEXTS
from tests.model.scenarios import scenarios

# Saved by release 1.0. Never write it again: it stands for the files that users keep.
FORMAT_1 = Path(__file__).parents[2] / "sessions" / "format-1.json"
TEXT = FORMAT_1.read_text(encoding="utf-8")
SESSION = parse_session(TEXT, "kept")[0]
CORRECTED = "A result was corrected: the budget's Es/N₀ is 13.01 dB higher than release 1.0 gave."


def _leaves(value, path=()):
    members = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else None
    if members is None:
        return {path: value}
    return {place: leaf for key, member in members for place, leaf in _leaves(member, (*path, key)).items()}


def _edited(path, value):
    document = holder = json.loads(TEXT)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return json.dumps(document)


PATHS = list(dict.fromkeys(path[:depth] for path in _leaves(json.loads(TEXT)) for depth in range(1, len(path) + 1)))
WORDS = st.sampled_from([*PARAMETERS, "pins.x", *sorted({str(path[-1]) for path in PATHS})]) | st.text(max_size=8)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=6,
)


def test_format_1_opens_whole_and_gives_the_same_numbers():
    session, (warning,) = read_session(FORMAT_1)
    assert CORRECTED in warning
    kept, again = _leaves(json.loads(TEXT)), _leaves(json.loads(session_bytes(session)))
    assert {path: again[path] for path in kept if path != ("version",)} | {("version",): 1} == kept
    as_release_1_had_it = session.scenario.with_values({"receiver.symbol_rate_hz": None})
    rise_db = ber_table(session.scenario)["snr_db"] - ber_table(as_release_1_had_it)["snr_db"]
    assert rise_db == pytest.approx(10 * math.log10(10.2e6 / 509_500))
    assert ber_table(as_release_1_had_it)["ber"] == pytest.approx(1.63900e-02, rel=1e-4)
    assert str(passes_table(session.scenario)["rise_utc"][1]).startswith("2025-04-17T03:10:10")


def test_the_keys_that_format_1_gained_open_whole():
    path = FORMAT_1.with_name("format-1-with-history.json")
    session, warnings = read_session(path)
    assert not warnings
    kept, again = _leaves(json.loads(path.read_bytes())), _leaves(json.loads(session_bytes(session)))
    assert {place: again[place] for place in kept} == kept
    assert (len(session.scenario.orbit.history), session.scenario.link.elevation_deg) == (2, None)
    assert session.measurement.offset_per_pass


@pytest.mark.parametrize(
    ("document", "told"),
    [
        ({"receiver.symbol_rate_hz": 9600}, "corrected: the budget's Es/N₀ is 30.18 dB higher"),
        ({"receiver.symbol_rate_hz": 1e9}, "corrected: the budget's Es/N₀ is 20.00 dB lower"),
        ({"view": {"pins": [{"name": "slow", "scenario": {"receiver.symbol_rate_hz": 1e5}}]}}, "in the pin “slow”"),
        ({"receiver.symbol_rate_hz": 1e7}, ""),
        ({}, ""),
    ],
)
def test_a_corrected_result_is_told_until_the_session_is_saved_again(document, told):
    session, warnings = parse_session(json.dumps(document), "old")
    assert [told in warning for warning in warnings] == [True] * bool(told)
    assert parse_session(session_bytes(session).decode(), "new")[1] == ()


@given(scenarios(), st.text(st.characters(exclude_categories=())))
def test_saving_and_opening_gives_an_equal_session(scenario, notes):
    notes = " ".join(notes)  # two lone surrogates side by side would read back as one character
    session = Session(scenario, SESSION.view, notes, SESSION.measurement)
    assert parse_session(session_bytes(session).decode(), "saved") == (session, ())


@settings(max_examples=300)
@given(JSON.map(json.dumps) | st.builds(_edited, st.sampled_from(PATHS), JSON))
def test_any_json_is_refused_or_opens_and_can_be_saved(text):
    session = None
    with suppress(InputError):
        session, _ = parse_session(text, "any")
    if session:
        assert parse_session(session_bytes(session).decode(), "again")[1] == ()


@settings(max_examples=150)
@given(st.sampled_from([path for path in [*PATHS, ("view", "pins.x")] if path[0] == "view"]), JSON)
def test_damaged_view_state_never_costs_the_scenario(path, value):
    session, _ = parse_session(_edited(path, value), "damaged")
    assert (session.scenario, session.notes) == (SESSION.scenario, SESSION.notes)


def test_only_the_damaged_part_of_the_view_is_left_out():
    session, (warning, _) = parse_session(_edited(("view", "screen", "camera", "zoom"), -1), "a.json")
    assert session == SESSION.with_screen(camera=None)
    assert "view.screen.camera is damaged" in warning
    assert parse_session('{"view": {"pins": [], "pins.x": []}}', "a.json")[0].view == View()


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace('"fading"', '"Fading"').replace('"k_db"', '"K_dB"').replace('"qpsk"', '"QPSK"').encode(),
        _edited(("link", "carrier_hz"), "437 MHz").encode(),
        _edited(("version",), "1").encode(),
    ],
    ids=["mark", "utf-16", "crlf", "case", "unit", "quoted"],
)
def test_a_session_edited_by_hand_opens_like_a_clean_one(content, tmp_path):
    (tmp_path / "a.json").write_bytes(content)
    session, (warning,) = read_session(tmp_path / "a.json")
    assert session == SESSION
    assert CORRECTED in warning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "is empty"),
        ('{\n"fading": {"m": 4,}\n}', "line 2.*comma"),
        ('{\n\n// mine\n"notes": ""}', "line 3.*comments"),
        ("{“notes”: 1}", "straight double quotes"),
        ("[]", "JSON object"),
        ("[" * 100_000, "nested too deeply"),
        ('{"version": 2, "later": 1}', "version 2, newer"),
        ('{"format": "other"}', "format"),
        ('{"fadeing": {}}', "Did you mean fading"),
        ('{"fading": {"m": NaN}}', r"fading\.m: nan is not allowed"),
        ('{"fading": {"m": 1, "M": 2}}', "twice"),
        ('{"fading": {"m": 1}, "fading.m": 2}', "twice"),
        ('{"orbit": {"kind": "elements", "omm": {"MEAN_MOTION": 15}}}', r"orbit\.omm"),
        ('{"measured_doppler": {"time_s": "12", "frequency_hz": [1, 2]}}', r"measured_doppler\.time_s"),
        ('{"measured_doppler": {"time_s": [1], "frequency_hz": [1e300]}}', r"measured_doppler\.frequency_hz"),
        ('{"measured_doppler": {"time_s": [1], "frequency_hz": [1, 2]}}', "1 times but 2"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_session_is_refused_with_its_name_and_the_cause(text, message):
    with pytest.raises(InputError, match=rf"^a\.json.*{message}"):
        parse_session(text, "a.json")


def test_a_session_is_told_from_an_element_file():
    assert all(map(looks_like_session, [TEXT, TEXT[:200], "{}"]))
    assert not any(map(looks_like_session, [*TEXTS.values(), json.dumps(json.loads(TEXTS["json"])[0])]))


def test_antennas_weather_and_receivers_open_whole():
    path = FORMAT_1.with_name("format-1-with-antennas.json")
    session, warnings = read_session(path)
    kept, again = _leaves(json.loads(path.read_bytes())), _leaves(json.loads(session_bytes(session)))
    assert not warnings and {place: again[place] for place in kept} == kept
    assert session.scenario == UPLINK.with_values({"receiver.estimator": "linear", "receiver.prediction_lag_s": 0.02})


def test_a_code_opens_whole():
    path = FORMAT_1.with_name("format-1-with-coding.json")
    session, warnings = read_session(path)
    kept, again = _leaves(json.loads(path.read_bytes())), _leaves(json.loads(session_bytes(session)))
    assert not warnings and {place: again[place] for place in kept} == kept
    assert session.scenario == ONE_MODE


def test_a_constellation_opens_whole():
    path = FORMAT_1.with_name("format-1-with-constellation.json")
    session, warnings = read_session(path)
    kept, again = _leaves(json.loads(path.read_bytes())), _leaves(json.loads(session_bytes(session)))
    assert not warnings and {place: again[place] for place in kept} == kept
    assert session.scenario == SERVED
    assert session.view.pins[0].scenario["constellation.walker"] == "86.4:66/6/2"
