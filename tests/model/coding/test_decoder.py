"""Frame errors and required SNRs, against closed forms and against frames that are drawn one by one."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from sagin_model.coding.decoder import Decoder
from sagin_model.coding.information import symbols_of
from sagin_model.coding.links import Links
from sagin_model.coding.mean_link import mean_link
from sagin_model.coding.modes import STANDARD_MODES, rated_mode
from tests.model.ber.receivers import Link, random_links
from tests.model.coding.references import draw_frames, gain_and_error, shadowed_power_cdf, simulated_information

DVB_S2 = STANDARD_MODES["dvbs2"]


def fers(link, thresholds_db):
    modes = tuple(rated_mode("", "bpsk", 1, each) for each in thresholds_db)
    return Decoder(modes, False, 0.01).performance(Links.like(link.point()), np.array([link.snr_db]))[0][0]


def required(link, modes=DVB_S2, interleaved=False, target_fer=0.01, cautious=False):
    every = np.arange(len(modes))
    return Decoder(modes, interleaved, target_fer, cautious).required_snr_db(Links.like(link.point()), 0 * every, every)


@pytest.mark.parametrize(("k_db", "m", "antennas"), [(12, 8, 1), (-21, 0.74, 1), (30, 0.5, 1), (40, 500, 1), (5, 3, 4)])
def test_with_a_perfect_estimate_the_fer_is_the_law_of_the_power_to_2_per_cent(k_db, m, antennas):
    thresholds_db = np.arange(-85, 10, 0.1)
    outside = shadowed_power_cdf(10 ** (thresholds_db / 10), k_db, m, antennas)
    rows = np.searchsorted(outside, [1e-4, 1e-3, 0.01, 0.1, 0.5])
    link = Link(17.3, k_db=k_db, m=m, delay_s=0, antennas=antennas)
    assert fers(link, thresholds_db[rows] + 17.3) == pytest.approx(outside[rows], rel=0.02)


def test_the_floor_of_an_old_pilot_in_rayleigh_fading_is_a_ratio_of_two_gaussians():
    """P(|g|² < γ·|h − g|²) follows from the eigenvalues of that form."""
    rho, thresholds = special.j0(2 * np.pi * 30 * 2e-4), 10 ** np.arange(-0.5, 3)
    covariance = np.array([[1, rho - 1], [rho - 1, 2 - 2 * rho]])
    values = np.sort([np.linalg.eigvals(covariance @ np.diag([1, -each])) for each in thresholds])
    outside = -values[:, 0] / (values[:, 1] - values[:, 0])
    assert fers(Link(150, k_db=-40, m=1, doppler_hz=30), 10 * np.log10(thresholds)) == pytest.approx(outside, rel=0.02)


def test_any_receiver_loses_the_frames_that_a_simulation_does():
    tried, shares, count = 0, np.array([0.02, 0.3]), 100_000
    for link in random_links(5, 40, corners=False):
        mean = mean_link(link.point().flattened())
        if link.fades and mean.guarded == mean.sinr:
            gain, error = gain_and_error(*draw_frames(link, count, np.random.default_rng(tried)))
            thresholds_db = 10 * np.log10(np.quantile(gain / (10 ** (-link.snr_db / 10) + error), shares))
            assert np.all(abs(fers(link, thresholds_db) - shares) < 5 * np.sqrt(shares / count) + 0.02 * shares), link
            tried += 1
    assert tried > 15


@pytest.mark.parametrize("link", [Link(), Link(k_db=3, m=2, pilot_noise=True, antennas=2, offset_hz=60)])
def test_an_interleaved_mode_needs_the_snr_at_which_it_has_the_information_of_its_threshold(link):
    mode = DVB_S2[18]
    (snr_db,) = required(link, (mode,), interleaved=True)
    gain, error = gain_and_error(*draw_frames(replace(link, snr_db=snr_db), 150_000, np.random.default_rng(1)))
    faded, steady = (
        simulated_information(symbols_of(mode.constellation), snr, np.random.default_rng(2))
        for snr in (gain / (10 ** (-snr_db / 10) + error.mean()), np.full(gain.size, 10 ** (mode.awgn_snr_db / 10)))
    )
    assert faded == pytest.approx(steady, abs=0.012)  # 0.05 dB


@pytest.mark.parametrize("interleaved", [False, True])
def test_with_no_fading_a_mode_needs_its_threshold_less_the_antennas_gain(interleaved):
    thresholds_db = np.array([mode.awgn_snr_db for mode in DVB_S2])
    found_db = required(Link(fades=False, antennas=2), interleaved=interleaved)
    assert found_db == pytest.approx(thresholds_db - 3.0103, abs=1e-4)


def test_the_fer_is_smooth_in_the_fading():
    """On a fine sweep, no point stands out from its neighbours by a tenth of the allowed error."""
    log_fer = np.log([fers(Link(k_db=k_db), [4.0])[0] for k_db in np.linspace(11, 11.2, 21)])
    assert np.all(np.diff(log_fer) < 0)
    assert abs(np.diff(log_fer, 2)).max() / 2 < 0.002


@pytest.mark.parametrize("interleaved", [False, True])
def test_no_mode_works_under_shannons_limit_or_with_an_estimate_that_tells_nothing(interleaved):
    modes = STANDARD_MODES["nr3"][::4]
    efficiency = np.array([mode.efficiency for mode in modes])
    for link in random_links(6, 16):
        capacity = np.log2(1 + link.antennas * 10 ** (required(link, modes, interleaved, 0.5) / 10))
        assert not np.any(capacity < efficiency), link
    quarter_turn, forgotten = Link(offset_hz=1250), Link(k_db=-40, m=1, doppler_hz=2.405 / (2 * np.pi * 2e-4))
    assert np.isnan([required(link, modes, interleaved, 0.5) for link in (quarter_turn, forgotten)]).all()


def test_the_cautious_snr_is_near_a_real_decoders_where_the_plain_one_is_too_hopeful():
    """Sionna's LDPC decoder, for QPSK at rate ¼, has a threshold of −2.47 dB and needs 2.17 dB on this link."""
    modes, link = (rated_mode("", "qpsk", 0.25, -2.47 + 3.01),), Link(k_db=5.2, m=10, pilot_noise=True)
    assert required(link, modes, True, cautious=True) == pytest.approx(2.17, abs=0.5)
    assert required(link, modes, True) < 0


def test_a_noisy_pilot_with_no_fading_has_a_non_central_law():
    """|1 + e|² < γ·(N₀ + |e|²) is the outside of a circle in e."""
    link, threshold = Link(12, fades=False, pilot_noise=True), 10**0.55
    noise, centre = 10**-1.2, 1 / (threshold - 1)
    radius_squared = centre**2 + (1 - threshold * noise) / (threshold - 1)
    outside = stats.ncx2.sf(2 * radius_squared / noise, 2, 2 * centre**2 / noise)
    assert fers(link, [5.5]) == pytest.approx(outside, rel=0.02)
