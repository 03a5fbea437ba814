"""The scenario's weather on some rays, and where that is outside the ITU's Recommendations."""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.link import cloud, rain, scintillation
from sagin_model.link.weather import Climate, PathWeather, WeatherLoss, path_weather, sky_noise_db
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.link_ends import noise_temperature_k


@dataclass(frozen=True)
class Sky:
    """The weather on some rays, with the gases' loss and the noise that the sky's own is set against.

    `antenna_k` is the system's temperature as seen from the antenna. It is infinite where the sky adds nothing.
    """

    weather: PathWeather
    gases_db: Floats
    antenna_k: Floats

    def noise_db(self, loss: WeatherLoss) -> FloatArray:
        return sky_noise_db(loss, self.gases_db, self.antenna_k)

    def cost_db(self, exceeded_pct: Floats) -> FloatArray:
        """Return how far C/N₀ falls under its value for a clear sky."""
        loss = self.weather.loss(exceeded_pct)
        return loss.total_db + self.noise_db(loss)


def sky_at(scenario: Scenario, elevation_deg: FloatArray, gases_db: Floats) -> tuple[Sky, list[str]]:
    """Return the sky at these apparent elevations, and notes."""
    link, site, dish, terminal = scenario.link, scenario.weather, scenario.terminal_antenna, scenario.terminal
    weather = path_weather(
        Climate(site.rain_rate_mm_h, site.rain_height_km, site.cloud_water_kg_m2, site.wet_refractivity),
        terminal.latitude_deg,
        terminal.altitude_m / 1e3,
        link.carrier_hz,
        elevation_deg,
        link.polarisation_tilt_deg,
        np.sqrt(dish.efficiency) * dish.diameter_m if dish.pattern == "dish" else 0.0,
    )
    notes = _range_notes(weather, link.carrier_hz)
    antenna_k: Floats = np.inf
    if link.direction == "down":
        if (system_k := noise_temperature_k(scenario)) is not None:
            antenna_k = system_k * 10 ** (link.receive_feeder_loss_db / 10)
        elif np.any(weather.reference_rain_db + weather.cloud_db > 0):
            notes.insert(
                0,
                "G/T alone gives no temperature, so the noise of rain is left out. Give link.noise_temperature_k too.",
            )
    return Sky(weather, gases_db, antenna_k), notes


def _range_notes(weather: PathWeather, carrier_hz: float) -> list[str]:
    parts = {
        "rain": (weather.reference_rain_db, rain.RAIN_RANGE_HZ),
        "cloud": (weather.cloud_db, cloud.CLOUD_RANGE_HZ),
        "scintillation": (weather.deviation_db, scintillation.SCINTILLATION_RANGE_HZ),
    }
    present = {name: band_hz for name, (level_db, band_hz) in parts.items() if np.any(np.greater(level_db, 0))}
    outside = [
        f"{name} ({low_hz / 1e9:g} to {high_hz / 1e9:g} GHz)"
        for name, (low_hz, high_hz) in present.items()
        if not low_hz <= carrier_hz <= high_hz
    ]
    notes = [f"The weather is extrapolated: this carrier is outside the ITU's range for {', '.join(outside)}."]
    low = present and np.any(np.less(weather.elevation_deg, scintillation.LOWEST_SCINTILLATION_ELEVATION_DEG))
    held = "Below 5° of elevation the scintillation is held at its value for 5°, and the cloud's loss is extrapolated."
    return notes * bool(outside) + [held] * bool(low)
