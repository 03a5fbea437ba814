"""The frozen parameters of one link, addressed by dotted keys."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from operator import attrgetter
from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from sagin_model.base.errors import InputError
from sagin_model.base.watching import OnRead, Watchable, Watched
from sagin_model.coding.modes import known_mode
from sagin_model.scenario import link_sections, sections
from sagin_model.scenario.coding_section import CodingSection
from sagin_model.scenario.constellation_section import ConstellationSection
from sagin_model.scenario.history import CHOOSING_KEYS, with_nearest_set
from sagin_model.scenario.parameter import Condition, Parameter, unless
from sagin_model.text.coordinates import locator_centre

PLACE_KEYS = ("terminal.latitude_deg", "terminal.longitude_deg")
_MODE_KEYS = ("coding.scheme", "coding.mode")


class Scenario(BaseModel, Watchable):
    """A satellite, a terminal and a waveform. `Scenario()` is the paper's setting.

    Read a parameter as `scenario["fading.m"]`, and make a changed copy with `with_values`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    orbit: sections.OrbitSection = sections.OrbitSection()
    terminal: sections.TerminalSection = sections.TerminalSection()
    window: sections.WindowSection = sections.WindowSection()
    link: link_sections.LinkSection = link_sections.LinkSection()
    satellite_antenna: link_sections.SatelliteAntennaSection = link_sections.SatelliteAntennaSection()
    terminal_antenna: link_sections.TerminalAntennaSection = link_sections.TerminalAntennaSection()
    atmosphere: link_sections.AtmosphereSection = link_sections.AtmosphereSection()
    weather: link_sections.WeatherSection = link_sections.WeatherSection()
    fading: sections.FadingSection = sections.FadingSection()
    receiver: sections.ReceiverSection = sections.ReceiverSection()
    coding: CodingSection = CodingSection()
    constellation: ConstellationSection = ConstellationSection()
    simulation: sections.SimulationSection = sections.SimulationSection()

    def __getitem__(self, key: str) -> Any:
        return _getter(key)(self)

    def with_values(self, values: Mapping[str, object]) -> Self:
        """Return a copy with dotted keys changed, such as `{"fading.m": 4, "link.carrier_hz": "20 GHz"}`."""
        read = {known_key(key): read_value(key, value) for key, value in values.items()}
        read = located_place(values) | _implied_source(read) | read
        changed = with_unchecked_values(self, with_nearest_set(self.orbit, self.window, read))
        if changed.orbit.kind == "elements" and changed.orbit.omm is None:
            raise InputError("orbit.omm: orbit.kind is “elements”, but no element set is given. Open an element file.")
        if read.keys().isdisjoint(_MODE_KEYS):
            return changed
        try:
            return with_unchecked_values(
                changed, {"coding.mode": known_mode(changed.coding.mode, changed.coding.scheme)}
            )
        except InputError as error:
            raise InputError(f"coding.mode: {error}") from None

    def _stand_in(self, on_read: OnRead) -> Watched:
        return _WatchedScenario(self, on_read)


class _WatchedScenario(Watched):
    """Also follows reads by key, and reads from changed copies."""

    __getitem__ = Scenario.__getitem__

    def with_values(self, values: Mapping[str, object]) -> Watched:
        given = set(map(known_key, values))
        for key in ("orbit.kind", *CHOOSING_KEYS) if given & {"orbit.kind", *CHOOSING_KEYS} else ():
            self._on_read(key)
        return _WatchedScenario(
            self._record.with_values(values), lambda key: None if key in given else self._on_read(key)
        )


PARAMETERS: dict[str, Parameter] = {
    key: parameter
    for section, field in Scenario.model_fields.items()
    for key, parameter in field.default.parameters_by_key(section).items()
}
SECTION_TITLES: dict[str, str] = {section: field.default.title for section, field in Scenario.model_fields.items()}


def keys_of(section: str) -> tuple[str, ...]:
    """Return the dotted keys of one section. There must be such a section."""
    return tuple(f"{section}.{name}" for name in Scenario.model_fields[section].default.parameters())


def form_label(key: str) -> str:
    """Return a parameter's label as it stands under its section's title."""
    section, name = key.split(".")
    return Scenario.model_fields[section].default.parameters()[name].label


@lru_cache(maxsize=1024)
def _getter(key: str) -> Callable[[object], Any]:
    return attrgetter(known_key(key))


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


def located_place(values: Mapping[str, object]) -> dict[str, float]:
    """Return both coordinates of a Maidenhead locator that is given for either, or nothing."""
    for key, value in values.items():
        if isinstance(value, str) and known_key(key) in PLACE_KEYS and (centre := locator_centre(value)):
            return dict(zip(PLACE_KEYS, centre, strict=True))
    return {}


def _implied_source(values: Mapping[str, object]) -> dict[str, str]:
    """Whoever gives a pattern or a list of satellites means it to be used."""
    if values.get("constellation.satellites"):
        return {"constellation.source": "elements"}
    return {"constellation.source": "walker"} if "constellation.walker" in values else {}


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
    return next((condition.why_not(scenario[condition.key]) for condition in unmet_conditions(scenario, key)), "")


def unmet_conditions(scenario: Scenario, key: str) -> list[Condition]:
    conditions = _conditions(scenario, key)
    if key.endswith("_antenna.gain_dbi") and key.startswith("terminal") == (scenario.link.direction == "down"):
        conditions += (unless("link.g_over_t_db_k"),)  # it stands for the receiving antenna's peak gain
    return [each for each in conditions if not each.holds(scenario[each.key])]


def is_for_another_choice(scenario: Scenario, key: str) -> bool:
    """Return whether a parameter belongs to a choice that is not made, such as another kind of orbit."""
    choices = (each for each in _conditions(scenario, key) if PARAMETERS[each.key].kind == "choice")
    return not all(condition.holds(scenario[condition.key]) for condition in choices)


def _conditions(scenario: Scenario, key: str) -> tuple[Condition, ...]:
    also = PARAMETERS[key].also
    return () if also and also.holds(scenario[also.key]) else PARAMETERS[key].active


def differences(scenario: Scenario, other: Scenario) -> list[str]:
    """Return the keys in which `scenario` differs from `other`, leaving out those of choices that it has not made."""
    return [
        key
        for key, parameter in PARAMETERS.items()
        if parameter.kind != "history" and scenario[key] != other[key] and not is_for_another_choice(scenario, key)
    ]
