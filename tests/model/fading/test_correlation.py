import numpy as np
import pytest
from hypothesis import given
from scipy import special

from sagin_model.fading.channel import Channel, motion_doppler_hz
from sagin_model.fading.correlation import (
    jakes_correlation,
    los_correlation,
    power_correlation,
    printed_power_correlation,
)
from sagin_model.fading.shadowing import MEASURED_SHADOWING, shadowing_by_elevation
from tests.model.ber.strategies import channels


def test_jakes_correlation_has_the_zero_and_minimum_of_j0():
    delay_s = np.array([0.0, 2.404825557695773, 3.8317059702]) / (2 * np.pi * 100)
    assert jakes_correlation(100.0, delay_s) == pytest.approx([1, 0, -0.402759395702553], abs=1e-12)


def test_a_car_at_2_ghz():
    assert motion_doppler_hz(30.0, 2e9) == pytest.approx(200.138, abs=1e-3)


@pytest.mark.parametrize("rho", [0.0, -0.4, 0.9, 0.999999])
def test_los_correlation_of_folded_gaussians_and_of_rayleigh_envelopes(rho):
    folded = 2 / np.pi * (np.sqrt(1 - rho**2) + rho * np.arcsin(rho))
    rayleigh = special.ellipe(rho**2) - (1 - rho**2) / 2 * special.ellipk(rho**2)
    assert los_correlation(Channel(0.0, np.array([0.5, 1.0]), rho)) == pytest.approx([folded, rayleigh], abs=1e-10)


@pytest.mark.parametrize("m", [2.5, 8.0, 14.999, 15.0, 170.5, 1000.0])
@pytest.mark.parametrize("rho", [0.3, 0.96, 0.9995])
def test_los_correlation_matches_its_whole_series(m, rho):
    k = np.arange(20_000)
    series = 1 + np.cumprod((k - 0.5) ** 2 / ((m + k) * (k + 1)) * rho**2).sum()
    expected = np.exp(2 * (special.gammaln(m + 0.5) - special.gammaln(m))) / m * series
    assert los_correlation(Channel(0.0, m, rho)) == pytest.approx(expected, abs=1e-10)


def test_only_the_printed_variance_leaves_a_fresh_pilot_uncorrelated():
    assert power_correlation(Channel(12.0, 8.0)) == 1
    assert printed_power_correlation(Channel(12.0, 8.0)) == pytest.approx(0.80, abs=0.005)


@given(channels)
def test_any_channel_gives_correlations(channel):
    assert 2 / np.pi - 1e-12 <= los_correlation(channel) <= 1
    assert -1 < power_correlation(channel) <= 1


def test_measured_shadowing_keeps_its_powers():
    light = MEASURED_SHADOWING["light"]
    channel, mean_power = Channel(light.k_db, light.m), 10 ** (light.mean_power_db / 10)
    assert (channel.scatter_power * mean_power / 2, channel.los_power * mean_power) == pytest.approx((0.158, 1.29))


def test_the_elevation_fit_is_held_to_its_range_and_stays_valid():
    fit = shadowing_by_elevation(np.arange(91.0))
    assert np.ptp(fit.k_db[:21]) == 0 == np.ptp(fit.k_db[80:])
    assert fit.m.min() > 0.5 and fit.k_db[20] < fit.k_db[50] < fit.k_db[80]
    assert fit.m[40] == pytest.approx(2.142, abs=1e-3)
