import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given

from sagin_model.base.work import Cancelled
from sagin_model.ber import simulated
from sagin_model.ber.constellations import BITS_PER_SYMBOL, constellation_points
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.simulated import equalised_symbols, simulate_ber
from sagin_model.fading.channel import Channel
from tests.model.ber.references import DEFAULT_CHANNEL, random_points
from tests.model.ber.strategies import points

SWEEP = OperatingPoint(DEFAULT_CHANNEL, np.array([[0.0, 15.0], [20.0, 30.0]]))


def test_exact_lies_within_the_intervals_of_random_links():
    misses = []
    for seed, point in enumerate(random_points(seed=0, count=100)):
        result, exact = simulate_ber(point, seed, target_errors=5000, max_symbols=200_000), exact_ber(point)
        misses.append(abs(exact - (result.high + result.low) / 2) / ((result.high - result.low) / 2))
    # Of 100 intervals at 95%, more than 11 miss once in 200 runs; twice the half-width is 3.9 deviations.
    assert len(misses) == 100 and np.sum(np.greater(misses, 1)) <= 11 and np.max(misses) < 2


@pytest.mark.parametrize(("modulation", "snr_db"), [("bpsk", 10.0), ("256qam", 40.0)])
def test_the_interval_covers_about_95_percent(modulation, snr_db):
    # In heavy fading the bits of a dense symbol fail together, and a binomial interval would cover under 80%.
    point = OperatingPoint(Channel(0.0, 0.5, 0.9999), snr_db, modulation)
    result = simulate_ber(replace(point, snr_db=np.full(800, snr_db)), 3, target_errors=200, max_symbols=10**6)
    exact = exact_ber(point)
    assert 0.925 < np.mean((result.low <= exact) & (exact <= result.high)) < 0.98


def test_single_precision_holds_with_a_strong_line_of_sight_and_little_noise():
    point = OperatingPoint(Channel(60.0, 0.5, 1 - 1e-9), 80.0, "256qam")
    result = simulate_ber(point, 0, target_errors=2000, max_symbols=10**7)
    assert abs(result.ber - exact_ber(point)) < result.high - result.low


def test_no_errors_give_an_upper_bound_after_exactly_the_symbols_allowed():
    result = simulate_ber(OperatingPoint(Channel(40.0, 100.0), 40.0), 0, target_errors=10, max_symbols=12_345)
    assert np.isnan(result.ber[0]) and (result.errors[0], result.bits[0], result.low[0]) == (0, 4 * 12_345, 0)
    assert result.high[0] == pytest.approx(1 - 0.025 ** (1 / 12_345))


def test_one_seed_gives_one_result_on_any_number_of_threads(monkeypatch):
    def counts(seed, threads):
        monkeypatch.setenv("SAGIN_THREADS", str(threads))
        result = simulate_ber(SWEEP, seed, target_errors=300, max_symbols=300_000)
        return result.errors.tolist(), result.bits.tolist()

    assert counts(7, 1) == counts(7, 2) == counts(7, 5) != counts(8, 1)


def test_points_appear_in_turn_and_tighten(monkeypatch):
    monkeypatch.setattr(simulated, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    updates, fractions = [], []
    final = simulate_ber(SWEEP, 0, 3000, 500_000, fractions.append, updates.append)
    first = updates[0]
    assert first.bits[0, 0] > 0 == first.bits[1, 1] and np.isnan([first.ber[1, 1], first.high[1, 1]]).all()
    early = next(update for update in updates if update.bits.all())
    assert (final.high - final.low < early.high - early.low)[1].all()
    assert fractions == sorted(fractions) and fractions[-1] == 1


def test_an_endless_run_can_be_cancelled():
    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        simulate_ber(SWEEP, 0, 10**15, 10**12, cancel)


@given(points(*BITS_PER_SYMBOL, unlimited_snr=True))
def test_any_link_gives_an_interval(point):
    for symbols in (1, 999):
        result = simulate_ber(point, 0, target_errors=1, max_symbols=symbols)
        assert 0 <= result.low[0] <= result.errors[0] / result.bits[0] <= result.high[0] <= 1


def test_equalised_symbols_gather_round_the_constellation():
    received, in_error = equalised_symbols(OperatingPoint(Channel(30.0, 100.0), 40.0), 2001, seed=0)
    assert abs(received[:, np.newaxis] - constellation_points("16qam")).min(axis=1).max() < 0.05
    assert in_error.shape == (2001,) and not in_error.any()

    noisy = OperatingPoint(DEFAULT_CHANNEL, 0.0, "bpsk")
    assert equalised_symbols(noisy, 100_000, seed=0)[1].mean() == pytest.approx(exact_ber(noisy)[0], rel=0.04)
