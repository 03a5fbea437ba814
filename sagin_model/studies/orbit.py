"""The orbit's shape: Theorem 1's quantities, and the ellipse in its plane."""

import numpy as np

from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress, no_progress
from sagin_model.orbit.ellipse import true_anomaly_rad
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.geometry import chosen_pass, find_geometry

ELLIPSE_QUANTITIES = {
    "semi_major_axis_m": "Semi-major axis a",
    "semi_minor_axis_m": "Semi-minor axis b",
    "eccentricity": "Eccentricity e",
    "semi_latus_rectum_m": "Semi-latus rectum p",
    "period_s": "Period",
    "period_excess_s": "Excess over the circle",
    "circumference_m": "Circumference",
    "perigee_height_m": "Perigee height",
    "apogee_height_m": "Apogee height",
    "perigee_speed_m_s": "Perigee speed",
    "apogee_speed_m_s": "Apogee speed",
    "peak_radial_velocity_m_s": "Peak radial velocity",
}


@command("the ellipse's axes, period, heights and speeds", SWEEPS)
def orbit_shape(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    return Grid(scenario, sweeps, array_keys=()).run(_rows, progress)


def _rows(block: Block, share: Progress) -> Table:
    ellipse = find_geometry(block.scenario, progress=share).orbit.ellipse()
    return Table({name: getattr(ellipse, name) for name in ELLIPSE_QUANTITIES})


@cached
def orbit_plane(scenario: Scenario, progress: Progress) -> Table:
    """Return the ellipse and the circle through its perigee, about the Earth's centre, with perigee on +x."""
    ellipse = find_geometry(scenario, progress=progress).orbit.ellipse()
    anomaly_rad = np.linspace(0, 2 * np.pi, 721)
    radius_m = ellipse.radius_m(anomaly_rad)
    columns = {
        "true_anomaly_deg": np.degrees(anomaly_rad),
        "ellipse_x_m": radius_m * np.cos(anomaly_rad),
        "ellipse_y_m": radius_m * np.sin(anomaly_rad),
        "circle_x_m": ellipse.perigee_radius_m * np.cos(anomaly_rad),
        "circle_y_m": ellipse.perigee_radius_m * np.sin(anomaly_rad),
        "height_over_circle_m": radius_m - ellipse.perigee_radius_m,
    }
    return Table(columns)


@cached
def pass_in_plane(scenario: Scenario, progress: Progress) -> Table:
    """Return where on the ellipse of `orbit_plane` the satellite is during the chosen pass."""
    found, chosen = chosen_pass(scenario, progress)
    time_s = np.linspace(chosen.rise_s, chosen.set_s, 801)
    anomaly_rad = true_anomaly_rad(found.orbit, time_s)
    radius_m = found.orbit.ellipse().radius_m(anomaly_rad)
    x_m, y_m = radius_m * np.cos(anomaly_rad), radius_m * np.sin(anomaly_rad)
    return Table({"time_utc": utc_column(time_s), "x_m": x_m, "y_m": y_m})
