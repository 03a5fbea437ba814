"""From a scenario to the plain numbers that the fading and BER models take."""

from dataclasses import replace

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.timing import Timing
from sagin_model.fading.channel import STEADY_CHANNEL, Channel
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


def timing_of(scenario: Scenario, clock_error_s: Floats = 0.0, offset_hz: Floats | None = None) -> Timing:
    """Return the pilots' timing. Along a pass a clock error adds to the sync error, and the offset varies."""
    receiver = scenario.receiver
    return Timing(
        residual_doppler_hz(scenario),
        receiver.pilot_delay_s,
        receiver.sync_error_s + clock_error_s,
        receiver.carrier_offset_hz if offset_hz is None else offset_hz,
        receiver.estimator == "linear",
    )


def channel_of(scenario: Scenario, shadowing: Shadowing | FadingSection) -> Channel:
    """Return the channel at one instant."""
    if not scenario.fading.enabled:
        return STEADY_CHANNEL
    slow = scenario.fading.slow_shadowing or scenario.receiver.estimator == "linear"
    return Channel(shadowing.k_db, shadowing.m, slow_shadowing=slow)


def estimator_notes(scenario: Scenario) -> list[str]:
    held = scenario.receiver.estimator == "linear" and scenario.fading.enabled and not scenario.fading.slow_shadowing
    return ["The linear estimator holds the line of sight still between pilots, as slow shadowing does."] * held


def require_fading(scenario: Scenario) -> None:
    if not scenario.fading.enabled:
        raise InputError("fading.enabled is off, so the channel's gain is always 1. Turn it on to see its statistics.")


def present_channel(scenario: Scenario, progress: Progress) -> tuple[Channel, list[str]]:
    """Return one antenna's channel between the nearest pilot and the data, for the studies of the fading itself."""
    require_fading(scenario)
    shadowing, notes = present_shadowing(scenario, progress)
    rho_jakes = jakes_correlation(
        residual_doppler_hz(scenario), scenario.receiver.pilot_delay_s + scenario.receiver.sync_error_s
    )
    return replace(channel_of(scenario, shadowing), rho_jakes=rho_jakes), [*notes, *estimator_notes(scenario)]


def point_at(
    scenario: Scenario, shadowing: Shadowing | FadingSection, snr_db: Floats, timing: Timing
) -> OperatingPoint:
    receiver = scenario.receiver
    # An opaque atmosphere gives thousands of negative decibels; the BER has been ½ since long before.
    bounded_db = np.clip(snr_db, *PARAMETERS["link.snr_db"].limits)
    pilot = (receiver.pilot_noise, receiver.pilot_boost_db)
    return timing.applied_to(
        OperatingPoint(channel_of(scenario, shadowing), bounded_db, receiver.modulation, *pilot, receiver.antennas)
    )


def present_point(scenario: Scenario, progress: Progress) -> tuple[OperatingPoint, Floats, list[str]]:
    """Return the operating point at the link elevation, its Es/N₀ in dB, and notes."""
    shadowing, notes = present_shadowing(scenario, progress)
    notes = [*symbol_rate_notes(scenario), *notes, *estimator_notes(scenario)]
    snr_db: Floats
    if scenario.link.snr_db is None:
        table = present_budget(scenario, progress)
        snr_db = table["snr_db"] if len(table["snr_db"]) > 1 else float(table["snr_db"][0])
        notes += table.notes
    else:
        snr_db = scenario.link.snr_db
    return point_at(scenario, shadowing, snr_db, timing_of(scenario)), snr_db, notes


def present_words(scenario: Scenario, progress: Progress) -> str:
    """Say where the present point holds: "at 80° elevation", "at the 16.1° peak" or "at the set Es/N₀"."""
    if scenario.link.snr_db is not None and not (scenario.fading.enabled and scenario.fading.by_elevation):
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
