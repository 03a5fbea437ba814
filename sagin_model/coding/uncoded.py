"""A link with no code as a mode: it works while the exact BER meets the target."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.work import Progress
from sagin_model.ber.awgn import awgn_ber
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.coding.information import Constellation
from sagin_model.coding.links import HIGHEST_SNR_DB, Links, least_snr_db
from sagin_model.coding.modes import Mode

_SNR_NODES_DB = np.arange(-HIGHEST_SNR_DB, HIGHEST_SNR_DB + 1, 2)
_STEEP_DB, _NEWTON_STEPS = 0.15, 2  # a need is steep if 1% of the offset or the clock's error moves it so far


@lru_cache(maxsize=64)
def uncoded_mode(modulation: str, target_ber: float) -> Mode:
    """Return the mode, whose threshold is the Es/N₀ that meets the target with noise alone.

    >>> round(uncoded_mode("bpsk", 1e-5).awgn_snr_db, 2)
    9.59
    """
    (snr_db,) = least_snr_db(lambda _, db: _steady(awgn_ber(modulation, db)) - _steady(target_ber), np.full(1, -60.0))
    return Mode("uncoded", Constellation(modulation), Constellation(modulation).bits, float(snr_db))


def uncoded_snr_db(
    links: Links, points: OperatingPoint, mode: Mode, target_ber: float, progress: Progress
) -> FloatArray:
    """Return the Es/N₀ that each of many differing links needs, from the exact BER at the nodes of a lattice.

    Near the error floor the need is too steep to interpolate, and is corrected with the rows' own `points`.
    """
    # The BER is steeper than a frame's SINR, and has no closed form to be divided by, so its lattice is finer.
    links = Links(links.point_at, tuple(each.subdivided(4) for each in links.coordinates), _SNR_NODES_DB)
    nudged = replace(links, coordinates=tuple(replace(each, values=0.99 * each.values) for each in links.coordinates))

    def at_nodes(nodes: OperatingPoint) -> FloatArray:
        kept = [_kept(nodes.take(index)) for index in range(nodes.size)]
        if new := [index for index, values in enumerate(kept) if not values]:
            for index, value in zip(new, _steady(exact_ber(nodes.take(new), progress)), strict=True):
                kept[index][:] = [value]
        return np.array(kept)

    def spare(rows: IndexArray, snr_db: FloatArray, of: Links = links) -> FloatArray:
        return of.interpolate(at_nodes, rows, snr_db)[:, 0] - _steady(target_ber)

    needed_db = least_snr_db(spare, np.full(points.size, mode.awgn_snr_db - 10 * np.log10(points.antennas)))
    if (rows := np.flatnonzero(np.isfinite(needed_db))).size:
        slope = np.maximum(spare(rows, needed_db[rows] + 0.1) / 0.1, 1e-12)
        steep = np.abs(spare(rows, needed_db[rows], nudged)) > _STEEP_DB * slope
        rows, slope = rows[steep], slope[steep]
    for _ in range(_NEWTON_STEPS * bool(rows.size)):
        ber = exact_ber(replace(points.take(rows), snr_db=needed_db[rows]), progress)
        needed_db[rows] -= ((_steady(ber) - _steady(target_ber)) / slope).clip(-2, 2)
    return needed_db


@lru_cache(maxsize=8192)
def _kept(node: OperatingPoint) -> list[float]:
    """Return the list in which a node's value is kept, once it has been computed."""
    return []


def _steady(ber: FloatArray | float) -> FloatArray:
    """Return log(−log BER), which follows the log of the SNR nearly in a straight line."""
    return np.log(-np.log(np.clip(ber, 1e-300, 0.999)))
