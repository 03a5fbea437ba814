"""Keeping each released column in its place, for programs that count columns.

Some tables follow the order of the budget's terms or of the answers, in which a new one may stand anywhere. These lists
are a record of what was released. A column that is in none of them goes to the end of its table.
"""

from collections.abc import Iterable, Mapping

from numpy.typing import ArrayLike

from sagin_model.base.table import Table

_BOTH_ENDS = """feeder_loss_db satellite_off_axis_deg satellite_gain_dbi terminal_off_axis_deg terminal_gain_dbi
    eirp_dbw satellite_pointing_loss_db terminal_pointing_loss_db polarisation_loss_db rain_db cloud_db scintillation_db
    weather_db ionosphere_delay_s receive_feeder_loss_db noise_temperature_k g_over_t_db_k sky_noise_db interference_db
    implementation_loss_db"""
_RELEASED = {
    "budget": f"""apparent_elevation_deg geometric_elevation_deg path_length_m straight_length_m tx_power_dbw
        antenna_gain_dbi path_loss_db oxygen_db water_vapour_db absorption_db extra_loss_db mean_fading_power_db
        noise_power_dbw budget_snr_db snr_db ebn0_db noise_density_dbw_hz cn0_db_hz cn_db symbol_rate_db_hz
        {_BOTH_ENDS}""",
    "timeline": f"""time_utc elapsed_s elevation_deg azimuth_deg range_m delay_s doppler_hz doppler_rate_hz_s
        doppler_circular_hz doppler_circular_error_hz clock_velocity_s clock_gravity_s clock_offset_s
        relativistic_shift_hz sagnac_delay_s shapiro_delay_s clock_offset_symbols apparent_elevation_deg path_length_m
        path_loss_db oxygen_db water_vapour_db absorption_db snr_db ebn0_db ber tx_power_dbw antenna_gain_dbi
        extra_loss_db mean_fading_power_db noise_density_dbw_hz noise_power_dbw cn0_db_hz cn_db symbol_rate_db_hz
        budget_snr_db {_BOTH_ENDS} carrier_offset_hz mode required_snr_db margin_db robust_margin_db fer delivered_bit_s
        delivered_bits""",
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
}
_ORDERS = {name: columns.split() for name, columns in _RELEASED.items()}


def in_released_order(name: str, columns: Mapping[str, ArrayLike], notes: Iterable[str]) -> Table:
    """Return the table of the command `name`, or a part of it, with its released columns first."""
    order = dict.fromkeys([*_ORDERS[name], *columns])
    return Table({column: columns[column] for column in order if column in columns}, notes)
