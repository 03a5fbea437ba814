"""ITU-Rpy's rain and scintillation, for a climate that is given and not looked up."""

import warnings

import numpy as np

with warnings.catch_warnings(action="ignore"), np.errstate():  # itur changes both on import
    from itur.models import itu453, itu618, itu837, itu839, itu840


def rain_db(latitude_deg, depth_km, rate_mm_h, ghz, elevation_deg, tilt_deg, exceeded_pct):
    """ITU-Rpy takes the rain height from its map, so the terminal is put `depth_km` under that."""
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        height_km = itu839.rain_height(latitude_deg, 0).value - depth_km
        return itu618.rain_attenuation(
            latitude_deg, 0, ghz, elevation_deg, height_km, exceeded_pct, rate_mm_h, tilt_deg
        ).value


def scintillation_db(wet_refractivity, ghz, elevation_deg, exceeded_pct, diameter_m, efficiency):
    """ITU-Rpy takes N_wet from its map, and the fade is in proportion to 36 + N_wet."""
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        mapped_db = itu618.scintillation_attenuation(
            0, 0, ghz, elevation_deg, exceeded_pct, diameter_m, efficiency
        ).value
        return mapped_db * (36 + wet_refractivity) / (36 + itu453.map_wet_term_radio_refractivity(0, 0, 50).value)


def rayleigh_cloud_db_m2_kg(ghz):
    """Return K_l at 273.75 K, to which P.840-9 adds a fitted factor."""
    with warnings.catch_warnings(action="ignore"):
        return float(itu840.specific_attenuation_coefficients(ghz, 0.6))


def mapped_climate(latitude_deg, longitude_deg):
    with warnings.catch_warnings(action="ignore"):
        return (
            float(itu837.rainfall_rate(latitude_deg, longitude_deg, 0.01).value),
            float(itu839.rain_height(latitude_deg, longitude_deg).value),
            float(itu453.map_wet_term_radio_refractivity(latitude_deg, longitude_deg, 50).value),
        )
