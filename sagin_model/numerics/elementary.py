"""Elementary functions for large arrays. Without AVX-512, numpy's own take two to four times as long as exp and log."""

import numpy as np

from sagin_model.base.arrays import FloatArray


def log1p(x: FloatArray) -> FloatArray:
    """Return log(1 + x) for finite x. The rounding of 1 + x is made good, so a small x keeps its digits.

    >>> log1p(np.array([1e-20, np.e - 1])).tolist()
    [1e-20, 1.0]
    """
    rounded = x + 1
    excess = rounded - 1
    excess -= x
    excess /= rounded
    np.log(rounded, out=rounded)
    rounded -= excess
    return rounded


def sinh(x: FloatArray) -> FloatArray:
    """Return sinh x, to about 1e-16 of cosh x. A tiny result therefore has few digits."""
    rising = np.exp(x)
    return (rising - 1 / rising) / 2


def arcsinh(x: FloatArray) -> FloatArray:
    """Return asinh x for |x| < 1e150, to about 1e-16 of 1 + |asinh x|. A tiny result therefore has few digits."""
    return np.copysign(np.log(abs(x) + np.sqrt(1 + x * x)), x)
