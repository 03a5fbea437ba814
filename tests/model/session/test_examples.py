"""Each example shows what the first line of its notes says."""

import numpy as np
import pytest
from scipy.special import j0
from skyfield.api import wgs84

from benchmarks.orbit_references import skyfield_satellite, skyfield_time
from sagin_model import budget_table, handover_table, load_scenario, sheet_table, solve_table, timeline_table
from sagin_model.base.table import posix_seconds
from sagin_model.base.work import no_progress
from sagin_model.session.examples import EXAMPLES, FIRST_EXAMPLE, JOBS, example_path
from sagin_model.session.file import read_session
from sagin_model.studies.answer_words import answers_in_words
from sagin_model.studies.contacts import contacts
from sagin_model.studies.in_force import terminal_later_deg

C_M_S = 299_792_458


def _example(name, claim):
    assert claim in read_session(example_path(name))[0].notes.splitlines()[0]
    scenario = load_scenario(example_path(name))
    return scenario, timeline_table(scenario)


def test_every_example_is_listed_and_opens_cleanly_at_a_fixed_time():
    assert {path.stem for path in example_path("paper").parent.glob("*.json")} == set(EXAMPLES | JOBS)
    for name in EXAMPLES | JOBS:
        session, warnings = read_session(example_path(name))
        assert not warnings
        assert session.scenario.window.start is not None
        notes = timeline_table(session.scenario).notes
        assert all("P.676 begins at 1 GHz" in note or (name == "gps" and "of the symbols" in note) for note in notes)


@pytest.mark.parametrize("name", ["iss", "molniya", "gps"])
def test_real_satellites_are_where_skyfield_has_them(name):
    scenario = load_scenario(example_path(name))
    table, terminal = timeline_table(scenario), scenario.terminal
    place = wgs84.latlon(terminal.latitude_deg, terminal.longitude_deg, terminal.altitude_m)
    seen = (skyfield_satellite(scenario.orbit.omm) - place).at(skyfield_time(posix_seconds(table["time_utc"])))
    elevation, azimuth, distance, _, _, rate = seen.frame_latlon_and_rates(place)
    assert table["elevation_deg"] == pytest.approx(elevation.degrees, abs=1e-4)
    assert table["azimuth_deg"] == pytest.approx(azimuth.degrees, abs=1e-3)
    assert table["delay_s"] == pytest.approx(distance.m / C_M_S, abs=1e-9)
    assert table["doppler_hz"] == pytest.approx(-rate.m_per_s * scenario.link.carrier_hz / C_M_S, abs=0.05)
    assert elevation.degrees[[0, -1]] == pytest.approx(10, abs=1e-3)


@pytest.mark.parametrize("name", ["iss", "molniya", "gps"])
def test_real_satellites_are_judged_at_their_peak(name):
    scenario = load_scenario(example_path(name))
    assert solve_table(scenario)["elevation_deg"] == pytest.approx(
        timeline_table(scenario)["elevation_deg"].max(), abs=0.05
    )


def test_paper():
    _, table = _example("paper", "misses a BER of 1e-2 even at the peak")
    assert table["snr_db"].max() == pytest.approx(11.82, abs=0.01)
    assert table["ber"].min() > 1e-2


def test_iss():
    _, table = _example("iss", "45 kHz of Doppler, and a link that meets its target only near the peak")
    assert round(table["doppler_hz"].max(), -3) == 45_000
    met = table["ber"] <= 1e-2
    assert 0.2 < met.mean() < 0.4
    assert table["elevation_deg"][met].min() > 35


def test_airliner():
    scenario, _ = _example("airliner", "17 kHz of residual Doppler, so pilots must come microseconds apart")
    assert round(scenario.terminal.speed_m_s * scenario.link.carrier_hz / C_M_S, -3) == 17_000
    assert scenario.fading.residual_doppler_hz is None
    assert 1e-6 < solve_table(scenario)["best_interval_s"][0] < 1e-5


def test_molniya():
    _, table = _example("molniya", "for ten hours, and the circular Doppler formula fails")
    assert round(table["elapsed_s"][-1] / 3600) == 10
    assert np.abs(table["doppler_circular_error_hz"]).max() > 0.9 * np.abs(table["doppler_hz"]).max()


def test_gps():
    scenario, table = _example("gps", "gains 38.6 µs a day")
    assert table["clock_gravity_s"][-1] > -table["clock_velocity_s"][-1] > 0
    # Over whole orbits the eccentricity's periodic term drops out.
    orbits_s = 2 * 86_400 / scenario.orbit.omm.mean_motion_rev_day
    later = timeline_table(scenario, at=table["time_utc"][0] + np.timedelta64(round(orbits_s), "s"))
    assert later["clock_offset_s"][0] * 86_400 / orbits_s == pytest.approx(38.6e-6, abs=0.05e-6)


def test_uav():
    scenario, _ = _example("uav", "nearly Rayleigh, and a UAV's speed sets an error floor")
    rho = j0(2 * np.pi * 20 * 2e9 / C_M_S * 2e-4)
    rayleigh_qpsk_floor = (1 - rho / np.sqrt(2 - rho**2)) / 2
    assert solve_table(scenario)["ber_floor"][0] == pytest.approx(rayleigh_qpsk_floor, rel=0.02)


def _margins_db(scenario):
    """Return the margin at the peak, and at the mask."""
    sheet = sheet_table(scenario)
    return [sheet[place][sheet["line"] == "Margin"][0] for place in ("at_link_elevation", "at_mask")]


def test_cubesat():
    scenario, _ = _example("cubesat", "with over 5 dB to spare at the mask")
    assert 5 < _margins_db(scenario)[1] < 6


def test_x_band():
    scenario, table = _example("x-band", "loses 5 dB towards the horizon")
    assert round(np.ptp(table["satellite_gain_dbi"])) == 5
    assert 0.15 < np.mean(table["ber"] <= scenario.receiver.target_ber) < 0.5


def test_ka_band_in_rain():
    scenario, _ = _example("ka-rain", "leaves a margin at the peak, and none at the mask")
    at_peak_db, at_mask_db = _margins_db(scenario)
    assert at_peak_db > 0 > at_mask_db


@pytest.mark.parametrize("name", [FIRST_EXAMPLE, *JOBS])
def test_a_job_has_a_code_and_closes_and_says_what_it_assumes(name):
    session = read_session(example_path(name))[0]
    assert session.scenario.coding.scheme != "none" and "Assumed:" in session.notes
    table = contacts(session.scenario)
    assert table["link_time_s"] == pytest.approx(table["duration_s"])


def test_the_first_example_has_the_real_orbit_and_10_w_at_the_nadir():
    scenario = load_scenario(example_path(FIRST_EXAMPLE))
    assert scenario.orbit == load_scenario(example_path("iss")).orbit
    assert scenario.link.tx_power_dbw + scenario.satellite_antenna.gain_dbi == 10


@pytest.mark.parametrize(
    ("name", "values", "column", "published_db"),
    [
        # TR 38.821, table 6.1.3.3-1, cases 9 and 11, with the report's own margins in place of our fading and weather.
        ("handheld", {"orbit.altitude_km": 600, "link.extra_loss_db": 5.2}, "cn_db", 6.6),
        ("ka-terminal", {"orbit.altitude_km": 1200, "link.extra_loss_db": 0.3}, "cn_db", 9.1),
        # OreSat's budget, at its slant range of 1454 km.
        ("cubesat-coded", {"orbit.altitude_km": 405, "link.elevation_deg": 10}, "cn0_db_hz", 65.5),
    ],
)
def test_a_job_gives_the_budget_of_its_source(name, values, column, published_db):
    source = {"orbit.kind": "designed", "link.elevation_deg": 30, "weather.exceeded_pct": None}
    table = budget_table(load_scenario(example_path(name)).with_values(source | values))
    assert table[column][0] == pytest.approx(published_db, abs=0.3)


def test_a_job_with_no_pilots_promises_nothing_of_the_carrier_offset():
    assert "data sheet" in next(
        words for topic, words in answers_in_words(load_scenario(example_path("cubesat-coded"))) if "offset" in topic
    )


def test_the_airliner_crosses_the_atlantic_and_never_loses_its_link():
    scenario = load_scenario(example_path("atlantic"))
    totals = handover_table(scenario, rows="summary")
    assert (totals["satellites"], totals["link_pct"]) == (648, 100)
    assert terminal_later_deg(scenario, no_progress) == pytest.approx((40.64, -73.78), abs=2)  # nearly at JFK
