from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from sagin_model.base.work import Cancelled
from sagin_model.ber.awgn import awgn_ber
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.gamma import gamma_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.fading.channel import Channel
from tests.model.ber.references import DEFAULT_CHANNEL, marcum_ber, plain_simulation, rayleigh_ber
from tests.model.ber.strategies import points


def test_published_values_at_the_defaults():
    ber = exact_ber(OperatingPoint(DEFAULT_CHANNEL, np.array([10.0, 20.0, 30.0])))
    assert [f"{value:.3e}" for value in ber] == ["7.371e-02", "1.132e-03", "2.134e-05"]


@pytest.mark.parametrize("modulation", BITS_PER_SYMBOL)
@pytest.mark.parametrize("snr_db", [-20, 10, 40, 80])
def test_rayleigh_with_a_perfect_estimate(modulation, snr_db):
    # With m = 1 the power is exponential whatever K is.
    ber = exact_ber(OperatingPoint(Channel(np.array([-40.0, 5.0, 60.0]), 1.0), snr_db, modulation))
    np.testing.assert_allclose(ber, rayleigh_ber(modulation, snr_db), rtol=1e-5)


@pytest.mark.parametrize("rho", [0.999, 0.5, 0.0, -0.4])
def test_rayleigh_bpsk_with_an_outdated_noisy_pilot(rho):
    snr_db = np.array([0.0, 20.0, 60.0, np.inf])
    noise = 10 ** (-snr_db / 10)
    expected = (1 - rho / np.sqrt((1 + noise) * (1 + noise / 10))) / 2
    ber = exact_ber(OperatingPoint(Channel(-100.0, 3.0, rho), snr_db, "bpsk", True, 10.0))
    np.testing.assert_allclose(ber, expected, rtol=1e-5)


@pytest.mark.parametrize("modulation", BITS_PER_SYMBOL)
def test_a_steady_line_of_sight_is_awgn(modulation):
    snr_db = np.array([-10.0, 5.0, 15.0])
    ber = exact_ber(OperatingPoint(Channel(100.0, 1e9), snr_db, modulation))
    np.testing.assert_allclose(ber, awgn_ber(modulation, snr_db), rtol=1e-5)


@pytest.mark.parametrize(
    "point",
    [
        OperatingPoint(DEFAULT_CHANNEL, 30.0),
        OperatingPoint(DEFAULT_CHANNEL, np.inf),
        OperatingPoint(Channel(3.0, 0.5, 0.9), 15.0, "bpsk"),
        OperatingPoint(Channel(10.0, 2.7, -0.4), 12.0, "16qam", True, -3.0),
        OperatingPoint(Channel(-25.0, 0.739, 0.9999), 45.0, "qpsk", True),
        OperatingPoint(Channel(20.0, 40.0, 0.0), 25.0, "qpsk"),
        OperatingPoint(Channel(22.0, 300.0, 0.999), 32.0),
        OperatingPoint(Channel(6.0, 19.4, 0.99, slow_shadowing=True), 28.0, "64qam", True, 3.0),
        OperatingPoint(Channel(15.0, 5.0, 0.9995, slow_shadowing=True), 35.0, "256qam"),
    ],
)
def test_matches_marcum_q_on_a_grid(point):
    np.testing.assert_allclose(exact_ber(point), marcum_ber(point), rtol=1e-5)


@pytest.mark.parametrize(
    "point",
    [
        OperatingPoint(Channel(10.0, 12.0, 0.2), 17.8),
        OperatingPoint(Channel(40.0, 0.5, 0.95), 80.0, "64qam"),
        OperatingPoint(Channel(5.0, 1.5, 0.99), 25.0, "256qam", True, 3.0),
        OperatingPoint(Channel(0.0, 2.0, -0.4, slow_shadowing=True), 5.0, "bpsk"),
    ],
)
def test_matches_a_plain_simulation(point):
    ber, standard_error = plain_simulation(point, 200_000, seed=1)
    assert abs(exact_ber(point)[0] - ber) < 3.5 * standard_error


def test_is_continuous_as_the_pilot_becomes_fresh():
    channel = Channel(np.array([[-30.0], [12.0], [60.0]]), np.array([0.5, 8.0, 1000.0]))
    point = OperatingPoint(channel, 22.0)
    np.testing.assert_allclose(exact_ber(point.with_rho_jakes(1 - 1e-15)), exact_ber(point), rtol=1e-5)


def test_only_a_fresh_pilot_has_no_floor():
    floor = exact_ber(OperatingPoint(Channel(12.0, 8.0, np.array([1.0, 1 - 1e-15])), np.inf, pilot_noise=True))
    assert floor[0] == 0 < floor[1]


@given(points(*BITS_PER_SYMBOL, unlimited_snr=True))
def test_any_link_lies_between_awgn_and_one(point):
    ber = exact_ber(point)[0]
    assert 0 <= ber < 1
    if point.modulation in ("bpsk", "qpsk"):
        assert ber >= awgn_ber(point.modulation, point.snr_db)[0] * (1 - 1e-5)


@pytest.mark.parametrize("model", [exact_ber, gamma_ber])
@pytest.mark.parametrize("pilot_noise", [False, True])
def test_numbers_do_not_depend_on_batch_or_threads(model, pilot_noise, monkeypatch):
    channel = Channel(12.0, np.array([[0.6], [1.0], [30.0]]), np.array([[0.9], [1.0], [-0.1]]))
    grid = OperatingPoint(channel, np.linspace(0, 60, 17), pilot_noise=pilot_noise)
    monkeypatch.setenv("SAGIN_THREADS", "3")
    together = model(grid)
    assert together.shape == (3, 17)
    alone = [model(grid.flattened().take(index))[0] for index in range(0, grid.size, 5)]
    np.testing.assert_array_equal(together.ravel()[::5], alone)


def test_no_points_give_no_values():
    assert exact_ber(OperatingPoint(DEFAULT_CHANNEL, np.empty(0))).shape == (0,)


def test_progress_rises_to_one_and_can_cancel():
    sweep = OperatingPoint(DEFAULT_CHANNEL, np.linspace(0, 40, 1000))
    fractions = []
    exact_ber(sweep, fractions.append)
    assert len(fractions) > 2 and fractions == sorted(fractions) and fractions[-1] == 1

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        exact_ber(replace(sweep, snr_db=np.linspace(0, 40, 100_000)), cancel)


def test_shortened_rules_do_not_depend_on_the_batch():
    grid = OperatingPoint(Channel(30.0, np.array([[0.6], [8.0]]), 0.9999), np.array([5.0, 30.0, 90.0]), "256qam")
    alone = [exact_ber(grid.flattened().take(index))[0] for index in range(grid.size)]
    np.testing.assert_array_equal(exact_ber(grid).ravel(), alone)
