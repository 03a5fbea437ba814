"""What the window calls a parameter, and the other words by which people look for it.

A parameter needs no entry here. Without one, it goes by its declared label and is found by its declaration.
"""

from collections import Counter

from sagin_model.scenario.scenario import PARAMETERS, SECTION_TITLES, form_label

_ENDS = ("satellite", "terminal")
_OF_AN_ANTENNA = {
    "pattern": "antenna",
    "gain_dbi": "gain",
    "diameter_m": "dish size",
    "efficiency": "efficiency",
    "scan_exponent": "scan exponent",
    "table": "pattern table",
    "pointing_error_deg": "pointing error",
    "pointing_loss_db": "pointing loss",
}
OWN_NAMES = {
    "orbit.kind": "Kind of orbit",
    "orbit.altitude_km": "Orbit altitude",
    "orbit.inclination_deg": "Orbit inclination",
    "orbit.epoch": "Orbit epoch",
    "orbit.omm": "Satellite",
    "terminal.altitude_m": "Terminal height",
    "terminal.speed_m_s": "Terminal speed",
    "terminal.heading_deg": "Terminal heading",
    "link.direction": "Link direction",
    "weather.exceeded_pct": "Weather exceeded",
    "fading.mean_power_db": "Mean fading power",
    "fading.by_elevation": "Shadowing by elevation",
    "receiver.antennas": "Receive antennas",
    "receiver.estimator": "Channel estimator",
    "coding.scheme": "Coding scheme",
    "coding.mode": "Coding mode",
    "simulation.seed": "Simulation seed",
} | {f"{end}_antenna.{name}": f"{end.capitalize()} {words}" for end in _ENDS for name, words in _OF_AN_ANTENNA.items()}

_PLACE = "place, position, location, site, coordinates, ground station, city, locator, QTH"
SYNONYMS = {
    "orbit.kind": "satellite, TLE, LEO, MEO, GEO",
    "orbit.altitude_km": "satellite height, LEO, MEO, GEO",
    "orbit.peak_elevation_deg": "maximum elevation, culmination",
    "orbit.raan_deg": "RAAN",
    "orbit.omm": "TLE, two-line elements, NORAD, ephemeris, spacecraft",
    "terminal.latitude_deg": _PLACE,
    "terminal.longitude_deg": _PLACE,
    "terminal.speed_m_s": "velocity, mobility, moving, aircraft, airliner, vehicle",
    "terminal.heading_deg": "course, bearing",
    "terminal.min_elevation_deg": "minimum elevation, horizon, cutoff",
    "window.start": "date, clock, day",
    "window.hours": "duration, span, days",
    "link.direction": "uplink, downlink",
    "link.tx_power_dbw": "EIRP, TX power, watts, amplifier",
    "link.carrier_hz": "frequency, band, wavelength, RF",
    "link.bandwidth_hz": "BW, channel width",
    "link.snr_db": "SNR, signal to noise ratio, Es/No, Eb/N0, Eb/No, C/N",
    "link.feeder_loss_db": "cable loss, TX line loss",
    "link.receive_feeder_loss_db": "cable loss, RX line loss",
    "link.polarisation_loss_db": "polarization",
    "link.polarisation_tilt_deg": "polarization",
    "link.extra_loss_db": "margin, attenuation",
    "link.g_over_t_db_k": "figure of merit, sensitivity",
    "link.noise_temperature_k": "system temperature, Tsys",
    "link.noise_figure_db": "NF, LNA, LNB",
    "link.noise_density_dbm_hz": "N0, noise floor, PSD",
    "link.c_over_i_db": "interference, SIR, SINR, jamming",
    "atmosphere.water_vapour_g_m3": "humidity, vapor",
    "atmosphere.optical_thickness": "gas absorption, attenuation, opacity",
    "atmosphere.tec_tecu": "ionosphere",
    "weather.exceeded_pct": "availability, outage, rain fade",
    "fading.enabled": "AWGN, multipath, channel",
    "fading.k_db": "K factor, Rice, Ricean, Rayleigh, LOS, multipath",
    "fading.m": "shadowing",
    "fading.residual_doppler_hz": "Doppler spread, coherence time",
    "receiver.pilot_delay_s": "pilot spacing, pilot interval, CSI age",
    "receiver.modulation": "QAM, PSK, constellation order",
    "receiver.target_ber": "bit error rate, requirement",
    "receiver.symbol_rate_hz": "baud rate, data rate, bit rate, throughput",
    "receiver.antennas": "diversity, MRC, SIMO",
    "receiver.carrier_offset_hz": "CFO, frequency offset, frequency error",
    "receiver.doppler_tracking": "compensation, AFC",
    "coding.scheme": "FEC, code, LDPC, turbo, error correction, NTN",
    "coding.mode": "MODCOD, MCS, ACM, adaptive",
    "coding.required_ebn0_db": "Eb/No, threshold",
    "coding.target_fer": "frame error rate, BLER, PER",
    "simulation.seed": "random, Monte Carlo",
    "simulation.max_symbols": "samples, trials, Monte Carlo",
}
_USES = Counter(parameter.label for parameter in PARAMETERS.values())


def field_name(key: str) -> str:
    """Return a label that is clear without its group's heading.

    >>> field_name("link.carrier_hz"), field_name("coding.scheme")
    ('Carrier', 'Coding scheme')
    """
    if key in OWN_NAMES:
        return OWN_NAMES[key]
    label = PARAMETERS[key].label
    if _USES[label] == 1:
        return label
    return f"{SECTION_TITLES[key.partition('.')[0]]} {form_label(key).lower()}"
