"""The two-body ellipse, for 0 ≤ e < 1, and Kepler's equation.

Equation numbers are those of Zhang et al. 2026, mostly from its Theorem 1.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.constants import EARTH_EQUATORIAL_RADIUS_M, EARTH_GM_M3_S2


def period_excess_s(perigee_radius_m: float, eccentricity: float, gm_m3_s2: float = EARTH_GM_M3_S2) -> float:
    """Return how much longer the ellipse takes than the circle through its perigee, of radius r_p.

    ΔT_o = 2π√(r_p³/GM)·((1 − e)^(−3/2) − 1), which is equation 21. With the paper's constants, equation 22 gives:

    >>> print(f"{period_excess_s(6671e3, 1e-3, 6.6743e-11 * 5.972e24):.3f}")
    8.144
    """
    return math.tau * math.sqrt(perigee_radius_m**3 / gm_m3_s2) * math.expm1(-1.5 * math.log1p(-eccentricity))


@dataclass(frozen=True)
class Ellipse:
    """An orbit's size, shape and tilt. Heights are above the equatorial radius, as catalogues quote them.

    A geostationary orbit is 35,786 km high and takes one sidereal day:

    >>> orbit = Ellipse(42_164_170, 0, 0)
    >>> round(orbit.perigee_height_m / 1e3), round(orbit.period_s)
    (35786, 86164)
    """

    semi_major_axis_m: float
    eccentricity: float
    inclination_deg: float

    @property
    def semi_minor_axis_m(self) -> float:
        """b = a√(1 − e²) (equation 14)."""
        return math.sqrt(self.perigee_radius_m * self.apogee_radius_m)

    @property
    def semi_latus_rectum_m(self) -> float:
        """p = a(1 − e²) (equation 9)."""
        return self.perigee_radius_m * (1 + self.eccentricity)

    @property
    def period_s(self) -> float:
        """T = 2π√(a³/GM) (equation 17)."""
        return math.tau * math.sqrt(self.semi_major_axis_m**3 / EARTH_GM_M3_S2)

    @property
    def circumference_m(self) -> float:
        """C = 4a·E(e) (equation 15), with E the complete elliptic integral of the second kind and e its modulus."""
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
        """v_p = (1 + e)·√(GM/p) (equation 19)."""
        return (1 + self.eccentricity) * math.sqrt(EARTH_GM_M3_S2 / self.semi_latus_rectum_m)

    @property
    def apogee_speed_m_s(self) -> float:
        """v_a = (1 − e)·√(GM/p) (equation 20)."""
        return (1 - self.eccentricity) * math.sqrt(EARTH_GM_M3_S2 / self.semi_latus_rectum_m)

    @property
    def peak_radial_velocity_m_s(self) -> float:
        """e·√(GM/p). The radial velocity v_r is this times the sine of the true anomaly θ (equation 25)."""
        return self.eccentricity * math.sqrt(EARTH_GM_M3_S2 / self.semi_latus_rectum_m)

    @property
    def period_excess_s(self) -> float:
        """How much longer the period is than that of the circle through perigee (equation 21)."""
        return period_excess_s(self.perigee_radius_m, self.eccentricity)

    def radius_m(self, true_anomaly_rad: Floats) -> FloatArray:
        """Return the distance from the Earth's centre, r = p/(1 + e·cos θ) (equation 10)."""
        return self.semi_latus_rectum_m / (1 + self.eccentricity * np.cos(true_anomaly_rad))


def eccentric_anomaly_rad(mean_anomaly_rad: FloatArray, eccentricity: Floats) -> FloatArray:
    """Solve Kepler's equation M = E − e·sin E for E in [−π, π], for any 0 ≤ e < 1.

    This is Newton's method, as in Vallado 2013, algorithm 2, but from another first guess. His example 2-1:

    >>> print(f"{np.degrees(eccentric_anomaly_rad(np.radians([235.4]), 0.4))[0] % 360:.6f}")
    220.512075
    """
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
    """Return the angle θ from perigee on `orbit.ellipse()`, in [−π, π] and in the shape of `time_s`.

    It comes from the mean anomaly, by tan(θ/2) = √((1 + e)/(1 − e))·tan(E/2) (compare Vallado 2013, algorithm 6). The
    position is not used: the osculating perigee of a nearly circular SGP4 orbit swings round within each revolution, so
    an angle measured from that would not advance steadily.
    """
    eccentricity = orbit.ellipse().eccentricity
    half = eccentric_anomaly_rad(orbit.mean_anomaly_rad(time_s), eccentricity) / 2
    angle = 2 * np.arctan2(math.sqrt(1 + eccentricity) * np.sin(half), math.sqrt(1 - eccentricity) * np.cos(half))
    return angle.reshape(np.shape(time_s))
