"""A quantity of one link, such as its BER, as the pilot ages.

At a fixed SNR, delay and Doppler act only through ρ_J = J₀(2π·f_r·τ) (Zhang et al. 2026, Lemma 1). So one curve in ρ_J
answers every question about either of them.
"""

import threading
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray
from sagin_model.base.locks import held
from sagin_model.base.work import Progress
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.quantity import EXACT_BER, Quantity
from sagin_model.numerics.interpolation import Interpolant, SmoothFunction

_LOWEST_RHO = -0.403  # just under the minimum of J₀
_SHORTEST_PIECE, _LONGEST_PIECE = 0.02, 8.0  # in the variable x of `_AgeingCurve`


def ageing_curve(
    point: OperatingPoint, progress: Progress, quantity: Quantity = EXACT_BER
) -> Callable[[FloatArray], FloatArray]:
    """Return a quantity of one point as a function of an array of ρ_J, to 1e-4. The point's own ρ_J is not used.

    With no line of sight and no noise to speak of, BPSK has the BER (1 − ρ_J)/2:

    >>> from sagin_model.base.work import no_progress
    >>> from sagin_model.fading.channel import Channel
    >>> rayleigh = OperatingPoint(Channel(k_db=-40.0, m=1.0), snr_db=60.0, modulation="bpsk")
    >>> ageing_curve(rayleigh, no_progress)(np.array([0.9, 0.0, -0.4])).round(3).tolist()
    [0.05, 0.5, 0.7]
    """
    return _cached_curve(quantity, point.with_rho_jakes(1.0).flattened().take(0)).fitted(progress)


def turning_phases(start: float, length: float) -> FloatArray:
    """Return how far past the phase `start` J₀ has each of its next extremes, up to `length`.

    They are the zeros of J₁, which lie near (n + ¼)·π. One step of Newton's method refines each.

    >>> turning_phases(0.0, 8.0).round(2).tolist()
    [3.83, 7.02]
    """
    rough = np.pi * (np.arange(max(np.floor(start / np.pi), 1), (start + length) / np.pi + 1) + 0.25)
    offsets = rough - special.j1(rough) / special.jvp(1, rough) - start
    return offsets[(offsets > 0) & (offsets < length)]


class _AgeingCurve:
    """A quantity against ρ_J, fitted when it is first asked for.

    An outdated pilot disturbs the symbol with a power of about 2(1 − ρ_J), which starts to matter when it nears the
    noise. So the fit is in x = log(1 − ρ_J + knee), where the knee is half the noise power.
    """

    def __init__(self, quantity: Quantity, point: OperatingPoint) -> None:
        self._quantity, self._point = quantity, point
        self._knee = float(np.clip(point.noise_power / 2, 1e-17, 1.0))
        self._interpolant: Interpolant | None = None
        self._fitting = threading.Lock()

    def fitted(self, progress: Progress) -> Callable[[FloatArray], FloatArray]:
        """Return the quantity as a function of ρ_J. Of several threads that ask at once, only one does the work."""
        with held(self._fitting, progress):
            if self._interpolant is None:
                self._interpolant = self._fit(progress)
            interpolant = self._interpolant
        progress(1.0)
        return lambda rho: interpolant(self._x(rho.ravel()), lambda _: progress(1.0)).reshape(rho.shape)

    def _fit(self, progress: Progress) -> Interpolant:
        def compute(x: FloatArray, progress: Progress) -> FloatArray:
            return self._quantity.compute(self._point.with_rho_jakes(self._rho(x)), progress)

        # Next to 1, floating point has only a few values of ρ_J, and the nodes must lie on them.
        function = SmoothFunction(compute, self._quantity.scale, _SHORTEST_PIECE, snap=lambda x: self._x(self._rho(x)))
        low, high = self._x(np.array([1.0, _LOWEST_RHO]))
        return Interpolant(function, list(np.linspace(low, high, 2 + int((high - low) / _LONGEST_PIECE))), progress)

    def _x(self, rho: FloatArray) -> FloatArray:
        return np.log(np.maximum(1 - rho, 0.0) + self._knee)

    def _rho(self, x: FloatArray) -> FloatArray:
        return 1 - np.maximum(np.exp(x) - self._knee, 0.0)


_cached_curve = lru_cache(maxsize=32)(_AgeingCurve)
