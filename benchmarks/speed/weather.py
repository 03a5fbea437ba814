"""The weather along a pass, beside ITU-Rpy's."""

import numpy as np

from benchmarks import itur_references
from benchmarks.harness import Row, median_seconds
from sagin_model.link.weather import Climate, path_weather

_ELEVATIONS_DEG = np.linspace(10, 80, 401)


def measure() -> list[Row]:
    def ours() -> object:
        return path_weather(Climate(30, 3, 0.1, 50), 50.9, 0, 20e9, _ELEVATIONS_DEG, 45, 0.8).loss(0.1).total_db

    def theirs() -> object:
        return (
            itur_references.rain_db(50.9, 3, 30, 20, _ELEVATIONS_DEG, 45, 0.1),
            itur_references.scintillation_db(50, 20, _ELEVATIONS_DEG, 0.1, 1, 0.64),
        )

    theirs()  # loads its maps
    own_s, itur_s = median_seconds(ours, 101), median_seconds(theirs, 21)
    return [
        Row("Rain, cloud and scintillation at 401 elevations", "≤ 1 ms", f"{1e3 * own_s:.2f} ms", own_s <= 1e-3),
        Row("ITU-Rpy's rain and scintillation, with its maps loaded", "", f"{itur_s / own_s:.0f} times as long"),
    ]
