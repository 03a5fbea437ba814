"""Every pass in the window, with its margin, its time with a link and its data."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.base.table import Table, posix_seconds, row_count
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import availabilities_pct
from sagin_model.studies.delivery import Delivery, step_bits, working_shares
from sagin_model.studies.derived import symbol_rate_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import Option, command
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.geometry import chosen_pass, window_s
from sagin_model.studies.modem import modes_of
from sagin_model.studies.passes import passes
from sagin_model.studies.timeline import (
    delivery_at,
    even_times_s,
    link_along,
    motion_at,
    plotted_delivery,
    plotted_link,
    plotted_motion,
)
from sagin_model.text.quantities import format_duration, format_quantity

_COLUMNS = {
    "peak_margin_db": float,
    "link_time_s": float,
    "delivered_bits": float,
    "availability_pct": float,
    "peak_mode": str,
    "peak_snr_db": float,
    "peak_robust_margin_db": float,
}


@command(
    "every pass with its margin, time with a link, data and availability; -o FILE.ics writes a calendar",
    SWEEPS,
    Option("--daily", "daily", "the totals of each UTC day, in place of the passes"),
)
def contacts(scenario: Scenario, sweeps: Sweeps = (), daily: bool = False, progress: Progress = no_progress) -> Table:
    return Grid(scenario, sweeps, array_keys=()).stack(partial(_rows, daily), progress)


def _rows(daily: bool, block: Block, progress: Progress) -> Table:
    table = all_contacts(block.scenario, progress=progress)
    return daily_totals(block.scenario, table) if daily else table


@cached
def all_contacts(scenario: Scenario, progress: Progress) -> Table:
    modes_of(scenario)  # an impossible modem is refused even where there is no pass
    table, rows = passes(scenario, share_of(progress, 0, 50)), []
    for index in range(count := row_count(table)):
        one, share = scenario.with_values({"window.pass_number": index + 1}), share_of(progress, index, count)
        share(0)
        motion = motion_at(one, even_times_s(chosen_pass(one, share)[1]), share)
        link = link_along(one, motion)
        rows.append(_contact(one, motion, link, delivery_at(one, motion, link, share), share))
    columns: dict[str, NDArray[Any]] = {
        name: np.array([row[name][0] for row in rows], dtype=kind) for name, kind in _COLUMNS.items()
    }
    return Table(table | columns, [*symbol_rate_notes(scenario), *table.notes, *alike_once(rows)])


def alike_once(tables: list[Table]) -> list[str]:
    """Return the tables' notes, with only one of those that begin alike and go on with other numbers."""
    notes = sorted({note for table in tables for note in table.notes})
    return list({re.sub("[0-9.]", "", note)[:70]: note for note in notes}.values())


@cached
def chosen_contact(scenario: Scenario, progress: Progress) -> Table:
    """Return the chosen pass's own columns of `contacts`."""
    motion, link = plotted_motion(scenario, progress=progress), plotted_link(scenario, progress=progress)
    return _contact(scenario, motion, link, plotted_delivery(scenario, progress=progress), progress)


def _contact(scenario: Scenario, motion: Table, link: Table, found: Delivery, progress: Progress) -> Table:
    """The availability is the mean over the pass's time (ITU-R P.618-14, section 8)."""
    at_peak = motion_at(scenario, np.array([chosen_pass(scenario, progress)[1].peak_s]), progress)
    peak = delivery_at(scenario, at_peak, link_along(scenario, at_peak), progress)
    steps_s, available_pct = np.diff(motion["elapsed_s"]), availabilities_pct(scenario, link, found.robust_snr_db)
    columns = {
        "peak_margin_db": peak.margin_db,
        "link_time_s": working_shares(found.spare) @ steps_s,
        "delivered_bits": step_bits(found, steps_s).sum(),
        "availability_pct": (np.trapezoid(available_pct) / steps_s.size).round(9),
        "peak_mode": peak.columns()["mode"],
        "peak_snr_db": peak.snr_db,
        "peak_robust_margin_db": peak.snr_db - peak.robust_snr_db,
    }
    return Table(columns, [*found.notes, *link.notes])


def daily_totals(scenario: Scenario, table: Table) -> Table:
    """Return a row for each UTC day that the window touches. A pass over midnight is shared by its time on each day."""
    start_s, stop_s = window_s(scenario)
    rise_s, set_s = (posix_seconds(table[name]) for name in ("rise_utc", "set_utc"))
    first_s, last_s = rise_s.min(initial=start_s), set_s.max(initial=stop_s)
    days_s = np.arange(first_s // SECONDS_PER_DAY, np.ceil(last_s / SECONDS_PER_DAY))[:, np.newaxis] * SECONDS_PER_DAY
    shares = (np.minimum(set_s, days_s + SECONDS_PER_DAY) - np.maximum(rise_s, days_s)).clip(0) / (set_s - rise_s)
    columns = {
        "date_utc": np.datetime_as_string(days_s[:, 0].astype(np.int64).astype("datetime64[s]"), "D"),
        "searched_s": (np.minimum(last_s, days_s + SECONDS_PER_DAY) - np.maximum(first_s, days_s))[:, 0],
        "passes": np.count_nonzero((days_s <= rise_s) & (rise_s < days_s + SECONDS_PER_DAY), axis=1),
        **{name: shares @ table[name] for name in ("duration_s", "link_time_s", "delivered_bits")},
    }
    return Table(columns, table.notes)


def totals_in_words(scenario: Scenario, table: Mapping[str, NDArray[Any]]) -> str:
    count, linked = row_count(table), np.count_nonzero(table["link_time_s"])
    time_s, bits, hours = table["link_time_s"].sum(), table["delivered_bits"].sum(), scenario.window.hours
    opening = f"{count:,} pass{'es' * (count != 1)}" + f" in {hours:g} h" * (scenario.orbit.kind != "designed")
    if not linked:
        return f"{opening}, with no link."
    totals = (
        f"{opening}, {linked:,} with a link: {format_duration(time_s)} and {format_quantity(bits, 'bit', digits=3)}"
    )
    if hours <= 24 or scenario.orbit.kind == "designed":
        return f"{totals}."
    a_day = f"{format_duration(time_s * 24 / hours)} and {format_quantity(bits * 24 / hours, 'bit', digits=3)}"
    return f"{totals}. That is {a_day} a day."
