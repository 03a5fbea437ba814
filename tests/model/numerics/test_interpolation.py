import numpy as np
import pytest
from scipy import special

from sagin_model.numerics.interpolation import Interpolant, LinearScale, LogScale, SmoothFunction

X = np.random.default_rng(0).uniform(0, 30, 5000)


def interpolated(function, scale, **options):
    """Return the interpolant's values at X, and how many values of the function they cost."""
    sizes = []
    smooth = SmoothFunction(lambda x, _: sizes.append(x.size) or function(x), scale, 0.05, **options)
    return Interpolant(smooth, [0.0, 30.0])(X), sum(sizes)


def test_a_log_scale_keeps_the_relative_error_of_a_tail():
    values, cost = interpolated(special.erfc, LogScale())
    np.testing.assert_allclose(values, special.erfc(X), rtol=1e-4, atol=1e-299)
    assert cost < 500


@pytest.mark.parametrize("size", [1e-9, 1e9])
def test_a_linear_scale_follows_a_signed_function_of_any_size(size):
    values, cost = interpolated(lambda x: size * special.j0(x), LinearScale(size))
    np.testing.assert_allclose(values, size * special.j0(X), rtol=0, atol=1e-4 * size)
    assert cost < 150


@pytest.mark.parametrize("beyond", [-1.0, np.nan])
def test_the_function_itself_is_used_around_a_jump_and_where_it_has_no_value(beyond):
    values, _ = interpolated(lambda x: np.where(x < 11.1, 1.0, beyond), LinearScale())
    np.testing.assert_allclose(values, np.where(X < 11.1, 1.0, beyond))


def test_only_the_difference_from_a_baseline_has_to_be_smooth():
    values, cost = interpolated(lambda x: np.exp(np.floor(x) - x / 2), LogScale(), baseline=np.floor)
    np.testing.assert_allclose(values, np.exp(np.floor(X) - X / 2))
    assert cost == 15


def test_a_log_scale_refuses_negative_values():
    with pytest.raises(ValueError, match="LinearScale"):
        interpolated(np.cos, LogScale())
