"""The scenario's constellation, and the stretches for which each of its satellites serves the terminal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.orbit.fleets import ElementFleet, Fleet, WalkerFleet
from sagin_model.orbit.serving import Sky, Stretches, always_highest, stay_until_set
from sagin_model.orbit.walker import Walker
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.start_time import satellite_values
from sagin_model.studies.element_notes import catalog_notes, lifetime_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.geometry import chosen_pass, mask_deg_of, terminal_of, window_s
from sagin_model.studies.passes import pass_numbers
from sagin_model.studies.satellites import catalog_number_column

LONGEST_WINDOW_H, MOST_SATELLITE_DAYS = 744, 100_000
_RULES = {"highest": always_highest, "stay": stay_until_set}
_SPREADS_DEG = {"delta": 360, "star": 180}


@dataclass(frozen=True)
class Service:
    """The stretches, with the index of each one's satellite in the fleet and the number of its pass."""

    sky: Sky
    stretches: Stretches
    satellite: IndexArray
    pass_number: IndexArray
    notes: tuple[str, ...]

    def identities(self) -> dict[str, NDArray[Any]]:
        """Return the catalogue number and the name of each stretch's satellite. A Walker's has no number."""
        fleet = self.sky.fleet
        if isinstance(fleet, ElementFleet):
            names = np.array([each.name for each in fleet.element_sets], dtype=object)[self.satellite]
            return {"catalog_number": catalog_number_column(fleet.element_sets)[self.satellite], "name": names}
        assert isinstance(fleet, WalkerFleet)
        names = _walker_names(fleet, self.satellite)
        return {"catalog_number": np.full(len(names), np.nan), "name": names}

    def labels(self) -> NDArray[Any]:
        """Return each stretch's name, or its number if it has none."""
        own = self.identities()
        return np.where(own["name"] == "", own["catalog_number"].astype(str), own["name"])

    def stretch_at(self, time_s: float) -> int | None:
        index = int(np.searchsorted(self.stretches.start_s, time_s, "right")) - 1
        return index if index >= 0 and time_s <= self.stretches.end_s[index] else None

    def gaps_s(self) -> FloatArray:
        """Return the start and the end of each time with no satellite above the mask, as [gap, 2]."""
        (first_s, last_s), found = self.sky.window_s, self.stretches
        gaps_s = np.column_stack([np.append(first_s, found.end_s), np.append(found.start_s, last_s)])
        return gaps_s[gaps_s[:, 1] > gaps_s[:, 0]]

    def studied_stretch(self, scenario: Scenario) -> int | None:
        """Return the first stretch of the pass that the scenario studies, if that is one of these."""
        fleet, orbit = self.sky.fleet, scenario.orbit
        own = np.zeros(self.satellite.size, bool)
        if isinstance(fleet, ElementFleet) and orbit.kind == "elements":
            own = np.array([fleet.element_sets[index] == orbit.omm for index in self.satellite.tolist()], bool)
        elif isinstance(fleet, WalkerFleet) and orbit.kind == "kepler":
            own = _is_member(fleet, scenario)[self.satellite]
        return next(iter(np.flatnonzero(own & (self.pass_number == scenario.window.pass_number)).tolist()), None)

    def pass_values(self, stretch: int) -> dict[str, object]:
        """Return the values that make a stretch's pass the one that is studied."""
        fleet, satellite = self.sky.fleet, int(self.satellite[stretch])
        chosen = {"window.pass_number": int(self.pass_number[stretch]), "link.elevation_deg": None}
        if isinstance(fleet, ElementFleet):
            return satellite_values(fleet.element_sets[satellite]) | chosen
        assert isinstance(fleet, WalkerFleet)
        orbit = fleet.orbit(satellite)
        shape = ("eccentricity", "inclination_deg", "raan_deg", "arg_perigee_deg", "mean_anomaly_deg")
        values = {"orbit.kind": "kepler", "orbit.semi_major_axis_km": orbit.semi_major_axis_m / 1e3}
        epoch = np.datetime64(round(orbit.epoch_s * 1e6), "us")
        return values | {"orbit.epoch": epoch} | {f"orbit.{name}": getattr(orbit, name) for name in shape} | chosen


def has_constellation(scenario: Scenario) -> bool:
    """Whether there are satellites to serve the terminal. A list that is still empty is none."""
    source = scenario.constellation.source
    return source == "walker" or (source == "elements" and scenario.constellation.satellites is not None)


def constellation_label(scenario: Scenario) -> str:
    chosen = scenario.constellation
    if chosen.source == "elements" and chosen.satellites:
        names = [each.name.replace("-", " ").partition(" ")[0] for each in chosen.satellites.element_sets]
        family = f" {names[0]}" * (len(set(names)) == 1)  # such as IRIDIUM
        return f"{len(names):,}{family.rstrip()} satellite{'s' * (len(names) > 1)}"
    return f"Walker {chosen.spread} {chosen.walker} at {scenario.orbit.altitude_km:,g} km"


def studied_label(scenario: Scenario) -> str:
    """Name the satellite whose pass is studied, which need not be the one that serves at the time cursor."""
    orbit = scenario.orbit
    if orbit.kind == "elements" and orbit.omm:
        return orbit.omm.name or orbit.omm.label
    if scenario.constellation.source == "walker" and orbit.kind == "kepler":
        fleet = fleet_of(scenario)
        assert isinstance(fleet, WalkerFleet)
        for satellite in np.flatnonzero(_is_member(fleet, scenario)):
            return _walker_names(fleet, np.array([satellite]))[0]
    return "a satellite outside the constellation"


def _is_member(fleet: WalkerFleet, scenario: Scenario) -> NDArray[np.bool_]:
    """Return which satellite of a pattern, if any, the scenario's Kepler orbit is."""
    orbit, first = scenario.orbit, fleet.orbit(0)
    own = (orbit.epoch and orbit.epoch.timestamp(), orbit.semi_major_axis_km, orbit.inclination_deg, orbit.eccentricity)
    alike = own == (first.epoch_s, first.semi_major_axis_m / 1e3, first.inclination_deg, 0)
    return alike & (fleet.node_deg == orbit.raan_deg) & (fleet.ahead_deg == orbit.mean_anomaly_deg)


def _walker_names(fleet: WalkerFleet, satellite: IndexArray) -> NDArray[Any]:
    places = zip(*(each[satellite] + 1 for each in fleet.walker.plane_and_slot()), strict=True)
    return np.array([f"Plane {plane}, slot {slot}" for plane, slot in places], dtype=object)


def cursor_span_s(scenario: Scenario, progress: Progress) -> tuple[float, float]:
    """Return what the time cursor spans: the window if there is a constellation, and else the chosen pass."""
    if has_constellation(scenario):
        return window_s(scenario)
    chosen = chosen_pass(scenario, progress)[1]
    return chosen.rise_s, chosen.set_s


@cached
def service(scenario: Scenario, progress: Progress) -> Service:
    sky = _sky(scenario, progress=lambda share: progress(0.7 * share))
    stretches = _RULES[scenario.constellation.rule](sky, lambda share: progress(0.7 + 0.3 * share))
    notes = lifetime_notes(sky.fleet.size, sky.passes.cut_short, sky.passes.skipped)
    if isinstance(sky.fleet, ElementFleet):
        notes += catalog_notes(sky.fleet.element_sets, *sky.window_s)
    notes += _alignment_notes(sky)
    satellite, served = sky.passes.satellite_index, stretches.pass_index
    return Service(sky, stretches, satellite[served], pass_numbers(satellite)[served], tuple(notes))


@cached
def fleet_of(scenario: Scenario, progress: Progress) -> Fleet:
    chosen = scenario.constellation
    if chosen.source == "elements" and chosen.satellites:
        return ElementFleet(chosen.satellites.element_sets)
    if chosen.source == "walker" and (walker := Walker.parse(chosen.walker)):
        shape = (scenario.orbit.altitude_km * 1e3, _SPREADS_DEG[chosen.spread], chosen.longitude_deg)
        return WalkerFleet(walker, *shape, window_s(scenario)[0])
    raise InputError("There is no constellation. Give an element file with --elements, or set constellation.walker.")


@cached
def _sky(scenario: Scenario, progress: Progress) -> Sky:
    fleet, hours = fleet_of(scenario, progress=progress), scenario.window.hours
    if hours > (most_h := min(LONGEST_WINDOW_H, 24 * MOST_SATELLITE_DAYS // fleet.size)):
        raise InputError(
            f"window.hours is {hours:g} h, but a constellation of {fleet.size:,} is followed for at most {most_h} h."
        )
    terminal, span_s = terminal_of(scenario), window_s(scenario)
    return Sky(fleet, terminal, fleet.passes(terminal, span_s, mask_deg_of(scenario), progress), span_s)


def _alignment_notes(sky: Sky) -> list[str]:
    """Warn if the terminal stays in one place among a pattern's planes, as a westbound airliner can."""
    if not isinstance(sky.fleet, WalkerFleet) or sky.fleet.walker.inclination_deg in (0, 180):
        return []
    x_m, y_m, _ = sky.terminal.state(np.linspace(*sky.window_s, 2001)).position_m.T
    moved_deg, spacing_deg = np.degrees(np.ptp(np.unwrap(np.arctan2(y_m, x_m)))), sky.fleet.plane_spacing_deg
    if moved_deg >= 0.95 * spacing_deg:
        return []
    return [
        f"This may be a lucky or an unlucky case: the terminal moves only {moved_deg:.0f}° among planes that repeat "
        f"every {spacing_deg:.3g}°. Try other values of constellation.longitude_deg."
    ]
