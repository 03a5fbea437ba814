"""Warnings about element sets that cannot be trusted at the times asked: for one satellite, and for a catalogue."""

import math
from collections.abc import Sequence

from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.orbit.drag import first_day_shift_s, has_absurd_drag
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.frames import to_geodetic
from sagin_model.orbit.lifetime import Fault
from sagin_model.orbit.passes import Pass
from sagin_model.orbit.states import Orbit
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.start_time import FRESH_FOR

_LOWEST_ORBIT_M = 100e3


def age_notes(scenario: Scenario, *times_s: float) -> list[str]:
    """Warn if the scenario's element set is far from its epoch at any of these times, or has an absurd drag term."""
    element_set = scenario.orbit.omm
    if scenario.orbit.kind != "elements" or element_set is None:
        return []
    notes = []
    age_s = max((time_s - element_set.epoch_utc.timestamp() for time_s in times_s), key=abs)
    if abs(age_s) > FRESH_FOR.total_seconds():
        notes.append(
            f"The elements of {element_set.label} are too {'old' if age_s > 0 else 'new'} for the time asked, which is "
            f"{abs(age_s) / SECONDS_PER_DAY:.0f} days from their epoch ({element_set.epoch_utc:%Y-%m-%d}). "
            "That can put a pass minutes out."
        )
    if has_absurd_drag(element_set):
        notes.append(_drag_note(element_set))
    return notes


def height_notes(scenario: Scenario, orbit: Orbit, passes: Sequence[Pass]) -> list[str]:
    """Warn of passes that SGP4 flies so low that the satellite would have burnt up."""
    element_set = scenario.orbit.omm
    if scenario.orbit.kind != "elements" or element_set is None or not passes:
        return []
    heights_m = to_geodetic(orbit.state([each.peak_s for each in passes]).position_m)[2]
    low = [number for number, height_m in enumerate(heights_m, 1) if height_m < _LOWEST_ORBIT_M]
    if not low:
        return []
    return [
        f"In pass {low[0]}, {element_set.label} is only {heights_m[low[0] - 1] / 1e3:.0f} km above the ground. "
        f"Under {_LOWEST_ORBIT_M / 1e3:.0f} km a satellite is re-entering, so this pass and later ones may never come."
    ]


def catalog_notes(element_sets: Sequence[ElementSet], start_s: float, stop_s: float) -> list[str]:
    """Count the element sets of which `age_notes` would warn in this window."""
    notes = []
    epochs_s = (element_set.epoch_utc.timestamp() for element_set in element_sets)
    fresh_for_s = FRESH_FOR.total_seconds()
    if stale := sum(max(stop_s - epoch_s, epoch_s - start_s) > fresh_for_s for epoch_s in epochs_s):
        notes.append(
            f"The elements of {stale} of {len(element_sets)} satellites are old for the time asked, over "
            f"{FRESH_FOR.days} days from their epoch. Stale elements can put a pass minutes out."
        )
    if absurd := list(filter(has_absurd_drag, element_sets)):
        notes.append(
            f"The elements of {len(absurd)} of {len(element_sets)} satellites have a drag term that air cannot cause. "
            f"The first: {_drag_note(absurd[0])}"
        )
    return notes


def lifetime_notes(
    satellite_count: int, cut_short: Sequence[tuple[int, Fault]], skipped: Sequence[tuple[int, str]]
) -> list[str]:
    """Count the satellites of a catalogue search that could not be flown in all of the window, or in any of it."""
    notes = []
    if skipped:
        notes.append(
            f"Skipped {len(skipped)} of {satellite_count} satellites that have decayed or cannot be flown. "
            f"The first: {skipped[0][1]}"
        )
    if ended := [fault for _, fault in cut_short if not fault.before_epoch]:
        notes.append(
            f"The passes of {len(ended)} of {satellite_count} satellites end early, at a decay or where the elements "
            f"expire. The first: {ended[0].warning}"
        )
    if begun := [fault for _, fault in cut_short if fault.before_epoch]:
        notes.append(
            f"The passes of {len(begun)} of {satellite_count} satellites begin late, because the elements cannot be "
            f"traced back to the window's start. The first: {begun[0].warning}"
        )
    return notes


def _drag_note(element_set: ElementSet) -> str:
    shift_s = abs(first_day_shift_s(element_set))
    effect = "SGP4 fails within one revolution"
    if not math.isnan(shift_s):
        effect = (
            f"it shifts the passes by {shift_s:,.0f} s after one day from the epoch, and by four times that after two"
        )
    return (
        f"The drag term of {element_set.label}, B* = {element_set.bstar_per_earth_radius:.3g} per Earth radius, is "
        f"not one that air can cause: {effect}. It probably stands for a manoeuvre, which SGP4 carries on for ever, or "
        "for a poor fit. Use the element set nearest to the time."
    )
