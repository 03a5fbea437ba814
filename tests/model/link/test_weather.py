import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.accuracy.budgets import oresat_rows
from benchmarks.accuracy.weather import itur_rows
from sagin_model import budget_table, sheet_table, solve_table
from sagin_model.link.weather import Climate, outage_pct, path_weather
from sagin_model.studies.availability import availability_text
from tests.model.scenarios import DESIGNED

RAINY = DESIGNED.with_values({"link.carrier_hz": 20e9, "weather.exceeded_pct": 0.1, "link.tx_power_dbw": 62})


def test_rain_and_scintillation_are_those_of_itu_rpy():
    assert [row.met for row in itur_rows(40)] == [True, True]


def test_oresats_two_links_are_those_of_its_sheet():
    assert [row.met for row in oresat_rows()] == [True, True]


@given(
    st.builds(Climate, st.floats(0, 300), st.floats(0, 10), st.floats(0, 20), st.floats(0, 300)),
    st.tuples(st.floats(-90, 90), st.floats(-0.5, 100), st.floats(1e6, 1e12), st.floats(-12, 90)),
    st.floats(0, 1000),
)
def test_no_weather_is_nan_or_a_gain(climate, path, diameter_m):
    loss = path_weather(climate, *path, 45.0, diameter_m).loss(np.array([0.001, 0.01, 1, 5, 50]))
    for part_db in (loss.rain_db, loss.cloud_db, loss.scintillation_db):
        assert np.all(np.isfinite(part_db) & (part_db >= 0))


def test_above_the_rain_only_the_cloud_is_left_and_above_6_km_nothing():
    table = budget_table(RAINY, sweep={"terminal.altitude_m": [0, 3000, 4500, 6000]})
    assert (table["rain_db"] > 0).tolist() == (table["scintillation_db"] > 0).tolist() == [True, False, False, False]
    assert table["cloud_db"] / table["cloud_db"][0] == pytest.approx([1, 1, 0.5, 0])


def test_the_outage_is_the_first_crossing_from_the_common_side():
    tropics = path_weather(Climate(150, 5, 0, 0), 0, 0, 40e9, 10.0, 0, 0)
    share_pct = np.geomspace(0.001, 0.02, 4000)
    loss_db = tropics.loss(share_pct).total_db
    assert loss_db[0] < loss_db.max()
    allowance_db = (loss_db[0] + loss_db.max()) / 2
    found = outage_pct(lambda paths, p: tropics.loss(p).total_db + 0 * paths, np.array([allowance_db]))
    assert found == pytest.approx(share_pct[loss_db > allowance_db].max(), rel=1e-3)


@pytest.mark.parametrize("values", [{}, {"link.c_over_i_db": 20}, {"link.direction": "up"}])
def test_at_its_own_outage_a_link_has_no_margin(values):
    scenario = RAINY.with_values(values)
    share_pct = 100 - solve_table(scenario)["availability_pct"][0]
    assert solve_table(scenario.with_values({"weather.exceeded_pct": share_pct}))["margin_db"] == pytest.approx(
        0, abs=1e-5
    )


@pytest.mark.parametrize(
    ("values", "available_pct", "reason"),
    [
        ({"link.tx_power_dbw": 110}, 99.999, "lower bound"),
        ({"link.tx_power_dbw": 40}, 0, "even under a clear sky"),
        ({"link.c_over_i_db": 5}, 0, "even under a clear sky"),
        ({"link.snr_db": 20}, np.nan, "no effect"),
        ({"fading.residual_doppler_hz": 2000}, np.nan, "error floor"),
        ({"weather.cloud_water_kg_m2": 20, "link.elevation_deg": 45, "link.tx_power_dbw": 59}, 50, "upper bound"),
    ],
)
def test_an_availability_outside_the_range_says_so(values, available_pct, reason):
    table = solve_table(RAINY.with_values(values))
    assert table["availability_pct"][0] == pytest.approx(available_pct, nan_ok=True)
    assert reason in table["availability_reason"][0]


def test_an_availability_is_never_rounded_up():
    texts = list(map(availability_text, (99.999, 99.99896, 99.9, 99.879, 96.27, 50, 0)))
    assert texts == ["≥ 99.999", "99.9989", "99.900", "99.87", "96.2", "≤ 50", "0"]


@pytest.mark.parametrize(
    ("values", "told"),
    [
        ({"link.carrier_hz": 2e9}, "scintillation (4 to 55 GHz)"),
        ({"link.carrier_hz": 80e9}, "rain (1 to 55 GHz)"),
        ({"link.elevation_deg": 2}, "Below 5°"),
        ({"link.g_over_t_db_k": 10}, "G/T alone gives no temperature"),
        ({"terminal_antenna.pattern": "dish", "terminal_antenna.diameter_m": 0.01}, "hardly a wavelength"),
        ({"terminal_antenna.pattern": "table", "terminal_antenna.table": [[1, 3], [5, 0]]}, "covers 1° to 5°"),
        ({"link.carrier_hz": 30e6, "atmosphere.tec_tecu": 10}, "rough guide"),
    ],
)
def test_what_is_outside_a_range_has_a_note(values, told):
    assert not budget_table(RAINY).notes
    assert told in " ".join(budget_table(RAINY.with_values(values)).notes)


def test_the_sheet_says_why_a_column_is_empty():
    table = sheet_table(RAINY, at="2025-04-17T00:40:00Z")
    assert np.isnan(table["at_time"]).all() and np.isfinite(table["at_mask"]).all()
    assert "no ray" in table.notes[-1]
    table = sheet_table(RAINY.with_values({"terminal.min_elevation_deg": 85}))
    assert np.isnan(table["at_mask"]).all() and "There is no pass" in table.notes[-1]
