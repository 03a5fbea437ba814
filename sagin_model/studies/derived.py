"""The value in force for each parameter that may be left empty, or that another one replaces."""

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import Floats
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.fading.channel import motion_doppler_hz
from sagin_model.fading.shadowing import FIT_ELEVATION_RANGE_DEG, NO_SHADOWING, Shadowing, shadowing_by_elevation
from sagin_model.link.refraction import aim_ray
from sagin_model.orbit.look import look
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.sections import FadingSection
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.geometry import chosen_pass
from sagin_model.text.quantities import format_quantity

_ELEVATION_SLACK_DEG = 1.0  # refraction lifts a satellite by less than this


def residual_doppler_hz(scenario: Scenario) -> float:
    """Return the Doppler of the scatter, which is 0 where there is none."""
    if not scenario.fading.enabled:
        return 0.0
    if scenario.fading.residual_doppler_hz is not None:
        return scenario.fading.residual_doppler_hz
    return float(motion_doppler_hz(scenario.terminal.speed_m_s, scenario.link.carrier_hz))


def symbol_rate_hz(scenario: Scenario) -> float:
    rate_hz = scenario.receiver.symbol_rate_hz
    return scenario.link.bandwidth_hz if rate_hz is None else rate_hz


def symbol_rate_notes(scenario: Scenario) -> list[str]:
    """Warn of symbols that come faster than the band can carry them."""
    if scenario.receiver.symbol_rate_hz is None:
        return []
    rates_hz, bandwidths_hz = np.broadcast_arrays(scenario.receiver.symbol_rate_hz, scenario.link.bandwidth_hz)
    worst = np.argmax(rates_hz / bandwidths_hz)
    rate_hz, bandwidth_hz = rates_hz.flat[worst], bandwidths_hz.flat[worst]
    if rate_hz <= bandwidth_hz:
        return []
    return [
        f"{format_quantity(rate_hz, 'Bd', digits=6)} does not fit in a bandwidth of "
        f"{format_quantity(bandwidth_hz, 'Hz', digits=6)}, so no real link reaches this BER or data rate. "
        "Lower receiver.symbol_rate_hz or raise link.bandwidth_hz."
    ]


def pilot_delay_notes(scenario: Scenario) -> list[str]:
    """Warn of a pilot that is nearer to the data than two symbols can be. A sweep of the delay needs no warning."""
    delay_s = scenario.receiver.pilot_delay_s
    if np.ndim(delay_s) or not delay_s:
        return []
    if not (np.any(residual_doppler_hz(scenario)) or np.any(scenario.receiver.carrier_offset_hz)):
        return []
    symbol_s = 1 / float(np.min(symbol_rate_hz(scenario)))
    if delay_s >= symbol_s * (1 - 1e-9):
        return []
    return [
        f"A pilot delay of {format_quantity(delay_s, 's', digits=3)} is shorter than one symbol of "
        f"{format_quantity(symbol_s, 's', digits=3)}. No symbol lies that near a pilot, so a real link has a higher "
        "BER. Raise receiver.pilot_delay_s or receiver.symbol_rate_hz."
    ]


def turns_past_half_a_cycle(scenario: Scenario, offset_hz: Floats) -> NDArray[np.bool_]:
    """Return where an offset turns some symbol between the pilot and the data right round to the other side."""
    return np.abs(offset_hz) * (scenario.receiver.pilot_delay_s + scenario.receiver.sync_error_s) > np.float64(0.5)


def symbol_turn_notes(scenario: Scenario, offset_hz: Floats) -> list[str]:
    if not np.any(offset_hz) or np.all(np.abs(offset_hz) <= symbol_rate_hz(scenario) / 10):
        return []
    return [
        "The carrier offset is over a tenth of the symbol rate. Its turn within one symbol is left out, so a real link "
        "has a higher BER."
    ]


def offset_notes(scenario: Scenario, offset_hz: Floats) -> list[str]:
    """Warn of an offset at which the model's BER is too hopeful."""
    notes = symbol_turn_notes(scenario, offset_hz)
    if np.any(turns_past_half_a_cycle(scenario, offset_hz)):
        notes.append(
            "The carrier offset turns the signal by over half a cycle between pilot and data. The BER dips at each "
            "whole cycle, but only for symbols at exactly this delay: the link fails there too."
        )
    return notes


def waveform_notes(scenario: Scenario, offset_hz: Floats | None = None) -> list[str]:
    """Return the warnings that put a BER itself in doubt, and so come before all others."""
    offset = offset_notes(scenario, scenario.receiver.carrier_offset_hz if offset_hz is None else offset_hz)
    return [*symbol_rate_notes(scenario), *pilot_delay_notes(scenario), *offset]


def link_elevation_deg(scenario: Scenario, progress: Progress) -> float:
    """Return the apparent elevation for all that is not along the pass."""
    elevation_deg = scenario.link.elevation_deg
    return _apparent_peak_deg(scenario, progress=progress) if elevation_deg is None else elevation_deg


def link_elevation_words(scenario: Scenario, progress: Progress) -> str:
    """Return text such as "80° elevation" or "the 16.1° peak"."""
    elevation_deg = scenario.link.elevation_deg
    if elevation_deg is None:
        return f"the {link_elevation_deg(scenario, progress):.1f}° peak".replace("-", "−")
    return f"{elevation_deg:g}° elevation".replace("-", "−")


def unreached_elevation_notes(scenario: Scenario, progress: Progress) -> list[str]:
    """Warn if the link elevation is one that the chosen pass never reaches. A sweep of it needs no warning."""
    elevation_deg = scenario.link.elevation_deg
    if elevation_deg is None or np.ndim(elevation_deg):
        return []
    try:
        designed = scenario.orbit.kind == "designed"  # its peak is known without a search
        peak_deg = (
            scenario.orbit.peak_elevation_deg if designed else chosen_pass(scenario, progress)[1].peak_elevation_deg
        )
    except InputError:
        return []
    if elevation_deg <= peak_deg + _ELEVATION_SLACK_DEG:
        return []
    return [
        f"This pass {'is designed to peak' if designed else 'peaks'} at {peak_deg:.0f}°, but these numbers are for "
        f"{elevation_deg:g}°. Leave link.elevation_deg empty to get those of the peak."
    ]


def shadowing_at(scenario: Scenario, elevation_deg: Floats) -> tuple[Shadowing | FadingSection, list[str]]:
    """Return the scenario's own K, m and mean power, or their fit at these apparent elevations."""
    if not scenario.fading.enabled:
        return NO_SHADOWING, []
    if not scenario.fading.by_elevation:
        return scenario.fading, []
    low, high = FIT_ELEVATION_RANGE_DEG
    outside = np.any((np.asarray(elevation_deg) < low) | (np.asarray(elevation_deg) > high))
    note = f"The shadowing fit covers elevations of {low:g}° to {high:g}°, and is held at those ends beyond them."
    return shadowing_by_elevation(np.nan_to_num(elevation_deg)), [note] if outside else []


def present_shadowing(scenario: Scenario, progress: Progress) -> tuple[Shadowing | FadingSection, list[str]]:
    """Return the shadowing at the link elevation, which is looked for only if it matters."""
    if not (scenario.fading.enabled and scenario.fading.by_elevation):
        return shadowing_at(scenario, np.nan)
    shadowing, notes = shadowing_at(scenario, link_elevation_deg(scenario, progress))
    return shadowing, [*unreached_elevation_notes(scenario, progress), *notes]


@cached
def _apparent_peak_deg(scenario: Scenario, progress: Progress) -> float:
    found, chosen = chosen_pass(scenario, progress)
    seen = look(found.orbit, found.terminal, chosen.peak_s)
    apparent_deg = aim_ray(seen.elevation_deg, seen.range_m, scenario.terminal.altitude_m).apparent_elevation_deg[0]
    if np.isnan(apparent_deg):
        raise InputError("Even at the peak of this pass no ray reaches the satellite. Choose another pass.")
    return float(apparent_deg)
