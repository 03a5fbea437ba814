"""The modes at the link elevation: their table, their frame errors, and their efficiency beside Shannon's limit."""

from dataclasses import replace

import numpy as np

from sagin_gui.plots.axes import SNR_LABEL
from sagin_gui.plots.description import Axis, Chart, Curve, Item, Math, Plot, Rule, Subject
from sagin_gui.plots.listing import Listing, amount_column, listing, number_text, sortable
from sagin_gui.plots.page import Panel, page
from sagin_gui.plots.pins import Pins
from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.coding.modes import ADAPTIVE, mode_title
from sagin_model.numerics.tail_quantiles import LEAST_RESOLVED
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import availability_text
from sagin_model.studies.delivery import present_delivery
from sagin_model.studies.modem import is_coded, link_words, target_words
from sagin_model.studies.modes import frame_errors, mode_rows, shannon_efficiency
from sagin_model.studies.operating import present_title
from sagin_model.studies.verdict import mode_words

_STYLES = (("exact", "solid"), ("gamma", "dashed"), ("simulated", "dashdot"), ("printed", "dotted"))
_CHOOSE = "Choose coding.scheme to compare the modes of a standard."


def modulation_styles(modulations: list[str]) -> dict[str, Curve]:
    """Return a look for each of a scheme's modulations, which is the same in every plot."""
    names = dict.fromkeys(modulations)
    titles = (name.upper().replace("QAM", "-QAM") for name in names)
    return {name: Curve((), (), title, *style) for name, title, style in zip(names, titles, _STYLES, strict=False)}  # type: ignore[arg-type]


def _all_modes(scenario: Scenario, progress: Progress) -> Table:
    """Return every mode of the scheme, also where one of them is set."""
    table = mode_rows(scenario.with_values({"coding.mode": ADAPTIVE}), progress=progress)
    now = present_delivery(scenario, progress=progress)
    return Table(table | {"in_use": table["mode"] == now.columns()["mode"][0]}, table.notes)


def _studied_row(scenario: Scenario, table: Table, progress: Progress) -> int:
    """Return the row of the mode in use, or else of the one whose margin the other panels give."""
    now = present_delivery(scenario, progress=progress)
    return table["mode"].tolist().index(now.modes[now.mode[0]].name)


def _setting(scenario: Scenario) -> str:
    return target_words(scenario).removeprefix("for an ").removeprefix("for a ")


@listing("modes", Panel.MODES, "Table", "The modes")
def modes_listing(subject: Subject, progress: Progress) -> Listing:
    scenario = subject.session.scenario
    table = _all_modes(scenario, progress)
    steps = scenario.coding.interleaved or not (scenario.fading.enabled or scenario.receiver.pilot_noise)
    fers = [
        f"< {LEAST_RESOLVED:.0e}"
        if not (fer or steps)
        else number_text(fer, ".2g" if fer >= 1e-3 or not fer else ".1e")
        for fer in table["fer"]
    ]
    columns = {
        "Mode": ("mode_number", map(mode_title, table["mode"].tolist())),
        "Bits a\nsymbol": ("efficiency", map(number_text, table["efficiency"])),
        "AWGN\n(dB)": ("awgn_snr_db", map(number_text, table["awgn_snr_db"])),
        "Needs\n(dB)": ("required_snr_db", map(number_text, table["required_snr_db"])),
        "Margin\n(dB)": ("margin_db", map(number_text, table["margin_db"])),
        "FER": ("fer", fers),
        **amount_column("Sends", "bit/s", table, "rate_bit_s"),
        "Avail.\n(%)": ("availability_pct", map(availability_text, table["availability_pct"])),
    }
    reasons = [reason for reason in table["required_snr_reason"].tolist() if reason]
    floors = [f"A dash is a mode with no required SNR. {reasons[0]}"] if reasons and is_coded(scenario) else []
    notes = [*[_CHOOSE] * (not is_coded(scenario)), *table.notes, *floors]
    return sortable(
        f"{mode_words(scenario, progress)} That is {target_words(scenario)}.",
        Table(table | {"mode_number": np.arange(len(fers))}, notes),
        columns,
        faint=frozenset(np.flatnonzero(~table["works"]).tolist()),
        marked=_studied_row(scenario, table, progress),
    )


@page(
    "modes-errors",
    Panel.MODES,
    "Frame errors",
    "Each mode's frame error rate against the SNR",
    wanted=lambda subject: is_coded(subject.session.scenario),
)
def errors_plot(subject: Subject, progress: Progress) -> Plot:
    scenario = subject.session.scenario
    if not is_coded(scenario):
        raise InputError(f"A link with no code has no frames; see the BER panel. {_CHOOSE}")
    table = _all_modes(scenario, progress)
    low_db, high_db = _span_db(table, table["awgn_snr_db"].min() - 10 * np.log10(scenario.receiver.antennas), 3, 8)
    snr_db = np.linspace(low_db, high_db, 501)
    fer = frame_errors(scenario.with_values({"coding.mode": ADAPTIVE}), snr_db, progress)
    drawn, styles = np.maximum(fer, LEAST_RESOLVED / 10), modulation_styles(table["modulation"].tolist())
    items: list[Item] = [replace(style, width=0.6) for style in styles.values() if len(fer) > 1]
    for name, modulation, curve in zip(table["mode"].tolist(), table["modulation"].tolist(), drawn, strict=True):
        items.append(replace(styles[modulation], x=snr_db, y=curve, label="", name=mode_title(name), width=0.6))
    studied = _studied_row(scenario, table, progress)
    items.append(Curve(snr_db, drawn[studied], mode_title(table["mode"][studied]), "mark", width=1.3))
    notes = ["An interleaved mode loses all its frames or none."]
    if not scenario.coding.interleaved:
        items, notes = [*items, Rule(scenario.coding.target_fer, "Target", colour="reference", dash="solid")], []
    x, y = Axis(SNR_LABEL, "dB", limits=(low_db, high_db)), Axis("FER", log=True, limits=(5e-5, 1.3))
    title = f"{present_title(scenario, progress)}, {'interleaved' if notes else 'one fade a frame'}"
    data = {"snr_db": snr_db} | {f"fer {name}": curve for name, curve in zip(table["mode"].tolist(), fer, strict=True)}
    return Plot((Chart(x, y, (*items, _present(table)), title=title),), data, (*notes, *table.notes), aspect=0.85)


@page("modes-efficiency", Panel.MODES, "Efficiency", "Data bits a symbol against the SNR, beside Shannon's limit")
def efficiency_plot(subject: Subject, progress: Progress) -> Plot:
    scenario = subject.session.scenario
    table, pins = _all_modes(scenario, progress), Pins(subject.session, lambda each: _all_modes(each, progress))
    tables, antennas = [table, *(pin.table for pin in pins)], scenario.receiver.antennas
    spans_db = [_span_db(each, each["shannon_snr_db"].min() - 10 * np.log10(antennas), 2, 3) for each in tables]
    low_db, high_db = float(np.min(spans_db)), float(np.max(spans_db))
    snr_db = np.linspace(low_db, high_db, 201)
    limit = "Shannon's limit" + f", {antennas} antennas" * (antennas > 1)
    items: list[Item] = [
        Curve(snr_db, shannon_efficiency(snr_db, antennas), limit, "reference", "dashed"),
        Curve(table["awgn_snr_db"], table["efficiency"], "On AWGN", "second", "none", "+"),
        Curve(*_staircase(table, high_db), "This link"),
        *(pin.curve(*_staircase(pin.table, high_db), in_legend=True) for pin in pins),
        _present(table),
    ]
    for name, needed_db, bits in zip(
        *(table[key].tolist() for key in ("mode", "required_snr_db", "efficiency")), strict=True
    ):
        items.append(Curve([needed_db], [bits], dash="none", marker=".", name=mode_title(name)))
    top = 1.12 * max(each["efficiency"].max() for each in tables)
    x, y = Axis(SNR_LABEL, "dB", limits=(low_db, high_db)), Axis("Data bits a symbol", limits=(0, top))
    words = link_words(scenario.with_values({"coding.mode": ADAPTIVE})).removeprefix("adaptive ")
    chart = Chart(x, y, tuple(items), title=f"{words[0].upper()}{words[1:]}, {_setting(scenario)}")
    data = table | {"limit_snr_db": snr_db, "limit_efficiency": shannon_efficiency(snr_db, antennas)} | pins.data()
    return Plot((chart,), data, (*[_CHOOSE] * (not is_coded(scenario)), *table.notes, *pins.notes), aspect=0.85)


def _present(table: Table) -> Rule:
    snr_db = float(table["snr_db"][0])
    return Rule(snr_db, Math(f"Present, {number_text(snr_db, 'z.1f')} dB"), vertical=True, dash="dotted")


def _span_db(table: Table, lowest_db: float, before_db: float, after_db: float) -> tuple[float, float]:
    """Return a range of SNR around every mode's, which reaches up to 15 dB further for the present one."""
    highest_db = min(np.nanmax([*table["required_snr_db"], *table["awgn_snr_db"]]), table["awgn_snr_db"].max() + 45)
    low_db, high_db = lowest_db - before_db, highest_db + after_db
    present_db = np.clip(table["snr_db"][0], low_db - 15, high_db + 15)
    return float(np.floor(min(low_db, present_db - 1))), float(np.ceil(max(high_db, present_db + 1)))


def _staircase(table: Table, end_db: float) -> tuple[FloatArray, FloatArray]:
    """Return the corners of the highest efficiency that works at each SNR."""
    order = np.argsort(table["required_snr_db"])[: np.isfinite(table["required_snr_db"]).sum()]
    steps_db, best = table["required_snr_db"][order], np.maximum.accumulate(table["efficiency"][order])
    return np.append(steps_db.repeat(2), max([end_db, *steps_db])), np.append(0, best.repeat(2))
