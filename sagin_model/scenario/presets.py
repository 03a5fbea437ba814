"""Named sets of parameter values."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from sagin_model.fading.shadowing import MEASURED_SHADOWING
from sagin_model.scenario import tr_38_821
from sagin_model.scenario.scenario import Scenario, keys_of

_BUDGET_SECTIONS = ("link", "satellite_antenna", "terminal_antenna", "atmosphere")


@dataclass(frozen=True)
class Preset:
    """`for_designed_pass` holds values that are set only while no satellite of the user's own is chosen."""

    name: str
    help: str
    values: Mapping[str, object]
    for_designed_pass: Mapping[str, object] = field(default_factory=dict)

    def values_for(self, scenario: Scenario) -> tuple[dict[str, object], list[str]]:
        """Return the values to set in this scenario, and a note on what becomes of its satellite."""
        if scenario.orbit.kind == "designed":
            return {**self.values, **self.for_designed_pass}, []
        omm = scenario.orbit.omm
        satellite = omm.label if scenario.orbit.kind == "elements" and omm else "your Kepler ellipse"
        if "orbit.kind" in self.values:
            return dict(self.values), [
                f"This preset has its own orbit, which replaced {satellite}. Undo brings it back."
            ]
        kept = (
            f"The preset set the link, and kept {satellite} and the link elevation. "
            "For the preset's own orbit, set orbit.kind to Designed pass and choose it again."
        )
        return dict(self.values), [kept] if self.for_designed_pass else []


def _defaults(*sections: str) -> dict[str, object]:
    return {key: Scenario()[key] for section in sections for key in keys_of(section)}


def _tr_38_821(set_number: int, orbit: str, band: str, direction: str) -> Preset:
    values = _defaults(*_BUDGET_SECTIONS) | tr_38_821.link_values(set_number, orbit, band, direction)
    values |= {"receiver.symbol_rate_hz": None, "weather.exceeded_pct": None}
    del values["link.elevation_deg"]
    elevation_deg, terminal = tr_38_821.elevation_deg(set_number, orbit), tr_38_821.TERMINALS[band].name
    return Preset(
        f"Set {set_number}, {orbit}, {band} band, {direction}link",
        f"TR 38.821's {direction}link {'to' if direction == 'down' else 'from'} a {terminal} at {elevation_deg:g}°.",
        values,
        {"orbit.altitude_km": tr_38_821.ALTITUDES_KM[orbit], "link.elevation_deg": elevation_deg},
    )


def _site(name: str, *numbers: float) -> Preset:
    keys = ("terminal.latitude_deg", "terminal.longitude_deg", "terminal.altitude_m", *keys_of("weather")[1:])
    help_text = f"Puts the terminal on the ground in {name}, with the climate of the ITU's validation examples."
    return Preset(name, help_text, dict(zip(keys, numbers, strict=True)))


def _shadowing(name: str) -> Preset:
    values = {f"fading.{key}": round(float(value), 4) for key, value in asdict(MEASURED_SHADOWING[name]).items()}
    help_text = "Measured on a land-mobile satellite channel (Abdi et al. 2003)."
    return Preset(f"{name.capitalize()} shadowing", help_text, values | {"fading.by_elevation": False})


def _terminal(name: str, altitude_m: float, speed_m_s: float) -> Preset:
    values = {"terminal.altitude_m": altitude_m, "terminal.speed_m_s": speed_m_s, "fading.residual_doppler_hz": None}
    return Preset(name, f"{speed_m_s:g} m/s at {altitude_m:g} m; the residual Doppler follows the speed.", values)


# The paper names no date. This one only fixes where the stars are, which changes none of its numbers.
PAPER_SCENARIO = Scenario().with_values({"window.start": "2026-01-01T12:00:00Z"})
PAPER_SETTING = Preset(
    "The paper's setting",
    "A 300 km orbit, 2 GHz, K = 12 dB, m = 8, 100 Hz and 0.2 ms, to a terminal at rest.",
    _defaults("orbit", "terminal", *_BUDGET_SECTIONS, "weather", "fading", "receiver", "coding")
    | {"window.pass_number": 1, "constellation.source": "none"},
)

# By the title of their menu. Those with none stand at the top.
PRESETS: dict[str, tuple[Preset, ...]] = {
    "": (PAPER_SETTING,),
    **{
        f"3GPP TR 38.821 {direction}links": tuple(_tr_38_821(*each, direction) for each in tr_38_821.SATELLITES)
        for direction in ("down", "up")
    },
    "Site and climate": (
        _site("Addis Ababa", 9.05, 38.7, 2540, 42.91, 4.784, 0.1447, 61.73),
        _site("Kuala Lumpur", 3.133, 101.7, 51, 99.15, 4.958, 0.2674, 128.14),
        _site("London", 51.5, -0.14, 31, 26.48, 2.453, 0.395, 50.39),
        _site("Miami", 25.78, -80.22, 9, 78.3, 4.569, 0.1594, 113.27),
        _site("New Delhi", 28.717, 77.3, 209, 63.62, 5.258, 0.173, 75.66),
        _site("Rome", 41.9, 12.49, 46, 33.94, 3.047, 0.1851, 61.22),
    ),
    "Shadowing": tuple(map(_shadowing, MEASURED_SHADOWING)),
    "Terminal": (
        _terminal("Pedestrian", 1.5, 1.4),
        _terminal("Car", 1.5, 30),
        _terminal("Train", 4, 83),
        _terminal("UAV", 120, 20),
        _terminal("Airliner", 11_000, 250),
        _terminal("High-altitude platform", 20_000, 25),
    ),
}
