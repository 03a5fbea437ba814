"""Measured Doppler over the prediction."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sagin_gui.plots.axes import si_axis, time_axis
from sagin_gui.plots.description import Chart, Curve, Plot, Rule, Subject
from sagin_gui.plots.page import Panel, page
from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, posix_seconds
from sagin_model.base.work import Progress
from sagin_model.studies.measured import measured_doppler, pass_indices
from sagin_model.text.quantities import format_quantity

_MOST_DOTS = 5000  # more dots than pixels add nothing
_SHORTEST_BREAK_S = 60


@page(
    "pass-measured",
    Panel.PASS,
    "Measured",
    "Measured against predicted Doppler",
    wanted=lambda subject: subject.session.measurement is not None,
)
def measured_plot(subject: Subject, progress: Progress) -> Plot:
    session, measurement = subject.session, subject.session.measurement
    if measurement is None:
        raise InputError(
            "No measurement is loaded. Choose File ▸ Load Measured Doppler, for a table of time and frequency "
            "or a CCSDS TDM."
        )
    table = measured_doppler(session.scenario, measurement, progress)
    all_time_s = posix_seconds(table["time_utc"])
    pass_index = pass_indices(session.scenario, all_time_s, progress)
    order = np.argsort(all_time_s)[:: 1 + len(all_time_s) // _MOST_DOTS]
    time_s = all_time_s[order]
    x = time_axis(time_s[0], time_s[-1], session.view.local_time)
    room_s = max(0.015 * (time_s[-1] - time_s[0]), 1e-3)  # or the frame hides the first and the last dot
    x = replace(x, limits=(time_s[0] - room_s, time_s[-1] + room_s))
    breaks = _breaks(time_s, pass_index[order])
    predicted_hz = np.insert(table["doppler_hz"][order], breaks, np.nan)
    overlay = (
        Curve(time_s, table["measured_doppler_hz"][order], measurement.name or "Measured", "second", "none", "."),
        Curve(np.insert(time_s, breaks, time_s[breaks]), predicted_hz, "Predicted", width=0.7),
    )
    label = _residual_label(table, int(pass_index.max()) + 1, measurement.offset_per_pass)
    residual = Curve(time_s, table["residual_hz"][order], label, "second", "none", ".")
    charts = (
        Chart(x, si_axis("Doppler", "Hz", table["doppler_hz"], table["measured_doppler_hz"]), overlay),
        Chart(x, si_axis("Residual", "Hz", table["residual_hz"]), (Rule(0, colour="reference"), residual)),
    )
    return Plot(charts, table, table.notes, aspect=0.95)


def _breaks(time_s: FloatArray, pass_index: NDArray[np.intp]) -> NDArray[np.intp]:
    """Return the samples that follow a gap. The prediction is known only at the samples, and a chord is not it."""
    steps_s = np.diff(time_s)
    longest_s = max(_SHORTEST_BREAK_S, 5 * np.median(steps_s)) if len(steps_s) else 0
    return np.flatnonzero((steps_s > longest_s) | (np.diff(pass_index) != 0)) + 1


def _residual_label(table: Table, pass_count: int, offset_per_pass: bool) -> str:
    values_hz = (table["rms_hz"][0], table["offset_hz"].min(), table["offset_hz"].max())
    rms, lowest, highest = (format_quantity(value_hz, "Hz", digits=3) for value_hz in values_hz)
    if pass_count == 1:
        return f"Residual: RMS {rms}, after an offset of {lowest}"
    if offset_per_pass:
        return f"Residual: RMS {rms}, after {pass_count} offsets, {lowest} to {highest}"
    return f"Residual: RMS {rms}, after one offset of {lowest}"
