"""Everything on which a bit error rate depends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.work import Progress, parallel_map
from sagin_model.fading.channel import Channel
from sagin_model.numerics.array_fields import array_fields, map_array_fields


@dataclass(frozen=True)
class OperatingPoint:
    """The receiver sees y = h₂·s + n and divides it by the estimate g = h₁ + e from the nearest pilot.

    This is equation (35) of Zhang et al. 2026, where e = 0. Every field annotated `Floats`, here or in `Channel`, may
    be an array, and they all broadcast together. That annotation is the only declaration that a new one needs.

    Attributes:
        snr_db: the mean Es/N₀, from −200 to 200 dB, or +inf for the error floor.
        modulation: a key of `BITS_PER_SYMBOL`.
        pilot_noise: whether the estimate is noisy. If not, e = 0.
        pilot_boost_db: the pilot's energy over a data symbol's, from −30 to 60 dB.
        antennas: L, combined at maximal ratio. They share the line of sight, and `snr_db` is that of one.
        turn_rad: the phase 2π·Δf·t₁ that a carrier offset gives the pilot, at the time t₁ from the data symbol.
    """

    channel: Channel
    snr_db: Floats
    modulation: str = "16qam"
    pilot_noise: bool = False
    pilot_boost_db: Floats = 0.0
    antennas: int = 1
    turn_rad: Floats = 0.0

    @property
    def is_plain(self) -> NDArray[np.bool_]:
        """Which points have the paper's receiver and channel: one antenna, one pilot, no offset, and fading."""
        single = self.antennas == 1 and self.channel.fades and not isinstance(self, InterpolatedPoint)
        return np.equal(self.turn_rad, 0) & single

    @property
    def noise_power(self) -> Floats:
        """var n = 1/SNR."""
        return 10 ** (-self.snr_db / 10)

    @property
    def pilot_noise_power(self) -> Floats:
        """var e = 1/(SNR·boost), or 0 with a clean pilot."""
        return 10 ** (-(self.snr_db + self.pilot_boost_db) / 10) if self.pilot_noise else 0.0

    @property
    def numbers(self) -> dict[str, Floats]:
        """The fields that may be arrays, by name. The channel's are named like `channel.m`."""
        return array_fields(self)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of every model's result: that of the fields together, with at least one dimension."""
        return np.broadcast(*self.numbers.values()).shape or (1,)

    @property
    def size(self) -> int:
        """How many points this stands for."""
        return math.prod(self.shape)

    def flattened(self) -> "OperatingPoint":
        """Return the same points with every number as a one-dimensional array."""
        shape = self.shape
        return map_array_fields(self, lambda field: np.full(shape, field, dtype=float).reshape(-1))

    def take(self, index: Any) -> "OperatingPoint":
        """Return the points that a numpy index picks from flattened ones."""
        return map_array_fields(self, lambda field: field[index])

    def with_rho_jakes(self, rho_jakes: Floats) -> "OperatingPoint":
        """Return the same link with another correlation between pilot and data."""
        return replace(self, channel=replace(self.channel, rho_jakes=rho_jakes))


@dataclass(frozen=True)
class InterpolatedPoint(OperatingPoint):
    """The estimate is w₁·g₁ + w₂·g₂, from the pilots at t₁ and t₂ on either side. The line of sight must be slow.

    Attributes:
        later_weight: w₂ = 1 − w₁.
        earlier_rad, later_rad: 2π·f_r·t₁ and 2π·f_r·t₂, with their signs.
        later_turn_rad: 2π·Δf·t₂.
    """

    later_weight: Floats = 0.5
    earlier_rad: Floats = 0.0
    later_rad: Floats = 0.0
    later_turn_rad: Floats = 0.0


# The analytic models divide by the noise. At this SNR it is as good as absent, yet it keeps their squares in range.
_UNLIMITED_SNR_DB = 300.0


def evaluate_in_chunks(
    model: Callable[[OperatingPoint], FloatArray], point: OperatingPoint, chunk_size: int, progress: Progress
) -> FloatArray:
    """Return an analytic model's BER at every point. `model` is given flat chunks of finite SNR, on all cores."""
    flat = point.flattened()
    finite = replace(flat, snr_db=np.minimum(flat.snr_db, _UNLIMITED_SNR_DB))
    starts = range(0, point.size, chunk_size)
    chunks = parallel_map(lambda start: model(finite.take(slice(start, start + chunk_size))), starts, progress)
    ber = np.clip(np.concatenate([np.empty(0), *chunks]), 0.0, 1.0)
    # Only a channel that stands still, with no noise at all, can have a BER of exactly 0.
    flawless = np.isposinf(flat.snr_db) & (flat.channel.rho_jakes == 1) & (ber < 1e-15)
    return np.where(flawless, 0.0, ber).reshape(point.shape)
