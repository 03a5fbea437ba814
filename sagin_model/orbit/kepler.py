"""The two-body orbit of Zhang et al. 2026, Theorem 1."""

import math
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.orbit.ellipse import Ellipse, eccentric_anomaly_rad
from sagin_model.orbit.frames import to_geodetic
from sagin_model.orbit.states import State, as_times

LOWEST_PERIGEE_M = 100e3


@dataclass(frozen=True)
class KeplerOrbit:
    """An unperturbed ellipse, fixed in TEME, for any 0 ≤ e < 1 with the perigee 100 km or more above the ellipsoid.

    The state is found in the orbit's plane and turned into TEME, as in Vallado 2013, algorithm 10, but from the
    eccentric anomaly in place of the true one.

    >>> state = KeplerOrbit(0, 6671e3, 0, 0, 0, 0, 0).state(0)
    >>> print(f"{state.position_m[0, 0] / 1e3:.0f} km, {state.velocity_m_s[0, 1] / 1e3:.3f} km/s")
    6671 km, 7.730 km/s
    """

    epoch_s: float
    semi_major_axis_m: float
    eccentricity: float
    inclination_deg: float
    raan_deg: float
    arg_perigee_deg: float
    mean_anomaly_deg: float

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, astuple(self))):
            raise InputError("Every element of the orbit must be a finite number.")
        if not 0 <= self.eccentricity < 1:
            raise InputError(f"The eccentricity must be at least 0 and under 1, not {self.eccentricity:g}.")
        if self.semi_major_axis_m <= 0:
            raise InputError("The semi-major axis must be positive.")
        height_m = to_geodetic(self.ellipse().perigee_radius_m * self._axes[0])[2][0]
        if height_m < LOWEST_PERIGEE_M - 1e-3:
            raise InputError(
                f"The perigee is at a height of {height_m / 1e3:.1f} km, and must clear the atmosphere "
                f"({LOWEST_PERIGEE_M / 1e3:.0f} km). Raise the semi-major axis, which is measured from the Earth's "
                "centre, or lower the eccentricity."
            )

    @cached_property
    def _axes(self) -> tuple[FloatArray, FloatArray]:
        """The unit vectors towards perigee and along the motion there."""
        raan, tilt, perigee = np.radians([self.raan_deg, self.inclination_deg, self.arg_perigee_deg])
        node = np.array([np.cos(raan), np.sin(raan), 0])
        summit = np.array([-np.sin(raan) * np.cos(tilt), np.cos(raan) * np.cos(tilt), np.sin(tilt)])
        return np.cos(perigee) * node + np.sin(perigee) * summit, np.cos(perigee) * summit - np.sin(perigee) * node

    def ellipse(self) -> Ellipse:
        return Ellipse(self.semi_major_axis_m, self.eccentricity, self.inclination_deg)

    def mean_anomaly_rad(self, time_s: ArrayLike) -> FloatArray:
        turns = (as_times(time_s) - self.epoch_s) / self.ellipse().period_s
        return math.radians(self.mean_anomaly_deg) + math.tau * turns

    def state(self, time_s: ArrayLike) -> State:
        ellipse = self.ellipse()
        major_m, minor_m = ellipse.semi_major_axis_m, ellipse.semi_minor_axis_m
        anomaly = eccentric_anomaly_rad(self.mean_anomaly_rad(time_s), self.eccentricity)[:, None]
        # a·(1 − cos E), the distance back from perigee along the major axis. The usual a·(cos E − e) from the focus
        # would lose its digits as e nears 1.
        fallen_m = 2 * major_m * np.sin(anomaly / 2) ** 2
        radius_m = ellipse.perigee_radius_m + self.eccentricity * fallen_m
        anomaly_rate = math.tau / ellipse.period_s * major_m / radius_m
        perigee, ahead = self._axes
        return State(
            (ellipse.perigee_radius_m - fallen_m) * perigee + minor_m * np.sin(anomaly) * ahead,
            anomaly_rate * (minor_m * np.cos(anomaly) * ahead - major_m * np.sin(anomaly) * perigee),
        )
