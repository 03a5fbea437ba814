"""The emulation's formula, with delays from Skyfield and levels from the timeline."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.constants import c

import sagin_model as sagin
from sagin_model.base.work import no_progress
from sagin_model.radio.emulator import Emulator, zero_padded
from sagin_model.radio.fractional_delay import SEGMENT, delayed
from sagin_model.studies.geometry import chosen_pass
from sagin_model.studies.radio_channel import pass_channel
from tests.model.columns.geometry import Flight
from tests.model.scenarios import DESIGNED, ELEMENTS, scenarios

STEADY = ELEMENTS.with_values({"fading.enabled": False})
PASS = chosen_pass(ELEMENTS)[1]


def tone(cycles_per_sample, index):
    return np.exp(2j * np.pi * cycles_per_sample * index)


def interpolation_error_db(cycles_per_sample, first_delay, delay_per_sample, segments=48):
    """Return the error of the worst sample."""
    index = np.arange(segments * SEGMENT + 1)
    delays = first_delay + delay_per_sample * index
    found = delayed(lambda at, count: tone(cycles_per_sample, at + np.arange(count)).astype("c8"), 0, delays[::SEGMENT])
    return 20 * np.log10(abs(found - tone(cycles_per_sample, index - delays)[:-1]).max() + 1e-12)


def timeline_at(scenario, elapsed_s):
    rise = sagin.passes_table(scenario)["rise_utc"][0]
    return sagin.timeline_table(scenario, at=rise + (1e6 * np.atleast_1d(elapsed_s)).astype("timedelta64[us]"))


@given(st.floats(-0.4, 0.4), st.floats(-1e5, 1e5), st.floats(-5e-5, 5e-5))
def test_the_interpolation_is_60_db_clean_over_80_percent_of_the_band(frequency, first_delay, delay_per_sample):
    assert interpolation_error_db(frequency, first_delay, delay_per_sample) < -60


@pytest.mark.parametrize(("rate_hz", "start_s"), [(1e3, 0), (48e3, 100), (2e6, 250)])
def test_a_tone_gets_the_delay_the_phase_and_the_level(rate_hz, start_s):
    count, frequency = 200_000, -0.37
    received = sagin.emulate_samples(STEADY, tone(frequency, np.arange(count)), rate_hz, start=start_s, noise=False)
    # Times that a POSIX float holds exactly, since a rounding there would move the reference's phase.
    first_s = round(PASS.rise_s + start_s, 6)
    index = np.arange(0, count, rate_hz / 64 if rate_hz > 1e3 else 125 * 40).astype(int)
    range_m = Flight(STEADY).look(first_s + index / rate_hz)[2]
    added_s = (range_m - range_m[0]) / c
    level_db = timeline_at(STEADY, start_s + index / rate_hz)["cn0_db_hz"]
    level_db -= timeline_at(STEADY, PASS.peak_s - PASS.rise_s)["cn0_db_hz"]
    expected = 10 ** (level_db / 20) * tone(frequency, index - added_s * rate_hz) * tone(-2e9, added_s)
    ratio = (received[index] / expected)[1:]
    assert abs(ratio) == pytest.approx(1, abs=1e-3)
    assert np.angle(ratio) == pytest.approx(0, abs=0.05)  # a millimetre of range


def test_the_noise_is_white_and_gives_unit_power_the_timelines_cn0():
    noise = sagin.emulate_samples(ELEMENTS, np.zeros(200_000), 1e6, start=30).astype(complex)
    peak_db_hz = timeline_at(ELEMENTS, PASS.peak_s - PASS.rise_s)["cn0_db_hz"][0]
    assert 10 * np.log10(1e6 / noise.var()) == pytest.approx(peak_db_hz, abs=0.04)
    likeness = abs(np.fft.ifft(abs(np.fft.fft(noise)) ** 2))
    assert likeness[1:].max() < 0.012 * likeness[0]
    assert abs(np.mean(noise**2)) < 0.01 * noise.var()


def test_a_set_snr_holds_along_the_pass():
    held = STEADY.with_values({"link.snr_db": 7, "receiver.symbol_rate_hz": 1e4})
    clean, noisy = (sagin.emulate_samples(held, np.ones(100_000), 1e3, noise=noise) for noise in (False, True))
    assert abs(clean[50:-50]) == pytest.approx(1, abs=1e-3)
    assert -10 * np.log10(np.var(noisy - clean) / 1e3 * 1e4) == pytest.approx(7, abs=0.06)


@pytest.mark.parametrize("block", [1000, 8192, 12_345, 10**6])
def test_every_block_size_and_number_of_cores_gives_the_same_samples(block, monkeypatch):
    emulator = Emulator(pass_channel(ELEMENTS.with_values({"fading.m": 2.7}), no_progress)[0], 20.0, 2e4, noise_seed=3)
    sent = np.random.default_rng(0).standard_normal(2 * 70_001, np.float32).view("c8")
    read = zero_padded(lambda first, count: sent[first : first + count], len(sent))
    usual = np.concatenate(list(emulator.stream(read, len(sent), no_progress)))
    monkeypatch.setenv("SAGIN_THREADS", "3")
    assert np.array_equal(np.concatenate(list(emulator.stream(read, len(sent), no_progress, block))), usual)


def test_a_later_start_meets_the_same_fading_and_another_seed_does_not():
    def envelope(scenario, start_s):
        return abs(sagin.emulate_samples(scenario, np.ones(20_000), 1e4, start=start_s, noise=False))

    later = envelope(ELEMENTS, 11)[100:9000]
    assert later == pytest.approx(envelope(ELEMENTS, 10)[10_100:19_000], abs=2e-3)
    assert later != pytest.approx(envelope(ELEMENTS.with_values({"simulation.seed": 1}), 11)[100:9000], abs=0.1)


@pytest.mark.parametrize(
    ("values", "options", "note"),
    [
        ({}, {}, r"Doppler shift reaches .* kHz\. The signal is moved past the edge"),
        ({}, {"start": 300}, "output ends before the last"),
        ({"receiver.antennas": 2}, {}, "one antenna"),
        ({"fading.slow_shadowing": True}, {}, "100 times more slowly"),
        ({"fading.residual_doppler_hz": 0}, {}, "one random gain"),
        ({"link.c_over_i_db": 9, "receiver.carrier_offset_hz": 5}, {}, "out: link.c_over_i_db, receiver.carrier_off"),
    ],
)
def test_what_could_mislead_is_said(values, options, note, caplog):
    sagin.emulate_samples(DESIGNED.with_values(values), np.ones(50_000), 5e4, **options)
    assert any(re.search(note, message) for message in caplog.messages)


@pytest.mark.parametrize("samples", [[], [[1, 2]], [1, np.nan], ["a"], [1e300], 1])
def test_what_is_no_signal_is_refused(samples):
    with pytest.raises(sagin.InputError, match=r"[Ss]ample"):
        sagin.emulate_samples(DESIGNED, samples, 1e6)


@settings(max_examples=25)
@given(scenarios(without=["window.hours"]), st.sampled_from([1e3, 1e6, 1e11]), st.sampled_from(["rise", "peak"]))
def test_any_scenario_gives_finite_samples_or_a_reason(scenario, rate_hz, start):
    with suppress(sagin.InputError):
        assert np.isfinite(sagin.emulate_samples(scenario, np.ones(500), rate_hz, start=start)).all()
