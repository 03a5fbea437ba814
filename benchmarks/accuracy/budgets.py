"""Whole link budgets against published ones: 3GPP's sixty, and OreSat1's two."""

import itertools

import numpy as np

from benchmarks.accuracy.comparison import difference_row
from benchmarks.harness import Row
from sagin_model.scenario.presets import PAPER_SCENARIO, PRESETS
from sagin_model.studies.budget import budget

# TR 38.821, table 6.1.3.3-1: the CNR in dB of cases SC1 to SC30. Each row is a set and an orbit.
PUBLISHED_DB = {
    "down": [
        *(11.6, 11.6, 11.6, 0.0, 0.0),
        *(8.5, 8.5, 8.5, 6.6, 6.6),
        *(9.1, 9.1, 9.1, 7.2, 7.2),
        *(4.8, 4.8, 4.8, -5.2, -5.2),
        *(0.5, 0.5, 0.5, 0.6, 0.6),
        *(1.1, 1.1, 1.1, 1.2, 1.2),
    ],
    "up": [
        *(0.5, 5.2, 3.5, -10.9, -10.9),
        *(18.4, 23.1, 21.4, 2.8, 2.8),
        *(13.0, 17.8, 16.0, -2.6, -2.6),
        *(-6.3, -1.6, -3.3, -15.7, -15.7),
        *(10.4, 15.1, 13.4, -3.2, -3.2),
        *(5.0, 9.8, 8.0, -8.6, -8.6),
    ],
}
_BANDS_AND_REUSE = (("Ka", 1), ("Ka", 3), ("Ka", 2), ("S", 1), ("S", 3))

# The entries of OreSat1's AMSAT/IARU sheet, and its C/N₀, C/N and Eb/N₀ before the modem's loss.
# This height and apparent elevation give its slant range of 1454.4 km.
_ORESAT = {
    "orbit.altitude_km": 405.5,
    "link.elevation_deg": 10.09,
    "link.polarisation_loss_db": 0.0574,
    "atmosphere.optical_thickness": "1.1 dB",
    "satellite_antenna.gain_dbi": 1.4,
    "satellite_antenna.pointing_loss_db": 1.4,
    "receiver.modulation": "bpsk",
}
_ORESAT_KEYS = (
    *(f"link.{name}" for name in ("carrier_hz", "tx_power_dbw", "feeder_loss_db", "receive_feeder_loss_db")),
    *(f"link.{name}" for name in ("extra_loss_db", "noise_temperature_k", "bandwidth_hz")),
    *("terminal_antenna.gain_dbi", "terminal_antenna.pointing_loss_db", "receiver.symbol_rate_hz"),
)
_ORESAT_LINKS = {
    "down": (("436.5 MHz", "1 W", 0.8236, 0.1759, 0.4, 526.82, 144e3, 15.5, 0.314, 96e3), (65.496, 13.912, 15.673)),
    "up": (("1265 MHz", "10 W", 1.8061, 1.6983, 0.2, 235.98, 180e3, 16, 0.3608, 120e3), (67.889, 15.337, 17.098)),
}


def tr_38_821_differences_db(direction: str) -> np.ndarray:
    """Frequency reuse narrows the band, but not a handheld's uplink. A satellite keeps its EIRP density."""
    presets = {preset.name: preset for preset in PRESETS[f"3GPP TR 38.821 {direction}links"]}
    found_db = []
    for number, orbit, (band, reuse) in itertools.product((1, 2), ("GEO", "LEO-600", "LEO-1200"), _BANDS_AND_REUSE):
        values, _ = presets[f"Set {number}, {orbit}, {band} band, {direction}link"].values_for(PAPER_SCENARIO)
        if (band, direction) != ("S", "up"):
            values["link.bandwidth_hz"] /= reuse
        if direction == "down":
            values["link.tx_power_dbw"] -= 10 * np.log10(reuse)
        found_db.append(budget(PAPER_SCENARIO.with_values(values))["cn_db"][0])
    return np.subtract(found_db, PUBLISHED_DB[direction])


def tr_38_821_rows() -> list[Row]:
    rows = []
    for direction in PUBLISHED_DB:
        differences_db = tr_38_821_differences_db(direction)
        subject = f"C/N of TR 38.821's 30 {direction}links (median {np.median(np.abs(differences_db)):.2f} dB)"
        rows.append(difference_row(subject, differences_db, 0.15, "dB"))
    return rows


def oresat_rows() -> list[Row]:
    rows = []
    for direction, (entries, published_db) in _ORESAT_LINKS.items():
        values = _ORESAT | {"link.direction": direction} | dict(zip(_ORESAT_KEYS, entries, strict=True))
        table = budget(PAPER_SCENARIO.with_values(values))
        found_db = [table[name][0] for name in ("cn0_db_hz", "cn_db", "ebn0_db")]
        subject = f"C/N₀, C/N and Eb/N₀ of OreSat1's {direction}link"
        rows.append(difference_row(subject, np.subtract(found_db, published_db), 0.05, "dB"))
    return rows


def measure() -> list[Row]:
    return [*tr_38_821_rows(), *oresat_rows()]
