import numpy as np
import pytest

from sagin_model.studies.answer_words import answers_in_words
from sagin_model.studies.ber import ber
from sagin_model.studies.engine.sweeps import make_sweep
from sagin_model.studies.pilots import pilots
from sagin_model.studies.solve import answers
from sagin_model.studies.timeline import timeline
from tests.model.scenarios import DESIGNED

STRONG = DESIGNED.with_values({"link.tx_power_dbw": 40, "receiver.sync_error_s": 5e-5})


@pytest.mark.parametrize(
    ("column", "key"),
    [
        ("required_snr_db", "link.snr_db"),
        ("longest_pilot_delay_s", "receiver.pilot_delay_s"),
        ("highest_residual_doppler_hz", "fading.residual_doppler_hz"),
    ],
)
def test_an_answer_put_back_in_gives_the_target(column, key):
    assert ber(STRONG.with_values({key: answers(STRONG)[column][0]}))["ber"] == pytest.approx(1e-2, rel=2e-4)


def test_the_pass_answers_are_sums_over_a_fine_timeline():
    row, step_s = answers(STRONG), 0.07
    p = timeline(STRONG, step_s)["ber"]
    assert row["time_under_target_s"] == pytest.approx(step_s * np.count_nonzero(p <= 1e-2), abs=2 * step_s)
    capacity = 1 + p * np.log2(p) + (1 - p) * np.log2(1 - p)
    data_symbols_per_s = 1e7 - 1 / (2 * 2e-4)
    assert row["bits_under_target"] == pytest.approx(4 * data_symbols_per_s * row["time_under_target_s"])
    assert row["usable_bits"] == pytest.approx(4 * data_symbols_per_s * capacity.sum() * step_s, rel=5e-4)


@pytest.mark.parametrize(
    ("values", "column", "reason"),
    [
        ({}, "longest_pilot_delay_s", "SNR is too low"),
        ({"receiver.target_ber": 1e-9}, "required_snr_db", "error floor"),
        ({"fading.residual_doppler_hz": 0}, "best_interval_s", "stands still"),
        ({"terminal.min_elevation_deg": 85}, "time_under_target_s", "no pass"),
        ({"receiver.pilot_delay_s": 1e-8}, "usable_bits", "no room for data"),
    ],
)
def test_a_missing_answer_has_its_reason_in_the_table_and_in_words(values, column, reason):
    scenario = DESIGNED.with_values(values)
    row = answers(scenario)
    assert np.isnan(row[column][0])
    assert reason in row[column.removesuffix("_s").removesuffix("_db") + "_reason"][0]
    words = " ".join(sentence for _, sentence in answers_in_words(scenario))
    assert reason in words
    assert "nan" not in words


def test_the_words_give_the_margin():
    sentences = dict(answers_in_words(STRONG))
    assert f"{answers(STRONG)['margin_db'][0]:.2f} dB to spare" in sentences["SNR needed"]
    assert "meets the target" in sentences["Present setting"]


def test_the_longest_interval_gives_the_target_on_average():
    interval_s = answers(STRONG)["longest_interval_s"][0]
    delays_s = (np.arange(200) + 0.5) / 200 * interval_s / 2
    assert ber(STRONG, (make_sweep("receiver.pilot_delay_s", delays_s),))["ber"].mean() == pytest.approx(1e-2, rel=1e-3)
    assert "with pilots up to" in dict(answers_in_words(STRONG))["Pilot interval"]


def test_the_worst_ber_is_never_under_the_mean():
    table = pilots(DESIGNED.with_values({"link.snr_db": 20}))
    assert (table["ber_worst"] < table["ber_mean"]).any()
    assert (table["ber_highest"] >= np.maximum(table["ber_mean"], table["ber_worst"])).all()


def test_a_link_that_carries_nothing_is_not_said_to_carry_data():
    topics = answers_in_words(DESIGNED.with_values({"link.snr_db": -35}))
    sentences = dict(topics)
    assert "never met" in sentences["Over the pass"]
    assert "missed" in sentences["Pilot interval"]
    assert [topic for topic, text in topics if "bit" in text] == ["Ideal code"] == [topics[-1][0]]
    assert "bounds" in sentences["Ideal code"]


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({}, "80° elevation"),
        ({"link.elevation_deg": None, "orbit.peak_elevation_deg": 16}, "the 16.1° peak"),
        ({"link.snr_db": 20}, "the set Es/N₀"),
    ],
)
def test_every_answer_says_where_it_holds(values, named):
    for topic, text in answers_in_words(STRONG.with_values(values)):
        of_the_pass = topic in ("Verdict", "Over the pass") or (
            topic in ("Prediction lag", "Circular form") and "pass" in text
        )
        assert named in text or of_the_pass, topic


def test_an_empty_elevation_is_the_peak_lifted_by_refraction():
    low = DESIGNED.with_values({"orbit.peak_elevation_deg": 16, "link.elevation_deg": None})
    row, along = answers(low), timeline(low)
    bennett_deg = 1 / np.tan(np.radians(16 + 7.31 / (16 + 4.4))) / 60  # for starlight, so a little less than ours
    assert row["elevation_deg"] == pytest.approx(16 + bennett_deg, abs=0.01)
    assert row["snr_db"] == pytest.approx(along["snr_db"].max(), abs=0.02)
    assert not row.notes
    assert "peak at 16°, but these numbers are for 80°" in answers(low.with_values({"link.elevation_deg": 80})).notes[0]


def test_a_set_snr_needs_no_pass_to_peak():
    row = answers(
        DESIGNED.with_values({"terminal.min_elevation_deg": 85, "link.elevation_deg": None, "link.snr_db": 20})
    )
    assert np.isnan(row["elevation_deg"][0])
    assert row["ber"] == pytest.approx(1.132e-3, rel=1e-3)


@pytest.mark.parametrize("study", [answers, ber, timeline])
def test_a_pilot_nearer_than_one_symbol_is_warned_of_first(study):
    def warned(**values):
        slow = DESIGNED.with_values({"receiver.symbol_rate_hz": 1000, "link.elevation_deg": 90, **values})
        return "shorter than one symbol of 1 ms" in "".join(study(slow).notes[:1])

    assert warned(**{"receiver.pilot_delay_s": 9e-4})
    assert not warned(**{"receiver.pilot_delay_s": 1e-3})
    assert not warned(**{"receiver.pilot_delay_s": 0})  # the ideal estimate, asked for on purpose
    assert not warned(**{"fading.residual_doppler_hz": 0})  # the delay then has no effect


@pytest.mark.parametrize(("rate_hz", "impossible"), [(100, True), (1e5, False)])
def test_a_longest_delay_under_one_symbol_is_called_impossible(rate_hz, impossible):
    scenario = DESIGNED.with_values({"link.snr_db": 25, "receiver.symbol_rate_hz": rate_hz})
    assert 1e-5 < answers(scenario)["longest_pilot_delay_s"][0] < 1e-2
    assert ("less than one symbol" in dict(answers_in_words(scenario))["Pilot delay"]) == impossible
