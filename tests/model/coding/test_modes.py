"""The standards' tables, the mutual information, and the names of the modes."""

import numpy as np
import pytest

from sagin_model import InputError, Scenario, modes_table
from sagin_model.ber.constellations import axis_levels
from sagin_model.coding.information import Constellation, shortfall_bits, snr_for_information_db, symbols_of
from sagin_model.coding.modes import STANDARD_MODES
from tests.model.coding.references import simulated_information
from tests.model.scenarios import DESIGNED

EVERY_MODE = [mode for modes in STANDARD_MODES.values() for mode in modes]


def test_the_tables_have_the_standards_figures():
    assert list(map(len, STANDARD_MODES.values())) == [28, 29, 28, 29, 14]
    printed = {
        ("dvbs2", "qpsk 1/4"): (0.490243, -2.35),
        ("dvbs2", "8psk 2/3"): (1.980636, 6.62),
        ("dvbs2", "16apsk 9/10"): (3.567342, 13.13),
        ("dvbs2", "32apsk 3/4"): (3.703295, 12.73),
        ("nr1", "mcs 17"): (2.5664, None),
        ("nr2", "mcs 26"): (7.1602, None),
        ("nr3", "mcs 0"): (0.0586, None),
    }
    for (scheme, name), (efficiency, snr_db) in printed.items():
        (mode,) = [mode for mode in STANDARD_MODES[scheme] if mode.name == name]
        assert (mode.efficiency, mode.stated_snr_db) == (pytest.approx(efficiency, abs=5e-5), snr_db)


def test_every_threshold_lies_over_what_its_constellation_allows_and_dvb_s2s_only_a_little():
    for mode in EVERY_MODE:
        gap_db = mode.awgn_snr_db - snr_for_information_db(mode.constellation, mode.efficiency)
        assert 0.5 < gap_db < (1.6 if mode in STANDARD_MODES["dvbs2"] else 4.1), mode.name
        assert mode.efficiency < np.log2(1 + 10 ** (mode.awgn_snr_db / 10))


@pytest.mark.parametrize(("rate", "ebn0_db"), [(1 / 6, -1.073), (1 / 3, -0.495), (1 / 2, 0.187), (3 / 4, 1.626)])
def test_bpsk_has_the_textbook_limits(rate, ebn0_db):
    assert snr_for_information_db(Constellation("bpsk"), rate) - 10 * np.log10(rate) == pytest.approx(
        ebn0_db, abs=0.005
    )


@pytest.mark.parametrize(
    "constellation",
    [
        Constellation("8psk"),
        Constellation("16apsk", (2.85,)),
        Constellation("32apsk", (2.6, 4.6)),
        Constellation("64qam"),
    ],
    ids=lambda each: each.name,
)
def test_the_information_is_that_of_drawn_symbols(constellation):
    if constellation.name == "64qam":
        levels = axis_levels("64qam")[[0, 1, 3, 2, 7, 6, 4, 5]]
        symbols = np.add.outer(levels, 1j * levels).ravel()
    else:
        symbols = symbols_of(constellation)
    for snr_db in (-3, 6, 13):
        drawn = simulated_information(symbols, np.full(60_000, 10 ** (snr_db / 10)), np.random.default_rng(0))
        assert constellation.bits - shortfall_bits(constellation, snr_db) == pytest.approx(drawn, abs=0.025)


@pytest.mark.parametrize(
    ("scheme", "typed", "name"),
    [
        ("DVB-S2", "QPSK 1/2", "qpsk 1/2"),
        ("dvbs2", " 16-APSK_¾ ", "16apsk 3/4"),
        ("nr1", "MCS07", "mcs 7"),
        ("nr2", 0, "mcs 0"),
        ("ccsds", "bpsk Conv + RS", "bpsk conv+rs"),
        ("nr3", "ACM", "best"),
    ],
)
def test_a_mode_is_read_as_people_write_it(scheme, typed, name):
    assert Scenario().with_values({"coding.mode": typed, "coding.scheme": scheme}).coding.mode == name


@pytest.mark.parametrize(
    ("scheme", "typed", "nearest"),
    [
        ("dvbs2", "qpsk 7/8", "qpsk 8/9, qpsk 9/10, qpsk 5/6"),
        ("nr2", "mcs 28", "mcs 27, mcs 26"),
        ("nr1", "8psk 2/3", "mcs"),
    ],
)
def test_an_unknown_mode_is_refused_with_the_nearest_names(scheme, typed, nearest):
    with pytest.raises(
        InputError, match=f'coding.mode: "{typed}" is not a mode of {scheme}. The nearest are {nearest}'
    ):
        Scenario().with_values({"coding.scheme": scheme, "coding.mode": typed})


def test_a_data_sheet_that_beats_shannon_is_refused():
    custom = DESIGNED.with_values({"coding.scheme": "custom", "receiver.modulation": "qpsk", "coding.rate": 1})
    with pytest.raises(InputError, match=r"limit for 2 data bits a symbol is 1.76 dB"):
        modes_table(custom.with_values({"coding.required_ebn0_db": 1.7}))
    assert modes_table(custom)["awgn_snr_db"] == pytest.approx(9.6 + 3.0103, abs=1e-4)
