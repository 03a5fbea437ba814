"""Rain, cloud and scintillation together, the noise that they add, and how often they use up a margin."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats, IndexArray
from sagin_model.link.cloud import cloud_db, share_of_cloud_above
from sagin_model.link.rain import RAINY_SHARE_PCT, rain_db, reference_rain_db
from sagin_model.link.scintillation import scintillation_db, scintillation_deviation_db
from sagin_model.numerics.roots import bracketed_roots

SHARE_RANGE_PCT = (0.001, 50.0)
_RADIATING_K = 272.3  # the mean radiating temperature of 275 K less the cosmic 2.7 K (P.618-14, section 3)
# From common to rare, with a point on each side of the step at which rain begins.
SHARES_PCT = np.concatenate(
    [
        np.geomspace(SHARE_RANGE_PCT[1], RAINY_SHARE_PCT * (1 + 1e-9), 21),
        np.geomspace(RAINY_SHARE_PCT, 1, 15)[:-1],
        np.geomspace(1, SHARE_RANGE_PCT[0], 91),
    ]
)


@dataclass(frozen=True)
class Climate:
    """A site's R₀.₀₁, rain height h_R, cloud liquid water L and median N_wet."""

    rain_rate_mm_h: Floats
    rain_height_km: Floats
    cloud_water_kg_m2: Floats
    wet_refractivity: Floats


@dataclass(frozen=True)
class WeatherLoss:
    rain_db: Floats
    cloud_db: Floats
    scintillation_db: Floats

    @property
    def total_db(self) -> FloatArray:
        """√((A_R + A_C)² + A_S²): the total of P.618-14, section 2.5, without the gases."""
        return np.hypot(self.rain_db + self.cloud_db, self.scintillation_db)


@dataclass(frozen=True)
class PathWeather:
    """What the weather on some paths comes to, before a share of the year is chosen: A₀.₀₁, A_C and σ."""

    reference_rain_db: Floats
    cloud_db: Floats
    deviation_db: Floats
    elevation_deg: Floats
    latitude_deg: Floats

    def loss(self, exceeded_pct: Floats) -> WeatherLoss:
        rain = rain_db(self.reference_rain_db, exceeded_pct, self.elevation_deg, self.latitude_deg)
        return WeatherLoss(rain, self.cloud_db, scintillation_db(self.deviation_db, exceeded_pct))


def path_weather(
    climate: Climate,
    latitude_deg: float,
    height_km: float,
    carrier_hz: float,
    elevation_deg: Floats,
    tilt_deg: Floats,
    effective_diameter_m: Floats,
) -> PathWeather:
    """Return the weather at these apparent elevations. At or above the rain height there is only the cloud above."""
    depth_km = climate.rain_height_km - height_km
    water_kg_m2 = climate.cloud_water_kg_m2 * share_of_cloud_above(height_km, climate.rain_height_km)
    deviation_db = scintillation_deviation_db(climate.wet_refractivity, carrier_hz, elevation_deg, effective_diameter_m)
    return PathWeather(
        reference_rain_db(climate.rain_rate_mm_h, depth_km, carrier_hz, elevation_deg, tilt_deg, latitude_deg),
        cloud_db(water_kg_m2, carrier_hz, elevation_deg),
        deviation_db * (depth_km > 0),
        elevation_deg,
        latitude_deg,
    )


def sky_noise_db(loss: WeatherLoss, gases_db: Floats, clear_sky_k: Floats) -> FloatArray:
    """Return the rise of a noise temperature, taken at the antenna, as rain and cloud radiate what they absorb.

    The sky adds 272.3 K·(10^(−gases/10) − 10^(−(gases + rain + cloud)/10)), after P.618-14, section 3.

    >>> round(float(sky_noise_db(WeatherLoss(100.0, 0.0, 0.0), gases_db=0.0, clear_sky_k=272.3)), 2)
    3.01
    """
    added_k = _RADIATING_K * 10 ** (-gases_db / 10) * (1 - 10 ** (-(loss.rain_db + loss.cloud_db) / 10))
    return 10 * np.log10(1 + added_k / clear_sky_k)


def outage_pct(loss_db: Callable[[IndexArray, FloatArray], FloatArray], allowance_db: FloatArray) -> FloatArray:
    """Return, for each path, the greatest share of the year p at which the loss is more than its allowance.

    `loss_db(paths, p)` broadcasts. In the tropics the loss is not monotonic in p, so the search comes from the common
    side. The result is held to `SHARE_RANGE_PCT`, at whose ends it is only a bound.

    >>> outage_pct(lambda paths, p: 1 / p + 0 * paths, np.array([0.001, 4.0, 1e4])).round(6).tolist()
    [50.0, 0.25, 0.001]
    """
    paths = np.arange(len(allowance_db))
    spare_db = allowance_db[:, None] - loss_db(paths[:, None], SHARES_PCT)
    first = np.argmax(spare_db < 0, axis=1)
    share_pct = np.where(spare_db[:, 0] < 0, SHARE_RANGE_PCT[1], SHARE_RANGE_PCT[0])
    crossing = paths[first > 0]
    sides = first[crossing] - 1, first[crossing]
    log_share = bracketed_roots(
        lambda rows, x: allowance_db[crossing[rows]] - loss_db(crossing[rows], np.exp(x)),
        (np.log(SHARES_PCT[sides[0]]), np.log(SHARES_PCT[sides[1]])),
        (spare_db[crossing, sides[0]], spare_db[crossing, sides[1]]),
        tolerance=1e-8,
    )
    share_pct[crossing] = np.exp(log_share)
    return share_pct
