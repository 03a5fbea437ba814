import re
from dataclasses import astuple, fields, replace
from multiprocessing import active_children

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.synthetic_catalog import EPOCH_UTC, element_sets
from sagin_model.base import work
from sagin_model.base.errors import InputError
from sagin_model.base.work import Cancelled
from sagin_model.orbit.batch_passes import find_batch_passes
from sagin_model.orbit.designed import design_orbit, designed_pass
from sagin_model.orbit.frames import to_geodetic
from sagin_model.orbit.kepler import KeplerOrbit
from sagin_model.orbit.look import look
from sagin_model.orbit.passes import Pass, find_passes
from sagin_model.orbit.sgp4_orbit import Sgp4Orbit
from sagin_model.orbit.terminal import Terminal

START_S, DAY_S = EPOCH_UTC.timestamp(), 86_400.0
HOME = Terminal(50.9, -1.4)
angles = st.floats(0, 360)
terminals = st.builds(
    Terminal,
    st.floats(-90, 90),
    st.floats(-180, 180),
    st.sampled_from([0, 1e5]),
    st.sampled_from([0, 0, 250, 3000]),
    angles,
    st.just(START_S),
)


@given(
    terminals, st.sampled_from([6.6e6, 8e6, 4.2e7]), st.floats(0, 0.9), st.floats(0, 180), angles, st.floats(-12, 60)
)
def test_passes_are_those_of_a_dense_scan(terminal, perigee_m, eccentricity, inclination, angle, mask):
    orbit = KeplerOrbit(START_S, perigee_m / (1 - eccentricity), eccentricity, inclination, angle, 2 * angle, 3 * angle)
    time_s = START_S + np.arange(0, DAY_S + 1, 10)
    elevation = look(orbit, terminal, time_s).elevation_deg
    up = np.zeros(len(time_s), bool)
    for found in find_passes(orbit, terminal, time_s[0], time_s[-1], mask):
        during = (time_s >= found.rise_s) & (time_s <= found.set_s)
        assert found.peak_elevation_deg >= elevation[during].max(initial=mask) - 1e-7
        assert found.clipped == (during[0] or during[-1])
        up |= during
    assert np.array_equal(up, elevation >= mask)


def test_a_pass_of_under_a_second_is_found():
    orbit = design_orbit(HOME, START_S, 550e3, 0, 53, 25)
    (found,) = find_passes(orbit, HOME, START_S - 1000, START_S + 777, 25 - 1e-5)
    assert found.duration_s < 1
    assert found.peak_s == pytest.approx(START_S, abs=1e-3)
    assert find_passes(orbit, HOME, START_S - 1000, START_S + 777, 25 + 1e-5) == []


def test_a_short_dip_under_the_mask_parts_two_peaks():
    orbit, terminal = KeplerOrbit(0, 26_562e3, 0.74, 63.4, 100, 270, 0), Terminal(40, 0)
    time_s = np.arange(0, DAY_S, 2)
    elevation = look(orbit, terminal, time_s).elevation_deg
    dips = np.flatnonzero(np.diff(np.sign(np.diff(elevation))) > 0) + 1
    dip = dips[np.argmax(elevation[dips])]
    window = time_s[dip] - 5000, time_s[dip] + 7000
    first, second = find_passes(orbit, terminal, *window, elevation[dip] + 1e-5)
    assert first.set_s < time_s[dip] < second.rise_s < first.set_s + 60
    assert len(find_passes(orbit, terminal, *window, elevation[dip] - 1e-5)) == 1


def test_a_satellite_that_never_sets_has_one_pass_however_long_the_window():
    orbit = design_orbit(Terminal(0, 0), START_S, 35_786e3, 0, 0, 90)
    (found,) = find_passes(orbit, Terminal(30, 0), START_S, START_S + 30 * DAY_S, 10)
    assert (found.rise_s, found.set_s, found.clipped) == (START_S, START_S + 30 * DAY_S, True)
    assert find_passes(orbit, Terminal(30, 180), START_S, START_S + DAY_S, 10) == []
    (designed,) = designed_pass(orbit, Terminal(0, 0), START_S, 10, 6)
    assert astuple(designed)[:5] == (START_S - 10_800, START_S, START_S + 10_800, pytest.approx(90), True)


def test_a_catalogue_has_each_satellites_own_passes():
    catalog, window = element_sets(130), (START_S, START_S + 9 * DAY_S, 10)
    passes = find_batch_passes(catalog, HOME, *window)
    assert (np.diff(passes.rise_s) >= 0).all()
    columns = [getattr(passes, field.name) for field in fields(Pass)]
    for index in range(0, 130, 6):
        listed = list(map(Pass, *(column[passes.satellite_index == index] for column in columns)))
        assert listed == find_passes(Sgp4Orbit(catalog[index]), HOME, *window)


def test_a_catalogue_is_the_same_on_any_number_of_processes(monkeypatch):
    satellites, workers = element_sets(900), set()
    satellites[700] = replace(satellites[700], eccentricity=0.9, mean_motion_rev_day=15.0)

    def search():
        found = find_batch_passes(
            satellites, HOME, START_S, START_S + 8.5 * DAY_S, 10, lambda _: workers.update(active_children())
        )
        return astuple(found)

    monkeypatch.setenv("SAGIN_THREADS", "3")
    monkeypatch.setattr(work, "_processes_allowed", False)
    alone = search()
    assert not workers and 700 in dict(alone[-1])
    work.allow_processes()
    find_batch_passes(satellites, HOME, START_S, START_S + DAY_S / 10, 10, lambda _: workers.update(active_children()))
    assert not workers
    np.testing.assert_equal(search(), alone)
    assert len(workers) == 2


def test_a_catalogue_search_can_be_cancelled():
    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        find_batch_passes(element_sets(3), HOME, START_S, START_S + DAY_S, 10, cancel)


@settings(max_examples=40)
@given(terminals, st.sampled_from([120e3, 600e3, 2e7, 4e8]), st.floats(0, 0.9), st.floats(0, 180), st.floats(-10, 90))
def test_a_designed_orbit_peaks_as_asked_or_names_an_inclination_that_does(terminal, altitude, e, inclination, peak):
    try:
        orbit = design_orbit(terminal, START_S, altitude, e, inclination, peak)
    except InputError as error:
        inclination = float(re.findall(r"Choose an inclination of ([\d.]+)", str(error))[0])
        orbit = design_orbit(terminal, START_S, altitude, e, inclination, peak)
    elevation = look(orbit, terminal, START_S + np.array([0, -0.5, 0.5])).elevation_deg
    assert elevation[0] == pytest.approx(peak, abs=1e-7)
    assert elevation.max() <= elevation[0] + 1e-9
    assert orbit.inclination_deg == pytest.approx(inclination, abs=0.006)
    assert to_geodetic(orbit.state(START_S).position_m)[2] == pytest.approx(altitude, abs=1e-3)


def test_the_papers_pass_lasts_317_seconds_however_short_the_window():
    terminal = Terminal(0, 0)
    orbit = design_orbit(terminal, START_S, 300e3, 1e-4, 0, 90)
    (found,) = designed_pass(orbit, terminal, START_S, 10, 0.01)
    assert found.duration_s == pytest.approx(317, abs=0.5)
    assert not found.clipped


def test_a_designed_peak_under_the_mask_is_no_pass():
    assert designed_pass(design_orbit(HOME, START_S, 300e3, 0, 53, 8), HOME, START_S, 10, 24) == []
