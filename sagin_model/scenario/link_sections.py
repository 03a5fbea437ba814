"""The parameters of the link budget: the link, its two antennas, the atmosphere and the weather."""

from dataclasses import replace
from typing import Annotated, ClassVar

from sagin_model.link.antennas import Pattern
from sagin_model.scenario.parameter import Parameter, given, unless, when
from sagin_model.scenario.section import ELEVATIONS_DEG, Section
from sagin_model.text.quantities import parse_optical_thickness

DIRECTIONS = (("down", "Downlink"), ("up", "Uplink"))
PATTERNS = (("fixed", "Fixed gain"), ("dish", "Dish"), ("array", "Flat array"), ("table", "Measured"))
_BUDGET = (unless("link.snr_db"),)
_NO_TEMPERATURE = (*_BUDGET, unless("link.noise_temperature_k"))
_DISH, _STEERED = (when("pattern", "dish"), *_BUDGET), (when("pattern", "dish", "table"), *_BUDGET)
_LOSS = Parameter("", "", "dB", (0, 100), usual=(0, 3), array=True, active=_BUDGET)


# fmt: off
class LinkSection(Section):
    title = "Link"

    direction: Annotated[str, Parameter(
        "Direction", "On a downlink the terminal receives, and rain and cloud add to its noise.",
        kind="choice", choices=DIRECTIONS, active=_BUDGET)] = "down"
    tx_power_dbw: Annotated[float, Parameter(
        "Transmit power", "The transmitter's output; or the EIRP, with no feeder loss and no antenna gain.",
        "dBW", (-100, 150), usual=(0, 70), slider=True, symbol="P_s", array=True, active=_BUDGET)] = 30.0
    carrier_hz: Annotated[float, Parameter(
        "Carrier", "Carrier frequency. Below 1 GHz the absorption is extrapolated.",
        "Hz", (1e6, 1e12), usual=(1e9, 4e10), logarithmic=True, symbol="f_c")] = 2e9
    bandwidth_hz: Annotated[float, Parameter(
        "Bandwidth", "The noise bandwidth of C/N. It is also the symbol rate, while that is empty.",
        "Hz", (1, 1e11), usual=(1e5, 1e8), logarithmic=True, symbol="B",
        array=True)] = 1e7
    elevation_deg: Annotated[float | None, Parameter(
        "Link elevation", "The apparent elevation for all that is not along the pass: budget, BER curves and answers. "
        "Empty is that at the peak of the chosen pass.",
        "deg", ELEVATIONS_DEG, empty="the pass's peak", usual=(5, 90), slider=True, symbol="θ_0", array=True)] = 80.0
    snr_db: Annotated[float | None, Parameter(
        "Es/N₀", "Mean SNR per symbol. A number replaces the budget's, along the pass too.",
        "dB", (-200, 200), empty="from the budget", usual=(0, 40), symbol="E_s/N_0", array=True)] = None

    feeder_loss_db: Annotated[float, replace(
        _LOSS, label="Transmit feeder", help="The loss in the line from the transmitter to its antenna.")] = 0.0
    receive_feeder_loss_db: Annotated[float, replace(
        _LOSS, label="Receive feeder", help="The loss in the line from the receiving antenna to the first amplifier. "
        "A given G/T already includes it.")] = 0.0
    polarisation_loss_db: Annotated[float, replace(
        _LOSS, label="Polarisation loss", help="The mismatch of the two antennas; 3 dB from circular to linear.")] = 0.0
    implementation_loss_db: Annotated[float, replace(
        _LOSS, label="Modem loss", help="The implementation loss. It lowers Es/N₀, and is not in C/N₀.")] = 0.0
    extra_loss_db: Annotated[float, Parameter(
        "Extra loss", "Any loss or margin that has no field of its own.", "dB", (0, 300), usual=(0, 20),
        array=True, active=_BUDGET)] = 0.0
    antenna_gain_dbi: Annotated[float, Parameter(
        "Extra gain", "Antenna gain on top of the two antennas' own. With G/T it counts as the transmitter's.",
        "dBi", (-100, 200), usual=(0, 30), symbol="G", array=True, active=_BUDGET)] = 0.0
    g_over_t_db_k: Annotated[float | None, Parameter(
        "G/T", "The receiver's figure of merit. It replaces the noise, the receive feeder and the receiving antenna's "
        "peak gain. A noise temperature then serves only to find how much the weather adds.",
        "dB/K", (-100, 100), empty="not used", usual=(-35, 0), symbol="G/T", array=True, active=_BUDGET)] = None
    noise_temperature_k: Annotated[float | None, Parameter(
        "Noise temperature", "Of the whole receiving system under a clear sky, at the first amplifier's input. "
        "If you do not know it, give the noise figure.",
        "K", (0.1, 1e9), empty="not given", usual=(50, 2000), logarithmic=True, symbol="T",
        array=True, active=_BUDGET)] = None
    noise_figure_db: Annotated[float | None, Parameter(
        "Noise figure", "The receiver's. With the antenna's noise and the receive feeder it gives the temperature.",
        "dB", (0, 60), empty="not given", usual=(0.3, 10), array=True, active=_NO_TEMPERATURE)] = None
    antenna_temperature_k: Annotated[float, Parameter(
        "Antenna noise", "What the receiving antenna sees under a clear sky: 290 K for the Earth, 20 to 150 K for a "
        "dish that looks up, and often more at VHF and UHF.", "K", (0.1, 1e9), usual=(10, 1000), logarithmic=True,
        array=True, active=(*_NO_TEMPERATURE, given("link.noise_figure_db")))] = 290.0
    noise_density_dbm_hz: Annotated[float, Parameter(
        "Noise density", "Noise power in one hertz. It counts if no G/T, temperature or noise figure is given.",
        "dBm/Hz", (-250, -50), usual=(-180, -160), symbol="N_0", array=True,
        active=(*_NO_TEMPERATURE, unless("link.g_over_t_db_k"), unless("link.noise_figure_db")))] = -170.0
    c_over_i_db: Annotated[float | None, Parameter(
        "C/I", "The carrier over the interference, which is taken as noise spread over the bandwidth.",
        "dB", (-100, 200), empty="no interference", usual=(0, 40), array=True, active=_BUDGET)] = None
    polarisation_tilt_deg: Annotated[float, Parameter(
        "Polarisation tilt", "For the loss in rain: 0° is horizontal, 90° vertical and 45° circular.",
        "deg", (-180, 180), usual=(0, 90), array=True, active=_BUDGET)] = 45.0
    path_loss_exponent: Annotated[float, Parameter(
        "Path-loss exponent", "2 is free space. It acts on the path length in metres.",
        "", (1, 6), usual=(1.8, 2.2), array=True)] = 2.0


class AntennaSection(Section):
    has_twin: ClassVar[bool] = True

    pattern: Annotated[str, Parameter(
        "Pattern", "A fixed gain is the same in every direction. A flat array or patch faces the zenith from the "
        "terminal, and the nadir from the satellite. A measured pattern comes from a CSV file.",
        kind="choice", choices=PATTERNS, active=_BUDGET)] = "fixed"
    gain_dbi: Annotated[float, Parameter(
        "Gain", "The fixed gain, or an array's gain on its axis.", "dBi", (-100, 200), usual=(0, 40),
        array=True, active=(when("pattern", "fixed", "array"), *_BUDGET))] = 0.0
    diameter_m: Annotated[float, Parameter(
        "Diameter", "Of the dish.", "m", (0.01, 1000), usual=(0.2, 10), logarithmic=True,
        array=True, active=_DISH)] = 1.0
    efficiency: Annotated[float, Parameter(
        "Efficiency", "The dish's effective area over its real one.", "", (0.01, 1), usual=(0.4, 0.8),
        array=True, active=_DISH)] = 0.6
    scan_exponent: Annotated[float, Parameter(
        "Scan exponent", "The gain falls as the cosine of the angle off the axis, to this power.",
        "", (0, 1000), usual=(1, 2), array=True, active=(when("pattern", "array"), *_BUDGET))] = 1.3
    table: Annotated[Pattern | None, Parameter(
        "Table", "The gain in dBi against the angle off the axis, read from a CSV file and kept in the session.",
        kind="pattern", empty="none loaded", active=(when("pattern", "table"), *_BUDGET))] = None
    tracks: Annotated[bool, Parameter(
        "Tracks", "It follows the other end. Off, it faces the zenith from the terminal, and the nadir from the "
        "satellite.", kind="switch", active=_STEERED)] = True
    pointing_error_deg: Annotated[float, Parameter(
        "Pointing error", "How far off its axis a tracking antenna has the other end.", "deg", (0, 180), usual=(0, 2),
        array=True, active=(*_STEERED, when("tracks", True)))] = 0.0
    pointing_loss_db: Annotated[float, replace(
        _LOSS, label="Pointing loss", help="A loss that you know in decibels, on top of the pattern's own.")] = 0.0


class SatelliteAntennaSection(AntennaSection):
    title = "Satellite antenna"


class TerminalAntennaSection(AntennaSection):
    title = "Terminal antenna"


class AtmosphereSection(Section):
    title = "Atmosphere"

    water_vapour_g_m3: Annotated[float, Parameter(
        "Water vapour", "Density at sea level; it falls with a scale height of 2 km.",
        "g/m³", (0, 50), usual=(0, 25), active=(unless("atmosphere.optical_thickness"),))] = 7.5
    optical_thickness: Annotated[float | None, Parameter(
        "Optical thickness", "Of the whole path, at any elevation. It replaces the line-by-line absorption. "
        "A loss may be typed in decibels, as in 1.1 dB.",
        "", (0, 1000), empty="line by line", usual=(0, 2), parse=parse_optical_thickness)] = None
    tec_tecu: Annotated[float, Parameter(
        "Electron content", "The vertical total under the satellite, for the ionosphere's delay. It is about 5 by "
        "night, and 20 to 100 by day.", "TECU", (0, 1000), usual=(0, 100), array=True, on_ber_plot=False)] = 0.0


class WeatherSection(Section):
    title = "Weather"

    exceeded_pct: Annotated[float | None, Parameter(
        "Share of year", "The budget has the weather that is exceeded for this share of an average year: 0.1% for "
        "an availability of 99.9%.", "%", (0.001, 50), empty="clear sky", usual=(0.001, 5), logarithmic=True,
        symbol="p", array=True, active=_BUDGET)] = None
    rain_rate_mm_h: Annotated[float, Parameter(
        "Rain rate", "The site's rate that is exceeded for 0.01% of the year.", "mm/h", (0, 300), usual=(0, 120),
        array=True, active=_BUDGET)] = 30.0
    rain_height_km: Annotated[float, Parameter(
        "Rain height", "The site's mean height of 0 °C, plus 0.36 km.", "km", (0, 10), usual=(1, 5.5),
        array=True, active=_BUDGET)] = 3.0
    cloud_water_kg_m2: Annotated[float, Parameter(
        "Cloud water", "The liquid water above the site that is exceeded for 5% of the year, or for the chosen share "
        "if that is greater.", "kg/m²", (0, 20), usual=(0, 2), array=True, active=_BUDGET)] = 0.1
    wet_refractivity: Annotated[float, Parameter(
        "Wet refractivity", "The site's median N_wet, which sets the scintillation.", "", (0, 300), usual=(10, 130),
        array=True, active=_BUDGET)] = 50.0
# fmt: on
