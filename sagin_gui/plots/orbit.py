"""The sky plot and the orbit's plane."""

from dataclasses import replace

import numpy as np

from sagin_gui.plots.axes import si_axis
from sagin_gui.plots.constellation import WindowFollower, with_breaks
from sagin_gui.plots.description import Axis, Chart, Curve, Follower, Item, Label, Patch, Plot, Subject, cursor_fraction
from sagin_gui.plots.page import Panel, page
from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import EARTH_EQUATORIAL_RADIUS_M
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, posix_seconds
from sagin_model.base.work import Progress
from sagin_model.studies.constellation import has_constellation
from sagin_model.studies.handover import moments
from sagin_model.studies.orbit import ELLIPSE_QUANTITIES, orbit_plane, orbit_shape, pass_in_plane
from sagin_model.studies.timeline import plotted_motion
from sagin_model.text.quantities import format_quantity

_TURN_RAD = np.linspace(0, 2 * np.pi, 181)
UNIT_CIRCLE = np.column_stack([np.cos(_TURN_RAD), np.sin(_TURN_RAD)])
_LONGEST_STEP_DEG = 20
_COMPASS = {"N": (0, 1), "E": (1, 0), "S": (0, -1), "W": (-1, 0)}
_UNITS = {"_m_s": "m/s", "_m": "m", "_s": "s", "": ""}


def circle(radius: float, colour: str) -> Curve:
    return Curve(radius * UNIT_CIRCLE[:, 0], radius * UNIT_CIRCLE[:, 1], colour=colour, width=0.6)


@page("sky", Panel.ORBIT, "", "The satellite in the terminal's sky")
def sky_plot(subject: Subject, progress: Progress) -> Plot:
    """The zenith is at the centre and north is up, with east to the right as on a map."""
    scenario = subject.session.scenario
    draw = _served_sky if has_constellation(scenario) else _pass_sky
    curves, follower, data = draw(subject, progress)
    rim = 90 - min(scenario.terminal.min_elevation_deg, 0)  # a mask below 0° lies outside the frame, which is at 0°
    items: list[Item] = [Curve((-rim, rim, np.nan, 0, 0), (0, 0, np.nan, -rim, rim), colour="grid", width=0.6)]
    items += [circle(radius, "grid") for radius in (30, 60)]
    items.append(circle(90, "frame"))
    items += [Label((rim + 13) * east, (rim + 13) * north, name) for name, (east, north) in _COMPASS.items()]
    items += [Label(1, 90 - elevation_deg, f"{elevation_deg}°", (0, 1)) for elevation_deg in (30, 60)]
    mask = UNIT_CIRCLE * (90 - scenario.terminal.min_elevation_deg)
    mask_reading = (Axis(unit="° elevation"), np.full(len(mask), scenario.terminal.min_elevation_deg))
    items += [
        *curves,
        Curve(mask[:, 0], mask[:, 1], "Mask", "reference", "dotted", width=0.7, readings=(mask_reading,)),
    ]
    axis = Axis(limits=(-rim - 23, rim + 23))
    return Plot((Chart(axis, axis, tuple(items), equal=True, frame=False, follower=follower),), data, aspect=0.95)


def _pass_sky(subject: Subject, progress: Progress) -> tuple[list[Curve], Follower, Table]:
    data, path = _sky_path(plotted_motion(subject.session.scenario, progress=progress), "Pass")
    rise = replace(path, x=np.take(path.x, [0]), y=np.take(path.y, [0]), label="Rise", dash="none", marker="^")
    return [path, rise], Follower(np.asarray(path.x), np.asarray(path.y)), data


def _served_sky(subject: Subject, progress: Progress) -> tuple[list[Curve], Follower, Table]:
    """Draw the stretch at the time cursor, and those before and after it. A day's would be one blot."""
    table = moments(subject.session.scenario, progress=progress)
    time_s, stretch = posix_seconds(table["time_utc"]), table["stretch"]
    row = max(
        int(np.searchsorted(time_s, np.interp(cursor_fraction(subject), (0, 1), time_s[[0, -1]]), "right")) - 1, 0
    )
    now, last = stretch[row] or -1, stretch[: row + 1].max() - bool(stretch[row])
    near = np.isin(stretch, (last, last + 1 + bool(stretch[row]))) & (stretch > 0)
    own, others = (
        with_breaks(Table({name: each[rows] for name, each in table.items()})) for rows in (stretch == now, near)
    )
    data, serving = _sky_path(own, "Serving")
    neighbours = replace(_sky_path(others, "Last, next")[1], colour="second", width=0.7)
    follower = WindowFollower(*_sky_point(table["azimuth_deg"], table["elevation_deg"]), times_s=time_s)
    return [neighbours, serving], follower, data


def _sky_path(motion: Table, label: str) -> tuple[Table, Curve]:
    x, y = _sky_point(motion["azimuth_deg"], motion["elevation_deg"])
    # North turns about when a moving terminal crosses a pole; the two sides are not joined.
    x[1:][np.hypot(np.diff(x), np.diff(y)) > _LONGEST_STEP_DEG] = np.nan
    readings = ((Axis(unit="° azimuth"), motion["azimuth_deg"]), (Axis(unit="° elevation"), motion["elevation_deg"]))
    data = Table({name: motion[name] for name in ("time_utc", "azimuth_deg", "elevation_deg")})
    return data, Curve(x, y, label, readings=readings)


@page("orbit-plane", Panel.ORBIT, "Orbit plane", "The ellipse beside the circle through its perigee")
def plane_plot(subject: Subject, progress: Progress) -> Plot:
    scenario = subject.session.scenario
    table = orbit_plane(scenario, progress=progress)
    items: list[Item] = [
        Patch((UNIT_CIRCLE * EARTH_EQUATORIAL_RADIUS_M,), "sea"),
        Label(0, 0, "Earth"),
        Curve(table["ellipse_x_m"], table["ellipse_y_m"], "Ellipse"),
        Curve(table["circle_x_m"], table["circle_y_m"], "Circle through perigee", "gamma", "dashed"),
    ]
    try:
        along = pass_in_plane(scenario, progress=progress)
        follower = Follower(along["x_m"], along["y_m"])
    except InputError:  # the shape is worth showing without a pass
        follower = None
    x, y = (Axis(label, "1000 km", 1e6) for label in ("Towards perigee", "Across"))
    gap = Curve(table["true_anomaly_deg"], table["height_over_circle_m"], "Ellipse minus circle")
    charts = (
        Chart(x, y, tuple(items), equal=True, follower=follower),
        Chart(Axis("True anomaly", "°"), si_axis("Radial gap", "m", table["height_over_circle_m"]), (gap,)),
    )
    shape = orbit_shape(scenario, progress=progress)
    facts = tuple((label, _with_unit(name, shape[name][0])) for name, label in ELLIPSE_QUANTITIES.items())
    notes = ("Heights here are above the equatorial radius, 6378.137 km.",)
    return Plot(charts, table | shape, notes, side_by_side=True, facts=facts, aspect=0.48)


def _sky_point(azimuth_deg: Floats, elevation_deg: Floats) -> tuple[FloatArray, FloatArray]:
    azimuth_rad = np.radians(azimuth_deg)
    return (90 - elevation_deg) * np.sin(azimuth_rad), (90 - elevation_deg) * np.cos(azimuth_rad)


def _with_unit(column: str, value: float) -> str:
    unit = next(unit for ending, unit in _UNITS.items() if column.endswith(ending))
    return format_quantity(value, unit, digits=7 if unit == "m" else 5)
