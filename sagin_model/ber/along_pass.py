"""A quantity, such as the exact BER, at many moments of a pass for the price of a few. Each moment is a row."""

from dataclasses import dataclass, replace

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.quantity import EXACT_BER, Quantity
from sagin_model.ber.snr_curve import SPAN_DB
from sagin_model.numerics.interpolation import Interpolant, LinearScale, Piece, SmoothFunction

_LOG_PER_DB = np.log(10) / 10
_LOG_PER_RAD = 10.0  # a turn of a tenth of a radian can use up a symbol's whole distance to its threshold
_INPUT_TOLERANCE = 4e-5  # the change in the scaled quantity that roughness of the inputs may hide
_UNSCALED_INPUT_TOLERANCE = 1e-9  # of an input's range over a piece, where its effect is not known
_SHORTEST_PIECE_DB = 0.5
_SHORTEST_PIECE_ROWS = 40
_MOST_KINKS = 16
_MOST_SNR_TURNS = 8
_MOST_AGEING_DRIFT = 0.04  # in `_log_ageing`, which the clock offset changes a little along a pass
_DRIFT_DEGREE = 6  # the effect of a slight drift is wanted to two digits at most
_ROWS_IN_CACHE = 16384


def smooth_exact_ber(point: OperatingPoint, progress: Progress = no_progress) -> FloatArray:
    """Return `exact_ber(point)` to 1e-4 of its value, for rows whose numbers change smoothly from one to the next."""
    return along_pass(EXACT_BER, point, progress)


def along_pass(quantity: Quantity, point: OperatingPoint, progress: Progress = no_progress) -> FloatArray:
    """Return the quantity on every row, to 1e-4 on its scale. It is quick if the rows' numbers change smoothly.

    The quantity is interpolated in the SNR where little else changes, and otherwise in the row number. A piece is
    trusted only if its series has converged and its nodes also reproduce every input on every row, so that no jump or
    spike can hide between them. All other rows are computed directly.

    Shannon's capacity, from an SNR of 0 dB to one of 30 dB, runs from 1 to log₂ 1001 bits:

    >>> from sagin_model.fading.channel import Channel
    >>> from sagin_model.numerics.interpolation import LinearScale
    >>> capacity = Quantity(lambda point, progress: np.log2(1 + 1 / point.noise_power), LinearScale())
    >>> rows = OperatingPoint(Channel(k_db=12.0, m=8.0), snr_db=np.linspace(0, 30, 3001))
    >>> along_pass(capacity, rows)[[0, 1000, -1]].round(3).tolist()
    [1.0, 3.459, 9.967]
    """
    if point.size == 0 or np.isinf(point.snr_db).any():
        return quantity.compute(point, progress)
    flat = point.flattened()
    values = _one_row(quantity, flat, progress)
    if values is None and _follows_snr(flat):
        values = _through_snr(quantity, flat, progress)
    elif values is None:
        values = _through_rows(quantity, flat, _inputs(flat), progress)
    progress(1.0)
    return values.reshape(point.shape)


@dataclass(frozen=True)
class _Input:
    """One number on every row. If `scaled`, it is the logarithm of a power, or has a like effect on the quantity."""

    values: FloatArray
    scaled: bool = True


def _inputs(point: OperatingPoint) -> list[_Input]:
    """Return every number of the point. One that is not known here is held to a strict test, which only costs time."""
    known = {"channel.m": np.log(point.channel.m), "channel.rho_jakes": _log_ageing(point)}
    known |= {name: _LOG_PER_DB * values for name, values in point.numbers.items() if name.endswith("_db")}
    known |= {
        name: np.multiply(_LOG_PER_RAD, values) for name, values in point.numbers.items() if name.endswith("_rad")
    }
    return [_Input(np.asarray(known.get(name, values)), name in known) for name, values in point.numbers.items()]


def _one_row(quantity: Quantity, point: OperatingPoint, progress: Progress) -> FloatArray | None:
    """A lone moment is wanted with the SNR that it needs. Both then come from one curve, and agree on the margin."""
    snr_db = np.asarray(point.snr_db)
    return quantity.kept_curve(point, snr_db, progress) if point.size == 1 and 0 <= snr_db[0] <= SPAN_DB else None


def _varies(values: Floats) -> bool:
    return bool(np.any(values != np.take(values, 0)))


def _log_ageing(point: OperatingPoint) -> FloatArray:
    """Return the log of 1 − ρ_J, with a floor where the pilot's age is lost in the noise."""
    return np.log(1 - point.channel.rho_jakes + 0.3 * point.noise_power)


def _first_link(point: OperatingPoint) -> OperatingPoint:
    """Return the first row's link at every row's SNR. At the rise no clock has drifted, so its curve is shared."""
    return replace(point.take(0), snr_db=point.snr_db)


def _follows_snr(point: OperatingPoint) -> bool:
    """Return whether the rows differ only in an SNR that rises and falls as in a pass, and slightly in ρ_J."""
    varying = {name for name, values in point.numbers.items() if _varies(values)}
    turns = np.count_nonzero(np.diff(np.diff(point.snr_db) > 0))
    return bool(
        varying <= {"snr_db", "channel.rho_jakes"}
        and point.size > _SHORTEST_PIECE_ROWS
        and turns <= _MOST_SNR_TURNS
        and np.ptp(point.snr_db) >= _SHORTEST_PIECE_DB
        and abs(_log_ageing(point) - _log_ageing(_first_link(point))).max() <= _MOST_AGEING_DRIFT
    )


def _through_snr(quantity: Quantity, point: OperatingPoint, progress: Progress) -> FloatArray:
    """Interpolate in SNR, which serves both halves of the pass, and then add the effect of the drift in ρ_J."""
    first, snr_db = _first_link(point), np.asarray(point.snr_db)
    undrifted = quantity.kept_curve(point.take(0), snr_db, share_of(progress, 0, 4))
    if undrifted is None:
        curve = Interpolant(_by_snr(quantity, first), [snr_db.min(), snr_db.max()], share_of(progress, 2, 8))
        undrifted = curve(snr_db, share_of(progress, 3, 8))
    rest = share_of(progress, 1, 2)
    if not undrifted.all():  # a value that has underflowed is no baseline for a correction
        return _through_rows(quantity, point, _inputs(point), rest)
    baseline, drift = quantity.scale.scaled(undrifted), _log_ageing(point) - _log_ageing(first)
    if abs(drift).max() <= _input_tolerance(baseline) / 4:
        return undrifted
    if abs(drift).max() ** 2 <= _input_tolerance(baseline):
        return quantity.scale.unscaled(baseline + _linear_effect(quantity, point, drift, rest))
    # The correction is in proportion to the drift, and so is the harm that a rough SNR can do to it.
    inputs = [_Input(drift), _Input(abs(drift).max() * _LOG_PER_DB * snr_db)]
    return _through_rows(quantity, point, inputs, rest, baseline)


def _by_snr(quantity: Quantity, link: OperatingPoint) -> SmoothFunction:
    def compute(snr_db: FloatArray, progress: Progress) -> FloatArray:
        return quantity.compute(replace(link, snr_db=snr_db), progress)

    return SmoothFunction(compute, quantity.scale, _SHORTEST_PIECE_DB)


def _linear_effect(quantity: Quantity, point: OperatingPoint, drift: FloatArray, progress: Progress) -> FloatArray:
    """Return what a drift whose square is negligible adds on the quantity's scale: its share of what the most adds."""
    first, snr_db, rho = point.take(0), np.asarray(point.snr_db), np.asarray(point.channel.rho_jakes)
    furthest = first.with_rho_jakes(rho[abs(rho - rho[0]).argmax()])

    def effect(snr_db: FloatArray, progress: Progress) -> FloatArray:
        before = quantity.kept_curve(first, snr_db, share_of(progress, 0, 3))
        if before is None:
            before = quantity.compute(replace(first, snr_db=snr_db), share_of(progress, 1, 3))
        after = quantity.compute(replace(furthest, snr_db=snr_db), share_of(progress, 2, 3))
        return quantity.scale.scaled(after) - quantity.scale.scaled(before)

    function = SmoothFunction(effect, LinearScale(), _SHORTEST_PIECE_DB, degree=_DRIFT_DEGREE)
    curve = Interpolant(function, [snr_db.min(), snr_db.max()], share_of(progress, 0, 2))
    most_drift = _log_ageing(replace(furthest, snr_db=snr_db)) - _log_ageing(_first_link(point))
    shares = np.divide(drift, most_drift, out=np.zeros(drift.size), where=most_drift != 0)
    return shares * curve(snr_db, share_of(progress, 1, 2))


def _through_rows(
    quantity: Quantity,
    point: OperatingPoint,
    inputs: list[_Input],
    progress: Progress,
    baseline: FloatArray | None = None,
) -> FloatArray:
    """Interpolate in the row number. A `baseline` is an approximation on the quantity's scale, known on every row."""
    varying = [each for each in inputs if _varies(each.values)]

    def compute(row: FloatArray, progress: Progress) -> FloatArray:
        return quantity.compute(point.take(row.astype(np.intp)), progress)

    def inputs_are_smooth(piece: Piece, scaled: FloatArray) -> bool:
        return all(_nodes_reproduce(piece, each, _input_tolerance(scaled)) for each in varying)

    function = SmoothFunction(compute, quantity.scale, _SHORTEST_PIECE_ROWS, snap=np.rint)
    if baseline is not None:
        function = replace(function, baseline=lambda row: baseline[row.astype(np.intp)])
    interpolant = Interpolant(function, _piece_edges(point), share_of(progress, 0, 2), inputs_are_smooth)
    return interpolant(np.arange(float(point.size)), share_of(progress, 1, 2))


def _input_tolerance(scaled: FloatArray) -> float:
    """Return how rough an input may be. The log of a small probability moves in proportion to its own size."""
    return _INPUT_TOLERANCE / max(abs(scaled).max(), 1.0)


def _nodes_reproduce(piece: Piece, each: _Input, tolerance: float) -> bool:
    """Return whether the polynomial through an input's values at the nodes gives its values on all the piece's rows."""
    if not np.isfinite(each.values[int(piece.low) : int(piece.high) + 1]).all():
        return False
    at_nodes = each.values[piece.nodes.astype(np.intp)]
    if not each.scaled:
        tolerance = _UNSCALED_INPUT_TOLERANCE * np.ptp(at_nodes)
    coefficients = piece.fit(at_nodes - at_nodes[0])  # so that a constant is reproduced with no rounding
    for start in np.arange(piece.low, piece.high, _ROWS_IN_CACHE):
        row = np.arange(start, min(start + _ROWS_IN_CACHE, piece.high))
        change = each.values[row.astype(np.intp)] - at_nodes[0]
        if abs(piece.evaluate(coefficients, row) - change).max() > tolerance:
            return False
    return True


def _piece_edges(point: OperatingPoint) -> list[float]:
    """Return the first and last rows, and those on both sides of each kink in m.

    Shadowing by elevation is held still outside the range of its fit. Halving would find those kinks too, but slowly.
    """
    still = np.diff(point.channel.m) == 0
    kinks = np.flatnonzero(still[1:] != still[:-1]) + 1
    beside = kinks + np.where(still[kinks], -1, 1)
    inner = [*kinks, *beside] if kinks.size <= _MOST_KINKS else []
    return sorted({0.0, point.size - 1.0, *map(float, inner)})
