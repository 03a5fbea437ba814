"""Random channels, in single precision for speed.

Magnitudes are drawn in double precision and only then rounded, so deep fades and rare noise peaks keep their odds.
"""

import math
from functools import reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray
from sagin_model.fading.channel import Channel

Samples: TypeAlias = NDArray[np.complex64]
Amplitudes: TypeAlias = NDArray[np.float32]


def draw_circular(power: float, count: int, rng: np.random.Generator) -> Samples:
    """Return circular Gaussian samples of the given mean power, by Box and Muller's method, from a 64-bit generator."""
    # One 64-bit draw serves twice: its high half sets the radius, and its low half the phase.
    words = rng.bit_generator.random_raw(count)
    uniform = (words >> 11).view(np.int64) + 0.5
    uniform *= 2.0**-53
    radius = np.log(uniform, out=uniform).astype(np.float32)
    radius *= -float(power)
    np.sqrt(radius, out=radius)
    phase = words.astype(np.int32).astype(np.float32)
    phase *= math.pi / 2**31
    samples = np.empty(count, np.complex64)
    np.multiply(radius, np.cos(phase), out=samples.real)
    np.multiply(radius, np.sin(phase), out=samples.imag)
    return samples


def draw_pairs(channel: Channel, count: int, rng: np.random.Generator) -> tuple[Samples, Samples]:
    """Return `count` independent pairs of one channel's gain: at the pilot, and at the data symbol.

    With σ² = (Ω/2m)(1 − ρ_J²), Z₂²/σ² given Z₁ is non-central χ² with 2m degrees of freedom and non-centrality
    ρ_J²Z₁²/σ²: one shifted Gaussian squared, plus a central χ² with 2m − 1. That holds for every real m ≥ 0.5,
    and where 2m is a whole number it is the sum of 2m squared Gaussians in Lemma 2 of Zhang et al. 2026.

    >>> pilot, data = draw_pairs(Channel(k_db=12.0, m=8.0, rho_jakes=0.9), 100_000, np.random.default_rng(1))
    >>> [round(float(np.mean(abs(gain) ** 2)), 1) for gain in (pilot, data)]
    [1.0, 1.0]
    """
    rho, scatter_power = float(channel.rho_jakes), float(channel.scatter_power)
    pilot = draw_circular(scatter_power, count, rng)
    data = draw_circular(scatter_power * float(channel.innovation), count, rng)
    data += rho * pilot
    at_pilot, at_data = draw_line_of_sight(channel, count, rng)
    pilot.real += at_pilot
    data.real += at_data
    return pilot, data


def draw_line_of_sight(channel: Channel, count: int, rng: np.random.Generator) -> tuple[Amplitudes, Amplitudes]:
    """Return the Z₁ and Z₂ of `draw_pairs`."""
    if not channel.fades:
        return np.ones(count, np.float32), np.ones(count, np.float32)
    m, rho, innovation = float(channel.m), float(channel.rho_jakes), float(channel.innovation)
    los_scale = float(channel.los_power) / m
    los = np.sqrt(rng.standard_gamma(m, count).astype(np.float32) * los_scale)
    if channel.slow_shadowing:
        return los, los
    along = rho * los + draw_circular(los_scale * innovation, (count + 1) // 2, rng).view(np.float32)[:count]
    across = rng.standard_gamma(m - 0.5, count).astype(np.float32) * (los_scale * innovation)
    return los, np.sqrt(along**2 + across)


def draw_scatter(power: float, correlations: FloatArray, count: int, rng: np.random.Generator) -> list[Samples]:
    """Return the scatter at several instants, given the matrix of its correlations, which may be singular."""
    values, vectors = np.linalg.eigh(correlations)
    fresh = [draw_circular(power * max(value, 0.0), count, rng) for value in values]
    return [reduce(np.add, map(np.multiply, weights, fresh)) for weights in vectors.tolist()]
