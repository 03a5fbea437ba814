"""Whether the link closes, and the answers for a coded link, in plain words."""

import numpy as np

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.coding.modes import mode_title
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import availability_text, present_requirement
from sagin_model.studies.coded_limits import best_coded_interval, coded_limit
from sagin_model.studies.contacts import chosen_contact
from sagin_model.studies.delivery import present_delivery
from sagin_model.studies.geometry import chosen_pass
from sagin_model.studies.modem import is_adaptive, link_words, modes_of, target_words
from sagin_model.studies.operating import present_title
from sagin_model.text.quantities import format_duration, format_quantity

_LIMITS = {
    "Pilot delay": ("pilot_delay_s", "s", "up to {} from a pilot"),
    "Residual Doppler": ("residual_doppler_hz", "Hz", "up to {}"),
    "Carrier offset": ("carrier_offset_hz", "Hz", "up to an offset of ±{}"),
}


def verdict(scenario: Scenario, progress: Progress) -> str:
    """Say whether the link closes in the chosen pass, for how long, with what margin and with how much data."""
    modes_of(scenario)  # an impossible modem is a fault, and no verdict
    try:
        row, whole_s = chosen_contact(scenario, progress=progress), chosen_pass(scenario, progress)[1].duration_s
    except InputError as error:
        return str(error)
    link_s, margin_db, mode = row["link_time_s"][0], row["peak_margin_db"][0], row["peak_mode"][0]
    peak = f"At the peak it has {margin_words(margin_db)}"
    if np.isnan(margin_db):
        peak = f"At the peak {'no SNR is needed' if mode else 'no SNR is enough'}"
    elif mode and is_adaptive(scenario):
        peak = f"{peak} in {mode_title(mode)}, and {row['peak_robust_margin_db'][0]:.1f} dB before it is lost"
    waveform = f"With {link_words(scenario)} {target_words(scenario)},"
    if not link_s:
        return f"The link does not close in the {format_duration(whole_s)} of this pass. {waveform} a{peak[1:]}."
    during = f"all {format_duration(whole_s)} of this pass"
    if link_s < whole_s - 1e-3:
        during = f"{format_duration(link_s)} of this pass's {format_duration(whole_s)}"
    data = format_quantity(row["delivered_bits"][0], "bit", digits=3)
    words = f"The link closes for {during}, and delivers {data}. {waveform} a{peak[1:]}."
    if np.isnan(available_pct := row["availability_pct"][0]):
        return words
    share = availability_text(available_pct).replace("≥", "at least").replace("≤", "at most")
    return f"{words} Over a year's weather, it works for {share}% of such a pass."


def margin_words(margin_db: float, digits: int = 1) -> str:
    return f"{abs(margin_db):.{digits}f} dB {'to spare' if margin_db >= 0 else 'too little'}"


def mode_words(scenario: Scenario, progress: Progress) -> str:
    """Say which mode is in use at the link elevation, and what it needs."""
    now, at = present_delivery(scenario, progress=progress), f"{present_title(scenario, progress)},"
    mode, needed = now.modes[now.mode[0]].title, f"{now.required_snr_db[0]:.2f} dB".replace("-", "−")
    if np.isnan(now.required_snr_db[0]) and not now.works[0]:
        return after(at, present_requirement(scenario, progress).reason)
    needs = f"needs an Es/N₀ of {needed} and has {margin_words(now.margin_db[0], 2)}"
    if now.works[0]:
        return f"{at} {mode} delivers {format_quantity(now.delivered_bit_s[0], 'bit/s', digits=3)}. It {needs}."
    return (
        f"{at} no mode works. The most robust, {mode}, {needs}." if is_adaptive(scenario) else f"{at} {mode} {needs}."
    )


def coded_timing_words(scenario: Scenario, progress: Progress) -> list[tuple[str, str]]:
    """Return (topic, sentence) for the best pilot interval and for each limit."""
    at, (best, rate_bit_s) = f"{present_title(scenario, progress)},", best_coded_interval(scenario, progress=progress)
    most = best.reason
    if best.value is not None:
        interval, rate = format_quantity(best.value, "s", digits=2), format_quantity(rate_bit_s, "bit/s", digits=3)
        most = f"The most data, {rate}, get through with a pilot every {interval}."
    words, subject = (
        [("Best pilot interval", after(at, most))],
        "the most robust mode" if is_adaptive(scenario) else "the link",
    )
    for topic, (field, unit, pattern) in _LIMITS.items():
        limit = coded_limit(scenario, field, progress=progress)
        amount = pattern.format(format_quantity(limit.value or 0, unit, digits=3))
        sentence = after(at, limit.reason or f"{subject} works {amount}.")
        if field == "carrier_offset_hz" and not scenario.receiver.pilot_delay_s:
            sentence += " With no pilots the modem is taken to follow the carrier itself, so see its data sheet."
        words.append((topic, sentence))
    return words


def after(opening: str, sentence: str) -> str:
    return f"{opening} {sentence[0].lower()}{sentence[1:]}"
