"""The design answers: what the link needs, what it can bear, and what gets through."""

import re
from dataclasses import replace

import numpy as np

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.limits import timing_limits
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import present_availability, present_requirement
from sagin_model.studies.derived import link_elevation_deg, waveform_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.column_order import in_released_order
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.operating import present_point, timing_of
from sagin_model.studies.over_pass import lag_answers, largest_offset_hz, pass_answers
from sagin_model.studies.pilots import best_pilots, longest_pilot_interval
from sagin_model.studies.timeline import plotted_timeline
from sagin_model.studies.tracking import tracking_notes


@command("the SNR, pilot interval, residual Doppler and carrier offset that the target BER allows", SWEEPS)
def solve(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    return Grid(scenario, sweeps, array_keys=()).run(_row, progress)


def reason_column(column: str) -> str:
    """Return the name of the column that says why the answer in `column` does not exist."""
    return re.sub("_(db|s|hz|pct)$", "", column) + "_reason"


def _row(block: Block, progress: Progress) -> Table:
    return answers(block.scenario, progress=progress)


@cached
def answers(scenario: Scenario, progress: Progress) -> Table:
    """Return one row. An answer that does not exist is NaN, and its `reason_column` says why."""
    (point, snr_db, notes), timing = present_point(scenario, progress), timing_of(scenario)
    target_ber = scenario.receiver.target_ber
    ber, ber_floor = exact_ber(replace(point, snr_db=np.array([point.snr_db, np.inf])), lambda _: progress(0))
    limits = timing_limits(point, timing, target_ber, progress)
    best, best_row = best_pilots(scenario, progress=progress)
    duration_s, over_the_pass, pass_notes = pass_answers(scenario, progress)
    longest_lag, along_track_m = lag_answers(scenario, progress)
    found = {
        "required_snr_db": present_requirement(scenario, progress),
        "longest_pilot_delay_s": limits.longest_pilot_delay_s,
        "highest_residual_doppler_hz": limits.highest_residual_doppler_hz,
        "highest_carrier_offset_hz": limits.highest_carrier_offset_hz,
        "longest_interval_s": longest_pilot_interval(scenario, progress=progress),
        "best_interval_s": best,
        "longest_lag_s": longest_lag,
        **over_the_pass,
    }
    values = {name: np.nan if answer.value is None else answer.value for name, answer in found.items()}
    available, weather_notes = present_availability(scenario, progress=progress)
    columns = {
        "availability_pct": np.nan if available.value is None else available.value,
        "availability_reason": available.reason,
        "snr_db": snr_db,
        "ber": ber,
        "target_ber": target_ber,
        "ber_floor": ber_floor,
        "along_track_m": along_track_m,
        "pass_offset_hz": np.nan
        if np.isnan(duration_s)
        else largest_offset_hz(plotted_timeline(scenario, progress=progress)),
        "margin_db": snr_db - values["required_snr_db"],
        **values,
        "best_usable_rate_bit_s": np.nan if best_row is None else best_row["usable_rate_bit_s"],
        "pass_duration_s": duration_s,
        "elevation_deg": _elevation_deg(scenario, progress),
        **{reason_column(name): answer.reason if answer.value is None else "" for name, answer in found.items()},
    }
    return in_released_order(
        "solve", columns, [*waveform_notes(scenario), *tracking_notes(scenario), *notes, *pass_notes, *weather_notes]
    )


def _elevation_deg(scenario: Scenario, progress: Progress) -> float:
    try:
        return link_elevation_deg(scenario, progress)
    except InputError:  # with a set Es/N₀ there are answers even without a pass
        return np.nan
