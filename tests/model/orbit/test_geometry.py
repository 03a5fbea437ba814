import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skyfield.api import wgs84

from sagin_model.base.errors import InputError
from sagin_model.orbit import frames
from sagin_model.orbit.ellipse import eccentric_anomaly_rad, true_anomaly_rad
from sagin_model.orbit.kepler import KeplerOrbit
from sagin_model.orbit.look import footprint_half_angle_deg, look
from sagin_model.orbit.states import norm
from sagin_model.orbit.terminal import Terminal

latitudes, longitudes = st.floats(-90, 90), st.floats(-180, 180)


def test_sidereal_time_matches_vallados_example():
    assert np.degrees(frames.gmst_rad(714_312_840.0)) == pytest.approx(152.578787810, abs=1e-6)  # 1992-08-20 12:14


@given(latitudes, longitudes, st.floats(-500, 4e8))
def test_geodetic_coordinates_match_skyfield_both_ways(latitude, longitude, height):
    position = wgs84.latlon(latitude, longitude, height).itrs_xyz.m
    assert frames.from_geodetic(latitude, longitude, height)[0] == pytest.approx(position, abs=1e-5)
    assert frames.from_geodetic(*frames.to_geodetic(position))[0] == pytest.approx(position, abs=1e-5)


@given(st.floats(-np.pi, np.pi), st.floats(0, 1 - 1e-9))
def test_keplers_equation_is_solved(mean, eccentricity):
    anomaly = eccentric_anomaly_rad(np.array([mean]), eccentricity)
    assert anomaly - eccentricity * np.sin(anomaly) == pytest.approx(mean, abs=1e-14)


def test_the_ellipses_quantities_are_those_of_the_motion():
    orbit = KeplerOrbit(0, 26_600e3, 0.74, 63.4, 40, 270, 0)
    ellipse = orbit.ellipse()
    time_s = np.linspace(0, ellipse.period_s, 40_001)
    state = orbit.state(time_s)
    radius, speed = norm(state.position_m), norm(state.velocity_m_s)
    assert ellipse.circumference_m == pytest.approx(norm(np.diff(state.position_m, axis=0)).sum())
    assert (ellipse.perigee_speed_m_s, ellipse.apogee_speed_m_s) == pytest.approx((speed.max(), speed.min()))
    assert (ellipse.perigee_height_m, ellipse.apogee_height_m) == pytest.approx(radius[[0, 20_000]] - 6_378_137)
    assert ellipse.peak_radial_velocity_m_s == pytest.approx(np.gradient(radius, time_s).max())
    assert ellipse.radius_m(true_anomaly_rad(orbit, time_s)) == pytest.approx(radius)


@pytest.mark.parametrize(("axis_m", "eccentricity", "word"), [(6450e3, 0, "perigee"), (7e6, 1, "eccentricity")])
def test_impossible_orbits_are_refused(axis_m, eccentricity, word):
    with pytest.raises(InputError, match=word):
        KeplerOrbit(0, axis_m, eccentricity, 0, 0, 0, 0)


@given(latitudes, longitudes, st.floats(0, 360), st.floats(1, 3000), st.integers(-(10**6), 10**6))
def test_a_terminal_keeps_its_height_and_speed(latitude, longitude, heading, speed, elapsed_s):
    time_s = elapsed_s + np.array([-0.125, 0, 0.125])
    site = Terminal(latitude, longitude, 11e3, speed, heading).state(time_s)
    earth_fixed = frames.to_earth_fixed(site.position_m, time_s)
    assert frames.to_geodetic(earth_fixed)[2] == pytest.approx(11e3, abs=1e-4)
    assert 4 * norm(earth_fixed[2] - earth_fixed[0]) == pytest.approx(speed, abs=1e-3)
    assert 4 * (site.position_m[2] - site.position_m[0]) == pytest.approx(site.velocity_m_s[1], abs=1e-3)


def test_a_terminal_sets_off_on_its_heading_and_crosses_the_pole():
    def place(terminal, time_s):
        return np.ravel(frames.to_geodetic(frames.to_earth_fixed(terminal.state(time_s).position_m, time_s)))

    # On the equator a degree is 110,574.3 m northwards and 111,319.5 m eastwards.
    assert place(Terminal(0, 0, 0, 2**0.5, 45), 100)[:2] == pytest.approx([100 / 110_574.3, 100 / 111_319.5])
    # The meridian from the equator to the pole is 10,001,965.73 m long.
    assert place(Terminal(0, 10, 0, 1000, 0), 20_003.93146)[:2] == pytest.approx([0, -170], abs=1e-6)


def test_the_footprints_edge_sees_the_satellite_at_the_mask():
    orbit = KeplerOrbit(0, 7e6, 0, 0, float(np.degrees(frames.gmst_rad(0))), 0, 0)
    edge = Terminal(0, float(footprint_half_angle_deg(7e6, 6_378_137, 25)))
    assert look(orbit, edge, 0).elevation_deg == pytest.approx(25)
