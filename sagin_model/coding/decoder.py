"""Which modes get through a link, with no decoder run: docs/coding.md, "The method".

    one fade a frame:   FER = P(G/(N₀ + E) < γ), and the mode works if that is at most the target
    interleaved:        the mode works, with no frame lost, if mean I(G/(N₀ + mean E)) ≥ I(γ)

Each law of the SINR is computed at the nodes of a lattice, and kept. What is interpolated is only its ratio to the SINR
of the mean powers, which changes slowly.
"""

import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.locks import held
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.coding.frame_sinr import log_sinr_quantiles
from sagin_model.coding.information import shortfall_bits
from sagin_model.coding.links import Links, least_snr_db
from sagin_model.coding.mean_link import mean_link
from sagin_model.coding.modes import Mode
from sagin_model.numerics.tail_quantiles import LEAST_RESOLVED, LEVEL_WEIGHTS, LEVELS

_DB_PER_LOG = 10 / np.log(10)
_SCORES = special.ndtri(LEVELS)
_UP_TO_MEDIAN = slice(int(np.searchsorted(LEVELS, 0.5)) + 1)


class _Sinr(NamedTuple):
    """The SINR as [row, level], and as [row, 1] the SNR with no fading and a perfect estimate."""

    levels_db: FloatArray
    perfect_db: FloatArray


@dataclass(frozen=True)
class Decoder:
    """Some modes, and what is asked of them. A `cautious` one also counts the signal that a poor estimate takes away.

    In Rayleigh fading with a perfect estimate, a frame is lost with the probability 1 − exp(−γ/SNR):

    >>> from sagin_model.coding.modes import rated_mode
    >>> from sagin_model.fading.channel import Channel
    >>> rayleigh = Links.like(OperatingPoint(Channel(k_db=0.0, m=1.0), snr_db=0.0))
    >>> decoder = Decoder((rated_mode("", "bpsk", 1.0, ebn0_db=3.0),), interleaved=False, target_fer=0.01)
    >>> decoder.required_snr_db(rayleigh, np.array([0]), np.array([0])).round(1).tolist()
    [23.0]
    """

    modes: tuple[Mode, ...]
    interleaved: bool
    target_fer: float
    cautious: bool = False

    def performance(
        self, links: Links, snr_db: FloatArray, progress: Progress = no_progress
    ) -> tuple[FloatArray, FloatArray]:
        """Return, as [row, mode], the FER and a smooth number that is not negative where the mode works.

        An FER under `LEAST_RESOLVED` is 0. An interleaved mode's is 0 or 1.
        """
        sinr = self._sinr_db(links, np.arange(snr_db.size), snr_db, progress)
        spare = self._spare(sinr, np.tile(np.arange(len(self.modes)), (snr_db.size, 1)))
        if self.interleaved:
            return (spare < 0).astype(float), spare
        return _shares_under(sinr.levels_db, self._thresholds_db), spare

    def required_snr_db(
        self, links: Links, rows: IndexArray, modes: IndexArray, progress: Progress = no_progress
    ) -> FloatArray:
        """Return the Es/N₀ that each row needs for the mode of that index; or NaN, where its floor is too high."""
        distinct, place = np.unique(rows * bool(links.coordinates) * len(self.modes) + modes, return_inverse=True)
        rows, modes = np.divmod(distinct, len(self.modes))
        if links.coordinates:
            return self._search(links, rows, modes, progress)[place]
        known_db = _kept_needs(self, links.points(rows[:1], np.zeros(1)).take(0))
        if new := [mode for mode in modes.tolist() if mode not in known_db]:
            known_db |= zip(new, self._search(links, rows[: len(new)], np.array(new), progress), strict=True)
        return np.array([known_db[mode] for mode in modes.tolist()])[place]

    def _search(self, links: Links, rows: IndexArray, modes: IndexArray, progress: Progress) -> FloatArray:
        def spare(cases: IndexArray, snr_db: FloatArray) -> FloatArray:
            return self._spare(self._sinr_db(links, rows[cases], snr_db, progress), modes[cases, np.newaxis])[:, 0]

        antennas = links.points(rows[:1], np.zeros(1)).antennas
        return least_snr_db(spare, self._thresholds_db[modes] - 10 * np.log10(antennas))

    @property
    def _thresholds_db(self) -> FloatArray:
        return np.array([mode.awgn_snr_db for mode in self.modes])

    def _sinr_db(self, links: Links, rows: IndexArray, snr_db: FloatArray, progress: Progress) -> _Sinr:
        def spreads(nodes: OperatingPoint) -> FloatArray:
            laws = [_kept_law(nodes.take(index), self.interleaved) for index in range(nodes.size)]
            return np.array([law.log_spread(share_of(progress, index, len(laws))) for index, law in enumerate(laws)])

        points = links.points(rows, snr_db)
        mean = mean_link(points)
        logs = np.log(np.minimum(mean.guarded, mean.matched) if self.cautious else mean.guarded)[
            :, np.newaxis
        ] + np.zeros(LEVELS.size)
        if points.channel.fades or points.pilot_noise:
            logs += links.interpolate(spreads, rows, snr_db)
        # No mode may work under its AWGN threshold, even where half of all frames may be lost.
        ceiling = np.log(mean.perfect)[:, np.newaxis]
        if not self.interleaved:
            logs[:, _UP_TO_MEDIAN] = np.minimum(logs[:, _UP_TO_MEDIAN], ceiling)
        return _Sinr(_DB_PER_LOG * np.maximum.accumulate(logs, axis=1), _DB_PER_LOG * ceiling)

    def _spare(self, sinr: _Sinr, modes: IndexArray) -> FloatArray:
        """Return the spare of the modes whose indices are given as [row, column]."""
        (sinr_db, perfect_db), thresholds_db = sinr, self._thresholds_db[modes]
        if not self.interleaved:
            place = np.interp(special.ndtri(self.target_fer), _SCORES, np.arange(_SCORES.size))
            below, above = sinr_db[:, int(place)], sinr_db[:, int(place) + 1]
            return (below + (above - below) * (place % 1))[:, np.newaxis] - thresholds_db
        spare = np.empty(modes.shape)
        for constellation in {mode.constellation for mode in self.modes}:
            own = np.array([mode.constellation == constellation for mode in self.modes])[modes]
            rows, mean = own.any(axis=1), np.ones(len(modes))
            mean[rows] = shortfall_bits(constellation, sinr_db[rows]) @ LEVEL_WEIGHTS
            spare[own] = np.log(shortfall_bits(constellation, thresholds_db[own]) / mean[np.nonzero(own)[0]])
        return np.minimum(spare, perfect_db - thresholds_db)


def _shares_under(sinr_db: FloatArray, thresholds_db: FloatArray) -> FloatArray:
    """Return, as [row, threshold], the probability that the SINR is under the threshold."""
    count = np.column_stack([(sinr_db < threshold_db).sum(axis=1) for threshold_db in thresholds_db])
    rows = np.arange(len(sinr_db))[:, np.newaxis]
    above = count.clip(1, LEVELS.size - 1)
    low_db, high_db = sinr_db[rows, above - 1], sinr_db[rows, above]
    step = ((thresholds_db - low_db) / np.maximum(high_db - low_db, 1e-100)).clip(0, 1)
    share = special.ndtr(_SCORES[above - 1] + step * np.diff(_SCORES)[above - 1])
    return np.where(count == LEVELS.size, 1.0, np.where(share < LEAST_RESOLVED, 0.0, share))


class _Law:
    """The law of one node's SINR. Of several threads that ask for it at once, only one does the work."""

    def __init__(self, point: OperatingPoint, interleaved: bool) -> None:
        self._point, self._interleaved = point, interleaved
        self._log_spread: FloatArray | None = None
        self._computing = threading.Lock()

    def log_spread(self, progress: Progress) -> FloatArray:
        """Return the log of each quantile over the SINR of the mean powers."""
        with held(self._computing, progress):
            if self._log_spread is None:
                progress(0)
                mean_sinr = mean_link(self._point.flattened()).sinr
                self._log_spread = log_sinr_quantiles(self._point, self._interleaved) - np.log(mean_sinr)
            return self._log_spread


_kept_law = lru_cache(maxsize=4096)(_Law)


@lru_cache(maxsize=256)
def _kept_needs(decoder: Decoder, link: OperatingPoint) -> dict[int, float]:
    """Return the dict in which the SNR that a link needs is kept for each mode, once it has been found."""
    return {}
