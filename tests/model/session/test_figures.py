"""The choices for figures, and simulated points, in a session's file."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagin_model.session.file import parse_session, read_session, session_bytes
from tests.model.session.test_file import JSON, _leaves

# Saved by release 1.1. Never write it again.
WITH_FIGURES = Path(__file__).parents[2] / "sessions" / "format-1-with-figures.json"
TEXT = WITH_FIGURES.read_text(encoding="utf-8")
SESSION = parse_session(TEXT, "kept")[0]
PLACES = [
    place[:depth]
    for place in _leaves(json.loads(TEXT))
    for depth in range(2, min(len(place), 6) + 1)
    if place[:2] in (("view", "figures"), ("view", "points"), ("view", "ber")) and "scenario" not in place[: depth - 1]
]


def _edited(place, value):
    document = holder = json.loads(TEXT)
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] = value
    return json.dumps(document)


def test_families_figures_and_points_open_whole():
    session, warnings = read_session(WITH_FIGURES)
    kept, again = _leaves(json.loads(TEXT)), _leaves(json.loads(session_bytes(session)))
    assert not warnings and all(again[place] == leaf for place, leaf in kept.items() if "depends_on" not in place)
    assert parse_session(session_bytes(session).decode(), "again") == (session, ())
    scenarios = (session.scenario, session.view.pins[0].scenario)
    assert [list(map(points.hold_for, scenarios)) for points in session.view.points] == [[True, False], [False, True]]


@pytest.mark.parametrize(
    ("key", "value", "hold"),
    [
        ("receiver.antennas", 2, False),
        ("simulation.seed", 5, False),
        ("link.tx_power_dbw", 1, True),
        ("fading.m", 1, True),
    ],
)
def test_points_hold_until_something_that_they_depend_on_is_edited(key, value, hold):
    session, _ = parse_session(_edited(key.split("."), value), "edited")
    assert session.view.points[0].hold_for(session.scenario) == hold


def test_points_and_figures_edited_by_hand_open_like_clean_ones():
    for place, value in (
        (("points", 0, "sweeps", 1), {"key": " Shadowing", "values": ["Light shadowing", "HEAVY"]}),
        (("points", 0, "sweeps", 2, "values"), ["0", "20 dB", 40]),
        (("figures", 0, "page"), "BER "),
    ):
        assert parse_session(_edited(("view", *place), value), "edited") == (SESSION, ())


def test_points_depend_on_any_key_that_their_release_did_not_have():
    document = json.loads(TEXT)
    del document["view"]["points"][0]["scenario"]["link"]["extra_loss_db"]
    session, _ = parse_session(json.dumps(document), "older")
    assert session.view.points[0].hold_for(session.scenario)
    assert not session.view.points[0].hold_for(session.scenario.with_values({"link.extra_loss_db": 1}))


@pytest.mark.parametrize(
    ("place", "value", "told"),
    [
        (("points", 0, "errors"), [1], "view.points.1 is damaged and was left out: Its sweeps have 18 points"),
        (("points", 1, "depends_on"), ["__class__"], "view.points.2 is damaged"),
        (("figures", 0, "ranges", 0, "high"), -5, "must end above its start"),
        (("figures", 0, "legend"), "middle", "view.figures.1 is damaged"),
        (("ber", "line_family", "key"), "receiver.modulation", "view.ber.line_family is damaged"),
    ],
)
def test_a_damaged_part_is_left_out_with_its_cause(place, value, told):
    session, (warning,) = parse_session(_edited(("view", *place), value), "a.json")
    assert told in warning and session.view.pins == SESSION.view.pins and session.view.points


@settings(max_examples=80)
@given(st.sampled_from(list(dict.fromkeys(PLACES))), JSON)
def test_any_damage_leaves_a_session_that_can_be_saved(place, value):
    session, _ = parse_session(_edited(place, value), "damaged")
    assert session.scenario == SESSION.scenario
    assert parse_session(session_bytes(session).decode(), "again")[1] == ()
