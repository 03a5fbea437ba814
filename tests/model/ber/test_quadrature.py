"""The corners are too sharp for the references' plain grids, so there the rules are checked against finer ones."""

import numpy as np
import pytest

from sagin_model.ber import exact, ratio_average
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.gamma import gamma_ber, printed_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.other_axis import gauss_nodes, other_squares
from sagin_model.fading.channel import Channel
from sagin_model.numerics import quadrature

FINER = [
    (ratio_average, "_STEP_IN_WIDTHS", 0.35),
    (ratio_average, "_NEGLECTED_SHARE", 1e-9),
    (quadrature, "_STEP_GROWTH", 0.12),
    (quadrature, "_PEAK_NODES", 32),
    (quadrature, "_PEAK_DEPTH", 20),
]


@pytest.mark.parametrize(
    ("model", "pilot_noise"),
    [(exact_ber, False), (exact_ber, True), (gamma_ber, False), (gamma_ber, True), (printed_ber, False)],
)
def test_finer_rules_change_nothing(model, pilot_noise, monkeypatch):
    k_db, m, rho, snr_db = np.ix_([-40, 30, 60.0], [0.5, 1.4, 1000], [1 - 1e-15, 0.9999, -0.4], [-20, 20, 50, 200.0])
    point = OperatingPoint(Channel(k_db, m, rho), snr_db, "16qam", pilot_noise, -8.0)
    usual = model(point)
    for module, name, value in FINER:
        monkeypatch.setattr(module, name, value)
    np.testing.assert_allclose(usual, model(point), rtol=2e-5, atol=1e-35)


@pytest.mark.parametrize("nodes", range(1, 9))
def test_a_gauss_rule_averages_polynomials_over_the_other_axis(nodes):
    _, squares, weights = gauss_nodes("256qam", np.array([nodes]))
    powers = np.arange(2 * nodes)[:, np.newaxis]
    np.testing.assert_allclose(squares**powers @ weights, (other_squares("256qam") ** powers).mean(axis=1), rtol=1e-10)


@pytest.mark.parametrize(("modulation", "count"), [("16qam", 200), ("64qam", 60), ("256qam", 15)])
@pytest.mark.parametrize("slow_shadowing", [False, True])
@pytest.mark.parametrize("pilot_noise", [False, True])
def test_rules_shortened_for_minor_crossings_change_nothing(
    modulation, count, slow_shadowing, pilot_noise, monkeypatch
):
    k_db, log_m, log_change, snr_db = (
        np.random.default_rng(0).uniform((-10, -0.3, -6, 0), (50, 3, 0.14, 70), (count, 4)).T
    )
    channel = Channel(k_db, 10**log_m, 1 - 10**log_change, slow_shadowing)
    point = OperatingPoint(channel, snr_db, modulation, pilot_noise)
    usual = exact_ber(point)
    monkeypatch.setattr(ratio_average, "_NEGLECTED_SHARE", 1e-15)
    np.testing.assert_allclose(usual, exact_ber(point), rtol=1e-5, atol=1e-35)


@pytest.mark.parametrize(("modulation", "count"), [("qpsk", 300), ("16qam", 200), ("256qam", 6)])
def test_longer_steps_in_a_heavy_tail_change_nothing(modulation, count, monkeypatch):
    k_db, m, log_change, snr_db = np.random.default_rng(1).uniform((-10, 0.5, -6, 0), (50, 1.25, 0, 90), (count, 4)).T
    point = OperatingPoint(Channel(k_db, m, 1 - 10**log_change), snr_db, modulation)
    usual = exact_ber(point)
    monkeypatch.setattr(ratio_average, "_HEAVY_TAIL_SHAPE", 0)
    assert np.any(usual != exact_ber(point))
    np.testing.assert_allclose(usual, exact_ber(point), rtol=1e-5)


def test_a_heavy_tail_that_the_probes_miss_gets_its_nodes(monkeypatch):
    point = OperatingPoint(Channel(55.0, 0.68, 1 - np.geomspace(1e-9, 1e-5, 5)), 190.0, "64qam")
    usual = exact_ber(point)
    monkeypatch.setattr(exact, "node_counts", lambda modulation, slope, *_: np.full(slope.size, 4))
    np.testing.assert_allclose(usual, exact_ber(point), rtol=1e-5)
