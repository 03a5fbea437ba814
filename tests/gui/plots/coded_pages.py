"""What the pages of a coded link should draw, and the outside values of their data."""

from functools import partial

import numpy as np

from sagin_gui.plots.description import Curve, Rule
from tests.gui.plots.cases import COLUMNS, DRAWN, PINNED_CODED
from tests.gui.plots.drawn import PIN, SNR, Axes, Entry, curve, in_time, key, rule, same, shape, timed
from tests.gui.plots.page_data import own_grid, pass_times, pinned
from tests.model.columns import coded, geometry
from tests.model.columns.outside import Outside, on_rows, only


def _title(name):
    return "(?i)^" + name.replace("+", r"\+") + "$"


def _data(scenario, data):
    time_s = pass_times(scenario, data["time_utc"])
    snr = Outside(coded.snr_along(scenario, time_s[::100]), 0.005, of=lambda column: column[::100])
    times = only(geometry.motion_columns(scenario, time_s), "time_utc", "elapsed_s")
    return times | {"snr_db": snr} | coded.timeline_columns(scenario, time_s)


@COLUMNS.of("pass-data")
def data_columns(session, data):
    bits = dict(zip(coded.NAMES, coded.EFFICIENCY, strict=True))
    efficiency = Outside([bits.get(name, 0) for name in data["mode"]], 1e-12)
    return _data(session.scenario, data) | {"efficiency": efficiency} | pinned(_data(PINNED_CODED, data))


@DRAWN.of("pass-data")
def data_along_the_pass(_, data):
    modes = [timed("No link", "efficiency"), key("BPSK"), key("QPSK")]
    for name in set(data["mode"].tolist()) - {""}:
        data[name] = np.where(data["mode"] == name, data["efficiency"], np.nan)
        modes.append(timed(_title(name), name))
    margins = (
        timed("^Margin", "margin_db"),
        timed("robust", "robust_margin_db"),
        shape(Rule, lambda item: item.value == 0),
    )
    rates = timed("Data rate", "delivered_bit_s"), timed("Total", "delivered_bits", True)
    moved = partial(same, column=data["time_utc"], within=1e-5)
    pins = [
        Entry(Curve, PIN, {"y": f"pin1_{name}"}, holds=lambda item: moved(item.x))
        for name in ("margin_db", "delivered_bit_s")
    ]
    return [
        in_time(data, ("Bits a symbol",), *modes),
        in_time(data, ("Margin",), *margins, pins[0]),
        in_time(data, ("Rate", "Total"), *rates, pins[1]),
    ]


@COLUMNS.of("modes-errors")
def error_columns(session, data):
    snr_db = own_grid(data["snr_db"])
    rows = np.flatnonzero((snr_db > 0) & (snr_db < 15))[::20]
    fer = coded.fer_curves(session.scenario)(snr_db[rows]).T
    curves = {f"fer {name}": coded.counted(each) for name, each in zip(coded.NAMES, fer, strict=True)}
    return {"snr_db": Outside(snr_db, 1e-9)} | on_rows(rows, curves)


def _present(session, data):
    data["present_db"] = coded.link_of(session.scenario).snr_db
    return rule(f"Present, {data['present_db']:.1f} dB", "present_db", vertical=True, within=0.005)


@DRAWN.of("modes-errors")
def errors(session, data):
    """An FER of 0 is drawn far under the axis."""
    scenario = session.scenario
    data["target"] = scenario.coding.target_fer
    in_use = coded.NAMES[coded.choice(scenario, coded.simulated(coded.link_of(scenario))[0])[0]]
    entries = [curve(_title(name), "snr_db", f"fer {name}", within=1.1e-7) for name in (*coded.NAMES, in_use)]
    entries += [key("BPSK"), key("QPSK"), rule("Target", "target"), _present(session, data)]
    return [Axes((SNR, "FER"), entries, title="one fade a frame")]


@COLUMNS.of("modes-efficiency")
def efficiency_columns(session, data):
    snr_db = own_grid(data["limit_snr_db"])
    limit = {"limit_snr_db": Outside(snr_db, 1e-9), "limit_efficiency": Outside(np.log2(1 + 10 ** (snr_db / 10)), 1e-9)}
    return coded.mode_columns(session.scenario) | limit | pinned(coded.mode_columns(PINNED_CODED))


@DRAWN.of("modes-efficiency")
def efficiency(session, data):
    def is_best_that_works(prefix, item):
        snr_db = np.linspace(item.x[0] + 1e-6, item.x[-1], 300)
        best = (data[f"{prefix}efficiency"] * (data[f"{prefix}required_snr_db"] <= snr_db[:, None])).max(axis=1)
        return item.y[0] == 0 and np.allclose(np.interp(snr_db, item.x, item.y), best)

    entries = [
        curve("Shannon", "limit_snr_db", "limit_efficiency"),
        curve("AWGN", "awgn_snr_db", "efficiency"),
        shape(Curve, partial(is_best_that_works, ""), "This link"),
        shape(Curve, partial(is_best_that_works, "pin1_"), PIN),
        *(curve(_title(name), "required_snr_db", "efficiency", rows=[row]) for row, name in enumerate(coded.NAMES)),
        _present(session, data),
    ]
    return [Axes((SNR, "bits a symbol"), entries, title="CCSDS, FER of 0.1")]
