import numpy as np

from sagin_model.numerics.roots import bracketed_roots

LEVELS = np.geomspace(1.1, 50, 20)


def logarithms(levels, **options):
    """Return the roots of exp(x) = level, and how many evaluations they cost."""
    sizes = []
    ends = np.zeros(levels.size), np.full(levels.size, 4.0)
    values = 1 - levels, np.exp(4) - levels
    roots = bracketed_roots(lambda rows, x: sizes.append(x.size) or np.exp(x) - levels[rows], ends, values, **options)
    return roots, sum(sizes)


def test_each_root_is_within_the_tolerance_on_the_side_that_is_not_negative():
    roots, _ = logarithms(LEVELS, tolerance=1e-6)
    np.testing.assert_allclose(roots, np.log(LEVELS), rtol=0, atol=1e-6)
    assert np.all(np.exp(roots) >= LEVELS)
    assert logarithms(LEVELS[7:8], tolerance=1e-6)[0] == roots[7]


def test_a_tolerance_on_the_value_saves_evaluations():
    roots, cost = logarithms(LEVELS, tolerance=1e-12, value_tolerance=1e-4)
    np.testing.assert_allclose(np.exp(roots), LEVELS, rtol=0, atol=1e-4)
    assert cost <= logarithms(LEVELS, tolerance=1e-12)[1] - LEVELS.size
