"""Everything that a page draws, against the column that it stands for.

A new page, chart, axis or drawn item fails here until `DRAWN` has an entry for it.
"""

import re
from functools import partial

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from skyfield.api import wgs84
from skyfield.framelib import itrs

import sagin_model
from benchmarks.orbit_references import skyfield_time
from sagin_gui.plots.description import Curve, Field, Label, Patch
from tests.gui.plots import budget_pages, coded_pages, served_pages  # noqa: F401 - they add to DRAWN
from tests.gui.plots.cases import DRAWN, PINNED, SESSIONS, build, page_of, plot_of
from tests.gui.plots.drawn import (
    PIN,
    SNR,
    UNITS,
    Axes,
    Entry,
    curve,
    fits,
    in_time,
    key,
    ring,
    rule,
    same,
    shape,
    timed,
)
from tests.model.columns import geometry, path
from tests.model.columns.geometry import EQUATOR_M, FLATTENING
from tests.model.columns.outside import as_numbers


@DRAWN.of("globe")
def globe(session, data):
    camera, (flight, rise_s, _, set_s) = session.view.screen.camera, geometry.chosen_pass(session.scenario)
    now_s = rise_s + session.view.screen.cursor_fraction * (set_s - rise_s)
    latitude, longitude = np.radians([camera.latitude_deg, camera.longitude_deg])

    def show(name, position_m, on_ground=False):
        """The orthographic projection (Snyder 1987, 20-3 and 20-4), of an Earth drawn as a unit sphere."""
        x, y, z = (np.reshape(position_m, (3, -1)).T / [1, 1, 1 - FLATTENING] / EQUATOR_M).T
        radius, north, east = np.sqrt(x**2 + y**2 + z**2), np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x) - longitude
        right, up = np.cos(north) * np.sin(east), np.cos(latitude) * np.sin(north)
        up -= np.sin(latitude) * np.cos(north) * np.cos(east)
        facing = np.sin(latitude) * np.sin(north) + np.cos(latitude) * np.cos(north) * np.cos(east)
        seen = np.array([right, up]) * (1 if on_ground else radius)
        data[f"{name}_x"], data[f"{name}_y"] = np.where((facing < 0) & (np.hypot(*seen) < 1), np.nan, seen)
        return {"x": f"{name}_x", "y": f"{name}_y", "within": 1e-3}  # 6 km

    track = wgs84.latlon(data["satellite_latitude_deg"], data["satellite_longitude_deg"]).itrs_xyz.m
    satellite_m, terminal_m = flight.earth_fixed_m(now_s)
    lap_s = (rise_s + set_s) / 2 + 2 * np.pi * 60 / flight.satellite.model.no_kozai * np.linspace(-0.5, 0.5, 361)
    lap = flight.satellite.at(skyfield_time(lap_s))

    def is_footprint(patch):
        """From each point of its rim, the satellite stands at the mask."""
        right, up = np.vstack([*patch.rings, np.empty((0, 2))]).T
        rim = np.array([right, up, np.sqrt(np.abs(1 - right**2 - up**2))])
        radius = geometry.length(satellite_m / [1, 1, 1 - FLATTENING]) / EQUATOR_M
        x, y = data["satellite_x"][0], data["satellite_y"][0]
        sight = np.array([[x], [y], [np.sqrt(radius**2 - x**2 - y**2)]]) - rim
        elevation_deg = np.degrees(np.arcsin(np.sum(sight * rim, axis=0) / geometry.length(sight)))
        return np.allclose(elevation_deg, session.scenario["terminal.min_elevation_deg"], atol=0.1)

    entries = [
        ring(1, Patch),
        ring(1),
        shape(Patch, lambda item: item.colour == "land"),  # test_plots.py looks up places on it
        shape(Curve, lambda item: item.colour == "graticule" and np.isnan(item.x).any()),
        shape(Patch, is_footprint),
        curve("Ground track", **show("track", track, on_ground=True)),
        curve("", **show("lap", lap.frame_xyz(itrs).m, on_ground=True)),
        curve("Orbit", **show("orbit", itrs.rotation_at(skyfield_time(now_s)) @ lap.position.m)),
        curve("Line of sight", **show("sight", np.linspace(terminal_m, satellite_m, 24).T)),
        curve("Terminal", **show("terminal", terminal_m)),
        curve("Satellite", **show("satellite", satellite_m)),
    ]
    return [Axes(("^$", "^$"), entries)]


@DRAWN.of("sky")
def sky(session, data):
    seen = (90 - data["elevation_deg"]) * np.exp(1j * np.radians(90 - data["azimuth_deg"]))
    data |= {"east": seen.real, "north": seen.imag}

    def reads_out(item):
        return [(axis.unit, list(values)) for axis, values in item.readings] == [
            (f"° {name}", list(data[f"{name}_deg"])) for name in ("azimuth", "elevation")
        ]

    def at_bearing(bearing_deg, item):
        return np.degrees(np.arctan2(item.x, item.y)) % 360 == bearing_deg

    entries = [
        curve("Pass", "east", "north", within=1e-9, holds=reads_out),
        curve("Rise", "east", "north", within=1e-9, holds=reads_out, rows=[0]),
        ring(90 - session.scenario["terminal.min_elevation_deg"], label="Mask"),
        *map(ring, (30, 60, 90)),
        shape(Curve, lambda item: np.nanmax(np.abs(np.multiply(item.x, item.y))) == 0),
        *(shape(Label, partial(at_bearing, 90 * turn), f"^{name}$") for turn, name in enumerate("NESW")),
        shape(Label, lambda item: item.y == 60, "30°"),
        shape(Label, lambda item: item.y == 30, "60°"),
    ]
    return [Axes(("^$", "^$"), entries, ("east", "north"), within=1e-9)]


@DRAWN.of("orbit-plane")
def orbit_plane(session, data):
    scenario, passes = session.scenario, sagin_model.passes_table(session.scenario)
    period_s, state = geometry.newtons_orbit(*geometry.axis_and_eccentricity(scenario))
    perigee_s = scenario["orbit.epoch"].timestamp() - period_s * scenario["orbit.mean_anomaly_deg"] / 360
    time_s = np.linspace(*(as_numbers(passes[name])[0] for name in ("rise_utc", "set_utc")), 801)
    data["flown_x_m"], data["flown_y_m"] = state((time_s - perigee_s) % period_s)[:2]
    plane = [
        ring(EQUATOR_M, Patch),
        shape(Label, lambda item: item.x == item.y == 0, "Earth"),
        curve("Ellipse", "ellipse_x_m", "ellipse_y_m"),
        curve("Circle", "circle_x_m", "circle_y_m"),
    ]
    return [
        Axes(("perigee", "Across"), plane, ("flown_x_m", "flown_y_m"), within=geometry.PLACE_M),
        Axes(("True anomaly", "gap"), [curve("Ellipse minus circle", "true_anomaly_deg", "height_over_circle_m")]),
    ]


@DRAWN.of("pass")
def along_pass(session, data):
    """A pinned pass is moved so that the peaks fall together."""
    now, then = (sagin_model.passes_table(each)["peak_utc"][0] for each in (session.scenario, PINNED))
    data["moved_utc"] = data["pin1_time_utc"] + (now - then)

    def pin(column, right=False):
        moved = partial(same, column=data["moved_utc"], within=1e-5)
        return Entry(Curve, PIN, {"y": f"pin1_{column}"}, right, holds=lambda item: moved(item.x))

    doppler = timed("^Doppler", "doppler_hz"), timed("Circular", "doppler_circular_hz"), pin("doppler_hz")
    delay = timed("Delay", "delay_s"), pin("delay_s")
    clock = timed("Clock offset", "clock_offset_s", True), pin("clock_offset_s", True)
    quality = timed("BER", "ber"), pin("ber"), timed(SNR, "snr_db", True), pin("snr_db", True)
    return [
        in_time(data, ("Doppler", "Difference"), *doppler, timed("Difference", "doppler_circular_error_hz", True)),
        in_time(data, ("Delay", "Offset"), *delay, *clock),
        in_time(data, ("BER", SNR), *quality, rule("Target", "receiver.target_ber"), key(PIN)),
    ]


@DRAWN.of("pass-offset")
def pass_offset(_, data):
    data["lowest_offset_hz"] = -data["highest_offset_hz"]
    borne = rule(f"±{data['highest_offset_hz'][0]:.3g} Hz", "highest_offset_hz"), rule("", "lowest_offset_hz")
    errors = timed("^BER", "ber"), timed("no offset", "no_offset_ber"), rule("Target", "receiver.target_ber")
    return [
        in_time(data, ("Offset",), timed("Carrier offset", "carrier_offset_hz"), *borne),
        in_time(data, ("BER",), *errors),
    ]


@DRAWN.of("pass-detail")
def pass_detail(session, data):
    rates = timed("Doppler rate", "doppler_rate_hz_s"), timed("Relativistic", "relativistic_shift_hz", True)
    parts = timed("Velocity", "clock_velocity_s"), timed("Gravity", "clock_gravity_s")
    delays = timed("Sagnac", "sagnac_delay_s"), timed("Shapiro", "shapiro_delay_s", True)
    ionosphere = [timed("Ionosphere", "ionosphere_delay_s")] if session.scenario.atmosphere.tec_tecu else []
    return [
        in_time(data, ("Rate", "Shift"), *rates),
        in_time(data, ("Offset",), timed("Clock offset", "clock_offset_s"), *parts),
        in_time(data, ("Delay" if ionosphere else "Sagnac", "Shapiro"), *delays, *ionosphere),
    ]


@DRAWN.of("correlation-delay", "receiver.pilot_delay_s", "Pilot delay")
@DRAWN.of("correlation-doppler", "fading.residual_doppler_hz", "Residual Doppler")
def correlation(swept, name, session, data):
    data |= {f"now_{column}": value for column, value in sagin_model.correlation_table(session.scenario).items()}
    data[present := f"present_{swept}"] = session.scenario[swept]
    labels = {"rho_jakes": r"ρ_J\$", "rho_los": r"ρ_Z\$", "rho_sr": r"ρ_{SR}\$"}
    labels |= {"rho_sr_printed": "as printed"} if session.view.ber.printed else {}
    entries = [rule("Present", present, vertical=True), curve(PIN, f"pin1_{swept}", "pin1_rho_sr")]
    for column, label in labels.items():
        entries.append(curve(f"{label} = {data[f'now_{column}'][0]:.4f}$", swept, column))
        entries.append(curve("", present, f"now_{column}", within=1e-12))
    return [Axes((name, "Correlation"), entries)]


@DRAWN.of("channel-marginals", "amplitude")
@DRAWN.of("channel-tail", "amplitude_db")
def marginals(x, _, data):
    charts = []
    for law in ("pdf", "cdf"):
        entries = []
        for name, suffix, rows in (("channel", "", slice(0, None, 2)), ("estimate", ", estimate", slice(1, None, 2))):
            # A log scale leaves out the first four draws.
            enough = data[f"{name}_cdf_simulated"] > 4.5 / 200_000 if x == "amplitude_db" else True
            data[f"{name}_{law}_marked"] = np.where(enough, data[f"{name}_{law}_simulated"], np.nan)
            entries += [
                curve(f"^Exact{suffix}$", x, f"{name}_{law}_exact"),
                curve(f"^Gamma{suffix}$", x, f"{name}_{law}_gamma"),
                curve(f"Simulated {name}", x, f"{name}_{law}_marked", rows=rows),
            ]
        charts.append(Axes(("Amplitude", law.upper()), entries))
    return charts


def field(data, x, y, z, name):
    data |= {f"each_{column}": np.unique(data[column]) for column in (x, y)}

    def holds(item):
        places = np.meshgrid(item.x, item.y)
        return name in item.axis.label and same(places[0], data[x]) and same(places[1], data[y])

    return Entry(Field, "", {"x": f"each_{x}", "y": f"each_{y}", "z": z}, holds=holds)


@DRAWN.of("channel-joint", "pdf")
@DRAWN.of("channel-joint-cdf", "cdf")
def joint(law, _, data):
    drawn = partial(field, data, "channel_amplitude", "estimate_amplitude", name=law.upper())
    return [
        Axes(("Channel", "Estimate"), [drawn(f"{law}_{name.lower()}")], title=name) for name in ("Simulated", "Gamma")
    ]


@DRAWN.of("channel-trace")
def trace(*_):
    spectra = [
        curve(name, "spectrum_frequency_hz", f"spectrum_{name.lower()}_per_hz") for name in ("Simulated", "Jakes")
    ]
    return [Axes(("Time", "Power"), [curve("channel", "time_s", "power_db")]), Axes(("Doppler", "Density"), spectra)]


@DRAWN.of("channel-symbols")
def symbols(_, data):
    wrong = data["in_error"]
    entries = [
        curve("rightly", "in_phase", "quadrature", rows=~wrong),
        curve(rf"In error \({wrong.sum()} of {len(wrong)}\)", "in_phase", "quadrature", rows=wrong),
        curve("Sent", "sent_in_phase", "sent_quadrature"),
    ]
    return [Axes(("In-phase", "Quadrature"), entries)]


@DRAWN.of("ber")
def ber(session, data):
    view = session.view.ber
    x = "ebn0_db" if view.per_bit else view.axis.key
    name, moving = {
        "ebn0_db": ("E_b/N_0", "ebn0_db"),
        "link.snr_db": (SNR, "snr_db"),
        "link.elevation_deg": ("elevation", "apparent_elevation_deg"),
        "receiver.pilot_delay_s": ("Pilot delay", None),
    }[x]
    models = {"^Exact": "exact", "^Gamma": "gamma", "^As printed": "printed", "^Perfect": "perfect_estimate"}
    models = {label: f"ber_{model}" for label, model in (models | {"^AWGN": "awgn"}).items() if f"ber_{model}" in data}
    models |= {PIN: "pin1_ber"} if session.view.pins else {}
    members = {f"m = {m:g}$": data[view.family.key] == m for m in view.family.values} if view.family else {"": ...}
    entries = [rule("Target", "receiver.target_ber"), *map(key, models)]
    if view.family:  # m does not change it, so it is drawn once
        entries.append(curve("^AWGN$", x, models.pop("^AWGN"), rows=next(iter(members.values()))))
    for member, rows in members.items():
        entries += [curve(f"{label}.*{member}", x, column, rows=rows) for label, column in models.items()]
    if view.simulated:
        interval = {"x": x, "y": "simulated_ber", "low": "simulated_ber_low", "high": "simulated_ber_high"}
        entries += [key("^Simulated, 95%"), Entry(Curve, "^Simulated, 95%", interval)]
        if (unseen := data["simulated_errors"] == 0).any():
            entries += [key("upper bound"), curve("upper bound", x, "simulated_ber_high", rows=unseen)]
    if view.family:
        return [Axes((name, "BER"), [*entries, *(key(rf"^\$m\$ = {m:g}$") for m in view.family.values)])]
    now = sagin_model.budget_table(session.scenario) | sagin_model.ber_table(session.scenario)
    along = build("pass-detail", session.with_ber_view(simulated=False)).data
    data |= {
        f"{prefix}_{column}": table[column]
        for prefix, table in (("now", now), ("along", along))
        for column in (moving, "ber")
    }
    entries.append(rule("Present", f"now_{moving}", vertical=True, within=1e-12))
    return [Axes((name, "BER"), entries, (f"along_{moving}", "along_ber"))]


@DRAWN.of("ber-map")
def ber_map(session, data):
    x, y = "receiver.pilot_delay_s", "fading.residual_doppler_hz"
    data |= {f"present_{swept}": session.scenario[swept] for swept in (x, y)}
    places = [np.log(np.unique(data[swept])) for swept in (y, x)]
    log_ber = RegularGridInterpolator(places, np.log(data["ber"]).reshape(len(places[0]), -1), bounds_error=False)

    def on_target(item):
        ber = np.exp(log_ber(np.log([item.y, item.x]).T))
        return np.isfinite(ber).sum() > 20 and np.allclose(ber[np.isfinite(ber)], data["receiver.target_ber"])

    entries = [
        field(data, x, y, "ber", "BER"),
        shape(Curve, on_target, f"Target, {data['receiver.target_ber']}$"),
        curve("Present", f"present_{x}", f"present_{y}"),
    ]
    return [Axes(("Pilot delay", "Residual Doppler"), entries)]


@DRAWN.of("pilots")
def pilots(_, data):
    longest_ms, best_us = data["longest_interval_s"][0] * 1e3, data["best_interval_s"][0] * 1e6
    errors = [
        curve("Mean", "interval_s", "ber_mean"),
        curve("Worst", "interval_s", "ber_highest"),
        curve(PIN, "pin1_interval_s", "pin1_ber_mean"),
        rule("Target", "receiver.target_ber"),
        rule(f"up to {longest_ms:.3g} ms", "longest_interval_s", vertical=True),
    ]
    rates = [
        curve("Ideal code", "interval_s", "usable_rate_bit_s"),
        curve("Overhead", "interval_s", "overhead", right=True),
        curve(PIN, "pin1_interval_s", "pin1_usable_rate_bit_s"),
        curve(f"peak, at {best_us:.3g} µs", "best_interval_s", "best_usable_rate_bit_s"),
        rule("", "longest_interval_s", vertical=True),
    ]
    return [Axes(("Pilot interval", "BER"), errors), Axes(("Pilot interval", "Rate", "Share"), rates)]


def chart_faults(chart, wanted, data):
    names = [axis.label for axis in (chart.x, chart.y, chart.right) if axis]
    if (
        len(names) != len(wanted.names)
        or not all(map(re.search, wanted.names, names))
        or wanted.title not in chart.title
    ):
        yield f"The axes are {names} under “{chart.title}”, not {wanted.names} under “{wanted.title}”."
    left = list(chart.items)
    for entry in wanted.entries:
        found = [index for index, item in enumerate(left) if entry.matches(item, chart, data)]
        if found:
            del left[found[0]]
        else:
            yield f"No {entry.kind.__name__} “{entry.label}” shows {entry.columns} on its axis and in its unit."
    for item in left:
        yield f"No entry fits the {type(item).__name__} “{getattr(item, 'label', '') or getattr(item, 'name', '')}”."
    followed = (
        [values for values in (chart.follower.x, chart.follower.y) if values is not None] if chart.follower else []
    )
    if len(followed) != len(wanted.follower) or not all(
        same(values, data[column], within=wanted.within) and fits(axis, column)
        for values, column, axis in zip(followed, wanted.follower, (chart.x, chart.y), strict=False)
    ):
        yield f"The time cursor does not follow {wanted.follower}."


@pytest.mark.parametrize("case", SESSIONS)
def test_every_drawn_item_shows_its_column(case):
    assert page_of(case) in DRAWN, "Nothing says what this page should draw."
    plot, session = plot_of(case), SESSIONS[case]
    data = {name: session.scenario[name] for name in ("receiver.target_ber", "link.carrier_hz")} | dict(plot.data)
    charts = zip(plot.charts, DRAWN[page_of(case)](session, data), strict=True)
    assert not (found := [fault for pair in charts for fault in chart_faults(*pair, data)]), "\n".join(found)


@pytest.mark.parametrize("case", SESSIONS)
def test_every_curve_in_a_legend_is_in_view(case):
    for chart in plot_of(case).charts:
        for item in chart.items:
            if isinstance(item, Curve) and item.label and np.size(item.x):
                sides = (("x", item.x), ("right" if item.right else "y", item.y))
                shown = [(getattr(chart, side).shown(values), *chart.span(side)) for side, values in sides]
                assert np.all([(low <= values) & (values <= high) for values, low, high in shown], 0).any(), item.label


def test_the_facts_beside_the_ellipse_are_its_columns():
    plot = plot_of("orbit-plane")
    columns = {re.sub(r"(_m|_s|_m_s)$", "", name): name for name in sagin_model.orbit_table(SESSIONS["pass"].scenario)}
    columns["excess"] = columns.pop("period_excess")
    assert len(plot.facts) == len(columns)
    for label, text in plot.facts:
        (column,) = [name for words, name in columns.items() if re.sub("[- ]", "_", label.lower()).startswith(words)]
        number, _, unit = text.partition(" ")
        units = (
            {"m/s": 1, "km/s": 1e3}
            if column.endswith("_m_s")
            else next(UNITS[end] for end in UNITS if column.endswith(end))
        )
        assert float(number) * units[unit] == pytest.approx(plot.data[column][0], rel=1e-4), label


def test_the_elevation_in_a_title_is_that_of_the_ray():
    titles = {case: " ".join(chart.title for chart in plot_of(case).charts) for case in SESSIONS}
    stated = {case: found for case, title in titles.items() if (found := re.search(r"(\d+\.?(\d*))°", title))}
    assert {"pilots", "budget-absorption, at the peak"} <= stated.keys()
    for case, found in stated.items():
        apparent_deg = path.present_ray(SESSIONS[case].scenario).apparent_deg
        assert float(found[1]) == round(apparent_deg, len(found[2])), case
