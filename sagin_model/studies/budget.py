"""The link budget: at the scenario's elevation, across elevations and across frequencies."""

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.link.absorption import absorption_spectrum_db
from sagin_model.link.refraction import Ray, trace_ray
from sagin_model.orbit.doppler import peak_height_m
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.budget_terms import LINE_BY_LINE_HZ, add_up
from sagin_model.studies.derived import link_elevation_deg, unreached_elevation_notes
from sagin_model.studies.element_notes import age_notes, height_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.column_order import in_released_order
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.geometry import chosen_pass


def per_bit_db(snr_db: Floats, modulation: str) -> Floats:
    """Return Eb/N₀ for an Es/N₀."""
    return snr_db - 10 * np.log10(BITS_PER_SYMBOL[modulation])


def budget_along(scenario: Scenario, ray: Ray) -> Table:
    """Return every gain and loss on each ray, the Es/N₀ that they give, and the Es/N₀ in use. No ray gives NaN."""
    found, set_snr_db = add_up(scenario, ray), scenario.link.snr_db
    columns = found.columns | {
        "budget_snr_db": found.level_db,
        "snr_db": found.level_db if set_snr_db is None else set_snr_db,
    }
    if (no_ray := np.isnan(ray.length_m)).any():
        columns = {name: np.where(no_ray, np.nan, column) for name, column in columns.items()}
    return Table(columns, found.notes)


def present_budget(scenario: Scenario, progress: Progress = no_progress) -> Table:
    """Return the ray and the budget at the link elevation, for the height of the chosen pass's peak."""
    ray, notes = present_ray(scenario, progress)
    table = budget_along(scenario, ray)
    path = {
        "apparent_elevation_deg": ray.apparent_elevation_deg,
        "geometric_elevation_deg": ray.geometric_elevation_deg,
        "path_length_m": ray.length_m,
        "straight_length_m": ray.straight_length_m,
    }
    return Table(path | table, [*table.notes, *notes])


@command("each gain and loss from transmit power to Es/N0", SWEEPS)
def budget(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    return Grid(scenario, sweeps).run(_rows, progress)


def _rows(block: Block, share: Progress) -> Table:
    table = present_budget(block.scenario, share)
    ebn0_db = per_bit_db(table["snr_db"], block.scenario.receiver.modulation)
    return in_released_order("budget", {**table, "ebn0_db": ebn0_db}, table.notes)


@cached
def budget_steps(scenario: Scenario, progress: Progress) -> Table:
    """Return the budget as a running sum, from the transmit power to Es/N₀. Steps of 0 are left out."""
    ray, notes = present_ray(scenario, progress)
    found = add_up(scenario, ray)
    steps = [line for line in found.lines if line.is_step and (line.always or np.any(line.value))]
    change_db = np.hstack([line.signed for line in steps])
    notes[:0] = found.notes
    if scenario.link.snr_db is not None:
        notes.append(f"link.snr_db replaces this budget's result: the other panels use {scenario.link.snr_db:g} dB.")
    return Table(
        {"step": [line.title for line in steps], "change_db": change_db, "level_db": change_db.cumsum()}, notes
    )


@cached
def path_by_elevation(scenario: Scenario, progress: Progress) -> Table:
    """Return the bent path beside the straight line between its ends, and the angle between them."""
    lowest_deg = min(link_elevation_deg(scenario, progress), 0)
    ray, notes = _ray(scenario, lowest_deg + (90 - lowest_deg) * np.linspace(0, 1, 121) ** 2, progress)
    columns = {
        "apparent_elevation_deg": ray.apparent_elevation_deg,
        "path_length_m": ray.length_m,
        "straight_length_m": ray.straight_length_m,
        "excess_length_m": ray.length_m - ray.straight_length_m,
        "elevation_lift_deg": ray.apparent_elevation_deg - ray.geometric_elevation_deg,
    }
    return Table(columns, notes)


@cached
def absorption_by_frequency(scenario: Scenario, progress: Progress) -> Table:
    ray, notes = present_ray(scenario, progress)
    lowest_hz = min(LINE_BY_LINE_HZ[0], scenario.link.carrier_hz)
    frequency_hz = np.union1d(np.geomspace(lowest_hz, LINE_BY_LINE_HZ[1], 600), [scenario.link.carrier_hz])
    gases = absorption_spectrum_db(ray, frequency_hz, scenario.atmosphere.water_vapour_g_m3)
    if lowest_hz < LINE_BY_LINE_HZ[0]:
        notes.append("ITU-R P.676 begins at 1 GHz; below that the absorption is extrapolated.")
    if scenario.atmosphere.optical_thickness is not None:
        notes.append("The budget uses atmosphere.optical_thickness, not these curves.")
    columns = {"frequency_hz": frequency_hz, "oxygen_db": gases.oxygen_db, "water_vapour_db": gases.water_vapour_db}
    return Table(columns | {"absorption_db": gases.oxygen_db + gases.water_vapour_db}, notes)


def present_ray(scenario: Scenario, progress: Progress) -> tuple[Ray, list[str]]:
    ray, notes = _ray(scenario, link_elevation_deg(scenario, progress), progress)
    return ray, [*unreached_elevation_notes(scenario, progress), *notes]


def _ray(scenario: Scenario, elevation_deg: Floats, progress: Progress) -> tuple[Ray, list[str]]:
    height_m, notes = scenario.orbit.altitude_km * 1e3, []
    if scenario.orbit.kind != "designed":
        found, chosen = chosen_pass(scenario, progress)
        height_m, notes = peak_height_m(found.orbit, chosen), age_notes(scenario, chosen.peak_s)
        notes += height_notes(scenario, found.orbit, found.passes[: scenario.window.pass_number])
    terminal_m = scenario.terminal.altitude_m
    try:
        return trace_ray(elevation_deg, terminal_m, height_m), notes
    except InputError as error:
        raise InputError(
            f"{'link.elevation_deg' if height_m > terminal_m else 'terminal.altitude_m'}: {error}"
        ) from None
