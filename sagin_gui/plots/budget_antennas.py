"""Each antenna's pattern, with the angle at which it has the other end."""

import numpy as np

from sagin_gui.plots.description import Axis, Chart, Curve, Follower, Plot, Subject, prefixed
from sagin_gui.plots.page import Panel, page
from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.studies.budget import present_budget
from sagin_model.studies.derived import link_elevation_words
from sagin_model.studies.link_ends import ENDS, sender_and_receiver
from sagin_model.studies.patterns import antenna_pattern
from sagin_model.studies.timeline import plotted_link


@page("budget-antennas", Panel.BUDGET, "Antennas", "The antennas' patterns")
def antennas_plot(subject: Subject, progress: Progress) -> Plot:
    scenario = subject.session.scenario
    now, where = present_budget(scenario, progress), f"At {link_elevation_words(scenario, progress)}"
    try:
        along = plotted_link(scenario, progress=progress)
    except InputError:  # a designed orbit has a budget even without a pass
        along = now
    charts: list[Chart] = []
    data: dict[str, FloatArray] = {}
    for end in ENDS:
        angle, gain = f"{end}_off_axis_deg", f"{end}_gain_dbi"
        table = antenna_pattern(scenario, end, float(np.nanmax([*along[angle], *now[angle]])))
        data |= prefixed(end, table)
        items = (
            Curve(table["off_axis_deg"], table["gain_dbi"], "Pattern"),
            Curve(now[angle], now[gain], where, "mark", "none", "*"),
        )
        low_dbi, high_dbi = table["gain_dbi"].min(), table["gain_dbi"].max()
        room_db, reach_deg = max(0.08 * (high_dbi - low_dbi), 1), table["off_axis_deg"][-1]
        x = Axis("Angle off the axis", "°", limits=(-0.03 * reach_deg, 1.03 * reach_deg))
        y = Axis("Gain", "dBi", limits=(low_dbi - room_db, high_dbi + room_db))
        title = f"{end.capitalize()}, {'sending' if end == sender_and_receiver(scenario)[0] else 'receiving'}"
        follower = None if along is now else Follower(along[angle], along[gain])
        charts.append(Chart(x, y, items, title=title, follower=follower))
    return Plot(tuple(charts), data, tuple(dict.fromkeys((*now.notes, *along.notes))), side_by_side=True, aspect=0.45)
