from dataclasses import replace

import numpy as np
import pytest

from sagin_model.ber.along_pass import smooth_exact_ber
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.fading.channel import Channel
from tests.model.ber.references import overhead_pass


@pytest.mark.parametrize("rows", [400, 100_000])
@pytest.mark.parametrize("by_elevation", [False, True])
@pytest.mark.parametrize("peak_snr_db", [10.0, 35.0])
def test_every_row_is_within_the_stated_error(rows, by_elevation, peak_snr_db, computed_points):
    point = overhead_pass(rows, peak_snr_db, by_elevation)
    checked = slice(None, None, rows // 400 + (rows > 400))
    expected = exact_ber(point.flattened().take(checked))
    np.testing.assert_allclose(smooth_exact_ber(point)[checked], expected, rtol=1e-4)
    assert sum(computed_points) < (300 if rows == 400 and not by_elevation else 900)


def test_a_spike_between_the_nodes_is_found():
    point = overhead_pass(700)
    point.snr_db[333] -= 0.01
    np.testing.assert_allclose(smooth_exact_ber(point), exact_ber(point), rtol=1e-4)


@pytest.mark.parametrize("rows", [0, 2, 30, 300])
def test_few_or_rough_rows_are_exact(rows):
    point = replace(overhead_pass(rows), snr_db=np.random.default_rng(0).uniform(0, 30, rows))
    np.testing.assert_array_equal(smooth_exact_ber(point), exact_ber(point))


@pytest.mark.parametrize("snr_db", [-3.0, 0.0, 17.3, 40.0, 55.0])
def test_one_row_is_as_good_as_exact(snr_db):
    point = replace(overhead_pass(1), snr_db=np.array([snr_db]))
    np.testing.assert_allclose(smooth_exact_ber(point), exact_ber(point), rtol=1e-5)


@pytest.mark.parametrize("drift", [1e-5, 1e-3, -2e-3, 1e-2, 0.03])
@pytest.mark.parametrize(
    "link",
    [
        OperatingPoint(Channel(12.0, 8.0, 0.996), 0.0, "64qam"),
        OperatingPoint(Channel(25.0, 40.0, 0.9995), 0.0, "qpsk", True),
        OperatingPoint(Channel(3.0, 0.6, 0.9), 0.0, antennas=2),
    ],
)
def test_a_drift_of_any_size_is_followed(link, drift):
    along = np.linspace(0, 1, 201)
    rho = 1 - (1 - link.channel.rho_jakes) * (1 + drift * along)
    point = replace(link.with_rho_jakes(rho), snr_db=44 - 100 * (along - 0.5) ** 2).flattened()
    np.testing.assert_allclose(smooth_exact_ber(point)[::8], exact_ber(point.take(np.s_[::8])), rtol=1e-4)


def test_a_ber_too_small_to_represent_is_zero():
    ber = smooth_exact_ber(OperatingPoint(Channel(60.0, 1000.0), np.linspace(0, 90, 2000), "bpsk"))
    assert ber[0] > 0.07 and ber[-1] == 0 and np.all(np.diff(ber) <= 0)


@pytest.mark.parametrize(("drifting", "most_rows"), [(False, 0), (True, 7)])
def test_one_curve_in_snr_serves_both_halves_of_a_pass_at_any_power(drifting, most_rows, computed_points):
    point = replace(overhead_pass(401), modulation="64qam")
    point = point if drifting else point.with_rho_jakes(0.996)
    smooth_exact_ber(replace(point, snr_db=point.snr_db + 3))
    assert sum(computed_points) <= 29 + most_rows
    computed_points.clear()
    np.testing.assert_allclose(smooth_exact_ber(point)[::7], exact_ber(point.flattened().take(np.s_[::7])), rtol=1e-4)
    assert sum(computed_points) <= most_rows


def test_a_spike_in_the_correlation_is_found():
    point = overhead_pass(700)
    point.channel.rho_jakes[333] -= 3e-5
    np.testing.assert_allclose(smooth_exact_ber(point), exact_ber(point), rtol=1e-4)
