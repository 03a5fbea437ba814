"""The loss in rain on a slant path: ITU-R P.618-14, section 2.2.1.1, with the specific attenuation of P.838-3."""

import math

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats

RAIN_RANGE_HZ = (1e9, 55e9)
RAINY_SHARE_PCT = 5.0
_EFFECTIVE_EARTH_RADIUS_KM = 8500.0

# P.838-3, tables 1 to 4, for log k_H, log k_V, α_H and α_V: the a_j, b_j and c_j, then the slope m and the constant c.
# fmt: off
_FITS = (
    ((-5.33980, -0.35351, -0.23789, -0.94158), (-0.10008, 1.26970, 0.86036, 0.64552),
     (1.13098, 0.45400, 0.15354, 0.16817), -0.18961, 0.71147),
    ((-3.80595, -3.44965, -0.39902, 0.50167), (0.56934, -0.22911, 0.73042, 1.07319),
     (0.81061, 0.51059, 0.11899, 0.27195), -0.16398, 0.63297),
    ((-0.14318, 0.29591, 0.32177, -5.37610, 16.1721), (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
     (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990), 0.67849, -1.95537),
    ((-0.07771, 0.56727, -0.20238, -48.2991, 48.5833), (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
     (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479), -0.053739, 0.83433),
)
# fmt: on


def specific_rain_db_km(rate_mm_h: Floats, carrier_hz: float, elevation_deg: Floats, tilt_deg: Floats) -> FloatArray:
    """Return γ_R = k·R^α (P.838-3, equations 1 to 5), for the polarisation tilt τ.

    The fits begin at 1 GHz. Below that the drops are small against the wavelength, so γ_R is scaled by f².

    >>> round(float(specific_rain_db_km(26.48052, 14.25e9, 31.076991, tilt_deg=0)), 5)
    1.58131
    """
    log_f = math.log10(max(carrier_hz, RAIN_RANGE_HZ[0]) / 1e9)
    log_k_h, log_k_v, alpha_h, alpha_v = (
        sum(a * math.exp(-(((log_f - b) / c) ** 2)) for a, b, c in zip(*bells, strict=True)) + slope * log_f + constant
        for *bells, slope, constant in _FITS
    )
    k_h, k_v = 10**log_k_h, 10**log_k_v
    lean = np.cos(np.radians(elevation_deg)) ** 2 * np.cos(np.radians(2 * tilt_deg))
    k = (k_h + k_v + (k_h - k_v) * lean) / 2
    alpha = (k_h * alpha_h + k_v * alpha_v + (k_h * alpha_h - k_v * alpha_v) * lean) / (2 * k)
    return k * rate_mm_h**alpha * min(carrier_hz / RAIN_RANGE_HZ[0], 1) ** 2


def reference_rain_db(
    rate_mm_h: Floats, depth_km: Floats, carrier_hz: float, elevation_deg: Floats, tilt_deg: Floats, latitude_deg: float
) -> FloatArray:
    """Return A₀.₀₁, the loss exceeded for 0.01% of a year (steps 2 to 9). `depth_km` is h_R − h_s.

    A ray that sets out below the horizontal is given the loss of a level one.

    >>> round(float(reference_rain_db(26.48052, 2.42135035, 14.25e9, 31.076991, 0, latitude_deg=51.5)), 4)
    6.7981
    """
    f_ghz, theta_deg = carrier_hz / 1e9, np.maximum(elevation_deg, 0.0)
    sine, cosine = np.maximum(np.sin(np.radians(theta_deg)), 1e-12), np.cos(np.radians(theta_deg))
    depth = np.maximum(depth_km, 0.0)
    curved_km = 2 * depth / (np.sqrt(sine**2 + 2 * depth / _EFFECTIVE_EARTH_RADIUS_KM) + sine)
    ground_km = np.where(theta_deg >= 5, depth / sine, curved_km) * cosine  # L_G = L_s·cos θ
    gamma = specific_rain_db_km(rate_mm_h, carrier_hz, theta_deg, tilt_deg)
    reduction = 1 / (1 + 0.78 * np.sqrt(ground_km * gamma / f_ghz) + 0.38 * np.expm1(-2 * ground_km))
    zeta_deg = np.degrees(np.arctan2(depth, ground_km * reduction))
    rainy_km = np.where(zeta_deg > theta_deg, ground_km * reduction / cosine, depth / sine)  # L_R
    chi = max(36 - abs(latitude_deg), 0)
    cell = -31 * np.expm1(-theta_deg / (1 + chi)) * np.sqrt(rainy_km * gamma) / f_ghz**2
    return gamma * rainy_km / (1 + np.sqrt(sine) * (cell - 0.45))


def rain_db(reference_db: Floats, exceeded_pct: Floats, elevation_deg: Floats, latitude_deg: Floats) -> FloatArray:
    """Return A_p, the loss exceeded for p% of a year, from A₀.₀₁ (step 10). It is 0 for p above 5%.

    >>> rain_db(6.798072, np.array([0.01, 1, 6]), 31.076991, latitude_deg=51.5).round(4).tolist()
    [6.7981, 0.4953, 0.0]
    """
    p, theta_deg = exceeded_pct, np.maximum(elevation_deg, 0.0)
    sine = np.sin(np.radians(theta_deg))
    tropical = -0.005 * (np.abs(latitude_deg) - 36) + np.where(theta_deg >= 25, 0, 1.8 - 4.25 * sine)
    beta = np.where((p >= 1) | (np.abs(latitude_deg) >= 36), 0, tropical)
    exponent = 0.655 + 0.033 * np.log(p) - 0.045 * np.log(np.maximum(reference_db, 1e-300)) - beta * (1 - p) * sine
    return reference_db * (p / 0.01) ** -exponent * (p <= RAINY_SHARE_PCT)
