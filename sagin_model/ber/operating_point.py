"""Everything on which a bit error rate depends."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.work import Progress, parallel_map
from sagin_model.ber.heap import keep_freed_memory
from sagin_model.fading.channel import Channel


@dataclass(frozen=True)
class OperatingPoint:
    """The receiver sees y = h₂·s + n and divides it by the estimate g = h₁ + e from the nearest pilot.

    All array fields, the channel's too, broadcast together.

    Attributes:
        snr_db: the mean Es/N₀, from −200 to 200 dB, or +inf for the error floor.
        modulation: a key of `BITS_PER_SYMBOL`.
        pilot_noise: whether the estimate is noisy. If not, e = 0.
        pilot_boost_db: the pilot's energy over a data symbol's, from −30 to 60 dB.
    """

    channel: Channel
    snr_db: Floats
    modulation: str = "16qam"
    pilot_noise: bool = False
    pilot_boost_db: Floats = 0.0

    @property
    def noise_power(self) -> Floats:
        """var n = 1/SNR."""
        return 10 ** (-self.snr_db / 10)

    @property
    def pilot_noise_power(self) -> Floats:
        """var e = 1/(SNR·boost), or 0 with a clean pilot."""
        return 10 ** (-(self.snr_db + self.pilot_boost_db) / 10) if self.pilot_noise else 0.0

    @property
    def numbers(self) -> tuple[Floats, ...]:
        """The fields that may be arrays."""
        return self.channel.k_db, self.channel.m, self.channel.rho_jakes, self.snr_db, self.pilot_boost_db

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of every model's result: that of the fields together, with at least one dimension."""
        return np.broadcast_shapes((1,), *map(np.shape, self.numbers))

    @property
    def size(self) -> int:
        """How many points this stands for."""
        return int(np.prod(self.shape))

    def flattened(self) -> "OperatingPoint":
        """Return the same points with every number as a one-dimensional array."""
        shape = self.shape
        return self._with_numbers(lambda field: np.broadcast_to(np.asarray(field, dtype=float), shape).reshape(-1))

    def take(self, index: Any) -> "OperatingPoint":
        """Return the points that a numpy index picks from flattened ones."""
        return self._with_numbers(lambda field: field[index])

    def with_rho_jakes(self, rho_jakes: Floats) -> "OperatingPoint":
        """Return the same link with another correlation between pilot and data."""
        return replace(self, channel=replace(self.channel, rho_jakes=rho_jakes))

    def _with_numbers(self, change: Callable[[Any], Floats]) -> "OperatingPoint":
        k_db, m, rho_jakes, snr_db, pilot_boost_db = map(change, self.numbers)
        channel = Channel(k_db, m, rho_jakes, self.channel.slow_shadowing)
        return OperatingPoint(channel, snr_db, self.modulation, self.pilot_noise, pilot_boost_db)


# The analytic models divide by the noise. This much is as good as none, and keeps all their squares in range.
_UNLIMITED_SNR_DB = 300.0


def evaluate_in_chunks(
    model: Callable[[OperatingPoint], FloatArray], point: OperatingPoint, chunk_size: int, progress: Progress
) -> FloatArray:
    """Return an analytic model's BER at every point. `model` is given flat chunks of finite SNR, on all cores."""
    keep_freed_memory()
    flat = point.flattened()
    finite = replace(flat, snr_db=np.minimum(flat.snr_db, _UNLIMITED_SNR_DB))
    starts = range(0, point.size, chunk_size)
    chunks = parallel_map(lambda start: model(finite.take(slice(start, start + chunk_size))), starts, progress)
    ber = np.clip(np.concatenate([np.empty(0), *chunks]), 0.0, 1.0)
    flawless = np.isposinf(flat.snr_db) & (flat.channel.rho_jakes == 1)
    return np.where(flawless, 0.0, ber).reshape(point.shape)
