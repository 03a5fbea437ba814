"""The antennas by integrating over an aperture, the weather by ITU-Rpy, and the noise stage by stage in watts."""

import numpy as np
from scipy import optimize
from scipy.constants import Boltzmann, c

from benchmarks import itur_references
from tests.model.columns.geometry import SPHERE_M

ENDS = ("satellite", "terminal")


def ratio(level_db):
    return 10 ** (np.asarray(level_db) / 10)


def gains(scenario, end, angle_deg):
    """Return an antenna's gain at this angle and at its peak, as ratios."""
    antenna, wavelength_m = getattr(scenario, f"{end}_antenna"), c / scenario.link.carrier_hz
    if antenna.pattern == "table":
        angles_deg, gains_dbi = zip(*antenna.table, strict=True)
        return ratio(np.interp(angle_deg, angles_deg, gains_dbi)), ratio(max(gains_dbi))
    peak, share = ratio(antenna.gain_dbi), 1.0
    if antenna.pattern == "array":
        share = np.cos(np.radians(angle_deg)) ** antenna.scan_exponent
    elif antenna.pattern == "dish":
        peak = 4 * np.pi * antenna.efficiency * (np.pi * antenna.diameter_m**2 / 4) / wavelength_m**2
        turn = np.linspace(0, np.pi, 2001)  # the disc in strips, each of its own length and phase
        phase = np.pi * antenna.diameter_m / wavelength_m * np.sin(np.radians(angle_deg)) * np.cos(turn)
        share = (np.sum(np.sin(turn) ** 2 * np.cos(phase)) / np.sum(np.sin(turn) ** 2)) ** 2
    return peak * max(share, 1e-5), peak


def off_axis_deg(scenario, end, ray):
    antenna = getattr(scenario, f"{end}_antenna")
    if antenna.tracks and antenna.pattern in ("dish", "table"):
        return antenna.pointing_error_deg
    return 90 - ray.apparent_deg if end == "terminal" else ray.nadir_deg


def temperature_k(scenario):
    """Return the system's temperature at the amplifier, by Friis' formula for a feeder and then a receiver."""
    link, loss = scenario.link, ratio(scenario.link.receive_feeder_loss_db)
    if link.noise_temperature_k is not None:
        return link.noise_temperature_k
    if link.noise_figure_db is not None:
        return (link.antenna_temperature_k + 290 * (loss - 1) + loss * 290 * (ratio(link.noise_figure_db) - 1)) / loss
    return 1e-3 * ratio(link.noise_density_dbm_hz) / Boltzmann if link.g_over_t_db_k is None else np.nan


def weather_db(scenario, elevation_deg, gases_db, share_pct):
    """Return each part of the weather, their total and the sky's noise, for a terminal under the rain height."""
    site, link, dish, ghz = scenario.weather, scenario.link, scenario.terminal_antenna, scenario.link.carrier_hz / 1e9
    rain = cloud = fade = noise = 0.0
    if share_pct is not None:
        path = (site.rain_height_km - scenario.terminal.altitude_m / 1e3, site.rain_rate_mm_h, ghz, elevation_deg)
        if share_pct <= 5:
            rain = itur_references.rain_db(scenario.terminal.latitude_deg, *path, link.polarisation_tilt_deg, share_pct)
        factor = 0.1522 * np.exp(-((ghz + 23.9589) ** 2) / 3299.1) + 11.51 * np.exp(-((ghz - 219.2096) ** 2) / 2.7595e6)
        cloud = itur_references.rayleigh_cloud_db_m2_kg(ghz) * (factor - 10.4912) * site.cloud_water_kg_m2
        cloud /= np.sin(np.radians(elevation_deg))
        aperture = (dish.diameter_m if dish.pattern == "dish" else 1e-9, dish.efficiency)
        fade = itur_references.scintillation_db(site.wet_refractivity, ghz, max(elevation_deg, 5), share_pct, *aperture)
    if link.direction == "down" and np.isfinite(clear_k := temperature_k(scenario)):
        clear, rainy = (275 * (1 - through) + 2.7 * through for through in ratio([-gases_db, -gases_db - rain - cloud]))
        noise = 10 * np.log10(1 + (rainy - clear) / ratio(link.receive_feeder_loss_db) / clear_k)
    parts = (rain, cloud, fade, np.sqrt((rain + cloud) ** 2 + fade**2), noise)
    return dict(
        zip(("rain_db", "cloud_db", "scintillation_db", "weather_db", "sky_noise_db"), map(float, parts), strict=True)
    )


def ionosphere_s(scenario, ray):
    """Walk along the straight line to the shell, and take the secant of the zenith angle there."""
    start = np.array([0, SPHERE_M + ray.terminal_m])
    along = np.array([np.cos(np.radians(ray.geometric_deg)), np.sin(np.radians(ray.geometric_deg))])
    shell_m = min(SPHERE_M + 350e3, np.linalg.norm(start + ray.straight_m * along))
    distance_m = optimize.brentq(lambda s: np.linalg.norm(start + s * along) - shell_m, 0, 1e7)
    secant = shell_m / ((start + distance_m * along) @ along)
    return 1.3446e-7 * 1e16 * scenario.atmosphere.tec_tecu * secant / scenario.link.carrier_hz**2
