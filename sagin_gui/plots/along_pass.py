"""Plots against time: the pass and its finer terms."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter

import numpy as np

from sagin_gui.plots.axes import SNR_LABEL, ber_axis, si_axis, time_axis, under_axis_notes, zero_axis
from sagin_gui.plots.budget_weather import WEATHER_PARTS
from sagin_gui.plots.description import Axis, Chart, Curve, Dash, Follower, Item, Math, Plot, Rule, Subject
from sagin_gui.plots.modes import modulation_styles
from sagin_gui.plots.page import Panel, page
from sagin_gui.plots.pins import Pins
from sagin_model.base.arrays import FloatArray
from sagin_model.base.table import Table, posix_seconds
from sagin_model.base.work import Progress
from sagin_model.coding.modes import mode_title
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.delivery import Delivery
from sagin_model.studies.geometry import chosen_pass
from sagin_model.studies.modem import is_adaptive, link_words
from sagin_model.studies.over_pass import offset_borne_at_peak
from sagin_model.studies.timeline import plotted_data, plotted_delivery, plotted_timeline
from sagin_model.text.quantities import format_quantity


@page("pass", Panel.PASS, "Pass", "Doppler, delay, clock offset, SNR and BER along the pass")
def pass_plot(subject: Subject, progress: Progress) -> Plot:
    session = subject.session
    table, time_s, x, cursor = _timeline(subject, progress)
    pins = Pins(session, lambda scenario: plotted_timeline(scenario, progress=progress))

    peak_s = partial(_peak_s, progress=progress)

    def pinned(column: str, dash: Dash = "solid", right: bool = False) -> Iterator[Curve]:
        for pin in pins:
            if not np.array_equal(pin.table[column], table[column]):  # it would only hide the present curve
                shift_s = peak_s(session.scenario) - peak_s(pin.scenario)
                yield pin.curve(posix_seconds(pin.table["time_utc"]) + shift_s, pin.table[column], False, dash, right)

    def with_pins(column: str) -> list[FloatArray]:
        return [table[column], *(pin.table[column] for pin in pins)]

    target = session.scenario.receiver.target_ber
    doppler = (
        Curve(time_s, table["doppler_hz"], "Doppler"),
        Curve(time_s, table["doppler_circular_hz"], "Circular form", "gamma", "dashed"),
        Curve(time_s, table["doppler_circular_error_hz"], "Difference (right)", "reference", "dotted", right=True),
        *pinned("doppler_hz"),
    )
    delay = (
        Curve(time_s, table["delay_s"], "Delay"),
        Curve(time_s, table["clock_offset_s"], "Clock offset (right)", "second", "dashed", right=True),
        *pinned("delay_s"),
        *pinned("clock_offset_s", "dashed", right=True),
    )
    quality: tuple[Item, ...] = (
        Curve(time_s, table["ber"], "BER"),
        Curve(time_s, table["snr_db"], Math(f"{SNR_LABEL} (right)"), "second", "dashed", right=True),
        Rule(target, "Target"),
        *(pin.curve((), (), in_legend=True) for pin in pins),
        *pinned("ber"),
        *pinned("snr_db", "dashed", right=True),
    )
    error_axis = si_axis("Difference", "Hz", table["doppler_circular_error_hz"])
    clock_axis = si_axis("Offset", "s", *with_pins("clock_offset_s"))
    charts = (
        Chart(x, si_axis("Doppler", "Hz", *with_pins("doppler_hz")), doppler, error_axis, follower=cursor),
        Chart(x, si_axis("Delay", "s", *with_pins("delay_s")), delay, clock_axis, follower=cursor),
        Chart(x, ber_axis(*with_pins("ber"), target=target), quality, Axis(SNR_LABEL, "dB"), follower=cursor),
    )
    moved = [pin for pin in pins if abs(peak_s(pin.scenario) - peak_s(session.scenario)) > 1]
    notes = ["A pinned pass is moved in time, so that its peak falls on this one's."] if moved else []
    unseen = under_axis_notes("All through the pass the BER", table["ber"], charts[-1].y)
    return Plot(charts, table | pins.data(), (*unseen, *table.notes, *pins.notes, *notes), aspect=1.2)


@page("pass-data", Panel.PASS, "Data", "The mode, the margin, the data rate and the running total along the pass")
def data_plot(subject: Subject, progress: Progress) -> Plot:
    scenario, (_, time_s, x, cursor) = subject.session.scenario, _timeline(subject, progress)
    table, found = plotted_data(scenario, progress), plotted_delivery(scenario, progress=progress)
    pins = Pins(subject.session, lambda each: plotted_data(each, progress))
    styles = modulation_styles([mode.constellation.name for mode in found.modes])
    used = np.where(found.works, found.mode, -1)
    efficiency = np.array([*(mode.efficiency for mode in found.modes), 0])[used]
    modes: list[Item] = [Curve(time_s, efficiency, "No link" * (not found.works.all()), "reference", width=0.6)]
    keys: dict[str, Curve] = {}
    for index in np.unique(used[used >= 0]).tolist():
        mode = found.modes[index]
        style = replace(styles[mode.constellation.name], dash="solid", width=1.5)
        keys[style.label] = style
        modes.append(
            replace(
                style, x=time_s, y=np.where(used == index, efficiency, np.nan), label="", name=mode_title(mode.name)
            )
        )
    margins: list[Item] = [Curve(time_s, table["margin_db"], "Margin"), Rule(0, colour="reference", dash="solid")]
    if is_adaptive(scenario):
        margins.append(Curve(time_s, table["robust_margin_db"], "Of the most robust mode", "second", "dashed"))
    rates = [
        Curve(time_s, table["delivered_bit_s"], "Data rate"),
        Curve(time_s, table["delivered_bits"], "Total (right)", "second", "dashed", right=True),
    ]
    for pin in pins:
        moved_s = posix_seconds(pin.table["time_utc"]) + _peak_s(scenario, progress) - _peak_s(pin.scenario, progress)
        margins.append(pin.curve(moved_s, pin.table["margin_db"], in_legend=False))
        rates.append(pin.curve(moved_s, pin.table["delivered_bit_s"], in_legend=True))
    rate_axis = zero_axis("Rate", "bit/s", table["delivered_bit_s"], *(pin.table["delivered_bit_s"] for pin in pins))
    charts = (
        Chart(
            x,
            zero_axis("Bits a symbol", "", efficiency),
            (*modes, *keys.values()),
            title=_modes_title(scenario, found),
            follower=cursor,
        ),
        Chart(x, Axis("Margin", "dB"), tuple(margins), follower=cursor),
        Chart(x, rate_axis, tuple(rates), zero_axis("Total", "bit", table["delivered_bits"]), follower=cursor),
    )
    hopeless = ["Where no margin is drawn, no SNR is enough."] * bool(np.isnan(table["margin_db"]).any())
    return Plot(
        charts, table | {"efficiency": efficiency} | pins.data(), (*hopeless, *table.notes, *pins.notes), aspect=1.2
    )


def _modes_title(scenario: Scenario, found: Delivery) -> str:
    used = sorted((found.modes[index] for index in set(found.mode[found.works])), key=attrgetter("efficiency"))
    if used and is_adaptive(scenario):
        return " to ".join(dict.fromkeys(mode.title for mode in (used[0], used[-1])))
    return link_words(scenario)[0].upper() + link_words(scenario)[1:]


def _peak_s(scenario: Scenario, progress: Progress) -> float:
    return chosen_pass(scenario, progress)[1].peak_s


@page(
    "pass-offset", Panel.PASS, "Offset", "The carrier offset that Doppler tracking leaves, and what it does to the BER"
)
def offset_plot(subject: Subject, progress: Progress) -> Plot:
    scenario, (table, time_s, x, cursor) = subject.session.scenario, _timeline(subject, progress)
    centred = {"receiver.doppler_tracking": "orbit", "receiver.prediction_lag_s": 0, "receiver.carrier_offset_hz": 0}
    without = plotted_timeline(scenario.with_values(centred), progress=progress)["ber"]
    data, notes = table | {"no_offset_ber": without}, list(table.notes)
    offsets: list[Item] = [Curve(time_s, table["carrier_offset_hz"], "Carrier offset")]
    if (borne_hz := offset_borne_at_peak(scenario, progress=progress).value) is not None:
        label = f"The peak bears ±{format_quantity(borne_hz, 'Hz', digits=3)}"
        offsets += [Rule(borne_hz, label, dash="dotted"), Rule(-borne_hz, dash="dotted")]
        data["highest_offset_hz"] = np.array([borne_hz])
    if not table["carrier_offset_hz"].any():
        notes.append(
            "The receiver removes the Doppler perfectly. Change receiver.prediction_lag_s or receiver.doppler_tracking."
        )
    target = scenario.receiver.target_ber
    errors = (
        Curve(time_s, table["ber"], "BER"),
        Curve(time_s, without, "With no offset", "reference", "dashed"),
        Rule(target, "Target"),
    )
    charts = (
        Chart(x, si_axis("Offset", "Hz", table["carrier_offset_hz"], borne_hz or 0), tuple(offsets), follower=cursor),
        Chart(x, ber_axis(table["ber"], without, target=target), errors, follower=cursor),
    )
    notes[:0] = under_axis_notes("All through the pass the BER", table["ber"], charts[-1].y)
    return Plot(charts, data, tuple(notes), aspect=0.95)


@page("pass-link", Panel.PASS, "Link", "Antenna gains, losses in the air and C/N₀ along the pass")
def link_plot(subject: Subject, progress: Progress) -> Plot:
    table, time_s, x, cursor = _timeline(subject, progress)
    gains = (
        Curve(time_s, table["satellite_gain_dbi"], "Satellite antenna"),
        Curve(time_s, table["terminal_gain_dbi"], "Terminal antenna (right)", "second", "dashed", right=True),
    )
    losses = [Curve(time_s, table["absorption_db"], "Gases", "mark", width=0.7)]
    notes = ["The sky is clear. Set weather.exceeded_pct to add rain, cloud and scintillation."]
    if subject.session.scenario.weather.exceeded_pct is not None:
        parts = {"weather_db": Curve((), (), "Weather"), **WEATHER_PARTS}
        losses, notes = [*losses, *(replace(style, x=time_s, y=table[name]) for name, style in parts.items())], []
    charts = (
        Chart(x, Axis("Satellite", "dBi"), gains, Axis("Terminal", "dBi"), follower=cursor),
        Chart(x, Axis("Loss", "dB"), tuple(losses), follower=cursor),
        Chart(
            x, Axis(Math("$C/N_0$"), "dB·Hz"), (Curve(time_s, table["cn0_db_hz"], Math("$C/N_0$")),), follower=cursor
        ),
    )
    return Plot(charts, table, (*table.notes, *notes), aspect=1.2)


@page("pass-detail", Panel.PASS, "Finer terms", "Doppler rate, the relativistic terms and the ionosphere")
def detail_plot(subject: Subject, progress: Progress) -> Plot:
    table, time_s, x, cursor = _timeline(subject, progress)

    def twin(left: tuple[str, str, str, str], right: tuple[str, str, str, str]) -> Chart:
        """Each side is (column, legend, axis label, unit)."""
        curves = (
            Curve(time_s, table[left[0]], left[1]),
            Curve(time_s, table[right[0]], f"{right[1]} (right)", "second", "dashed", right=True),
        )
        left_axis, right_axis = (si_axis(label, unit, table[column]) for column, _, label, unit in (left, right))
        return Chart(x, left_axis, curves, right_axis, follower=cursor)

    parts = (
        Curve(time_s, table["clock_offset_s"], "Clock offset"),
        Curve(time_s, table["clock_velocity_s"], "Velocity part", "second", "dashed"),
        Curve(time_s, table["clock_gravity_s"], "Gravity part", "reference", "dotted"),
    )
    clock_axis = si_axis("Offset", "s", table["clock_velocity_s"], table["clock_gravity_s"])
    delays = twin(
        ("sagnac_delay_s", "Sagnac delay", "Sagnac", "s"), ("shapiro_delay_s", "Shapiro delay", "Shapiro", "s")
    )
    if subject.session.scenario.atmosphere.tec_tecu:
        ionosphere = Curve(time_s, table["ionosphere_delay_s"], "Ionosphere's delay", "reference", "dotted")
        y = si_axis("Delay", "s", table["sagnac_delay_s"], table["ionosphere_delay_s"])
        delays = replace(delays, y=y, items=(ionosphere, *delays.items))
    charts = (
        twin(
            ("doppler_rate_hz_s", "Doppler rate", "Rate", "Hz/s"),
            ("relativistic_shift_hz", "Relativistic shift", "Shift", "Hz"),
        ),
        Chart(x, clock_axis, parts, follower=cursor),
        delays,
    )
    offset = (
        f"{format_quantity(table['clock_offset_s'][-1], 's', digits=3)}, or {table['clock_offset_symbols'][-1]:.3g}"
    )
    note = f"The clock offset at the end is {offset} symbols.".replace(" -", " −")
    return Plot(charts, table, (note, *table.notes), aspect=1.2)


def _timeline(subject: Subject, progress: Progress) -> tuple[Table, FloatArray, Axis, Follower]:
    table = plotted_timeline(subject.session.scenario, progress=progress)
    time_s = posix_seconds(table["time_utc"])
    return table, time_s, time_axis(time_s[0], time_s[-1], subject.session.view.local_time), Follower(time_s[[0, -1]])
