"""The verdict in one line, for the top of the window. Its numbers are those of the contacts and the timeline."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from sagin_model.base.work import Progress
from sagin_model.coding.modes import mode_title
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.constellation import has_constellation, studied_label
from sagin_model.studies.delivery import step_bits, working_shares
from sagin_model.studies.geometry import chosen_pass
from sagin_model.studies.handover import share_text, summary
from sagin_model.studies.modem import is_adaptive, is_coded, link_words, modes_of, target_words
from sagin_model.studies.over_pass import time_under_target_s
from sagin_model.studies.timeline import (
    delivery_at_time,
    plotted_delivery,
    plotted_motion,
    plotted_timeline,
)
from sagin_model.studies.verdict import margin_words
from sagin_model.text.quantities import format_duration, format_quantity


@dataclass(frozen=True)
class Headline:
    """`closes` says for how much of the time the link works. The `details` that matter most come first."""

    closes: Literal["always", "partly", "never"]
    outcome: str
    details: tuple[str, ...]


Judge: TypeAlias = Callable[[Scenario, Progress], Headline]


def link_headline(scenario: Scenario, progress: Progress) -> Headline:
    """Say for how long the link closes in the chosen pass, with what margin and with how much data."""
    modes_of(scenario)  # an impossible modem is refused even where there is no pass
    along = plotted_delivery(scenario, progress=progress)
    steps_s = np.diff(plotted_motion(scenario, progress=progress)["elapsed_s"])
    peak = delivery_at_time(scenario, chosen_pass(scenario, progress)[1].peak_s, progress=progress).columns()
    margin_db, mode = peak["margin_db"][0], peak["mode"][0]
    margin = f"{margin_words(margin_db)} at the peak"
    if np.isnan(margin_db):
        margin = f"no SNR is {'needed' if mode else 'enough'} at the peak"
    elif mode and is_adaptive(scenario):
        robust_db = peak["robust_margin_db"][0]
        margin = f"{margin} in {mode_title(mode)}, and {robust_db:.1f} dB before the link is lost"
    link_s = float(working_shares(along.spare) @ steps_s)
    data = [format_quantity(step_bits(along, steps_s).sum(), "bit", digits=3)] if link_s else []
    return _headline(scenario, link_s, [*data, margin], progress)


def ber_headline(scenario: Scenario, progress: Progress) -> Headline:
    """With no code, give the BER in place of the margin. The pass has it already, so this costs nothing."""
    if is_coded(scenario):
        return link_headline(scenario, progress)
    along = plotted_timeline(scenario, progress=progress)
    link_s, lowest_ber = time_under_target_s(scenario, along), np.fmin.reduce(along["ber"])
    if not (link_s or lowest_ber > scenario.receiver.target_ber):  # the BER does not tell why it fails
        return link_headline(scenario, progress)
    best = f"{lowest_ber:.2e}" if lowest_ber > 1e-15 else "under 1e-15"
    return _headline(scenario, link_s, [f"its lowest BER is {best}"], progress)


def constellation_headline(scenario: Scenario, progress: Progress) -> Headline:
    """Say for how much of the window a constellation gives a link. With none, speak of the chosen pass."""
    if not has_constellation(scenario):
        return link_headline(scenario, progress)
    row = {name: column[0] for name, column in summary(scenario, progress).items()}
    link_pct, span = row["link_pct"], f"{scenario.window.hours:g} h"
    details = [f"{share_text(row['coverage_pct'])} coverage"]
    details += [f"gaps of up to {format_duration(row['longest_gap_s'])}"] * bool(row["gaps"])
    details += [f"{format_quantity(row['mean_rate_bit_s'], 'bit/s', digits=3)} on average"] * bool(link_pct)
    words = (
        *details,
        f"{row['handovers_per_hour']:.3g} handovers an hour",
        _waveform(scenario),
        *_conditions(scenario),
    )
    if not link_pct:
        return Headline("never", f"The constellation gives no link in {span}", words)
    outcome = f"The constellation gives a link for {share_text(link_pct)} of {span}"
    return Headline("always" if link_pct == 100 else "partly", outcome, words)


def _waveform(scenario: Scenario) -> str:
    return link_words(scenario) if is_coded(scenario) else f"{link_words(scenario)} {target_words(scenario)}"


def _headline(scenario: Scenario, link_s: float, details: list[str], progress: Progress) -> Headline:
    whole_s = chosen_pass(scenario, progress)[1].duration_s
    whole = format_duration(whole_s)
    name = "The pass" if scenario.orbit.kind == "designed" else f"Pass {scenario.window.pass_number}"
    if has_constellation(scenario):  # the time cursor may be with another satellite
        name = f"{name} of {studied_label(scenario)}"
    words = (*details, _waveform(scenario), *_conditions(scenario))
    if not link_s:
        return Headline("never", f"{name}: the link does not close in its {whole}", words)
    if link_s < whole_s - 1e-3:
        return Headline("partly", f"{name}: the link closes for {format_duration(link_s)} of {whole}", words)
    return Headline("always", f"{name}: the link closes for all {whole}", words)


def _conditions(scenario: Scenario) -> list[str]:
    if scenario.link.snr_db is not None:
        return ["at the set Es/N₀"]
    share_pct = scenario.weather.exceeded_pct
    return [] if share_pct is None else [f"in the weather of the worst {share_pct:g}% of the year"]
