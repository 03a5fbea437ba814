"""The design answers: what the link needs, what it can bear, and what gets through."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.design import Answer
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.limits import timing_limits
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import present_availability, present_requirement
from sagin_model.studies.coded_limits import best_coded_interval, coded_limit
from sagin_model.studies.contacts import alike_once, chosen_contact
from sagin_model.studies.delivery import present_delivery
from sagin_model.studies.derived import link_elevation_deg, waveform_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.column_order import in_released_order
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.modem import is_coded, overhead_notes
from sagin_model.studies.operating import present_point, timing_of
from sagin_model.studies.over_pass import lag_answers, largest_offset_hz, pass_answers
from sagin_model.studies.pilots import best_pilots, longest_pilot_interval
from sagin_model.studies.requirement import uncoded_requirement
from sagin_model.studies.timeline import plotted_timeline
from sagin_model.studies.tracking import tracking_notes

_VERDICT_COLUMNS = {name: name for name in ("link_time_s", "peak_margin_db", "peak_mode", "delivered_bits")}
_VERDICT_COLUMNS["pass_availability_pct"] = "availability_pct"
_CODED_LIMITS = {
    "coded_longest_pilot_delay_s": "pilot_delay_s",
    "coded_highest_residual_doppler_hz": "residual_doppler_hz",
    "coded_highest_carrier_offset_hz": "carrier_offset_hz",
}


@command("whether the link closes, and the SNR, pilot interval, Doppler and offset that it allows", SWEEPS)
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
        "required_snr_db": uncoded_requirement(scenario, progress),
        "longest_pilot_delay_s": limits.longest_pilot_delay_s,
        "highest_residual_doppler_hz": limits.highest_residual_doppler_hz,
        "highest_carrier_offset_hz": limits.highest_carrier_offset_hz,
        "longest_interval_s": longest_pilot_interval(scenario, progress=progress),
        "best_interval_s": best,
        "longest_lag_s": longest_lag,
        **over_the_pass,
    }
    values = {name: np.nan if answer.value is None else answer.value for name, answer in found.items()}
    available, weather_notes = present_availability(scenario.with_values({"coding.scheme": "none"}), progress=progress)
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
    delivered = _delivered(scenario, progress)
    doubts = [*waveform_notes(scenario), *delivered.notes, *tracking_notes(scenario)]
    return in_released_order("solve", columns | delivered, [*doubts, *notes, *pass_notes, *weather_notes])


def _delivered(scenario: Scenario, progress: Progress) -> Table:
    """Return the verdict on the pass, and the answers for the coded link."""
    contact = Table(dict.fromkeys(_VERDICT_COLUMNS.values(), np.nan) | {"peak_mode": ""})
    with suppress(InputError):  # `time_under_target_reason` says why there is no pass
        contact = chosen_contact(scenario, progress=progress)
    columns: dict[str, ArrayLike] = {name: contact[source] for name, source in _VERDICT_COLUMNS.items()}
    columns |= {
        "coded_mode": "",
        **dict.fromkeys(("coded_margin_db", "coded_rate_bit_s", "coded_best_rate_bit_s"), np.nan),
    }
    names = ("coded_required_snr_db", "coded_availability_pct", *_CODED_LIMITS, "coded_best_interval_s")
    found, notes = [Answer(None, "The link has no code.")] * len(names), overhead_notes(scenario)
    if is_coded(scenario):
        now, required = present_delivery(scenario, progress=progress), present_requirement(scenario, progress)
        best, columns["coded_best_rate_bit_s"] = best_coded_interval(scenario, progress=progress)
        columns |= {"coded_mode": now.columns()["mode"], "coded_margin_db": now.margin_db}
        columns |= {"coded_rate_bit_s": now.delivered_bit_s}
        found = [
            required if required.value is None else Answer(float(now.required_snr_db[0])),
            present_availability(scenario, progress=progress)[0],
            *(coded_limit(scenario, field, progress=progress) for field in _CODED_LIMITS.values()),
            best,
        ]
        notes = alike_once([now.columns(), contact])
    for name, answer in zip(names, found, strict=True):
        columns |= {name: np.nan if answer.value is None else answer.value, reason_column(name): answer.reason}
    return Table(columns, notes)


def _elevation_deg(scenario: Scenario, progress: Progress) -> float:
    try:
        return link_elevation_deg(scenario, progress)
    except InputError:  # with a set Es/N₀ there are answers even without a pass
        return np.nan
