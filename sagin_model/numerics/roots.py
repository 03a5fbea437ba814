"""Many bracketed roots at once. SciPy's solver is not used because importing it would double the start-up time."""

from collections.abc import Callable

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray

_MOST_ROUNDS = 100


def bracketed_roots(
    function: Callable[[IndexArray, FloatArray], FloatArray],
    ends: tuple[FloatArray, FloatArray],
    values: tuple[FloatArray, FloatArray],
    tolerance: float,
    value_tolerance: float = 0.0,
) -> FloatArray:
    """Return, for each bracket, a point within `tolerance` of a root at which the function is not negative.

    `function(rows, x)` gives the values for the brackets numbered `rows`. Of each bracket's two `values`, one is
    negative and the other is not. No root depends on the other brackets.

    A costly function can be given a `value_tolerance`. The search then also ends at the first point where the value is
    nearer to 0 than that, whatever its sign.

    The method is inverse quadratic interpolation where that is safe, and bisection elsewhere (T. R. Chandrupatla,
    Advances in Engineering Software 28(3), 145–149, 1997). The first step is a secant.

    >>> squares = np.array([2.0, 3.0])
    >>> ends, values = (np.full(2, 1.0), np.full(2, 2.0)), (1 - squares, 4 - squares)
    >>> bracketed_roots(lambda rows, x: x**2 - squares[rows], ends, values, 1e-12).round(8).tolist()
    [1.41421356, 1.73205081]
    """
    # The root lies between the newest point and the other end. The point that last left the bracket is `old`.
    (new, other), (new_value, other_value) = ends, values
    roots = np.where(new_value >= 0, new, other)
    rows: IndexArray = np.arange(len(roots))
    share = new_value / (new_value - other_value)  # of the way from `new` to `other`
    for _ in range(_MOST_ROUNDS):
        if not len(rows):
            break
        least = 0.5 * tolerance / np.maximum(np.abs(other - new), tolerance)
        trial = new + np.clip(share, least, 1 - least) * (other - new)
        value = function(rows, trial)
        same_side = (value >= 0) == (new_value >= 0)
        old, old_value = np.where(same_side, new, other), np.where(same_side, new_value, other_value)
        other, other_value = np.where(same_side, other, new), np.where(same_side, other_value, new_value)
        new, new_value = trial, value
        near_zero = np.abs(new_value) < value_tolerance
        roots[rows] = np.where((new_value >= 0) | near_zero, new, other)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):  # such rows fail the test, and bisect
            place, level = (new - other) / (old - other), (new_value - other_value) / (old_value - other_value)
            parabola = new_value / (other_value - new_value) * old_value / (other_value - old_value)
            parabola += (
                (old - new)
                / (other - new)
                * new_value
                / (old_value - new_value)
                * other_value
                / (old_value - other_value)
            )
            # Chandrupatla's test: the parabola is used only if it is monotonic across the bracket.
            share = np.where((level**2 < place) & ((1 - level) ** 2 < 1 - place), parabola, 0.5)
        wide = (np.abs(other - new) > tolerance) & ~near_zero
        rows, share = rows[wide], share[wide]
        new, other, new_value, other_value = new[wide], other[wide], new_value[wide], other_value[wide]
    return roots
