"""Where the satellite and the terminal are over the turning Earth, for the globe."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress
from sagin_model.orbit.frames import to_earth_fixed, to_geodetic
from sagin_model.orbit.look import footprint_half_angle_deg, look
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.constellation import Service, has_constellation, service
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.geometry import Geometry, chosen_pass, find_geometry, terminal_of, window_s

_SAMPLES, _SAMPLES_IN_A_DAY = 601, 8641
_LAP = np.linspace(-0.5, 0.5, 361)
_FOOTPRINT_ANGLES_RAD = np.linspace(0, 2 * np.pi, 97)[:, None]


@dataclass(frozen=True)
class Moment:
    """Earth-fixed positions at one time. The footprint, where the satellite is above the mask, is in unit vectors.

    `name` is that of a constellation's serving satellite.
    """

    time_s: float
    terminal_m: FloatArray
    satellite_m: FloatArray | None = None
    orbit_m: FloatArray | None = None
    footprint: FloatArray | None = None
    in_sight: bool = True
    name: str = ""


@dataclass(frozen=True)
class Track:
    """The chosen pass in Earth-fixed metres.

    Without a pass, `notes` says why. It then stands still where the satellite is highest, or has only the terminal.
    """

    time_s: FloatArray
    terminal_m: FloatArray
    satellite_m: FloatArray | None = None
    revolution_m: FloatArray | None = None
    inertial_orbit_m: FloatArray | None = None
    mask_deg: float = 0.0
    notes: tuple[str, ...] = ()
    in_sight: bool = True

    @property
    def terminal_moves(self) -> bool:
        return bool(np.ptp(self.terminal_m, axis=0).max() > 0.01)

    def at(self, fraction: float) -> Moment:
        place = fraction * (len(self.time_s) - 1)
        first = min(int(place), len(self.time_s) - 2)

        def between(samples: FloatArray) -> FloatArray:
            return samples[first] + (samples[first + 1] - samples[first]) * (place - first)

        time_s, terminal_m = float(between(self.time_s)), between(self.terminal_m)
        if self.satellite_m is None or self.inertial_orbit_m is None:
            return Moment(time_s, terminal_m)
        satellite_m = between(self.satellite_m)
        orbit_m = to_earth_fixed(self.inertial_orbit_m, time_s)
        footprint = _footprint(satellite_m, terminal_m, self.mask_deg)
        return Moment(time_s, terminal_m, satellite_m, orbit_m, footprint, self.in_sight)

    def table(self) -> Table:
        columns = {"time_utc": utc_column(self.time_s)}
        for name, position_m in (("satellite", self.satellite_m), ("terminal", self.terminal_m)):
            if position_m is not None:
                names = (f"{name}_latitude_deg", f"{name}_longitude_deg", f"{name}_height_m")
                columns |= dict(zip(names, to_geodetic(position_m), strict=True))  # type: ignore[arg-type]
        return Table(columns, self.notes)


@dataclass(frozen=True, kw_only=True)
class ServedTrack(Track):
    """The whole window under a constellation. Its moments have the satellite that serves, if any."""

    found: Service
    names: NDArray[Any]

    def at(self, fraction: float) -> Moment:
        moment = super().at(fraction)
        time_s = np.array([moment.time_s])
        (terminal_m,) = to_earth_fixed(self.found.sky.terminal.state(time_s).position_m, time_s)
        if (stretch := self.found.stretch_at(moment.time_s)) is None:
            return Moment(moment.time_s, terminal_m)
        fleet, satellite = self.found.sky.fleet, self.found.satellite[stretch]
        lap_s = moment.time_s + fleet.period_s(satellite) * _LAP
        orbit_m = to_earth_fixed(fleet.fly(np.full(_LAP.size, satellite), lap_s).position_m, moment.time_s)
        satellite_m = orbit_m[_LAP.size // 2]
        footprint = _footprint(satellite_m, terminal_m, self.mask_deg)
        return Moment(moment.time_s, terminal_m, satellite_m, orbit_m, footprint, name=self.names[stretch])


def shown_track(scenario: Scenario, progress: Progress) -> Track:
    """Return what the time cursor runs along: the window if there is a constellation, and else the chosen pass."""
    if not has_constellation(scenario):
        return track(scenario, progress=progress)
    found = service(scenario, progress=progress)
    time_s, names = np.linspace(*found.sky.window_s, _SAMPLES), found.labels()
    terminal_m = to_earth_fixed(found.sky.terminal.state(time_s).position_m, time_s)
    return ServedTrack(time_s, terminal_m, mask_deg=scenario.terminal.min_elevation_deg, found=found, names=names)


@cached
def track(scenario: Scenario, progress: Progress) -> Track:
    try:
        found, chosen = chosen_pass(scenario, progress)
    except InputError as error:
        return _without_a_pass(scenario, str(error), progress)
    return _along(scenario, found, np.linspace(chosen.rise_s, chosen.set_s, _SAMPLES))


def _along(scenario: Scenario, found: Geometry, time_s: FloatArray) -> Track:
    terminal_m = to_earth_fixed(found.terminal.state(time_s).position_m, time_s)
    satellite_m = to_earth_fixed(found.orbit.state(time_s).position_m, time_s)
    lap_s = (time_s[0] + time_s[-1]) / 2 + found.orbit.ellipse().period_s * _LAP
    try:
        inertial_m = found.orbit.state(lap_s).position_m
    except InputError:  # it decays within the lap, so only the pass is drawn
        lap_s = time_s
        inertial_m = found.orbit.state(lap_s).position_m
    mask_deg = scenario.terminal.min_elevation_deg
    return Track(time_s, terminal_m, satellite_m, to_earth_fixed(inertial_m, lap_s), inertial_m, mask_deg)


def _without_a_pass(scenario: Scenario, reason: str, progress: Progress) -> Track:
    terminal, (start_s, stop_s) = terminal_of(scenario), window_s(scenario)
    with suppress(InputError):  # an orbit that cannot be flown leaves the terminal alone
        if not (found := find_geometry(scenario, progress=progress)).passes:
            time_s = np.linspace(start_s, min(stop_s, start_s + SECONDS_PER_DAY), _SAMPLES_IN_A_DAY)
            elevation_deg = look(found.orbit, terminal, time_s).elevation_deg
            path = _along(scenario, found, np.full(2, time_s[elevation_deg.argmax()]))
            highest = f"{elevation_deg.max():.0f}°".replace("-", "−")
            span = "in the first day" if stop_s > time_s[-1] else "in the window"
            drawn = (
                f"It is drawn at its highest {span}, at {highest}. Click in its footprint to put the terminal there."
            )
            return replace(path, notes=(drawn, reason), in_sight=False)
    still_s = np.full(2, start_s)
    return Track(still_s, to_earth_fixed(terminal.state(still_s).position_m, still_s), notes=(reason,))


def _footprint(satellite_m: FloatArray, terminal_m: FloatArray, mask_deg: float) -> FloatArray:
    radius_m = float(np.linalg.norm(satellite_m))
    half_angle_rad = np.radians(footprint_half_angle_deg(radius_m, float(np.linalg.norm(terminal_m)), mask_deg))
    up = satellite_m / radius_m
    across = np.linalg.svd(up[None])[2][1:]  # two unit vectors at right angles to `up`
    ring = np.cos(_FOOTPRINT_ANGLES_RAD) * across[0] + np.sin(_FOOTPRINT_ANGLES_RAD) * across[1]
    return np.cos(half_angle_rad) * up + np.sin(half_angle_rad) * ring
