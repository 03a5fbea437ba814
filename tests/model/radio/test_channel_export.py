"""The channel's files, read as their readers do, against Skyfield and against the emulation."""

import re

import numpy as np
import pandas as pd
import pytest
import sigmf
from scipy.constants import c
from skyfield.framelib import itrs

import sagin_model as sagin
from benchmarks.orbit_references import skyfield_time
from sagin_gui.launcher import main
from sagin_model.studies import channel_export
from sagin_model.studies.geometry import chosen_pass
from tests.model.columns.geometry import Flight
from tests.model.scenarios import DESIGNED, ELEMENTS

FLIGHT = Flight(ELEMENTS)
START_S = round(chosen_pass(ELEMENTS)[1].rise_s) + 100.25
START = np.datetime64(round(START_S * 1e3), "ms")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("channel")
    sagin.save_channel(ELEMENTS, folder, start=START, duration_s=5.05)
    return folder


def delay_and_doppler(time_s):
    before_m, range_m, after_m = (FLIGHT.look(time_s + step_s)[2] for step_s in (-0.25, 0, 0.25))
    return pytest.approx(range_m / c, abs=2e-11), pytest.approx(-2e9 / c * (after_m - before_m) / 0.5, abs=0.3)


def earth_fixed(time_s):
    position, velocity = FLIGHT.satellite.at(skyfield_time(time_s)).frame_xyz_and_velocity(itrs)
    return position.m.T, velocity.m_per_s.T


def test_the_csv(folder):
    table = pd.read_csv(folder / "channel.csv", parse_dates=["time_utc"])
    assert list(table) == ["time_utc", "time_s", "delay_s", "doppler_hz", "cn0_db_hz", "gain_real", "gain_imag"]
    assert table["time_s"].to_numpy() == pytest.approx(np.arange(5051) / 1000)
    rows = table[::250]
    time_s = START_S + rows["time_s"].to_numpy()
    assert [moment.timestamp() for moment in rows["time_utc"]] == pytest.approx(time_s, abs=1e-6, rel=0)
    assert (rows["delay_s"].to_numpy(), rows["doppler_hz"].to_numpy()) == delay_and_doppler(time_s)
    timeline = sagin.timeline_table(ELEMENTS, at=rows["time_utc"])
    assert rows["cn0_db_hz"].to_numpy() == pytest.approx(timeline["cn0_db_hz"], abs=1e-4)


def test_the_csv_holds_what_the_emulation_applies(folder):
    table = pd.read_csv(folder / "channel.csv")
    turn = np.exp(-2j * np.pi * 2e9 * (table["delay_s"] - table["delay_s"][0]))
    expected = ((table["gain_real"] + 1j * table["gain_imag"]) * turn).to_numpy()
    received = sagin.emulate_samples(ELEMENTS, np.ones(510_000), 1e5, start=START, noise=False)
    assert received[::100][1:5051] == pytest.approx(expected[1:], abs=1e-3)


def test_the_sigmf_recordings_hold_the_columns_of_the_csv(folder):
    table = pd.read_csv(folder / "channel.csv")
    gain = table["gain_real"] + 1j * table["gain_imag"]
    for name, column in {"gain": gain, "delay": table["delay_s"], "doppler": table["doppler_hz"]}.items():
        recording = sigmf.fromfile(folder / f"channel-{name}.sigmf-meta")
        recording.validate()
        assert (recording.sample_rate, recording.get_captures()[0]["core:datetime"]) == (1000, table["time_utc"][0])
        assert recording[:] == pytest.approx(column.to_numpy(), rel=1e-6)


def test_the_files_of_gr_satellites(folder):
    (time_s, doppler_hz), (same_s, delay_s) = (
        np.loadtxt(folder / f"gr-satellites-{name}.txt", comments=None, unpack=True) for name in ("doppler", "delay")
    )
    assert time_s - START_S == pytest.approx([*np.arange(51) / 10, 5.05], abs=1e-6)
    assert np.array_equal(time_s, same_s)
    assert (delay_s, doppler_hz) == delay_and_doppler(time_s)


def test_removing_the_written_doppler_stills_an_emulated_carrier(folder):
    """Doppler Correction interpolates the file linearly, adds up the phase, and turns the signal back by it."""
    steady = ELEMENTS.with_values({"fading.enabled": False})
    received = sagin.emulate_samples(steady, np.ones(500_000), 1e5, start=START, noise=False)
    time_s, doppler_hz = np.loadtxt(folder / "gr-satellites-doppler.txt", unpack=True)
    turns = np.cumsum(np.interp(np.arange(len(received)) / 1e5, time_s - START_S, doppler_hz)) / 1e5
    left_turns = np.unwrap(np.angle(received * np.exp(-2j * np.pi * turns))[100:-100]) / (2 * np.pi)
    assert abs(doppler_hz).min() > 1e4 and np.ptp(left_turns) / 5 < 0.3


def test_the_earth_fixed_states(folder):
    assert (folder / "ntn-states.csv").read_text().startswith("time_s,pos_x,pos_y,pos_z,vel_x,vel_y,vel_z\n0.0,")
    rows = np.loadtxt(folder / "ntn-states.csv", delimiter=",", skiprows=1)
    position_m, velocity_m_s = earth_fixed(START_S + rows[:, 0])
    assert rows[:, 1:4] == pytest.approx(position_m, abs=0.01)
    assert rows[:, 4:] == pytest.approx(velocity_m_s, abs=1e-3)


def test_sib19_in_steps_and_in_units(folder):
    position_m, velocity_m_s = earth_fixed(START_S)
    conf, yaml = ((folder / name).read_text() for name in ("sib19-openairinterface.conf", "sib19-ocudu.yml"))
    steps = {name: int(value) for name, value in re.findall(r"^(\w+)-r17 = (-?\d+);$", conf, re.MULTILINE)}
    assert [1.3 * steps[f"position{axis}"] for axis in "XYZ"] == pytest.approx(position_m, abs=0.66)
    assert [0.06 * steps[f"velocityV{axis}"] for axis in "XYZ"] == pytest.approx(velocity_m_s, abs=0.031)
    units = {name: float(value) for name, value in re.findall(r"^      (\w+): (\S+)$", yaml, re.MULTILINE)}
    assert [units[f"pos_{axis}"] for axis in "xyz"] == pytest.approx(position_m, abs=0.01)
    assert [units[f"vel_{axis}"] for axis in "xyz"] == pytest.approx(velocity_m_s, abs=1e-3)
    assert f'\ncell_cfg:\n  ntn:\n    epoch_timestamp: "{START}"\n    ephemeris_info_ecef:\n' in yaml
    terminal_m = list(map(float, re.findall(r"[xyz] = (-?[\d.]+)", conf)))
    assert terminal_m == pytest.approx(FLIGHT.earth_fixed_m(START_S)[1], abs=0.06)
    delay_ms, doppler_hz = map(float, re.search(r"delay is (\S+) ms, and its Doppler shift (\S+) Hz", conf).groups())
    assert delay_ms == pytest.approx(1e3 * FLIGHT.look(START_S)[2] / c, abs=1e-6)
    assert doppler_hz == delay_and_doppler(START_S)[1]


@pytest.mark.parametrize("name", channel_export.CHANNEL_FORMATS)
def test_each_format_alone_writes_the_files_of_its_pattern(name, folder, tmp_path):
    assert main(["channel", "--format", name, "--duration", "0.1", "--out", str(tmp_path / "new")]) == 0
    pattern = channel_export.CHANNEL_FORMATS[name].pattern
    assert {path.name for path in (tmp_path / "new").iterdir()} == {path.name for path in folder.glob(pattern)}


def test_a_long_table_stops_and_says_so(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(channel_export, "_USUAL_ROW_LIMIT", 100)
    sagin.save_channel(DESIGNED, tmp_path, formats=["csv"])
    assert len(pd.read_csv(tmp_path / "channel.csv")) == 100
    assert "the first 0.1 s of 308 s" in caplog.text


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ({}, {"formats": "csv,hdf5"}, "'hdf5' is unknown"),
        ({}, {"formats": []}, "No format"),
        ({}, {"rate_hz": 150}, "at least twice"),
        ({}, {"rate_hz": np.nan}, "must be from"),
        ({}, {"rate_hz": 1e6, "duration_s": 100}, "at most 20,000,000"),
        ({}, {"start": -5}, "not within"),
        ({"orbit.altitude_km": 80_000}, {"formats": "sib19", "start": "peak"}, "SIB19 holds a position"),
    ],
)
def test_a_refusal_writes_nothing(values, options, cause, tmp_path):
    with pytest.raises(sagin.InputError, match=cause):
        sagin.save_channel(DESIGNED.with_values(values), tmp_path / "new", **options)
    assert not list(tmp_path.iterdir())
