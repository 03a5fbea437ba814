"""The link budget: at the scenario's elevation, across elevations and across frequencies."""

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.fading.shadowing import FIT_ELEVATION_RANGE_DEG, Shadowing, shadowing_by_elevation
from sagin_model.link.absorption import absorption_spectrum_db, optical_thickness_db, path_absorption_db
from sagin_model.link.budget import mean_snr_db, noise_power_dbw, path_loss_db
from sagin_model.link.refraction import Ray, trace_ray
from sagin_model.orbit.doppler import peak_height_m
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.engine.cache import keys_under, reads
from sagin_model.studies.engine.sweeps import Block, Grid, Sweeps
from sagin_model.studies.passes import GEOMETRY, age_notes, chosen_pass

BUDGET = keys_under(*GEOMETRY, "link", "atmosphere", "fading.mean_power_db", "fading.by_elevation")
_LINE_BY_LINE_HZ = (1e9, 1e12)


def per_bit_db(snr_db: Floats, modulation: str) -> Floats:
    """Return Eb/N₀ for an Es/N₀."""
    return snr_db - 10 * np.log10(BITS_PER_SYMBOL[modulation])


def shadowing_at(scenario: Scenario, elevation_deg: Floats) -> tuple[Shadowing, list[str]]:
    """Return the scenario's own K, m and mean power, or their fit at these apparent elevations."""
    fading = scenario.fading
    if not fading.by_elevation:
        return Shadowing(fading.k_db, fading.m, fading.mean_power_db), []
    low, high = FIT_ELEVATION_RANGE_DEG
    outside = np.any((np.asarray(elevation_deg) < low) | (np.asarray(elevation_deg) > high))
    note = f"The shadowing fit covers elevations of {low:g}° to {high:g}°, and is held at those ends beyond them."
    return shadowing_by_elevation(np.nan_to_num(elevation_deg)), [note] if outside else []


def budget_along(scenario: Scenario, ray: Ray) -> Table:
    """Return every gain and loss on each ray."""
    link, atmosphere = scenario.link, scenario.atmosphere
    shadowing, notes = shadowing_at(scenario, ray.apparent_elevation_deg)
    oxygen_db: Floats = np.nan
    vapour_db: Floats = np.nan
    absorption_db: Floats
    if atmosphere.optical_thickness is None:
        gases = path_absorption_db(ray, link.carrier_hz, atmosphere.water_vapour_g_m3)
        oxygen_db, vapour_db = gases.oxygen_db, gases.water_vapour_db
        absorption_db = oxygen_db + vapour_db
        if link.carrier_hz < _LINE_BY_LINE_HZ[0]:
            notes.append("ITU-R P.676 begins at 1 GHz; the absorption at this carrier is extrapolated.")
    else:
        absorption_db = optical_thickness_db(atmosphere.optical_thickness)
    loss_db = path_loss_db(ray.length_m, link.carrier_hz, link.path_loss_exponent)
    noise_dbw = noise_power_dbw(link.bandwidth_hz, link.noise_density_dbm_hz, link.g_over_t_db_k)
    gains_db = (link.tx_power_dbw, link.antenna_gain_dbi)
    own_snr_db = mean_snr_db(*gains_db, loss_db, absorption_db, link.extra_loss_db, shadowing.mean_power_db, noise_dbw)
    snr_db = own_snr_db if link.snr_db is None else np.where(np.isnan(ray.length_m), np.nan, link.snr_db)
    columns: dict[str, Floats] = {
        "apparent_elevation_deg": ray.apparent_elevation_deg,
        "geometric_elevation_deg": ray.geometric_elevation_deg,
        "path_length_m": ray.length_m,
        "straight_length_m": ray.straight_length_m,
        "tx_power_dbw": link.tx_power_dbw,
        "antenna_gain_dbi": link.antenna_gain_dbi,
        "path_loss_db": loss_db,
        "oxygen_db": oxygen_db,
        "water_vapour_db": vapour_db,
        "absorption_db": absorption_db,
        "extra_loss_db": link.extra_loss_db,
        "mean_fading_power_db": shadowing.mean_power_db,
        "noise_power_dbw": noise_dbw,
        "budget_snr_db": own_snr_db,
        "snr_db": snr_db,
    }
    return Table(columns, notes)


def present_budget(scenario: Scenario, progress: Progress = no_progress) -> Table:
    """Return the budget at `link.elevation_deg`, for the height of the chosen pass's peak."""
    ray, notes = _ray(scenario, scenario.link.elevation_deg, progress)
    table = budget_along(scenario, ray)
    return Table(table, [*notes, *table.notes])


def budget(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    return Grid(scenario, sweeps, (*BUDGET, "receiver.modulation")).run(_rows, progress)


def _rows(block: Block, share: Progress) -> Table:
    table = present_budget(block.scenario, share)
    ebn0_db = per_bit_db(table["snr_db"], block.scenario.receiver.modulation)
    return Table({**table, "ebn0_db": ebn0_db}, table.notes)


@reads(*BUDGET)
def budget_steps(scenario: Scenario, progress: Progress) -> Table:
    """Return the budget as a running sum, from the transmit power to Es/N₀."""
    table = present_budget(scenario, progress)
    row = {name: float(column[0]) for name, column in table.items()}
    steps = {"Transmit power": row["tx_power_dbw"], "Antenna gain": row["antenna_gain_dbi"]}
    steps["Path loss"] = -row["path_loss_db"]
    if scenario.atmosphere.optical_thickness is None:
        steps |= {"Oxygen": -row["oxygen_db"], "Water vapour": -row["water_vapour_db"]}
    else:
        steps["Absorption"] = -row["absorption_db"]
    steps |= {"Extra loss": -row["extra_loss_db"], "Mean fading": row["mean_fading_power_db"]}
    steps["Less the noise" if scenario.link.g_over_t_db_k is None else "G/T, less the noise"] = -row["noise_power_dbw"]
    change_db = np.array(list(steps.values())) + 0.0  # no negative zero
    notes = list(table.notes)
    if scenario.link.snr_db is not None:
        notes.append(f"link.snr_db replaces this budget's result: the other panels use {scenario.link.snr_db:g} dB.")
    return Table({"step": list(steps), "change_db": change_db, "level_db": np.cumsum(change_db)}, notes)


@reads(*GEOMETRY)
def path_by_elevation(scenario: Scenario, progress: Progress) -> Table:
    """Return the bent path beside the straight line between its ends, and the angle between them."""
    ray, notes = _ray(scenario, 90 * np.linspace(0, 1, 121) ** 2, progress)
    columns = {
        "apparent_elevation_deg": ray.apparent_elevation_deg,
        "path_length_m": ray.length_m,
        "straight_length_m": ray.straight_length_m,
        "excess_length_m": ray.length_m - ray.straight_length_m,
        "elevation_lift_deg": ray.apparent_elevation_deg - ray.geometric_elevation_deg,
    }
    return Table(columns, notes)


@reads(*GEOMETRY, "link.elevation_deg", "link.carrier_hz", "atmosphere")
def absorption_by_frequency(scenario: Scenario, progress: Progress) -> Table:
    ray, notes = _ray(scenario, scenario.link.elevation_deg, progress)
    lowest_hz = min(_LINE_BY_LINE_HZ[0], scenario.link.carrier_hz)
    frequency_hz = np.union1d(np.geomspace(lowest_hz, _LINE_BY_LINE_HZ[1], 600), [scenario.link.carrier_hz])
    gases = absorption_spectrum_db(ray, frequency_hz, scenario.atmosphere.water_vapour_g_m3)
    if lowest_hz < _LINE_BY_LINE_HZ[0]:
        notes.append("ITU-R P.676 begins at 1 GHz; below that the absorption is extrapolated.")
    if scenario.atmosphere.optical_thickness is not None:
        notes.append("The budget uses atmosphere.optical_thickness, not these curves.")
    columns = {"frequency_hz": frequency_hz, "oxygen_db": gases.oxygen_db, "water_vapour_db": gases.water_vapour_db}
    return Table(columns | {"absorption_db": gases.oxygen_db + gases.water_vapour_db}, notes)


def _ray(scenario: Scenario, elevation_deg: Floats, progress: Progress) -> tuple[Ray, list[str]]:
    height_m, notes = scenario.orbit.altitude_km * 1e3, []
    if scenario.orbit.kind != "designed":
        found, chosen = chosen_pass(scenario, progress)
        height_m, notes = peak_height_m(found.orbit, chosen), age_notes(scenario, chosen.peak_s)
    return trace_ray(elevation_deg, scenario.terminal.altitude_m, height_m), notes
