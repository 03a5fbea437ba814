"""The budget as steps, the bent path, and absorption by frequency."""

import numpy as np

from sagin_gui.plots.axes import si_axis
from sagin_gui.plots.description import Axis, Chart, Curve, Item, Label, Math, Patch, Plot, Rule, Subject
from sagin_gui.plots.page import Panel, page
from sagin_model.base.work import Progress
from sagin_model.studies import budget
from sagin_model.studies.derived import link_elevation_deg, link_elevation_words


@page("budget", Panel.BUDGET, "Steps", "The link budget")
def steps_plot(subject: Subject, progress: Progress) -> Plot:
    table = budget.budget_steps(subject.session.scenario, progress=progress)
    levels = table["level_db"]
    starts, ends = np.append(levels - table["change_db"], 0), np.append(levels, levels[-1])
    low, high = min(ends.min(), 0), max(ends.max(), 0)
    width = max(high - low, 1)
    items: list[Item] = []
    for row, (start, end) in enumerate(zip(starts[::-1], ends[::-1], strict=True)):
        left, right = min(start, end), max(start, end, min(start, end) + width / 300)  # a step of 0 stays visible
        box = np.array([[left, row - 0.36], [right, row - 0.36], [right, row + 0.36], [left, row + 0.36]])
        unit = "dBW" if row == len(levels) else "dB"
        items.append(Patch((box,), "mark" if row == 0 else "exact" if end >= start else "second"))
        items.append(Label(right + width / 80, row, f"{_signed(end - start)} {unit}", (0, 0.5)))
    x = Axis(
        f"Running sum at {link_elevation_words(subject.session.scenario, progress)}",
        "dB",
        limits=(low - 0.03 * width, high + 0.38 * width),
    )
    y = Axis(limits=(-0.6, len(levels) + 0.6), categories=(Math("$E_s/N_0$"), *table["step"][::-1].tolist()))
    return Plot((Chart(x, y, tuple(items)),), table, table.notes, aspect=0.62)


def _signed(value_db: float) -> str:
    return f"{value_db:+.{2 if abs(value_db) >= 0.1 else 4}f}".replace("-", "−") if value_db else "0"


@page("budget-path", Panel.BUDGET, "Bent path", "The bent against the straight path")
def path_plot(subject: Subject, progress: Progress) -> Plot:
    table = budget.path_by_elevation(subject.session.scenario, progress=progress)
    elevation_deg, x = table["apparent_elevation_deg"], Axis("Apparent elevation", "°")
    present = Rule(link_elevation_deg(subject.session.scenario, progress), "Link elevation", vertical=True)
    lengths = (
        Curve(elevation_deg, table["path_length_m"], "Bent path"),
        Curve(elevation_deg, table["straight_length_m"], "Straight line", "second", "dashed"),
        present,
    )
    gaps = (
        Curve(elevation_deg, table["excess_length_m"], "Bent minus straight"),
        Curve(elevation_deg, table["elevation_lift_deg"], "Lift (right)", "second", "dashed", right=True),
    )
    charts = (
        Chart(x, si_axis("Length", "m", table["path_length_m"]), lengths),
        Chart(x, si_axis("Excess length", "m", table["excess_length_m"]), gaps, Axis("Lift in elevation", "°")),
    )
    return Plot(charts, table, table.notes, side_by_side=True, aspect=0.42)


@page("budget-absorption", Panel.BUDGET, "Absorption", "Absorption by frequency")
def absorption_plot(subject: Subject, progress: Progress) -> Plot:
    scenario = subject.session.scenario
    table = budget.absorption_by_frequency(scenario, progress=progress)
    frequency_hz, total_db = table["frequency_hz"], table["absorption_db"]
    items = (
        Curve(frequency_hz, total_db, "Total"),
        Curve(frequency_hz, table["oxygen_db"], "Oxygen", "second", "dashed", width=0.7),
        Curve(frequency_hz, table["water_vapour_db"], "Water vapour", "reference", "dotted", width=0.8),
        Rule(scenario.link.carrier_hz, "Carrier", vertical=True),
    )
    limits = (max(total_db.min(), 1e-12) / 30, max(total_db.max(), 1e-9) * 2)
    x, y = Axis("Frequency", "GHz", 1e9, log=True), Axis("Absorption", "dB", log=True, limits=limits)
    chart = Chart(x, y, items, title=f"At {link_elevation_words(scenario, progress)}")
    return Plot((chart,), table, table.notes)
