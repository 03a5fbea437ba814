"""Measured Doppler over the prediction."""

import numpy as np

from sagin_gui.plots.axes import si_axis, time_axis
from sagin_gui.plots.description import Chart, Curve, Plot, Rule, Subject
from sagin_model.base.errors import InputError
from sagin_model.base.table import posix_seconds
from sagin_model.base.work import Progress
from sagin_model.studies.measured import measured_doppler
from sagin_model.text.quantities import format_quantity


def measured_plot(subject: Subject, progress: Progress) -> Plot:
    session = subject.session
    if session.measurement is None:
        raise InputError(
            "No measurement is loaded. Choose File ▸ Load Measured Doppler, for a CSV of time and frequency."
        )
    table = measured_doppler(session.scenario, session.measurement, progress)
    order = np.argsort(table["time_utc"])[:: 1 + len(table["time_utc"]) // 5000]  # more dots than pixels add nothing
    time_s = posix_seconds(table["time_utc"])[order]
    x = time_axis(time_s[0], time_s[-1], session.view.local_time)
    rms, offset = (format_quantity(table[name][0], "Hz", digits=3) for name in ("rms_hz", "offset_hz"))
    overlay = (
        Curve(
            time_s, table["measured_doppler_hz"][order], session.measurement.name or "Measured", "second", "none", "."
        ),
        Curve(time_s, table["doppler_hz"][order], "Predicted", width=0.7),
    )
    residual = Curve(
        time_s, table["residual_hz"][order], f"Residual: RMS {rms}, after an offset of {offset}", "second", "none", "."
    )
    charts = (
        Chart(x, si_axis("Doppler", "Hz", table["doppler_hz"], table["measured_doppler_hz"]), overlay),
        Chart(x, si_axis("Residual", "Hz", table["residual_hz"]), (Rule(0, colour="reference"), residual)),
    )
    return Plot(charts, table, table.notes, aspect=0.95)
