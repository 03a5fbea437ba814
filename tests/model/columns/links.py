"""Scenarios in which no term is 0, 1 or equal to another, so that a wrong sign, unit or source shows."""

import itertools

from tests.model.columns.outside import Outside, stacked
from tests.model.scenarios import ELEMENTS

# It meets its target for the middle of the pass only.
LINK = ELEMENTS.with_values(
    {
        "window.start": "2025-04-17T01:30:00Z",
        "window.hours": 0.25,
        "terminal.latitude_deg": 44.2,
        "terminal.longitude_deg": 11.6,
        "terminal.altitude_m": 1500,
        "terminal.speed_m_s": 60,
        "terminal.heading_deg": 115,
        "terminal.min_elevation_deg": 12,
        "link.tx_power_dbw": 13,
        "link.antenna_gain_dbi": 52,
        "link.extra_loss_db": 2.5,
        "link.carrier_hz": 21e9,
        "link.bandwidth_hz": 4e6,
        "link.noise_density_dbm_hz": -171,
        "link.elevation_deg": 47,
        "atmosphere.water_vapour_g_m3": 11,
        "fading.k_db": 9,
        "fading.m": 3.5,
        "fading.mean_power_db": -1.5,
        "fading.residual_doppler_hz": 140,
        "receiver.pilot_delay_s": 1.5e-4,
        "receiver.sync_error_s": 6e-5,
        "receiver.pilot_noise": True,
        "receiver.pilot_boost_db": 4,
        "receiver.symbol_rate_hz": 1.5e6,
        "receiver.target_ber": 0.02,
        "simulation.seed": 5,
        "simulation.errors": 10**9,
        "simulation.max_symbols": 100_000,
    }
)
# The other way of each choice, on another pass.
OTHER = LINK.with_values(
    {
        "window.hours": 2,
        "window.pass_number": 2,
        "terminal.speed_m_s": 2.5,
        "link.elevation_deg": None,
        "link.g_over_t_db_k": -14,
        "link.path_loss_exponent": 2.05,
        "atmosphere.optical_thickness": 0.3,
        "fading.by_elevation": True,
        "fading.slow_shadowing": True,
        "fading.residual_doppler_hz": None,
        "receiver.modulation": "qpsk",
        "receiver.pilot_noise": False,
        "receiver.symbol_rate_hz": None,
    }
)
CLEAN_PILOT = LINK.with_values({"receiver.pilot_noise": False})
# The clock offset is as long as the pilot delay.
FAST_FADING = LINK.with_values(
    {"fading.residual_doppler_hz": 3e5, "receiver.pilot_delay_s": 5e-8, "receiver.sync_error_s": 2e-8}
)
# Every term of the budget is at work, and the margin lasts through some of the weather.
DOWNLINK = LINK.with_values(
    {
        "link.antenna_gain_dbi": 3,
        "link.feeder_loss_db": 0.7,
        "link.receive_feeder_loss_db": 0.9,
        "link.polarisation_loss_db": 0.35,
        "link.implementation_loss_db": 1.2,
        "link.noise_figure_db": 1.8,
        "link.antenna_temperature_k": 70,
        "link.c_over_i_db": 21,
        "link.polarisation_tilt_deg": 20,
        "satellite_antenna.pattern": "array",
        "satellite_antenna.gain_dbi": 15,
        "satellite_antenna.scan_exponent": 1.6,
        "satellite_antenna.pointing_loss_db": 0.45,
        "terminal_antenna.pattern": "dish",
        "terminal_antenna.diameter_m": 0.8,
        "terminal_antenna.efficiency": 0.55,
        "terminal_antenna.pointing_error_deg": 0.4,
        "terminal_antenna.pointing_loss_db": 0.15,
        "atmosphere.tec_tecu": 40,
        "weather.exceeded_pct": 0.3,
        "weather.rain_rate_mm_h": 42,
        "weather.rain_height_km": 3.6,
        "weather.cloud_water_kg_m2": 0.4,
        "weather.wet_refractivity": 65,
    }
)
UPLINK = DOWNLINK.with_values(
    {
        "link.direction": "up",
        "link.g_over_t_db_k": 9,
        "link.noise_figure_db": None,
        "link.tx_power_dbw": 22,
        "satellite_antenna.pattern": "dish",
        "satellite_antenna.diameter_m": 0.018,
        "satellite_antenna.tracks": False,
        "terminal_antenna.pattern": "table",
        "terminal_antenna.table": [[0, 27], [30, 25.5], [60, 20], [100, 3]],
        "terminal_antenna.tracks": False,
    }
)
# With no clock error, what each mode needs is the same all along the pass. Some modes work, and for a part of it.
ADAPTIVE = DOWNLINK.with_values(
    {"coding.scheme": "ccsds", "coding.target_fer": 0.1, "receiver.relativity_corrected": True, "link.tx_power_dbw": -1}
)
ONE_MODE = ADAPTIVE.with_values({"coding.mode": "qpsk conv 1/2", "link.tx_power_dbw": 13})
LATE = LINK.with_values({"receiver.prediction_lag_s": 0.02, "receiver.carrier_offset_hz": 25, "link.tx_power_dbw": 15})
INTERPOLATING = LATE.with_values({"receiver.estimator": "linear", "receiver.antennas": 3})
UNFADED = LATE.with_values({"fading.enabled": False, "receiver.prediction_lag_s": -0.02})
ELLIPSE = LINK.with_values(
    {
        "orbit.kind": "kepler",
        "orbit.epoch": "2025-04-17T01:00:00Z",
        "orbit.semi_major_axis_km": 9000,
        "orbit.eccentricity": 0.2,
        "orbit.mean_anomaly_deg": 25,
        "window.hours": 24,
    }
)


def grid(scenario, sweep):
    """Return the scenario of each row of a sweep, the last key running fastest."""
    return [scenario.with_values(dict(zip(sweep, row, strict=True))) for row in itertools.product(*sweep.values())]


def over_sweep(row_of, scenario, sweep):
    """Return the columns of a sweep, given what one row should hold."""
    return stacked([{key: Outside(each[key]) for key in sweep} | row_of(each) for each in grid(scenario, sweep)])
