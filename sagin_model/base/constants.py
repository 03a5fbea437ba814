"""Physical constants, in SI units. `sagin_model.orbit` lists the sources in full."""

SPEED_OF_LIGHT_M_S = 299_792_458.0  # SI, exact
BOLTZMANN_J_K = 1.380649e-23  # SI, exact
EARTH_GM_M3_S2 = 3.986004418e14  # WGS-84, atmosphere included: NIMA TR8350.2, Table 3.1
EARTH_J2 = 1.08263e-3  # Ashby 2003, section 3, under equation 13
EARTH_EQUATORIAL_RADIUS_M = 6_378_137.0  # WGS-84's a: NIMA TR8350.2, Table 3.1
EARTH_FLATTENING = 1 / 298.257223563  # WGS-84's f: NIMA TR8350.2, Table 3.1
EARTH_MEAN_RADIUS_M = 6_371_000.0  # the sphere of the ray and the circular Doppler: Zhang et al. 2026, Remark 1
SECONDS_PER_DAY = 86_400.0
