"""Absorption by oxygen and water vapour: ITU-R P.676-12, Annex 1, line by line, along the refracted ray.

Equation numbers are that annex's. In its symbols `ghz` is f, `dry_hpa` is p, `vapour_hpa` is e and `theta` is
θ = 300/T. The recommendation covers 1 to 1000 GHz. Below 1 GHz its formulas are simply continued.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.resource_files import resource_path
from sagin_model.link.atmosphere import LAYER_TOPS_M, TOP_M, reference_air, vapour_pressure_hpa
from sagin_model.link.refraction import Ray, climb_quadrature, dip_depth_m, dip_quadrature, in_blocks

_HIGHEST_FREQUENCY_HZ = 1e12
_RULE = leggauss(6)
_FIRST_LAYER_M = 3000.0  # a low ray spends most of its path here, where the vapour thins fastest
_PROFILE_POINTS = 800
_FREQUENCIES_PER_BLOCK = 16


@dataclass(frozen=True)
class Absorption:
    """Losses in dB, positive. Oxygen includes the dry continuum."""

    oxygen_db: FloatArray
    water_vapour_db: FloatArray

    @property
    def total_db(self) -> FloatArray:
        return self.oxygen_db + self.water_vapour_db


def optical_thickness_db(thickness: float) -> float:
    """Return the Beer-Lambert loss of a path that lets exp(−τ) of the power through (Zhang et al. 2026, equation 6).

    >>> round(optical_thickness_db(1), 3)
    4.343
    """
    return 10 * thickness / math.log(10)


def specific_attenuation_db_km(
    frequency_hz: ArrayLike, dry_pressure_hpa: ArrayLike, temperature_k: ArrayLike, water_vapour_g_m3: ArrayLike
) -> tuple[FloatArray, FloatArray]:
    """Return the attenuation by (oxygen, water vapour) in dB/km: γ = 0.1820·f·N″(f) (equation 1).

    The arguments broadcast. One of the ITU's validation examples, at 60 GHz:

    >>> oxygen, vapour = specific_attenuation_db_km(60e9, 1013.25, 288.15, 7.5)
    >>> print(f"{oxygen:.4f} {vapour:.4f}")
    14.6235 0.1548
    """
    # The lines run along a new last axis.
    frequency_hz, dry_hpa, temperature_k, vapour_g_m3 = (
        np.asarray(value, dtype=np.float64)[..., None]
        for value in (frequency_hz, dry_pressure_hpa, temperature_k, water_vapour_g_m3)
    )
    if not ((frequency_hz > 0) & (frequency_hz <= _HIGHEST_FREQUENCY_HZ)).all():
        raise InputError("Gaseous absorption is known only for frequencies above 0 and up to 1000 GHz.")
    if not ((dry_hpa > 0) & (temperature_k > 0) & (vapour_g_m3 >= 0)).all():
        raise InputError("The air needs a positive pressure and temperature, and water vapour of 0 or more.")
    air = frequency_hz / 1e9, dry_hpa, vapour_pressure_hpa(vapour_g_m3, temperature_k), 300 / temperature_k
    scale = 0.1820 * frequency_hz[..., 0] / 1e9
    return scale * (_oxygen_lines(*air) + _dry_continuum(*air)[..., 0]), scale * _water_lines(*air)


def path_absorption_db(ray: Ray, carrier_hz: float, water_vapour_g_m3: float) -> Absorption:
    """Return the absorption ∫ γ ds along each ray, in the P.835 atmosphere with this vapour density at sea level.

    The air ends at 100 km. A ray that is NaN gives NaN. At the paper's 2 GHz and 80°:

    >>> from sagin_model.link.refraction import trace_ray
    >>> print(f"{path_absorption_db(trace_ray(80, 0, 300e3), 2e9, 7.5).total_db[0]:.3f}")
    0.036
    """
    dips = bool((ray.apparent_elevation_deg < 0).any())
    profile_m, gases_db_km = _profile(float(carrier_hz), float(water_vapour_g_m3), float(ray.terminal_height_m), dips)

    def absorb(apparent_deg: FloatArray, satellite_height_m: FloatArray) -> FloatArray:
        height_m, weight_km = _air_nodes(apparent_deg, ray.terminal_height_m, satellite_height_m)
        return np.array([(weight_km * np.interp(height_m, profile_m, gas)).sum(axis=1) for gas in gases_db_km])

    return Absorption(*in_blocks(absorb, ray.apparent_elevation_deg, ray.satellite_height_m))


def absorption_spectrum_db(ray: Ray, frequency_hz: ArrayLike, water_vapour_g_m3: float) -> Absorption:
    """Return the absorption along one ray at each frequency; otherwise as `path_absorption_db`."""
    frequencies_hz = np.asarray(frequency_hz, dtype=np.float64).reshape(-1, 1)
    (height_m,), (weight_km,) = _air_nodes(ray.apparent_elevation_deg, ray.terminal_height_m, ray.satellite_height_m)
    air = reference_air(np.nan_to_num(height_m), water_vapour_g_m3)  # a missing ray stays NaN through its weights
    blocks = np.array_split(frequencies_hz, len(frequencies_hz) // _FREQUENCIES_PER_BLOCK + 1)
    return Absorption(*np.hstack([np.array(specific_attenuation_db_km(block, *air)) @ weight_km for block in blocks]))


@lru_cache(maxsize=16)
def _profile(
    carrier_hz: float, water_vapour_g_m3: float, terminal_height_m: float, dips: bool
) -> tuple[FloatArray, tuple[FloatArray, FloatArray]]:
    """Return heights, and each gas's dB/km. They crowd above the terminal and, for rays that dip, above the sea."""
    floor_m, spacing = min(terminal_height_m, TOP_M), np.linspace(0, 1, _PROFILE_POINTS) ** 2
    profile_m = floor_m + (TOP_M - floor_m) * spacing
    if dips:
        profile_m = np.concatenate([floor_m * spacing[:-1], profile_m])
    return profile_m, specific_attenuation_db_km(carrier_hz, *reference_air(profile_m, water_vapour_g_m3))


def _air_nodes(
    apparent_deg: FloatArray, terminal_height_m: float, satellite_height_m: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return quadrature heights in metres and weights in km, layer by layer along each ray to the top of the air."""
    apparent_rad, floor_m = np.radians(apparent_deg), min(terminal_height_m, TOP_M)
    edges_m = np.sort([floor_m, floor_m + _FIRST_LAYER_M, *LAYER_TOPS_M[floor_m < LAYER_TOPS_M]])
    edges_m = np.minimum(edges_m, np.minimum(satellite_height_m, TOP_M)[:, None])
    height_m, weight_m = climb_quadrature(apparent_rad, floor_m, edges_m - floor_m, _RULE)
    if (apparent_rad < 0).any():
        depth_m = dip_depth_m(apparent_rad, terminal_height_m)
        tops_m = np.maximum(LAYER_TOPS_M - (terminal_height_m - depth_m)[:, None], 0)
        climbs_m = np.column_stack([np.zeros_like(depth_m), np.minimum(tops_m[:, -1], _FIRST_LAYER_M), tops_m])
        dip_m, dip_weight_m = dip_quadrature(depth_m, terminal_height_m, np.sort(climbs_m), _RULE)
        height_m, weight_m = np.hstack([height_m, np.minimum(dip_m, TOP_M)]), np.hstack([weight_m, dip_weight_m])
    return height_m, weight_m / 1e3


@cache
def _line_table(gas: str) -> FloatArray:
    """Return the lines' centre frequencies fᵢ in GHz and their six coefficients (Tables 1 and 2), as (7, lines)."""
    return np.loadtxt(resource_path("spectral_lines", f"{gas}.csv"), delimiter=",", encoding="utf-8").T.copy()


def _line_sum(
    ghz: FloatArray, centre_ghz: FloatArray, strength: FloatArray, width_ghz: FloatArray, mixing: FloatArray | float
) -> FloatArray:
    """Return Σ Sᵢ·Fᵢ (equation 2), from the strengths Sᵢ and the shape Fᵢ (equation 5) of width Δf and mixing δ."""
    below, above = centre_ghz - ghz, centre_ghz + ghz
    shape = (width_ghz - mixing * below) / (below**2 + width_ghz**2)
    shape += (width_ghz - mixing * above) / (above**2 + width_ghz**2)
    return ghz[..., 0] * np.einsum("...k,...k->...", strength / centre_ghz, shape)


def _oxygen_lines(ghz: FloatArray, dry_hpa: FloatArray, vapour_hpa: FloatArray, theta: FloatArray) -> FloatArray:
    """Return the oxygen lines' part of N″, with Sᵢ from equation 3, Δf from 6a and 6b, and δ from 7."""
    centre_ghz, a1, a2, a3, a4, a5, a6 = _line_table("oxygen")
    strength = 1e-7 * a1 * dry_hpa * theta**3 * np.exp(a2 * (1 - theta))
    width_ghz = 1e-4 * a3 * (dry_hpa * theta ** (0.8 - a4) + 1.1 * vapour_hpa * theta)
    width_ghz = np.sqrt(width_ghz**2 + 2.25e-6)  # Zeeman splitting
    mixing = 1e-4 * (a5 + a6 * theta) * (dry_hpa + vapour_hpa) * theta**0.8
    return _line_sum(ghz, centre_ghz, strength, width_ghz, mixing)


def _water_lines(ghz: FloatArray, dry_hpa: FloatArray, vapour_hpa: FloatArray, theta: FloatArray) -> FloatArray:
    """Return water vapour's N″, with Sᵢ from equation 3, and Δf from 6a and 6b. Its δ is 0."""
    centre_ghz, b1, b2, b3, b4, b5, b6 = _line_table("water_vapour")
    strength = 0.1 * b1 * vapour_hpa * theta**3.5 * np.exp(b2 * (1 - theta))
    width_ghz = 1e-4 * b3 * (dry_hpa * theta**b4 + b5 * vapour_hpa * theta**b6)
    # Doppler broadening
    width_ghz = 0.535 * width_ghz + np.sqrt(0.217 * width_ghz**2 + 2.1316e-12 * centre_ghz**2 / theta)
    return _line_sum(ghz, centre_ghz, strength, width_ghz, 0.0)


def _dry_continuum(ghz: FloatArray, dry_hpa: FloatArray, vapour_hpa: FloatArray, theta: FloatArray) -> FloatArray:
    """Return N″_D: oxygen's Debye spectrum and nitrogen's pressure-induced absorption (equations 8 and 9)."""
    width_ghz = 5.6e-4 * (dry_hpa + vapour_hpa) * theta**0.8
    debye = 6.14e-5 * width_ghz / (width_ghz**2 + ghz**2)
    nitrogen = 1.4e-12 * dry_hpa * theta**1.5 / (1 + 1.9e-5 * ghz**1.5)
    return ghz * dry_hpa * theta**2 * (debye + nitrogen)
