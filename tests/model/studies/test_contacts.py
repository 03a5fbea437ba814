"""The data of a pass, the contacts of a window, their calendar, and the verdict."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from icalendar import Calendar

import sagin_model as sagin
from sagin_model.base.work import no_progress
from sagin_model.studies.answer_words import answers_in_words
from sagin_model.studies.verdict import verdict
from tests.model.files.samples import RECORDS
from tests.model.scenarios import DESIGNED, ELEMENTS

CODED = DESIGNED.with_values({"coding.scheme": "dvbs2"})
REAL = ELEMENTS.with_values({"coding.scheme": "dvbs2", "link.tx_power_dbw": 38})


def test_with_no_code_a_contact_is_the_time_under_the_target():
    scenario = DESIGNED.with_values({"link.tx_power_dbw": 40})
    contact, row = sagin.contacts_table(scenario), sagin.solve_table(scenario)
    assert 0 < row["time_under_target_s"] < row["pass_duration_s"]
    assert contact["link_time_s"] == pytest.approx(row["time_under_target_s"], rel=1e-4)
    assert contact["delivered_bits"] == pytest.approx(row["bits_under_target"], rel=1e-4)


@pytest.mark.parametrize(
    "values",
    [
        {"fading.by_elevation": True, "link.tx_power_dbw": 55},
        {"receiver.prediction_lag_s": 0.15, "link.tx_power_dbw": 40, "coding.interleaved": True},
        {"receiver.prediction_lag_s": 0.05, "link.tx_power_dbw": 40, "coding.scheme": "none"},
        {"fading.residual_doppler_hz": 3e5, "receiver.pilot_delay_s": 1e-7, "link.tx_power_dbw": 40},
    ],
)
def test_a_moment_of_a_pass_whose_channel_changes_needs_what_that_link_needs_by_itself(values):
    scenario = CODED.with_values(values)
    along = sagin.timeline_table(scenario, step_s=10)
    for row in (9, 14, 17, 22):
        alone = {
            "link.elevation_deg": along["apparent_elevation_deg"][row],
            "link.snr_db": along["snr_db"][row],
            "receiver.carrier_offset_hz": along["carrier_offset_hz"][row],
            "receiver.sync_error_s": abs(along["clock_offset_s"][row]),
        }
        modes = sagin.modes_table(scenario.with_values(alone))
        used = modes["mode"] == along["mode"][row]
        assert modes["in_use"][used].all()
        assert modes["required_snr_db"][used] == pytest.approx([along["required_snr_db"][row]], abs=0.1)


def test_adaptive_delivers_at_least_what_any_one_mode_does():
    fixed = sagin.contacts_table(CODED, sweep={"coding.mode": ["QPSK 1/4", "qpsk 1/2", "8psk 2/3", "best"]})
    assert fixed["delivered_bits"][2] == 0 < fixed["delivered_bits"][:2].max() < fixed["delivered_bits"][3]
    assert fixed["link_time_s"][0] == pytest.approx(fixed["link_time_s"][3])


def test_a_sweep_of_modes_has_every_mode_at_every_point():
    table = sagin.modes_table(CODED, sweep={"coding.interleaved": [False, True], "link.snr_db": [5, 9]})
    assert table["link.snr_db"].tolist() == ([5] * 28 + [9] * 28) * 2
    half_rate = table["mode"] == "qpsk 1/2"
    assert table["required_snr_db"][half_rate] == pytest.approx([8.34, 8.34, 1.44, 1.44], abs=0.05)
    assert table["works"][half_rate].tolist() == [False, True, True, True]


def test_a_mode_with_too_high_a_floor_has_a_reason_and_delivers_nothing():
    table = sagin.modes_table(
        CODED.with_values({"fading.residual_doppler_hz": 1500, "coding.mode": "32apsk 9/10", "link.snr_db": 60})
    )
    assert np.isnan(table["required_snr_db"]) and table["delivered_bit_s"] == 0
    assert f"loses {100 * table['fer'][0]:.3g}% of the frames" in table["required_snr_reason"][0]


def test_pilots_cost_their_share_and_no_pilots_cost_nothing():
    slow = CODED.with_values({"receiver.symbol_rate_hz": 2000, "coding.mode": "qpsk 1/2"})
    table = sagin.modes_table(slow, sweep={"receiver.pilot_delay_s": [0, 1e-4, 1e-3]})
    assert table["rate_bit_s"] == pytest.approx(0.988858 * np.array([2000, 0, 1500]), rel=1e-6)
    assert "leaves no room for data" in table.notes[0] + table.notes[1]


def test_a_high_target_ber_delivers_no_more_than_shannon_allows():
    table = sagin.modes_table(
        DESIGNED.with_values({"receiver.target_ber": 0.4, "link.snr_db": 0, "receiver.pilot_delay_s": 0})
    )
    assert table["delivered_bit_s"] == pytest.approx(1e7)


def test_a_poor_estimate_is_warned_of():
    noisy = CODED.with_values({"receiver.pilot_noise": True, "coding.interleaved": True})
    assert re.search(r"up to \d.\d dB more for QPSK 1/", " ".join(sagin.modes_table(noisy).notes))
    assert not sagin.modes_table(noisy.with_values({"receiver.pilot_boost_db": 20})).notes


def test_a_pass_over_midnight_is_shared_between_its_days():
    contact, days = (sagin.contacts_table(CODED, daily=daily) for daily in (False, True))
    assert days["date_utc"][:2].tolist() == ["2025-04-16", "2025-04-17"]
    assert days["passes"][:2].tolist() == [1, 0]
    assert days["delivered_bits"][:2] == pytest.approx([contact["delivered_bits"][0] / 2] * 2, rel=0.01)


def test_no_pass_gives_an_empty_table_that_says_why():
    table = sagin.contacts_table(REAL.with_values({"terminal.latitude_deg": -89}))
    assert len(table["delivered_bits"]) == 0 and "never rises" in table.notes[0]


def test_the_calendar_is_read_by_another_library_with_the_name_as_text(tmp_path):
    name = "A;B,C\\n 衛星" + "é" * 40
    table = sagin.contacts_table(REAL.with_values({"orbit.omm": RECORDS[0] | {"OBJECT_NAME": name}}))
    sagin.save_calendar(table, tmp_path / "passes.ics")
    content = (tmp_path / "passes.ics").read_bytes()
    assert max(map(len, content.split(b"\r\n"))) <= 75
    events = Calendar.from_ical(content).walk("VEVENT")
    assert len({str(event["UID"]) for event in events}) == len(table["name"]) > 2
    for row, event in enumerate(events):
        for field, column in (("DTSTART", "rise_utc"), ("DTEND", "set_utc")):
            assert abs(event[field].dt - table[column][row].item().replace(tzinfo=UTC)) <= timedelta(seconds=0.5)
        assert str(event["SUMMARY"]).startswith(f"{name}, peak {table['peak_elevation_deg'][row]:.0f}°")
        assert f"{table['peak_margin_db'][row]:.1f} dB" in event["DESCRIPTION"]
    with pytest.raises(sagin.InputError, match="holds passes"):
        sagin.save_calendar(sagin.modes_table(REAL), tmp_path / "modes.ics")


def test_tomorrow_is_the_next_midnight():
    start = DESIGNED.with_values({"window.start": " Tomorrow"}).window.start
    assert start.time() == datetime.min.time()
    assert timedelta(minutes=-1) < start - datetime.now(UTC) <= timedelta(days=1)


def test_the_answers_lead_with_the_verdict():
    contact, (topic, words) = sagin.contacts_table(CODED), answers_in_words(CODED)[0]
    minutes, seconds = divmod(round(contact["link_time_s"][0]), 60)
    assert topic == "Verdict"
    assert words.startswith(f"The link closes for {minutes} min {seconds:02} s of this pass's 5 min 08 s")
    assert f"{contact['peak_margin_db'][0]:.1f} dB to spare in {contact['peak_mode'][0].upper()}" in words
    assert f"delivers {contact['delivered_bits'][0] / 1e9:.3g} Gbit" in words
    assert re.match("The link does not close.* uncoded 16-QAM .* 3.9 dB too little", verdict(DESIGNED, no_progress))
