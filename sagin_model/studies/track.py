"""Where the satellite and the terminal are over the turning Earth, for the globe."""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress
from sagin_model.orbit.frames import to_earth_fixed, to_geodetic
from sagin_model.orbit.look import footprint_half_angle_deg
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.geometry import chosen_pass, terminal_of

_SAMPLES = 601
_FOOTPRINT_ANGLES_RAD = np.linspace(0, 2 * np.pi, 97)[:, None]


@dataclass(frozen=True)
class Moment:
    """Earth-fixed positions at one time. The footprint, where the satellite is above the mask, is in unit vectors."""

    time_s: float
    terminal_m: FloatArray
    satellite_m: FloatArray | None = None
    orbit_m: FloatArray | None = None
    footprint: FloatArray | None = None


@dataclass(frozen=True)
class Track:
    """The chosen pass in Earth-fixed metres. Without a pass it holds the terminal alone, and `notes` says why."""

    time_s: FloatArray
    terminal_m: FloatArray
    satellite_m: FloatArray | None = None
    revolution_m: FloatArray | None = None
    inertial_orbit_m: FloatArray | None = None
    mask_deg: float = 0.0
    notes: tuple[str, ...] = ()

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
        return Moment(time_s, terminal_m, satellite_m, orbit_m, _footprint(satellite_m, terminal_m, self.mask_deg))

    def table(self) -> Table:
        columns = {"time_utc": utc_column(self.time_s)}
        for name, position_m in (("satellite", self.satellite_m), ("terminal", self.terminal_m)):
            if position_m is not None:
                names = (f"{name}_latitude_deg", f"{name}_longitude_deg", f"{name}_height_m")
                columns |= dict(zip(names, to_geodetic(position_m), strict=True))  # type: ignore[arg-type]
        return Table(columns, self.notes)


@cached
def track(scenario: Scenario, progress: Progress) -> Track:
    terminal = terminal_of(scenario)
    try:
        found, chosen = chosen_pass(scenario, progress)
    except InputError as error:
        still_s = np.full(2, terminal.start_s)
        return Track(still_s, to_earth_fixed(terminal.state(still_s).position_m, still_s), notes=(str(error),))
    time_s = np.linspace(chosen.rise_s, chosen.set_s, _SAMPLES)
    terminal_m = to_earth_fixed(terminal.state(time_s).position_m, time_s)
    satellite_m = to_earth_fixed(found.orbit.state(time_s).position_m, time_s)
    lap_s = (chosen.rise_s + chosen.set_s) / 2 + found.orbit.ellipse().period_s * np.linspace(-0.5, 0.5, 361)
    try:
        inertial_m = found.orbit.state(lap_s).position_m
    except InputError:  # it decays within the lap, so only the pass is drawn
        lap_s = time_s
        inertial_m = found.orbit.state(lap_s).position_m
    mask_deg = scenario.terminal.min_elevation_deg
    return Track(time_s, terminal_m, satellite_m, to_earth_fixed(inertial_m, lap_s), inertial_m, mask_deg)


def _footprint(satellite_m: FloatArray, terminal_m: FloatArray, mask_deg: float) -> FloatArray:
    radius_m = float(np.linalg.norm(satellite_m))
    half_angle_rad = np.radians(footprint_half_angle_deg(radius_m, float(np.linalg.norm(terminal_m)), mask_deg))
    up = satellite_m / radius_m
    across = np.linalg.svd(up[None])[2][1:]  # two unit vectors at right angles to `up`
    ring = np.cos(_FOOTPRINT_ANGLES_RAD) * across[0] + np.sin(_FOOTPRINT_ANGLES_RAD) * across[1]
    return np.cos(half_angle_rad) * up + np.sin(half_angle_rad) * ring
