"""Who serves when, against a plain search of every satellite; and a constellation in sessions and sweeps."""

import json
from dataclasses import replace

import numpy as np
import pytest

import sagin_model as sagin
from benchmarks.orbit_references import served_by_brute_force, skyfield_elevations_deg
from benchmarks.synthetic_catalog import EPOCH_UTC, element_sets
from sagin_model.base.table import posix_seconds
from sagin_model.base.work import Cancelled
from sagin_model.orbit.frames import to_earth_fixed, to_geodetic
from sagin_model.session.examples import example_path
from sagin_model.studies.constellation import fleet_of, service
from sagin_model.studies.handover import handover
from sagin_model.studies.track import shown_track
from tests.model.columns.served import SERVED
from tests.model.files.samples import RECORDS, TLE
from tests.model.scenarios import DESIGNED

START = DESIGNED.with_values({"window.start": EPOCH_UTC, "window.hours": 1})
WALKER = START.with_values({"constellation.walker": "86.4:66/6/2", "constellation.spread": "star"}).with_values(
    {"orbit.altitude_km": 780, "terminal.speed_m_s": 250, "terminal.heading_deg": 290, "terminal.altitude_m": 11_000}
)


def _seconds(table, name):
    return posix_seconds(table[name]) - EPOCH_UTC.timestamp()


@pytest.mark.parametrize("rule", ["highest", "stay"])
@pytest.mark.parametrize("seed", range(4))
def test_stretches_are_those_of_a_search_of_every_satellite(seed, rule):
    rng = np.random.default_rng(seed)
    members = element_sets(900)[seed * 150 :][: (450, 250, 120, 60)[seed]]
    members = [each for each in members if seed % 2 or each.mean_motion_rev_day > 3]
    place = {
        "latitude_deg": rng.uniform(-70, 70),
        "longitude_deg": rng.uniform(-180, 180),
        "min_elevation_deg": 8 * seed,
    }
    values = {f"terminal.{name}": value for name, value in place.items()}
    scenario = START.with_values(values | {"constellation.satellites": members, "constellation.rule": rule})
    table = sagin.handover_table(scenario)
    elevations = skyfield_elevations_deg(members, place["latitude_deg"], place["longitude_deg"], EPOCH_UTC, 3600)
    index, start_s, end_s = served_by_brute_force(elevations, 3600, place["min_elevation_deg"], rule)
    assert table["catalog_number"].tolist() == [members[each].catalog_number for each in index]
    assert np.hstack([_seconds(table, "start_utc"), _seconds(table, "end_utc")]) == pytest.approx(
        np.hstack([start_s, end_s]), abs=0.05
    )


def test_satellites_that_fly_together_do_not_hand_over_to_each_other():
    members = element_sets(200)
    alone = sagin.handover_table(START.with_values({"constellation.satellites": members}))
    docked = [*members, *(replace(each, catalog_number=1000 + each.catalog_number) for each in members)]
    doubled = sagin.handover_table(START.with_values({"constellation.satellites": docked}))
    assert doubled["catalog_number"].tolist() == alone["catalog_number"].tolist()


def test_a_walker_pattern_has_its_planes_and_phases():
    """Galileo's 24/3/1: at the start, the planes cross the equator 120° apart, and each is 15° ahead of the last."""
    fleet = fleet_of(START.with_values({"constellation.walker": "56:24/3/1", "orbit.altitude_km": 23_222}))
    state = fleet.fly(np.arange(24), np.full(24, EPOCH_UTC.timestamp()))
    position_m = to_earth_fixed(state.position_m, EPOCH_UTC.timestamp())
    normal = to_earth_fixed(np.cross(state.position_m, state.velocity_m_s), EPOCH_UTC.timestamp())
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    assert np.hstack(to_geodetic(position_m[0])) == pytest.approx([0, 0, 23_222e3], abs=1e-5)
    assert np.degrees(np.arccos(normal[:, 2])) == pytest.approx(np.full(24, 56))
    assert np.degrees(np.arctan2(normal[:, 0], -normal[:, 1])) == pytest.approx(np.repeat([0, 120, -120], 8), abs=1e-9)
    ahead_rad = np.radians(45 * np.tile(np.arange(8), 3) + 15 * np.arange(3).repeat(8))
    assert position_m[:, 2] == pytest.approx(29_600_137 * np.sin(np.radians(56)) * np.sin(ahead_rad), abs=1e-3)
    assert fleet.period_s(0) / 3600 == pytest.approx(14.08, abs=0.005)  # its published period


@pytest.mark.parametrize(
    "scenario",
    [
        SERVED,
        SERVED.with_values({"coding.scheme": "none", "link.tx_power_dbw": 13, "receiver.prediction_lag_s": 0.004}),
        WALKER.with_values(
            {"coding.scheme": "dvbs2", "receiver.doppler_tracking": "circular", "link.tx_power_dbw": 40}
        ),
        WALKER.with_values({"coding.scheme": "nr1", "fading.residual_doppler_hz": 3e5, "receiver.pilot_delay_s": 3e-7}),
    ],
)
def test_a_stretch_is_a_part_of_the_pass_that_it_chooses(scenario):
    table, moments = sagin.handover_table(scenario), sagin.handover_table(scenario, rows="moments")
    assert table["delivered_bits"][1] > 0
    studied = scenario.with_values(service(scenario).pass_values(1))
    assert service(studied).studied_stretch(studied) == 1
    rows = moments["stretch"] == 2
    along = sagin.timeline_table(studied, at=moments["time_utc"][rows])
    for name in ("elevation_deg", "doppler_hz", "delay_s", "snr_db"):
        assert along[name] == pytest.approx(
            moments[name][rows], rel=1e-6, abs={"doppler_hz": 0.1, "snr_db": 1e-6}.get(name, 0)
        )
    assert np.mean(np.isclose(along["delivered_bit_s"], moments["delivered_bit_s"][rows], rtol=1e-3)) > 0.98
    assert np.ptp(along["delivered_bits"]) == pytest.approx(table["delivered_bits"][1], rel=0.02)


def test_the_globe_follows_the_serving_satellite():
    table, path = sagin.handover_table(SERVED, rows="moments"), shown_track(SERVED, lambda _: None)
    time_s = posix_seconds(table["time_utc"])
    for row in range(50, len(time_s), 400):
        moment = path.at((time_s[row] - time_s[0]) / np.ptp(time_s))
        assert moment.name == table["name"][row]
        assert np.linalg.norm(moment.satellite_m - moment.terminal_m) == pytest.approx(table["range_m"][row], abs=0.1)
    assert path.at(0).satellite_m is None


def test_a_constellation_that_never_rises_has_one_gap():
    scenario = START.with_values({"constellation.walker": "0:12/1/0", "terminal.latitude_deg": 80})
    for rule in ("highest", "stay"):
        scenario = scenario.with_values({"constellation.rule": rule})
        table, totals = sagin.handover_table(scenario), sagin.handover_table(scenario, rows="summary")
        assert len(table["name"]) == 0 and "rises above the 10° mask" in table.notes[0]
        assert [totals[name][0] for name in ("coverage_pct", "longest_gap_s", "mean_rate_bit_s")] == [0, 3600, 0]
        assert sagin.handover_table(scenario, rows="moments")["in_view"].tolist() == [0, 0]


def test_a_satellite_that_has_decayed_is_skipped_with_a_note():
    fallen = replace(element_sets(1)[0], catalog_number=999, mean_motion_rev_day=16.4, bstar_per_earth_radius=0.05)
    values = {"constellation.satellites": [fallen, *element_sets(100)], "window.start": "2026-07-30"}
    table = sagin.handover_table(START.with_values(values))
    assert len(table["name"]) and 999 not in table["catalog_number"]
    assert "Skipped 1 of 101" in " ".join(table.notes)


def test_patterns_and_rules_can_be_swept():
    sweep = {"constellation.walker": ["86.4:66/6/2", "86.4:264/6/2"], "constellation.rule": ["highest", "stay"]}
    table = sagin.handover_table(WALKER, sweep=sweep, rows="summary")
    assert table["satellites"].tolist() == [66, 66, 264, 264]
    assert table["coverage_pct"][0] == pytest.approx(table["coverage_pct"][1])
    assert table["handovers"][2] > table["handovers"][3] > 0
    assert table["mean_in_view"][2] == pytest.approx(4 * table["mean_in_view"][0], rel=0.15)


def test_a_session_keeps_its_satellites_exactly(tmp_path):
    names = ['A, "B"', "two\nlines", "=1+1", "", "Ünï 卫星"]
    members = [replace(each, name=name) for each, name in zip(element_sets(5), names, strict=True)]
    members[3] = replace(members[3], catalog_number=None, object_id="2026-001A")
    sagin.save_scenario(START.with_values({"constellation.satellites": members}), tmp_path / "a.json")
    kept = sagin.load_scenario(tmp_path / "a.json")["constellation.satellites"].element_sets
    assert [replace(each, name=each.name.split()) for each in kept] == [
        replace(each, name=each.name.split()) for each in members
    ]
    (tmp_path / "b.json").write_text(json.dumps({"constellation": {"satellites": RECORDS}}))
    by_hand = sagin.load_scenario(tmp_path / "b.json")
    assert by_hand["constellation.source"] == "elements"
    assert abs(by_hand["window.start"] - by_hand["constellation.satellites"].element_sets[0].epoch_utc).days < 15


def test_a_file_or_a_search_of_it_is_the_constellation(tmp_path):
    (path := tmp_path / "two.tle").write_text(TLE)
    assert sagin.handover_table(DESIGNED, elements=path, rows="summary")["satellites"] == 2
    assert set(sagin.handover_table(sagin.with_constellation(DESIGNED, path, search="alpha"))["catalog_number"]) == {
        70001
    }
    with pytest.raises(sagin.InputError, match="matches"):
        sagin.with_constellation(DESIGNED, path, search="zulu")


@pytest.mark.parametrize(
    "typed", ["53:1584/72/1", " 53.0° : 1584 / 72 / 1 ", "53,0 deg:1584/72/1", "５３：1584／72／1"]
)
def test_a_pattern_is_read_as_people_write_it(typed):
    assert START.with_values({"constellation.walker": typed})["constellation.walker"] == "53:1584/72/1"


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"constellation.walker": "1584/72/1"}, "inclination:satellites/planes/phasing"),
        ({"constellation.walker": "53:100/7/1"}, "evenly among 7"),
        ({"constellation.walker": "53:100/0/0"}, "evenly among 0"),
        ({"constellation.walker": "53:100/10/10"}, "0 to 9"),
        ({"constellation.walker": "190:100/10/1"}, "180°"),
        ({"constellation.walker": "53:40000/10/1"}, "30,000"),
        ({"constellation.walker": "53:30000/10/1", "window.hours": 100}, "at most 80 h"),
        ({"constellation.satellites": [RECORDS[0], {"OBJECT_NAME": "X"}]}, "satellite 2"),
        ({"constellation.satellites": ["EPOCH"]}, "not 0"),
        ({"constellation.satellites": [1, 2]}, "OMM keywords"),
        ({"constellation.source": "elements"}, "There is no constellation"),
    ],
)
def test_bad_input_is_refused_with_its_cause(values, named):
    with pytest.raises(sagin.InputError, match=named):
        sagin.handover_table(START.with_values(values))


def test_the_work_reports_its_progress_and_can_be_cancelled():
    def stop_halfway(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        handover(WALKER.with_values({"window.hours": 1.5}), progress=stop_halfway)


def test_a_flight_that_stays_under_one_plane_is_warned_of():
    """An airliner at 52° N keeps pace with the Earth's turning, so one plane serves it by luck alone."""
    flight = sagin.load_scenario(example_path("atlantic"))
    assert not sagin.handover_table(flight).notes
    sweep = {"constellation.longitude_deg": [0, 90]}
    table = sagin.handover_table(
        flight.with_values({"constellation.walker": "87.9:20/1/0"}), sweep=sweep, rows="summary"
    )
    assert table["coverage_pct"].tolist() == [100, 0]
    assert "lucky" in " ".join(table.notes)
