"""The two-body ellipse: the quantities of the paper's Theorem 1 and Remark 1, and Kepler's equation."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import EARTH_EQUATORIAL_RADIUS_M, EARTH_GM_M3_S2


def period_excess_s(perigee_radius_m: float, eccentricity: float, gm_m3_s2: float = EARTH_GM_M3_S2) -> float:
    """Return how much longer the ellipse takes than the circle through its perigee: 2π√(r³/GM)·((1−e)^(−3/2) − 1)."""
    return math.tau * math.sqrt(perigee_radius_m**3 / gm_m3_s2) * math.expm1(-1.5 * math.log1p(-eccentricity))


@dataclass(frozen=True)
class Ellipse:
    """An orbit's size, shape and tilt. Heights are above the equatorial radius, as catalogues quote them."""

    semi_major_axis_m: float
    eccentricity: float
    inclination_deg: float

    @property
    def semi_minor_axis_m(self) -> float:
        """b = a√(1 − e²)."""
        return math.sqrt(self.perigee_radius_m * self.apogee_radius_m)

    @property
    def semi_latus_rectum_m(self) -> float:
        """p = a(1 − e²)."""
        return self.perigee_radius_m * (1 + self.eccentricity)

    @property
    def period_s(self) -> float:
        """T = 2π√(a³/GM)."""
        return math.tau * math.sqrt(self.semi_major_axis_m**3 / EARTH_GM_M3_S2)

    @property
    def circumference_m(self) -> float:
        """4a·E(e), with E the complete elliptic integral of the second kind and e its modulus."""
        from scipy.special import ellipe  # only here, so that a catalogue search and its workers need no scipy

        return 4 * self.semi_major_axis_m * float(ellipe(self.eccentricity**2))

    @property
    def perigee_radius_m(self) -> float:
        return self.semi_major_axis_m * (1 - self.eccentricity)

    @property
    def apogee_radius_m(self) -> float:
        return self.semi_major_axis_m * (1 + self.eccentricity)

    @property
    def perigee_height_m(self) -> float:
        return self.perigee_radius_m - EARTH_EQUATORIAL_RADIUS_M

    @property
    def apogee_height_m(self) -> float:
        return self.apogee_radius_m - EARTH_EQUATORIAL_RADIUS_M

    @property
    def perigee_speed_m_s(self) -> float:
        return (1 + self.eccentricity) * math.sqrt(EARTH_GM_M3_S2 / self.semi_latus_rectum_m)

    @property
    def apogee_speed_m_s(self) -> float:
        return (1 - self.eccentricity) * math.sqrt(EARTH_GM_M3_S2 / self.semi_latus_rectum_m)

    @property
    def peak_radial_velocity_m_s(self) -> float:
        """e√(GM/p): the radial velocity is this times the sine of the true anomaly."""
        return self.eccentricity * math.sqrt(EARTH_GM_M3_S2 / self.semi_latus_rectum_m)

    @property
    def period_excess_s(self) -> float:
        """The period less that of the circle through perigee."""
        return period_excess_s(self.perigee_radius_m, self.eccentricity)

    def radius_m(self, true_anomaly_rad: Floats) -> FloatArray:
        """Return the distance from the Earth's centre, p/(1 + e·cos θ)."""
        return self.semi_latus_rectum_m / (1 + self.eccentricity * np.cos(true_anomaly_rad))


def eccentric_anomaly_rad(mean_anomaly_rad: FloatArray, eccentricity: Floats) -> FloatArray:
    """Solve Kepler's equation M = E − e·sin E for E in [−π, π], for any 0 ≤ e < 1."""
    wrapped = mean_anomaly_rad - math.tau * np.round(mean_anomaly_rad / math.tau)
    mean = np.abs(wrapped)
    # Each of these lies above the root of a convex function, so Newton's method descends to it without fail.
    anomaly = np.minimum.reduce([mean + eccentricity, mean / (1 - eccentricity), np.cbrt(12 * mean)]).clip(max=np.pi)
    for _ in range(12):
        step = (anomaly - eccentricity * np.sin(anomaly) - mean) / (1 - eccentricity * np.cos(anomaly))
        anomaly = anomaly - step
        if (np.abs(step) <= 1e-9 * anomaly).all():
            break
    return np.copysign(anomaly, wrapped)


class _OnEllipse(Protocol):
    def ellipse(self) -> Ellipse: ...

    def mean_anomaly_rad(self, time_s: ArrayLike) -> FloatArray: ...


def true_anomaly_rad(orbit: _OnEllipse, time_s: ArrayLike) -> FloatArray:
    """Return the angle from perigee on `orbit.ellipse()`, in [−π, π] and in the shape of `time_s`.

    It comes from the mean anomaly. The osculating perigee of a nearly circular SGP4 orbit swings round within each
    revolution, so an angle measured from that would not advance steadily.
    """
    eccentricity = orbit.ellipse().eccentricity
    half = eccentric_anomaly_rad(orbit.mean_anomaly_rad(time_s), eccentricity) / 2
    angle = 2 * np.arctan2(math.sqrt(1 + eccentricity) * np.sin(half), math.sqrt(1 - eccentricity) * np.cos(half))
    return angle.reshape(np.shape(time_s))
