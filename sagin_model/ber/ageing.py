"""The exact BER as the pilot ages. At a fixed SNR, delay and Doppler act only through ρ_J = J₀(2π·f_r·τ)."""

import threading
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.interpolation import Interpolant
from sagin_model.ber.operating_point import OperatingPoint

_LOWEST_RHO = -0.403  # just under the minimum of J₀
_LONGEST_PIECE = 8.0


class AgeingCurve:
    """The BER of one link against ρ_J, interpolated to 1e-4 or better. Get one from `ageing_curve`.

    It is the `BerFunction` of x = log(1 − ρ_J + knee), since the BER starts to move when 1 − ρ_J nears the noise.
    """

    shortest_piece = 0.02

    def __init__(self, point: OperatingPoint) -> None:
        self._point = point
        self._knee = float(np.clip(point.noise_power / 2, 1e-17, 1.0))
        self._interpolant: Interpolant | None = None
        self._fitting = threading.Lock()

    def __call__(self, x: FloatArray, progress: Progress) -> FloatArray:
        return exact_ber(self._point.with_rho_jakes(self._rho(x)), progress)

    def snap(self, x: FloatArray) -> FloatArray:
        return self._place(self._rho(x))

    def fitted(self, progress: Progress) -> Callable[[FloatArray], FloatArray]:
        """Return the BER as a function of ρ_J. Of several threads that ask at once, only one does the work."""
        while not self._fitting.acquire(timeout=0.02):
            progress(0.0)
        try:
            if self._interpolant is None:
                low, high = self._place(np.array([1.0, _LOWEST_RHO]))
                edges = np.linspace(low, high, 2 + int((high - low) / _LONGEST_PIECE))
                self._interpolant = Interpolant(self, list(edges), progress)
            interpolant = self._interpolant
        finally:
            self._fitting.release()
        progress(1.0)
        return lambda rho: interpolant(self._place(rho.ravel()), lambda _: progress(1.0)).reshape(rho.shape)

    def _place(self, rho: FloatArray) -> FloatArray:
        return np.log(np.maximum(1 - rho, 0.0) + self._knee)

    def _rho(self, x: FloatArray) -> FloatArray:
        return 1 - np.maximum(np.exp(x) - self._knee, 0.0)


_cached_curve = lru_cache(maxsize=32)(AgeingCurve)


def ageing_curve(point: OperatingPoint, progress: Progress) -> Callable[[FloatArray], FloatArray]:
    """Return the BER of one point as a function of an array of ρ_J. The point's own ρ_J is not used."""
    return _cached_curve(point.with_rho_jakes(1.0).flattened().take(0)).fitted(progress)


def turning_phases(start: float, length: float) -> FloatArray:
    """Return how far past the phase `start` J₀ has each of its next extremes, up to `length`."""
    rough = np.pi * (np.arange(max(np.floor(start / np.pi), 1), (start + length) / np.pi + 1) + 0.25)
    offsets = rough - special.j1(rough) / special.jvp(1, rough) - start
    return offsets[(offsets > 0) & (offsets < length)]
