"""QPSK through an emulated pass and a receiver of the test's own, which must find what the timeline says."""

import numpy as np
import pytest
import sigmf

import sagin_model as sagin
from sagin_gui.launcher import main
from tests.model.radio import modem
from tests.model.scenarios import ELEMENTS

DURATION_S = 20
LINK = ELEMENTS.with_values(
    {
        "link.carrier_hz": 437e6,
        "receiver.modulation": "qpsk",
        "receiver.symbol_rate_hz": modem.SYMBOL_RATE_HZ,
        "receiver.pilot_delay_s": 1 / modem.SYMBOL_RATE_HZ,
        "receiver.pilot_noise": True,
        "fading.k_db": 8,
        "fading.m": 3.3,
    }
)
# The share of the pass at which it starts, Es/N₀ there, and the fading.
CASES = {
    "approaching, fading": (0.1, 12, {"fading.residual_doppler_hz": 100}),
    "at the peak, steady": (0.48, 8, {"fading.enabled": False}),
    "receding, fading by elevation": (0.7, 13, {"fading.by_elevation": True, "fading.residual_doppler_hz": 150}),
}


def through_the_pass(case, folder):
    """Return what the receiver finds, the timeline at its times, and the timeline's delay at the start."""
    share, snr_db, fading = CASES[case]
    passes = sagin.passes_table(LINK)
    start = passes["rise_utc"][0] + share * (passes["set_utc"][0] - passes["rise_utc"][0])
    scenario = LINK.with_values(fading)
    first = sagin.timeline_table(scenario, at=start)
    scenario = scenario.with_values({"link.tx_power_dbw": scenario["link.tx_power_dbw"] + snr_db - first["snr_db"][0]})
    sagin.save_scenario(scenario, folder / "session.json")

    symbols, samples = modem.transmit(DURATION_S, seed=1)
    sent = sigmf.fromarray(samples.astype(np.complex64))
    sent.sample_rate = modem.SAMPLE_RATE_HZ
    sent.tofile(folder / "sent", overwrite=True)
    files = [str(folder / name) for name in ("session.json", "sent.sigmf-meta", "received.sigmf-meta")]
    assert main(["emulate", files[0], "--in", files[1], "--out", files[2], "--from", str(start)]) == 0

    found = modem.receive(sigmf.fromfile(files[2]).read_samples(), symbols)
    timeline = sagin.timeline_table(scenario, at=start + (1e6 * found.time_s).astype("timedelta64[us]"))
    return found, timeline, first["delay_s"][0]


def mean_snr_db(timeline):
    return 10 * np.log10(np.mean(10 ** (timeline["snr_db"] / 10)))


@pytest.mark.parametrize("case", CASES)
def test_a_receiver_finds_the_timeline(case, tmp_path):
    found, timeline, first_delay_s = through_the_pass(case, tmp_path)
    assert np.ptp(timeline["doppler_hz"]) > 100 and np.ptp(timeline["delay_s"]) > 5e-6
    assert found.doppler_hz == pytest.approx(timeline["doppler_hz"], abs=2)
    assert found.delay_s == pytest.approx(timeline["delay_s"] - first_delay_s, abs=1.5e-6)
    assert found.snr_db == pytest.approx(mean_snr_db(timeline), abs=0.15)
    # Errors come in fades, of which there are a few thousand.
    assert found.ber == pytest.approx(timeline["ber"].mean(), rel=0.08)
