"""Rules that work out many integrals at once. No integral's result depends on which others are asked for with it."""

from collections.abc import Callable

import numpy as np
from scipy import special

from sagin_model.base.arrays import FloatArray, Floats, IndexArray
from sagin_model.numerics.elementary import arcsinh, sinh

_STEP_GROWTH = 0.25  # the log of the ratio of neighbouring steps, where a graded rule's step is growing
_TAIL_NODES = 3.0  # over so many nodes, what is added to the step in a tail grows by a factor of e
_PEAK_NODES = 16  # a power of two
_PEAK_DEPTH = 14.0  # a peak is followed down to exp(−depth) of its height
_ROWS_IN_CACHE = 2048


def sums_by(group: IndexArray, values: FloatArray, groups: int = 0) -> FloatArray:
    """Return each group's sum, added in an order that does not depend on the other groups.

    >>> sums_by(np.array([0, 1, 0]), np.array([1.0, 2.0, 4.0])).tolist()
    [5.0, 2.0]
    """
    return np.bincount(group, values, groups).astype(float)


def discrete_gauss_rule(values: FloatArray, length: int) -> tuple[FloatArray, FloatArray]:
    """Return the nodes and weights of the Gauss rule for a mean over a few distinct, equally likely `values`.

    The rule is exact for polynomials of a degree under 2·`length`. Its nodes are the eigenvalues of the Jacobi matrix
    (G. H. Golub and J. H. Welsch, Mathematics of Computation 23, 221–230, 1969).

    A die has the mean 3.5 and the variance 35/12, so its rule of two nodes is 3.5 ∓ √(35/12):

    >>> [part.round(4).tolist() for part in discrete_gauss_rule(np.arange(1.0, 7.0), 2)]
    [[1.7922, 5.2078], [0.5, 0.5]]
    """
    orthonormal_polynomials = np.linalg.qr(np.vander(values - values.mean(), increasing=True)).Q
    jacobi = orthonormal_polynomials.T @ (values[:, np.newaxis] * orthonormal_polynomials)
    nodes, vectors = np.linalg.eigh(jacobi[:length, :length])
    return nodes, vectors[0] ** 2


def graded_midpoint_rules(
    low: FloatArray, high: FloatArray, focus: FloatArray, fine: FloatArray, coarse: FloatArray, skipped: Floats = 0.0
) -> tuple[IndexArray, FloatArray, FloatArray]:
    """Return, for every node of several midpoint rules, the index of its rule, its place and its weight.

    Each rule's step grows smoothly from `fine` at `focus` to `coarse` far from it. The integrand must be negligible at
    `low` and `high`, which are met only to the nearest step. If it is analytic, the error falls geometrically.

    A long tail that adds little can do with longer steps still. The steps then grow so as to save `skipped` nodes at
    each end, unless the rule is too short for that.

    >>> rule, x, weight = graded_midpoint_rules(*np.array([[-7.0], [7.0], [1.0], [0.01], [0.4]]))
    >>> sums_by(rule, weight * np.exp(-(x**2))).round(6).tolist()  # √π
    [1.772454]
    >>> rule, x, weight = graded_midpoint_rules(*np.array([[-18.0], [18.0], [0.0], [0.5], [0.5]]), skipped=12)
    >>> x.size, sums_by(rule, weight / np.cosh(x)).round(6).tolist()  # π, from 72 − 2·12 nodes
    (48, [3.141593])
    """
    crowding = np.where((low < focus) & (focus < high), fine / coarse, 1.0)
    scale = coarse / _STEP_GROWTH
    # The inverse of `_stretch` is `_stretch` with the reciprocal slope.
    first, last = (np.rint(_stretch((end - focus) / scale, 1 / crowding)[0] / _STEP_GROWTH) for end in (low, high))
    skipped = np.where(last - first > 2.5 * (skipped + _TAIL_NODES), skipped, 0.0)
    first, last = first + skipped, last - skipped
    counts = (last - first).astype(np.intp)
    rule = np.repeat(np.arange(counts.size), counts)
    steps_from_focus = np.arange(rule.size) + (first + 0.5 - np.cumsum(counts) + counts)[rule]
    weight = coarse[rule]
    if skipped.any():
        lower = skipped[rule] * np.exp((first[rule] - steps_from_focus) / _TAIL_NODES)
        upper = skipped[rule] * np.exp((steps_from_focus - last[rule]) / _TAIL_NODES)
        steps_from_focus += upper - lower
        weight *= 1 + (upper + lower) / _TAIL_NODES
    offset, slope = _stretch(_STEP_GROWTH * steps_from_focus, crowding[rule])
    return rule, focus[rule] + scale[rule] * offset, weight * slope


def _stretch(x: FloatArray, slope_at_zero: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return asinh(slope_at_zero·sinh x) and its derivative, which tends to 1 far from 0."""
    near = np.clip(x, -100.0, 100.0)
    inner = slope_at_zero * sinh(near)
    return arcsinh(inner) + (x - near), np.sqrt((slope_at_zero**2 + inner**2) / (1 + inner**2))


def peak_reach(power: FloatArray) -> FloatArray:
    """Return the y beyond which (1 + y/power)^(−power − ½) is too small to matter to `integrate_peak`."""
    return power * np.expm1(_PEAK_DEPTH / (power + 0.5))


def integrate_peak(
    integrand: Callable[[slice, FloatArray], FloatArray],
    pole: FloatArray,
    width: FloatArray,
    reach: FloatArray,
    doublings: int = 0,
) -> tuple[FloatArray, FloatArray]:
    """Return, for each row, two numbers I and S that give a unit step plus an integral with a pole near its path:

        [pole < 0]·F(−pole²) + (1/π)∫₀^reach (pole/(pole² + x²)·F(x²) + G(x²)) dx = I + S·F(−pole²)

    The left side is smooth as `pole` passes 0, although its integrand grows too narrow for any rule. What the midpoint
    rule then misses is known from the residue at x = j·pole, and it rounds the step into the logistic curve S. Matta
    and Reichel use the same correction for the Voigt function (Mathematics of Computation 25, 339, 1971).

    Args:
        integrand: given a slice of the rows and x², as [node, row], returns the whole integrand. It may overwrite x².
        width: roughly that of F, which is a peak at x = 0. The nodes are even in asinh(x/width), or closer.
        doublings: how often to double the number of nodes, for a peak with two scales. −1 halves it, for a rough value.

    With F(x²) = exp(−pole² − x²), this is Craig's form of the Gaussian tail Q(√2·pole). Q(−1), Q(0) and Q(1) are:

    >>> pole = np.array([-1.0, 0.0, 1.0]) / np.sqrt(2)
    >>> def craig(rows, x_squared):
    ...     exponent = pole[rows] ** 2 + x_squared
    ...     return pole[rows] / exponent * np.exp(-exponent)
    >>> integral, step = integrate_peak(craig, pole, width=np.ones(3), reach=np.full(3, 4.0))
    >>> (integral + step).round(5).tolist()
    [0.84134, 0.5, 0.15866]
    """
    nodes = int(_PEAK_NODES * 2.0**doublings)
    narrow = abs(pole) < width / 2
    scale = np.where(narrow, width, np.minimum(width, abs(pole)))
    spacing = arcsinh(reach / scale) / nodes
    rounded_step = special.expit(-2 * np.pi * np.arcsin(np.where(narrow, pole / scale, 0.0)) / spacing)

    sums = np.empty(pole.size)
    for start in range(0, pole.size, _ROWS_IN_CACHE):
        rows = slice(start, start + _ROWS_IN_CACHE)
        cosh = _midpoint_cosh(spacing[rows], nodes)
        x_squared = cosh * cosh
        x_squared -= 1
        x_squared *= scale[rows] ** 2
        values = integrand(rows, x_squared)
        values *= cosh
        sums[rows] = sum_of_nodes(values)
    return sums * scale * spacing / np.pi, np.where(narrow, rounded_step, pole < 0)


def sum_of_nodes(values: FloatArray) -> FloatArray:
    """Add up [node, row] over a power of two of nodes. numpy would add a lone row in another order, and round it so."""
    while len(values) > 1:
        values = values[: len(values) // 2] + values[len(values) // 2 :]
    return values[0]


def _midpoint_cosh(spacing: FloatArray, nodes: int) -> FloatArray:
    """Return cosh((node + ½)·spacing) as [node, row], from one exponential for each row."""
    powers, factor = np.empty((nodes, spacing.size)), np.exp(spacing / 2)
    powers[0], known = factor / 2, 1
    while known < nodes:
        factor *= factor
        np.multiply(powers[:known], factor, out=powers[known : 2 * known])
        known *= 2
    powers += 0.25 / powers
    return powers
