from itertools import product

import numpy as np
import pytest

from sagin_model.base.errors import InputError
from sagin_model.studies.ber import ber, simulated
from sagin_model.studies.budget import budget
from sagin_model.studies.correlation import DELAY_KEY, correlation, span_of_cycles
from sagin_model.studies.engine.sweeps import make_sweep, parse_sweep
from sagin_model.studies.orbit import orbit_shape
from sagin_model.studies.pilots import pilots
from sagin_model.studies.solve import solve
from tests.model.scenarios import DESIGNED, KEPLER, SWEEPABLE_KEYS, other_value


def _assert_equals_single_runs(study, scenario, values):
    table = study(scenario, tuple(make_sweep(key, each) for key, each in values.items()))
    for row, point in enumerate(product(*values.values())):
        settings = dict(zip(values, point, strict=True))
        expected = {name: column[0] for name, column in study(scenario.with_values(settings)).items()}
        expected |= {key: np.nan if value is None else value for key, value in settings.items()}
        assert set(table) == set(expected)
        for name, value in expected.items():
            close = value if isinstance(value, str) else pytest.approx(value, rel=1e-9, abs=0, nan_ok=True)
            assert table[name][row].item() == close, name
    return table


@pytest.mark.parametrize("key", SWEEPABLE_KEYS)
def test_a_sweep_of_any_key_equals_single_runs(key):
    scenario = KEPLER.with_values({"receiver.pilot_noise": True, "receiver.modulation": "qpsk"})
    other = other_value(scenario, key)
    values = [other, 1.01 * other if scenario[key] is None else scenario[key]]
    for study in (budget, correlation, ber):
        table = _assert_equals_single_runs(study, scenario, {key: values})
        if any("does not depend" in note for note in table.notes):
            assert all(np.array_equal(*table[name], equal_nan=True) for name in list(table)[1:])


@pytest.mark.parametrize(
    ("study", "values"),
    [
        (ber, {"fading.m": [2, 4], "receiver.modulation": ["bpsk", "64qam"], "link.elevation_deg": [10, 30, 90]}),
        (ber, {"link.snr_db": [None, 20], "fading.by_elevation": [True, False], "link.elevation_deg": [25, 60]}),
        (budget, {"link.carrier_hz": [2e9, 6e10], "link.bandwidth_hz": [1e3, 1e6], "orbit.altitude_km": [500, 900]}),
        (orbit_shape, {"orbit.eccentricity": [0, 0.1]}),
        (solve, {"link.tx_power_dbw": [30, 40]}),
    ],
)
def test_a_grid_runs_its_last_sweep_fastest(study, values):
    assert list(_assert_equals_single_runs(study, DESIGNED, values))[: len(values)] == list(values)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("fading.k_db=0:0.3:0.1", (0, 0.1, 0.2, 0.3)),
        ("fading.k_db=10:0:-5", (10, 5, 0)),
        ("fading.k_db=0:10:4", (0, 4, 8)),
        ("receiver.pilot_delay_s=0:1ms:500us", (0, 5e-4, 1e-3)),
        ("link.tx_power_dbw=1W:100W:10dB", (0, 10, 20)),
        ("terminal.longitude_deg=0:360:180", (0, 180, 360)),
        ("terminal.latitude_deg=10S:10N:10", (-10, 0, 10)),
        ("Receiver.Modulation=BPSK, 16-QAM", ("bpsk", "16qam")),
    ],
)
def test_ranges_and_lists(text, values):
    assert parse_sweep(text).values == values


def test_a_sweep_that_changes_nothing_says_so():
    sweep = (parse_sweep("link.tx_power_dbw=1,2"),)
    assert not ber(DESIGNED, sweep).notes
    assert "does not depend" in correlation(DESIGNED, sweep).notes[0]
    assert "link.snr_db replaces" in ber(DESIGNED.with_values({"link.snr_db": 9}), sweep).notes[0]


def test_a_point_that_fails_is_named():
    with pytest.raises(InputError, match=r"At terminal\.latitude_deg = 80°: orbit\.inclination_deg"):
        orbit_shape(DESIGNED, (parse_sweep("terminal.latitude_deg=40,80"),))


def test_the_useful_pilot_intervals_suit_every_symbol_rate_of_a_sweep():
    table = pilots(DESIGNED, (parse_sweep("receiver.symbol_rate_hz=1e3,1e7"),))
    assert table["overhead"] == pytest.approx(1 / (table["interval_s"] * table["receiver.symbol_rate_hz"]))
    assert 0.5 < table["overhead"].max() < 1


def test_simulated_rows_lie_at_their_own_points_in_every_update():
    sweeps = (parse_sweep("link.snr_db=0,10"), parse_sweep("receiver.modulation=qpsk,64qam"))
    updates = []
    table = simulated(DESIGNED, sweeps, on_update=updates.append)
    assert np.all(np.abs(table["ber"] - ber(DESIGNED, sweeps)["ber"]) < table["ber_high"] - table["ber_low"])
    assert {tuple(update["snr_db"]) for update in updates} == {(0, 0, 10, 10)}
    assert np.array_equal(updates[-1]["errors"], table["errors"])


def test_a_simulation_with_no_errors_gives_a_bound_and_not_zero():
    values = {"link.snr_db": 100, "receiver.pilot_delay_s": 0, "simulation.max_symbols": 1000}
    table = simulated(DESIGNED.with_values(values))
    assert np.isnan(table["ber"][0])
    assert 0 < table["ber_high"][0] < 0.01
    assert "upper bound" in table.notes[0]


def test_the_correlation_axis_reaches_a_round_number_past_the_present_delay():
    assert span_of_cycles(DESIGNED, DELAY_KEY, 1.5, 3).values == (0, 0.01, 0.02)
    assert span_of_cycles(DESIGNED.with_values({DELAY_KEY: 0.3}), DELAY_KEY, 1.5, 2).values == (0, 0.5)


def test_a_long_looped_sweep_gives_the_same_numbers_on_worker_processes(monkeypatch):
    sweeps = (parse_sweep("link.tx_power_dbw=20,30"), parse_sweep("orbit.altitude_km=300:899:1"))
    alone = ber(DESIGNED, sweeps)
    monkeypatch.setattr("sagin_model.studies.engine.sweeps.process_count", lambda: 2)
    np.testing.assert_equal(dict(ber(DESIGNED, sweeps)), dict(alone))


def test_a_note_that_every_point_repeats_is_given_once():
    notes = solve(DESIGNED, (parse_sweep("link.snr_db=-1,0,2.5"),)).notes
    assert [note.endswith("2 more points of the sweep.") for note in notes if "whole pass" in note] == [True]
