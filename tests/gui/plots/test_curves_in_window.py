"""The window shows what the session says now, after every kind of change that is not to the scenario."""

import re
from dataclasses import replace

import numpy as np
import pytest

import sagin_model
from sagin_gui.plots.description import Curve
from sagin_model.session.session import Session
from sagin_model.session.view import AxisSweep, Pin
from tests.gui.plots.cases import CHECKED_PAGES, PINNED, build
from tests.model.columns.links import CLEAN_PILOT, LINK
from tests.model.columns.outside import as_numbers

SESSION = Session(CLEAN_PILOT.with_values({"coding.scheme": "dvbs2"})).with_ber_view(
    axis=AxisSweep(key="link.snr_db", start=5, stop=25, points=3)
)
BER = SESSION.view.ber
# Each change, and pages that are known to show it. Any other page that shows it is found and tried too.
CHANGES = {
    "a pin": (
        {"pins": (Pin(name="Before", scenario=PINNED),)},
        {"pass", "correlation-delay", "correlation-doppler", "ber", "pilots", "pass-data", "modes-efficiency"},
    ),
    "local time": ({"local_time": True}, {"pass", "pass-detail"}),
    "the printed model": (
        {"ber": BER.model_copy(update={"printed": True})},
        {"correlation-delay", "correlation-doppler", "ber"},
    ),
    "the sweep": (
        {"ber": BER.model_copy(update={"axis": AxisSweep(key="fading.k_db", start=0, stop=9, points=4)})},
        {"ber"},
    ),
}


def looks(plot):
    return [
        (chart.x, [(item.label, item.name) for item in chart.items if isinstance(item, Curve)]) for chart in plot.charts
    ]


def test_a_page_is_redrawn_when_what_it_shows_is_added_and_removed(user):
    user.document.load(SESSION)
    pages = [page for page in CHECKED_PAGES if page != "constellation"]  # that one needs satellites
    before = {page: looks(build(page, SESSION)) for page in pages}
    for name, (change, known) in CHANGES.items():
        changed = SESSION.with_view(**change)
        after = {page: now for page in pages if (now := looks(build(page, changed))) != before[page]}
        assert after.keys() >= known
        for page in after:
            view = user.view(page)
            for session, wanted in ((changed, after[page]), (SESSION, before[page])):
                user.document.edit(session, name)
                user.settle()
                assert looks(view.plot) == wanted, (name, page)
                drawn = replace(view.plot, charts=[chart.placement.chart for chart in view.charts])
                assert looks(drawn) == wanted, (name, page)


SIZES = {"°": 1, "kHz": 1e3, "ms": 1e-3, "ns": 1e-9, "dB": 1, "": 1}
READ_OUT = {
    "el": "elevation_deg",
    "Doppler": "doppler_hz",
    "delay": "delay_s",
    "clock": "clock_offset_s",
    "Es/N₀": "snr_db",
    "BER": "ber",
}


def test_the_time_bar_reads_out_the_timeline_to_its_last_digit(user):
    user.document.load(Session(LINK))
    user.settle()
    rise, set_ = sagin_model.timeline_table(LINK, step_s=1000)["time_utc"]
    for fraction in (0.1234, 0.8765):  # between the plotted steps, approaching and receding
        user.workspace.cursor.move_to(fraction)
        moment = rise + (set_ - rise) * fraction
        row = sagin_model.timeline_table(LINK, at=moment)
        clock, *readings = user.readings()
        shown = np.datetime64(f"{moment.astype('datetime64[D]')}T{clock.removesuffix(' UTC')}")
        assert abs(as_numbers(shown) - as_numbers(moment)) < 1
        assert [text.split()[0] for text in readings] == list(READ_OUT)
        for text in readings:
            name, number, decimals, power, unit = re.fullmatch(
                r"(\S+) ([-+]?\d+\.?(\d*)(?:e(\S+))?) ?(\S*)", text.replace("−", "-")
            ).groups()
            last_digit = 10.0 ** (int(power or 0) - len(decimals))
            assert float(number) == pytest.approx(row[READ_OUT[name]][0] / SIZES[unit], abs=last_digit), text
