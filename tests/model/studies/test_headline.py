"""The one-line verdict has the numbers of the table of contacts, and of a link that can be worked out by hand."""

import numpy as np
import pytest

from sagin_model.base.errors import InputError
from sagin_model.base.work import no_progress
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.studies.contacts import contacts
from sagin_model.studies.headline import ber_headline, link_headline
from sagin_model.text.quantities import format_duration, format_quantity

STEADY_BPSK = {
    "fading.enabled": False,
    "link.snr_db": 9.8,
    "receiver.modulation": "bpsk",
    "receiver.target_ber": 1e-3,
    "receiver.pilot_delay_s": 0,
    "receiver.symbol_rate_hz": 1e6,
}


def test_a_steady_link_by_hand():
    """BPSK needs 6.79 dB for 1e-3, has Q(√(2·10^0.98)) at 9.8 dB, and sends 1 Mbit in each of 308 s."""
    scenario = PAPER_SCENARIO.with_values(STEADY_BPSK)
    full, short = link_headline(scenario, no_progress), ber_headline(scenario, no_progress)
    assert full.outcome == short.outcome == "The pass: the link closes for all 5 min 08 s"
    assert full.details == (
        "308 Mbit",
        "3.0 dB to spare at the peak",
        "uncoded BPSK for a BER of 0.001",
        "at the set Es/N₀",
    )
    assert short.details[0] == "its lowest BER is 6.20e-06"
    weak = link_headline(scenario.with_values({"link.snr_db": 4.8}), no_progress)
    assert (weak.closes, weak.details[0]) == ("never", "2.0 dB too little at the peak")


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_the_contacts(seed):
    random = np.random.default_rng(seed)
    values = {
        "coding.scheme": ("none", "none", "dvbs2", "nr1")[seed % 4],
        "link.tx_power_dbw": random.uniform(15, 55),
        "fading.residual_doppler_hz": random.uniform(0, 400),
        "receiver.carrier_offset_hz": random.choice([0, 0, 100, 5000]),
        "weather.exceeded_pct": (None, 0.1, None)[seed % 3],
    }
    scenario = PAPER_SCENARIO.with_values(values)
    row, full = {name: column[0] for name, column in contacts(scenario).items()}, link_headline(scenario, no_progress)
    assert ber_headline(scenario, no_progress).outcome == full.outcome
    assert (full.closes == "never") == (row["link_time_s"] == 0)
    if row["link_time_s"]:
        assert format_duration(row["link_time_s"]) in full.outcome
        assert full.details[0] == format_quantity(row["delivered_bits"], "bit", digits=3)
    margin = "no SNR is enough" if np.isnan(row["peak_margin_db"]) else f"{abs(row['peak_margin_db']):.1f} dB"
    assert any(detail.startswith(margin) for detail in full.details)
    assert ("worst 0.1%" in full.details[-1]) == (seed % 3 == 1)


@pytest.mark.parametrize("judge", [link_headline, ber_headline])
def test_with_no_pass_there_is_no_verdict(judge):
    with pytest.raises(InputError, match="mask"):
        judge(PAPER_SCENARIO.with_values({"terminal.min_elevation_deg": 85}), no_progress)
