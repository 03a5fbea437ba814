"""The exact BER of one link against its SNR, from a few exact points. It is as accurate as they are, to about 1e-5.

The SNR is cut into spans of 40 dB, and the logarithm of the BER over a span is a Chebyshev series. The fits are kept,
so one serves the BER curve, the pass and the required SNR, and a change of the link's power needs no new one.
"""

import threading
from dataclasses import replace
from functools import lru_cache

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.locks import held
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.ber.constellations import threshold_crossings
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.numerics.interpolation import Interpolant, LogScale, SmoothFunction

SPAN_DB = 40.0
_TOLERANCE = 1e-5
# Deep shadowing makes a smoother curve, and costlier points. The degrees affect only the speed.
_DEGREE, _SHADOWED_DEGREE, _SHADOWED_M = 28, 20, 1.5
# A sweep with fewer SNRs in a span, or with fewer crossings at all of them together, is quick enough as it is.
_FEWEST_SNRS, _FEWEST_CROSSINGS = 25, 1000


def swept_exact_ber(point: OperatingPoint, progress: Progress = no_progress) -> FloatArray:
    """Return `exact_ber(point)`, interpolated wherever many of the points differ only in their SNR.

    >>> from sagin_model.fading.channel import Channel
    >>> rayleigh = OperatingPoint(Channel(k_db=5.0, m=1.0), snr_db=np.linspace(0, 40, 2001), modulation="bpsk")
    >>> swept_exact_ber(rayleigh)[[0, 500]].round(5).tolist()
    [0.14645, 0.02327]
    """
    flat = point.flattened()
    curves, ber, left = _long_curves(flat), np.empty(point.size), np.ones(point.size, bool)
    for index, rows in enumerate(curves):
        snr_db, share = np.asarray(flat.snr_db)[rows], share_of(progress, index, len(curves) + 1)
        ber[rows], left[rows] = _long_curve(flat.take(rows[0]), snr_db, share), False
    ber[left] = exact_ber(flat.take(left), share_of(progress, len(curves), len(curves) + 1))
    progress(1.0)
    return ber.reshape(point.shape)


def fitted_span(link: OperatingPoint, span: int, progress: Progress) -> Interpolant | None:
    """Return one link's BER from `span` times `SPAN_DB` to the next span; or None, if one series cannot follow it."""
    if not link.channel.fades:  # such a BER falls to nothing within a span
        return None
    return _cached_span(replace(link, snr_db=0.0).flattened().take(0), span).fitted(progress)


def fitted_ber(link: OperatingPoint, snr_db: FloatArray, progress: Progress) -> FloatArray | None:
    """Return one link's BER at finite SNRs, if `fitted_span` has them all."""
    spans, ber = _spans_of(snr_db), np.empty(snr_db.size)
    wanted = np.unique(spans)
    for index, span in enumerate(wanted):
        if (curve := fitted_span(link, int(span), share_of(progress, index, wanted.size))) is None:
            return None
        ber[spans == span] = curve(snr_db[spans == span])
    return ber


def _spans_of(snr_db: FloatArray) -> FloatArray:
    """Return the number of each SNR's span. The usual one, from 0 to 40 dB, has both of its ends."""
    return np.where(snr_db == SPAN_DB, 0.0, np.floor(snr_db / SPAN_DB))


def _long_curves(flat: OperatingPoint) -> list[IndexArray]:
    """Return the rows of each link and span that has enough points to be worth a fit."""
    fewest = max(_FEWEST_SNRS, _FEWEST_CROSSINGS / threshold_crossings(flat.modulation).weight.size)
    if flat.size < fewest:
        return []
    spans = _spans_of(np.asarray(flat.snr_db))
    keys = np.array(list((flat.numbers | {"snr_db": spans}).values()))
    order = np.lexsort(keys)
    starts = np.flatnonzero(np.append(True, (keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0)))
    ends = np.append(starts[1:], flat.size)
    long = (ends - starts >= fewest) & np.isfinite(spans[order[starts]])
    return [order[start:end] for start, end in zip(starts[long], ends[long], strict=True)]


def _long_curve(link: OperatingPoint, snr_db: FloatArray, progress: Progress) -> FloatArray:
    if (ber := fitted_ber(link, snr_db, share_of(progress, 0, 3))) is not None:
        return ber
    # Shorter pieces are tried, for as long as one has twice as many of the SNRs as it has nodes.
    shortest_db = max(np.ptp(snr_db) * 2 * _DEGREE / snr_db.size, 1e-3)
    curve = Interpolant(_function(link, shortest_db), [snr_db.min(), snr_db.max()], share_of(progress, 1, 3))
    return curve(snr_db, share_of(progress, 2, 3))


def _function(link: OperatingPoint, shortest_piece_db: float) -> SmoothFunction:
    def compute(snr_db: FloatArray, progress: Progress) -> FloatArray:
        return exact_ber(replace(link, snr_db=snr_db), progress)

    degree = _SHADOWED_DEGREE if link.channel.m < _SHADOWED_M else _DEGREE
    return SmoothFunction(compute, LogScale(), shortest_piece_db, degree=degree, tolerance=_TOLERANCE)


class _Span:
    """Of several threads that ask for the fit at once, only one does the work."""

    def __init__(self, link: OperatingPoint, span: int) -> None:
        self._function, self._edges_db = _function(link, SPAN_DB), [span * SPAN_DB, (span + 1) * SPAN_DB]
        self._curve: Interpolant | None = None
        self._fitting = threading.Lock()

    def fitted(self, progress: Progress) -> Interpolant | None:
        with held(self._fitting, progress):
            if self._curve is None:
                self._curve = Interpolant(self._function, self._edges_db, progress)
            return self._curve if self._curve.has_fits else None


_cached_span = lru_cache(maxsize=256)(_Span)
