"""Cubic interpolation on a fixed lattice, of which only the nodes that are needed are ever computed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray

_STENCIL = 4


@dataclass(frozen=True)
class Coordinate:
    """The rising nodes along one axis of a lattice, and the place of each row on it, between the first and the last."""

    nodes: FloatArray
    values: FloatArray

    def take(self, rows: IndexArray) -> "Coordinate":
        return Coordinate(self.nodes, self.values[rows])

    def subdivided(self, parts: int) -> "Coordinate":
        places = np.arange(parts * (self.nodes.size - 1) + 1) / parts
        return Coordinate(np.interp(places, np.arange(self.nodes.size), self.nodes), self.values)


def interpolate(at_nodes: Callable[..., FloatArray], coordinates: Sequence[Coordinate]) -> FloatArray:
    """Return a function at each row. `at_nodes` is given an array for each axis, and returns [node, column].

    >>> x = Coordinate(np.arange(10.0), np.array([0.5, 7.25]))
    >>> interpolate(lambda x: np.column_stack([x**3, -x]), [x]).tolist()
    [[0.125, -0.5], [381.078125, -7.25]]
    """
    stencils, shape = list(map(_stencil, coordinates)), [each.nodes.size for each in coordinates]
    corners = list(product(*stencils))
    nodes = np.array([np.ravel_multi_index([index for index, _ in corner], shape) for corner in corners])
    weights = np.array([np.prod([weight for _, weight in corner], axis=0) for corner in corners])
    needed = np.unique(nodes[weights != 0])
    places = np.unravel_index(needed, shape)
    values = at_nodes(*(each.nodes[place] for each, place in zip(coordinates, places, strict=True)))
    found = np.zeros((nodes.shape[1], values.shape[1]))
    for node, weight in zip(np.searchsorted(needed, nodes).clip(max=needed.size - 1), weights, strict=True):
        found += weight[:, np.newaxis] * values[node]
    return found


def _stencil(coordinate: Coordinate) -> list[tuple[IndexArray, FloatArray]]:
    """Return each row's nearest nodes with their Lagrange weights."""
    nodes, size = coordinate.nodes, min(_STENCIL, coordinate.nodes.size)
    values = coordinate.values.clip(nodes[0], nodes[-1])
    first = (np.searchsorted(nodes, values) - size // 2).clip(0, nodes.size - size)
    stencil = []
    for own in range(size):
        weight = np.ones(values.size)
        for other in set(range(size)) - {own}:
            weight *= (values - nodes[first + other]) / (nodes[first + own] - nodes[first + other])
        stencil.append((first + own, weight))
    return stencil
