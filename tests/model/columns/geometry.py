"""Positions from Skyfield, and what follows from them by differences and integration."""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy.constants import c
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from skyfield.api import wgs84
from skyfield.framelib import itrs

from benchmarks.orbit_references import skyfield_satellite, skyfield_time
from tests.model.columns.outside import Outside

GM_M3_S2, J2, EARTH_RAD_S = 3.986004418e14, 1.08263e-3, 7.292115e-5
EQUATOR_M, FLATTENING, SPHERE_M = 6378137.0, 1 / 298.257223563, 6371e3
# A geodesic stands for the terminal's great circle. They part by under a metre in the distance flown here.
PLACE_M, ANGLE_DEG, TIME_S = 1.0, 2e-4, 0.01
_SPEED_M_S = 0.05  # SGP4's velocity is not quite the derivative of its position
_STEP_S = 0.25


def length(vectors):
    return np.linalg.norm(vectors, axis=0)


class Flight:
    """The element set and the terminal of a scenario. Vectors are (3, n)."""

    def __init__(self, scenario):
        self.scenario, self.satellite = scenario, skyfield_satellite(scenario["orbit.omm"])
        self.start_s, span_s = scenario["window.start"].timestamp(), 3600 * scenario["window.hours"]
        first = np.radians([scenario[f"terminal.{name}_deg"] for name in ("latitude", "longitude", "heading")])
        self._route = solve_ivp(self._steer, (0, span_s), first, dense_output=True, rtol=1e-11, atol=1e-13).sol
        self._span_s = span_s

    def _steer(self, _, angles):
        latitude, _, heading = angles
        flat, height_m = FLATTENING * (2 - FLATTENING), self.scenario["terminal.altitude_m"]
        across_m = EQUATOR_M / np.sqrt(1 - flat * np.sin(latitude) ** 2)
        along_m = across_m**3 * (1 - flat) / EQUATOR_M**2
        eastward = np.sin(heading) / (across_m + height_m) / np.cos(latitude)
        rates = np.array([np.cos(heading) / (along_m + height_m), eastward, eastward * np.sin(latitude)])
        return self.scenario["terminal.speed_m_s"] * rates

    def terminal(self, time_s):
        latitude_deg, longitude_deg, _ = np.degrees(self._route(time_s - self.start_s))
        return wgs84.latlon(latitude_deg, longitude_deg, self.scenario["terminal.altitude_m"])

    def beneath(self, time_s):
        return wgs84.geographic_position_of(self.satellite.at(skyfield_time(time_s)))

    def earth_fixed_m(self, time_s):
        return self.satellite.at(skyfield_time(time_s)).frame_xyz(itrs).m, self.terminal(time_s).itrs_xyz.m

    def look(self, time_s):
        """Return the elevation and the azimuth in degrees, and the range in metres."""
        elevation, azimuth, distance = (self.satellite - self.terminal(time_s)).at(skyfield_time(time_s)).altaz()
        return elevation.degrees, azimuth.degrees, distance.m

    def passes(self):
        """Return the rise, peak and set of each pass, and whether the window cuts it."""
        elapsed_s = np.linspace(0, self._span_s, round(self._span_s / 4) + 1)
        elevation_deg = self.look(self.start_s + elapsed_s)[0]
        above = CubicSpline(elapsed_s, elevation_deg - self.scenario["terminal.min_elevation_deg"], extrapolate=False)
        # The elevation has a cusp near the zenith, and its sine has none.
        turns_s = CubicSpline(elapsed_s, np.sin(np.radians(elevation_deg))).derivative().roots()
        edges_s = [0, *above.roots(), self._span_s]
        found = []
        for rise_s, set_s in pairwise(edges_s):
            if above((rise_s + set_s) / 2) > 0:
                peak_s = max([rise_s, set_s, *turns_s[(turns_s > rise_s) & (turns_s < set_s)]], key=above)
                found.append((self.start_s + np.array([rise_s, peak_s, set_s]), rise_s == 0 or set_s == self._span_s))
        return found

    def clock_rates(self, time_s):
        """Return the velocity and gravity parts of the satellite's rate less the terminal's (Ashby 2003)."""
        states = (self.earth_fixed_m(time_s + step_s) for step_s in (-_STEP_S, 0, _STEP_S))
        rates = []
        for before, now, after in zip(*states, strict=True):
            velocity = (after - before) / (2 * _STEP_S) + np.cross([0, 0, EARTH_RAD_S], now, axis=0)
            radius_m = length(now)
            bulge = J2 * (EQUATOR_M / radius_m) ** 2 * (3 * (now[2] / radius_m) ** 2 - 1) / 2
            rates.append(np.array([-(length(velocity) ** 2) / 2, -GM_M3_S2 / radius_m * (1 - bulge)]) / c**2)
        return rates[0] - rates[1]


_GEOMETRY_SECTIONS = ("orbit", "terminal", "window")
_FLIGHTS = {}


def chosen_pass(scenario):
    """Return the flight, and the rise, peak and set of the scenario's pass."""
    key = tuple(getattr(scenario, section) for section in _GEOMETRY_SECTIONS)
    if key not in _FLIGHTS:
        flight = Flight(scenario)
        _FLIGHTS[key] = flight, *flight.passes()[scenario["window.pass_number"] - 1][0]
    return _FLIGHTS[key]


def pass_columns(scenarios):
    """The passes of one or more satellites, by time of rise."""
    rows = []
    for flight in map(Flight, scenarios):
        elements = flight.scenario["orbit.omm"]
        for number, (times_s, clipped) in enumerate(flight.passes(), 1):
            elevation_deg, azimuth_deg, _ = flight.look(times_s)
            identity = (elements.catalog_number, elements.name, number)
            rows.append((*times_s, elevation_deg[1], *azimuth_deg[::2], clipped, *identity))
    rise_s, peak_s, set_s, peak_deg, rise_deg, set_deg, clipped, catalog, name, number = zip(*sorted(rows), strict=True)
    return {
        "catalog_number": Outside(catalog),
        "name": Outside(name),
        "pass_number": Outside(number),
        "rise_utc": Outside(rise_s, TIME_S),
        "peak_utc": Outside(peak_s, TIME_S),
        "set_utc": Outside(set_s, TIME_S),
        "peak_elevation_deg": Outside(peak_deg, ANGLE_DEG),
        "rise_azimuth_deg": Outside(rise_deg, ANGLE_DEG),
        "set_azimuth_deg": Outside(set_deg, ANGLE_DEG),
        "duration_s": Outside(np.subtract(set_s, rise_s), TIME_S),
        "clipped": Outside(clipped),
    }


def _circular_range_m(scenario, time_s):
    """Return the range to a satellite that circles a sphere evenly, and peaks when and where the true one does."""
    flight, _, peak_s, _ = chosen_pass(scenario)
    terminal_m, orbit_m = SPHERE_M + scenario["terminal.altitude_m"], SPHERE_M + flight.beneath(peak_s).elevation.m
    peak = np.radians(flight.look(peak_s)[0])
    aside = np.pi / 2 - peak - np.arcsin(terminal_m / orbit_m * np.cos(peak))
    angle = (np.sqrt(GM_M3_S2 / orbit_m**3) - EARTH_RAD_S * np.cos(flight.satellite.model.inclo)) * (time_s - peak_s)
    satellite = orbit_m * np.array([np.cos(angle), np.sin(angle), 0 * angle])
    return length(satellite - terminal_m * np.array([[np.cos(aside)], [0], [np.sin(aside)]]))


def motion_columns(scenario, time_s):
    flight, rise_s, _, set_s = chosen_pass(scenario)
    carrier_hz = scenario["link.carrier_hz"]
    hz_per_m_s = carrier_hz / c
    elevation_deg, azimuth_deg, range_m = flight.look(time_s)
    before_m, after_m = (flight.look(time_s + step_s)[2] for step_s in (-_STEP_S, _STEP_S))
    doppler_hz = hz_per_m_s * (before_m - after_m) / (2 * _STEP_S)
    closing_m = _circular_range_m(scenario, time_s - _STEP_S) - _circular_range_m(scenario, time_s + _STEP_S)
    circular_hz = hz_per_m_s * closing_m / (2 * _STEP_S)

    knots_s = np.linspace(rise_s, set_s, 21)
    velocity_s, gravity_s = CubicSpline(knots_s, flight.clock_rates(knots_s), axis=1).antiderivative()(time_s)
    offset_s = velocity_s + gravity_s

    satellite_m, terminal_m = flight.earth_fixed_m(time_s)
    turned_m = terminal_m + np.cross([0, 0, EARTH_RAD_S], terminal_m, axis=0) * range_m / c
    sight_m = terminal_m[..., None] + (satellite_m - terminal_m)[..., None] * (np.arange(100) + 0.5) / 100
    circular_within_hz = hz_per_m_s * 0.5  # half a metre a second, from the time of the peak
    return {
        "time_utc": Outside(time_s, TIME_S),
        "elapsed_s": Outside(time_s - rise_s, TIME_S),
        "elevation_deg": Outside(elevation_deg, ANGLE_DEG),
        "azimuth_deg": Outside(azimuth_deg, 5 * ANGLE_DEG),  # it turns fast near the zenith
        "range_m": Outside(range_m, PLACE_M),
        "delay_s": Outside(range_m / c, PLACE_M / c),
        "doppler_hz": Outside(doppler_hz, hz_per_m_s * _SPEED_M_S),
        "doppler_rate_hz_s": Outside(hz_per_m_s * (2 * range_m - before_m - after_m) / _STEP_S**2, hz_per_m_s * 0.1),
        "doppler_circular_hz": Outside(circular_hz, circular_within_hz),
        "doppler_circular_error_hz": Outside(doppler_hz - circular_hz, circular_within_hz),
        "clock_velocity_s": Outside(velocity_s, 5e-12),
        "clock_gravity_s": Outside(gravity_s, 1e-12),
        "clock_offset_s": Outside(offset_s, 5e-12),
        "clock_offset_symbols": Outside(offset_s * symbol_rate_hz(scenario), 5e-12 * symbol_rate_hz(scenario)),
        "relativistic_shift_hz": Outside(carrier_hz * flight.clock_rates(time_s).sum(axis=0), carrier_hz * 1e-14),
        "sagnac_delay_s": Outside((length(turned_m - satellite_m) - length(terminal_m - satellite_m)) / c, 1e-13),
        "shapiro_delay_s": Outside(2 * GM_M3_S2 / c**3 * range_m * np.mean(1 / length(sight_m), axis=1), 1e-16),
    }


def symbol_rate_hz(scenario):
    return scenario["receiver.symbol_rate_hz"] or scenario["link.bandwidth_hz"]


@cache
def newtons_orbit(axis_m, eccentricity):
    """Return the period, and x, y, their rates and the distance flown against the time from perigee, which is on +x."""

    def pull(_, state):
        return [*state[2:4], *(-GM_M3_S2 * state[:2] / length(state[:2]) ** 3), length(state[2:4])]

    def apogee(_, state):
        return state[1]

    apogee.direction = -1
    perigee_m = axis_m * (1 - eccentricity)
    first = [perigee_m, 0, 0, np.sqrt(GM_M3_S2 * (2 / perigee_m - 1 / axis_m)), 0]
    span_s = 7 * np.sqrt(axis_m**3 / GM_M3_S2)
    flown = solve_ivp(pull, (0, span_s), first, "DOP853", dense_output=True, events=apogee, rtol=1e-12, atol=1e-9)
    return 2 * flown.t_events[0][0], flown.sol


def axis_and_eccentricity(scenario):
    if scenario["orbit.kind"] == "kepler":
        return 1e3 * scenario["orbit.semi_major_axis_km"], scenario["orbit.eccentricity"]
    model = skyfield_satellite(scenario["orbit.omm"]).model
    return np.cbrt(GM_M3_S2 * (60 / model.no_kozai) ** 2), model.ecco


def ellipse_row(scenario):
    """Theorem 1's quantities, measured on one revolution under Newton's law."""
    period_s, state = newtons_orbit(*axis_and_eccentricity(scenario))
    x, y, x_rate, y_rate, flown_m = state(np.linspace(0, period_s, 20_001))
    radius_m, speed_m_s = np.hypot(x, y), np.hypot(x_rate, y_rate)
    perigee_m, apogee_m = radius_m.min(), radius_m.max()
    return {
        "semi_major_axis_m": Outside(np.ptp(x) / 2, PLACE_M),
        "semi_minor_axis_m": Outside(np.ptp(y) / 2, PLACE_M),
        "eccentricity": Outside((apogee_m - perigee_m) / np.ptp(x), 1e-9),
        "semi_latus_rectum_m": Outside(np.interp(0, -x[:10_000], y[:10_000]), PLACE_M),
        "period_s": Outside(period_s, 1e-4),
        "period_excess_s": Outside(period_s - newtons_orbit(perigee_m, 0)[0], 1e-4),
        "circumference_m": Outside(flown_m[-1], PLACE_M),
        "perigee_height_m": Outside(perigee_m - EQUATOR_M, PLACE_M),
        "apogee_height_m": Outside(apogee_m - EQUATOR_M, PLACE_M),
        "perigee_speed_m_s": Outside(speed_m_s.max(), 1e-3),
        "apogee_speed_m_s": Outside(speed_m_s.min(), 1e-3),
        "peak_radial_velocity_m_s": Outside(((x * x_rate + y * y_rate) / radius_m).max(), 1e-3),
    }
