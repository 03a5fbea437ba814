"""The channel's distributions, its trace in time, and the equalised symbols."""

from dataclasses import replace

import numpy as np

from sagin_gui.plots.axes import si_axis
from sagin_gui.plots.description import Axis, Chart, Curve, Field, Plot, Subject, prefixed
from sagin_gui.plots.page import Panel, has_fading, page
from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress
from sagin_model.studies import channel
from sagin_model.studies.operating import present_title

_FEWEST_DRAWS = 5


@page(
    "channel-marginals",
    Panel.CHANNEL,
    "Marginals",
    "Distribution of the channel and its estimate",
    False,
    wanted=has_fading,
)
@page("channel-tail", Panel.CHANNEL, "Log tail", "The distributions' lower tail", True, wanted=has_fading)
def marginals_plot(logarithmic: bool, subject: Subject, progress: Progress) -> Plot:
    scenario = subject.session.scenario
    table = channel.marginals(scenario, logarithmic, progress=progress)
    x = table["amplitude_db" if logarithmic else "amplitude"]
    x_axis = Axis("Amplitude", "dB re RMS" if logarithmic else "× RMS")

    def simulated(name: str, law: str) -> FloatArray:
        """A log scale would magnify the noise of the last few draws, so those are left out."""
        enough = table[f"{name}_cdf_simulated"] * channel.PAIR_COUNT >= _FEWEST_DRAWS * logarithmic
        return np.where(enough, table[f"{name}_{law}_simulated"], np.nan)

    charts = []
    for law in ("pdf", "cdf"):
        curves = [
            Curve(x, table[f"channel_{law}_exact"], "Exact"),
            Curve(x, table[f"channel_{law}_gamma"], "Gamma", "gamma", "dashed"),
            Curve(x[::2], simulated("channel", law)[::2], "Simulated channel", "simulated", "none", "+"),
            Curve(x[1::2], simulated("estimate", law)[1::2], "Simulated estimate", "simulated", "none", "x"),
        ]
        if scenario.receiver.pilot_noise:  # with a clean pilot the estimate's law is the channel's
            curves += [
                Curve(x, table[f"estimate_{law}_exact"], "Exact, estimate", dash="dashdot", width=0.7),
                Curve(x, table[f"estimate_{law}_gamma"], "Gamma, estimate", "gamma", "dotted", width=0.7),
            ]
        top = 2 * table[f"channel_{law}_exact"].max()
        y_axis = Axis(law.upper(), log=logarithmic, limits=(top * 1e-8, top) if logarithmic else None)
        charts.append(Chart(x_axis, y_axis, tuple(curves)))
    return Plot(tuple(charts), table, table.notes, side_by_side=True, aspect=0.45)


@page(
    "channel-joint", Panel.CHANNEL, "Joint PDF", "Joint PDF of the channel and its estimate", "pdf", wanted=has_fading
)
@page(
    "channel-joint-cdf",
    Panel.CHANNEL,
    "Joint CDF",
    "Joint CDF of the channel and its estimate",
    "cdf",
    wanted=has_fading,
)
def joint_plot(law: str, subject: Subject, progress: Progress) -> Plot:
    table = channel.joint(subject.session.scenario, progress=progress)
    amplitude = np.unique(table["channel_amplitude"])
    grids = {
        "Simulated": table[f"{law}_simulated"].reshape(len(amplitude), -1),
        "Bivariate Gamma": table[f"{law}_gamma"].reshape(len(amplitude), -1),
    }
    scale = Axis(f"Joint {law.upper()}", limits=(0, max(grid.max() for grid in grids.values())))
    x, y = (Axis(label, "× RMS", limits=(amplitude[0], amplitude[-1])) for label in ("Channel", "Estimate"))
    charts = tuple(Chart(x, y, (Field(amplitude, amplitude, z, scale),), title=title) for title, z in grids.items())
    return Plot(charts, table, table.notes, side_by_side=True, aspect=0.42)


@page("channel-trace", Panel.CHANNEL, "Trace", "Fading in time, and the Jakes spectrum", wanted=has_fading)
def trace_plot(subject: Subject, progress: Progress) -> Plot:
    trace, spectrum = (
        study(subject.session.scenario, progress=progress) for study in (channel.trace, channel.spectrum)
    )
    frequency_hz = spectrum["frequency_hz"]
    spectra = (
        Curve(frequency_hz, spectrum["simulated_per_hz"], "Simulated scatter", "simulated", width=0.7),
        Curve(frequency_hz, spectrum["jakes_per_hz"], "Jakes", dash="dashed"),
    )
    top_per_hz = 1.2 * spectrum["simulated_per_hz"].max()
    power = Curve(trace["time_s"], trace["power_db"], "Simulated channel", "simulated", width=0.7)
    charts = (
        Chart(si_axis("Time", "s", trace["time_s"]), Axis("Power", "dB re mean"), (power,)),
        Chart(si_axis("Doppler", "Hz", frequency_hz), Axis("Density", "1/kHz", 1e-3, limits=(0, top_per_hz)), spectra),
    )
    return Plot(charts, trace | prefixed("spectrum", spectrum), side_by_side=True, aspect=0.42)


@page("channel-symbols", Panel.CHANNEL, "Symbols", "The equalised constellation")
def symbols_plot(subject: Subject, progress: Progress) -> Plot:
    received, sent = channel.constellation(subject.session.scenario, progress=progress)
    x, y, wrong = received["in_phase"], received["quadrature"], received["in_error"]
    items = (
        Curve(x[~wrong], y[~wrong], "Decided rightly", "simulated", "none", "."),
        Curve(x[wrong], y[wrong], f"In error ({wrong.sum()} of {len(wrong)})", "second", "none", "x", 0.55),
        Curve(sent["in_phase"], sent["quadrature"], "Sent", "mark", "none", "+", 1.5),
    )
    title = present_title(subject.session.scenario, progress)
    axis = Axis("In-phase", "× RMS", limits=(-1.7, 1.7))
    chart = Chart(axis, replace(axis, label="Quadrature"), items, title=title, equal=True)
    return Plot((chart,), received | prefixed("sent", sent), received.notes, aspect=0.9)
