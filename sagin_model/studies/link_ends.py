"""The two ends of the link: each antenna's gain along a ray, and the receiver's noise."""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.base.constants import BOLTZMANN_J_K
from sagin_model.base.errors import InputError
from sagin_model.link import antennas
from sagin_model.link.budget import system_temperature_k
from sagin_model.link.refraction import Ray, nadir_angle_deg
from sagin_model.scenario.link_sections import AntennaSection
from sagin_model.scenario.scenario import Scenario

ENDS = ("satellite", "terminal")


@dataclass(frozen=True)
class Aim:
    """An antenna as the other end sees it."""

    off_axis_deg: Floats
    gain_dbi: Floats
    peak_dbi: Floats
    notes: tuple[str, ...] = ()


def sender_and_receiver(scenario: Scenario) -> tuple[str, str]:
    return ENDS if scenario.link.direction == "down" else (ENDS[1], ENDS[0])


def antenna_of(scenario: Scenario, end: str) -> AntennaSection:
    return getattr(scenario, f"{end}_antenna")


def aim(scenario: Scenario, end: str, ray: Ray) -> Aim:
    """Return the antenna of one of `ENDS` on each ray. One that does not track faces the zenith or the nadir."""
    antenna = antenna_of(scenario, end)
    if antenna.pattern in ("dish", "table") and antenna.tracks:
        return aim_off_axis(scenario, end, antenna.pointing_error_deg)
    return aim_off_axis(scenario, end, 90 - ray.apparent_elevation_deg if end == "terminal" else nadir_angle_deg(ray))


def aim_off_axis(scenario: Scenario, end: str, angle_deg: Floats) -> Aim:
    antenna = antenna_of(scenario, end)
    if antenna.pattern == "fixed":
        return Aim(angle_deg, antenna.gain_dbi, antenna.gain_dbi)
    if antenna.pattern == "array":
        fall_db = antennas.array_fall_db(angle_deg, antenna.scan_exponent)
        return Aim(angle_deg, antenna.gain_dbi + fall_db, antenna.gain_dbi)
    if antenna.pattern == "dish":
        return _dish(antenna, end, angle_deg, scenario.link.carrier_hz)
    if (pattern := antenna.table) is None:
        raise InputError(f"{end}_antenna.pattern is “table”, but {end}_antenna.table is empty. Load a pattern file.")
    first_deg, last_deg = pattern[0][0], pattern[-1][0]
    beyond = np.any(np.less(angle_deg, first_deg) | np.greater(angle_deg, last_deg))
    note = f"The {end}'s pattern covers {first_deg:g}° to {last_deg:g}° off its axis, and is held level beyond that."
    peak_dbi = max(gain_dbi for _, gain_dbi in pattern)
    return Aim(angle_deg, antennas.table_gain_dbi(angle_deg, pattern), peak_dbi, (note,) if beyond else ())


def noise_temperature_k(scenario: Scenario) -> Floats | None:
    """Return the system's temperature under a clear sky, at the receiver's input. G/T alone gives none."""
    link = scenario.link
    if link.noise_temperature_k is not None:
        return link.noise_temperature_k
    if link.noise_figure_db is not None:
        return system_temperature_k(link.antenna_temperature_k, link.receive_feeder_loss_db, link.noise_figure_db)
    return 10 ** (link.noise_density_dbm_hz / 10 - 3) / BOLTZMANN_J_K if link.g_over_t_db_k is None else None


def _dish(antenna: AntennaSection, end: str, angle_deg: Floats, carrier_hz: float) -> Aim:
    peak_dbi = antennas.dish_peak_dbi(antenna.diameter_m, antenna.efficiency, carrier_hz)
    fall_db = antennas.dish_fall_db(angle_deg, antenna.diameter_m, carrier_hz)
    small = antennas.dish_first_null_deg(float(np.min(antenna.diameter_m)), carrier_hz) == 90
    note = f"The {end}'s dish is hardly a wavelength across, so a dish's formula says little of its gain."
    return Aim(angle_deg, peak_dbi + fall_db, peak_dbi, (note,) if small else ())
