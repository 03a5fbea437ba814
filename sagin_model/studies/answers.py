"""The design answers, as numbers and in plain words."""

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.ber.design import Answer, design_answers
from sagin_model.ber.pilots import usable_rate_bit_s
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.engine.cache import keys_under, reads
from sagin_model.studies.engine.sweeps import Block, Grid, Sweeps
from sagin_model.studies.operating import (
    OPERATING_POINT,
    present_point,
    residual_doppler_hz,
    symbol_rate_hz,
    unreached_elevation_notes,
)
from sagin_model.studies.pilots import best_pilots
from sagin_model.studies.timeline import plotted_timeline
from sagin_model.text.quantities import format_duration, format_quantity

ANSWERS = keys_under(*OPERATING_POINT, "receiver")


def solve(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    return Grid(scenario, sweeps, ANSWERS, ()).run(_row, progress)


def _row(block: Block, progress: Progress) -> Table:
    return answers(block.scenario, progress=progress)


@reads(*ANSWERS)
def answers(scenario: Scenario, progress: Progress) -> Table:
    """Return one row. An answer that does not exist is NaN, and its `_reason` column says why."""
    point, snr_db, notes = present_point(scenario, progress)
    receiver = scenario.receiver
    timing = (residual_doppler_hz(scenario), receiver.pilot_delay_s, receiver.sync_error_s)
    design = design_answers(point, *timing, receiver.target_ber, progress)
    best, best_row = best_pilots(scenario, progress=progress)
    duration_s, under_target, usable_bits, pass_notes = _pass_answers(scenario, progress)
    found = {
        ("required_snr", "_db"): design.required_snr_db,
        ("longest_pilot_delay", "_s"): design.longest_pilot_delay_s,
        ("highest_residual_doppler", "_hz"): design.highest_residual_doppler_hz,
        ("best_interval", "_s"): best,
        ("time_under_target", "_s"): under_target,
        ("usable_bits", ""): usable_bits,
    }
    values = {name + unit: np.nan if answer.value is None else answer.value for (name, unit), answer in found.items()}
    columns = {
        "snr_db": snr_db,
        "ber": design.ber,
        "target_ber": receiver.target_ber,
        "ber_floor": design.ber_floor,
        "margin_db": snr_db - values["required_snr_db"],
        **values,
        "best_usable_rate_bit_s": np.nan if best_row is None else best_row["usable_rate_bit_s"],
        "pass_duration_s": duration_s,
        **{f"{name}_reason": answer.reason if answer.value is None else "" for (name, _), answer in found.items()},
    }
    return Table(columns, [*unreached_elevation_notes(scenario, progress), *notes, *pass_notes])


def answers_in_words(scenario: Scenario, table: Table) -> list[tuple[str, str]]:
    """Return (topic, sentence) for each answer in a row of `answers`."""
    row = {name: column[0] for name, column in table.items()}

    def amount(name: str, unit: str) -> str:
        return format_quantity(float(row[name]), unit, digits=3)

    def or_reason(name: str, sentence: str) -> str:
        return str(row[f"{name}_reason"]) or sentence.format_map(shown)

    units = {"longest_pilot_delay_s": "s", "highest_residual_doppler_hz": "Hz", "best_interval_s": "s"}
    units |= {"best_usable_rate_bit_s": "bit/s", "usable_bits": "bit"}
    shown = {name: amount(name, unit) for name, unit in units.items() if np.isfinite(row[name])}
    verdict = "meets" if row["ber"] <= row["target_ber"] else "misses"
    margin = f"{abs(row['margin_db']):.2f} dB {'to spare' if row['margin_db'] >= 0 else 'too little'}"
    floor = f"No power brings the BER below {row['ber_floor']:.2e}." if row["ber_floor"] else "There is none."
    under, whole = (format_duration(np.nan_to_num(row[name])) for name in ("time_under_target_s", "pass_duration_s"))
    under_target = f"The BER is under the target for {under} of {whole}."
    return [
        (
            "Present setting",
            f"At a link elevation of {scenario.link.elevation_deg:g}° and Es/N₀ = {row['snr_db']:.2f} dB the BER is "
            f"{row['ber']:.2e}, which {verdict} the target of {row['target_ber']:g}.",
        ),
        ("SNR needed", or_reason("required_snr", f"Es/N₀ = {row['required_snr_db']:.2f} dB; the link has {margin}.")),
        (
            "Pilot delay",
            or_reason("longest_pilot_delay", "The target holds up to {longest_pilot_delay_s} from a pilot."),
        ),
        ("Residual Doppler", or_reason("highest_residual_doppler", "It holds up to {highest_residual_doppler_hz}.")),
        ("Error floor", floor),
        (
            "Pilot interval",
            or_reason("best_interval", "A pilot every {best_interval_s} carries the most: {best_usable_rate_bit_s}."),
        ),
        ("Over the pass", or_reason("time_under_target", under_target)),
        ("Usable bits", or_reason("usable_bits", "{usable_bits} over the pass, at the present pilot delay.")),
    ]


def _pass_answers(scenario: Scenario, progress: Progress) -> tuple[float, Answer, Answer, tuple[str, ...]]:
    """Return the length of the pass, the time under the target, the usable bits, and notes."""
    try:
        along = plotted_timeline(scenario, progress=progress)
    except InputError as error:
        return np.nan, Answer(None, str(error)), Answer(None, str(error)), ()
    elapsed_s, ber = along["elapsed_s"], np.nan_to_num(along["ber"], nan=0.5)
    under_target = Answer(_time_under_s(elapsed_s, ber, scenario.receiver.target_ber), "")
    # The pilot delay is taken as the longest in its frame, so pilots come twice that far apart.
    symbols_per_pilot = 2 * scenario.receiver.pilot_delay_s * symbol_rate_hz(scenario)
    if symbols_per_pilot < 1:
        reason = "A pilot delay under half a symbol leaves no room for data between the pilots."
        return elapsed_s[-1], under_target, Answer(None, reason), along.notes
    rate_bit_s = usable_rate_bit_s(scenario.receiver.modulation, symbol_rate_hz(scenario), 1 / symbols_per_pilot, ber)
    return elapsed_s[-1], under_target, Answer(float(np.trapezoid(rate_bit_s, elapsed_s)), ""), along.notes


def _time_under_s(elapsed_s: FloatArray, ber: FloatArray, target_ber: float) -> float:
    """Add up the steps under the target, placing each crossing by the logarithm of the BER."""
    excess = np.log(np.maximum(ber, np.finfo(float).tiny) / target_ber)
    low, high = np.minimum(excess[:-1], excess[1:]), np.maximum(excess[:-1], excess[1:])
    share = np.divide(-low, high - low, out=(high <= 0).astype(float), where=(low < 0) & (high > 0))
    return float(share @ np.diff(elapsed_s))
