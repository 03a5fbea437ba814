"""The budget's sheet, as the outside values of the budget at three places."""

import numpy as np

from tests.model.columns import geometry, path, receiver
from tests.model.columns.outside import Outside, containing

# A line's title, its column, the sign with which it is shown, its unit and its role.
_DOWNLINK = (
    ("Apparent elevation", "apparent_elevation_deg", 1, "°", "fact"),
    ("Path length", "path_length_m", 1e-3, "km", "fact"),
    ("Transmit power", "tx_power_dbw", 1, "dBW", "step"),
    ("Transmit feeder", "feeder_loss_db", -1, "dB", "step"),
    ("Satellite antenna", "satellite_gain_dbi", 1, "dBi", "step"),
    ("EIRP", "eirp_dbw", 1, "dBW", "total"),
    ("Extra gain", "antenna_gain_dbi", 1, "dBi", "step"),
    ("Satellite pointing", "satellite_pointing_loss_db", -1, "dB", "step"),
    ("Terminal pointing", "terminal_pointing_loss_db", -1, "dB", "step"),
    ("Polarisation", "polarisation_loss_db", -1, "dB", "step"),
    ("Path loss", "path_loss_db", -1, "dB", "step"),
    ("Oxygen", "oxygen_db", -1, "dB", "step"),
    ("Water vapour", "water_vapour_db", -1, "dB", "step"),
    ("Weather", "weather_db", -1, "dB", "step"),
    ("Rain", "rain_db", -1, "dB", "part"),
    ("Cloud", "cloud_db", -1, "dB", "part"),
    ("Scintillation", "scintillation_db", -1, "dB", "part"),
    ("Extra loss", "extra_loss_db", -1, "dB", "step"),
    ("Mean fading", "mean_fading_power_db", 1, "dB", "step"),
    ("G/T", "g_over_t_db_k", 1, "dB/K", "step"),
    ("Terminal antenna", "terminal_gain_dbi", 1, "dBi", "part"),
    ("Receive feeder", "receive_feeder_loss_db", -1, "dB", "part"),
    ("Noise temperature", "noise_temperature_k", 1, "K", "part"),
    ("Boltzmann", "boltzmann_db", -1, "dB", "step"),
    ("Sky noise", "sky_noise_db", -1, "dB", "step"),
    ("C/N₀", "cn0_db_hz", 1, "dB·Hz", "total"),
    ("C/N", "cn_db", 1, "dB", "total"),
    ("Interference", "interference_db", -1, "dB", "step"),
    ("Modem loss", "implementation_loss_db", -1, "dB", "step"),
    ("Symbol rate", "symbol_rate_db_hz", -1, "dB·Hz", "step"),
    ("Es/N₀", "snr_db", 1, "dB", "total"),
    ("Eb/N₀", "ebn0_db", 1, "dB", "total"),
    ("Required Es/N₀", "required_db", 1, "dB", "fact"),
    ("Required Eb/N₀", "required_per_bit_db", 1, "dB", "fact"),
    ("Margin", "margin_db", 1, "dB", "total"),
    ("Availability", "availability_pct", 1, "%", "total"),
)
BOLTZMANN_DB = -228.5992


def downlink_steps(scenario):
    """Return each step of the sum by its title, for a downlink without a given G/T."""
    row = {name: each.value for name, each in path.budget_row(scenario).items()} | {"boltzmann_db": BOLTZMANN_DB}
    return {title: sign * row[name] for title, name, sign, _, role in _DOWNLINK if role == "step" and row[name]}


def _place(scenario, ray):
    row = {name: each.value for name, each in path.budget_row(scenario, ray).items()}
    required_db = receiver.required_snr_db(receiver.point_of(scenario, ray), scenario.receiver.target_ber)
    clear_db = path.budget_row(scenario.with_values({"weather.exceeded_pct": None}), ray)["snr_db"].value
    row |= {
        "boltzmann_db": BOLTZMANN_DB,
        "required_db": required_db,
        "required_per_bit_db": required_db + row["ebn0_db"] - row["snr_db"],
        "margin_db": row["snr_db"] - required_db,
        "availability_pct": 100 - receiver.outage_pct(scenario, ray, required_db) if clear_db > required_db else 0,
    }
    return Outside([sign * row[name] for _, name, sign, _, _ in _DOWNLINK], 0.005)


def sheet_columns(scenario, time_s):
    flight, rise_s, _, set_s = geometry.chosen_pass(scenario)
    further_s = (rise_s, set_s)[np.argmax(flight.look(np.array([rise_s, set_s]))[2])]
    titles, _, _, units, roles = zip(*_DOWNLINK, strict=True)
    rays = (path.present_ray(scenario), *path.rays_along(scenario, [further_s, time_s]))
    places = zip(("at_link_elevation", "at_mask", "at_time"), rays, strict=True)
    words = {"line": containing(titles), "unit": Outside(units), "role": Outside(roles)}
    return words | {name: _place(scenario, ray) for name, ray in places}
