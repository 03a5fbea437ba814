from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from sagin_model.base.work import Cancelled, no_progress
from sagin_model.ber.awgn import awgn_ber
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.snr_curve import fitted_ber, swept_exact_ber
from sagin_model.ber.timing import Timing
from sagin_model.fading.channel import STEADY_CHANNEL, Channel
from tests.model.ber.references import DEFAULT_CHANNEL, rayleigh_ber
from tests.model.ber.strategies import points

SNRS_DB = np.linspace(0, 40, 2001)
LINK = OperatingPoint(DEFAULT_CHANNEL, SNRS_DB)


def check_some(point, step):
    swept, flat = swept_exact_ber(point), point.flattened()
    assert swept.shape == point.shape
    np.testing.assert_allclose(swept.ravel()[::step], exact_ber(flat.take(np.s_[::step])), rtol=1e-5, atol=1e-290)


@pytest.mark.parametrize("modulation", ["bpsk", "16qam", "256qam"])
def test_a_long_sweep_in_rayleigh_fading_has_the_textbook_values(modulation):
    snr_db = np.linspace(-30, 70, 5001)
    swept = swept_exact_ber(OperatingPoint(Channel(5.0, 1.0), snr_db, modulation))
    np.testing.assert_allclose(swept[::97], [rayleigh_ber(modulation, each) for each in snr_db[::97]], rtol=1e-5)


def test_256_qam_in_deep_shadow_needs_few_exact_points(computed_points):
    check_some(replace(LINK, channel=replace(DEFAULT_CHANNEL, m=0.8), modulation="256qam"), step=151)
    assert sum(computed_points) == 21


@pytest.mark.parametrize(
    "point",
    [
        Timing(100.0, 2e-4, carrier_offset_hz=150.0).applied_to(LINK),
        Timing(300.0, 2e-4, linear=True).applied_to(replace(LINK, pilot_noise=True)),
        replace(LINK, antennas=4),
        OperatingPoint(Channel(45.0, 600.0), SNRS_DB, "qpsk"),
        OperatingPoint(Channel(30.0, 200.0, 0.9999), SNRS_DB),
    ],
)
def test_other_receivers_and_sharp_knees_keep_their_accuracy(point):
    check_some(point, step=37)


def test_a_curve_that_falls_to_nothing_is_followed(computed_points):
    swept = swept_exact_ber(OperatingPoint(STEADY_CHANNEL, SNRS_DB))
    np.testing.assert_allclose(swept, awgn_ber("16qam", SNRS_DB), rtol=1e-5, atol=1e-290)
    assert swept[-1] == 0 and sum(computed_points) < SNRS_DB.size / 2


@settings(max_examples=40)
@given(points("bpsk", "qpsk", "16qam"))
def test_any_fit_that_is_accepted_is_as_good_as_exact(point):
    snr_db = 40 * (point.snr_db // 40) + np.linspace(0.3, 39.9, 13)
    fitted = fitted_ber(point, snr_db, no_progress)
    if fitted is not None:
        np.testing.assert_allclose(fitted, exact_ber(replace(point, snr_db=snr_db)), rtol=1e-5, atol=1e-290)


def test_each_link_of_a_shuffled_grid_gets_its_own_curve():
    channel = replace(DEFAULT_CHANNEL, m=np.array([[1.0], [8.0], [8.001]]))
    grid = OperatingPoint(channel, np.append(np.linspace(-1, 40, 300), np.inf))
    check_some(grid, step=10)
    check_some(grid.flattened().take(np.random.default_rng(0).permutation(grid.size)), step=10)


@pytest.mark.parametrize("count", [0, 1, 41])
def test_a_short_sweep_is_exact_at_every_point(count):
    point = replace(LINK, snr_db=np.linspace(0, 40, count))
    np.testing.assert_array_equal(swept_exact_ber(point), exact_ber(point))


def test_progress_rises_to_one_and_a_cancelled_fit_is_made_again(computed_points):
    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        swept_exact_ber(LINK, cancel)
    fractions = []
    swept = swept_exact_ber(LINK, fractions.append)
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert swept[1000] == pytest.approx(1.132e-3, rel=1e-3)
