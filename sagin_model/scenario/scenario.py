"""The frozen parameters of one link, addressed by dotted keys."""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from sagin_model.base.errors import InputError
from sagin_model.scenario import sections
from sagin_model.scenario.parameter import Parameter


class Scenario(BaseModel):
    """A satellite, a terminal and a waveform. `Scenario()` is the paper's setting.

    Read a parameter as `scenario["fading.m"]`, and make a changed copy with `with_values`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    orbit: sections.OrbitSection = sections.OrbitSection()
    terminal: sections.TerminalSection = sections.TerminalSection()
    window: sections.WindowSection = sections.WindowSection()
    link: sections.LinkSection = sections.LinkSection()
    atmosphere: sections.AtmosphereSection = sections.AtmosphereSection()
    fading: sections.FadingSection = sections.FadingSection()
    receiver: sections.ReceiverSection = sections.ReceiverSection()
    simulation: sections.SimulationSection = sections.SimulationSection()

    def __getitem__(self, key: str) -> Any:
        section, name = known_key(key).split(".")
        return getattr(getattr(self, section), name)

    def with_values(self, values: Mapping[str, object]) -> Self:
        """Return a copy with dotted keys changed, such as `{"fading.m": 4, "link.carrier_hz": "20 GHz"}`."""
        changed = with_unchecked_values(self, {known_key(key): read_value(key, value) for key, value in values.items()})
        if changed.orbit.kind == "elements" and changed.orbit.omm is None:
            raise InputError("orbit.omm: orbit.kind is “elements”, but no element set is given. Open an element file.")
        return changed


PARAMETERS: dict[str, Parameter] = {
    f"{section}.{name}": parameter
    for section, field in Scenario.model_fields.items()
    for name, parameter in field.default.parameters().items()
}
_BUDGET_ONLY_KEYS = tuple(
    f"link.{name}"
    for name in ("tx_power_dbw", "antenna_gain_dbi", "extra_loss_db", "noise_density_dbm_hz", "g_over_t_db_k")
)


def known_key(key: str) -> str:
    """Return a dotted key in its own spelling, or refuse it and suggest the nearest."""
    if key in PARAMETERS:
        return key
    spelled = str(key).strip().lower()
    if spelled in PARAMETERS:
        return spelled
    raise InputError(f"{str(key)[:80]}: unknown key.{suggestion(spelled, PARAMETERS)}")


def suggestion(key: str, candidates: Iterable[str]) -> str:
    """Return " Did you mean …?" for the nearest candidate, also by its last part alone, or nothing."""
    full = list(candidates)
    by_name = {candidate.rpartition(".")[2]: candidate for candidate in reversed(full)}
    name = key[:80].rpartition(".")[2]
    nearest = (
        difflib.get_close_matches(key[:80], full, 1, 0.85)
        or [by_name[match] for match in difflib.get_close_matches(name, by_name, 1, 0.7)]
        or [candidate for short, candidate in by_name.items() if short.startswith(f"{name}_")]
        or difflib.get_close_matches(key[:80], full, 1, 0.5)
    )
    return f" Did you mean {nearest[0]}?" if nearest else ""


def read_value(key: str, value: object) -> Any:
    """Return a JSON value or typed text as the value of `key`; a refusal names the key."""
    key = known_key(key)
    try:
        return PARAMETERS[key].read(value)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def with_unchecked_values(scenario: Any, values: Mapping[str, object]) -> Any:
    """Put values that were already read, or arrays of them for a sweep, into a copy of the scenario."""
    by_section: dict[str, dict[str, object]] = {}
    for key, value in values.items():
        section, name = key.split(".")
        by_section.setdefault(section, {})[name] = value
    return scenario.model_copy(
        update={name: getattr(scenario, name).model_copy(update=update) for name, update in by_section.items()}
    )


def unused_reason(scenario: Scenario, key: str) -> str:
    """Return why a parameter has no effect in this scenario, or nothing if it has one."""
    kinds = PARAMETERS[key].orbit_kinds
    if kinds and scenario.orbit.kind not in kinds:
        return f"orbit.kind is {scenario.orbit.kind}"
    if key in _BUDGET_ONLY_KEYS and scenario.link.snr_db is not None:
        return "link.snr_db replaces the budget"
    if key == "link.noise_density_dbm_hz" and scenario.link.g_over_t_db_k is not None:
        return "link.g_over_t_db_k replaces it"
    if key == "atmosphere.water_vapour_g_m3" and scenario.atmosphere.optical_thickness is not None:
        return "atmosphere.optical_thickness replaces it"
    if key in ("fading.k_db", "fading.m", "fading.mean_power_db") and scenario.fading.by_elevation:
        return "fading.by_elevation replaces it"
    if key == "receiver.pilot_boost_db" and not scenario.receiver.pilot_noise:
        return "receiver.pilot_noise is off"
    return ""


def in_form_words(message: str) -> str:
    """Return a message with each dotted key replaced by the parameter's label, as the form shows it."""
    return re.sub(
        r"\b[a-z]+\.[a-z][a-z0-9_]*",
        lambda key: f"“{PARAMETERS[key[0]].label}”" if key[0] in PARAMETERS else key[0],
        message,
    )


def differences(scenario: Scenario, other: Scenario) -> list[str]:
    """Return the keys in which `scenario` differs from `other`, leaving out orbit keys that it does not use."""
    return [
        key
        for key, parameter in PARAMETERS.items()
        if scenario[key] != other[key] and not (parameter.orbit_kinds and unused_reason(scenario, key))
    ]
