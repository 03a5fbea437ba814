import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.accuracy import link
from sagin_model.base.errors import InputError
from sagin_model.link.absorption import absorption_spectrum_db, optical_thickness_db, path_absorption_db
from sagin_model.link.budget import BOLTZMANN_DBW_K_HZ, path_loss_db
from sagin_model.link.refraction import aim_ray, horizon_deg, lowest_apparent_elevation_deg, trace_ray

elevations, terminal_heights = st.floats(0, 90), st.floats(-500, 100e3)


@pytest.mark.parametrize("compare", [link.ray_rows, link.gas_rows, link.path_rows])
def test_the_path_agrees_with_outside_references(compare):
    assert [row for row in compare() if not row.met] == []


def test_the_zenith_excess_is_the_refractivity_times_its_scale_height():
    assert trace_ray(90, 0, 300e3).length_m - 300e3 == pytest.approx(315e-6 * 7500)


@given(elevations, terminal_heights, st.floats(120e3, 4e8))
def test_aiming_finds_the_ray_that_was_traced(elevation, terminal_m, satellite_m):
    traced = trace_ray(elevation, terminal_m, satellite_m)
    aimed = aim_ray(traced.geometric_elevation_deg, traced.straight_length_m, terminal_m)
    assert aimed.apparent_elevation_deg == pytest.approx(elevation, abs=1e-8)
    assert aimed.length_m == pytest.approx(traced.length_m, abs=1e-3)
    assert traced.length_m >= traced.straight_length_m - 1e-6


@given(st.floats(0, 1), st.floats(0, 100e3), st.floats(120e3, 4e8))
def test_aiming_finds_a_ray_that_descends_first(share, terminal_m, satellite_m):
    elevation = share * lowest_apparent_elevation_deg(terminal_m)
    traced = trace_ray(elevation, terminal_m, satellite_m)
    aimed = aim_ray(traced.geometric_elevation_deg, traced.straight_length_m, terminal_m)
    assert aimed.apparent_elevation_deg == pytest.approx(elevation, abs=1e-8)
    assert aimed.length_m == pytest.approx(traced.length_m, abs=1e-3)
    spectrum_db = absorption_spectrum_db(traced, [22e9], 7.5).total_db
    assert spectrum_db == pytest.approx(path_absorption_db(traced, 22e9, 7.5).total_db, rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("terminal_m", [120, 11e3, 100e3])
def test_the_lowest_ray_grazes_the_sea(terminal_m):
    stepped = link.stepped_ray(lowest_apparent_elevation_deg(terminal_m), terminal_m, 101e3)
    radius_m = np.hypot(*stepped.sol(np.linspace(0, stepped.t[-1], 20_001))[:2])
    assert radius_m.min() == pytest.approx(6371e3, abs=0.01)


def test_a_ray_into_the_sea_is_missing_or_refused_with_the_lowest_elevation():
    ray = aim_ray([-90, -5, -4, -3, 30], 3e6, 11e3)
    for values in (ray.length_m, path_absorption_db(ray, 2e9, 7.5).total_db):
        assert np.isnan(values).tolist() == [True, True, False, False, False]
    # acos(1.000315 × 6371 / (1.0000727 × 6382)) = 3.119°
    with pytest.raises(InputError, match=r"From a height of 11000 m the lowest elevation possible is -3\.11°"):
        trace_ray([5, -3.2], 11e3, 550e3)
    with pytest.raises(InputError, match="lowest elevation possible is 0°"):
        trace_ray(-0.01, -400, 550e3)


@given(terminal_heights, st.floats(2.5e6, 4e8))
def test_a_satellite_on_the_geometric_horizon_has_a_ray(terminal_m, range_m):
    assert np.isfinite(aim_ray(horizon_deg(terminal_m), range_m, terminal_m).length_m)


def test_a_rays_absorption_does_not_depend_on_whether_another_descends():
    together, alone = (path_absorption_db(trace_ray(angles, 11e3, 550e3), 22e9, 7.5) for angles in ([-3, 5], [5]))
    assert together.total_db[1] == pytest.approx(alone.total_db[0], rel=1e-12)


def test_under_the_horizon_there_is_no_ray_and_no_absorption():
    ray = aim_ray([-90, -2, -0.3, 30], 2e6, 0)
    for values in (ray.apparent_elevation_deg, ray.length_m, path_absorption_db(ray, 2e9, 7.5).total_db):
        assert np.isnan(values).tolist() == [True, True, False, False]
    assert np.isnan(absorption_spectrum_db(aim_ray(-2, 2e6, 0), [2e9], 7.5).total_db).all()


@pytest.mark.parametrize("count", [0, 5000])
def test_any_number_of_rays_keeps_its_order(count):
    absorbed_db = path_absorption_db(aim_ray(np.linspace(0, 90, count), 2e6, 0), 2e9, 7.5).total_db
    assert len(absorbed_db) == count
    assert (np.diff(absorbed_db) < 0).all()


@given(elevations, terminal_heights, st.floats(6, 12), st.floats(0, 50))
def test_the_spectrum_agrees_with_the_path_at_each_frequency(elevation, terminal_m, exponent, vapour):
    ray = trace_ray(elevation, terminal_m, 600e3)
    spectrum_db = absorption_spectrum_db(ray, [10**exponent], vapour).total_db
    assert spectrum_db >= 0
    assert spectrum_db == pytest.approx(path_absorption_db(ray, 10**exponent, vapour).total_db, rel=1e-3, abs=1e-9)


def test_impossible_paths_are_refused():
    with pytest.raises(InputError, match="above the terminal"):
        trace_ray(45, 20e3, 10e3)
    with pytest.raises(InputError, match="elevation"):
        trace_ray(-1, 0, 300e3)
    with pytest.raises(InputError, match="1000 GHz"):
        path_absorption_db(trace_ray(45, 0, 300e3), 2e12, 7.5)


def test_textbook_losses_and_noise():
    assert path_loss_db(1e3, 1e9, 2) == pytest.approx(92.45, abs=0.005)
    assert path_loss_db(1e3, 1e9, 3) == pytest.approx(122.45, abs=0.005)
    assert optical_thickness_db(np.log(10)) == pytest.approx(10)
    assert pytest.approx(-228.6, abs=0.005) == BOLTZMANN_DBW_K_HZ


def test_the_papers_budget_gives_its_snr():
    ray = trace_ray(80, 0, 300e3)
    losses_db = path_loss_db(ray.length_m, 2e9, 2), path_absorption_db(ray, 2e9, 7.5).total_db
    assert 25 - sum(losses_db) + 200 - 70 == pytest.approx(6.82, abs=0.02)
