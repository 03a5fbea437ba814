import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from sagin_model.fading.channel import Channel
from sagin_model.fading.distributions import shadowed_rician_cdf
from sagin_model.fading.traces import fading_trace, jakes_spectrum, simulated_spectrum
from tests.model.ber.strategies import channels


@pytest.mark.parametrize("m", [0.5, 0.739, 8.0, 300.0])
def test_a_long_trace_has_the_right_law_and_correlation(m):
    channel, count = Channel(8.0, m), 32_000
    trace = fading_trace(channel, 100.0, 40.0, count, seed=0)
    lags = np.arange(20)
    jakes = special.j0(2 * np.pi * 100 * trace.time_s[lags])

    def correlation(series):
        return (
            np.array([np.vdot(series[: count - lag], series[lag:]).real for lag in lags]) / np.vdot(series, series).real
        )

    # 4000 Doppler periods leave a standard error of about 0.015.
    los_power = abs(trace.gain - trace.scatter) ** 2
    np.testing.assert_allclose(correlation(trace.scatter), jakes, atol=0.05)
    np.testing.assert_allclose(correlation(los_power - los_power.mean()), jakes**2, atol=0.05)
    # Samples a whole number of periods apart would stay correlated; 13 are 1⅝ periods.
    assert stats.kstest(abs(trace.gain[::13]), lambda r: shadowed_rician_cdf(r, channel)).statistic < 0.04


def test_short_traces_have_the_right_correlation_over_many_seeds():
    scatter = np.array([fading_trace(Channel(-40.0, 0.5), 100.0, 0.03, 14, seed).scatter for seed in range(2000)])
    expected = special.j0(2 * np.pi * np.linspace(0, 3, 14))
    np.testing.assert_allclose(np.mean(scatter * scatter[:, :1].conj(), axis=0), expected, atol=4 / np.sqrt(2000))


def test_without_doppler_nothing_moves_and_slow_shadowing_holds_still():
    assert np.ptp(abs(fading_trace(Channel(5.0, 2.2), 0.0, 1.0, 50, seed=0).gain)) < 1e-12
    slow = fading_trace(Channel(5.0, 2.2, slow_shadowing=True), 100.0, 1.0, 50, seed=0)
    assert np.ptp(abs(slow.gain - slow.scatter)) < 1e-12 < np.ptp(abs(slow.scatter))


@settings(max_examples=30)
@given(channels, st.floats(0, 1e6), st.floats(0, 1e3), st.integers(1, 500))
def test_any_trace_is_finite_and_repeats_with_its_seed(channel, doppler_hz, duration_s, count):
    first, second = (fading_trace(channel, doppler_hz, duration_s, count, seed=4).gain for _ in range(2))
    assert first.shape == (count,) and np.isfinite(first).all() and np.array_equal(first, second)


def test_the_jakes_spectrum_has_unit_area_within_the_doppler():
    assert integrate.quad(jakes_spectrum, -50, 50, (50.0,))[0] == pytest.approx(1)
    assert not jakes_spectrum(np.array([-60.0, 50.0]), 50.0).any() and jakes_spectrum(0.0, 0.0) == 0


def test_the_measured_spectrum_follows_it():
    frequency_hz, density = simulated_spectrum(50.0, seed=0)
    inside = abs(frequency_hz) < 45
    np.testing.assert_allclose(density[inside], jakes_spectrum(frequency_hz[inside], 50.0), rtol=4 / np.sqrt(128))
    assert np.trapezoid(density, frequency_hz) == pytest.approx(1, abs=0.05)
    assert density[abs(frequency_hz) > 55].max() < 1e-3 * density.max()
    assert simulated_spectrum(0.0, seed=0)[0].size == 0
