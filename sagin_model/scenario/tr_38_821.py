"""The satellites and terminals of 3GPP TR 38.821, section 6.1.1.1, and the settings of its link budgets (6.1.3)."""

import math
from dataclasses import dataclass

ALTITUDES_KM = {"LEO-600": 600, "LEO-1200": 1200, "GEO": 35_786}
# By set, orbit and band: the EIRP density in dBW/MHz, the transmit gain in dBi, and G/T in dB/K.
SATELLITES = {
    (1, "LEO-600", "S"): (34, 30, 1.1),
    (1, "LEO-600", "Ka"): (4, 38.5, 13),
    (1, "LEO-1200", "S"): (40, 30, 1.1),
    (1, "LEO-1200", "Ka"): (10, 38.5, 13),
    (1, "GEO", "S"): (59, 51, 19),
    (1, "GEO", "Ka"): (40, 58.5, 28),
    (2, "LEO-600", "S"): (28, 24, -4.9),
    (2, "LEO-600", "Ka"): (-4, 30.5, 5),
    (2, "LEO-1200", "S"): (34, 24, -4.9),
    (2, "LEO-1200", "Ka"): (2, 30.5, 5),
    (2, "GEO", "S"): (53.5, 45.5, 14),
    (2, "GEO", "Ka"): (32, 50.5, 20),
}
_KA_SCINTILLATION_DB = {12.5: 1.08, 20: 0.48, 30: 0.3}  # by elevation
_S_BAND_MARGIN_DB = 5.2  # 3 dB for shadowing, and 2.2 dB for the ionosphere's scintillation


@dataclass(frozen=True)
class _Terminal:
    """Each pair is for the downlink, and then for the uplink."""

    name: str
    carriers_hz: tuple[float, float]
    bandwidths_hz: tuple[float, float]
    gains_dbi: tuple[float, float]
    power_dbw: float
    antenna_k: float
    noise_figure_db: float


TERMINALS = {
    "S": _Terminal("handheld", (2e9, 2e9), (30e6, 360e3), (0, 0), -7, 290, 7),
    "Ka": _Terminal("VSAT", (20e9, 30e9), (400e6, 400e6), (39.7, 43.2), 3, 150, 1.2),
}


def elevation_deg(set_number: int, orbit: str) -> float:
    return 30 if orbit != "GEO" else 12.5 if set_number == 1 else 20


def link_values(set_number: int, orbit: str, band: str, direction: str) -> dict[str, object]:
    """Return the keys of one link. The extra loss is the report's margin and scintillation; the gases are computed."""
    density_dbw_mhz, satellite_dbi, g_over_t_db_k = SATELLITES[set_number, orbit, band]
    terminal, up = TERMINALS[band], direction == "up"
    extra_db = _S_BAND_MARGIN_DB if band == "S" else _KA_SCINTILLATION_DB[elevation_deg(set_number, orbit)]
    values: dict[str, object] = {
        "link.direction": direction,
        "link.carrier_hz": terminal.carriers_hz[up],
        "link.bandwidth_hz": terminal.bandwidths_hz[up],
        "link.extra_loss_db": extra_db,
        "terminal_antenna.gain_dbi": terminal.gains_dbi[up],
        "satellite_antenna.gain_dbi": satellite_dbi,
    }
    if up:
        return values | {"link.tx_power_dbw": terminal.power_dbw, "link.g_over_t_db_k": g_over_t_db_k}
    return values | {
        "link.tx_power_dbw": round(
            density_dbw_mhz + 10 * math.log10(terminal.bandwidths_hz[0] / 1e6) - satellite_dbi, 2
        ),
        "link.antenna_temperature_k": terminal.antenna_k,
        "link.noise_figure_db": terminal.noise_figure_db,
    }
