"""The ray by stepping its differential equation, the gases by ITU-Rpy, and the budget in watts."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.constants import Boltzmann, c

from benchmarks.accuracy.link import _itur_air, _itur_db_km, stepped_ray
from tests.model.columns import ends
from tests.model.columns.ends import ratio
from tests.model.columns.geometry import ANGLE_DEG, PLACE_M, SPHERE_M, chosen_pass, symbol_rate_hz
from tests.model.columns.outside import Outside

BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
LEVEL_DB, GAS_SHARE = 2e-3, 1e-3
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_TOP_OF_AIR_M = 100e3
_AS_SET = ("feeder_loss_db", "polarisation_loss_db", "implementation_loss_db")
# Abdi et al. (2003), equation 19: b₀, m and Ω as cubics in the elevation.
_ABDI_FIT = (
    (-4.7943e-8, 5.5784e-6, -2.1344e-4, 3.2710e-2),
    (6.3739e-5, 5.8533e-4, -0.15973, 3.5156),
    (1.4428e-5, -2.3798e-3, 0.12702, -1.4864),
)


def decibels(ratio):
    return 10 * np.log10(ratio)


@dataclass(frozen=True)
class Ray:
    apparent_deg: float
    terminal_m: float
    geometric_deg: float
    length_m: float
    straight_m: float
    nadir_deg: float

    def gases_db(self, carrier_hz, vapour_g_m3):
        """Return what oxygen and water vapour absorb. The nodes crowd towards the ground."""
        stepped = _stepped(self.apparent_deg, self.terminal_m, _TOP_OF_AIR_M)
        root = (_NODES + 1) / 2
        height_km = (np.hypot(*stepped.sol(stepped.t[-1] * root**2)[:2]) - SPHERE_M) / 1e3
        return (
            _itur_db_km(carrier_hz / 1e9, *_itur_air(height_km, vapour_g_m3)) @ (_WEIGHTS * root) * stepped.t[-1] / 1e3
        )


_stepped = cache(stepped_ray)


def launched_ray(apparent_deg, terminal_m, satellite_m):
    across_m, up_m, *heading, length_m = _stepped(apparent_deg, terminal_m, satellite_m).y[:, -1]
    nadir_deg = np.degrees(np.arctan2(*heading) - np.arctan2(across_m, up_m))
    up_m -= SPHERE_M + terminal_m
    geometric_deg = np.degrees(np.arctan2(up_m, across_m))
    return Ray(apparent_deg, terminal_m, geometric_deg, length_m, np.hypot(across_m, up_m), nadir_deg)


def aimed_ray(elevation_deg, range_m, terminal_m):
    """Shoot, and correct the aim by the miss."""
    angle = np.radians(elevation_deg)
    satellite_m = np.hypot(range_m * np.cos(angle), SPHERE_M + terminal_m + range_m * np.sin(angle)) - SPHERE_M
    ray = launched_ray(elevation_deg, terminal_m, satellite_m)
    while abs(miss_deg := elevation_deg - ray.geometric_deg) > 2e-6:
        ray = launched_ray(ray.apparent_deg + miss_deg, terminal_m, satellite_m)
    return ray


def rays_along(scenario, time_s):
    elevation_deg, _, range_m = chosen_pass(scenario)[0].look(np.asarray(time_s))
    return [aimed_ray(*sight, scenario["terminal.altitude_m"]) for sight in zip(elevation_deg, range_m, strict=True)]


def present_ray(scenario):
    return _present_ray(*chosen_pass(scenario)[::2], scenario["link.elevation_deg"])


@cache
def _present_ray(flight, peak_s, apparent_deg):
    if apparent_deg is None:
        apparent_deg = rays_along(flight.scenario, [peak_s])[0].apparent_deg
    return launched_ray(apparent_deg, flight.scenario["terminal.altitude_m"], flight.beneath(peak_s).elevation.m)


def shadowing(scenario, ray):
    """Return K in dB, m and the mean power in dB."""
    if not scenario["fading.enabled"]:
        return np.nan, np.nan, 0.0
    if not scenario["fading.by_elevation"]:
        return scenario["fading.k_db"], scenario["fading.m"], scenario["fading.mean_power_db"]
    b0, m, omega = (np.polyval(cubic, np.clip(ray.apparent_deg, 20, 80)) for cubic in _ABDI_FIT)
    return decibels(omega / (2 * b0)), m, decibels(2 * b0 + omega)


def budget_row(scenario, ray=None):
    ray, link = ray or present_ray(scenario), scenario.link
    oxygen_db = vapour_db = np.nan
    if (thickness := scenario["atmosphere.optical_thickness"]) is None:
        oxygen_db, vapour_db = ray.gases_db(link.carrier_hz, scenario["atmosphere.water_vapour_g_m3"])
    let_through = 10 ** (-(oxygen_db + vapour_db) / 10) if thickness is None else np.exp(-thickness)
    path_gain = (c / link.carrier_hz / (4 * np.pi)) ** 2 / ray.length_m**link.path_loss_exponent
    fading_db = shadowing(scenario, ray)[2]
    weather = ends.weather_db(scenario, ray.apparent_deg, -decibels(let_through), scenario.weather.exceeded_pct)
    angles_deg = {end: ends.off_axis_deg(scenario, end, ray) for end in ends.ENDS}
    gains = {end: ends.gains(scenario, end, angles_deg[end]) for end in ends.ENDS}
    (sending, _), (receiving, peak) = (gains[end] for end in ends.ENDS[:: 1 if link.direction == "down" else -1])
    eirp_w, system_k = ratio(link.tx_power_dbw - link.feeder_loss_db) * sending, ends.temperature_k(scenario)
    pointing_db = {end: scenario[f"{end}_antenna.pointing_loss_db"] for end in ends.ENDS}
    losses_db = link.extra_loss_db + link.polarisation_loss_db + sum(pointing_db.values()) + weather["weather_db"]
    carrier_w = eirp_w * ratio(link.antenna_gain_dbi + fading_db - losses_db) * path_gain * let_through
    if link.g_over_t_db_k is None:
        feeder_db, noise_w_hz = link.receive_feeder_loss_db, Boltzmann * system_k
    else:
        feeder_db, noise_w_hz = 0, Boltzmann / ratio(link.g_over_t_db_k)
        receiving, eirp_w = receiving / peak, eirp_w * ratio(link.antenna_gain_dbi)
    carrier_w *= receiving / ratio(feeder_db)
    rainy_w_hz = noise_w_hz * ratio(weather["sky_noise_db"])
    foreign_w_hz = 0 if link.c_over_i_db is None else carrier_w / ratio(link.c_over_i_db) / link.bandwidth_hz
    own_snr_db = (
        decibels(carrier_w / symbol_rate_hz(scenario) / (rainy_w_hz + foreign_w_hz)) - link.implementation_loss_db
    )
    snr_db = own_snr_db if link.snr_db is None else link.snr_db
    return {
        "apparent_elevation_deg": Outside(ray.apparent_deg, ANGLE_DEG),
        "geometric_elevation_deg": Outside(ray.geometric_deg, ANGLE_DEG),
        "path_length_m": Outside(ray.length_m, PLACE_M),
        "straight_length_m": Outside(ray.straight_m, PLACE_M),
        "tx_power_dbw": Outside(link.tx_power_dbw),
        "antenna_gain_dbi": Outside(link.antenna_gain_dbi),
        "path_loss_db": Outside(-decibels(path_gain), LEVEL_DB),
        "oxygen_db": Outside(oxygen_db, share=GAS_SHARE),
        "water_vapour_db": Outside(vapour_db, share=GAS_SHARE),
        "absorption_db": Outside(-decibels(let_through), share=GAS_SHARE),
        "extra_loss_db": Outside(link.extra_loss_db),
        "mean_fading_power_db": Outside(fading_db, LEVEL_DB * scenario.fading.enabled),
        "noise_power_dbw": Outside(decibels(noise_w_hz * link.bandwidth_hz), LEVEL_DB),
        "noise_density_dbw_hz": Outside(decibels(noise_w_hz), LEVEL_DB),
        "symbol_rate_db_hz": Outside(decibels(symbol_rate_hz(scenario)), LEVEL_DB),
        "cn0_db_hz": Outside(decibels(carrier_w / rainy_w_hz), LEVEL_DB),
        "cn_db": Outside(decibels(carrier_w / rainy_w_hz / link.bandwidth_hz), LEVEL_DB),
        **{f"{end}_off_axis_deg": Outside(angles_deg[end], share=1e-5) for end in ends.ENDS},
        **{f"{end}_gain_dbi": Outside(decibels(gains[end][0]), share=1e-4) for end in ends.ENDS},
        **{f"{end}_pointing_loss_db": Outside(pointing_db[end]) for end in ends.ENDS},
        **{name: Outside(level_db, share=GAS_SHARE) for name, level_db in weather.items()},
        **{name: Outside(getattr(link, name)) for name in _AS_SET},
        "receive_feeder_loss_db": Outside(feeder_db),
        "eirp_dbw": Outside(decibels(eirp_w), LEVEL_DB),
        "noise_temperature_k": Outside(system_k, 1e-9) if np.isfinite(system_k) else Outside(np.nan),
        "g_over_t_db_k": Outside(decibels(receiving / ratio(feeder_db) / noise_w_hz * Boltzmann), LEVEL_DB),
        "interference_db": Outside(decibels(1 + foreign_w_hz / rainy_w_hz), share=GAS_SHARE),
        "ionosphere_delay_s": Outside(ends.ionosphere_s(scenario, ray), share=1e-4),
        "budget_snr_db": Outside(own_snr_db, LEVEL_DB),
        "snr_db": Outside(snr_db, LEVEL_DB),
        "ebn0_db": Outside(snr_db - decibels(BITS[scenario["receiver.modulation"]]), LEVEL_DB),
    }
