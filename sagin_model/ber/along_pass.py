"""The exact BER at many moments of a pass, for the price of a few."""

from dataclasses import replace

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.interpolation import Interpolant, Piece
from sagin_model.ber.operating_point import OperatingPoint

_NEPERS_PER_DB = np.log(10) / 10
_INPUT_TOLERANCE = 4e-5  # the change in log BER that roughness of the inputs may hide
_MOST_CLAMPS = 16
_MOST_TURNS = 8
_MOST_DRIFT = 0.02  # of staleness, which the clock offset changes a little along a pass
_ROWS_IN_CACHE = 16384


def smooth_exact_ber(point: OperatingPoint, progress: Progress = no_progress) -> FloatArray:
    """Return `exact_ber(point)` to 1e-4 of its value, for rows whose numbers change smoothly from one to the next.

    log BER is interpolated in the SNR where little else changes, and otherwise in the row number. A piece is trusted
    only if its series has converged and its nodes also reproduce every input on every row, so no jump or spike can
    hide between them. All other rows are computed exactly.
    """
    if point.size == 0 or np.isinf(point.snr_db).any():
        return exact_ber(point, progress)
    flat = point.flattened()
    ber = _through_snr(flat, progress) if _follows_snr(flat) else _through_rows(_Rows(flat, _inputs(flat)), progress)
    progress(1.0)
    return ber.reshape(point.shape)


def _inputs(point: OperatingPoint) -> list[FloatArray]:
    """Return the inputs on scales where none moves log BER by much more than |log BER| times its own change."""
    decibels = point.snr_db, point.channel.k_db, point.pilot_boost_db
    return [*(_NEPERS_PER_DB * np.asarray(field) for field in decibels), np.log(point.channel.m), _staleness(point)]


def _staleness(point: OperatingPoint) -> FloatArray:
    return np.log(1 - point.channel.rho_jakes + 0.3 * point.noise_power)


def _typical(point: OperatingPoint) -> OperatingPoint:
    """Return the middle row's link at every row's SNR."""
    return replace(point.take(point.size // 2), snr_db=point.snr_db)


def _follows_snr(point: OperatingPoint) -> bool:
    """Return whether the rows differ only in an SNR that rises and falls as in a pass, and slightly in ρ_J."""
    turns = np.count_nonzero(np.diff(np.diff(point.snr_db) > 0))
    return bool(
        point.size > _Rows.shortest_piece
        and turns <= _MOST_TURNS
        and np.ptp(point.snr_db) >= _Snrs.shortest_piece
        and not any(np.ptp(field) for field in (point.channel.k_db, point.channel.m, point.pilot_boost_db))
        and abs(_staleness(point) - _staleness(_typical(point))).max() <= _MOST_DRIFT
    )


def _through_snr(point: OperatingPoint, progress: Progress) -> FloatArray:
    """Interpolate in SNR, which serves both halves of the pass, and then in the row number what ρ_J adds to that."""
    typical, snr_db = _typical(point), np.asarray(point.snr_db)
    curve = Interpolant(_Snrs(typical), [snr_db.min(), snr_db.max()], share_of(progress, 0, 4))
    guide = curve(snr_db, share_of(progress, 1, 4))
    if not guide.all():
        return _through_rows(_Rows(point, _inputs(point)), share_of(progress, 1, 2))
    drift = _staleness(point) - _staleness(typical)
    if abs(drift).max() * max(-np.log(guide.min()), 1.0) <= _INPUT_TOLERANCE / 4:
        return guide
    # The correction is in proportion to the drift, and so is the harm that a rough SNR can do to it.
    rows = _Rows(point, [drift, abs(drift).max() * _NEPERS_PER_DB * snr_db], guide)
    return _through_rows(rows, share_of(progress, 1, 2))


def _through_rows(rows: "_Rows", progress: Progress) -> FloatArray:
    interpolant = Interpolant(rows, rows.edges(), share_of(progress, 0, 2), rows.is_smooth)
    return rows.guide * interpolant(np.arange(float(rows.point.size)), share_of(progress, 1, 2))


class _Snrs:
    """The `BerFunction` of the SNR in dB."""

    shortest_piece = 0.5

    def __init__(self, point: OperatingPoint) -> None:
        self.point = point

    def __call__(self, x: FloatArray, progress: Progress) -> FloatArray:
        return exact_ber(replace(self.point, snr_db=x), progress)

    def snap(self, x: FloatArray) -> FloatArray:
        return x


class _Rows:
    """The `BerFunction` of the row number, divided by a `guide` that is known on every row."""

    shortest_piece = 40.0

    def __init__(self, point: OperatingPoint, inputs: list[FloatArray], guide: Floats = 1.0) -> None:
        self.point, self.guide = point, np.broadcast_to(guide, point.size)
        self.varying = [values for values in inputs if np.ptp(values) > 0]

    def __call__(self, x: FloatArray, progress: Progress) -> FloatArray:
        row = x.astype(np.intp)
        return exact_ber(self.point.take(row), progress) / self.guide[row]

    def snap(self, x: FloatArray) -> FloatArray:
        return np.rint(x)

    def edges(self) -> list[float]:
        """Return the first and last rows, and those on both sides of each kink where m meets or leaves a clamp."""
        held = np.diff(self.point.channel.m) == 0
        turns = np.flatnonzero(held[1:] != held[:-1]) + 1
        beside = turns + np.where(held[turns], -1, 1)
        kinks = [*turns, *beside] if turns.size <= _MOST_CLAMPS else []
        return sorted({0.0, self.point.size - 1.0, *map(float, kinks)})

    def is_smooth(self, piece: Piece, log_ratio: FloatArray) -> bool:
        """Return whether the piece's nodes reproduce the inputs of all its rows."""
        log_ber = log_ratio + np.log(self.guide[piece.nodes.astype(np.intp)])
        tolerance = _INPUT_TOLERANCE / max(-log_ber.min(), 1.0)
        for values in self.varying:
            coefficients = piece.fit(values[piece.nodes.astype(np.intp)])
            for start in np.arange(piece.low, piece.high, _ROWS_IN_CACHE):
                x = np.arange(start, min(start + _ROWS_IN_CACHE, piece.high))
                if abs(piece.evaluate(coefficients, x) - values[x.astype(np.intp)]).max() > tolerance:
                    return False
        return True
