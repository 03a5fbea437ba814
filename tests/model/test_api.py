"""The Python interface, and the names that are kept for good. Add to these lists; never take from them."""

import inspect

import numpy as np
import pandas as pd
import pytest

import sagin_model as sagin
from tests.model.files.samples import TLE
from tests.model.scenarios import DESIGNED, ELEMENTS

SIGNATURES = {
    "load_scenario": "(session=None, *, elements=None, satellite=None)",
    "save_scenario": "(scenario, path)",
    "save_calendar": "(table, path)",
    "contacts_table": "(scenario, *, sweep=None, daily=False)",
    "handover_table": "(scenario, *, elements=None, sweep=None, rows='stretches')",
    "with_constellation": "(scenario, elements, *, search='')",
    "emulate_recording": "(scenario, source, target, *, start=None, duration_s=None, sample_rate_hz=None, noise=True, "
    "normalise=False)",
    "emulate_samples": "(scenario, samples, sample_rate_hz, *, start=None, noise=True)",
    "save_channel": "(scenario, folder, *, formats=None, start=None, duration_s=None, rate_hz=None)",
    "load_pattern": "(path)",
    "with_climate": "(scenario, *, itur=None)",
    "climate_table": "(scenario, *, itur=None)",
    "sheet_table": "(scenario, *, at=None)",
    "satellites_table": "(elements)",
    "passes_table": "(scenario, *, elements=None)",
    "timeline_table": "(scenario, *, step_s=None, at=None)",
    "measured_table": "(scenario, doppler, *, time_zero=None, offset_per_pass=False, keep_carrier=False)",
    "ber_table": "(scenario, *, sweep=None, model='exact')",
} | {
    f"{name}_table": "(scenario, *, sweep=None)"
    for name in ("orbit", "budget", "correlation", "solve", "pilots", "modes")
}


@pytest.fixture
def elements(tmp_path):
    path = tmp_path / "two.tle"
    path.write_text(TLE)
    return path


def test_public_names_and_signatures():
    assert sorted(sagin.__all__) == sorted([*SIGNATURES, "InputError", "Scenario", "Table"])
    assert set(sagin.__all__) < set(dir(sagin))
    for name, expected in SIGNATURES.items():
        parameters = inspect.signature(getattr(sagin, name)).parameters.values()
        assert str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters])) == expected
    assert all(getattr(sagin, name).__doc__ for name in sagin.__all__)
    assert not hasattr(sagin, "no_such_name")


def test_pandas_takes_every_table_as_it_is(elements):
    served = sagin.with_constellation(ELEMENTS, elements)
    of_scenarios = [name for name, signature in SIGNATURES.items() if "scenario, *" in signature]
    tables = [getattr(sagin, name)(served) for name in of_scenarios if name.endswith("_table")]
    for table in [*tables, sagin.satellites_table(elements), sagin.passes_table(DESIGNED, elements=elements)]:
        frame = pd.DataFrame(table)
        assert list(frame) == list(table)
        assert len(frame) > 0
        assert all(frame[name].dtype.kind == "M" for name in table if name.endswith("_utc"))


def test_a_saved_scenario_loads_again(elements, tmp_path):
    sagin.save_scenario(DESIGNED, tmp_path / "a.json")
    assert sagin.load_scenario(tmp_path / "a.json") == DESIGNED
    flown = sagin.load_scenario(tmp_path / "a.json", elements=elements, satellite="alpha")
    assert (flown["orbit.omm"].catalog_number, flown["window.start"]) == (70001, DESIGNED["window.start"])


def test_times_may_be_text_datetimes_or_a_column_of_another_table():
    peak = sagin.passes_table(DESIGNED)["peak_utc"]
    for at in (peak, peak[0], peak[0].item(), str(peak[0]), pd.Series(peak), [DESIGNED.window.start]):
        assert sagin.timeline_table(DESIGNED, at=at)["elevation_deg"] == pytest.approx([80], abs=1e-6)


def test_changing_a_result_does_not_change_the_next():
    sagin.solve_table(DESIGNED)["ber"][0] = 7
    assert sagin.solve_table(DESIGNED)["ber"][0] < 1


def test_notes_go_with_the_table_and_to_the_log(caplog):
    table = sagin.budget_table(DESIGNED.with_values({"link.carrier_hz": 437e6}))
    assert "extrapolated" in table.notes[0]
    assert caplog.messages == list(table.notes)


def test_bad_input_raises_one_kind_of_error(elements):
    calls = {
        "Choose one": lambda: sagin.load_scenario(elements=elements),
        "give `elements` too": lambda: sagin.load_scenario(satellite=1),
        "not both": lambda: sagin.timeline_table(DESIGNED, step_s=1, at="2025-04-17"),
        "not 0": lambda: sagin.timeline_table(DESIGNED, at=[]),
        "choose from": lambda: sagin.ber_table(DESIGNED, model="awgn"),
        "needs a list": lambda: sagin.ber_table(DESIGNED, sweep={"fading.m": 4}),
        "fading.m": lambda: sagin.ber_table(DESIGNED, sweep={"fading.m": np.array([1, np.nan])}),
        "too many": lambda: sagin.ber_table(DESIGNED, sweep={"fading.m": range(1, 10**12)}),
    }
    for message, call in calls.items():
        with pytest.raises(sagin.InputError, match=message):
            call()
