"""Of several element sets of one satellite, the one nearest the start is flown."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagin_gui.launcher import main
from sagin_model import InputError, Scenario, load_scenario, passes_table, save_scenario
from sagin_model.files.elements.omm import omm_from_element_set
from sagin_model.scenario.start_time import with_satellite
from tests.model.files.samples import RECORDS
from tests.model.scenarios import DESIGNED, ELEMENTS

START = DESIGNED.window.start


def _set_of(days, zero=START):
    return replace(ELEMENTS.orbit.omm, epoch_utc=zero + timedelta(days=days))


def _file(tmp_path, element_sets, others=()):
    path = tmp_path / "history.json"
    path.write_text(json.dumps([*map(omm_from_element_set, element_sets), *others]))
    return path


@given(st.lists(st.integers(-40, 40), min_size=2, max_size=9, unique=True), st.lists(st.floats(-50, 50), max_size=3))
def test_the_nearest_set_is_chosen_again_whenever_the_start_moves(epochs_days, starts_days):
    scenario = with_satellite(DESIGNED, *map(_set_of, epochs_days))
    for days in [0, *starts_days]:
        start = START + timedelta(days=days)
        scenario = scenario.with_values({"window.start": start})
        assert abs(scenario.orbit.omm.epoch_utc - start) == min(
            abs(_set_of(each).epoch_utc - start) for each in epochs_days
        )


def test_without_a_start_the_set_nearest_now_wins_over_one_far_ahead(tmp_path, caplog):
    now = datetime.now(UTC).replace(microsecond=0)
    scenario = load_scenario(elements=_file(tmp_path, [_set_of(days, now) for days in (13, -0.2, -5)]))
    assert scenario.orbit.omm == _set_of(-0.2, now)
    assert "There are 3 element sets" in caplog.text


def test_a_saved_session_still_chooses_again(tmp_path):
    save_scenario(with_satellite(DESIGNED, *(_set_of(step / 10) for step in range(-900, 900))), tmp_path / "a.json")
    scenario = load_scenario(tmp_path / "a.json")
    assert (scenario.orbit.omm, len(scenario.orbit.history)) == (_set_of(0), 1000)
    assert scenario.with_values({"window.start": START - timedelta(days=40.01)}).orbit.omm == _set_of(-40)


def test_a_set_given_by_itself_ends_the_history():
    scenario = with_satellite(DESIGNED, _set_of(0), _set_of(9)).with_values({"orbit.omm": _set_of(9)})
    assert (scenario.orbit.omm, scenario.orbit.history) == (_set_of(9), None)


@pytest.mark.parametrize(
    "values", [{"orbit.history": RECORDS}, {"orbit.history": RECORDS[:1], "orbit.omm": RECORDS[1]}]
)
def test_a_history_is_of_one_satellite(values):
    with pytest.raises(InputError, match=r"orbit\.history"):
        Scenario().with_values(values)


def test_all_the_passes_of_a_file_use_each_satellites_nearest_set(tmp_path, capsys):
    path = _file(tmp_path, [_set_of(0.3), _set_of(12)], others=RECORDS[1:])
    expected = passes_table(with_satellite(DESIGNED, _set_of(0.3)))["peak_elevation_deg"]
    table = passes_table(DESIGNED, elements=path)
    assert table["peak_elevation_deg"][table["catalog_number"] == 70001] == pytest.approx(expected)
    assert main(["passes", "--elements", str(path), "--set", f"window.start={START}", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [row["peak_elevation_deg"] for row in rows if row["catalog_number"] == 70001] == pytest.approx(expected)
