import gzip
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from sagin_gui.launcher import main
from sagin_model import measured_table
from sagin_model.base.errors import InputError
from sagin_model.base.table import posix_seconds, utc_column
from sagin_model.scenario.start_time import with_satellite
from sagin_model.session.file import parse_session, session_bytes
from sagin_model.session.measurement import Measurement
from sagin_model.session.session import Session
from sagin_model.studies.measured import compare_measurement, fitting_values, measured_doppler, pass_indices
from tests.model.scenarios import DESIGNED, ELEMENTS, KEPLER, received_frequency
from tests.model.studies.recordings import NOISE_HZ, OFFSETS_HZ, RANGE_RATE_M_S, SHIFT_HZ, TIME_S, UHF, recording


def _measurement(offset_hz, later_s=0):
    time_s, frequency_hz = received_frequency(437e6)
    noise_hz = np.resize([20, -20], len(time_s))
    return Measurement("beacon", tuple(time_s + later_s), tuple(frequency_hz + offset_hz + noise_hz))


@pytest.mark.parametrize("removed_hz", [0, 437e6], ids=["received", "shift"])
def test_the_offset_and_the_noise_come_back(removed_hz):
    table = measured_doppler(UHF, _measurement(-1234 - removed_hz))
    assert table["offset_hz"] == pytest.approx(-1234, abs=0.01)
    assert table["rms_hz"] == pytest.approx(20, abs=0.01)
    assert table["measured_doppler_hz"] - table["doppler_hz"] == pytest.approx(table["residual_hz"])
    assert not table.notes


def test_a_wrong_carrier_or_time_is_pointed_out():
    assert "link.carrier_hz" in measured_doppler(ELEMENTS, _measurement(0)).notes[0]
    assert "below the horizon" in measured_doppler(UHF, _measurement(0, later_s=2400)).notes[0]
    with pytest.raises(InputError, match="over a year"):
        measured_doppler(UHF, _measurement(0, later_s=4e7))


def test_a_scenario_is_moved_to_a_measurement_only_where_it_must_be():
    assert fitting_values(UHF, _measurement(0)) == ({}, [])
    values, _ = fitting_values(DESIGNED.with_values({"window.start": "2020-01-01"}), _measurement(0))
    fitted = DESIGNED.with_values(values)
    assert fitted.link.carrier_hz == pytest.approx(437e6, abs=2e3)
    assert 0 < _measurement(0).time_s[0] - fitted.window.start.timestamp() < 900


@pytest.mark.parametrize("offset_per_pass", [False, True])
def test_every_column_against_skyfield(offset_per_pass):
    rows = np.random.default_rng(1).permutation(80)  # a session may hold them in any order
    table = measured_doppler(UHF, recording(rows=rows, offset_per_pass=offset_per_pass))
    offset_hz = OFFSETS_HZ[rows] if offset_per_pass else 200
    residual_hz = (OFFSETS_HZ + NOISE_HZ)[rows] - offset_hz
    assert posix_seconds(table["time_utc"]) == pytest.approx(TIME_S[rows], abs=1e-5, rel=0)
    assert table["doppler_hz"] == pytest.approx(SHIFT_HZ[rows], abs=0.05)
    assert table["measured_doppler_hz"] == pytest.approx(SHIFT_HZ[rows] + residual_hz, abs=0.05)
    assert table["residual_hz"] == pytest.approx(residual_hz, abs=0.05)
    assert table["offset_hz"] == pytest.approx(offset_hz, abs=0.01)
    assert table["rms_hz"] == pytest.approx((300 + (0 if offset_per_pass else 700**2)) ** 0.5, abs=0.01)


def test_an_offset_for_each_pass_is_suggested_only_where_it_helps():
    (note,) = measured_doppler(UHF, recording()).notes
    assert "2 passes" in note and "700 Hz to 17.3 Hz" in note
    assert not measured_doppler(UHF, recording(offset_per_pass=True)).notes
    assert not measured_doppler(UHF, recording(SHIFT_HZ + NOISE_HZ + 900)).notes
    assert "only one sample" in measured_doppler(UHF, recording(rows=slice(41), offset_per_pass=True)).notes[0]


def test_a_pass_ends_only_where_the_satellite_sets():
    assert pass_indices(UHF, TIME_S[[0, 39, 40, 79]]).tolist() == [0, 0, 1, 1]
    short_window = UHF.with_values({"window.hours": 0.1, "terminal.min_elevation_deg": 80})
    assert pass_indices(short_window, TIME_S[[0, 39, 40, 79]]).tolist() == [0, 0, 1, 1]
    stationary = {"semi_major_axis_km": 42_164, "eccentricity": 0, "inclination_deg": 0, "raan_deg": 0}
    stationary |= {"arg_perigee_deg": 0, "mean_anomaly_deg": 0}  # sidereal time is then 205°, so it is over 155° E
    values = {f"orbit.{key}": value for key, value in stationary.items()}
    times_s = KEPLER.window.start.timestamp() + 7200.0 * np.arange(6)
    beneath = KEPLER.with_values(values | {"terminal.latitude_deg": 0, "terminal.longitude_deg": 155})
    assert not pass_indices(beneath, times_s).any()


@pytest.mark.parametrize(
    ("frequency_hz", "hint"),
    [
        (-SHIFT_HZ, "sign reversed"),
        (437e6 - SHIFT_HZ, "sign reversed"),
        (SHIFT_HZ * 146 / 437, "near 146 MHz"),
        (SHIFT_HZ * 2400 / 437, "near 2.4 GHz"),
        (437e6 + 2 * SHIFT_HZ, ""),
        (np.full(80, 437e6), ""),
    ],
)
def test_a_residual_as_large_as_the_shift_is_warned_of(frequency_hz, hint):
    for rows in (slice(40), slice(15)):
        first, *others = measured_doppler(UHF, recording(frequency_hz + NOISE_HZ / 10, rows)).notes
        assert all(cause in first for cause in ("carrier", "sign", "satellite", "site", "time zone"))
        assert [hint in note for note in others] == [True] * bool(hint)


def test_a_bare_shift_at_a_slightly_wrong_carrier_is_pointed_out():
    (note,) = measured_doppler(UHF, recording(SHIFT_HZ * 401 / 437 + NOISE_HZ)).notes
    assert "near 401 MHz" in note


def test_noise_on_a_short_arc_is_no_mismatch():
    assert not measured_doppler(UHF, recording(SHIFT_HZ + 10 * NOISE_HZ, slice(4))).notes


def _write_table(path, header, *columns):
    np.savetxt(path, np.column_stack(np.broadcast_arrays(*columns)), delimiter=",", header=header)
    return path


@pytest.mark.parametrize("tuned_hz", [437e6, 436.5e6])
def test_a_file_tells_its_carrier(tmp_path, tuned_hz):
    path = _write_table(tmp_path / "a.csv", "time,shift,freq", TIME_S, SHIFT_HZ + 437e6 - tuned_hz, tuned_hz)
    table = compare_measurement(Session(ELEMENTS), path)
    assert table["doppler_hz"] == pytest.approx(SHIFT_HZ, abs=0.05)
    assert table["offset_hz"] == pytest.approx(0, abs=0.01 if tuned_hz == 437e6 else 2000)
    assert len(table.notes) == 1 and "taken as 437" in table.notes[0]
    kept = compare_measurement(Session(ELEMENTS), path, keep_carrier=True)
    assert kept["doppler_hz"] == pytest.approx(SHIFT_HZ * 2000 / 437, abs=0.25)


def test_range_rates_are_compared_as_doppler(tmp_path):
    records = zip(utc_column(TIME_S), RANGE_RATE_M_S / 1e3 + 0.003, strict=True)
    lines = [f"DOPPLER_INSTANTANEOUS = {time} {rate_km_s}" for time, rate_km_s in records]
    (tmp_path / "a.tdm").write_text("\n".join(["CCSDS_TDM_VERS = 2.0", "TIME_SYSTEM = UTC", *lines, "DATA_STOP"]))
    table = compare_measurement(Session(UHF), tmp_path / "a.tdm")
    assert table["measured_doppler_hz"] == pytest.approx(SHIFT_HZ, abs=0.05)
    assert table["offset_hz"] == pytest.approx(-3 * 437e6 / 299_792_458, abs=0.01)
    assert "range rates" in table.notes[0]


def test_a_time_zero_is_used_or_said_to_be_idle(tmp_path):
    zero = datetime(2025, 4, 17, tzinfo=UTC)
    counted = _write_table(tmp_path / "a.csv", "time,shift", TIME_S - zero.timestamp(), SHIFT_HZ)
    assert compare_measurement(Session(UHF), counted, time_zero=zero)["rms_hz"][0] < 0.05
    dated = _write_table(tmp_path / "b.csv", "time,shift", TIME_S, SHIFT_HZ)
    assert "no effect" in compare_measurement(Session(UHF), dated, time_zero=zero).notes[0]


@pytest.mark.parametrize(
    ("saved", "flags", "first_offset_hz"),
    [(False, [], 200), (True, [], 900), (False, ["--offset-per-pass"], 900), (True, ["--no-offset-per-pass"], 200)],
)
def test_the_command_follows_the_session_unless_told_otherwise(tmp_path, saved, flags, first_offset_hz):
    session, output = tmp_path / "a.json", tmp_path / "out.json"
    session.write_bytes(session_bytes(Session(UHF, measurement=recording(offset_per_pass=saved))))
    assert main(["measured", str(session), "-o", str(output), *flags]) == 0
    assert json.loads(output.read_text())[0]["offset_hz"] == pytest.approx(first_offset_hz, abs=0.01)


def test_a_session_with_no_choice_of_offsets_has_one_and_a_bad_choice_is_refused():
    content = {"time_s": [1, 2], "frequency_hz": [3, 4]}
    assert parse_session(json.dumps({"measured_doppler": content}), "a")[0].measurement.offset_per_pass is False
    with pytest.raises(InputError, match=r"measured_doppler\.offset_per_pass"):
        parse_session(json.dumps({"measured_doppler": content | {"offset_per_pass": "often"}}), "a")


def test_of_several_sets_the_one_nearest_the_measurement_is_used_whatever_the_start(tmp_path):
    true_set = UHF.orbit.omm
    later_set = replace(true_set, epoch_utc=true_set.epoch_utc + timedelta(days=9))
    scenario = with_satellite(UHF, true_set, later_set).with_values({"window.start": later_set.epoch_utc})
    path = _write_table(tmp_path / "a.csv", "time,shift", TIME_S, SHIFT_HZ)
    assert measured_table(scenario, path)["rms_hz"][0] < 0.05


def test_a_compressed_recording_reads_like_a_plain_one(tmp_path):
    path = _write_table(tmp_path / "a.csv", "time,shift", TIME_S, SHIFT_HZ + OFFSETS_HZ)
    (tmp_path / "a.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert measured_table(UHF, tmp_path / "a.gz", offset_per_pass=True)["offset_hz"] == pytest.approx(
        OFFSETS_HZ, abs=0.05
    )
