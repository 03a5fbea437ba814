import pickle
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from skyfield.api import wgs84

from benchmarks.orbit_references import skyfield_satellite, skyfield_time
from sagin_model import load_scenario, passes_table
from sagin_model.base.errors import InputError
from sagin_model.base.table import posix_seconds
from sagin_model.orbit.drag import first_day_shift_s
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.frames import to_earth_fixed, to_geodetic
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.start_time import with_satellite
from sagin_model.session.examples import example_path
from sagin_model.studies.budget import budget
from sagin_model.studies.geometry import find_geometry, terminal_of, window_s
from sagin_model.studies.orbit import pass_in_plane
from sagin_model.studies.passes import passes, passes_of_all
from sagin_model.studies.solve import answers
from sagin_model.studies.timeline import timeline
from sagin_model.studies.track import track

EPOCH = datetime(2026, 3, 1, tzinfo=UTC)
SOUND = ElementSet(1, "SOUND", EPOCH, 15.2, 0.001, 53, 40, 80, 10, 2e-4)
FALLING = ElementSet(2, "FALLING", EPOCH, 15.9, 0.001, 98, 110, 270, 90, 0.04)
AIRLINER = {"terminal.altitude_m": 11_000, "terminal.min_elevation_deg": -3}


def scenario_of(element_set, start_hours=0.0, hours=48, **terminal):
    values = {"window.start": EPOCH + timedelta(hours=start_hours), "window.hours": hours}
    values |= {"terminal.latitude_deg": 50.9, "terminal.longitude_deg": -1.4, "terminal.min_elevation_deg": 0}
    return with_satellite(Scenario(), element_set).with_values(values | terminal)


def skyfield_look(scenario, time_s):
    """Return Skyfield's elevation and azimuth from where the terminal is at each time."""
    place = wgs84.latlon(*to_geodetic(to_earth_fixed(terminal_of(scenario).state(time_s).position_m, time_s)))
    moments = skyfield_time(time_s)
    sight = skyfield_satellite(scenario.orbit.omm).at(moments).position.m - place.at(moments).position.m
    north, east, up = np.einsum("ijn,jn->in", place.rotation_at(moments), sight)
    return np.degrees(np.arctan2(up, np.hypot(north, east))), np.degrees(np.arctan2(east, north)) % 360


def scanned_rises_s(scenario, start_s, stop_s):
    time_s = np.arange(start_s, stop_s, 20.0)
    place = wgs84.latlon(scenario.terminal.latitude_deg, scenario.terminal.longitude_deg, scenario.terminal.altitude_m)
    moments = skyfield_time(time_s)
    moments._nutation_angles_radians = np.zeros((2, len(time_s)))  # they cancel, and are slow to compute
    elevation_deg = (skyfield_satellite(scenario.orbit.omm) - place).at(moments).altaz()[0].degrees
    return time_s[1:][np.diff((elevation_deg >= scenario.terminal.min_elevation_deg).astype(int)) > 0]


def first_sgp4_error_s(element_set):
    record = skyfield_satellite(element_set).model
    return EPOCH.timestamp() + 60 * next(minute for minute in range(10_000) if record.sgp4_tsince(minute)[0])


def assert_the_catalogue_agrees(scenario):
    own, both = passes(scenario), passes_of_all(scenario, [SOUND, scenario.orbit.omm])
    rows = both["name"] == scenario.orbit.omm.name
    for name, column in own.items():
        np.testing.assert_array_equal(both[name][rows], column)
    return both.notes


def test_the_passes_before_a_decay_are_kept_and_the_warning_says_when():
    scenario, error_s = scenario_of(FALLING), first_sgp4_error_s(FALLING)
    table = passes(scenario)
    expected_s = scanned_rises_s(scenario, EPOCH.timestamp(), error_s)
    assert len(expected_s) >= 2
    assert posix_seconds(table["rise_utc"]) == pytest.approx(expected_s - 10, abs=10, rel=0)
    (note,) = table.notes
    said = datetime.strptime(note.split("decays at about ")[1][:16] + "Z", "%Y-%m-%d %H:%M%z")
    assert error_s - 90 * 60 < said.timestamp() <= error_s  # the perigee is underground before the satellite is
    (counted,) = assert_the_catalogue_agrees(scenario)
    assert "1 of 2 satellites end early" in counted and note in counted


def test_the_passes_after_the_elements_can_first_be_traced_are_kept():
    rising = replace(FALLING, bstar_per_earth_radius=-0.04)
    scenario = scenario_of(rising, -72, 80)
    table = passes(scenario)
    rise_s = posix_seconds(table["rise_utc"])
    expected_s = scanned_rises_s(scenario, EPOCH.timestamp() - 20 * 3600, window_s(scenario)[1])
    assert rise_s[-len(expected_s) :] == pytest.approx(expected_s - 10, abs=10, rel=0)
    assert rise_s[0] > EPOCH.timestamp() - 48 * 3600
    assert "cannot be traced back" in table.notes[0]
    assert "1 of 2 satellites begin late" in assert_the_catalogue_agrees(scenario)[0]


def test_a_window_may_hold_both_ends_of_a_lifetime():
    scenario = scenario_of(FALLING, -2400, 2500)
    early, late = find_geometry(scenario).notes
    assert "traced back" in early and "decays" in late
    assert_the_catalogue_agrees(scenario)


def test_a_pass_that_the_decay_cuts_is_clipped_and_every_study_of_it_works():
    falling = replace(FALLING, mean_motion_rev_day=15.2, eccentricity=0.06, bstar_per_earth_radius=1e-3)
    with pytest.raises(InputError) as refused:
        passes(scenario_of(falling, 2400))
    end_s = refused.value.fault.sound_s
    below = wgs84.subpoint_of(skyfield_satellite(falling).at(skyfield_time(end_s)))
    place = {"terminal.latitude_deg": below.latitude.degrees, "terminal.longitude_deg": below.longitude.degrees}
    scenario = scenario_of(falling, (end_s - EPOCH.timestamp()) / 3600 - 0.5, 5, **place)
    table = passes(scenario)
    assert table["clipped"].tolist() == [True]
    assert posix_seconds(table["set_utc"]) == pytest.approx([end_s], abs=2, rel=0)
    along = timeline(scenario)
    assert along["elevation_deg"][-1] > 45 and np.isfinite(along["ber"]).all()
    assert "decay" in along.notes[0]
    assert track(scenario).at(1.0).satellite_m is not None
    assert np.isfinite(pass_in_plane(scenario)["x_m"]).all()
    assert np.isfinite(budget(scenario)["snr_db"]).all()
    assert answers(scenario)["pass_duration_s"] == pytest.approx(table["duration_s"])
    assert_the_catalogue_agrees(scenario)


@pytest.mark.parametrize(("motion_rev_day", "low"), [(16.72, True), (16.5, False)])
def test_a_pass_through_the_air_is_warned_of(motion_rev_day, low):
    skimming = replace(SOUND, mean_motion_rev_day=motion_rev_day, eccentricity=1e-4, bstar_per_earth_radius=0)
    below = wgs84.geographic_position_of(skyfield_satellite(skimming).at(skyfield_time(EPOCH.timestamp() + 600)))
    place = {"terminal.latitude_deg": below.latitude.degrees, "terminal.longitude_deg": below.longitude.degrees}
    assert (below.elevation.km < 100) == low
    for study in (passes, timeline, budget):
        notes = study(scenario_of(skimming, 0, 1, **place)).notes
        assert any(f"only {below.elevation.km:.0f} km above" in note for note in notes) == low


def test_a_fault_that_comes_and_goes_within_each_revolution_ends_the_passes_too():
    # SGP4 fails for moments some hours before the first fault that is found by inspection, at 883 hours.
    falling = replace(FALLING, mean_motion_rev_day=15.5, eccentricity=1e-4, bstar_per_earth_radius=0.01)
    scenario = scenario_of(falling, 840, 72)
    table = passes(scenario)
    expected_s = scanned_rises_s(scenario, window_s(scenario)[0], EPOCH.timestamp() + 875 * 3600)
    assert len(expected_s) and "decay" in table.notes[0]
    assert posix_seconds(table["rise_utc"]) == pytest.approx(expected_s - 10, abs=10, rel=0)
    assert_the_catalogue_agrees(scenario)


def test_a_window_wholly_after_the_decay_is_refused():
    with pytest.raises(InputError, match=r"FALLING \(2\) has decayed by about 2026-03-02") as refused:
        passes(scenario_of(FALLING, 72))
    assert str(pickle.loads(pickle.dumps(refused.value))) == str(refused.value)
    assert "Skipped 1 of 2" in passes_of_all(scenario_of(FALLING, 72), [SOUND, FALLING]).notes[0]


def test_no_pass_before_the_decay_names_the_decay():
    with pytest.raises(InputError, match=r"There is no pass.* decays at about"):
        timeline(scenario_of(FALLING, **{"terminal.min_elevation_deg": 89.9}))


@pytest.mark.parametrize(
    ("motion_rev_day", "bstar", "absurd"),
    [
        (14.7, -2.5, True),
        (14.7, 2.5, True),
        (15.4, -0.5, True),
        (15.4, -0.1, False),  # a climb on electric thrusters
        (15.0, 0.4, False),  # a light fragment
        (16.2, 0.002, False),  # the last days before a decay
        (2.0, -2.5, False),
        (1.0027, 50, False),
    ],
)
def test_a_drag_term_is_absurd_by_what_it_does(motion_rev_day, bstar, absurd):
    element_set = replace(SOUND, mean_motion_rev_day=motion_rev_day, bstar_per_earth_radius=bstar)
    scenario = scenario_of(element_set, hours=6)
    assert any("The drag term of SOUND" in note for note in passes(scenario).notes) == absurd
    counted = passes_of_all(scenario, [SOUND, element_set, element_set]).notes
    assert any("2 of 3 satellites have a drag term" in note for note in counted) == absurd


@pytest.mark.parametrize("bstar", [-0.2, 0.2])
def test_the_quoted_shift_is_how_far_drag_moves_the_satellite_in_a_day(bstar):
    dragged, free = (replace(SOUND, mean_motion_rev_day=14.7, bstar_per_earth_radius=value) for value in (bstar, 0))
    moved, unmoved = (
        skyfield_satellite(each).at(skyfield_time(EPOCH.timestamp() + 86_400)) for each in (dragged, free)
    )
    velocity_m_s = unmoved.velocity.m_per_s
    ahead_s = (moved.position.m - unmoved.position.m) @ velocity_m_s / (velocity_m_s @ velocity_m_s)
    assert first_day_shift_s(dragged) == pytest.approx(ahead_s, rel=0.02)


@pytest.mark.parametrize("motion", [{}, {**AIRLINER, "terminal.speed_m_s": 250, "terminal.heading_deg": 300}])
def test_rises_and_sets_are_at_skyfields_azimuths_and_on_the_mask(motion):
    scenario = scenario_of(replace(SOUND, name="OTHER"), hours=9 * 24, **motion)
    table = passes(scenario)
    whole = ~table["clipped"]
    assert whole.sum() > 30
    for edge in ("rise", "set"):
        elevation_deg, azimuth_deg = skyfield_look(scenario, posix_seconds(table[f"{edge}_utc"]))
        assert table[f"{edge}_azimuth_deg"] == pytest.approx(azimuth_deg, abs=1e-5)
        assert elevation_deg[whole] == pytest.approx(scenario.terminal.min_elevation_deg, abs=1e-4)
    assert_the_catalogue_agrees(scenario)


def test_a_pass_over_several_blocks_of_the_search_has_the_azimuths_of_its_own_ends():
    drifting = replace(SOUND, mean_motion_rev_day=1.005, inclination_deg=3, mean_anomaly_deg=30)
    scenario = scenario_of(drifting, hours=20 * 24)
    table = passes(scenario)
    expected_deg = skyfield_look(scenario, np.array(window_s(scenario)))[1]
    assert [*table["rise_azimuth_deg"], *table["set_azimuth_deg"]] == pytest.approx(expected_deg, abs=1e-4)


def test_an_airliner_has_every_pass_and_a_link_down_to_a_mask_below_zero():
    scenario = scenario_of(SOUND, hours=24, **AIRLINER)
    table = passes(scenario)
    expected_s = scanned_rises_s(scenario, *window_s(scenario))
    assert posix_seconds(table["rise_utc"])[~table["clipped"]] == pytest.approx(expected_s - 10, abs=10, rel=0)
    along = timeline(scenario.with_values({"window.pass_number": 2}))
    assert along["elevation_deg"][0] == pytest.approx(-3, abs=1e-4)
    assert -3 < along["apparent_elevation_deg"][0] < -2
    assert np.isfinite(along["ber"]).all()


def test_a_designed_pass_may_stay_below_zero():
    values = {"window.start": EPOCH, "orbit.peak_elevation_deg": -1, "link.elevation_deg": -2, **AIRLINER}
    scenario = Scenario().with_values(values)
    along = timeline(scenario)
    assert along["elevation_deg"][[0, -1]] == pytest.approx(-3, abs=1e-4)
    assert along["elevation_deg"].max() == pytest.approx(-1, abs=1e-3)
    assert np.isfinite(along["snr_db"]).all()
    assert budget(scenario)["geometric_elevation_deg"] < -2


# The horizon of 11 km is acos(6371/6382) = 3.364° down.
@pytest.mark.parametrize(("height_m", "mask_deg", "lowest_deg"), [(11_000, -3.4, -3.36), (0, -0.1, 0), (-400, -1, 0)])
def test_a_mask_below_the_horizon_is_refused_with_the_lowest_allowed(height_m, mask_deg, lowest_deg):
    scenario = scenario_of(SOUND, **{"terminal.altitude_m": height_m, "terminal.min_elevation_deg": mask_deg})
    for study in (passes, lambda asked: passes_of_all(asked, [SOUND])):
        with pytest.raises(InputError, match=rf"terminal\.min_elevation_deg .* at that height is {lowest_deg}°"):
            study(scenario)
        assert len(study(scenario.with_values({"terminal.min_elevation_deg": lowest_deg}))["rise_utc"])


def test_a_terminal_out_of_the_orbits_reach_is_told_how_far_that_goes():
    """The ISS is inclined 51.6°, and from 410 km its footprint at a 10° mask reaches a further 12°."""
    iss = load_scenario(example_path("iss"))
    assert "beyond about 64° of latitude" in passes_table(iss.with_values({"terminal.latitude_deg": -80})).notes[0]
    assert len(passes_table(iss.with_values({"terminal.latitude_deg": -63}))["rise_utc"])
