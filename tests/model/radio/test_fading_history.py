"""The endless fading, against the laws of Zhang et al. 2026 as scipy gives them."""

import numpy as np
import pytest
from scipy import special, stats

from sagin_model.radio.fading_history import FadingHistory, JakesProcesses

ONLY_LINE_OF_SIGHT_DB = 200


def gain_at(cycles, k_db, m, slow=False, seed=1):
    k_db, m = (np.broadcast_to(each, cycles.shape).astype(float) for each in (k_db, m))
    return FadingHistory(1.0, m, slow, seed).at(cycles, k_db, m)


def correlation(values, lag):
    return np.corrcoef(values[:-lag], values[lag:])[0, 1]


def test_the_processes_are_gaussian_independent_and_correlated_as_jakes():
    step = 0.11
    rows = JakesProcesses(3, (1,)).at(step * np.arange(200_000))
    assert stats.kstest(rows[0, ::50], stats.norm(scale=0.5**0.5).cdf).pvalue > 0.01
    assert np.cov(rows) == pytest.approx(np.eye(3) / 2, abs=0.015)
    lags = np.array([1, 2, 3, 5, 10, 40])
    assert [correlation(rows[2], lag) for lag in lags] == pytest.approx(special.j0(2 * np.pi * step * lags), abs=0.02)


def test_a_short_lag_loses_as_much_correlation_as_jakes():
    """This sets the error floor, and a seam between draws would show in the largest step."""
    steps = np.diff(JakesProcesses(8, (2,)).at(np.arange(-100, 1000, 0.01)))
    assert np.mean(steps**2) == pytest.approx(1 - special.j0(2 * np.pi * 0.01), rel=0.03)
    assert abs(steps).max() < 5.5 * steps.std()


@pytest.mark.parametrize("m", [0.5, 0.739, 3.3, 8, 12, 19.4, 1000])
def test_the_line_of_sight_is_nakagami(m):
    power = abs(gain_at(0.13 * np.arange(40_000), ONLY_LINE_OF_SIGHT_DB, m)) ** 2
    assert stats.kstest(power[::20], stats.gamma(m, scale=1 / m).cdf).pvalue > 0.01
    assert correlation(power, 1) == pytest.approx(special.j0(2 * np.pi * 0.13) ** 2, abs=0.025)


@pytest.mark.parametrize("m", [0.6, 3.3, 19.4])
def test_a_steady_m_gives_the_gains_of_one_that_changes(m):
    cycles, k_db = np.linspace(0, 200, 5000), np.full(5000, 10.0)
    changing = FadingHistory(1.0, np.array([0.5, m]), False, 1).at(cycles, k_db, np.full(5000, m))
    assert gain_at(cycles, k_db, m) == pytest.approx(changing, abs=1e-5)


def test_k_shares_the_power():
    gain = gain_at(0.7 * np.arange(20_000), 6, 4)
    assert np.mean(abs(gain) ** 2) == pytest.approx(1, abs=0.03)
    assert 2 * np.mean(gain.imag**2) == pytest.approx(1 / (1 + 10**0.6), rel=0.05)


def test_slow_shadowing_is_a_hundred_times_slower():
    power = abs(gain_at(13.0 * np.arange(20_000), ONLY_LINE_OF_SIGHT_DB, 2, slow=True)) ** 2
    assert correlation(power, 1) == pytest.approx(special.j0(2 * np.pi * 0.13) ** 2, abs=0.025)


def test_the_gain_does_not_jump_while_m_changes():
    m = np.linspace(0.5, 30, 60_000)
    assert abs(np.diff(gain_at(np.zeros(len(m)), 10, m))).max() < 0.01


def test_a_moment_has_one_gain_in_any_order_of_reading():
    cycles = np.linspace(0, 5000, 1000)
    whole = gain_at(cycles, 3, 2.2)
    assert np.array_equal(gain_at(cycles[700:], 3, 2.2), whole[700:])
    assert not np.allclose(gain_at(cycles, 3, 2.2, seed=2), whole)
