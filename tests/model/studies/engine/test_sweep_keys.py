"""Sweeps of Eb/N₀ and of the measured shadowings."""

import numpy as np
import pytest
from scipy.special import erfc

from sagin_gui.launcher import main
from sagin_model import InputError, Scenario, ber_table, budget_table, correlation_table, modes_table

STEADY = Scenario().with_values({"fading.enabled": False})
# b₀, m and Ω of Abdi et al. 2003, Table III.
MEASURED = {"light": (0.158, 19.4, 1.29), "average": (0.126, 10.1, 0.835), "heavy": (0.063, 0.739, 8.97e-4)}


def test_bpsk_and_qpsk_have_the_textbooks_one_curve_against_ebn0():
    ebn0_db = [0.1, 4.0, 9.6]
    table = ber_table(STEADY, sweep={"receiver.modulation": ["bpsk", "qpsk"], "ebn0_db": ebn0_db})
    assert table["ebn0_db"].tolist() == ebn0_db * 2
    assert table["ber"] == pytest.approx(np.tile(erfc(np.sqrt(10 ** (np.array(ebn0_db) / 10))) / 2, 2), rel=1e-6)


@pytest.mark.parametrize("model", ["exact", "simulated"])
def test_every_modulation_has_its_own_esn0_at_one_ebn0(model):
    scenario = STEADY.with_values({"simulation.max_symbols": 100})
    table = ber_table(scenario, sweep={"ebn0_db": [3], "receiver.modulation": ["bpsk", "16qam", "64qam"]}, model=model)
    assert 10 ** ((table["snr_db"] - 3) / 10) == pytest.approx([1, 4, 6])


@pytest.mark.parametrize("name", MEASURED)
def test_a_shadowing_is_the_measured_channel_even_if_the_scenario_has_none(name):
    b0, m, omega = MEASURED[name]
    values = {"fading.k_db": 10 * np.log10(omega / 2 / b0), "fading.m": m}
    own = Scenario().with_values(values | {"fading.mean_power_db": 10 * np.log10(2 * b0 + omega)})
    for study, column in ((ber_table, "ber"), (budget_table, "snr_db"), (correlation_table, "rho_sr")):
        table = study(STEADY.with_values({"fading.by_elevation": True}), sweep={"shadowing": [name]})
        assert table[column] == pytest.approx(study(own)[column], rel=1e-4)
        assert not any("changes nothing" in note for note in table.notes)


def test_a_sweep_that_ebn0_makes_idle_is_told():
    notes = ber_table(STEADY, sweep={"link.tx_power_dbw": [0, 9], "ebn0_db": [5]}).notes
    assert [note for note in notes if "changes nothing" in note] == [
        "Sweeping link.tx_power_dbw changes nothing, because link.snr_db replaces it."
    ]


@pytest.mark.parametrize(
    ("study", "sweep", "message"),
    [
        (ber_table, {"link.snr_db": [1], "ebn0_db": [1]}, "ebn0_db sets link.snr_db"),
        (ber_table, {"shadowing": ["light"], "fading.m": [1]}, "shadowing sets fading.m"),
        (ber_table, {"shadowing": ["dark"]}, "light, average, heavy"),
        (ber_table, {"ebn0_db": [None]}, "ebn0_db: an empty value"),
        (modes_table, {"ebn0_db": [1]}, "for the ber table alone"),
    ],
)
def test_what_cannot_be_swept_is_refused(study, sweep, message):
    with pytest.raises(InputError, match=message):
        study(Scenario(), sweep=sweep)


def test_the_command_line_takes_both(capsys):
    assert main(["ber", "--sweep", "fading.shadowing=Light shadowing", "--sweep", "ebn0_db=0:10dB:10"]) == 0
    rows = [line.split(",")[:2] for line in capsys.readouterr().out.splitlines()]
    assert rows == [["shadowing", "ebn0_db"], ["light", "0.0"], ["light", "10.0"]]
