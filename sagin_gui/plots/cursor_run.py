"""What the time cursor runs along, and what the time bar says of each moment."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from sagin_gui.plots.description import Subject
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, posix_seconds
from sagin_model.base.work import Progress
from sagin_model.coding.modes import mode_title
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.constellation import has_constellation, service
from sagin_model.studies.geometry import chosen_pass, window_s
from sagin_model.studies.handover import moments
from sagin_model.studies.modem import is_coded
from sagin_model.studies.timeline import plotted_delivery, plotted_timeline, row_at
from sagin_model.text.clock import clock_text, zone_name
from sagin_model.text.quantities import format_quantity


@dataclass(frozen=True)
class Run:
    """`readings(fraction, local_time)` gives the time bar's texts.

    Under a constellation it spans `window_s`. `pass_span` then has the fractions between which the chosen pass lies,
    and `studied` that of the middle of the stretch which this pass serves. `studied_pass` tells one such from another.
    """

    duration_s: float
    readings: Callable[[float, bool], list[str]]
    pass_span: tuple[float, float] | None = (0.0, 1.0)
    window_s: tuple[float, float] | None = None
    studied: float | None = None
    studied_pass: tuple[int, int] | None = None


def cursor_run(subject: Subject, progress: Progress) -> Run:
    scenario = subject.session.scenario
    return (_window_run if has_constellation(scenario) else _pass_run)(scenario, progress)


def _pass_run(scenario: Scenario, progress: Progress) -> Run:
    table, modes = plotted_timeline(scenario, progress=progress), None
    if is_coded(scenario):
        with suppress(InputError):  # the pass can still be played, and the other panels say what is wrong with the code
            modes = plotted_delivery(scenario, progress=progress).columns()["mode"].tolist()

    def readings(fraction: float, local: bool) -> list[str]:
        now = row_at(table, fraction)
        clock = f"clock {format_quantity(now['clock_offset_s'], 's', digits=3)}".replace(" -", " −")
        quality = _mode_text(modes[round(fraction * (len(modes) - 1))]) if modes else f"BER {now['ber']:.2e}"
        return [_time_text(now["time_s"], local), *_link_texts(now, clock), quality]

    return Run(float(table["elapsed_s"][-1]), readings)


def _window_run(scenario: Scenario, progress: Progress) -> Run:
    table, found, span_s = (
        moments(scenario, progress=progress),
        service(scenario, progress=progress),
        window_s(scenario),
    )

    def fraction_at(time_s: float) -> float:
        return float(np.interp(time_s, span_s, (0, 1)))

    pass_span = studied = studied_pass = None
    with suppress(InputError):
        chosen = chosen_pass(scenario, progress)[1]
        if chosen.set_s > span_s[0]:
            pass_span = tuple(
                (time_s - span_s[0]) / (span_s[1] - span_s[0]) for time_s in (chosen.rise_s, chosen.set_s)
            )
    if (stretch := found.studied_stretch(scenario)) is not None:
        studied = fraction_at((found.stretches.start_s[stretch] + found.stretches.end_s[stretch]) / 2)
        studied_pass = int(found.satellite[stretch]), int(found.pass_number[stretch])
    readings = partial(_served_texts, table, posix_seconds(table["time_utc"]))
    return Run(span_s[1] - span_s[0], readings, pass_span, span_s, studied, studied_pass)  # type: ignore[arg-type]


def _served_texts(table: Table, times_s: np.ndarray, fraction: float, local: bool) -> list[str]:
    time_s = times_s[0] + fraction * (times_s[-1] - times_s[0])
    row = min(int(np.searchsorted(times_s, time_s, "right")), times_s.size - 1) - 1
    if not table["stretch"][row]:
        return [_time_text(time_s, local), "", "No satellite"]
    pair, names = slice(row, row + 2), ("elevation_deg", "doppler_hz", "delay_s", "snr_db")
    now = {name: float(np.interp(time_s, times_s[pair], table[name][pair])) for name in names}
    in_view = f"{table['in_view'][row]:,} in view"
    return [_time_text(time_s, local), *_link_texts(now, in_view), _mode_text(table["mode"][row])]


def _time_text(time_s: float, local: bool) -> str:
    return f"{clock_text(time_s, local)} {zone_name(time_s, local).removeprefix('local, ')}"


def _link_texts(now: Mapping[str, float], other: str) -> list[str]:
    doppler = format_quantity(round(now["doppler_hz"], 2), "Hz", digits=4)
    return [
        f"el {now['elevation_deg']:.1f}°",
        f"Doppler {'+' * (now['doppler_hz'] > 0)}{doppler}".replace(" -", " −"),
        f"delay {format_quantity(now['delay_s'], 's', digits=4)}",
        other,
        f"Es/N₀ {now['snr_db']:.1f} dB".replace("-", "−"),
    ]


def _mode_text(name: str) -> str:
    return "Link" if name in ("custom", "uncoded") else mode_title(name) or "No link"
