"""Polynomial interpolation between evenly spaced values."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray


def lagrange_weights(place: FloatArray, points: int) -> list[FloatArray]:
    """Return the weight of each value at 0, 1, … `points` − 1, in the polynomial through them (DLMF 3.3.2).

    >>> [16 * float(weight[0]) for weight in lagrange_weights(np.array([1.5]), 4)]
    [-1.0, 9.0, 9.0, -1.0]
    """
    gaps = [place - node for node in range(points)]
    others = [[other for other in range(points) if other != node] for node in range(points)]
    return [
        np.asarray(math.prod(gaps[other] for other in rest) / math.prod(node - other for other in rest))
        for node, rest in enumerate(others)
    ]


def values_at(values: NDArray[Any], place: FloatArray, points: int) -> NDArray[Any]:
    """Return the polynomial through the `points` values nearest each fractional index of the last axis.

    >>> values_at(np.arange(8.0) ** 3, np.array([0.5, 3.5]), 4).tolist()
    [0.125, 42.875]
    """
    first = np.clip(np.floor(place).astype(np.intp) - (points // 2 - 1), 0, values.shape[-1] - points)
    weights = lagrange_weights(place - first, points)
    return np.asarray(sum(weight * values[..., first + node] for node, weight in enumerate(weights)))
