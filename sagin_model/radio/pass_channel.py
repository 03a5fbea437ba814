"""The channel of one pass as functions of time."""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import ComplexArray, FloatArray
from sagin_model.radio.even_grid import values_at
from sagin_model.radio.fading_history import FadingHistory

DELAY_POINTS = 6
_STEPS_BEYOND_ENDS = 4


@dataclass(frozen=True)
class DelayCurve:
    """The delay, from its values at even steps. A quintic through them keeps the carrier's phase true between them."""

    first_s: float
    step_s: float
    values_s: FloatArray

    def at(self, elapsed_s: FloatArray) -> FloatArray:
        place = (elapsed_s - self.first_s) / self.step_s
        held = np.clip(place, -_STEPS_BEYOND_ENDS, len(self.values_s) - 1 + _STEPS_BEYOND_ENDS)
        return values_at(self.values_s, held, DELAY_POINTS)


@dataclass(frozen=True)
class PassChannel:
    """All times count from the rise. C/N₀, K and m are given at `elapsed_s`, and are linear between."""

    carrier_hz: float
    delay: DelayCurve
    peak_cn0_db_hz: float
    elapsed_s: FloatArray
    cn0_db_hz: FloatArray
    k_db: FloatArray
    m: FloatArray
    fading: FadingHistory | None

    @property
    def residual_doppler_hz(self) -> float:
        return self.fading.residual_doppler_hz if self.fading else 0.0

    def cn0_at(self, elapsed_s: FloatArray) -> FloatArray:
        return np.interp(elapsed_s, self.elapsed_s, self.cn0_db_hz)

    def gain_at(self, elapsed_s: FloatArray) -> ComplexArray:
        """Return a(t)·h(t) at rising times: the amplitude that follows C/N₀ and is 1 at the peak, times the fading."""
        amplitude = 10 ** ((self.cn0_at(elapsed_s) - self.peak_cn0_db_hz) / 20)
        if self.fading is None:
            return amplitude.astype(complex)
        k_db, m = (np.interp(elapsed_s, self.elapsed_s, values) for values in (self.k_db, self.m))
        return amplitude * self.fading.at(elapsed_s, k_db, m)
