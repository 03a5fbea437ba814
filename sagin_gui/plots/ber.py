"""BER curves against any parameter. A model has its colour and line; a member of a family has its marker."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sagin_gui.plots.axes import ber_axis, parameter_axis, under_axis_notes
from sagin_gui.plots.description import (
    SERIES_MARKERS,
    Axis,
    Chart,
    Curve,
    Follower,
    Item,
    Marker,
    Math,
    Plot,
    Rule,
    Subject,
    prefixed,
)
from sagin_gui.plots.page import Panel, page
from sagin_gui.plots.pins import Pins
from sagin_gui.plots.simulation import is_current, simulated_sweeps, sweeps_of
from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.scenario.scenario import PARAMETERS
from sagin_model.session.session import Session
from sagin_model.session.view import BerView
from sagin_model.studies.ber import STRAY_FACTOR, cached_ber, straying
from sagin_model.studies.operating import present_title, present_value, present_words
from sagin_model.studies.timeline import plotted_timeline
from sagin_model.studies.tracking import tracking_notes

MODEL_HELP = {
    "gamma": "The paper's closed form, corrected. Trust it at low SNR and short delays: it ignores phase error, "
    "and its tail is too thin.",
    "printed": "The paper's formulas as published, errors included. Only for comparing with the paper.",
    "simulated": "Random bits through drawn channels, with 95% intervals. Trust it within them.",
}
_STYLES = {
    "awgn": Curve((), (), "AWGN", "reference", "dotted", width=0.8),
    "perfect_estimate": Curve((), (), "Perfect estimate", "reference", "dashdot", width=0.8),
    "printed": Curve((), (), "As printed (has errors)", "printed", "long"),
    "gamma": Curve((), (), "Gamma", "gamma", "dashed"),
    "exact": Curve((), (), "Exact", width=1.15),
}


@page("ber", Panel.BER, "Curves", "Bit error rate")
def ber_plot(subject: Subject, progress: Progress) -> Plot:
    session, view = subject.session, subject.session.view.ber
    sweeps, notes = sweeps_of(view), []
    wanted = {"exact": True, "gamma": view.gamma, "printed": view.printed}
    wanted |= dict.fromkeys(("perfect_estimate", "awgn"), view.references)
    tables = {}
    for model in filter(wanted.get, wanted):
        try:
            tables[model] = cached_ber(session.scenario, sweeps, model, progress=progress)
        except InputError as error:
            if model == "exact":
                raise
            notes.append(f"The {model} model is not drawn: {error}")
    exact = tables["exact"]
    pins = Pins(session, lambda scenario: cached_ber(scenario, sweeps, "exact", progress=progress))

    # The legend has one key for each model and one for each member of the family, not one for each curve.
    items: list[Item] = [_STYLES[model] for model in tables]
    for model in reversed(tables):
        items += _curves(view, tables[model], _STYLES[model], marked=_STYLES[model].colour != "reference")
    simulated, simulated_data, simulated_notes = _simulated(subject, exact)
    items += simulated
    items += [Curve((), (), label, "mark", "none", marker) for label, marker, _ in _members(view, exact) if label]
    for pin in pins:
        style = pin.curve((), (), in_legend=True)
        items += [style, *_curves(view, pin.table, style, marked=True)]
    target = session.scenario.receiver.target_ber
    present, follower, present_notes = _present(session, progress)
    items += [Rule(target, "Target", dash="solid", colour="reference"), *present]

    x_column = _x_column(view)
    x = parameter_axis(view.axis.key, exact[x_column], view.axis.logarithmic)
    x = replace(x, label=Math("$E_b/N_0$")) if x_column == "ebn0_db" else x
    y = ber_axis(exact["ber"], *(pin.table["ber"] for pin in pins), target=target)
    if "gamma" in tables:
        notes.append(_straying_note(exact, tables["gamma"], x, x_column))
    if present and not x.limits[0] <= np.ravel(present[0].x)[0] <= x.limits[1]:  # type: ignore[index]
        notes.append(f"The present setting, {_amount(x.shown(present[0].x)[0], x)}, is off this axis.")
    if present:
        notes += under_axis_notes("The present BER", present[0].y, y)
    data = {name: column for name, column in exact.items() if name != "ber"}
    data |= {f"ber_{model}": table["ber"] for model, table in tables.items()} | simulated_data | pins.data()
    notes = [
        *simulated_notes,
        *notes,
        *tracking_notes(session.scenario),
        *present_notes,
        *(note for table in tables.values() for note in table.notes),
        *pins.notes,
    ]
    # Without the mark of the present setting, only a title can say where the curves hold.
    named = bool(present) or any(sweep.key in ("link.snr_db", "link.elevation_deg") for sweep in sweeps)
    title = "" if named else present_title(session.scenario, progress)
    return Plot(
        (Chart(x, y, tuple(items), title=title, follower=follower),), data, tuple(dict.fromkeys(notes)), aspect=0.85
    )


def _x_column(view: BerView) -> str:
    return "ebn0_db" if view.per_bit and view.axis.key == "link.snr_db" else view.axis.key


def _members(view: BerView, table: Table) -> Iterator[tuple[str, Marker, slice]]:
    """Yield the label, marker and rows of each curve in a table whose x axis runs fastest."""
    if view.family is None:
        yield "", "", slice(None)
        return
    parameter, length = PARAMETERS[view.family.key], len(table["ber"]) // len(view.family.values)
    name = f"${parameter.symbol}$ = " if parameter.symbol else "" if parameter.choices else f"{parameter.label} "
    for index, value in enumerate(view.family.values):
        label = Math(name + parameter.show(value, digits=6))
        yield label, SERIES_MARKERS[index], slice(index * length, (index + 1) * length)


def _curves(view: BerView, table: Table, style: Curve, marked: bool) -> Iterator[Curve]:
    for label, marker, rows in _members(view, table):
        name = f"{style.label}, {label.replace('$', '')}" if label else style.label
        x, y = table[_x_column(view)][rows], table["ber"][rows]
        yield replace(style, x=x, y=y, label="", name=name, marker=(marker or style.marker) if marked else "")


def _simulated(subject: Subject, exact: Table) -> tuple[list[Item], dict[str, FloatArray], list[str]]:
    run, view = subject.simulation, subject.session.view.ber
    if not view.simulated:
        return [], {}, []
    if run is None or simulated_sweeps(run.session.view.ber) != simulated_sweeps(view):
        return [], {}, ["Press Simulate for simulated points on this sweep."]
    current, table = is_current(subject), run.table
    colour = "simulated" if current else "stale"
    key = Curve((), (), "Simulated, 95%" if current else "Simulated (stale)", colour, "none", "o", low=(), high=())
    items: list[Item] = [key]
    for curve, (_, _, rows) in zip(_curves(view, table, key, marked=True), _members(view, table), strict=True):
        items.append(replace(curve, low=table["ber_low"][rows], high=table["ber_high"][rows]))
    bounded = (table["errors"] == 0) & (table["bits"] > 0)
    if bounded.any():
        items.append(
            Curve(
                table[_x_column(view)][bounded],
                table["ber_high"][bounded],
                "No errors: upper bound",
                colour,
                "none",
                "x",
            )
        )
    if not current:
        return items, {}, ["The simulated points are stale: they are from before an edit. Press Simulate."]
    stopped = ["The simulation was stopped early, so its intervals are wider."] if run.state == "stopped" else []
    return items, _on_rows_of(exact, table, view), stopped


def _on_rows_of(exact: Table, simulated: Table, view: BerView) -> dict[str, FloatArray]:
    """Return the simulated columns with each point in the row of its own x value, and NaN between them."""
    rows = np.isin(exact[view.axis.key], simulated[view.axis.key])
    columns = {name: np.full(len(rows), np.nan) for name in ("ber", "ber_low", "ber_high", "errors", "bits")}
    for name, column in columns.items():
        column[rows] = simulated[name]
    return prefixed("simulated", columns)


def _present(session: Session, progress: Progress) -> tuple[list[Curve], Follower | None, tuple[str, ...]]:
    """Return the mark of the present setting, the point that follows the time cursor along the pass, and notes."""
    scenario, column = session.scenario, _x_column(session.view.ber)
    if session.view.ber.family:
        return [], None, ()  # the present setting need not lie on any of the family's curves
    try:
        now = cached_ber(scenario, (), "exact", progress=progress)
        x = now[column][0] if column in now else present_value(scenario, column, progress)
    except InputError:
        return [], None, ()
    if x is None:
        return [], None, ()
    marks = [Curve([x], now["ber"], f"Present, {present_words(scenario, progress)}", "mark", "none", "*")]
    try:
        along = plotted_timeline(scenario, progress=progress)
    except InputError:
        return marks, None, now.notes
    moving = {"link.snr_db": "snr_db", "ebn0_db": "ebn0_db", "link.elevation_deg": "apparent_elevation_deg"}
    moving["receiver.carrier_offset_hz"] = "carrier_offset_hz"
    along_x = along[moving[column]] if column in moving else np.full(len(along["ber"]), x)
    return marks, Follower(along_x, along["ber"]), now.notes


def _straying_note(exact: Table, gamma: Table, axis: Axis, column: str) -> str:
    strays, worst, ratio = straying(exact, gamma)
    bound = f"{STRAY_FACTOR - 1:.0%}"
    if not strays.any():
        return f"Gamma stays within {bound} of exact here."
    x = axis.shown(exact[column])
    factor = f"{1 / ratio:.3g} times too low" if ratio < 1 else f"{ratio:.3g} times too high"
    first, last, at = (_amount(value, axis) for value in (x[strays].min(), x[strays].max(), x[worst]))
    return f"Gamma strays over {bound} from exact between {first} and {last}; at {at} it is {factor}."


def _amount(shown: float, axis: Axis) -> str:
    return f"{shown:.4g} {axis.unit}".replace("-", "−").replace(" °", "°").rstrip()
