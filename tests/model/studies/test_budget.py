import numpy as np
import pytest

from sagin_model import ber_table, budget_table, pilots_table, solve_table, timeline_table
from sagin_model.studies import budget_terms
from sagin_model.studies.budget import budget_steps
from tests.model.scenarios import DESIGNED

OVERHEAD = DESIGNED.with_values(
    {
        "link.elevation_deg": 90,
        "orbit.peak_elevation_deg": 90,
        "atmosphere.optical_thickness": 0,
        "link.tx_power_dbw": 0,
    }
)
CN0_DB_HZ = 0 - (92.45 + 20 * np.log10(300 * 2)) + 200  # 1 W over 300 km at 2 GHz, against −170 dBm/Hz


@pytest.mark.parametrize("bandwidth_hz", [25e3, 1e7])
def test_the_energy_of_a_symbol_follows_its_rate_and_not_the_bandwidth(bandwidth_hz):
    scenario = OVERHEAD.with_values({"link.bandwidth_hz": bandwidth_hz, "receiver.symbol_rate_hz": 9600})
    row = budget_table(scenario)
    assert row["cn0_db_hz"] == pytest.approx(CN0_DB_HZ, abs=0.005)
    assert row["cn_db"] == pytest.approx(CN0_DB_HZ - 10 * np.log10(bandwidth_hz), abs=0.005)
    expected_db = CN0_DB_HZ - 10 * np.log10(9600)
    for table in (row, ber_table(scenario), solve_table(scenario), timeline_table(scenario)):
        assert table["snr_db"].max() == pytest.approx(expected_db, abs=0.005)
        assert all("takes 26% of the symbols" in note for note in table.notes)


@pytest.mark.parametrize("table", [budget_table, ber_table, solve_table, pilots_table, timeline_table])
@pytest.mark.parametrize("snr_db", [None, 20])
def test_symbols_that_do_not_fit_the_band_bring_a_warning(table, snr_db):
    notes = table(OVERHEAD.with_values({"receiver.symbol_rate_hz": 1e9, "link.snr_db": snr_db})).notes
    assert any("1 GBd does not fit in a bandwidth of 10 MHz" in note for note in notes)


def test_a_new_term_is_one_declaration(monkeypatch):
    scenario = OVERHEAD.with_values({"orbit.altitude_km": 432.1})
    before = budget_table(scenario)
    monkeypatch.setattr(budget_terms, "TERMS", list(budget_terms.TERMS))

    @budget_terms.term
    def _radome(budget):
        yield budget_terms.loss("radome_db", "Radome", budget.ray.apparent_elevation_deg / 30)

    row, along, steps = (
        budget_table(scenario),
        timeline_table(scenario),
        budget_steps.function(scenario, lambda _: None),
    )
    assert list(row) == [*before, "radome_db"]
    assert row["snr_db"] == ber_table(scenario)["snr_db"] == pytest.approx(before["snr_db"] - 3)
    assert along["radome_db"] == pytest.approx(along["apparent_elevation_deg"] / 30)
    assert (steps["step"][-1], steps["change_db"][-1]) == ("Radome", -3)
    assert steps["level_db"][-1] == pytest.approx(row["snr_db"][0])
