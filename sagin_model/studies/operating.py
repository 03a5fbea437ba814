"""From a scenario to the plain numbers that the fading and BER models take."""

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.base.work import Progress
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.fading.channel import Channel
from sagin_model.fading.correlation import jakes_correlation
from sagin_model.fading.shadowing import Shadowing
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.scenario.sections import FadingSection
from sagin_model.studies.budget import present_budget
from sagin_model.studies.derived import (
    link_elevation_deg,
    link_elevation_words,
    present_shadowing,
    residual_doppler_hz,
    symbol_rate_hz,
    symbol_rate_notes,
)


def channel_of(scenario: Scenario, shadowing: Shadowing | FadingSection, clock_error_s: Floats = 0.0) -> Channel:
    """Return the channel between the pilot and the data, which a clock error moves further apart."""
    delay_s = scenario.receiver.pilot_delay_s + scenario.receiver.sync_error_s + clock_error_s
    rho_jakes = jakes_correlation(residual_doppler_hz(scenario), delay_s)
    return Channel(shadowing.k_db, shadowing.m, rho_jakes, scenario.fading.slow_shadowing)


def present_channel(scenario: Scenario, progress: Progress) -> tuple[Channel, list[str]]:
    shadowing, notes = present_shadowing(scenario, progress)
    return channel_of(scenario, shadowing), notes


def point_at(scenario: Scenario, channel: Channel, snr_db: Floats) -> OperatingPoint:
    receiver = scenario.receiver
    # An opaque atmosphere gives thousands of negative decibels; the BER has been ½ since long before.
    bounded_db = np.clip(snr_db, *PARAMETERS["link.snr_db"].limits)
    return OperatingPoint(channel, bounded_db, receiver.modulation, receiver.pilot_noise, receiver.pilot_boost_db)


def present_point(scenario: Scenario, progress: Progress) -> tuple[OperatingPoint, Floats, list[str]]:
    """Return the operating point at the link elevation, its Es/N₀ in dB, and notes."""
    channel, notes = present_channel(scenario, progress)
    notes = [*symbol_rate_notes(scenario), *notes]
    snr_db: Floats
    if scenario.link.snr_db is None:
        table = present_budget(scenario, progress)
        snr_db = table["snr_db"] if len(table["snr_db"]) > 1 else float(table["snr_db"][0])
        notes += table.notes
    else:
        snr_db = scenario.link.snr_db
    return point_at(scenario, channel, snr_db), snr_db, notes


def present_words(scenario: Scenario, progress: Progress) -> str:
    """Say where the present point holds: "at 80° elevation", "at the 16.1° peak" or "at the set Es/N₀"."""
    if scenario.link.snr_db is not None and not scenario.fading.by_elevation:
        return "at the set Es/N₀"
    return f"at {link_elevation_words(scenario, progress)}"


def present_title(scenario: Scenario, progress: Progress) -> str:
    """Return `present_words` for the start of a sentence."""
    return "At" + present_words(scenario, progress).removeprefix("at")


def present_value(scenario: Scenario, key: str, progress: Progress) -> float | None:
    """Return the number in force for a key, also where it is empty and derived from others."""
    if key == "link.snr_db":
        return float(present_point(scenario, progress)[1])
    if key == "link.elevation_deg":
        return link_elevation_deg(scenario, progress)
    if key == "fading.residual_doppler_hz":
        return residual_doppler_hz(scenario)
    return symbol_rate_hz(scenario) if key == "receiver.symbol_rate_hz" else scenario[key]
