"""What the pages of the link budget should draw, and the outside values of their data."""

from functools import partial

import numpy as np
import pytest

from sagin_gui.plots.description import Label, Patch
from tests.gui.plots.cases import COLUMNS, DRAWN, build
from tests.gui.plots.drawn import (
    SNR,
    Axes,
    curve,
    in_time,
    rule,
    shape,
    timed,
)
from tests.gui.plots.page_data import prefixed, timeline
from tests.model.columns import ends, geometry, path, receiver, sheet
from tests.model.columns.geometry import ANGLE_DEG, PLACE_M
from tests.model.columns.links import grid
from tests.model.columns.outside import Outside, containing, on_rows, stacked

_WEATHER = {"^Rain": "rain_db", "^Cloud": "cloud_db", "^Scint": "scintillation_db", "^Sky noise": "sky_noise_db"}


@DRAWN.of("budget")
def budget(session, data):
    """A bar for each step, from the level before it to the level after, and one for the result. The first is on top."""
    levels_db = [0, *data["level_db"]]
    bars = [*zip(data["step"], levels_db, levels_db[1:], strict=False), (SNR, 0, levels_db[-1])]
    (chart,) = build("budget", session).charts
    assert chart.x.scale == 1 and "dB" in chart.x.unit
    least_db = np.ptp(levels_db) / 250  # a small step is widened until it shows

    def spans(name, start_db, end_db, patch):
        (left, bottom), (right, top) = patch.rings[0].min(axis=0), patch.rings[0].max(axis=0)
        is_named = name in chart.y.categories[round((bottom + top) / 2)]
        ends = left == pytest.approx(min(start_db, end_db)) and abs(right - max(start_db, end_db)) < least_db
        return is_named and ends and (patch.colour == "second") == (end_db < start_db and name != SNR)

    def states(name, change_db, label):
        number, unit = label.text.replace("−", "-").split()[:2]
        is_named = name in chart.y.categories[round(label.y)]
        return is_named and abs(float(number) - change_db) <= 0.005 and (unit == "dBW") == (name == bars[0][0])

    entries = [shape(Patch, partial(spans, *bar)) for bar in bars]
    entries += [shape(Label, partial(states, name, end - start), "dB") for name, start, end in bars]
    return [Axes(("Running sum", "^$"), entries)]


@DRAWN.of("budget-path")
def bent_path(session, data):
    x = "apparent_elevation_deg"
    data["present_deg"] = path.present_ray(session.scenario).apparent_deg
    present = rule("Link elevation", "present_deg", vertical=True, within=geometry.ANGLE_DEG)
    lengths = [curve("Bent path", x, "path_length_m"), curve("Straight", x, "straight_length_m"), present]
    gaps = [curve("Bent minus straight", x, "excess_length_m"), curve("Lift", x, "elevation_lift_deg", right=True)]
    return [Axes(("Apparent elevation", "Length"), lengths), Axes(("Apparent elevation", "Excess", "Lift"), gaps)]


@DRAWN.of("budget-absorption")
def absorption(*_):
    gases = {"Total": "absorption_db", "Oxygen": "oxygen_db", "Water vapour": "water_vapour_db"}
    entries = [curve(label, "frequency_hz", column) for label, column in gases.items()]
    return [Axes(("Frequency", "Absorption"), [*entries, rule("Carrier", "link.carrier_hz", vertical=True)])]


@COLUMNS.of("budget-path")
def bent_path_columns(session, data):
    elevation_deg = 90 * np.linspace(0, 1, len(data["apparent_elevation_deg"])) ** 2
    rows = slice(None, None, len(elevation_deg) // 6)
    rays = map(path.present_ray, grid(session.scenario, {"link.elevation_deg": elevation_deg[rows]}))
    columns = [
        {
            "path_length_m": Outside(ray.length_m, PLACE_M),
            "straight_length_m": Outside(ray.straight_m, PLACE_M),
            "excess_length_m": Outside(ray.length_m - ray.straight_m, 0.01),
            "elevation_lift_deg": Outside(ray.apparent_deg - ray.geometric_deg, ANGLE_DEG),
        }
        for ray in rays
    ]
    return {"apparent_elevation_deg": Outside(elevation_deg, 1e-9)} | on_rows(rows, stacked(columns))


@COLUMNS.of("budget-absorption")
def absorption_columns(session, data):
    rows = slice(None, None, 25)
    ray, vapour_g_m3 = path.present_ray(session.scenario), session.scenario["atmosphere.water_vapour_g_m3"]
    oxygen_db, vapour_db = np.transpose([ray.gases_db(hz, vapour_g_m3) for hz in data["frequency_hz"][rows]])
    gases = {"oxygen_db": oxygen_db, "water_vapour_db": vapour_db, "absorption_db": oxygen_db + vapour_db}
    columns = {name: Outside(level_db, share=path.GAS_SHARE) for name, level_db in gases.items()}
    ends = Outside([1e9, 1e12], share=1e-9, of=lambda column: column[[0, -1]])
    return {"frequency_hz": ends} | on_rows(rows, columns)


@COLUMNS.of("budget")
def budget_columns(session, _):
    steps = sheet.downlink_steps(session.scenario)
    if session.scenario.atmosphere.optical_thickness is not None:
        absorption_db = path.budget_row(session.scenario)["absorption_db"].value
        renamed = {"Oxygen": ("Absorption", -absorption_db)}
        steps = dict(renamed.get(title, (title, db)) for title, db in steps.items() if title != "Water vapour")
    return {
        "step": containing(steps),
        "change_db": Outside(list(steps.values()), path.LEVEL_DB),
        "level_db": Outside(np.cumsum(list(steps.values())), path.LEVEL_DB),
    }


@COLUMNS.of("pass-link")
def link_columns(session, data):
    return timeline(session.scenario, data)


@DRAWN.of("pass-link")
def link(_, data):
    gains = timed("Satellite antenna", "satellite_gain_dbi"), timed("Terminal antenna", "terminal_gain_dbi", True)
    losses = {"Gases": "absorption_db", "Weather": "weather_db"} | _WEATHER
    return [
        in_time(data, ("Satellite", "Terminal"), *gains),
        in_time(data, ("Loss",), *map(timed, losses, losses.values())),
        in_time(data, ("C/N_0",), timed("C/N_0", "cn0_db_hz")),
    ]


@COLUMNS.of("budget-antennas")
def antenna_columns(session, data):
    columns = {}
    for end in ends.ENDS:
        angles_deg = data[f"{end}_off_axis_deg"]
        gains_dbi = [path.decibels(ends.gains(session.scenario, end, angle)[0]) for angle in angles_deg]
        from_the_axis = Outside(True, of=lambda column: column[0] == 0 and np.all(np.diff(column) > 0))
        columns |= prefixed(end, {"off_axis_deg": from_the_axis, "gain_dbi": Outside(gains_dbi, 1e-6)})
    return columns


@DRAWN.of("budget-antennas")
def antennas(session, data):
    data |= prefixed("along", build("pass-link", session).data)
    data |= prefixed("now", {name: each.value for name, each in path.budget_row(session.scenario).items()})
    charts = []
    for end in ends.ENDS:
        x, y = f"{end}_off_axis_deg", f"{end}_gain_dbi"
        entries = [curve("Pattern", x, y), curve("^At 47°", f"now_{x}", f"now_{y}", within=1e-3)]
        sends = (end == "satellite") == (session.scenario.link.direction == "down")
        title = f"{end.capitalize()}, {'sending' if sends else 'receiving'}"
        charts.append(Axes(("off the axis", "Gain"), entries, (f"along_{x}", f"along_{y}"), title))
    return charts


def _outage(scenario):
    """Return the share of the year at which the link just closes, and how far C/N₀ has then fallen."""
    required_db = receiver.required_snr_db(receiver.point_of(scenario), scenario.receiver.target_ber)
    share_pct = receiver.outage_pct(scenario, None, required_db)
    clear, rainy = (path.budget_row(each) for each in grid(scenario, {"weather.exceeded_pct": (None, share_pct)}))
    return share_pct, clear["cn0_db_hz"].value - rainy["cn0_db_hz"].value


@COLUMNS.of("budget-weather")
def weather_columns(session, data):
    scenario, rows = session.scenario, slice(None, None, 9)
    gases_db = path.budget_row(scenario)["absorption_db"].value
    found = [ends.weather_db(scenario, scenario.link.elevation_deg, gases_db, p) for p in data["exceeded_pct"][rows]]
    columns = {name: [row[name] for row in found] for name in found[0]}
    columns["total_db"] = np.add(columns["weather_db"], columns["sky_noise_db"])
    return on_rows(rows, {name: Outside(column, share=path.GAS_SHARE) for name, column in columns.items()}) | {
        "exceeded_pct": Outside([0.001, 50], share=1e-9, of=lambda column: column[[0, -1]]),
        "allowance_db": Outside(_outage(scenario)[1], 0.01),
    }


@DRAWN.of("budget-weather")
def weather(session, data):
    data |= {"outage_pct": _outage(session.scenario)[0], "chosen_pct": session.scenario.weather.exceeded_pct}
    entries = [curve(label, "exceeded_pct", column) for label, column in (_WEATHER | {"together": "total_db"}).items()]
    entries += [
        rule(f"{data['allowance_db'][0]:.1f} dB", "allowance_db"),
        rule("In the budget", "chosen_pct", vertical=True),
        curve("Outage", "outage_pct", "allowance_db", within=data["outage_pct"] / 100),
    ]
    return [Axes(("Share of the year", "Loss"), entries)]
