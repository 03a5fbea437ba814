import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from sagin_gui.launcher import main
from sagin_model import save_scenario
from tests.model.files.samples import RECORDS, TLE
from tests.model.scenarios import ELEMENTS, received_frequency

# Kept for good, in this order. New columns go at the end.
BOTH_ENDS = """feeder_loss_db satellite_off_axis_deg satellite_gain_dbi terminal_off_axis_deg terminal_gain_dbi
    eirp_dbw satellite_pointing_loss_db terminal_pointing_loss_db polarisation_loss_db rain_db cloud_db scintillation_db
    weather_db ionosphere_delay_s receive_feeder_loss_db noise_temperature_k g_over_t_db_k sky_noise_db interference_db
    implementation_loss_db"""
COLUMNS = {
    "satellites two.tle": "catalog_number name epoch_utc inclination_deg eccentricity mean_motion_rev_day",
    "passes": """catalog_number name pass_number rise_utc peak_utc set_utc peak_elevation_deg duration_s clipped
        rise_azimuth_deg set_azimuth_deg""",
    "timeline": f"""time_utc elapsed_s elevation_deg azimuth_deg range_m delay_s doppler_hz doppler_rate_hz_s
        doppler_circular_hz doppler_circular_error_hz clock_velocity_s clock_gravity_s clock_offset_s
        relativistic_shift_hz sagnac_delay_s shapiro_delay_s clock_offset_symbols apparent_elevation_deg path_length_m
        path_loss_db oxygen_db water_vapour_db absorption_db snr_db ebn0_db ber tx_power_dbw antenna_gain_dbi
        extra_loss_db mean_fading_power_db noise_density_dbw_hz noise_power_dbw cn0_db_hz cn_db symbol_rate_db_hz
        budget_snr_db {BOTH_ENDS} carrier_offset_hz mode required_snr_db margin_db robust_margin_db fer delivered_bit_s
        delivered_bits""",
    "orbit": """semi_major_axis_m semi_minor_axis_m eccentricity semi_latus_rectum_m period_s period_excess_s
        circumference_m perigee_height_m apogee_height_m perigee_speed_m_s apogee_speed_m_s peak_radial_velocity_m_s""",
    "budget": f"""apparent_elevation_deg geometric_elevation_deg path_length_m straight_length_m tx_power_dbw
        antenna_gain_dbi path_loss_db oxygen_db water_vapour_db absorption_db extra_loss_db mean_fading_power_db
        noise_power_dbw budget_snr_db snr_db ebn0_db noise_density_dbw_hz cn0_db_hz cn_db symbol_rate_db_hz
        {BOTH_ENDS}""",
    "sheet": "line unit role at_link_elevation at_mask at_time",
    "climate": "latitude_deg longitude_deg rain_rate_mm_h rain_height_km wet_refractivity",
    "correlation": "rho_jakes rho_los rho_sr rho_sr_printed",
    "ber": "snr_db ebn0_db ber",
    "ber --model simulated": "snr_db ebn0_db ber ber_low ber_high errors bits",
    "solve": """snr_db ber target_ber ber_floor margin_db required_snr_db longest_pilot_delay_s
        highest_residual_doppler_hz best_interval_s time_under_target_s usable_bits best_usable_rate_bit_s
        pass_duration_s required_snr_reason longest_pilot_delay_reason highest_residual_doppler_reason
        best_interval_reason time_under_target_reason usable_bits_reason elevation_deg longest_interval_s
        longest_interval_reason bits_under_target bits_under_target_reason availability_pct availability_reason
        highest_carrier_offset_hz highest_carrier_offset_reason pass_offset_hz longest_lag_s along_track_m
        longest_lag_reason link_time_s peak_margin_db peak_mode delivered_bits pass_availability_pct coded_mode
        coded_margin_db coded_rate_bit_s coded_best_rate_bit_s coded_required_snr_db coded_required_snr_reason
        coded_availability_pct coded_availability_reason coded_longest_pilot_delay_s coded_longest_pilot_delay_reason
        coded_highest_residual_doppler_hz coded_highest_residual_doppler_reason coded_highest_carrier_offset_hz
        coded_highest_carrier_offset_reason coded_best_interval_s coded_best_interval_reason""",
    "modes": """mode modulation efficiency awgn_snr_db required_snr_db margin_db fer rate_bit_s availability_pct
        delivered_bit_s works in_use snr_db shannon_snr_db cautious_snr_db required_snr_reason""",
    "contacts --daily": "date_utc searched_s passes duration_s link_time_s delivered_bits",
    "handover --elements two.tle": """catalog_number name start_utc end_utc doppler_jump_hz delay_jump_s delivered_bits
        duration_s link_time_s start_elevation_deg end_elevation_deg pass_number""",
    "handover --set constellation.satellites=two.tle --rows moments": """time_utc stretch name in_view elevation_deg
        azimuth_deg range_m delay_s doppler_hz snr_db mode delivered_bit_s""",
    "handover --set constellation.walker=53:24/3/1 --rows summary": """satellites mean_in_view coverage_pct gaps
        longest_gap_s handovers handovers_per_hour link_pct delivered_bits mean_rate_bit_s words""",
    "pilots": "interval_s overhead ber_mean ber_worst usable_rate_bit_s ber_highest",
    "measured alpha.json --doppler beacon.csv --time-zero 2025-04-17": (
        "time_utc measured_doppler_hz doppler_hz residual_hz offset_hz rms_hz"
    ),
}
COLUMNS["passes alpha.json --elements two.tle"] = COLUMNS["passes"]
COLUMNS["contacts"] = f"""{COLUMNS["passes"]} peak_margin_db link_time_s delivered_bits availability_pct peak_mode
    peak_snr_db peak_robust_margin_db"""
MEASURED = next(command for command in COLUMNS if command.startswith("measured"))


@pytest.fixture
def sagin(tmp_path, monkeypatch, capsys):
    """Run a command in a folder of small files, and return its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sagin_gui.launcher.allow_processes", lambda: None)
    Path("two.tle").write_text(TLE)
    save_scenario(ELEMENTS, "alpha.json")
    time_s, frequency_hz = received_frequency(437e6)
    np.savetxt("beacon.csv", np.c_[time_s - ELEMENTS.window.start.timestamp(), frequency_hz], delimiter=",")

    def run(command):
        try:
            status = main(command.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("command", COLUMNS)
def test_columns_are_kept_and_are_in_the_manual(command, sagin):
    status, output, _ = sagin(command)
    header, *rows = csv.reader(io.StringIO(output))
    assert (status, header) == (0, COLUMNS[command].split())
    assert rows
    assert {tuple(row) for row in json.loads(sagin(f"{command} --json")[1])} == {tuple(header)}
    manual = (Path(__file__).parents[3] / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert [name for name in header if f"`{name}`" not in manual] == []


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("ber --set fading.m=0.1", "fading.m"),
        ("ber --set fading.kdb=1", "fading.k_db"),
        ("ber --set fading.m", "KEY=VALUE"),
        ("ber --model guess", "--model"),
        ("ber --model printed --set receiver.modulation=qpsk", "16qam"),
        ("ber missing.json", "missing.json"),
        ("ber two.tle", "--elements"),
        ("ber --elements alpha.jso", "alpha.jso"),
        ("ber --elements two.tle", "--satellite"),
        ("ber --elements two.tle --satellite charlie", "charlie"),
        ("ber --elements two.tle --satellite alpha --set orbit.kind=kepler", "orbit.kind"),
        ("ber --satellite alpha", "--elements"),
        ("ber --sweep fading.m", "KEY="),
        ("ber --sweep fading.m=1:2", "START:STOP:STEP"),
        ("ber --sweep fading.m=1:2:0", "never lead"),
        ("ber --sweep fading.m=2:1:1", "never lead"),
        ("ber --sweep fading.m=1:2:1e-300", "250,000"),
        ("ber --sweep fading.m=1:1000:1 --sweep fading.k_db=0:60:0.1", "250,000"),
        ("ber --sweep orbit.altitude_km=300:1300:1 --sweep terminal.altitude_m=0:100:1", "50,000"),
        ("ber --sweep fading.m=1,2 --sweep fading.m=3", "two sweeps"),
        ("ber --sweep link.snr_db=null:3:1", "both ends"),
        ("ber --sweep window.start=2026-01-01", "window.start"),
        ("ber --sweep interval_s=1", "pilots"),
        ("pilots --sweep interval_s=1ns", "interval_s"),
        ("ber -o nowhere/a.csv", "no folder nowhere"),
        ("handover", "There is no constellation"),
        ("handover --elements two.tle --set constellation.walker=53:24/3/1", "cannot go with it"),
        ("handover --set constellation.satellites=missing.tle", "missing.tle"),
        ("timeline --step 0", "step"),
        ("timeline --step soon", "--step"),
        ("timeline --step 1us", "250,000"),
        ("timeline --step 1 --at 2026-01-01", "not both"),
        ("timeline --at noon", "--at"),
        ("timeline --at 1999-01-01", "window.start"),
        ("timeline alpha.json --set window.pass_number=99", "window.pass_number"),
        ("timeline alpha.json --set window.start=2190-01-01", "ALPHA"),
        ("timeline --set orbit.inclination_deg=10", "orbit.inclination_deg"),
        ("timeline --set orbit.kind=kepler --set orbit.eccentricity=0.5", "perigee"),
        ("measured", "--doppler"),
        ("measured --doppler beacon.csv", "--time-zero"),
        ("measured --doppler beacon.csv --time-zero noon", "--time-zero"),
    ],
)
def test_bad_input_gets_status_2_and_is_named(command, named, sagin):
    status, output, messages = sagin(command)
    assert (status, output) == (2, "")
    assert named in messages


def test_set_changes_the_session_and_warns_where_it_has_no_effect(sagin):
    _, output, messages = sagin("ber alpha.json --json --set link.snr_db=20 --set orbit.altitude_km=500")
    assert json.loads(output)[0]["snr_db"] == 20
    assert messages == "sagin: warning: orbit.altitude_km has no effect, because orbit.kind is elements.\n"


def test_the_name_of_the_output_file_chooses_its_format(sagin):
    for name in ("a.csv", "a.JSON", "a.npz", "a.mat"):
        assert sagin(f"satellites two.tle -o {name}") == (0, "", "")
    assert Path("a.csv").read_text() == sagin("satellites two.tle -o -")[1]
    assert json.loads(Path("a.JSON").read_text())[1]["catalog_number"] == 270002
    with np.load("a.npz") as arrays:
        assert arrays["name"][0] == "ALPHA (ONE)"
    assert Path("a.mat").read_bytes().startswith(b"MATLAB")


@pytest.mark.parametrize("command", ["satellites mixed.json", "passes alpha.json --elements mixed.json"])
def test_a_missing_catalogue_number_is_an_empty_cell_beside_whole_numbers(command, sagin):
    unnumbered = {key: value for key, value in RECORDS[0].items() if key != "NORAD_CAT_ID"}
    Path("mixed.json").write_text(json.dumps([unnumbered, RECORDS[1]]))
    assert {row["catalog_number"] for row in csv.DictReader(io.StringIO(sagin(command)[1]))} == {"", "270002"}
    sagin(f"{command} -o a.npz")
    with np.load("a.npz") as arrays:
        assert set(np.nan_to_num(arrays["catalog_number"], nan=-1)) == {-1, 270002}


def test_a_measurement_sets_the_carrier_unless_the_user_does(sagin):
    _, output, messages = sagin(f"{MEASURED} --json")
    assert json.loads(output)[0]["rms_hz"] < 0.1
    assert "taken as 437" in messages
    assert "set link.carrier_hz" in sagin(f"{MEASURED} --set link.carrier_hz=2e9")[2]


def test_a_windowed_program_has_no_streams(sagin, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", None)
        assert sagin("ber --set fading.m=0") == (2, "", "")
        patch.setattr(sys, "stdout", None)
        assert [sagin(command)[0] for command in ("ber", "ber -o a.csv")] == [2, 0]


def test_table_commands_load_no_qt_and_write_utf8_in_any_locale(sagin):
    Path("two.tle").write_text(TLE.replace("ONE", "北京"), encoding="utf-8")
    program = f"""
import sys
from sagin_gui.launcher import main
assert not any(main(command.split()) for command in {list(COLUMNS)})
assert main(["ber", "--set", "link.elevation_deg=91"]) == 2
assert not {{"PySide6", "matplotlib", "scipy.stats", "scipy.optimize"}} & sys.modules.keys()
"""
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", program], env=os.environ | ascii_only, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert "北京".encode() in done.stdout


def test_the_budget_starts_without_scipy():
    code = "import sys; from sagin_gui.launcher import main; sys.exit(main(['budget']) or 'scipy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, timeout=120)


def test_a_pattern_file_and_the_climate_go_into_a_saved_session(sagin):
    Path("patch.csv").write_text("angle;gain\n0;6,5\n90;-2,5\n")
    antenna = (
        "--set terminal_antenna.pattern=table --set terminal_antenna.table=patch.csv --set terminal_antenna.tracks=no"
    )
    status, output, _ = sagin(f"climate {antenna} --save site.json --json")
    Path("patch.csv").unlink()
    assert status == 0
    saved = json.loads(Path("site.json").read_text())
    assert saved["weather"]["rain_rate_mm_h"] == pytest.approx(json.loads(output)[0]["rain_rate_mm_h"], abs=1e-3)
    assert json.loads(sagin("budget site.json --json")[1])[0]["terminal_gain_dbi"] == pytest.approx(5.5)
