"""What the form shows beside its fields: the value of one that is left empty, and where a moving terminal is."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from sagin_model.base.arrays import Floats
from sagin_model.base.work import Progress
from sagin_model.link.absorption import optical_thickness_db
from sagin_model.orbit import frames
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.budget import present_budget
from sagin_model.studies.constellation import has_constellation
from sagin_model.studies.derived import link_elevation_deg, residual_doppler_hz, symbol_rate_hz
from sagin_model.studies.geometry import chosen_pass, terminal_of, window_s
from sagin_model.studies.link_ends import noise_temperature_k


@dataclass(frozen=True)
class Derivation:
    """How an empty parameter gets its value. `source` says so, where the parameter's own word for empty does not."""

    value: Callable[[Scenario, Progress], Floats | None]
    source: str = ""


def _from_budget(column: str, per_unit: Floats = 1.0) -> Callable[[Scenario, Progress], Floats]:
    return lambda scenario, progress: present_budget(scenario, progress)[column][0] / per_unit


DERIVATIONS = {
    "link.elevation_deg": Derivation(link_elevation_deg),
    "link.snr_db": Derivation(_from_budget("snr_db")),
    "link.g_over_t_db_k": Derivation(_from_budget("g_over_t_db_k"), "computed"),
    "link.noise_temperature_k": Derivation(lambda scenario, _: noise_temperature_k(scenario), "computed"),
    "atmosphere.optical_thickness": Derivation(_from_budget("absorption_db", optical_thickness_db(1.0))),
    "fading.residual_doppler_hz": Derivation(lambda scenario, _: residual_doppler_hz(scenario)),
    "receiver.symbol_rate_hz": Derivation(lambda scenario, _: symbol_rate_hz(scenario)),
}


def derived_value(scenario: Scenario, key: str, progress: Progress) -> float | None:
    """Return the number that stands in for an empty parameter, at the link elevation, or None if there is none."""
    value = None if scenario[key] is not None else DERIVATIONS[key].value(scenario, progress)
    return float(value) if value is not None and math.isfinite(value) else None


def terminal_later_deg(scenario: Scenario, progress: Progress) -> tuple[float, float]:
    """Return the terminal's latitude and longitude at the chosen pass's peak, or as a constellation's window ends."""
    time_s = window_s(scenario)[1] if has_constellation(scenario) else chosen_pass(scenario, progress)[1].peak_s
    position_m = frames.to_earth_fixed(terminal_of(scenario).state(time_s).position_m, time_s)
    latitude_deg, longitude_deg, _ = frames.to_geodetic(position_m)
    return float(latitude_deg[0]), float(longitude_deg[0])
