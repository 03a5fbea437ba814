"""The design answers in words, and beside those of the pins."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from sagin_gui.plots.description import Subject
from sagin_gui.plots.listing import Listing, amount_text, listing, number_text, short_duration
from sagin_gui.plots.page import Panel
from sagin_gui.plots.pins import Pins
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.coding.modes import mode_title
from sagin_model.studies.answer_words import UNCODED_TOPIC, answers_in_words
from sagin_model.studies.availability import availability_text
from sagin_model.studies.modem import is_coded, link_words
from sagin_model.studies.solve import answers

_LONGEST_NAME = 24


def _with_unit(unit: str, text: Callable[[float], str] = number_text) -> Callable[[float], str]:
    return lambda value: "–" if np.isnan(value) else text(value) + unit


_DECIBELS, _PER_CENT = _with_unit(" dB"), _with_unit("%", availability_text)
# Each row's column of `solve`, and how it is written. A coded link has its own column where there is one.
_OVER_THE_PASS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "Length": ("pass_duration_s", _with_unit("", short_duration)),
    "With a link": ("link_time_s", _with_unit("", short_duration)),
    "Data": ("delivered_bits", partial(amount_text, unit="bit")),
    "Mode at the peak": ("peak_mode", lambda name: mode_title(name) or "–"),
    "Margin at the peak": ("peak_margin_db", _DECIBELS),
    "Mean availability": ("pass_availability_pct", _PER_CENT),
}
_AT_LINK_ELEVATION: dict[str, tuple[str, Callable[[Any], str]]] = {
    "Elevation": ("elevation_deg", _with_unit("°", partial(number_text, pattern="z.1f"))),
    "Es/N₀": ("snr_db", _DECIBELS),
    "Es/N₀ needed": ("required_snr_db", _DECIBELS),
    "Margin": ("margin_db", _DECIBELS),
    "Availability": ("availability_pct", _PER_CENT),
    "Longest pilot delay": ("longest_pilot_delay_s", partial(amount_text, unit="s")),
    "Highest residual Doppler": ("highest_residual_doppler_hz", partial(amount_text, unit="Hz")),
    "Highest carrier offset": ("highest_carrier_offset_hz", partial(amount_text, unit="Hz")),
    "Best pilot interval": ("best_interval_s", partial(amount_text, unit="s")),
}


@listing("answers", Panel.ANSWERS, "In words", "Design answers", prose=True)
def answers_listing(subject: Subject, progress: Progress) -> Listing:
    scenario = subject.session.scenario
    rows = tuple(answers_in_words(scenario, progress))
    strong = frozenset(row for row, (topic, _) in enumerate(rows) if row == 0 or topic == UNCODED_TOPIC)
    return Listing("", ("Topic", "Answer"), rows, answers(scenario, progress=progress), text_columns=2, strong=strong)


@listing(
    "answers-pins",
    Panel.ANSWERS,
    "Beside the pins",
    "The answers beside those of the pins",
    wanted=lambda subject: bool(subject.session.view.pins),
)
def comparison_listing(subject: Subject, progress: Progress) -> Listing:
    session = subject.session
    pins = Pins(session, lambda scenario: answers(scenario, progress=progress))
    names = ["Present", *(session.view.pins[pin.index].name for pin in pins)]
    scenarios = [session.scenario, *(pin.scenario for pin in pins)]
    tables = [answers(session.scenario, progress=progress), *(pin.table for pin in pins)]

    def cells(column: str, text: Callable[[Any], str]) -> list[str]:
        own = [f"coded_{column}" if is_coded(each) and f"coded_{column}" in tables[0] else column for each in scenarios]
        return [text(table[name][0]) for table, name in zip(tables, own, strict=True)]

    rows, strong = [("Waveform", *map(link_words, scenarios))], []
    for title, group in (("Over the pass", _OVER_THE_PASS), ("At the link elevation", _AT_LINK_ELEVATION)):
        strong.append(len(rows))
        rows += [(title, *[""] * len(names)), *((f"   {name}", *cells(*how)) for name, how in group.items())]
    data = {"name": names} | {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    summary = "A dash is an answer that does not exist, or has no limit."
    return Listing(
        summary
        if pins
        else "There is no pin yet. Choose Scenario ▸ Pin the Present Curves, and then change something.",
        ("Answer", *(name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…" for name in names)),
        tuple(rows),
        Table(data, pins.notes),
        strong=frozenset(strong),
    )
