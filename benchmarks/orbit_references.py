"""Skyfield and the SGP4 verification set, in this project's terms."""

import math
from datetime import UTC, datetime, timedelta
from importlib.resources import files

import numpy as np
from scipy.interpolate import CubicSpline
from sgp4.api import WGS72, Satrec
from sgp4.conveniences import sat_epoch_datetime
from skyfield.api import EarthSatellite, load, wgs84

from sagin_model.base.arrays import FloatArray
from sagin_model.orbit.element_set import ElementSet

# TT − UTC since 2017. As ΔT it makes UT1 equal to UTC, which is what this project assumes.
TIMESCALE = load.timescale(delta_t=69.184)


def skyfield_time(time_s):
    days, seconds = np.divmod(time_s, 86_400)
    return TIMESCALE.utc(1970, 1, 1 + np.asarray(days, int), 0, 0, seconds)


def skyfield_satellite(element_set: ElementSet) -> EarthSatellite:
    """Build the satellite without the project's own conversion."""
    record = Satrec()
    record.sgp4init(
        WGS72,
        "i",
        1,
        (element_set.epoch_utc - datetime(1949, 12, 31, tzinfo=UTC)) / timedelta(days=1),
        element_set.bstar_per_earth_radius,
        0,
        0,
        element_set.eccentricity,
        *np.radians([element_set.arg_perigee_deg, element_set.inclination_deg, element_set.mean_anomaly_deg]),
        element_set.mean_motion_rev_day * math.pi / 720,
        math.radians(element_set.raan_deg),
    )
    return EarthSatellite.from_satrec(record, TIMESCALE)


def skyfield_elevations_deg(element_sets, latitude_deg, longitude_deg, start: datetime, span_s: float):
    """Return every satellite's elevation against the seconds since `start`, as [satellite, time]."""
    elapsed_s, place = np.linspace(0, span_s, round(span_s / 2) + 1), wgs84.latlon(latitude_deg, longitude_deg)
    time = skyfield_time(start.timestamp() + elapsed_s)
    sines = [np.sin((skyfield_satellite(each) - place).at(time).altaz()[0].radians) for each in element_sets]
    spline = CubicSpline(elapsed_s, np.nan_to_num(sines, nan=-1), axis=1)  # the sine has no cusp at the zenith
    return lambda time_s: np.degrees(np.arcsin(spline(time_s).clip(-1, 1)))


def served_by_brute_force(elevations_deg, span_s: float, mask_deg: float, rule: str, step_s: float = 0.04):
    """Return the satellite, start and end of each stretch, by looking at every satellite at every step."""
    time_s, serving, now = np.arange(step_s / 2, span_s, step_s), [], -1
    for part in np.array_split(time_s, len(time_s) // 2000 + 1):
        elevation_deg = elevations_deg(part)
        highest = np.where(elevation_deg.max(axis=0) >= mask_deg, elevation_deg.argmax(axis=0), -1).tolist()
        for column, best in enumerate(highest):
            now = now if rule == "stay" and now >= 0 and elevation_deg[now, column] >= mask_deg else best
            serving.append(now)
    firsts = np.flatnonzero(np.diff(serving, prepend=-2))
    index, edges_s = np.array(serving)[firsts], np.append(time_s[firsts] - step_s / 2, span_s)
    return index[index >= 0], edges_s[:-1][index >= 0], edges_s[1:][index >= 0]


def verification_cases() -> list[tuple[ElementSet, FloatArray]]:
    """Return Vallado's element sets, each with its rows of minutes, position (km) and velocity (km/s)."""
    lines = [line for line in files("sgp4").joinpath("SGP4-VER.TLE").read_text().splitlines() if line[0] in "12"]
    tables: list[list[list[str]]] = []
    for line in files("sgp4").joinpath("tcppver.out").read_text().splitlines():
        if "xx" in line:
            tables.append([])
        else:
            tables[-1].append(line.split()[:7])
    cases = []
    for first, second, table in zip(lines[::2], lines[1::2], tables, strict=True):
        record = Satrec.twoline2rv(first, second[:69])
        angles_deg = np.degrees([record.inclo, record.nodeo, record.argpo, record.mo]).tolist()
        motion = record.no_kozai * 720 / math.pi
        element_set = ElementSet(
            record.satnum, "", sat_epoch_datetime(record), motion, record.ecco, *angles_deg, record.bstar
        )
        cases.append((element_set, np.array(table, float)))
    return cases
