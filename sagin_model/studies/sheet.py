"""The link budget as an engineer's sheet: a row for each line, at the link elevation, at the mask and at one time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.coding.links import Links
from sagin_model.link.refraction import Ray
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import availability_of
from sagin_model.studies.budget import budget_along, present_ray
from sagin_model.studies.budget_terms import Line, add_up, total
from sagin_model.studies.constellation import cursor_span_s
from sagin_model.studies.delivery import Delivery, present_delivery, requirement_of
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import Option, command
from sagin_model.studies.geometry import chosen_pass
from sagin_model.studies.modem import is_adaptive, is_coded, links_along, present_links
from sagin_model.studies.timeline import (
    checked_times,
    clock_error_s,
    delivery_at_time,
    link_at_time,
    motion_at_time,
    rays_of,
)
from sagin_model.studies.tracking import pass_offset_hz
from sagin_model.text.times import parse_time

PLACES = ("at_link_elevation", "at_mask", "at_time")


@dataclass(frozen=True)
class _Place:
    """One column of the sheet. It has no lines where there is no ray."""

    lines: tuple[Line, ...]
    notes: tuple[str, ...]


@command(
    "the budget line by line, to the margin: at the link elevation, the mask and one time",
    Option(
        "--at", "at_s", "an ISO 8601 time; default: the pass's peak", "TIME", lambda text: parse_time(text).timestamp()
    ),
)
def sheet(scenario: Scenario, at_s: float | None = None, progress: Progress = no_progress) -> Table:
    """Return the lines in the order of the sum. One that is 0 in every place is left out, unless it is a total."""
    places = [_at_link_elevation(scenario, progress=progress)]
    try:
        chosen = chosen_pass(scenario, progress)[1]
    except InputError as error:  # a designed orbit has a budget even without a pass
        places += [_Place((), (str(error),))] * 2
    else:
        (time_s,) = checked_times(chosen, [chosen.peak_s if at_s is None else at_s])
        places += [_at_mask(scenario, progress=progress), _at_time(scenario, float(time_s), progress)]
    lines = places[0].lines
    empty = np.full(len(lines), np.nan)
    values = np.array([np.hstack([line.signed for line in each.lines]) if each.lines else empty for each in places])
    shown = [
        row for row, line in enumerate(lines) if line.title and (line.always or np.nan_to_num(values[:, row]).any())
    ]
    columns: dict[str, ArrayLike] = {
        "line": [lines[row].title for row in shown],
        "unit": [lines[row].unit for row in shown],
        "role": [lines[row].role for row in shown],
    }
    return Table(columns | dict(zip(PLACES, values[:, shown], strict=True)), (n for each in places for n in each.notes))


def time_in_pass_s(scenario: Scenario, fraction: float, progress: Progress) -> float:
    """Return the time cursor's time, or the nearer end of the pass while a constellation's cursor is outside it."""
    chosen, (first_s, last_s) = chosen_pass(scenario, progress)[1], cursor_span_s(scenario, progress)
    return min(max(first_s + fraction * (last_s - first_s), chosen.rise_s), chosen.set_s)


@cached
def _at_link_elevation(scenario: Scenario, progress: Progress) -> _Place:
    ray, notes = present_ray(scenario, progress)
    links, found = present_links(scenario, progress)[0], present_delivery(scenario, progress=progress)
    budget = Table({"apparent_elevation_deg": ray.apparent_elevation_deg, **budget_along(scenario, ray)})
    place = _place(scenario, ray, budget, links, found, scenario.receiver.carrier_offset_hz, progress)
    return _Place(place.lines, (*notes, *place.notes))


@cached
def _at_mask(scenario: Scenario, progress: Progress) -> _Place:
    """Return the lower end of the pass. If both are at the mask, it is the one at which the satellite is further."""
    chosen = chosen_pass(scenario, progress)[1]
    ends = {time_s: motion_at_time(scenario, time_s, progress=progress) for time_s in (chosen.rise_s, chosen.set_s)}
    time_s = min(ends, key=lambda end: (ends[end]["elevation_deg"][0].round(2), -ends[end]["range_m"][0]))
    place = _at_time(scenario, time_s, progress)
    if ends[time_s]["elevation_deg"][0] < scenario.terminal.min_elevation_deg + 0.01:
        return place
    return _Place(place.lines, ("This pass does not come down to the mask, so its lower end stands in.", *place.notes))


def _at_time(scenario: Scenario, time_s: float, progress: Progress) -> _Place:
    motion, ray = motion_at_time(scenario, time_s, progress=progress), _ray_at(scenario, time_s, progress=progress)
    if np.isnan(ray.length_m[0]):
        return _Place((), ("At this time no ray reaches the satellite, so its column is empty.",))
    budget = link_at_time(scenario, time_s, progress=progress)
    sent = delivery_at_time(scenario, time_s, progress=progress)
    offset_hz = pass_offset_hz(scenario, np.array([time_s]), motion["doppler_hz"], progress)
    links = links_along(scenario, ray.apparent_elevation_deg, clock_error_s(scenario, motion), offset_hz)
    return _place(scenario, ray, budget, links, sent, float(offset_hz[0]), progress)


@cached
def _ray_at(scenario: Scenario, time_s: float, progress: Progress) -> Ray:
    return rays_of(scenario, motion_at_time(scenario, time_s, progress=progress))


def _place(
    scenario: Scenario, ray: Ray, budget: Table, links: Links, sent: Delivery, offset_hz: float, progress: Progress
) -> _Place:
    found, required = add_up(scenario, ray), requirement_of(scenario, links, sent, offset_hz, progress)
    available, weather_notes = availability_of(scenario, budget, required)
    snr_db, is_set = budget["snr_db"], scenario.link.snr_db is not None
    required_db, antennas, efficiency = (
        sent.required_snr_db,
        scenario.receiver.antennas,
        sent.modes[sent.mode[0]].efficiency,
    )
    coded, per_bit_db = is_coded(scenario), 10 * np.log10(efficiency)
    lines = (
        Line("", ray.apparent_elevation_deg, "Apparent elevation", unit="°", role="fact", always=True),
        Line("", ray.length_m / 1e3, "Path length", unit="km", role="fact"),
        *found.lines,
        *[total("", "Es/N₀ of this budget", found.level_db)] * is_set,
        total("", "Es/N₀ as set" if is_set else "Es/N₀", snr_db),
        total("", "Eb/N₀", snr_db - per_bit_db),
        Line("", offset_hz, "Carrier offset", unit="Hz", role="fact"),
        Line("", antennas * (antennas > 1), "Antennas combined", unit="", role="fact"),
        Line("", efficiency * coded, "Data bits a symbol", unit="", role="fact"),
        Line("", required_db, "Required Es/N₀", role="fact", always=True),
        Line("", required_db - per_bit_db, "Required Eb/N₀", role="fact", always=True),
        total("", "Margin", snr_db - required_db),
        *[total("", "Margin, most robust", snr_db - sent.robust_snr_db)] * is_adaptive(scenario),
        *[total("", "Data rate", sent.delivered_bit_s, "bit/s")] * coded,
        total("", "Availability", np.nan if available.value is None else available.value, "%"),
    )
    return _Place(lines, (*filter(None, [required.reason]), *found.notes, *sent.notes * coded, *weather_notes))
