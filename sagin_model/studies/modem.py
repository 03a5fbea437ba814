"""From a scenario to the modes and the links that `coding` takes."""

import numpy as np

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.coding.decoder import Decoder
from sagin_model.coding.links import PHASE_NODES_RAD, Links
from sagin_model.coding.modes import ADAPTIVE, STANDARD_MODES, Mode, known_mode, mode_title, rated_mode, shannon_snr_db
from sagin_model.coding.uncoded import uncoded_mode
from sagin_model.fading.shadowing import FIT_ELEVATION_RANGE_DEG
from sagin_model.numerics.lattice import Coordinate
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.studies.derived import residual_doppler_hz, shadowing_at, symbol_rate_hz
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.operating import point_at, present_point, timing_of
from sagin_model.text.quantities import format_quantity

_ELEVATION_NODES_DEG = np.array([20, 22, 24.5, 27.5, 31, 35, 40, 45, 51, 58, 65, 72, 80])
assert tuple(_ELEVATION_NODES_DEG[[0, -1]]) == FIT_ELEVATION_RANGE_DEG
_NEGLIGIBLE_SHARE, _NEGLIGIBLE_RAD = 1e-3, 1e-4  # of the phase between pilot and data


def is_coded(scenario: Scenario) -> bool:
    return scenario.coding.scheme != "none"


def is_adaptive(scenario: Scenario) -> bool:
    return scenario.coding.scheme in STANDARD_MODES and scenario.coding.mode == ADAPTIVE


def modes_of(scenario: Scenario) -> tuple[Mode, ...]:
    """Return the modes that the link may use: all of its scheme's, or the one that is set."""
    coding = scenario.coding
    if coding.scheme == "none":
        return (uncoded_mode(scenario.receiver.modulation, scenario.receiver.target_ber),)
    if coding.scheme != "custom":
        name = known_mode(coding.mode, coding.scheme)
        return tuple(mode for mode in STANDARD_MODES[coding.scheme] if name in (mode.name, ADAPTIVE))
    mode = rated_mode("custom", scenario.receiver.modulation, coding.rate, coding.required_ebn0_db)
    if (short_db := shannon_snr_db(mode.efficiency) - mode.awgn_snr_db) > 0:
        raise InputError(
            f"coding.required_ebn0_db is {coding.required_ebn0_db:g} dB, but Shannon's limit for "
            f"{mode.efficiency:g} data bits a symbol is {coding.required_ebn0_db + short_db:.2f} dB. "
            "Check coding.rate and receiver.modulation."
        )
    return (mode,)


def most_robust(modes: tuple[Mode, ...]) -> int:
    return int(np.argmin([mode.awgn_snr_db for mode in modes]))


def decoder_of(scenario: Scenario) -> Decoder:
    interleaved = scenario.coding.interleaved
    return Decoder(modes_of(scenario), interleaved, 0.0 if interleaved else scenario.coding.target_fer)


def data_symbols_hz(scenario: Scenario, pilot_delay_s: Floats | None = None) -> Floats:
    """Return R_s·(1 − overhead), with a pilot every 2τ. τ = 0 stands for perfect knowledge at no overhead."""
    delay_s = scenario.receiver.pilot_delay_s if pilot_delay_s is None else pilot_delay_s
    return np.maximum(symbol_rate_hz(scenario) - np.greater(delay_s, 0) / np.maximum(2 * delay_s, 1e-100), 0)


def overhead_notes(scenario: Scenario) -> list[str]:
    share = 1 - data_symbols_hz(scenario) / symbol_rate_hz(scenario)
    if share < 0.2:
        return []
    interval = format_quantity(2 * scenario.receiver.pilot_delay_s, "s", digits=3)
    cost = "leaves no room for data" if share == 1 else f"takes {share:.0%} of the symbols"
    return [f"A pilot every {interval} {cost}. Raise receiver.pilot_delay_s, or make it 0 for a modem with no pilots."]


def link_words(scenario: Scenario) -> str:
    """Name the waveform, as in "adaptive DVB-S2", "CCSDS BPSK conv 1/2" or "uncoded QPSK"."""
    scheme = scenario.coding.scheme
    if scheme not in STANDARD_MODES:
        modulation = PARAMETERS["receiver.modulation"].show(scenario.receiver.modulation)
        return f"uncoded {modulation}" if scheme == "none" else f"the data sheet's {modulation}"
    family = f"5G NR table {scheme[-1]}" if scheme.startswith("nr") else PARAMETERS["coding.scheme"].show(scheme)
    return f"adaptive {family}" if is_adaptive(scenario) else f"{family} {mode_title(scenario.coding.mode)}"


def target_words(scenario: Scenario) -> str:
    """Say what a mode must meet, as in "for a BER of 0.01"."""
    if not is_coded(scenario):
        return f"for a BER of {scenario.receiver.target_ber:g}"
    if not scenario.fading.enabled and not scenario.receiver.pilot_noise:
        return "with no fading"
    if scenario.coding.interleaved:
        return "interleaved over all fades"
    return f"for an FER of {scenario.coding.target_fer:g} with one fade a frame"


def present_links(scenario: Scenario, progress: Progress) -> tuple[Links, FloatArray, list[str]]:
    """Return the one link at the link elevation, its Es/N₀ in dB, and notes."""
    point, snr_db, notes = _kept_point(scenario, progress=progress)
    return Links.like(point), np.array([snr_db]), list(notes)


_kept_point = cached(present_point)


def links_along(
    scenario: Scenario, elevation_deg: FloatArray, clock_error_s: FloatArray, offset_hz: FloatArray
) -> Links:
    """Return the links of some moments. What hardly differs from the present link is taken as the same as there.

    The nodes are fixed by the scenario alone wherever they can be, so that all passes share them.
    """
    receiver = scenario.receiver
    age_s = receiver.pilot_delay_s + receiver.sync_error_s
    fastest_rad_s = 2 * np.pi * (residual_doppler_hz(scenario) + np.abs(offset_hz).max())
    oldest_s = max(age_s if age_s > clock_error_s.max() else age_s + clock_error_s.max(), 1e-30)
    exact = offset_hz.size == 1 and not is_coded(scenario)
    values: list[Floats] = [np.nan, 0.0, abs(receiver.carrier_offset_hz)]
    lattice: dict[int, Coordinate] = {}

    def place(index: int, rows: FloatArray, nodes: FloatArray) -> None:
        if np.ptp(rows):
            lattice[index] = Coordinate(nodes, rows)
        else:
            values[index] = float(rows[0])

    if scenario.fading.enabled and scenario.fading.by_elevation:
        place(0, elevation_deg.clip(*FIT_ELEVATION_RANGE_DEG), _ELEVATION_NODES_DEG)
    if exact or fastest_rad_s * (clock_error_s.max() - _NEGLIGIBLE_SHARE * age_s) > _NEGLIGIBLE_RAD:
        reach_s = max(2 * clock_error_s.max(), PHASE_NODES_RAD[-1] / max(fastest_rad_s, 1e-30))
        place(1, clock_error_s, PHASE_NODES_RAD / PHASE_NODES_RAD[-1] * reach_s)
    place(2, np.abs(offset_hz), PHASE_NODES_RAD / (2 * np.pi * oldest_s))

    def point(snr_db: FloatArray, *varying: FloatArray) -> OperatingPoint:
        elevation, clock_error, offset = (dict(enumerate(values)) | dict(zip(lattice, varying, strict=True))).values()
        return point_at(
            scenario, shadowing_at(scenario, elevation)[0], snr_db, timing_of(scenario, clock_error, offset)
        )

    return Links(point, tuple(lattice.values()))
