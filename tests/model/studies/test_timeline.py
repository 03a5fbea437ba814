from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.special import j0

from sagin_model.base.table import Table, posix_seconds, utc_column
from sagin_model.studies.ber import ber
from sagin_model.studies.geometry import chosen_pass
from sagin_model.studies.passes import passes, passes_of_all
from sagin_model.studies.timeline import plotted_timeline, row_at, timeline
from sagin_model.studies.track import track
from tests.model.scenarios import DESIGNED, ELEMENTS, KEPLER, ORBITS

C_M_S = 299_792_458
AIRLINER = {"terminal.speed_m_s": 250, "terminal.altitude_m": 11_000, "terminal.heading_deg": 70}


@pytest.mark.parametrize("kind", ORBITS)
@pytest.mark.parametrize("terminal", [{}, AIRLINER], ids=["still", "flying"])
def test_columns_obey_the_textbook_relations(kind, terminal):
    scenario = ORBITS[kind].with_values(terminal)
    table, (_, chosen) = timeline(scenario, 0.5), chosen_pass(scenario)
    assert posix_seconds(table["time_utc"])[[0, -1]] == pytest.approx([chosen.rise_s, chosen.set_s], abs=1e-6, rel=0)

    def since_rise(name):
        return cumulative_trapezoid(table[name], table["elapsed_s"], initial=0)

    assert table["doppler_hz"] - table["doppler_hz"][0] == pytest.approx(since_rise("doppler_rate_hz_s"), abs=1)
    assert table["range_m"][0] - table["range_m"] == pytest.approx(since_rise("doppler_hz") * C_M_S / 2e9, abs=10)
    assert table["clock_offset_s"] == pytest.approx(since_rise("relativistic_shift_hz") / 2e9, abs=1e-13)
    friis_db = 20 * np.log10(4 * np.pi * table["range_m"] * 2e9 / C_M_S)
    assert table["snr_db"] == pytest.approx(30 - friis_db - table["absorption_db"] + 130, abs=1e-3)
    assert table["snr_db"] - table["ebn0_db"] == pytest.approx(10 * np.log10(4))


@pytest.mark.parametrize("values", [{}, {"fading.by_elevation": True, "receiver.pilot_noise": True} | AIRLINER])
def test_the_ber_along_a_pass_is_the_exact_ber_of_each_moment(values):
    scenario = ELEMENTS.with_values(values | {"link.tx_power_dbw": 50})
    table = timeline(scenario)
    for row in range(0, len(table["ber"]), 37):
        moment = {
            "link.snr_db": table["snr_db"][row],
            "link.elevation_deg": table["apparent_elevation_deg"][row],
            "receiver.sync_error_s": abs(table["clock_offset_s"][row]),
        }
        assert table["ber"][row] == pytest.approx(ber(scenario.with_values(moment))["ber"][0], rel=1e-4)


def test_an_uncorrected_clock_ages_the_pilot_as_rayleighs_formula_says():
    values = {"fading.k_db": -40, "fading.m": 1, "link.snr_db": 200, "receiver.modulation": "bpsk"}
    scenario = DESIGNED.with_values(values | {"fading.residual_doppler_hz": 1e6, "receiver.pilot_delay_s": 1e-7})
    table = timeline(scenario)
    expected = (1 - j0(2 * np.pi * 1e6 * (1e-7 - table["clock_offset_s"]))) / 2
    assert table["ber"] == pytest.approx(expected, rel=1e-3)
    corrected = timeline(scenario.with_values({"receiver.relativity_corrected": True}))
    assert corrected["ber"] == pytest.approx(expected[0], rel=1e-3)


def test_a_timeline_made_in_pieces_has_no_seams_and_gives_each_note_once():
    scenario = ELEMENTS.with_values({"window.start": "2025-06-01"})
    fine = timeline(scenario, chosen_pass(scenario)[1].duration_s / 5500)
    rows = [0, 2750, 2751, 5500]
    for name, column in timeline(scenario, at_s=posix_seconds(fine["time_utc"][rows])).items():
        if column.dtype.kind == "f":
            assert fine[name][rows] == pytest.approx(column, abs=1e-4 * np.nan_to_num(abs(column)).max(), nan_ok=True)
    assert ["too old" in note for note in fine.notes] == [True]


def test_below_the_horizon_there_is_geometry_but_no_link():
    peak_s = DESIGNED.window.start.timestamp()
    table = timeline(DESIGNED, at_s=[peak_s + 2000, peak_s])
    assert table["elevation_deg"][0] < -10
    assert [np.isnan(table[name]).tolist() for name in ("snr_db", "ber")] == [[True, False]] * 2
    assert "outside pass 1" in table.notes[-1]


def test_a_pass_that_is_cut_or_never_ends_or_never_comes_is_said_to_be_so():
    _, chosen = chosen_pass(KEPLER)
    cut = KEPLER.with_values({"window.start": utc_column(chosen.peak_s)[()]})
    assert "cuts this pass short" in timeline(cut).notes[0]
    values = {"orbit.semi_major_axis_km": 42_164, "orbit.inclination_deg": 0, "orbit.mean_anomaly_deg": 205}
    stationary = timeline(KEPLER.with_values(values))
    assert "never sets" in stationary.notes[0]
    assert stationary["elapsed_s"][-1] == 86_400
    none = passes(KEPLER.with_values({"terminal.latitude_deg": 89}))
    assert len(none["rise_utc"]) == 0
    assert "never rises" in none.notes[0]


def test_a_catalogue_numbers_each_satellites_passes_as_its_own_list_does():
    elements = ELEMENTS.orbit.omm
    both = passes_of_all(ELEMENTS, [replace(elements, catalog_number=1, raan_deg=10), elements])
    own, rows = passes(ELEMENTS), both["catalog_number"] == elements.catalog_number
    assert np.array_equal(both["pass_number"][rows], own["pass_number"])
    assert both["duration_s"][rows] == pytest.approx(own["duration_s"], abs=1e-3)


def test_the_read_out_interpolates_the_short_way_round_north():
    table = Table({"time_utc": utc_column([0, 10]), "azimuth_deg": [358.0, 6.0]})
    assert row_at(table, 0.5) == {"azimuth_deg": 2, "time_s": 5}
    assert row_at(table, 1) == {"azimuth_deg": 6, "time_s": 10}


def test_the_globe_and_the_timeline_agree_at_the_cursor():
    moment, row = track(ELEMENTS).at(0.3), row_at(plotted_timeline(ELEMENTS), 0.3)
    assert moment.time_s == pytest.approx(row["time_s"], abs=1e-3, rel=0)
    assert np.linalg.norm(moment.satellite_m - moment.terminal_m) == pytest.approx(row["range_m"], abs=10)
