"""BER curves against any parameter, for up to two families at once."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sagin_gui.plots.axes import ber_axis, parameter_axis, under_axis_notes
from sagin_gui.plots.ber_curves import BerCurves, Source
from sagin_gui.plots.description import Axis, Chart, Curve, Follower, Item, Plot, Rule, Subject, prefixed
from sagin_gui.plots.page import Panel, page
from sagin_gui.plots.pins import Pins
from sagin_gui.plots.simulation import points_for, simulated_sweeps, stale_points, sweeps_of
from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.scenario.sweep_keys import EBN0_KEY, SHADOWING_KEY, SNR_KEY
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

    x_column = _x_column(view)
    simulated_rows = np.isin(exact[view.axis.key], simulated_sweeps(view)[-1].values)
    styled = [(replace(_STYLES[model], key=model), table) for model, table in tables.items()]
    styled += [(pin.curve((), (), in_legend=True), pin.table) for pin in pins]
    sources = [Source(style, table[x_column], table["ber"]) for style, table in styled]
    simulated_data, simulated_notes = (
        _add_points(subject, sources, pins, simulated_rows) if view.simulated else ({}, [])
    )
    curves = BerCurves(view, simulated_rows, sources)
    notes += curves.notes
    target = session.scenario.receiver.target_ber
    present, present_ber, follower, present_notes = _present(session, progress)
    items: list[Item] = [*curves.items(), Rule(target, "Target", dash="solid", colour="reference")]

    x = parameter_axis(x_column, exact[x_column], view.axis.logarithmic and x_column == view.axis.key)
    y = ber_axis(exact["ber"], *(pin.table["ber"] for pin in pins), target=target)
    if "gamma" in tables:
        notes.append(_straying_note(exact, tables["gamma"], x, x_column))
    if present and x.limits and not x.limits[0] <= present.value <= x.limits[1]:
        notes.append(f"The present setting, {_amount(present.value / x.scale, x)}, is off this axis.")
    if present:
        items.append(present)
        notes += under_axis_notes("The present BER", present_ber, y)
    swept = {sweep.key for sweep in sweeps}
    if SHADOWING_KEY in swept and not swept.isdisjoint((SNR_KEY, EBN0_KEY)):
        notes.append("The SNR is the mean received, after the shadowing's loss.")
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
    named = bool(present) or not swept.isdisjoint((SNR_KEY, EBN0_KEY, "link.elevation_deg"))
    title = "" if named else present_title(session.scenario, progress)
    return Plot(
        (Chart(x, y, tuple(items), title=title, follower=follower),), data, tuple(dict.fromkeys(notes)), aspect=0.85
    )


def _x_column(view: BerView) -> str:
    return EBN0_KEY if view.per_bit and view.axis.key == SNR_KEY else view.axis.key


def _add_points(
    subject: Subject, sources: list[Source], pins: Pins, rows: NDArray[np.bool_]
) -> tuple[dict[str, FloatArray], list[str]]:
    """Give the exact curve and the pins their simulated points. Return the points' columns, and notes."""
    data: dict[str, FloatArray] = {}
    notes = []
    owners = {0: ("simulated", subject.session.scenario)}
    for place, pin in enumerate(pins, len(sources) - len(pins)):
        owners[place] = (f"pin{pin.index + 1}_simulated", pin.scenario)
    for place, (prefix, scenario) in owners.items():
        if points := points_for(subject, scenario):
            sources[place] = replace(sources[place], points=points.table())
            data |= prefixed(prefix, {name: _on_rows(rows, column) for name, column in points.table().items()})
            if not points.finished and not (subject.simulation and subject.simulation.state == "running"):
                notes.append("The simulation was stopped early, so its intervals are wider.")
    if sources[0].points is None and (stale := stale_points(subject)):
        sources[0] = replace(sources[0], points=stale.table(), stale=True)
        notes.append("The simulated points are stale: they are from before an edit. Press Simulate.")
    elif sources[0].points is None:
        notes.append("Press Simulate for simulated points on this sweep.")
    return data, notes


def _on_rows(rows: NDArray[np.bool_], column: FloatArray) -> FloatArray:
    """Return a simulated column with each point in the row of its own x value, and NaN between them."""
    spread = np.full(len(rows), np.nan)
    spread[rows] = column
    return spread


def _present(session: Session, progress: Progress) -> tuple[Rule | None, float, Follower | None, tuple[str, ...]]:
    """Return the line at the present setting, the BER there, the point that follows the time cursor, and notes."""
    scenario, column = session.scenario, _x_column(session.view.ber)
    if session.view.ber.families:
        return None, np.nan, None, ()  # the present setting need not lie on any of the family's curves
    try:
        now = cached_ber(scenario, (), "exact", progress=progress)
        x = now[column][0] if column in now else present_value(scenario, column, progress)
    except InputError:
        return None, np.nan, None, ()
    if x is None:
        return None, np.nan, None, ()
    mark = Rule(x, f"Present, {present_words(scenario, progress)}", vertical=True, key="present")
    try:
        along = plotted_timeline(scenario, progress=progress)
    except InputError:
        return mark, now["ber"][0], None, now.notes
    moving = {"link.snr_db": "snr_db", "ebn0_db": "ebn0_db", "link.elevation_deg": "apparent_elevation_deg"}
    moving["receiver.carrier_offset_hz"] = "carrier_offset_hz"
    along_x = along[moving[column]] if column in moving else np.full(len(along["ber"]), x)
    return mark, now["ber"][0], Follower(along_x, along["ber"]), now.notes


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
