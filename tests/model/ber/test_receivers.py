from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.accuracy import receivers as accuracy
from sagin_model.ber.along_pass import smooth_exact_ber
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.frames import best_frame, frame_performance, longest_frame
from sagin_model.ber.limits import timing_limits
from sagin_model.ber.pilots import pilot_performance
from sagin_model.ber.simulated import simulate_ber
from tests.model.ber.receivers import Link, proakis_ber

LINKS = {
    "offset": Link(offset_hz=-60, sync_s=3e-5),
    "linear": Link(linear=True, pilot_noise=True, sync_s=1e-4, offset_hz=40),
    "antennas": Link(14, antennas=3, offset_hz=25),
    "no fading": Link(17, fades=False, offset_hz=50, pilot_noise=True),
}


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda power: 10**power) | st.just(0.0)


any_link = st.builds(
    Link,
    snr_db=st.floats(-200, 200) | st.just(np.inf),
    modulation=st.sampled_from(["bpsk", "qpsk", "16qam"]),
    k_db=st.floats(-40, 60),
    m=st.floats(0.5, 1000),
    fades=st.booleans(),
    slow=st.booleans(),
    doppler_hz=powers_of_ten(-6, 7),
    delay_s=powers_of_ten(-9, 2) | st.just(2e-4),
    sync_s=powers_of_ten(-9, 2),
    offset_hz=powers_of_ten(-6, 9) | st.sampled_from([1250.0, -2500.0]),
    linear=st.booleans(),
    share=st.floats(0, 1) | st.just(0.5),
    antennas=st.integers(1, 16),
    pilot_noise=st.booleans(),
    boost_db=st.floats(-30, 60),
)


@pytest.mark.parametrize(
    "compare",
    [
        accuracy.rayleigh_diversity_row,
        accuracy.shadowed_diversity_row,
        accuracy.phase_error_row,
        lambda: accuracy.random_links_row(30),
        lambda: accuracy.simulation_row(120),
    ],
    ids=["Rayleigh", "shadowed", "phase error", "plain grid", "simulation"],
)
def test_the_exact_ber_agrees_with(compare):
    assert (row := compare()).met, row


@settings(max_examples=150)
@given(any_link)
def test_any_link_has_a_ber_that_the_offsets_sign_does_not_change(link):
    ber = exact_ber(link.point())
    assert 0 <= ber[0] <= 1
    assert exact_ber(replace(link, offset_hz=-link.offset_hz).point()) == pytest.approx(ber, rel=1e-4, abs=1e-290)


def test_a_vanishing_offset_meets_the_plain_model():
    for m, doppler_hz in ((0.5, 30), (8, 100), (400, 1500)):
        link = Link(np.array([0.0, 20.0, 60.0]), "64qam", m=m, doppler_hz=doppler_hz, pilot_noise=True)
        assert exact_ber(replace(link, offset_hz=1e-9).point()) == pytest.approx(exact_ber(link.point()), rel=2e-5)


def test_a_point_does_not_depend_on_its_neighbours():
    offsets_hz = np.array([0.0, 90.0, -400.0])
    for antennas in (1, 4):
        together = exact_ber(Link(offset_hz=offsets_hz, antennas=antennas).point())
        alone = [exact_ber(Link(offset_hz=hz, antennas=antennas).point())[0] for hz in offsets_hz]
        assert together == pytest.approx(alone, rel=1e-9)


def test_one_seed_gives_one_simulation_on_any_number_of_threads(monkeypatch):
    counts = []
    for threads in ("1", "3"):
        monkeypatch.setenv("SAGIN_THREADS", threads)
        counts.append(simulate_ber(replace(LINKS["linear"], antennas=2).point(), 7, 300, 10**6).errors[0])
    assert counts[0] == counts[1] >= 300


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_a_pass_is_interpolated_to_its_stated_accuracy(link):
    along = np.linspace(-4, 4, 401)
    rows = replace(link, snr_db=22 - 10 * np.log10(1 + along**2), offset_hz=-150 / (1 + along**2) ** 1.5).point()
    assert smooth_exact_ber(rows) == pytest.approx(exact_ber(rows), rel=1e-4)


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_each_limit_is_where_the_plain_reference_meets_the_target(link):
    limits = timing_limits(link.point(), link.timing(), 0.02)
    answers = {
        "delay_s": limits.longest_pilot_delay_s,
        "offset_hz": limits.highest_carrier_offset_hz,
        **({"doppler_hz": limits.highest_residual_doppler_hz} if link.fades else {}),
    }
    for name, answer in answers.items():
        assert proakis_ber(replace(link, **{name: answer.value}), 0.25) == pytest.approx(0.02, rel=1e-3), name
        assert exact_ber(replace(link, **{name: np.linspace(0, 0.99, 12) * answer.value}).point()).max() < 0.02


@pytest.mark.parametrize(
    ("link", "reasons"),
    [
        (Link(5, offset_hz=10), ("SNR is too low", "SNR is too low", "even with no carrier offset")),
        (Link(offset_hz=400, delay_s=2e-4), ("", "offset alone", "")),
        (Link(offset_hz=400, delay_s=0, sync_s=2e-4), ("sync error alone", "offset alone", "")),
        (Link(delay_s=0, linear=True), ("", "with no delay", "with no delay")),
        (Link(fades=False), ("stands still", "no fading", "")),
    ],
)
def test_a_limit_that_does_not_exist_has_its_reason(link, reasons):
    for answer, reason in zip(vars(timing_limits(link.point(), link.timing(), 0.01)).values(), reasons, strict=True):
        assert reason in answer.reason and (answer.value is None) == bool(reason)


def _across_a_frame(link, interval_s, count=801):
    share = np.linspace(0, 1, count)
    if link.linear:
        return exact_ber(replace(link, delay_s=interval_s / 2, share=share).point())
    return exact_ber(replace(link, delay_s=share * interval_s / 2).point())


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_a_frame_is_the_mean_of_its_symbols(link):
    intervals_s = np.array([1e-5, 1.5e-3, 0.025])
    found = frame_performance(link.point(), link.timing(), 1e6, intervals_s)
    for index, interval_s in enumerate(intervals_s):
        ber = _across_a_frame(link, interval_s)
        assert found.ber_mean[index] == pytest.approx(np.trapezoid(ber, dx=1 / 800), rel=3e-4)
        assert found.ber_highest[index] == pytest.approx(ber.max(), rel=2e-3)
        assert found.ber_worst[index] == pytest.approx(ber[400 if link.linear else -1], rel=2e-4)


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_the_longest_interval_meets_the_target_and_the_best_carries_most(link):
    given = link.point(), link.timing(), 1e5
    longest_s, best_s = longest_frame(*given, 0.02).value, best_frame(*given).value
    assert np.trapezoid(_across_a_frame(link, longest_s, 101), dx=0.01) == pytest.approx(0.02, rel=1e-3)
    assert frame_performance(*given, best_s * np.array([0.97, 1, 1.03])).usable_rate_bit_s.argmax() == 1


def test_a_very_long_frame_is_sampled_to_about_one_per_cent():
    link = Link(offset_hz=1e-9, slow=True)
    sampled = frame_performance(link.point(), link.timing(), 1e6, np.array([3.0, 200.0])).ber_mean
    assert sampled == pytest.approx(
        pilot_performance(Link(slow=True).point(), 100, 0, 1e6, [3, 200]).ber_mean, rel=0.01
    )
    spinning = Link(fades=False, offset_hz=1000)
    whole_turn = frame_performance(spinning.point(), spinning.timing(), 1e6, np.array([2e-3, 0.512, 128.0])).ber_mean
    assert whole_turn[1:] == pytest.approx(whole_turn[0], rel=0.01)
