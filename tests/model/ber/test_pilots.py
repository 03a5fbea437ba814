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
from sagin_model.ber.pilots import best_interval, pilot_performance, usable_rate_bit_s, useful_intervals_s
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
    assert "long intervals" in best_interval(steady, 100, 0, 15e3).reason
    assert "carries nothing" in best_interval(OperatingPoint(DEFAULT_CHANNEL, -200.0), 100, 0, 15e3).reason


@settings(max_examples=25)
@given(points("bpsk", "16qam"), st.floats(0, 1e6), st.floats(0, 1), st.floats(1, 1e10))
def test_any_link_gives_ordered_finite_figures(point, doppler_hz, sync_s, symbol_rate_hz):
    result = pilot_performance(
        point, doppler_hz, sync_s, symbol_rate_hz, useful_intervals_s(doppler_hz, symbol_rate_hz)
    )
    assert np.all((result.ber_mean >= 0) & (result.ber_mean <= result.ber_highest * (1 + 1e-6)))
    assert np.all((result.ber_highest < 1) & (result.usable_rate_bit_s >= 0))
    best = best_interval(point, doppler_hz, sync_s, symbol_rate_hz)
    assert best.reason if best.value is None else best.value * symbol_rate_hz >= 1
