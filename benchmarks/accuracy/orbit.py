"""Orbits, look angles, passes and clocks against outside references."""

import numpy as np
from scipy.integrate import solve_ivp
from skyfield.api import wgs84

from benchmarks.accuracy.comparison import difference_row
from benchmarks.harness import Row
from benchmarks.orbit_references import skyfield_satellite, skyfield_time, verification_cases
from benchmarks.synthetic_catalog import EPOCH_UTC, element_sets
from sagin_model.base.constants import EARTH_GM_M3_S2
from sagin_model.base.errors import InputError
from sagin_model.orbit.clocks import clock_offsets
from sagin_model.orbit.doppler import doppler_hz
from sagin_model.orbit.ellipse import period_excess_s
from sagin_model.orbit.kepler import KeplerOrbit
from sagin_model.orbit.look import look
from sagin_model.orbit.passes import find_passes
from sagin_model.orbit.sgp4_orbit import Sgp4Orbit
from sagin_model.orbit.terminal import Terminal

START_S = EPOCH_UTC.timestamp()
PLACE = (50.9, -1.4, 20.0)


def sgp4_rows() -> list[Row]:
    errors_m, refused = [], set()
    cases = verification_cases()
    for element_set, table in cases:
        try:
            orbit = Sgp4Orbit(element_set)
            for minutes, *state in table:
                errors_m.append(orbit.state(orbit.epoch_s + 60 * minutes).position_m - 1e3 * np.array(state[:3]))
        except InputError:
            refused.add(element_set.catalog_number)
    subject = (
        f"Position against the SGP4 verification set ({len(errors_m)} states of {len(cases)} cases; "
        f"{len(refused)} decaying or broken sets are refused part-way)"
    )
    return [difference_row(subject, errors_m, 0.01, "m")]


def skyfield_rows() -> list[Row]:
    """Compare one satellite of each family over a day."""
    terminal, place = Terminal(*PLACE), wgs84.latlon(*PLACE)
    time_s = START_S + np.linspace(0, 86_400, 97)
    looks, edges_s, edges_deg = [], [], []
    for element_set in {element_set.name.rsplit("-", 1)[0]: element_set for element_set in element_sets(1000)}.values():
        orbit, sight = Sgp4Orbit(element_set), skyfield_satellite(element_set) - place
        ours = look(orbit, terminal, time_s)
        elevation, azimuth, distance, _, _, rate = sight.at(skyfield_time(time_s)).frame_latlon_and_rates(place)
        looks.append(
            [
                ours.elevation_deg - elevation.degrees,
                (ours.azimuth_deg - azimuth.degrees + 180) % 360 - 180,
                ours.range_m - distance.m,
                doppler_hz(ours.range_rate_m_s - rate.m_per_s, 2e9),
            ]
        )
        for found in find_passes(orbit, terminal, time_s[0], time_s[-1], 10):
            ends_deg = sight.at(skyfield_time(np.array([found.rise_s, found.set_s]))).altaz()[1].degrees
            edges_deg += [*((np.array([found.rise_azimuth_deg, found.set_azimuth_deg]) - ends_deg + 180) % 360 - 180)]
            for edge_s in {found.rise_s, found.set_s} - {time_s[0], time_s[-1]}:
                before, at = sight.at(skyfield_time(edge_s - np.array([0.1, 0]))).altaz()[0].degrees
                edges_s.append(0.1 * (at - 10) / (at - before))
    elevations, azimuths, ranges, dopplers = np.swapaxes(looks, 0, 1)
    return [
        difference_row("Elevation against Skyfield, six kinds of orbit, UT1 = UTC", elevations, 1e-5, "°"),
        difference_row("Azimuth against Skyfield", azimuths, 1e-5, "°"),
        difference_row("Range against Skyfield", ranges, 0.05, "m"),
        difference_row("Doppler at 2 GHz against Skyfield", dopplers, 0.01, "Hz"),
        difference_row(f"{len(edges_s)} rises and sets against Skyfield's elevation", edges_s, 1e-3, "s"),
        difference_row("Azimuths of rise and set against Skyfield", edges_deg, 1e-5, "°"),
    ]


def kepler_rows() -> list[Row]:
    def motion(_: float, state: np.ndarray) -> np.ndarray:
        return np.concatenate([state[3:], -EARTH_GM_M3_S2 * state[:3] / np.linalg.norm(state[:3]) ** 3])

    errors_m = []
    time_s = np.linspace(0, 43_200, 50)
    for eccentricity in (0, 0.15, 0.74, 0.999):
        state = KeplerOrbit(3000, 7e6 / (1 - eccentricity), eccentricity, 63.4, 40, 250, 0).state(time_s)
        first = np.concatenate([state.position_m[0], state.velocity_m_s[0]])
        flown = solve_ivp(motion, time_s[[0, -1]], first, "DOP853", time_s, rtol=1e-13, atol=1e-9)
        errors_m.append(flown.y[:3].T - state.position_m)
    paper_gm = 6.6743e-11 * 5.972e24
    excess_s = np.subtract([period_excess_s(6671e3, e, paper_gm) for e in (1e-4, 1e-3)], [0.8135, 8.1440])
    return [
        difference_row("Kepler orbits, e up to 0.999, against integrating Newton's law for 12 h", errors_m, 0.01, "m"),
        difference_row("Period excess against the paper's 0.8135 s and 8.1440 s", excess_s, 1e-4, "s"),
    ]


def clock_rows() -> list[Row]:
    def mean_rate(radius_m: float) -> float:
        # At this inclination the bulge's potential averages to nothing, as Ashby takes it to.
        orbit = KeplerOrbit(0, radius_m, 0, 54.7356, 0, 0, 0)
        period_s = orbit.ellipse().period_s
        return clock_offsets(orbit, Terminal(0, 0), 0, period_s).offset_s[0] / period_s

    low, high = mean_rate(9540e3), mean_rate(9550e3)
    return [
        difference_row(
            "GPS clock rate against Ashby's 4.4647e-10", 1e10 * mean_rate(26_562e3) - 4.4647, 1e-4, "× 1e-10"
        ),
        difference_row("Radius of equal rates against Ashby's 9545 km", 10 * low / (low - high) - 5, 1, "km"),
    ]


def measure() -> list[Row]:
    return [*sgp4_rows(), *skyfield_rows(), *kepler_rows(), *clock_rows()]
