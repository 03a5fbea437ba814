"""The scenario's orbit, its terminal and their passes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress, no_progress
from sagin_model.orbit.designed import design_orbit, designed_pass
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.kepler import KeplerOrbit
from sagin_model.orbit.passes import Pass, find_passes
from sagin_model.orbit.sgp4_orbit import Sgp4Orbit
from sagin_model.orbit.states import Orbit
from sagin_model.orbit.terminal import Terminal
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.start_time import FRESH_FOR
from sagin_model.studies.engine.cache import keys_under, reads

GEOMETRY = keys_under("orbit", "terminal", "window")


@dataclass(frozen=True)
class Geometry:
    """An orbit, a terminal and every pass in the window."""

    orbit: Orbit
    terminal: Terminal
    passes: tuple[Pass, ...]
    notes: tuple[str, ...]


def window_s(scenario: Scenario) -> tuple[float, float]:
    start_s = _seconds(scenario.window.start)
    return start_s, start_s + scenario.window.hours * 3600


def terminal_of(scenario: Scenario) -> Terminal:
    place = scenario.terminal
    start_s, _ = window_s(scenario)
    return Terminal(
        place.latitude_deg, place.longitude_deg, place.altitude_m, place.speed_m_s, place.heading_deg, start_s
    )


def satellite_label(scenario: Scenario) -> str:
    orbit = scenario.orbit
    if orbit.kind == "elements" and orbit.omm:
        return orbit.omm.label
    return f"Designed {orbit.altitude_km:g} km orbit" if orbit.kind == "designed" else "Kepler ellipse"


@reads(*GEOMETRY, without=("window.pass_number",))
def find_geometry(scenario: Scenario, progress: Progress) -> Geometry:
    terminal, mask_deg = terminal_of(scenario), scenario.terminal.min_elevation_deg
    start_s, stop_s = window_s(scenario)
    orbit = _orbit_of(scenario, terminal)
    if isinstance(orbit, KeplerOrbit) and scenario.orbit.kind == "designed":
        found = designed_pass(orbit, terminal, start_s, mask_deg, scenario.window.hours)
    else:
        found = find_passes(orbit, terminal, start_s, stop_s, mask_deg, progress)
    notes = []
    if not found:
        notes.append(_no_pass(scenario))
    elif found[0].clipped and found[0].set_s - found[0].rise_s >= stop_s - start_s - 1e-3:
        notes.append(f"{satellite_label(scenario)} never sets in this window, so the pass is the whole window.")
    elif scenario.orbit.kind == "designed" and abs(found[0].peak_s - start_s) > 1:
        notes.append("This high orbit has the wanted peak at the start time, and a higher one elsewhere in the pass.")
    return Geometry(orbit, terminal, tuple(found), tuple(notes))


def chosen_pass(scenario: Scenario, progress: Progress = no_progress) -> tuple[Geometry, Pass]:
    found = find_geometry(scenario, progress=progress)
    count, number = len(found.passes), scenario.window.pass_number
    if not count:
        raise InputError(_no_pass(scenario))
    if number > count:
        raise InputError(f"window.pass_number is {number}, but the last pass in this window is number {count}.")
    return found, found.passes[number - 1]


def age_notes(scenario: Scenario, *times_s: float) -> list[str]:
    """Warn if the scenario's elements are old at any of these times."""
    elements = scenario.orbit.omm
    if scenario.orbit.kind != "elements" or elements is None:
        return []
    age_s = max((time_s - elements.epoch_utc.timestamp() for time_s in times_s), key=abs)
    if abs(age_s) <= FRESH_FOR.total_seconds():
        return []
    return [
        f"The elements of {elements.label} are too {'old' if age_s > 0 else 'new'} for the time asked, which is "
        f"{abs(age_s) / SECONDS_PER_DAY:.0f} days from their epoch ({elements.epoch_utc:%Y-%m-%d}). "
        "Stale elements can put a pass minutes out."
    ]


def passes(scenario: Scenario, progress: Progress = no_progress) -> Table:
    found = find_geometry(scenario, progress=progress)
    elements = scenario.orbit.omm if scenario.orbit.kind == "elements" else None
    fields = ("rise_s", "peak_s", "set_s", "peak_elevation_deg", "clipped")
    columns: dict[str, ArrayLike] = {
        "catalog_number": elements.catalog_number if elements else np.nan,
        "name": elements.name if elements else satellite_label(scenario),
        "pass_number": np.arange(len(found.passes)) + 1,
        **_pass_columns(*([getattr(each, name) for each in found.passes] for name in fields)),
    }
    return Table(columns, [*found.notes, *age_notes(scenario, *window_s(scenario))])


def passes_of_all(scenario: Scenario, element_sets: Sequence[ElementSet], progress: Progress = no_progress) -> Table:
    """Return the passes of every satellite over the scenario's terminal, by time of rise."""
    from sagin_model.orbit.batch_passes import find_batch_passes

    start_s, stop_s = window_s(scenario)
    mask_deg = scenario.terminal.min_elevation_deg
    found = find_batch_passes(element_sets, terminal_of(scenario), start_s, stop_s, mask_deg, progress)
    owner = found.satellite_index
    by_owner = np.argsort(owner, kind="stable")
    pass_number = np.empty(len(owner), dtype=int)
    pass_number[by_owner] = np.arange(len(owner)) - np.searchsorted(owner[by_owner], owner[by_owner]) + 1
    columns = {
        "catalog_number": np.array([each.catalog_number for each in element_sets])[owner],
        "name": np.array([each.name for each in element_sets], dtype=object)[owner],
        "pass_number": pass_number,
        **_pass_columns(found.rise_s, found.peak_s, found.set_s, found.peak_elevation_deg, found.clipped),
    }
    notes = []
    if found.skipped:
        notes.append(
            f"Skipped {len(found.skipped)} of {len(element_sets)} satellites that have decayed or cannot be flown. "
            f"The first: {found.skipped[0][1]}"
        )
    epoch_s = np.array([each.epoch_utc.timestamp() for each in element_sets])
    if stale := np.count_nonzero(np.maximum(stop_s - epoch_s, epoch_s - start_s) > FRESH_FOR.total_seconds()):
        notes.append(
            f"The elements of {stale} of {len(element_sets)} satellites are old for the time asked, over "
            f"{FRESH_FOR.days} days from their epoch. Stale elements can put a pass minutes out."
        )
    if not len(owner):
        notes.append(f"There is no pass: every satellite stays under the {mask_deg:g}° mask and never rises.")
    return Table(columns, notes)


def _pass_columns(
    rise_s: ArrayLike, peak_s: ArrayLike, set_s: ArrayLike, peak_elevation_deg: ArrayLike, clipped: ArrayLike
) -> dict[str, ArrayLike]:
    return {
        "rise_utc": utc_column(rise_s),
        "peak_utc": utc_column(peak_s),
        "set_utc": utc_column(set_s),
        "peak_elevation_deg": np.asarray(peak_elevation_deg, dtype=float),
        "duration_s": np.subtract(set_s, rise_s),
        "clipped": np.asarray(clipped, dtype=bool),
    }


def _orbit_of(scenario: Scenario, terminal: Terminal) -> Orbit:
    orbit = scenario.orbit
    if orbit.kind == "elements":
        if orbit.omm is None:
            raise InputError("orbit.omm: no element set is given.")
        return Sgp4Orbit(orbit.omm)
    try:
        if orbit.kind == "designed":
            shape = (orbit.altitude_km * 1e3, orbit.eccentricity, orbit.inclination_deg)
            return design_orbit(terminal, terminal.start_s, *shape, orbit.peak_elevation_deg)
        angles_deg = (orbit.inclination_deg, orbit.raan_deg, orbit.arg_perigee_deg, orbit.mean_anomaly_deg)
        return KeplerOrbit(_seconds(orbit.epoch), orbit.semi_major_axis_km * 1e3, orbit.eccentricity, *angles_deg)
    except InputError as error:
        other = "orbit.inclination_deg" if orbit.kind == "designed" else "orbit.semi_major_axis_km, orbit.eccentricity"
        raise InputError(f"{other}: {error}") from None


def _seconds(moment: datetime | None) -> float:
    assert moment is not None, "resolve_times comes before any study"
    return moment.timestamp()


def _no_pass(scenario: Scenario) -> str:
    other = "raise orbit.peak_elevation_deg" if scenario.orbit.kind == "designed" else "lengthen window.hours"
    return (
        f"There is no pass: {satellite_label(scenario)} never rises above the {scenario.terminal.min_elevation_deg:g}° "
        f"mask in this window. Lower terminal.min_elevation_deg, move the terminal or {other}."
    )
