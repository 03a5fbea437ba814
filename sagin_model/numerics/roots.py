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
) -> FloatArray:
    """Return, for each bracket, a point within `tolerance` of a root at which the function is not negative.

    `function(rows, x)` gives the values for the brackets numbered `rows`. Of each bracket's two `values`, one is
    negative and the other is not. This is Chandrupatla's method, and no root depends on the other brackets.
    """
    (new, other), (new_value, other_value) = ends, values
    roots = np.where(new_value >= 0, new, other)
    rows: IndexArray = np.arange(len(roots))
    share = new_value / (new_value - other_value)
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
        roots[rows] = np.where(new_value >= 0, new, other)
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
            share = np.where((level**2 < place) & ((1 - level) ** 2 < 1 - place), parabola, 0.5)
        wide = np.abs(other - new) > tolerance
        rows, share = rows[wide], share[wide]
        new, other, new_value, other_value = new[wide], other[wide], new_value[wide], other_value[wide]
    return roots
