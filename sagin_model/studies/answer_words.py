"""The design answers in plain words. What meets the target comes first, and each says where or when it holds."""

import numpy as np

from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import availability_text, present_availability
from sagin_model.studies.derived import symbol_rate_hz, turns_past_half_a_cycle
from sagin_model.studies.modem import is_adaptive, is_coded, link_words
from sagin_model.studies.operating import present_title, present_words
from sagin_model.studies.over_pass import offset_borne_at_peak, time_under_target_s
from sagin_model.studies.solve import answers, reason_column
from sagin_model.studies.timeline import plotted_timeline
from sagin_model.studies.tracking import tracks_perfectly
from sagin_model.studies.verdict import after, coded_timing_words, margin_words, mode_words, verdict
from sagin_model.text.quantities import format_duration, format_quantity

UNCODED_TOPIC = "With no code"


def answers_in_words(scenario: Scenario, progress: Progress = no_progress) -> list[tuple[str, str]]:
    """Return (topic, sentences) for each answer: the verdict, those for the code if there is one, and the rest."""
    words, uncoded = [("Verdict", verdict(scenario, progress))], _uncoded_words(scenario, progress)
    if not is_coded(scenario):
        return [*words, *uncoded]
    bare = scenario.with_values({"coding.scheme": "none"})
    return [
        *words,
        ("Mode", mode_words(scenario, progress)),
        ("Availability", availability_words(scenario, progress)),
        *coded_timing_words(scenario, progress),
        (UNCODED_TOPIC, f"The answers below are for {link_words(bare)}, as in the BER panel."),
        *uncoded,
    ]


def _uncoded_words(scenario: Scenario, progress: Progress) -> list[tuple[str, str]]:
    row, where = _Row(answers(scenario, progress=progress)), present_words(scenario, progress)
    title = present_title(scenario, progress)
    at = f"{title},"
    outcome = "meets" if row["ber"] <= row["target_ber"] else "misses"
    if outcome == "meets" and turns_past_half_a_cycle(scenario, scenario.receiver.carrier_offset_hz):
        outcome = "holds only at exactly this pilot delay, so the link misses"
    snr = f"{row['snr_db']:.2f} dB".replace("-", "−")
    # The list of passes has the geometric peak, which can be a tenth of a degree lower.
    apparent = " (apparent elevation)" if where.endswith("peak") else ""
    setting = f"{title} of {snr}," if where.endswith("Es/N₀") else f"{title}{apparent}, Es/N₀ is {snr} and"
    over_the_pass = _over_the_pass(row)
    if not tracks_perfectly(scenario):
        setting = f"With perfect Doppler tracking, {setting[0].lower()}{setting[1:]}"
        if not row.reason("time_under_target_s"):
            left = f"With this receiver's tracking the offset reaches {row.amount('pass_offset_hz', 'Hz')}."
            over_the_pass = f"{left} {over_the_pass}"
    doppler = "highest_residual_doppler_hz"
    floor = f"{at} no power brings the BER below {row['ber_floor']:.2e}." if row["ber_floor"] else "There is none."
    return [
        (
            "Present setting",
            f"{setting} the BER is {row['ber']:.2e}, which {outcome} the target of {row['target_ber']:g}.",
        ),
        ("Over the pass", over_the_pass),
        ("SNR needed", _snr_needed(row, at, where)),
        ("Availability", availability_words(scenario.with_values({"coding.scheme": "none"}), progress)),
        ("Pilot interval", _pilot_interval(row, at)),
        ("Pilot delay", _pilot_delay(row, at, symbol_rate_hz(scenario))),
        ("Residual Doppler", row.reason(doppler, at) or f"{at} the target holds up to {row.amount(doppler, 'Hz')}."),
        ("Carrier offset", _carrier_offset(row, at, symbol_rate_hz(scenario))),
        ("Prediction lag", _prediction_lag(scenario, row, progress)),
        ("Circular form", _circular_form(scenario, row, progress)),
        ("Error floor", floor),
        ("Ideal code", _ideal_code(row, at)),
    ]


def availability_words(scenario: Scenario, progress: Progress) -> str:
    available, _ = present_availability(scenario, progress=progress)
    if scenario.link.snr_db is not None:
        return "At the set Es/N₀ the weather has no effect on the link."
    at = f"{present_title(scenario, progress)},"
    if not available.value:
        return after(at, available.reason)
    share = availability_text(available.value).replace("≥", "at least").replace("≤", "at most")
    climate = f"a climate with a rain rate of {scenario.weather.rain_rate_mm_h:.3g} mm/h"
    met = "some mode works" if is_adaptive(scenario) else "the target is met"
    return f"{at} {met} for {share}% of the year, in {climate}."


class _Row:
    """The one row of `answers`."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def __getitem__(self, column: str) -> float:
        return float(self._table[column][0])

    def amount(self, column: str, unit: str) -> str:
        return format_quantity(self[column], unit, digits=3)

    def reason(self, column: str, opening: str = "") -> str:
        """Return why an answer does not exist, after the words `opening`; or nothing, if it does exist."""
        reason = str(self._table[reason_column(column)][0])
        return after(opening, reason) if reason and opening else reason


def _over_the_pass(row: _Row) -> str:
    if reason := row.reason("time_under_target_s"):
        return reason
    met, whole = format_duration(row["time_under_target_s"]), format_duration(row["pass_duration_s"])
    if not row["time_under_target_s"]:
        return f"The target is never met in the {whole} of this pass."
    data = (
        row.reason("bits_under_target")
        or f"In that time, {row.amount('bits_under_target', 'bit')} of uncoded data are sent."
    )
    return f"The target is met for {met} of {whole}. {data}"


def _snr_needed(row: _Row, at: str, where: str) -> str:
    needed = f"{row['required_snr_db']:.2f} dB".replace("-", "−")
    margin = margin_words(row["margin_db"], 2)
    return row.reason("required_snr_db", at) or f"The target needs an Es/N₀ of {needed}; {where} the link has {margin}."


def _pilot_interval(row: _Row, at: str) -> str:
    if reason := row.reason("longest_interval_s", at):
        return reason
    mean = f"{at} the mean BER meets the target with pilots up to {row.amount('longest_interval_s', 's')} apart."
    if not row["longest_pilot_delay_s"] < row["longest_interval_s"] / 2:
        return mean
    worst = format_quantity(2 * row["longest_pilot_delay_s"], "s", digits=3)
    return f"{mean} The margins go by the symbol furthest from a pilot, which needs one every {worst}."


def _pilot_delay(row: _Row, at: str, rate_hz: float) -> str:
    column = "longest_pilot_delay_s"
    if reason := row.reason(column, at):
        return reason
    holds = f"{at} the target holds up to {row.amount(column, 's')} from a pilot."
    return f"{holds} That is less than one symbol, so no real link meets it." if row[column] * rate_hz < 1 else holds


def _carrier_offset(row: _Row, at: str, rate_hz: float) -> str:
    column = "highest_carrier_offset_hz"
    if reason := row.reason(column, at):
        return reason
    holds = f"{at} the target holds up to an offset of ±{row.amount(column, 'Hz')}."
    hopeful = " That is over a tenth of the symbol rate, so a real link bears less."
    return holds + hopeful * (row[column] > rate_hz / 10)


def _prediction_lag(scenario: Scenario, row: _Row, progress: Progress) -> str:
    if reason := row.reason("longest_lag_s"):
        return reason
    borne = format_quantity(offset_borne_at_peak(scenario, progress=progress).value or 0, "Hz", digits=3)
    return (
        f"The Doppler prediction may be up to {row.amount('longest_lag_s', 's')} early or late, which is "
        f"{row['along_track_m'] / 1e3:.3g} km along the track. The offset then stays, over the whole pass, within the "
        f"±{borne} that its peak bears."
    )


def _circular_form(scenario: Scenario, row: _Row, progress: Progress) -> str:
    """Compare two receivers that differ only in what they predict. Neither is early or late."""
    if row.reason("time_under_target_s"):
        return "There is no pass to compare it on."
    true, circular = (
        plotted_timeline(
            scenario.with_values({"receiver.doppler_tracking": tracking, "receiver.prediction_lag_s": 0}),
            progress=progress,
        )
        for tracking in ("orbit", "circular")
    )
    error = format_quantity(np.abs(true["doppler_circular_error_hz"]).max(), "Hz", digits=3)
    opening = f"Over this pass, the paper's circular form is off the true Doppler by up to {error}."
    true_s, circular_s = (time_under_target_s(scenario, along) for along in (true, circular))
    true_for, circular_for = map(format_duration, (true_s, circular_s))
    if not (true_s or circular_s):
        return f"{opening} The target is never met with either."
    if true_for == circular_for:
        return f"{opening} That costs no time: with no lag, the target is met for {true_for} with either."
    met = f"meets the target for {circular_for}" if circular_s else "never meets the target"
    return f"{opening} With no lag, a receiver that uses it {met}, against {true_for} with the true orbit."


def _ideal_code(row: _Row, at: str) -> str:
    sentences = ["These are bounds for an ideal code on hard decisions, whether or not the target is met."]
    best = f"{row.amount('best_usable_rate_bit_s', 'bit/s')}, with a pilot every {row.amount('best_interval_s', 's')}"
    sentences.append(row.reason("best_interval_s") or f"{at} it could carry at most {best}.")
    if not row.reason("time_under_target_s"):  # with no pass, that is said once
        over_the_pass = f"Over the pass it could carry at most {row.amount('usable_bits', 'bit')}."
        sentences.append(row.reason("usable_bits") or over_the_pass)
    return " ".join(sentences)
