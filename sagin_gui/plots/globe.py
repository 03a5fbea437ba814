"""The globe: an orthographic view of the Earth, in units of its radius."""

import json
from dataclasses import replace
from functools import cache, lru_cache
from typing import TypeAlias

import numpy as np

from sagin_gui.plots.constellation import serving_notes
from sagin_gui.plots.description import Axis, Chart, Curve, Item, Patch, Plot, Subject
from sagin_gui.plots.orbit import UNIT_CIRCLE, circle
from sagin_gui.plots.page import Panel, page
from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import EARTH_EQUATORIAL_RADIUS_M, EARTH_FLATTENING
from sagin_model.base.resource_files import resource_path
from sagin_model.base.work import Progress
from sagin_model.orbit.display_positions import DisplayPositions
from sagin_model.orbit.fleets import ElementFleet, WalkerFleet
from sagin_model.orbit.frames import from_geodetic, to_geodetic
from sagin_model.session.view import Camera
from sagin_model.studies.constellation import fleet_of, has_constellation
from sagin_model.studies.geometry import window_s
from sagin_model.studies.track import Moment, ServedTrack, Track, shown_track

# Dividing by these turns the ellipsoid into the unit sphere.
EARTH_RADII_M = EARTH_EQUATORIAL_RADIUS_M * np.array([1, 1, 1 - EARTH_FLATTENING])
_LONGEST_RIM_STEP_RAD = 0.05
Dots: TypeAlias = DisplayPositions | WalkerFleet


@page("globe", Panel.ORBIT, "Globe", "The satellite on the globe")
def globe_plot(subject: Subject, progress: Progress) -> Plot:
    screen = subject.session.view.screen
    path = shown_track(subject.session.scenario, progress=progress)
    camera = screen.camera or default_camera(path)
    items = (*earth_items(camera), *track_items(path, camera), *moving_items(path.at(screen.cursor_fraction), camera))
    if dots := constellation_dots(subject, progress):
        x, y = _line(dots.earth_fixed_m(path.at(screen.cursor_fraction).time_s).astype(float), camera)
        items = (*items[:4], Curve(x, y, "Constellation", "frame", "none", "."), *items[4:])
    axis = Axis(limits=(-1 / camera.zoom, 1 / camera.zoom))
    notes = (*path.notes, *serving_notes(subject, screen.cursor_fraction, progress))
    return Plot((Chart(axis, axis, items, equal=True, frame=False),), path.table(), notes, aspect=1.05)


def constellation_dots(subject: Subject, progress: Progress) -> Dots | None:
    scenario = subject.session.scenario
    if not has_constellation(scenario):
        return None
    fleet = fleet_of(scenario, progress=progress)
    if isinstance(fleet, ElementFleet):
        return DisplayPositions(fleet.element_sets, *window_s(scenario), progress)
    assert isinstance(fleet, WalkerFleet)
    return fleet


def caption(path: Track, moment: Moment) -> str:
    """Say which satellite of a constellation serves, and where a terminal that moves is."""
    lines = [moment.name or "No satellite"] * isinstance(path, ServedTrack)
    if path.terminal_moves:
        latitude_deg, longitude_deg, _ = (float(each[0]) for each in to_geodetic(moment.terminal_m))
        north, east = "NS"[latitude_deg < 0], "EW"[longitude_deg < 0]
        lines.append(f"Terminal at {abs(latitude_deg):.1f}°{north} {abs(longitude_deg):.1f}°{east}")
    return "\n".join(lines)


def default_camera(path: Track) -> Camera:
    """Look at the terminal from a little nearer the equator, from far enough to see the whole orbit."""
    centre_m = path.terminal_m[len(path.terminal_m) // 2 * isinstance(path, ServedTrack)]
    if between := not path.in_sight and path.satellite_m is not None:  # so that both are on the near side
        centre_m = _beneath(_beneath(path.terminal_m[:1]) + 1.01 * _beneath(path.satellite_m[:1]))
    latitude_deg, longitude_deg, _ = (float(each[0]) for each in to_geodetic(centre_m))
    latitude_deg -= np.copysign(20, latitude_deg) * (not between)
    camera = Camera(latitude_deg=latitude_deg, longitude_deg=longitude_deg, zoom=1)
    reach = 1.1
    for fraction in np.linspace(0, 1, 9):  # the orbit swings around as the Earth turns
        if (orbit_m := path.at(fraction).orbit_m) is not None:
            reach = max(reach, np.nanmax(np.abs(project(orbit_m, camera)[:, :2])))
    return camera.model_copy(update={"zoom": max(float(1 / (1.04 * reach)), 0.005)})


def project(earth_fixed_m: FloatArray, camera: Camera) -> FloatArray:
    """Return right, up and towards the viewer."""
    return np.atleast_2d(earth_fixed_m) @ (_view_axes(camera) / EARTH_RADII_M).T


def place_at(right: float, up: float, camera: Camera) -> tuple[float, float] | None:
    """Return the latitude and longitude under a point of the view, or None off the Earth."""
    if right**2 + up**2 > 1:
        return None
    towards = np.sqrt(1 - right**2 - up**2)
    latitude_deg, longitude_deg, _ = to_geodetic(
        (np.array([[right, up, towards]]) @ _view_axes(camera)) * EARTH_RADII_M
    )
    return float(latitude_deg[0]), float(longitude_deg[0])


def hidden(seen: FloatArray) -> np.ndarray:
    """Return which projected points are behind the Earth."""
    return (seen[:, 2] < 0) & (seen[:, 0] ** 2 + seen[:, 1] ** 2 < 1)


@lru_cache(maxsize=4)
def earth_items(camera: Camera) -> list[Item]:
    points_m, ring_ends = _land_outlines()
    rings = np.split(project(points_m, camera), ring_ends)
    land = [shape for ring in rings if (ring[:, 2] > 0).any() for shape in _near_side(ring)]
    return [
        Patch((UNIT_CIRCLE,), "sea"),
        Patch(tuple(land), "land"),
        Curve(*_line(_graticule_m(), camera), colour="graticule", width=0.4),
        circle(1, "graticule"),
    ]


def track_items(path: Track, camera: Camera) -> list[Item]:
    items: list[Item] = []
    if path.satellite_m is not None and path.revolution_m is not None:
        lap = Curve(*_line(_beneath(path.revolution_m), camera), colour="second", dash="dotted", width=0.7)
        items = [lap, Curve(*_line(_beneath(path.satellite_m), camera), "Ground track", "second", width=1.2)]
        items = items if path.in_sight else [replace(lap, label="Ground track")]
    if isinstance(path, ServedTrack) and path.terminal_moves:
        items.append(Curve(*_line(path.terminal_m, camera), "Route", "second", width=1.2))
    return items


def moving_items(moment: Moment, camera: Camera) -> list[Item]:
    terminal = Curve(*_line(moment.terminal_m, camera), "Terminal", "mark", "none", "^")
    if moment.satellite_m is None or moment.orbit_m is None or moment.footprint is None:
        return [terminal]
    footprint = project(_beneath(moment.footprint), camera)
    # Under a mask below 0°, a distant satellite's footprint is more than half the Earth.
    side = np.sign(moment.footprint[0] @ moment.satellite_m)
    if _signed_area(footprint) * footprint[:, 2].mean() * side < 0:  # the inside must be on the left
        footprint = footprint[::-1]
    sight_m = moment.terminal_m + np.linspace(0, 1, 24)[:, None] * (moment.satellite_m - moment.terminal_m)
    return [
        Patch(tuple(_near_side(footprint)) if (footprint[:, 2] > 0).any() else (), "exact", 0.2),
        Curve(*_line(moment.orbit_m, camera), "Orbit", width=0.8),
        *[Curve(*_line(sight_m, camera), "Line of sight", "cursor", "dashed", width=0.8)] * moment.in_sight,
        terminal,
        Curve(*_line(moment.satellite_m, camera), "Satellite", "cursor", "none", "o"),
    ]


def legend_keys(path: Track) -> list[Curve]:
    camera = default_camera(path)
    served = next((moment for moment in map(path.at, np.linspace(0, 1, 101)) if moment.satellite_m is not None), None)
    items = (*track_items(path, camera), *moving_items(served or path.at(0), camera))
    return [replace(item, x=(), y=()) for item in items if isinstance(item, Curve) and item.label]


@cache
def _land_outlines() -> tuple[FloatArray, np.ndarray]:
    """Return all coast points in Earth-fixed metres, and where each ring ends. Land is on a ring's left."""
    rings = []
    for polygon in json.loads(resource_path("land.json").read_text(encoding="utf-8"))["polygons"]:
        for index, ring in enumerate(map(np.array, polygon)):
            rings.append(ring if (_signed_area(ring) > 0) == (index == 0) else ring[::-1])
    longitude_deg, latitude_deg = np.concatenate(rings).T
    return from_geodetic(latitude_deg, longitude_deg, np.zeros(len(latitude_deg))), np.cumsum(list(map(len, rings)))[
        :-1
    ]


@cache
def _graticule_m() -> FloatArray:
    sweep_deg = np.append(np.linspace(-1, 1, 91), np.nan)
    meridians = [(90 * sweep_deg, np.full(92, longitude)) for longitude in range(-180, 180, 30)]
    parallels = [(np.full(92, latitude), 180 * sweep_deg) for latitude in range(-60, 90, 30)]
    latitude_deg, longitude_deg = np.hstack(meridians + parallels)
    return from_geodetic(latitude_deg, longitude_deg, np.zeros(len(latitude_deg)))


def _view_axes(camera: Camera) -> FloatArray:
    latitude, longitude = np.radians([camera.latitude_deg, camera.longitude_deg])
    right = [-np.sin(longitude), np.cos(longitude), 0]
    up = [-np.sin(latitude) * np.cos(longitude), -np.sin(latitude) * np.sin(longitude), np.cos(latitude)]
    towards = [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    return np.array([right, up, towards])


def _beneath(earth_fixed_m: FloatArray) -> FloatArray:
    return earth_fixed_m / np.linalg.norm(earth_fixed_m / EARTH_RADII_M, axis=1, keepdims=True)


def _line(earth_fixed_m: FloatArray, camera: Camera) -> tuple[FloatArray, FloatArray]:
    seen = project(earth_fixed_m, camera)
    seen[hidden(seen)] = np.nan
    return seen[:, 0], seen[:, 1]


def _near_side(ring: FloatArray) -> list[FloatArray]:
    """Return a closed surface ring with its far side pressed onto the rim, so that filling it fills the near side."""
    far = ring[:, 2] < 0
    if not far.any():
        return [ring[:, :2]]
    angle = np.unwrap(np.arctan2(ring[:, 1], ring[:, 0]))
    radius = np.where(far, 1, np.hypot(ring[:, 0], ring[:, 1]))
    # A short step on the far side can swing far around the rim, and must not cut across the disc.
    steps = np.where(far[1:] | far[:-1], np.ceil(np.abs(np.diff(angle)) / _LONGEST_RIM_STEP_RAD), 1).clip(1)
    place = np.append(0, np.cumsum(steps))
    angle, radius = (np.interp(np.arange(place[-1] + 1), place, each) for each in (angle, radius))
    shape = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    around_far_pole = angle[-1] - angle[0] < -np.pi  # it then outlines the rest of the disc
    return [shape, UNIT_CIRCLE] if around_far_pole else [shape]


def _signed_area(ring: FloatArray) -> float:
    return float(ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1]) / 2
