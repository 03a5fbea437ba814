"""From a scenario to the plain numbers that the fading and BER models take."""

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.fading.channel import Channel
from sagin_model.fading.correlation import jakes_correlation, motion_doppler_hz
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.studies.budget import BUDGET, present_budget, shadowing_at
from sagin_model.studies.engine.cache import keys_under
from sagin_model.studies.passes import chosen_pass

CHANNEL = keys_under(
    "fading",
    "receiver.pilot_delay_s",
    "receiver.sync_error_s",
    "link.elevation_deg",
    "link.carrier_hz",
    "terminal.speed_m_s",
    without=("fading.mean_power_db",),
)
OPERATING_POINT = keys_under(
    *BUDGET, *CHANNEL, "receiver.modulation", "receiver.pilot_noise", "receiver.pilot_boost_db"
)


def residual_doppler_hz(scenario: Scenario) -> float:
    if scenario.fading.residual_doppler_hz is not None:
        return scenario.fading.residual_doppler_hz
    return float(motion_doppler_hz(scenario.terminal.speed_m_s, scenario.link.carrier_hz))


def symbol_rate_hz(scenario: Scenario) -> float:
    return scenario.receiver.symbol_rate_hz or scenario.link.bandwidth_hz


def channel_at(scenario: Scenario, elevation_deg: Floats, clock_error_s: Floats = 0.0) -> tuple[Channel, list[str]]:
    shadowing, notes = shadowing_at(scenario, elevation_deg)
    delay_s = scenario.receiver.pilot_delay_s + scenario.receiver.sync_error_s + clock_error_s
    rho_jakes = jakes_correlation(residual_doppler_hz(scenario), delay_s)
    return Channel(shadowing.k_db, shadowing.m, rho_jakes, scenario.fading.slow_shadowing), notes


def point_at(scenario: Scenario, channel: Channel, snr_db: Floats) -> OperatingPoint:
    receiver = scenario.receiver
    # An opaque atmosphere gives thousands of negative decibels; the BER has been ½ since long before.
    bounded_db = np.clip(snr_db, *PARAMETERS["link.snr_db"].limits)
    return OperatingPoint(channel, bounded_db, receiver.modulation, receiver.pilot_noise, receiver.pilot_boost_db)


def present_point(scenario: Scenario, progress: Progress) -> tuple[OperatingPoint, Floats, list[str]]:
    """Return the operating point at `link.elevation_deg`, its Es/N₀ in dB, and notes."""
    channel, notes = channel_at(scenario, scenario.link.elevation_deg)
    snr_db: Floats
    if scenario.link.snr_db is None:
        table = present_budget(scenario, progress)
        snr_db = table["snr_db"] if len(table["snr_db"]) > 1 else float(table["snr_db"][0])
        notes += table.notes
    else:
        snr_db = scenario.link.snr_db
    return point_at(scenario, channel, snr_db), snr_db, notes


def unreached_elevation_notes(scenario: Scenario, progress: Progress) -> list[str]:
    """Warn if the present setting is at an elevation that flatters the chosen pass."""
    if scenario.link.snr_db is not None and not scenario.fading.by_elevation:
        return []
    try:
        peak_deg = chosen_pass(scenario, progress)[1].peak_elevation_deg
    except InputError:
        return []
    if scenario.link.elevation_deg <= peak_deg + 1:
        return []
    return [f"This pass peaks at {peak_deg:.0f}°, below the {scenario.link.elevation_deg:g}° of link.elevation_deg."]


def present_value(scenario: Scenario, key: str, progress: Progress) -> float | None:
    """Return the number in force for a key, also where it is empty and derived from others."""
    if key == "link.snr_db":
        return float(present_point(scenario, progress)[1])
    if key == "fading.residual_doppler_hz":
        return residual_doppler_hz(scenario)
    return symbol_rate_hz(scenario) if key == "receiver.symbol_rate_hz" else scenario[key]
