"""The design answers: what the link needs, what it can bear, and what gets through."""

import re

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.ber.design import Answer, design_answers
from sagin_model.ber.pilots import usable_rate_bit_s
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import present_availability
from sagin_model.studies.derived import link_elevation_deg, residual_doppler_hz, symbol_rate_hz, waveform_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.column_order import in_released_order
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.operating import present_point
from sagin_model.studies.pilots import best_pilots, longest_pilot_interval
from sagin_model.studies.timeline import plotted_timeline


@command("the SNR, pilot interval and residual Doppler that the target BER allows", SWEEPS)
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
    point, snr_db, notes = present_point(scenario, progress)
    receiver = scenario.receiver
    timing = (residual_doppler_hz(scenario), receiver.pilot_delay_s, receiver.sync_error_s)
    design = design_answers(point, *timing, receiver.target_ber, progress)
    best, best_row = best_pilots(scenario, progress=progress)
    duration_s, over_the_pass, pass_notes = _pass_answers(scenario, progress)
    found = {
        "required_snr_db": design.required_snr_db,
        "longest_pilot_delay_s": design.longest_pilot_delay_s,
        "highest_residual_doppler_hz": design.highest_residual_doppler_hz,
        "longest_interval_s": longest_pilot_interval(scenario, progress=progress),
        "best_interval_s": best,
        **over_the_pass,
    }
    values = {name: np.nan if answer.value is None else answer.value for name, answer in found.items()}
    available, weather_notes = present_availability(scenario, progress=progress)
    columns = {
        "availability_pct": np.nan if available.value is None else available.value,
        "availability_reason": available.reason,
        "snr_db": snr_db,
        "ber": design.ber,
        "target_ber": receiver.target_ber,
        "ber_floor": design.ber_floor,
        "margin_db": snr_db - values["required_snr_db"],
        **values,
        "best_usable_rate_bit_s": np.nan if best_row is None else best_row["usable_rate_bit_s"],
        "pass_duration_s": duration_s,
        "elevation_deg": _elevation_deg(scenario, progress),
        **{reason_column(name): answer.reason if answer.value is None else "" for name, answer in found.items()},
    }
    return in_released_order("solve", columns, [*waveform_notes(scenario), *notes, *pass_notes, *weather_notes])


def _elevation_deg(scenario: Scenario, progress: Progress) -> float:
    try:
        return link_elevation_deg(scenario, progress)
    except InputError:  # with a set Es/N₀ there are answers even without a pass
        return np.nan


def _pass_answers(scenario: Scenario, progress: Progress) -> tuple[float, dict[str, Answer], tuple[str, ...]]:
    """Return the length of the pass, its answers by column, and notes."""
    columns = ("time_under_target_s", "bits_under_target", "usable_bits")
    try:
        along = plotted_timeline(scenario, progress=progress)
    except InputError as error:
        return np.nan, dict.fromkeys(columns, Answer(None, str(error))), ()
    elapsed_s, ber = along["elapsed_s"], np.nan_to_num(along["ber"], nan=0.5)
    modulation, rate_hz = scenario.receiver.modulation, symbol_rate_hz(scenario)
    under_target_s = _time_under_s(elapsed_s, ber, scenario.receiver.target_ber)
    # The pilot delay is taken as the longest in its frame, so pilots come twice that far apart.
    symbols_per_pilot = 2 * scenario.receiver.pilot_delay_s * rate_hz
    if symbols_per_pilot < 1:
        sent = bound = Answer(None, "A pilot delay under half a symbol leaves no room for data between the pilots.")
    else:
        overhead = 1 / symbols_per_pilot
        sent = Answer(under_target_s * rate_hz * (1 - overhead) * BITS_PER_SYMBOL[modulation])
        bound = Answer(float(np.trapezoid(usable_rate_bit_s(modulation, rate_hz, overhead, ber), elapsed_s)))
    return elapsed_s[-1], dict(zip(columns, (Answer(under_target_s), sent, bound), strict=True)), along.notes


def _time_under_s(elapsed_s: FloatArray, ber: FloatArray, target_ber: float) -> float:
    """Add up the steps under the target, placing each crossing by the logarithm of the BER."""
    excess = np.log(np.maximum(ber, np.finfo(float).tiny) / target_ber)
    low, high = np.minimum(excess[:-1], excess[1:]), np.maximum(excess[:-1], excess[1:])
    share = np.divide(-low, high - low, out=(high <= 0).astype(float), where=(low < 0) & (high > 0))
    return float(share @ np.diff(elapsed_s))
