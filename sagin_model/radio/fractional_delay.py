"""A delay that changes slowly and is no whole number of samples.

The filter is the sampling theorem's Σ x(k)·sinc(t − k), cut to 24 terms by a Kaiser window.

A delay changes by under 5e-5 samples a sample, so taps are worked out only for the two ends of each segment, and the
two outputs are blended. Over 80% of the band the error is then at least 60 dB below the signal.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import special

from sagin_model.base.arrays import FloatArray

Samples: TypeAlias = NDArray[np.complex64]
Reader: TypeAlias = Callable[[int, int], Samples]
"""Given a first index and a count, it returns those samples, with zeros before the first and after the last."""

SEGMENT = 512
CLEAN_SHARE_OF_BAND = 0.8
_TAPS = 24
_KAISER_BETA = 7.4
_ROW = 16  # outputs to a matrix product, which is several times as fast as a convolution
_BLEND = (np.arange(SEGMENT, dtype=np.float32) / SEGMENT).reshape(-1, _ROW).T.repeat(2, axis=1)


def delayed(read: Reader, first: int, delays: FloatArray) -> Samples:
    """Return x(n − delay) from n = `first`. `delays`, in samples, are those at the edges of successive segments.

    >>> tone = lambda first, count: np.exp(2j * np.arange(first, first + count)).astype(np.complex64)
    >>> round(float(np.angle(delayed(tone, 0, np.array([0.25, 0.25]))[0])), 3)
    -0.5
    """
    ends = np.column_stack([delays[:-1], delays[1:]])
    whole = np.floor(ends.mean(axis=1))
    starts = first + SEGMENT * np.arange(len(ends)) - whole.astype(np.int64) - _TAPS // 2
    length = SEGMENT + _TAPS - 1
    span = read(int(starts[0]), int(starts[-1] - starts[0]) + length)
    segments = sliding_window_view(span, length)[starts - starts[0]]
    columns = sliding_window_view(segments, _ROW + _TAPS - 1, axis=1)[:, ::_ROW].transpose(0, 2, 1)
    filtered = _filter_matrices(ends - whole[:, None]) @ np.ascontiguousarray(columns).view(np.float32)
    blended = filtered[:, :_ROW] + _BLEND * filtered[:, _ROW:]
    return blended.view(np.complex64).transpose(0, 2, 1).ravel()


def _filter_matrices(fractions: FloatArray) -> NDArray[np.float32]:
    """Return for each segment the Toeplitz matrix of its first taps, above that of their change to its last."""
    distance = _TAPS // 2 - np.arange(_TAPS) - fractions[..., None]
    window = special.i0(_KAISER_BETA * np.sqrt(np.maximum(1 - (2 * distance / _TAPS) ** 2, 0)))
    taps = np.sinc(distance) * window / special.i0(_KAISER_BETA)
    taps[:, 1] -= taps[:, 0]
    padded = np.zeros((len(taps), 2, _TAPS + 2 * (_ROW - 1)), np.float32)
    padded[..., _ROW - 1 : _ROW - 1 + _TAPS] = taps
    return sliding_window_view(padded, _ROW + _TAPS - 1, axis=2)[:, :, ::-1].reshape(len(taps), 2 * _ROW, -1)
