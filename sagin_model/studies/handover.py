"""A constellation's service: each stretch with its handover, the whole window moment by moment, and the totals."""

from collections.abc import Callable
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress, no_progress
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.constellation import constellation_label, service
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import Option, command
from sagin_model.studies.engine.inputs import Inputs
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.served_link import motion_columns, served_data, served_motion
from sagin_model.text.quantities import format_duration, format_quantity

Rows: TypeAlias = Literal["stretches", "moments", "summary"]
ROWS: tuple[Rows, ...] = ("stretches", "moments", "summary")


@command(
    "a constellation's stretches, with the jumps at each handover; --elements FILE is the constellation",
    SWEEPS,
    Option("--rows", "rows", "a row for each stretch (the default) or moment, or one of totals", choices=ROWS),
    takes="many satellites",
)
def _command(inputs: Inputs, progress: Progress, sweeps: Sweeps = (), rows: Rows = "stretches") -> Table:
    scenario = inputs.session.scenario
    if inputs.element_sets:
        if clash := inputs.set_keys & {"constellation.source", "constellation.walker", "constellation.satellites"}:
            raise InputError(f"--elements gives the constellation, so --set {min(clash)} cannot go with it.")
        scenario = scenario.with_values({"constellation.satellites": inputs.element_sets})
    return handover(scenario, sweeps, rows, progress)


def handover(
    scenario: Scenario, sweeps: Sweeps = (), rows: Rows = "stretches", progress: Progress = no_progress
) -> Table:
    if rows not in ROWS:
        raise InputError(f"rows: {str(rows)[:40]!r} is unknown; choose from {', '.join(ROWS)}.")
    if any(sweep.key == "constellation.walker" for sweep in sweeps):
        scenario = scenario.with_values({"constellation.source": "walker"})
    return Grid(scenario, sweeps, array_keys=()).stack(partial(_rows, rows), progress)


def _rows(rows: Rows, block: Block, progress: Progress) -> Table:
    study: Callable[..., Table] = {"stretches": stretches, "moments": moments, "summary": summary}[rows]  # type: ignore[assignment]
    return study(block.scenario, progress=progress)


@cached
def stretches(scenario: Scenario, progress: Progress) -> Table:
    """Return a row for each stretch. A jump is the new satellite's value less the old one's, at the handover."""
    found = service(scenario, progress=lambda share: progress(0.8 * share))
    samples, data = served_motion(scenario, progress=progress), _data(scenario, progress)
    motion, served = motion_columns(scenario, samples.seen), found.stretches
    jumps = {
        name: np.where(served.follows, motion[column][samples.first] - motion[column][samples.first - 1], np.nan)
        for name, column in (("doppler_jump_hz", "doppler_hz"), ("delay_jump_s", "delay_s"))
    }
    columns = {
        **found.identities(),
        "start_utc": utc_column(served.start_s),
        "end_utc": utc_column(served.end_s),
        **jumps,
        "delivered_bits": samples.sums(data["bits"][:-1]),
        "duration_s": served.end_s - served.start_s,
        "link_time_s": samples.sums(data["link_s"][:-1]),
        "start_elevation_deg": motion["elevation_deg"][samples.first],
        "end_elevation_deg": motion["elevation_deg"][samples.last],
        "pass_number": found.pass_number,
    }
    return Table(columns, [*_no_service_notes(scenario, progress), *found.notes, *data.notes])


@cached
def moments(scenario: Scenario, progress: Progress) -> Table:
    """Return the window in order of time. A handover has a row for each satellite, and a gap one at each end."""
    found = service(scenario, progress=lambda share: progress(0.8 * share))
    samples, data = served_motion(scenario, progress=progress), _data(scenario, progress)
    inside_s = samples.time_s.copy()  # a satellite that sets at a handover is in view for its own row alone
    inside_s[samples.first] += 2e-4
    inside_s[samples.last] -= 2e-4
    served = {
        "stretch": samples.stretch + 1,
        "name": found.identities()["name"][samples.stretch],
        "in_view": found.sky.count_in_view(inside_s),
        **motion_columns(scenario, samples.seen),
        **{name: data[name] for name in ("snr_db", "mode", "delivered_bit_s")},
    }
    gaps_s = found.gaps_s()
    before = np.append(samples.first, samples.time_s.size)[np.searchsorted(found.stretches.start_s, gaps_s[:, 1])]
    in_gap: dict[str, float | str] = {"stretch": 0, "name": "", "in_view": 0, "mode": "", "delivered_bit_s": 0}
    columns = {name: np.insert(each, before.repeat(2), in_gap.get(name, np.nan)) for name, each in served.items()}
    time_s = np.insert(samples.time_s, before.repeat(2), gaps_s.ravel())
    notes = [*_no_service_notes(scenario, progress), *found.notes, *data.notes]
    return Table({"time_utc": utc_column(time_s), **columns}, notes)


def summary(scenario: Scenario, progress: Progress) -> Table:
    table, found = stretches(scenario, progress=progress), service(scenario, progress=progress)
    window_s, gaps_s = scenario.window.hours * 3600, np.diff(found.gaps_s())[:, 0]
    handovers, passes = np.count_nonzero(found.stretches.follows), found.sky.passes
    columns = {
        "satellites": found.sky.fleet.size,
        "mean_in_view": (passes.set_s - passes.rise_s).sum() / window_s,
        "coverage_pct": max(100 * (1 - gaps_s.sum() / window_s), 0),
        "gaps": gaps_s.size,
        "longest_gap_s": gaps_s.max(initial=0),
        "handovers": handovers,
        "handovers_per_hour": handovers / scenario.window.hours,
        "link_pct": round(100 * table["link_time_s"].sum() / window_s, 6),
        "delivered_bits": table["delivered_bits"].sum(),
        "mean_rate_bit_s": table["delivered_bits"].sum() / window_s,
    }
    return Table(columns | {"words": _in_words(scenario, Table(columns))}, table.notes)


def share_text(share_pct: float) -> str:
    """Write a share so that it reads 100% or 0% only if it is.

    >>> [share_text(each) for each in (100, 99.9996, 99.97, 45.26, 0.004, 0)]
    ['100%', '99.99%', '99.97%', '45.3%', '0.01%', '0%']
    """
    if share_pct in (0, 100):
        return f"{share_pct:.0f}%"
    return f"{share_pct:.1f}%" if 0.1 <= share_pct <= 99.9 else f"{min(max(share_pct, 0.01), 99.99):.2f}%"


def _in_words(scenario: Scenario, totals: Table) -> str:
    row, span = {name: column[0] for name, column in totals.items()}, f"{scenario.window.hours:g} h"
    if row["coverage_pct"] < 1e-9:
        return f"No satellite rises above the mask in these {span}."
    gap = f"the longest gap lasts {format_duration(row['longest_gap_s'])}" if row["gaps"] else "there is no gap"
    turns = (
        f"There are {row['handovers_per_hour']:.3g} handovers an hour." if row["handovers"] else "There is no handover."
    )
    rate = format_quantity(row["mean_rate_bit_s"], "bit/s", digits=3)
    link = f"The link works for {share_text(row['link_pct'])} of the time, and the mean rate is {rate}."
    coverage = f"The coverage is {share_text(row['coverage_pct'])} of {span}, and {gap}."
    return f"{coverage} {turns} {link if row['link_pct'] else 'The link never closes.'}"


def _data(scenario: Scenario, progress: Progress) -> Table:
    return served_data(scenario, progress=lambda share: progress(0.8 + 0.2 * share))


def _no_service_notes(scenario: Scenario, progress: Progress) -> list[str]:
    if service(scenario, progress=progress).satellite.size:
        return []
    return [
        f"No satellite of the constellation ({constellation_label(scenario)}) rises above the "
        f"{scenario.terminal.min_elevation_deg:g}° mask. Lower terminal.min_elevation_deg or move the terminal."
    ]
