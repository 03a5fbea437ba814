"""The correlations against pilot delay or residual Doppler."""

from dataclasses import replace

from sagin_gui.plots.axes import parameter_axis
from sagin_gui.plots.description import Axis, Chart, Curve, Item, Math, Plot, Rule, Subject
from sagin_gui.plots.page import Panel, has_fading, page
from sagin_gui.plots.pins import Pins
from sagin_model.base.work import Progress
from sagin_model.studies.correlation import DELAY_KEY, DOPPLER_KEY, cached_correlation, span_of_cycles
from sagin_model.studies.operating import present_value, require_fading


@page(
    "correlation-delay", Panel.CORRELATION, "By delay", "Correlation against pilot delay", DELAY_KEY, wanted=has_fading
)
@page(
    "correlation-doppler",
    Panel.CORRELATION,
    "By Doppler",
    "Correlation against residual Doppler",
    DOPPLER_KEY,
    wanted=has_fading,
)
def correlation_plot(key: str, subject: Subject, progress: Progress) -> Plot:
    session = subject.session
    require_fading(session.scenario)
    sweeps = (span_of_cycles(session.scenario, key, cycles=1, points=401),)
    table = cached_correlation(session.scenario, sweeps, progress=progress)
    now = cached_correlation(session.scenario, (), progress=progress)
    pins = Pins(session, lambda scenario: cached_correlation(scenario, sweeps, progress=progress))
    present = present_value(session.scenario, key, progress) or 0.0
    styles = {
        "rho_jakes": Curve((), (), "$ρ_J$", "reference", "dashed"),
        "rho_los": Curve((), (), "$ρ_Z$", "second", "dashdot"),
        "rho_sr": Curve((), (), "$ρ_{SR}$"),
    }
    if session.view.ber.printed:
        styles["rho_sr_printed"] = Curve((), (), "$ρ_{SR}$ as printed", "printed", "dotted")
    items: list[Item] = []
    for column, style in styles.items():
        label = Math(f"{style.label} = {now[column][0]:.4f}".replace("-", "−"))
        items.append(replace(style, x=table[key], y=table[column], label=label, name=Math(style.label)))
        items.append(Curve([present], now[column], colour=style.colour, dash="none", marker="o"))
    items.append(Rule(present, "Present setting", vertical=True))
    items += [pin.curve(pin.table[key], pin.table["rho_sr"], in_legend=True) for pin in pins]
    chart = Chart(parameter_axis(key, table[key]), Axis("Correlation", limits=(-0.5, 1.06)), tuple(items))
    return Plot((chart,), table | pins.data(), (*table.notes, *pins.notes))
