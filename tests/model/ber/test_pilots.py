import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special

from sagin_model.base.errors import InputError
from sagin_model.base.work import no_progress
from sagin_model.ber.ageing import ageing_curve
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.pilots import (
    best_interval,
    longest_interval,
    pilot_performance,
    usable_rate_bit_s,
    useful_intervals_s,
)
from sagin_model.fading.channel import Channel
from sagin_model.fading.correlation import jakes_correlation
from tests.model.ber.references import DEFAULT_CHANNEL
from tests.model.ber.strategies import points

LINK = OperatingPoint(DEFAULT_CHANNEL, 20.0)


@pytest.mark.parametrize(("interval_s", "sync_s"), [(5e-4, 0.0), (4e-3, 3e-4), (2.2e-2, 0.0)])
def test_matches_the_exact_model_on_a_grid_of_delays(interval_s, sync_s):
    delay_s = np.linspace(0, interval_s / 2, 201)
    ber = exact_ber(LINK.with_rho_jakes(jakes_correlation(100.0, delay_s + sync_s)))
    result = pilot_performance(LINK, 100.0, sync_s, 15e3, np.array([interval_s]))
    assert result.overhead == pytest.approx([1 / (interval_s * 15e3)])
    assert result.ber_mean == pytest.approx([integrate.simpson(ber, x=delay_s) / delay_s[-1]], rel=1e-5)
    assert result.ber_worst == pytest.approx([ber[-1]], rel=2e-5)
    assert result.ber_highest == pytest.approx([ber.max()], rel=1e-4)


@pytest.mark.parametrize("phase_rad", [399.0, 403.0, 5000.0])
def test_is_right_over_many_doppler_periods(phase_rad):
    point = OperatingPoint(Channel(3.0, 2.0), 20.0, "qpsk")
    phases = np.linspace(0, phase_rad, 200_001)
    expected = integrate.simpson(ageing_curve(point, no_progress)(special.j0(phases)), x=phases) / phase_rad
    assert pilot_performance(point, 1e3, 0, 1e6, phase_rad / (np.pi * 1e3)).ber_mean == pytest.approx(
        [expected], rel=1e-5
    )


def test_usable_rate_is_the_capacity_of_the_hard_decisions():
    rate_bit_s = usable_rate_bit_s("16qam", 1000.0, 0.25, np.array([0.0, 0.11002786, 0.5]))
    assert rate_bit_s == pytest.approx([3000, 1500, 0], abs=1e-3)


def test_an_interval_under_one_symbol_is_refused():
    assert pilot_performance(LINK, 100, 0, 15e3, 1 / 15e3).usable_rate_bit_s == pytest.approx([0], abs=1e-9)
    with pytest.raises(InputError, match="shorter than one symbol"):
        pilot_performance(LINK, 100, 0, 15e3, np.array([1e-3, 5e-5]))


@pytest.mark.parametrize("symbol_rate_hz", [15e3, 1e7])
def test_the_best_interval_beats_all_others(symbol_rate_hz):
    best_s = best_interval(LINK, 100, 0, symbol_rate_hz).value
    shown_s = useful_intervals_s(100, symbol_rate_hz)
    intervals_s = np.concatenate([best_s * np.array([1, 0.999, 1.001]), shown_s])
    assert pilot_performance(LINK, 100, 0, symbol_rate_hz, intervals_s).usable_rate_bit_s.argmax() == 0
    assert shown_s[0] < best_s < shown_s[-1]


def test_reasons_where_no_interval_is_best():
    steady = OperatingPoint(Channel(40.0, 100.0, slow_shadowing=True), 20.0)
    assert "no residual Doppler" in best_interval(LINK, 0, 0, 15e3).reason
    assert "ideal code has no peak" in best_interval(steady, 100, 0, 15e3).reason
    assert "carries nothing" in best_interval(OperatingPoint(DEFAULT_CHANNEL, -200.0), 100, 0, 15e3).reason


@settings(max_examples=25)
@given(points("bpsk", "16qam"), st.floats(0, 1e6), st.floats(0, 1), st.floats(1, 1e10))
def test_any_link_gives_ordered_finite_figures(point, doppler_hz, sync_s, symbol_rate_hz):
    result = pilot_performance(
        point, doppler_hz, sync_s, symbol_rate_hz, useful_intervals_s(doppler_hz, symbol_rate_hz)
    )
    assert np.all((result.ber_mean >= 0) & (result.ber_mean <= result.ber_highest))
    assert np.all((result.ber_highest < 1) & (result.usable_rate_bit_s >= 0))
    best = best_interval(point, doppler_hz, sync_s, symbol_rate_hz)
    assert best.reason if best.value is None else best.value * symbol_rate_hz >= 1
    longest = longest_interval(point, doppler_hz, sync_s, symbol_rate_hz, 0.05)
    if longest.value is not None:
        at_limit = pilot_performance(point, doppler_hz, sync_s, symbol_rate_hz, longest.value)
        assert at_limit.ber_mean == pytest.approx([0.05], rel=1e-5)


@pytest.mark.parametrize("point", [LINK, OperatingPoint(Channel(30.0, 1.0), 30.0)], ids=["at an end", "inside"])
@pytest.mark.parametrize("sync_s", [0.0, 5e-3, 9e-3])
def test_the_highest_ber_is_the_maximum_over_the_delay(point, sync_s):
    delay_s = np.linspace(0, 0.03, 30_001)
    ber = ageing_curve(point, no_progress)(jakes_correlation(100.0, delay_s + sync_s))
    result = pilot_performance(point, 100.0, sync_s, 15e3, 2 * delay_s[500::500])
    np.testing.assert_allclose(result.ber_highest, np.maximum.accumulate(ber)[500::500], rtol=1e-6)


@pytest.mark.parametrize(
    ("target_ber", "sync_s", "searched_s"), [(2e-3, 0.0, 2e-3), (1e-2, 3e-4, 4e-3), (0.0795, 0.0, 3e-2)]
)
def test_the_longest_interval_is_where_the_mean_of_the_exact_model_first_fails(target_ber, sync_s, searched_s):
    delay_s = np.linspace(0, searched_s / 2, 301)
    ber = exact_ber(LINK.with_rho_jakes(jakes_correlation(100.0, delay_s + sync_s)))
    mean = integrate.cumulative_simpson(ber, x=delay_s) / delay_s[1:]
    missed = np.flatnonzero(mean > target_ber)[0]
    expected_s = 2 * np.interp(target_ber, mean[missed - 1 : missed + 1], delay_s[missed : missed + 2])
    assert longest_interval(LINK, 100.0, sync_s, 15e3, target_ber).value == pytest.approx(expected_s, rel=3e-4)


def test_a_target_that_the_mean_only_grazes_or_reaches_late_is_found():
    phases = np.linspace(0, 2000, 400_001)
    for point, swings_above in (LINK, True), (OperatingPoint(Channel(30.0, 1.0), 30.0), False):
        ber = ageing_curve(point, no_progress)(special.j0(phases))
        mean = integrate.cumulative_simpson(ber, x=phases) / phases[1:]
        target_ber = mean[:2000].max() * (1 - 1e-4) if swings_above else mean[200_000]
        expected_s = phases[1 + np.flatnonzero(mean > target_ber)[0]] / (np.pi * 100)
        assert longest_interval(point, 100.0, 0.0, 15e3, target_ber).value == pytest.approx(expected_s, rel=5e-3)


@pytest.mark.parametrize(
    ("doppler_hz", "sync_s", "target_ber", "reason"),
    [
        (100.0, 0.0, 1e-6, "next to every symbol: the SNR is too low"),
        (100.0, 2e-3, 2e-3, "next to every symbol: the sync error"),
        (1e4, 0.0, 2e-3, "next to every symbol: the channel changes"),
        (0.0, 0.0, 1e-6, "the SNR is too low"),
        (0.0, 0.0, 2e-3, "met at any pilot interval: with no residual Doppler"),
        (100.0, 0.0, 0.2, "met at any pilot interval."),
    ],
)
def test_reasons_where_no_interval_is_the_longest(doppler_hz, sync_s, target_ber, reason):
    answer = longest_interval(LINK, doppler_hz, sync_s, 15e3, target_ber)
    assert answer.value is None and reason in answer.reason
