"""The ray and its absorption against ITU-Rpy and against step-by-step integration."""

import warnings

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.accuracy.comparison import difference_row
from benchmarks.harness import Row
from sagin_model.link.absorption import path_absorption_db, specific_attenuation_db_km
from sagin_model.link.atmosphere import reference_air
from sagin_model.link.refraction import trace_ray

with warnings.catch_warnings(action="ignore"), np.errstate():  # itur changes both on import
    from itur.models import itu676, itu835

RADIUS_M = 6371e3


def stepped_ray(elevation_deg: float, terminal_m: float, satellite_m: float):
    """Integrate the ray equation d(n·t)/ds = ∇n in the plane, with no use of Snell's invariant."""

    def index(radius_m: float) -> float:
        return 1 + 315e-6 * np.exp((RADIUS_M - radius_m) / 7500)

    def advance(_: float, state: np.ndarray) -> list[float]:
        radius_m = np.hypot(*state[:2])
        n = index(radius_m)
        return [*state[2:4] / n, *(1 - n) / 7500 * state[:2] / radius_m, n]

    def arrival(_: float, state: np.ndarray) -> float:
        return np.hypot(*state[:2]) - RADIUS_M - satellite_m

    arrival.terminal = True
    start_m, angle = RADIUS_M + terminal_m, np.radians(elevation_deg)
    first = [0, start_m, index(start_m) * np.cos(angle), index(start_m) * np.sin(angle), 0]
    tolerances = [1e-7, 1e-7, 1e-14, 1e-14, 1e-7]
    return solve_ivp(advance, (0, 1e9), first, "DOP853", dense_output=True, events=arrival, rtol=1e-13, atol=tolerances)


def _itur_air(height_km: np.ndarray, vapour_g_m3: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    with warnings.catch_warnings(action="ignore"):
        temperature_k = itu835.standard_temperature(height_km).value
        pressure_hpa = itu835.standard_pressure(height_km).value
    density = vapour_g_m3 * np.exp(-height_km / 2)
    return pressure_hpa - density * temperature_k / 216.7, temperature_k, density


def _itur_db_km(ghz, dry_hpa, temperature_k, density) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):
        gases = itu676.gamma0_exact, itu676.gammaw_exact
        return np.array([gas(ghz, dry_hpa, density, temperature_k).value for gas in gases], float)


def ray_rows() -> list[Row]:
    lengths_m, angles_deg = [], []
    for terminal_m, satellite_m, descending_deg in (
        (-500, 120e3, ()),
        (0, 300e3, ()),
        (120, 550e3, (-0.001, -0.3)),
        (11e3, 35_786e3, (-0.01, -1, -3.08)),
        (100e3, 600e3, (-2, -8, -9.98)),
    ):
        for elevation_deg in (*descending_deg, 0, 0.01, 0.3, 2, 10, 45, 90):
            x_m, y_m, _, _, length_m = stepped_ray(elevation_deg, terminal_m, satellite_m).y[:, -1]
            ray = trace_ray(elevation_deg, terminal_m, satellite_m)
            lengths_m.append(ray.length_m - length_m)
            angles_deg.append(ray.geometric_elevation_deg - np.degrees(np.arctan2(y_m - RADIUS_M - terminal_m, x_m)))
    return [
        difference_row("Ray length, −10° to 90°, against integrating the ray equation", lengths_m, 0.05, "m"),
        difference_row("Ray's geometric elevation against the same", angles_deg, 1e-6, "°"),
    ]


def gas_rows() -> list[Row]:
    height_km = np.linspace(0, 99.9, 200)
    air = np.divide(reference_air(1e3 * height_km, 7.5), _itur_air(height_km, 7.5)) - 1
    ghz = np.concatenate([np.geomspace(1, 1000, 150), [22.235, 60.306, 118.75, 183.31]])
    lines = [
        np.divide(specific_attenuation_db_km(1e9 * ghz, *state), _itur_db_km(ghz, *state)) - 1
        for state in ((1013.25, 288.15, 7.5), (950.0, 305.0, 30.0), (1.0, 260.0, 1e-5))
    ]
    return [
        difference_row("P.835 atmosphere, 0 to 100 km, against ITU-Rpy", air, 1e-9, "relative"),
        difference_row("P.676 specific attenuation, 1 to 1000 GHz, against ITU-Rpy", lines, 1e-9, "relative"),
    ]


def path_rows() -> list[Row]:
    errors = []
    cases = (2, 0, 0), (22.235, 0.05, 0), (28, 10, 0), (60, 5, 20e3), (118.75, 90, 0), (183.31, 1, 11e3)
    cases += (22.235, -3, 11e3), (2, -0.2, 120), (60, -2, 20e3), (28, -9.9, 99e3)
    for ghz, elevation_deg, terminal_m in cases:
        stepped = stepped_ray(elevation_deg, terminal_m, 100e3)
        edges_m = np.linspace(0, stepped.t[-1], 1501)
        height_km = (np.hypot(*stepped.sol((edges_m[1:] + edges_m[:-1]) / 2)[:2]) - RADIUS_M) / 1e3
        summed_db = _itur_db_km(ghz, *_itur_air(height_km, 7.5)).sum(axis=1) * edges_m[1] / 1e3
        ours = path_absorption_db(trace_ray(elevation_deg, terminal_m, 600e3), 1e9 * ghz, 7.5)
        errors.append(np.concatenate([ours.oxygen_db, ours.water_vapour_db]) / summed_db - 1)
    return [difference_row("Each gas's absorption against ITU-Rpy summed along that ray", errors, 1e-3, "relative")]


def measure() -> list[Row]:
    return [*ray_rows(), *gas_rows(), *path_rows()]
