"""Positions and velocities, and what every kind of orbit offers."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import EARTH_GM_M3_S2
from sagin_model.base.errors import InputError
from sagin_model.orbit.ellipse import Ellipse


@dataclass(frozen=True)
class State:
    """Positions and inertial velocities in TEME, one row of (x, y, z) for each time."""

    position_m: FloatArray
    velocity_m_s: FloatArray


class Orbit(Protocol):
    """A satellite's motion."""

    def state(self, time_s: ArrayLike) -> State:
        """Return the position and velocity at each time."""

    def ellipse(self) -> Ellipse:
        """Return the orbit's size, shape and tilt."""

    def mean_anomaly_rad(self, time_s: ArrayLike) -> FloatArray:
        """Return the mean anomaly on that ellipse at each time, give or take whole turns."""


def as_times(time_s: ArrayLike) -> FloatArray:
    """Return one time or many as a 1-D array."""
    times_s = np.asarray(time_s, dtype=np.float64).reshape(-1)
    if not np.isfinite(times_s).all():
        raise InputError("Every time must be a finite number of seconds.")
    return times_s


def dot(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return the scalar product of each pair of rows."""
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1] + first[..., 2] * second[..., 2]


def norm(vectors: FloatArray) -> FloatArray:
    """Return the length of each row."""
    return np.sqrt(dot(vectors, vectors))


def osculating_conic(state: State) -> tuple[FloatArray, FloatArray]:
    """Return the semi-latus rectum in metres and the eccentricity of the two-body orbit through each state.

    p = h²/GM and e = √(1 − p/a), with 1/a from the energy (Zhang et al. 2026, equations 7 to 9).
    """
    momentum = np.cross(state.position_m, state.velocity_m_s)
    semi_latus_rectum_m = dot(momentum, momentum) / EARTH_GM_M3_S2
    inverse_axis = 2 / norm(state.position_m) - dot(state.velocity_m_s, state.velocity_m_s) / EARTH_GM_M3_S2
    return semi_latus_rectum_m, np.sqrt(np.maximum(1 - semi_latus_rectum_m * inverse_axis, 0))
