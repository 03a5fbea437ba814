"""A constellation's service, from Skyfield's elevations of every satellite and the outside budget."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.constants import c
from scipy.interpolate import CubicSpline

from tests.model.columns import coded
from tests.model.columns.geometry import ANGLE_DEG, PLACE_M, TIME_S, Flight
from tests.model.columns.links import ADAPTIVE
from tests.model.columns.outside import Outside, as_numbers, containing, on_rows
from tests.model.columns.path import aimed_ray, budget_row

_FIRST = ADAPTIVE.orbit.omm
# Three satellites hand over to each other, and a fourth comes after a gap.
MEMBERS = [
    replace(
        _FIRST,
        catalog_number=80_000 + number,
        name=f"MEMBER {number}",
        mean_anomaly_deg=(_FIRST.mean_anomaly_deg - behind_deg) % 360,
        raan_deg=_FIRST.raan_deg + aside_deg,
    )
    for number, (behind_deg, aside_deg) in enumerate([(25, 4), (0, 0), (75, 3), (12, -3)])
]
SERVED = ADAPTIVE.with_values({"constellation.satellites": MEMBERS, "window.hours": 0.6, "terminal.speed_m_s": 20})
_STEP_S = 0.005
_START_S, _SPAN_S = SERVED.window.start.timestamp(), 0.6 * 3600


@cache
def _flights():
    """Return the elevation in degrees and the range in metres of every member, as splines in time."""
    time_s = _START_S + np.linspace(0, _SPAN_S, 2161)
    looks = np.array([Flight(SERVED.with_values({"orbit.omm": each})).look(time_s) for each in MEMBERS])
    return CubicSpline(time_s, looks[:, 0], axis=1), CubicSpline(time_s, looks[:, 2], axis=1)


@cache
def stretches():
    """Return the member, the start and the end of each stretch."""
    time_s = _START_S + np.arange(0, _SPAN_S, _STEP_S)
    elevation_deg = _flights()[0](time_s)
    serving = np.where(elevation_deg.max(axis=0) >= SERVED.terminal.min_elevation_deg, elevation_deg.argmax(axis=0), -1)
    firsts = np.flatnonzero(np.diff(serving, prepend=-2))
    edges_s, served = np.append(time_s[firsts], _START_S + _SPAN_S) - _STEP_S / 2, serving[firsts] >= 0
    assert served.tolist() == [False, True, True, True, False, True, False]
    return serving[firsts][served], edges_s[:-1][served], edges_s[1:][served]


def _of(member, time_s):
    """Return the elevation, the range and the Doppler of one member for each time."""
    (elevation, distance), own = _flights(), (member, np.arange(len(time_s)))
    return elevation(time_s)[own], distance(time_s)[own], -SERVED.link.carrier_hz / c * distance(time_s, 1)[own]


@cache
def _snr_db(stretch):
    member, start_s, end_s = (each[stretch] for each in stretches())
    knots_s = np.linspace(start_s, end_s, 13)
    sights = zip(*_of(member, knots_s)[:2], strict=True)
    rays = [aimed_ray(*sight, SERVED.terminal.altitude_m) for sight in sights]
    return CubicSpline(knots_s, [budget_row(ADAPTIVE, ray)["snr_db"].value for ray in rays])


def _mode_and_rate(snr_db):
    mode, bits = coded.choice(ADAPTIVE, coded.fer_curves(ADAPTIVE)(snr_db))
    return np.where(bits > 0, coded.NAMES[mode], ""), coded.data_hz(ADAPTIVE) * bits


def stretch_columns():
    member, start_s, end_s = stretches()
    (start_deg, start_m, start_hz), (end_deg, end_m, end_hz) = _of(member, start_s), _of(member, end_s)
    follows = np.where(start_s == np.roll(end_s, 1), 1, np.nan)
    rates = np.array([_mode_and_rate(_snr_db(row)(np.linspace(start_s[row], end_s[row], 4001)))[1] for row in range(4)])
    return {
        "catalog_number": Outside(80_000 + member),
        "name": Outside([f"MEMBER {each}" for each in member]),
        "start_utc": Outside(start_s, TIME_S),
        "end_utc": Outside(end_s, TIME_S),
        "doppler_jump_hz": Outside(follows * (start_hz - np.roll(end_hz, 1)), 50),
        "delay_jump_s": Outside(follows * (start_m - np.roll(end_m, 1)) / c, 3e-7),
        "delivered_bits": Outside(rates.mean(axis=1) * (end_s - start_s), share=0.02),
        "duration_s": Outside(end_s - start_s, TIME_S),
        "link_time_s": Outside((rates > 0).mean(axis=1) * (end_s - start_s), share=0.02),
        "start_elevation_deg": Outside(start_deg, 0.005),
        "end_elevation_deg": Outside(end_deg, 0.005),
        "pass_number": Outside([1] * 4),
    }


def summary_columns():
    (_, start_s, end_s), each = stretches(), stretch_columns()
    in_view = _flights()[0](_START_S + np.arange(0, _SPAN_S, 0.05)) >= SERVED.terminal.min_elevation_deg
    gaps_s = np.append(start_s, _START_S + _SPAN_S) - np.append(_START_S, end_s)
    bits, coverage_pct = each["delivered_bits"].value.sum(), 100 * in_view.any(axis=0).mean()
    return {
        "satellites": Outside(4),
        "mean_in_view": Outside(in_view.sum(axis=0).mean(), 1e-3),
        "coverage_pct": Outside(coverage_pct, 0.01),
        "gaps": Outside(3),
        "longest_gap_s": Outside(gaps_s.max(), TIME_S),
        "handovers": Outside(2),
        "handovers_per_hour": Outside(2 / 0.6, 1e-9),
        "link_pct": Outside(100 * each["link_time_s"].value.sum() / _SPAN_S, share=0.02),
        "delivered_bits": Outside(bits, share=0.02),
        "mean_rate_bit_s": Outside(bits / _SPAN_S, share=0.02),
        "words": containing([f"coverage is {coverage_pct:.1f}% of 0.6 h"]),
    }


def moment_columns(table):
    """The rows' times are the table's own. Some from the inside of each stretch are checked, and all of the gaps."""
    every_s, (member, start_s, end_s) = as_numbers(table["time_utc"]), stretches()
    rows = np.searchsorted(every_s, (start_s + np.outer([0.17, 0.5, 0.93], end_s - start_s)).T.ravel())
    time_s, stretch = every_s[rows], np.arange(4).repeat(3)
    elevation_deg, range_m, doppler_hz = _of(member[stretch], time_s)
    flights = [Flight(SERVED.with_values({"orbit.omm": MEMBERS[each]})) for each in member]
    snr_db = np.array([_snr_db(own)(moment_s) for own, moment_s in zip(stretch, time_s, strict=True)])
    mode, rate_bit_s = _mode_and_rate(snr_db)
    columns = {
        "stretch": Outside(stretch + 1),
        "name": Outside([f"MEMBER {each}" for each in member[stretch]]),
        "in_view": Outside((_flights()[0](time_s) >= SERVED.terminal.min_elevation_deg).sum(axis=0)),
        "elevation_deg": Outside(elevation_deg, ANGLE_DEG),
        "azimuth_deg": Outside(np.hstack([flights[own].look(time_s[stretch == own])[1] for own in range(4)]), 0.002),
        "range_m": Outside(range_m, PLACE_M),
        "delay_s": Outside(range_m / c, PLACE_M / c),
        "doppler_hz": Outside(doppler_hz, 5),
        "snr_db": Outside(snr_db, 0.02),
        "mode": Outside(mode),
        "delivered_bit_s": Outside(rate_bit_s, share=0.005),
    }
    gaps_s = [_START_S, start_s[0], end_s[2], start_s[3], end_s[3], _START_S + _SPAN_S]
    in_gaps = Outside(gaps_s, TIME_S, of=lambda column: column[np.isnan(table["range_m"]) & (table["in_view"] == 0)])
    return on_rows(rows, columns) | {"time_utc": in_gaps}


def moments_case(table):
    return table, moment_columns(table)
