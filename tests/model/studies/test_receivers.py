"""The receiver's keys in the tables and the answers."""

import re

import numpy as np
import pytest

from sagin_model import InputError, ber_table, correlation_table, pilots_table, sheet_table, solve_table, timeline_table
from sagin_model.studies.answer_words import answers_in_words
from sagin_model.studies.channel import constellation, marginals
from tests.model.scenarios import DESIGNED, ELEMENTS

STRONG = DESIGNED.with_values({"link.snr_db": 20})
FEATURES = [
    {"receiver.carrier_offset_hz": 1},
    {"receiver.estimator": "linear"},
    {"receiver.antennas": 2},
    {"fading.enabled": False},
]


def test_100_hz_triple_the_default_ber_and_200_hz_multiply_it_by_32():
    ber = ber_table(STRONG, sweep={"receiver.carrier_offset_hz": [0, 100, -200]})["ber"]
    assert np.floor(ber / ber[0]).tolist() == [1, 3, 32]


def test_interpolation_lets_the_pilots_come_further_apart():
    slow = STRONG.with_values({"fading.slow_shadowing": True, "receiver.target_ber": 2e-3})
    table = solve_table(slow, sweep={"receiver.estimator": ["nearest", "linear"]})
    assert (1e3 * table["longest_interval_s"]).round(1).tolist() == [1.9, 3.4]


@pytest.mark.parametrize("model", ["gamma", "printed"])
@pytest.mark.parametrize("values", FEATURES, ids=str)
def test_the_closed_forms_say_that_they_do_not_apply(model, values):
    with pytest.raises(InputError, match="closed forms do not apply"):
        ber_table(STRONG.with_values(values), model=model)


def test_with_no_fading_the_fading_keys_have_no_effect():
    steady = DESIGNED.with_values({"fading.enabled": False, "receiver.modulation": "bpsk", "link.tx_power_dbw": 27.76})
    others = {"fading.mean_power_db": -9, "fading.by_elevation": True, "fading.residual_doppler_hz": 5e3, "fading.m": 1}
    for scenario in (steady, steady.with_values(others)):
        assert ber_table(scenario)["ber"] == pytest.approx(1e-5, rel=0.01)  # at the textbook's 9.59 dB
    assert np.all(np.equal(list(correlation_table(steady).values()), 1))
    with pytest.raises(InputError, match=r"fading\.enabled is off"):
        marginals(steady, False)


def test_the_symbols_are_turned_by_the_offset_and_drawn_together_by_the_antennas():
    values = {"fading.enabled": False, "receiver.modulation": "bpsk", "receiver.carrier_offset_hz": 300}
    for antennas in (1, 16):
        table, _ = constellation(STRONG.with_values(values | {"receiver.antennas": antennas}))
        symbols = (table["in_phase"] + 1j * table["quadrature"]) * np.sign(table["in_phase"])
        assert np.angle(symbols.mean()) == pytest.approx(2 * np.pi * 300 * 2e-4, abs=0.01)
        assert symbols.var() == pytest.approx(0.01 / antennas, rel=0.12)


def test_at_the_longest_lag_the_pass_just_meets_the_target():
    scenario = ELEMENTS.with_values({"link.snr_db": 20, "receiver.carrier_offset_hz": 30})
    lag_s = solve_table(scenario)["longest_lag_s"][0]
    worst = [
        timeline_table(scenario.with_values({"receiver.prediction_lag_s": s}))["ber"].max() for s in (lag_s, -lag_s)
    ]
    assert min(worst) < max(worst) == pytest.approx(0.01, rel=2e-3)


def test_a_carrier_that_turns_by_whole_cycles_does_not_count_as_a_link():
    untracked = STRONG.with_values({"receiver.doppler_tracking": "none"})
    along, answers = timeline_table(untracked, step_s=0.2), solve_table(untracked)
    assert (along["ber"][np.abs(along["carrier_offset_hz"]) > 2500] < 0.01).any()
    assert "half a cycle" in " ".join(along.notes)
    assert answers["time_under_target_s"] < 1
    assert "predicts no Doppler" in answers["longest_lag_reason"][0]
    aliased = DESIGNED.with_values({"link.tx_power_dbw": 45, "receiver.carrier_offset_hz": 5000})
    assert np.isnan(solve_table(aliased)["margin_db"][0])
    assert "the link misses" in dict(answers_in_words(aliased))["Present setting"]


def test_an_offset_over_a_tenth_of_the_symbol_rate_is_warned_of():
    slow = STRONG.with_values({"receiver.symbol_rate_hz": 5000})
    for table_of in (ber_table, timeline_table, solve_table, pilots_table):
        for offset_hz, warned in ((-499, False), (-501, True)):
            notes = table_of(slow.with_values({"receiver.carrier_offset_hz": offset_hz})).notes
            assert any("a tenth of the symbol rate" in note for note in notes) == warned


def test_the_words_on_the_circular_form_are_those_of_a_receiver_that_uses_it():
    scenario = ELEMENTS.with_values({"link.snr_db": 20, "receiver.prediction_lag_s": 3, "link.carrier_hz": 8e9})
    punctual = scenario.with_values({"receiver.prediction_lag_s": 0})
    table = solve_table(punctual, sweep={"receiver.doppler_tracking": ["circular", "orbit"]})
    words = dict(answers_in_words(scenario))["Circular form"]
    stated_s = [60 * int(minutes) + int(seconds) for minutes, seconds in re.findall(r"(\d+) min (\d+) s", words)]
    assert stated_s == table["time_under_target_s"].round().tolist()
    assert stated_s[0] < stated_s[1]


def test_the_sheet_asks_more_of_a_moment_with_an_offset():
    table = sheet_table(DESIGNED.with_values({"link.tx_power_dbw": 45, "receiver.prediction_lag_s": 0.1}))
    rows = {line: row for line, *row in zip(table["line"], table["at_link_elevation"], table["at_time"], strict=True)}
    assert rows["Carrier offset"] == pytest.approx(
        [0, 0.1 * timeline_table(DESIGNED)["doppler_rate_hz_s"].min()], rel=1e-3
    )
    assert rows["Required Es/N₀"][1] > rows["Required Es/N₀"][0] + 1


def test_a_peak_that_meets_the_target_and_a_pass_that_never_does_are_told_apart():
    words = dict(answers_in_words(DESIGNED.with_values({"link.tx_power_dbw": 36, "receiver.prediction_lag_s": 1})))
    assert re.match("With perfect Doppler tracking, at 80°.* meets", words["Present setting"])
    assert re.match("With this receiver's tracking the offset reaches 1.* kHz.* never met", words["Over the pass"])
