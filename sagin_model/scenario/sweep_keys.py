"""What can be swept besides the scenario's own parameters. Each such key stands for one or more of those."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from sagin_model.base.errors import InputError
from sagin_model.ber.constellations import BITS_PER_SYMBOL
from sagin_model.fading.shadowing import MEASURED_SHADOWING
from sagin_model.scenario.parameter import Parameter
from sagin_model.scenario.presets import PRESETS
from sagin_model.scenario.scenario import PARAMETERS, known_key

SNR_KEY, EBN0_KEY, SHADOWING_KEY = "link.snr_db", "ebn0_db", "shadowing"
_PRESETS = dict(zip(MEASURED_SHADOWING, PRESETS["Shadowing"], strict=True))
_SHADOWINGS = {name: {**preset.values, "fading.enabled": True} for name, preset in _PRESETS.items()}

SWEPT_PARAMETERS: dict[str, Parameter] = PARAMETERS | {
    EBN0_KEY: Parameter("Eb/N₀", "Mean SNR per bit.", "dB", (-200, 190), usual=(0, 40), symbol="E_b/N_0", array=True),
    SHADOWING_KEY: Parameter(
        "Shadowing",
        "K, m and the mean power of a measured land-mobile channel.",
        kind="choice",
        choices=tuple((name, preset.name) for name, preset in _PRESETS.items()),
    ),
}
_STANDS_FOR = {EBN0_KEY: (SNR_KEY,), SHADOWING_KEY: tuple(_SHADOWINGS["light"])}


def swept_key(key: str) -> str:
    """Return a key in its own spelling, or refuse it. These keys may also be written with their section."""
    spelled = str(key).strip().lower()
    own = {f"link.{EBN0_KEY}": EBN0_KEY, f"fading.{SHADOWING_KEY}": SHADOWING_KEY}.get(spelled, spelled)
    return own if own in _STANDS_FOR else known_key(key)


def read_swept(key: str, value: object) -> Any:
    """Return a JSON value or typed text as a value of `key`; a refusal names the key."""
    try:
        return SWEPT_PARAMETERS[key].read(value)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def keys_set_by(key: str) -> tuple[str, ...]:
    return _STANDS_FOR.get(key, (key,))


def require_apart(keys: Iterable[str]) -> None:
    """Refuse sweeps of which one would undo another."""
    for first, second in combinations(keys, 2):
        if first == second:
            raise InputError(f"{first} is in two sweeps.")
        if not set(keys_set_by(first)).isdisjoint(keys_set_by(second)):
            setter, other = (first, second) if first in _STANDS_FOR else (second, first)
            raise InputError(f"A sweep of {setter} sets {other}, so that cannot be swept too.")


def scenario_values(swept: Mapping[str, Any], modulation: str) -> dict[str, Any]:
    """Return the scenario's parameters that swept values set. Es/N₀ is Eb/N₀ times the bits in a symbol.

    >>> round(float(scenario_values({"ebn0_db": 10}, "16qam")["link.snr_db"]), 2)
    16.02
    """
    values = {key: value for key, value in swept.items() if key in PARAMETERS}
    if SHADOWING_KEY in swept:
        values |= _SHADOWINGS[swept[SHADOWING_KEY]]
    if EBN0_KEY in swept:
        values[SNR_KEY] = swept[EBN0_KEY] + 10 * np.log10(BITS_PER_SYMBOL[modulation])
    return values
