"""The parameters of the orbit, the terminal, the fading and the receiver. The budget's are in `link_sections`."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated

from pydantic import InstanceOf

from sagin_model.orbit.element_set import ElementSet
from sagin_model.scenario.parameter import Parameter, unless, when
from sagin_model.scenario.section import ELEVATIONS_DEG, Section
from sagin_model.text.coordinates import parse_latitude, parse_longitude

MODULATIONS = (("bpsk", "BPSK"), ("qpsk", "QPSK"), ("16qam", "16-QAM"), ("64qam", "64-QAM"), ("256qam", "256-QAM"))
ORBIT_KINDS = (("designed", "Designed pass"), ("kepler", "Kepler ellipse"), ("elements", "Element set"))
_DESIGNED, _KEPLER = (when("orbit.kind", "designed"),), (when("orbit.kind", "kepler"),)
_TWO_BODY, _REAL = (when("orbit.kind", "designed", "kepler"),), (when("orbit.kind", "elements"),)
ESTIMATORS = (("nearest", "Nearest pilot"), ("linear", "Linear"))
TRACKINGS = (("orbit", "True orbit"), ("circular", "Circular form"), ("none", "None"))
_FADING = (when("fading.enabled", True),)
_OWN_FADING = (*_FADING, unless("fading.by_elevation"))
_ANGLE = Parameter("", "", "deg", (-360, 360), usual=(0, 360), active=_KEPLER)


# fmt: off
class OrbitSection(Section):
    title = "Satellite"

    kind: Annotated[str, Parameter(
        "Kind", "A designed orbit is placed so that it passes the terminal at the start time. A Kepler ellipse is a "
        "two-body orbit in TEME. An element set is a real satellite, flown by SGP4.",
        kind="choice", choices=ORBIT_KINDS, sweepable=False)] = "designed"
    altitude_km: Annotated[float, Parameter(
        "Altitude", "Height above the ellipsoid at the peak of the pass, which is the perigee. A Walker pattern flies "
        "this high above the equator.", "km", (120, 400_000), usual=(200, 2000), symbol="H", active=_DESIGNED,
        also=when("constellation.source", "walker"))] = 300.0
    eccentricity: Annotated[float, Parameter(
        "Eccentricity", "0 is a circle. The perigee must stay 100 km above the Earth.",
        "", (0, 0.999), usual=(0, 0.05), symbol="e", active=_TWO_BODY)] = 1e-4
    inclination_deg: Annotated[float, Parameter(
        "Inclination", "Angle between the orbit's plane and the equator; above 90° the orbit is retrograde.",
        "deg", (0, 180), usual=(50, 130), symbol="i", active=_TWO_BODY)] = 53.0
    peak_elevation_deg: Annotated[float, Parameter(
        "Peak elevation", "The highest geometric elevation of the designed pass.",
        "deg", ELEVATIONS_DEG, usual=(10, 90), active=_DESIGNED)] = 80.0
    epoch: Annotated[datetime | None, Parameter(
        "Epoch", "The time at which the mean anomaly holds.",
        kind="time", empty="the start time", active=_KEPLER)] = None
    semi_major_axis_km: Annotated[float, Parameter(
        "Semi-major axis", "Half the ellipse's long axis.",
        "km", (6400, 2_000_000), usual=(6700, 9000), symbol="a", active=_KEPLER)] = 7000.0
    raan_deg: Annotated[float, replace(
        _ANGLE, label="Ascending node", help="Right ascension of the ascending node, in TEME.")] = 0.0
    arg_perigee_deg: Annotated[float, replace(
        _ANGLE, label="Perigee angle", help="Argument of perigee: its angle from the ascending node.")] = 0.0
    mean_anomaly_deg: Annotated[float, replace(
        _ANGLE, label="Mean anomaly", help="The satellite's place on the ellipse at the epoch.")] = 0.0
    omm: Annotated[InstanceOf[ElementSet] | None, Parameter(
        "Elements", "The satellite's SGP4 mean elements, as in CelesTrak's JSON.",
        kind="element_set", empty="none chosen", active=_REAL)] = None
    history: Annotated[tuple[InstanceOf[ElementSet], ...] | None, Parameter(
        "Epoch in use", "All the sets that the element file had for this satellite, if there were several. The one "
        "whose epoch is nearest the start time is flown.", kind="history", empty="only one set", active=_REAL)] = None


class TerminalSection(Section):
    title = "Terminal"

    latitude_deg: Annotated[float, Parameter(
        "Latitude", "Geodetic latitude at the start time, north positive; or as 50.9N, 50°54′N or a locator, IO90hv.",
        "deg", (-90, 90), usual=(-60, 60), parse=parse_latitude)] = 50.9
    longitude_deg: Annotated[float, Parameter(
        "Longitude", "Longitude at the start time, east positive; or as 1.4W, 1°24′W or a locator.",
        "deg", (-180, 360), usual=(-180, 180), parse=parse_longitude)] = -1.4
    altitude_m: Annotated[float, Parameter(
        "Height", "Height above the WGS-84 ellipsoid.", "m", (-500, 100_000), usual=(0, 20_000))] = 0.0
    speed_m_s: Annotated[float, Parameter(
        "Speed", "From the start time on, the terminal flies a great circle at this speed and constant height.",
        "m/s", (0, 3000), usual=(0, 300), symbol="v")] = 0.0
    heading_deg: Annotated[float, Parameter(
        "Heading", "Direction of travel at the start time, clockwise from north.",
        "deg", (-360, 360), usual=(0, 360))] = 0.0
    min_elevation_deg: Annotated[float, Parameter(
        "Elevation mask", "A pass lasts while the geometric elevation is at or above this. A terminal that flies "
        "may take a mask below 0°, down to its horizon.", "deg", ELEVATIONS_DEG, usual=(0, 30))] = 10.0


class WindowSection(Section):
    title = "Time window"

    start: Annotated[datetime | None, Parameter(
        "Start time", "Where the search for passes begins, and when a designed pass peaks; UTC unless it has an "
        "offset. The words today and tomorrow mean 00:00 UTC of that day. "
        "Empty is now, or the orbit's epoch if that is over 14 days away.", kind="time", empty="now")] = None
    hours: Annotated[float, Parameter(
        "Search length", "How long to search for passes.", "h", (0.001, 8784), usual=(1, 48))] = 24.0
    pass_number: Annotated[int, Parameter(
        "Pass number", "The pass to study, counted from 1.", "", (1, 100_000), kind="integer", usual=(1, 3))] = 1


class FadingSection(Section):
    title = "Fading"

    enabled: Annotated[bool, Parameter(
        "Fading", "Off, the channel's gain is exactly 1, as for a dish under an open sky.", kind="switch")] = True
    k_db: Annotated[float, Parameter(
        "Rician K", "Power of the line of sight over that of the scatter, Ω/2b₀.",
        "dB", (-40, 60), usual=(-20, 30), slider=True, symbol="K", array=True, active=_OWN_FADING)] = 12.0
    m: Annotated[float, Parameter(
        "Nakagami m", "Steadiness of the line of sight: 0.5 is the deepest shadowing. Any real number.",
        "", (0.5, 1000), usual=(0.5, 50), logarithmic=True, slider=True, symbol="m",
        array=True, active=_OWN_FADING)] = 8.0
    residual_doppler_hz: Annotated[float | None, Parameter(
        "Residual Doppler", "The highest Doppler of the scatter once the line of sight's is removed (Jakes' model). "
        "Empty is the terminal's speed · carrier / c.",
        "Hz", (0, 1e7), empty="from the speed", usual=(0, 2000), slider=True, symbol="f_r",
        array=True, active=_FADING)] = 100.0
    mean_power_db: Annotated[float, Parameter(
        "Mean power", "Mean power of the fading, 2b₀ + Ω. Measured shadowing is not normalised to 0 dB.",
        "dB", (-60, 30), usual=(-10, 5), array=True, active=_OWN_FADING)] = 0.0
    slow_shadowing: Annotated[bool, Parameter(
        "Slow shadowing", "Holds the line of sight still between pilot and data, as real shadowing nearly is. "
        "Off, it changes as fast as the scatter, as in the paper.", kind="switch", active=_FADING)] = False
    by_elevation: Annotated[bool, Parameter(
        "By elevation", "Takes K, m and the mean power from the land-mobile fit of Abdi et al. (2003), "
        "which holds from 20° to 80°.", kind="switch", active=_FADING)] = False


class ReceiverSection(Section):
    title = "Receiver"

    pilot_delay_s: Annotated[float, Parameter(
        "Pilot delay", "Time from the nearest pilot to the data symbol. Pilots come twice this far apart.",
        "s", (0, 100), usual=(0, 5e-3), slider=True, symbol="τ", array=True)] = 2e-4
    modulation: Annotated[str, Parameter(
        "Modulation", "Of the uncoded BER, and of a data sheet's modem. A standard's modes have their own.",
        kind="choice", choices=MODULATIONS)] = "16qam"
    target_ber: Annotated[float, Parameter(
        "Target BER", "The bit error rate that a link with no code must meet.",
        "", (1e-15, 0.49), usual=(1e-6, 0.1), logarithmic=True, on_ber_plot=False)] = 1e-2
    sync_error_s: Annotated[float, Parameter(
        "Sync error", "Timing error that adds to the pilot delay.", "s", (0, 100), usual=(0, 2e-3), symbol="τ_s",
        array=True)] = 0.0
    relativity_corrected: Annotated[bool, Parameter(
        "Relativity corrected", "Off, the relativistic clock offset adds to the pilot delay along the pass.",
        kind="switch", on_ber_plot=False)] = False
    pilot_noise: Annotated[bool, Parameter(
        "Noisy pilot", "The channel estimate carries noise. Off, the pilot is clean, as in the paper.",
        kind="switch")] = False
    pilot_boost_db: Annotated[float, Parameter(
        "Pilot boost", "A noisy pilot's power over a data symbol's.", "dB", (-30, 60), usual=(0, 20),
        array=True, active=(when("receiver.pilot_noise", True),))] = 0.0
    symbol_rate_hz: Annotated[float | None, Parameter(
        "Symbol rate", "Symbols a second, pilots included. Es/N₀ is C/N₀ over this rate.",
        "Bd", (1, 1e11), empty="the bandwidth", usual=(1e4, 1e7), logarithmic=True, symbol="R_s",
        array=True)] = None
    antennas: Annotated[int, Parameter(
        "Antennas", "Receiving antennas, combined at maximal ratio. They share the line of sight, and each has its own "
        "scatter and noise. Es/N₀ is that of one.", "", (1, 16), kind="integer", usual=(1, 7), symbol="L")] = 1
    estimator: Annotated[str, Parameter(
        "Estimator", "The receiver takes the channel from the nearest pilot, or interpolates between the pilots on "
        "either side.", kind="choice", choices=ESTIMATORS)] = "nearest"
    carrier_offset_hz: Annotated[float, Parameter(
        "Carrier offset", "What frequency correction leaves, such as an oscillator's error. Along the pass, the error "
        "of the Doppler tracking adds to it.", "Hz", (-1e9, 1e9), usual=(0, 400), symbol="Δf", array=True)] = 0.0
    doppler_tracking: Annotated[str, Parameter(
        "Doppler tracking", "What the receiver removes along the pass: the Doppler of the true orbit, that of the "
        "paper's circular form, or nothing.", kind="choice", choices=TRACKINGS, on_ber_plot=False)] = "orbit"
    prediction_lag_s: Annotated[float, Parameter(
        "Prediction lag", "Along the pass the receiver removes the Doppler of this long ago, as with a late clock or "
        "stale elements. A negative lag is early.", "s", (-3600, 3600), usual=(-1, 1), slider=True, on_ber_plot=False,
        active=(when("receiver.doppler_tracking", "orbit", "circular"),))] = 0.0


class SimulationSection(Section):
    title = "Simulation"

    seed: Annotated[int, Parameter(
        "Seed", "One seed gives one result, on any number of cores.",
        "", (0, 1e15), kind="integer", usual=(0, 10), on_ber_plot=False)] = 0
    errors: Annotated[int, Parameter(
        "Errors wanted", "A simulated point stops once it has this many bit errors.",
        "", (1, 1e9), kind="integer", usual=(100, 10_000), on_ber_plot=False)] = 1000
    max_symbols: Annotated[int, Parameter(
        "Most symbols", "A simulated point stops after this many symbols, with or without errors.",
        "", (1, 1e12), kind="integer", usual=(1e5, 1e8), logarithmic=True, on_ber_plot=False)] = 100_000_000
# fmt: on
