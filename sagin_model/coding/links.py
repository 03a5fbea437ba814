"""Many links that differ in a few numbers, such as the moments of a pass, and the SNR that each of them needs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.numerics.lattice import Coordinate, interpolate
from sagin_model.numerics.roots import bracketed_roots

HIGHEST_SNR_DB = 200.0
SNR_NODES_DB = np.arange(-HIGHEST_SNR_DB, HIGHEST_SNR_DB + 1, 4)
PHASE_NODES_RAD = np.concatenate([[0], np.geomspace(0.004, 1.2, 19), np.arange(1.55, 7.6, 0.35)])
"""Nodes for the phase that a Doppler or an offset gains between pilot and data, through one full swing of J₀."""

Spare: TypeAlias = Callable[[IndexArray, FloatArray], FloatArray]
"""Given some cases and an SNR for each, returns a smooth number that is not negative where the link works."""


@dataclass(frozen=True)
class Links:
    """Each link is a row, and `point_at(snr_db, *its coordinates)` is its operating point. With none, all are alike."""

    point_at: Callable[..., OperatingPoint]
    coordinates: tuple[Coordinate, ...] = ()
    snr_nodes_db: FloatArray = field(default_factory=lambda: SNR_NODES_DB)

    @classmethod
    def like(cls, point: OperatingPoint) -> "Links":
        return cls(lambda snr_db: replace(point, snr_db=snr_db))

    def points(self, rows: IndexArray, snr_db: FloatArray) -> OperatingPoint:
        held_db = snr_db.clip(-HIGHEST_SNR_DB, HIGHEST_SNR_DB)
        return self.point_at(held_db, *(each.values[rows] for each in self.coordinates)).flattened()

    def interpolate(
        self, quantity: Callable[[OperatingPoint], FloatArray], rows: IndexArray, snr_db: FloatArray
    ) -> FloatArray:
        """Return a quantity, which takes flat points and gives [point, column], from its values at the nodes."""
        coordinates = [Coordinate(self.snr_nodes_db, snr_db), *(each.take(rows) for each in self.coordinates)]
        return interpolate(lambda *nodes: quantity(self.point_at(*nodes).flattened()), coordinates)


def least_snr_db(spare: Spare, start_db: FloatArray) -> FloatArray:
    """Return the Es/N₀ at which each case first works, going up from one at which it fails; or NaN if it never does.

    >>> least_snr_db(lambda cases, db: np.minimum(db, 50) - 17 - 40 * cases, np.zeros(2)).round(3).tolist()
    [17.0, nan]
    """
    step_db, count = SNR_NODES_DB[1] - SNR_NODES_DB[0], start_db.size
    low_db, high_db = np.floor(start_db / step_db - 1e-9) * step_db, np.full(count, np.nan)
    low, high, every = np.zeros(count), np.zeros(count), np.arange(count)
    # The floor comes first, which spares a hopeless case the whole way up.
    possible = cases = every[spare(every, np.full(count, HIGHEST_SNR_DB)) >= 0]
    if cases.size:
        low[cases] = np.minimum(spare(cases, low_db[cases]), -1e-12)
    while cases.size:
        high_db[cases] = low_db[cases] + step_db
        high[cases] = spare(cases, high_db[cases])
        cases = cases[(high[cases] < 0) & (high_db[cases] < HIGHEST_SNR_DB)]
        low_db[cases], low[cases] = high_db[cases], high[cases]
    ends, values = (low_db[possible], high_db[possible]), (low[possible], high[possible])
    high_db[possible] = bracketed_roots(lambda rows, db: spare(possible[rows], db), ends, values, tolerance=1e-6)
    return high_db
