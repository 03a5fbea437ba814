"""The terminal: standing still, or on a great circle at constant height and speed."""

import math
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.orbit import frames
from sagin_model.orbit.states import State, as_times, norm


@dataclass(frozen=True)
class Site(State):
    """A terminal's state, with its local vertical (a unit vector) and that vector's rate of change, all in TEME."""

    up: FloatArray
    up_rate_per_s: FloatArray


@dataclass(frozen=True)
class Terminal:
    """A terminal at WGS-84 coordinates at the time `start_s`, heading clockwise from north.

    When it moves, before or after that time, its vertical sweeps a great circle, while its height above the ellipsoid
    and its speed (at that height, relative to the Earth) stay constant. At a pole, north is that of `longitude_deg`.

    On the equator the Earth carries it at 465.1 m/s, and a flight to the east adds to that:

    >>> print(f"{norm(Terminal(0, 0, speed_m_s=250, heading_deg=90).state(0).velocity_m_s)[0]:.1f}")
    715.1
    """

    latitude_deg: float
    longitude_deg: float
    altitude_m: float = 0.0
    speed_m_s: float = 0.0
    heading_deg: float = 0.0
    start_s: float = 0.0

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, astuple(self))):
            raise InputError("The terminal's place, speed and heading must be finite numbers.")
        if abs(self.latitude_deg) > 90:
            raise InputError(f"The terminal's latitude must be from −90° to 90°, not {self.latitude_deg:g}°.")
        if self.speed_m_s < 0:
            raise InputError("The terminal's speed cannot be negative: turn its heading instead.")

    @property
    def turn_rate_bound_rad_s(self) -> float:
        """A bound on how fast the terminal goes round the Earth's centre, in TEME."""
        return frames.EARTH_ROTATION_RAD_S + self.speed_m_s / (frames.EARTH_POLAR_RADIUS_M + self.altitude_m)

    def state(self, time_s: ArrayLike) -> Site:
        """Return the position, inertial velocity and vertical at each time."""
        times_s = as_times(time_s)
        if self.speed_m_s:
            up, ahead = self._along_circle(self._swept_rad(times_s))
            travel_m = self._travel_m_per_rad(up, ahead)
            sweep_rate = (self.speed_m_s / norm(travel_m))[:, None]
            velocity_m_s, up_rate = sweep_rate * travel_m, sweep_rate * ahead
        else:
            up = self._circle[0]
            velocity_m_s = up_rate = np.zeros((1, 3))
        position_m = frames.point_on_vertical(up, self.altitude_m)
        angle = frames.gmst_rad(times_s)
        cosine, sine = np.cos(angle), np.sin(angle)
        earth_fixed = position_m, velocity_m_s + _spin(position_m), up, up_rate + _spin(up)
        return Site(*(frames.turn_eastward(vectors, cosine, sine) for vectors in earth_fixed))

    @cached_property
    def _circle(self) -> tuple[FloatArray, FloatArray]:
        """The vertical at the start and a quarter of the way round, each (1, 3)."""
        up = frames.vertical(self.latitude_deg, self.longitude_deg)
        east, north = frames.east_and_north(up)
        heading = math.radians(self.heading_deg)
        # The ellipsoid curves more to the north than to the east, so the vertical tips in a slightly other direction.
        ahead = math.sin(heading) * east / norm(self._travel_m_per_rad(up, east))
        ahead += math.cos(heading) * north / norm(self._travel_m_per_rad(up, north))
        return up, ahead / norm(ahead)

    def _along_circle(self, swept_rad: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the vertical after each swept angle, and its derivative by that angle."""
        up, ahead = self._circle
        cosine, sine = np.cos(swept_rad)[:, None], np.sin(swept_rad)[:, None]
        return cosine * up + sine * ahead, cosine * ahead - sine * up

    def _travel_m_per_rad(self, up: FloatArray, ahead: FloatArray) -> FloatArray:
        """Return the derivative of `frames.point_on_vertical` as `up` tips towards `ahead`."""
        flat = frames.EARTH_ECCENTRICITY_SQUARED
        sine, sine_rate = up[:, 2:], ahead[:, 2:]
        radius_m = frames.prime_vertical_radius_m(sine)
        radius_rate_m = radius_m * flat * sine * sine_rate / (1 - flat * sine**2)
        travel_m = (radius_m + self.altitude_m) * ahead + radius_rate_m * up
        travel_m[:, 2:] -= flat * (radius_rate_m * sine + radius_m * sine_rate)
        return travel_m

    @cached_property
    def _distance_series(self) -> tuple[float, np.ndarray]:
        """The distance flown while the vertical sweeps the angle θ, as a Fourier series: mean·θ + Re Σ cₖ·exp(2ikθ).

        It is not proportional to θ because the ellipsoid's curvature changes along the way. This is the mean and the
        cₖ.
        """
        samples = 16
        rate_m = norm(self._travel_m_per_rad(*self._along_circle(np.arange(samples) * np.pi / samples)))
        spectrum = np.fft.rfft(rate_m) / samples
        harmonics = spectrum[1:5] / (1j * np.arange(1, 5))
        return float(spectrum[0].real), np.concatenate([[-harmonics.sum()], harmonics])

    def _swept_rad(self, times_s: FloatArray) -> FloatArray:
        """Return the angle that the vertical has swept at each time, by inverting `_distance_series`."""
        mean_m, series_m = self._distance_series
        distance_m = self.speed_m_s * (times_s - self.start_s)
        swept = distance_m / mean_m
        for _ in range(5):  # the series is 0.5% of the whole, so each round gains over two digits
            swept = (distance_m - polyval(np.exp(2j * swept), series_m).real) / mean_m
        return swept


def _spin(vectors: FloatArray) -> FloatArray:
    """Return ω × vectors, the motion that the Earth's rotation lends."""
    return vectors[:, [1, 0, 2]] * (frames.EARTH_ROTATION_RAD_S * np.array([-1.0, 1.0, 0.0]))
