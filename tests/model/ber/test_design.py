from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagin_model.base.work import no_progress
from sagin_model.ber.ageing import ageing_curve
from sagin_model.ber.design import required_snr
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.limits import timing_limits
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.timing import Timing
from sagin_model.fading.channel import Channel
from sagin_model.fading.correlation import jakes_correlation
from tests.model.ber.references import DEFAULT_CHANNEL
from tests.model.ber.strategies import points

LINK = OperatingPoint(DEFAULT_CHANNEL, 20.0)


def design_answers(link, doppler_hz, delay_s, sync_s, target):
    timing = Timing(doppler_hz, delay_s, sync_s)
    point = timing.applied_to(link)
    return SimpleNamespace(
        required_snr_db=required_snr(point, target),
        ber_floor=exact_ber(replace(point, snr_db=np.inf))[0],
        ber=exact_ber(point)[0],
        **vars(timing_limits(point, timing, target)),
    )


def ber_with(point, doppler_hz, delay_s):
    return exact_ber(point.with_rho_jakes(jakes_correlation(doppler_hz, delay_s)))


def check_answers(point, doppler_hz, delay_s, sync_s, target):
    """Put each value back in, and see that no smaller delay or Doppler fails. Return how many values there were."""
    answers = design_answers(point, doppler_hz, delay_s, sync_s, target)
    shares = np.linspace(0, 1, 9)
    curves = []
    if (snr_db := answers.required_snr_db.value) is not None:
        curves.append(ber_with(replace(point, snr_db=snr_db), doppler_hz, delay_s + sync_s))
    if (longest_s := answers.longest_pilot_delay_s.value) is not None:
        curves.append(ber_with(point, doppler_hz, shares * longest_s + sync_s))
    if (highest_hz := answers.highest_residual_doppler_hz.value) is not None:
        curves.append(ber_with(point, shares * highest_hz, delay_s + sync_s))
    for curve in curves:
        np.testing.assert_allclose([curve[-1], curve.max()], target, rtol=1e-4)
    for answer in (answers.required_snr_db, answers.longest_pilot_delay_s, answers.highest_residual_doppler_hz):
        assert (answer.value is None) == bool(answer.reason)
    return len(curves)


@pytest.mark.parametrize(
    ("point", "doppler_hz", "delay_s", "sync_s", "target"),
    [
        (LINK, 100, 2e-4, 0, 1e-2),
        (OperatingPoint(Channel(-10.0, 0.5), 60.0, "bpsk"), 1, 1e-4, 1e-4, 1e-6),
        (OperatingPoint(Channel(25.0, 50.0, slow_shadowing=True), 30.0, "64qam", True, 6.0), 300, 1e-4, 5e-5, 1e-5),
        (OperatingPoint(Channel(0.0, 2.0), 10.0, "qpsk"), 1000, 1e-4, 2.6e-4, 0.3),
        (OperatingPoint(Channel(-30.0, 2.0), 10.0, "bpsk"), 1000, 0, 1.1e-3, 0.45),
    ],
)
def test_every_answer_put_back_in_gives_the_target(point, doppler_hz, delay_s, sync_s, target):
    assert check_answers(point, doppler_hz, delay_s, sync_s, target) == 3


@settings(max_examples=30)
@given(
    points("bpsk", "qpsk", "16qam"),
    st.just(0.0) | st.floats(1e-3, 1e5),
    st.just(0.0) | st.floats(1e-9, 1e-2),
    st.just(0.0) | st.floats(1e-9, 1e-2),
    st.floats(-9, -0.31).map(lambda exponent: 10**exponent),
)
def test_any_link_gets_a_value_or_a_reason(point, doppler_hz, delay_s, sync_s, target):
    check_answers(point, doppler_hz, delay_s, sync_s, target)


def test_a_floor_above_the_target_is_named():
    answers = design_answers(LINK, 100, 2e-4, 0, 1e-6)
    assert answers.ber_floor == pytest.approx(ber_with(replace(LINK, snr_db=150.0), 100, 2e-4)[0], rel=1e-6)
    assert (
        answers.required_snr_db.value is None and f"floor of {answers.ber_floor:.3g}" in answers.required_snr_db.reason
    )
    assert "SNR is too low" in answers.longest_pilot_delay_s.reason
    assert "SNR is too low" in answers.highest_residual_doppler_hz.reason


def test_a_target_under_the_floor_is_met_where_the_ber_dips():
    point = OperatingPoint(Channel(-12.7, 22.6), 20.0, "16qam", True, -11.0)
    lowest = ber_with(replace(point, snr_db=np.arange(0, 30, 0.5)), 500, 1e-3).min()
    answers = design_answers(point, 500, 1e-3, 0, lowest + 1e-5)
    assert lowest + 1e-3 < answers.ber_floor and answers.required_snr_db.value < 20
    check_answers(point, 500, 1e-3, 0, lowest + 1e-5)


def test_reasons_where_there_is_no_limit():
    assert "no residual Doppler" in design_answers(LINK, 0, 2e-4, 0, 1e-2).longest_pilot_delay_s.reason
    assert "no delay" in design_answers(LINK, 100, 0, 0, 1e-2).highest_residual_doppler_hz.reason
    assert "sync error alone" in design_answers(LINK, 100, 0, 3e-3, 1e-2).longest_pilot_delay_s.reason
    tolerant = design_answers(LINK, 100, 2e-4, 0, 0.4)
    assert "any pilot delay" in tolerant.longest_pilot_delay_s.reason
    assert "any residual Doppler" in tolerant.highest_residual_doppler_hz.reason


@settings(max_examples=25)
@given(points("qpsk", "16qam"))
def test_the_ageing_curve_follows_the_exact_model(point):
    rho = np.append(1 - np.geomspace(1e-16, 1.4027, 23), 1.0)
    expected = exact_ber(point.with_rho_jakes(rho))
    np.testing.assert_allclose(ageing_curve(point, no_progress)(rho), expected, rtol=1e-4, atol=1e-40)
