from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from sagin_model.base.errors import InputError
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.gamma import gamma_ber, printed_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.fading.channel import Channel
from tests.model.ber.references import DEFAULT_CHANNEL, gamma_grid_ber
from tests.model.ber.strategies import points

DEFAULTS = OperatingPoint(DEFAULT_CHANNEL, np.array([10.0, 20.0, 30.0]))


def test_values_at_the_defaults():
    # From brute-force integration on grids too fine to run here. The corner of Q(|x|) limits the second.
    np.testing.assert_allclose(gamma_ber(DEFAULTS), [7.262661e-2, 6.793060e-4, 4.329697e-7], rtol=1e-5)
    np.testing.assert_allclose(printed_ber(DEFAULTS), [8.03988e-2, 5.87370e-3, 1.17375e-3], rtol=1e-4)


@pytest.mark.parametrize(
    "point",
    [
        OperatingPoint(Channel(12.0, 8.0, 0.9999), 10.0),
        OperatingPoint(Channel(12.0, 2.0, 1.0), 35.0, "64qam"),
        OperatingPoint(Channel(10.0, 0.5, 0.6), 10.0, "qpsk"),
        OperatingPoint(Channel(0.0, 3.0, -0.4), 12.0),
        OperatingPoint(DEFAULT_CHANNEL, 15.0, "16qam", pilot_noise=True),
        OperatingPoint(Channel(10.0, 0.6, 0.95), 10.0, "16qam", True, -5.0),
        OperatingPoint(Channel(20.0, 50.0, 0.5), 8.0, "16qam", True, -10.0),
    ],
)
def test_matches_a_grid_over_the_gamma_law(point):
    np.testing.assert_allclose(gamma_ber(point), gamma_grid_ber(point), rtol=1e-5)


def test_printed_matches_a_grid_with_the_slips_left_in():
    point = replace(DEFAULTS, snr_db=10.0)
    # The corner of Q(|x|) limits the grid.
    np.testing.assert_allclose(printed_ber(point), gamma_grid_ber(point, printed=True, step=0.02), rtol=1e-4)


@pytest.mark.parametrize("modulation", BITS_PER_SYMBOL)
def test_is_exact_for_rayleigh_fading_with_a_perfect_estimate(modulation):
    point = OperatingPoint(Channel(7.0, 1.0), np.array([-20.0, 10.0, 80.0, 200.0]), modulation)
    np.testing.assert_allclose(gamma_ber(point), exact_ber(point), rtol=1e-5)


@pytest.mark.parametrize("m", [0.6, 8.0])
def test_unequal_shapes_tend_to_equal_ones(m):
    point = OperatingPoint(Channel(12.0, m, np.array([0.99, 1.0])), 20.0)
    np.testing.assert_allclose(
        gamma_ber(replace(point, pilot_noise=True, pilot_boost_db=60)), gamma_ber(point), rtol=2e-5
    )


@given(points("bpsk", "16qam", "64qam", unlimited_snr=True))
def test_any_link_gives_a_probability(point):
    assert 0 <= gamma_ber(point)[0] <= 0.50001
    as_in_the_paper = OperatingPoint(replace(point.channel, slow_shadowing=False), point.snr_db)
    assert 0 <= printed_ber(as_in_the_paper)[0] <= 0.50001


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"modulation": "qpsk"}, "qpsk"),
        ({"pilot_noise": True}, "pilot noise"),
        ({"channel": replace(DEFAULT_CHANNEL, slow_shadowing=True)}, "slow shadowing"),
    ],
)
def test_printed_refuses_what_the_paper_does_not_cover(change, cause):
    with pytest.raises(InputError, match=cause):
        printed_ber(replace(DEFAULTS, **change))
