"""Which fields differ from their defaults, and the values that put them back."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from sagin_model.scenario.scenario import PARAMETERS, Scenario, is_for_another_choice
from sagin_model.scenario.start_time import resolve_times

DEFAULTS = Scenario()
_LAUNCHED = datetime.now(UTC) - timedelta(minutes=1)
_FROM_A_FILE = ("element_set", "pattern", "members")


def changed_keys(scenario: Scenario) -> list[str]:
    """Return the keys that differ from their defaults, leaving out those of choices that are not made."""
    return [key for key in PARAMETERS if differs(scenario, key) and not is_for_another_choice(scenario, key)]


def differs(scenario: Scenario, key: str) -> bool:
    """An empty time is filled in at once, so a time is at its default if leaving it empty can have given it."""
    value, kind = scenario[key], PARAMETERS[key].kind
    if kind == "history" or value == DEFAULTS[key]:
        return False
    if kind != "time":
        return True
    if key == "window.start" and _LAUNCHED <= value <= datetime.now(UTC):
        return False
    return bool(value != resolve_times(scenario.with_values({key: None}))[0][key])


def default_values(scenario: Scenario, keys: Iterable[str]) -> dict[str, object]:
    """Return the defaults of those keys that differ, and of the keys that could not stay as they are without them."""
    reset = [key for key in keys if differs(scenario, key)]
    kept: dict[str, object] = {}  # giving a value may imply the choice that it belongs to, which a reset must not
    for key in tuple(reset):
        choices = [each.key for each in PARAMETERS[key].active if PARAMETERS[each.key].kind == "choice"]
        if is_for_another_choice(scenario, key):
            kept |= {choice: scenario[choice] for choice in choices}
        elif PARAMETERS[key].kind in _FROM_A_FILE:
            reset += choices
    reset += ["orbit.history"] * ("orbit.omm" in reset) + ["coding.mode"] * ("coding.scheme" in reset)
    return kept | {key: DEFAULTS[key] for key in reset}


def default_text(scenario: Scenario, key: str, decimal_comma: bool) -> str:
    """Return what a reset leads to. Without its file, a choice goes back too."""
    choices = (each for each in default_values(scenario, [key]) if PARAMETERS[each].kind == "choice")
    shown = next(choices, key) if PARAMETERS[key].kind in _FROM_A_FILE else key
    return PARAMETERS[shown].show(DEFAULTS[shown], decimal_comma)
