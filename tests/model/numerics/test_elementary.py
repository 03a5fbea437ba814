import numpy as np

from sagin_model.numerics.elementary import arcsinh, log1p, sinh

SIZES = np.geomspace(1e-30, 1e140, 999)


def test_log1p_keeps_every_digit():
    np.testing.assert_allclose(log1p(SIZES), np.log1p(SIZES), rtol=1e-15)


def test_the_hyperbolic_pair_is_right_on_both_sides_of_zero():
    x = np.linspace(-100, 100, 2001)
    np.testing.assert_allclose(sinh(x), np.sinh(x), rtol=1e-15, atol=1e-15)
    np.testing.assert_allclose(arcsinh(np.append(SIZES, -SIZES)), np.arcsinh([*SIZES, *-SIZES]), rtol=1e-15, atol=1e-15)
