"""The scenario's orbit, its terminal and their passes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.link.refraction import horizon_deg
from sagin_model.orbit.designed import design_orbit, designed_pass
from sagin_model.orbit.frames import EARTH_POLAR_RADIUS_M
from sagin_model.orbit.kepler import KeplerOrbit
from sagin_model.orbit.lifetime import Fault
from sagin_model.orbit.look import footprint_half_angle_deg
from sagin_model.orbit.passes import Pass, search_passes
from sagin_model.orbit.sgp4_orbit import Sgp4Orbit
from sagin_model.orbit.states import Orbit
from sagin_model.orbit.terminal import Terminal
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.element_notes import height_notes
from sagin_model.studies.engine.cache import cached


@dataclass(frozen=True)
class Geometry:
    """An orbit, a terminal and every pass in the window. Without a pass, `notes` says why there is none."""

    orbit: Orbit
    terminal: Terminal
    passes: tuple[Pass, ...]
    notes: tuple[str, ...]


def window_s(scenario: Scenario) -> tuple[float, float]:
    """Return the window's start and stop in POSIX seconds."""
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


@cached
def find_geometry(scenario: Scenario, progress: Progress) -> Geometry:
    """Return the scenario's orbit and terminal, and the passes in the part of its window that can be flown."""
    terminal, mask_deg = terminal_of(scenario), mask_deg_of(scenario)
    start_s, stop_s = window_s(scenario)
    orbit = _orbit_of(scenario, terminal)
    faults: tuple[Fault, ...] = ()
    if isinstance(orbit, KeplerOrbit) and scenario.orbit.kind == "designed":
        found = designed_pass(orbit, terminal, start_s, mask_deg, scenario.window.hours)
    else:
        search = search_passes(orbit, terminal, start_s, stop_s, mask_deg, progress)
        found, faults = search.passes, search.faults
    notes = [*(fault.warning for fault in faults), *height_notes(scenario, orbit, found)]
    if not found:
        notes.insert(0, _out_of_reach(scenario, orbit) or _no_pass(scenario, faults))
    elif found[0].clipped and found[0].set_s - found[0].rise_s >= stop_s - start_s - 1e-3:
        notes.append(f"{satellite_label(scenario)} never sets in this window, so the pass is the whole window.")
    elif scenario.orbit.kind == "designed" and abs(found[0].peak_s - start_s) > 1:
        notes.append("This high orbit has the wanted peak at the start time, and a higher one elsewhere in the pass.")
    return Geometry(orbit, terminal, tuple(found), tuple(notes))


def chosen_pass(scenario: Scenario, progress: Progress = no_progress) -> tuple[Geometry, Pass]:
    """Return the geometry and its pass `window.pass_number`, or raise an `InputError` that says why there is none."""
    found = find_geometry(scenario, progress=progress)
    count, number = len(found.passes), scenario.window.pass_number
    if not count:
        raise InputError(" ".join(found.notes))
    if number > count:
        raise InputError(f"window.pass_number is {number}, but the last pass in this window is number {count}.")
    return found, found.passes[number - 1]


def mask_deg_of(scenario: Scenario) -> float:
    """Return the elevation mask, unless it would count a satellite behind the Earth as in view."""
    mask_deg, height_m = scenario.terminal.min_elevation_deg, scenario.terminal.altitude_m
    lowest_deg = horizon_deg(height_m)
    if mask_deg < lowest_deg:
        raise InputError(
            f"terminal.min_elevation_deg is {mask_deg:g}°, which is below the horizon of a terminal at a height of "
            f"{height_m:g} m. The lowest mask allowed at that height is {math.ceil(100 * lowest_deg) / 100:g}°."
        )
    return mask_deg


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


def _no_pass(scenario: Scenario, faults: Sequence[Fault]) -> str:
    other = "raise orbit.peak_elevation_deg" if scenario.orbit.kind == "designed" else "lengthen window.hours"
    span = "this window"
    if faults:
        span, other = "the part of this window in which it can be flown", "change window.start"
    return (
        f"There is no pass: {satellite_label(scenario)} never rises above the {scenario.terminal.min_elevation_deg:g}° "
        f"mask in {span}. Lower terminal.min_elevation_deg, move the terminal or {other}."
    )


def _out_of_reach(scenario: Scenario, orbit: Orbit) -> str:
    """Say so if the terminal stands where no longer search could find a pass."""
    place, ellipse = scenario.terminal, orbit.ellipse()
    apogee_m, terminal_m = (
        ellipse.semi_major_axis_m * (1 + ellipse.eccentricity),
        EARTH_POLAR_RADIUS_M + place.altitude_m,
    )
    reach_deg = (
        90 - abs(90 - ellipse.inclination_deg) + footprint_half_angle_deg(apogee_m, terminal_m, place.min_elevation_deg)
    )
    if scenario.orbit.kind == "designed" or place.speed_m_s or abs(place.latitude_deg) < reach_deg + 1:
        return ""
    return (
        f"There is no pass: {satellite_label(scenario)} never rises above the {place.min_elevation_deg:g}° mask beyond "
        f"about {reach_deg:.0f}° of latitude. Move the terminal nearer to the equator."
    )
