"""The fading and the BER by the plain references, and the design answers by searching over them."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import optimize, special, stats
from scipy.constants import c
from scipy.interpolate import CubicSpline

from benchmarks.orbit_references import skyfield_time
from tests.model.ber import references
from tests.model.ber.receivers import Link, proakis_ber
from tests.model.columns.geometry import TIME_S, chosen_pass, motion_columns, symbol_rate_hz
from tests.model.columns.outside import SIGMAS, Outside, on_rows, only, stacked
from tests.model.columns.path import BITS, budget_row, present_ray, rays_along, shadowing

BER_SHARE = 2e-3  # what the budget's tolerance does to a BER
FLAT_PEAK_SHARE = 0.01  # of the best pilot interval, around which the rate hardly changes
_NOT_IN_THE_TIMELINE = ("geometric_elevation_deg", "straight_length_m")


@dataclass(frozen=True)
class Point:
    """The numbers that the BER references read, from a point and from its channel."""

    k_db: float
    m: float
    rho_jakes: float
    slow_shadowing: bool
    snr_db: float
    modulation: str
    pilot_noise: bool
    pilot_boost_db: float
    link: Link | None = None  # for any receiver but the paper's

    @property
    def channel(self):
        return self

    @property
    def scatter_power(self):
        return 1 / (1 + 10 ** (self.k_db / 10))

    @property
    def pilot_noise_power(self):
        return self.pilot_noise * 10 ** (-(self.snr_db + self.pilot_boost_db) / 10)

    def line_of_sight(self):
        """Return its amplitudes at the pilot and at the data on a grid, and the grid's weights."""
        *powers, weight = references.kibble_pairs(self.m, 1 if self.slow_shadowing else self.rho_jakes**2, 0.2)
        return *(np.sqrt(power * (1 - self.scatter_power) / self.m) for power in powers), weight


def residual_doppler_hz(scenario):
    given_hz = scenario["fading.residual_doppler_hz"]
    return scenario["terminal.speed_m_s"] * scenario["link.carrier_hz"] / c if given_hz is None else given_hz


def jakes(scenario, delay_s):
    return special.j0(2 * np.pi * residual_doppler_hz(scenario) * (delay_s + scenario["receiver.sync_error_s"]))


def point_of(scenario, ray=None, clock_error_s=0.0, offset_hz=None):
    ray = ray or present_ray(scenario)
    rho = float(jakes(scenario, scenario["receiver.pilot_delay_s"] + clock_error_s))
    receiver = (scenario[f"receiver.{name}"] for name in ("modulation", "pilot_noise", "pilot_boost_db"))
    snr_db = budget_row(scenario, ray)["snr_db"].value
    point = Point(*shadowing(scenario, ray)[:2], rho, scenario["fading.slow_shadowing"], snr_db, *receiver)
    given = scenario.receiver
    offset_hz = given.carrier_offset_hz if offset_hz is None else offset_hz
    if not offset_hz and (given.antennas, given.estimator, scenario.fading.enabled) == (1, "nearest", True):
        return point
    return replace(point, link=link_of(scenario, point, clock_error_s, offset_hz))


def link_of(scenario, point, clock_error_s=0.0, offset_hz=0.0):
    given, fading = scenario.receiver, (point.k_db, point.m, scenario.fading.enabled, point.slow_shadowing)
    timing = (residual_doppler_hz(scenario), given.pilot_delay_s, given.sync_error_s + clock_error_s, offset_hz)
    pilots = (given.estimator == "linear", 0.5, given.antennas, point.pilot_noise, point.pilot_boost_db)
    return Link(point.snr_db, point.modulation, *fading, *timing, *pilots)


def offset_hz(scenario, time_s, lag_s=None):
    """Return the set offset, plus Skyfield's Doppler now, less what the receiver predicts for a while ago."""
    given = scenario.receiver
    lag_s = given.prediction_lag_s if lag_s is None else lag_s
    now, then = (motion_columns(scenario, moments_s) for moments_s in (time_s, time_s - lag_s))
    removed_hz = {"orbit": then["doppler_hz"].value, "circular": then["doppler_circular_hz"].value, "none": 0}
    return given.carrier_offset_hz + (now["doppler_hz"].value - removed_hz[given.doppler_tracking])


@cache
def exact_ber(point):
    if point.link:
        return proakis_ber(replace(point.link, snr_db=point.snr_db), step=0.3)
    return references.marcum_ber(point, step=0.4)


def _awgn_ber(point):
    deviation = 10 ** (-point.snr_db / 20) / np.sqrt(2)
    return references.ber_from_regions(point.modulation, lambda level, edge: stats.norm.cdf(edge, level, deviation))


BER_MODELS = {
    "exact": exact_ber,
    "gamma": lambda point: references.gamma_grid_ber(point, step=0.16),
    "printed": lambda point: references.gamma_grid_ber(point, printed=True, step=0.03),
    "perfect_estimate": lambda point: exact_ber(replace(point, rho_jakes=1.0, pilot_noise=False)),
    "awgn": _awgn_ber,
}


def ber_row(scenario, model="exact"):
    point, levels = point_of(scenario), only(budget_row(scenario), "snr_db", "ebn0_db")
    if model != "simulated":
        return levels | {"ber": Outside(BER_MODELS[model](point), share=BER_SHARE)}
    symbols = scenario["simulation.max_symbols"]
    ber, error = exact_ber(point), references.plain_simulation(point, symbols, seed=1)[1]
    bits = symbols * BITS[point.modulation]
    return levels | {
        "ber": Outside(ber, SIGMAS * error),
        "ber_low": Outside(ber - 1.96 * error, SIGMAS * error),
        "ber_high": Outside(ber + 1.96 * error, SIGMAS * error),
        "errors": Outside(ber * bits, SIGMAS * error * bits),
        "bits": Outside(bits),
    }


def correlation_row(scenario):
    """Moments over the line of sight's grid. Given the line of sight, the scatter is Gaussian."""
    point = point_of(scenario)
    first, second, weight = point.line_of_sight()
    rho, scatter, los = point.rho_jakes, point.scatter_power, 1 - point.scatter_power
    product = np.sum(weight * first * second)
    covariance = (rho * scatter) ** 2 + 2 * rho * scatter * product + np.sum(weight * (first * second) ** 2) - los**2
    variance = np.sum(weight * (first**4 + 4 * first**2 * scatter + 2 * scatter**2)) - 1
    return {
        "rho_jakes": Outside(rho, 1e-9),
        "rho_los": Outside(product / los, 1e-5),
        "rho_sr": Outside(covariance / variance, 1e-5),
        "rho_sr_printed": Outside(covariance / (variance + scatter * los), 1e-5),  # the paper has 6b₀Ω for 4b₀Ω
    }


def along(scenario, time_s):
    """Return the columns that follow from the ray."""
    offsets_s = motion_columns(scenario, time_s)["clock_offset_s"].value
    rows = []
    for ray, offset_s, left_hz in zip(
        rays_along(scenario, time_s), offsets_s, offset_hz(scenario, time_s), strict=True
    ):
        point = point_of(scenario, ray, 0 if scenario["receiver.relativity_corrected"] else abs(offset_s), left_hz)
        ber = Outside(exact_ber(point), share=BER_SHARE)
        rows.append(budget_row(scenario, ray) | {"ber": ber, "carrier_offset_hz": Outside(left_hz, share=1e-3)})
    return {name: each for name, each in stacked(rows).items() if name not in _NOT_IN_THE_TIMELINE}


def timeline_columns(scenario, time_s):
    rows = np.linspace(0, len(time_s) - 1, 4).astype(int)
    return motion_columns(scenario, time_s) | on_rows(rows, along(scenario, time_s[rows]))


@cache
def ageing(point):
    """Return the BER as a function of ρ_J: a spline in its arc cosine, with knots that crowd towards fresh pilots."""
    angles = np.arccos(-0.41) * np.linspace(0, 1, 41) ** 1.5
    spline = CubicSpline(angles, np.log([exact_ber(replace(point, rho_jakes=rho)) for rho in np.cos(angles)]))
    return lambda rho: np.exp(spline(np.arccos(rho)))


def _bound_bit_s(scenario, interval_s, ber):
    """The capacity of a binary symmetric channel, on the symbols that are not pilots."""
    data_bit_s = (symbol_rate_hz(scenario) - 1 / interval_s) * BITS[scenario["receiver.modulation"]]
    return data_bit_s * (1 - stats.entropy([ber, 1 - ber], base=2))


def pilot_columns(scenario, interval_s):
    delays_s = np.multiply.outer(interval_s, np.linspace(0, 0.5, 2001))
    ber = ageing(replace(point_of(scenario), rho_jakes=1.0))(jakes(scenario, delays_s))
    mean = np.trapezoid(ber, dx=1 / 2000)
    return {
        "interval_s": Outside(interval_s, share=1e-9),
        "overhead": Outside(1 / symbol_rate_hz(scenario) / interval_s, share=1e-9),
        "ber_mean": Outside(mean, share=BER_SHARE),
        "ber_worst": Outside(ber[..., -1], share=BER_SHARE),
        "ber_highest": Outside(ber.max(axis=-1), share=BER_SHARE),
        "usable_rate_bit_s": Outside(_bound_bit_s(scenario, interval_s, mean), share=BER_SHARE / 10),
    }


@cache
def _search_intervals(scenario):
    intervals_s = np.geomspace(2 / symbol_rate_hz(scenario), 0.3 / residual_doppler_hz(scenario), 300)
    columns = pilot_columns(scenario, intervals_s)
    return [CubicSpline(np.log(intervals_s), columns[name].value) for name in ("ber_mean", "usable_rate_bit_s")]


def best_interval_s(scenario):
    _, rate = _search_intervals(scenario)
    return np.exp(max(rate.derivative().roots(extrapolate=False), key=rate))


def longest_interval(scenario):
    mean_ber, _ = _search_intervals(scenario)
    return Outside(np.exp(mean_ber.solve(scenario["receiver.target_ber"], extrapolate=False)[0]), share=BER_SHARE)


@cache
def required_snr_db(point, target):
    return optimize.brentq(lambda snr_db: exact_ber(replace(point, snr_db=snr_db)) - target, 0, 40, xtol=1e-4)


def outage_pct(scenario, ray, required_db):
    """Return the share of the year at which the whole budget, done again, just reaches the required Es/N₀."""

    def margin_db(log_share):
        rainy = scenario.with_values({"weather.exceeded_pct": np.exp(log_share)})
        return budget_row(rainy, ray)["snr_db"].value - required_db

    return np.exp(optimize.brentq(margin_db, np.log(0.0011), np.log(49), xtol=1e-5))


def availability(scenario, ray, required_db):
    share_pct = outage_pct(scenario, ray, required_db)
    return Outside(100 - share_pct, 0.01 * share_pct)


def highest_offset_hz(scenario, ray=None):
    def excess(hz):
        return exact_ber(point_of(scenario, ray, offset_hz=hz)) - scenario.receiver.target_ber

    return optimize.brentq(excess, 1, 0.1 / scenario.receiver.pilot_delay_s, rtol=1e-5)


def peak_offset_hz(scenario):
    return highest_offset_hz(scenario, rays_along(scenario, [chosen_pass(scenario)[2]])[0])


def lag_columns(scenario):
    flight, rise_s, peak_s, set_s = chosen_pass(scenario)
    time_s, borne_hz = np.linspace(rise_s, set_s, 201), peak_offset_hz(scenario)

    def excess_hz(lag_s):
        return max(np.abs(offset_hz(scenario, time_s, each_s)).max() for each_s in (lag_s, -lag_s)) - borne_hz

    lag_s = optimize.brentq(excess_hz, 0, 1, rtol=1e-5)
    speed_m_s = flight.satellite.at(skyfield_time(peak_s)).speed().m_per_s
    return {
        "pass_offset_hz": Outside(np.abs(offset_hz(scenario, time_s)).max(), share=1e-3),
        "longest_lag_s": Outside(lag_s, share=BER_SHARE),
        "along_track_m": Outside(lag_s * speed_m_s, share=BER_SHARE),
    }


def solve_row(scenario):
    """The answers for a link that meets its target now, and for a part of its pass."""
    point, target = point_of(scenario), scenario["receiver.target_ber"]
    delay_s, sync_s = scenario["receiver.pilot_delay_s"], scenario["receiver.sync_error_s"]
    required_db = required_snr_db(point, target)
    ber_at = ageing(replace(point, rho_jakes=1.0))
    cycles = optimize.brentq(lambda phase: ber_at(special.j0(phase)) - target, 0, 2.4) / (2 * np.pi)
    best_s = best_interval_s(scenario)

    _, rise_s, _, set_s = chosen_pass(scenario)
    knots_s = np.linspace(rise_s, set_s, 21)
    time_s, step_s = np.linspace(rise_s, set_s, 100_001, retstep=True)
    ber = np.exp(CubicSpline(knots_s, np.log(along(scenario, knots_s)["ber"].value))(time_s))
    under_s = step_s * np.count_nonzero(ber <= target)
    data_bit_s = _bound_bit_s(scenario, 2 * delay_s, np.array(0.0))
    reasons = (
        *("required_snr", "longest_pilot_delay", "highest_residual_doppler", "longest_interval", "best_interval"),
        *("time_under_target", "bits_under_target", "usable_bits", "availability"),
        *("highest_carrier_offset", "longest_lag"),
    )
    return {
        "elevation_deg": budget_row(scenario)["apparent_elevation_deg"],
        **only(ber_row(scenario), "snr_db", "ber"),
        "target_ber": Outside(target),
        "highest_carrier_offset_hz": Outside(highest_offset_hz(scenario), share=BER_SHARE),
        **lag_columns(scenario),
        "availability_pct": availability(scenario, None, required_db),
        "ber_floor": Outside(exact_ber(replace(point, snr_db=90)), share=BER_SHARE),
        "required_snr_db": Outside(required_db, 0.005),
        "margin_db": Outside(point.snr_db - required_db, 0.005),
        "longest_pilot_delay_s": Outside(cycles / residual_doppler_hz(scenario) - sync_s, share=BER_SHARE),
        "highest_residual_doppler_hz": Outside(cycles / (delay_s + sync_s), share=BER_SHARE),
        "longest_interval_s": longest_interval(scenario),
        "best_interval_s": Outside(best_s, share=FLAT_PEAK_SHARE),
        "best_usable_rate_bit_s": pilot_columns(scenario, best_s)["usable_rate_bit_s"],
        "pass_duration_s": Outside(set_s - rise_s, TIME_S),
        "time_under_target_s": Outside(under_s, 0.1),
        "bits_under_target": Outside(data_bit_s * under_s, data_bit_s * 0.1),
        "usable_bits": Outside(np.trapezoid(_bound_bit_s(scenario, 2 * delay_s, ber), time_s), share=BER_SHARE / 10),
        **{f"{name}_reason": Outside("") for name in reasons},
    }
