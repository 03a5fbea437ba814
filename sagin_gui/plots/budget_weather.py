"""The weather's loss against the share of the year, with the link's margin on it."""

from dataclasses import replace

import numpy as np

from sagin_gui.plots.description import Axis, Chart, Curve, Item, Plot, Rule, Subject
from sagin_gui.plots.page import Panel, page
from sagin_model.base.work import Progress
from sagin_model.studies.answer_words import availability_words
from sagin_model.studies.availability import loss_by_share, present_availability
from sagin_model.studies.operating import present_title

WEATHER_PARTS = {
    "rain_db": Curve((), (), "Rain", "second", "dashed"),
    "cloud_db": Curve((), (), "Cloud", "reference", "dotted"),
    "scintillation_db": Curve((), (), "Scintillation", "printed", "dashdot", width=0.8),
    "sky_noise_db": Curve((), (), "Sky noise", "simulated", "long", width=0.8),
}


@page("budget-weather", Panel.BUDGET, "Weather", "The weather's loss against the share of the year")
def weather_plot(subject: Subject, progress: Progress) -> Plot:
    scenario = subject.session.scenario
    table, allowance_db = loss_by_share(scenario, progress=progress)
    share_pct = table["exceeded_pct"]
    items: list[Item] = [Curve(share_pct, table["total_db"], "All together", width=1.15)]
    items += [replace(style, x=share_pct, y=table[name]) for name, style in WEATHER_PARTS.items() if table[name].any()]
    data, top_db = dict(table), max(table["total_db"].max(), 0.01)
    if allowance_db >= 0:
        name = "Clear-sky margin" if scenario.link.c_over_i_db is None else "Loss that the link bears"
        items.append(Rule(allowance_db, f"{name}, {allowance_db:.1f} dB", dash="solid"))
        data["allowance_db"], top_db = np.array([allowance_db]), max(top_db, allowance_db)
    available, _ = present_availability(scenario, progress=progress)
    if available.value and not available.reason:
        items.append(Curve([100 - available.value], [allowance_db], "Outage", "mark", "none", "*"))
    if (chosen_pct := scenario.weather.exceeded_pct) is not None:
        items.append(Rule(chosen_pct, "In the budget", vertical=True, dash="dotted"))
    x = Axis("Share of the year in which it is exceeded", "%", log=True)
    chart = Chart(
        x, Axis("Loss", "dB", limits=(0, 1.06 * top_db)), tuple(items), title=present_title(scenario, progress)
    )
    return Plot((chart,), data, (availability_words(scenario, progress), *table.notes))
