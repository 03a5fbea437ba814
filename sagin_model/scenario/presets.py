"""Named sets of parameter values."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from sagin_model.fading.shadowing import MEASURED_SHADOWING
from sagin_model.scenario.scenario import Scenario, keys_of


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


def _tr_38_821(altitude_km: int, band: str, eirp_dbw: float) -> Preset:
    """Set 1 downlink at 30°. The extra loss is its shadowing margin and scintillation; the gases are computed."""
    carrier_hz, bandwidth_hz, g_over_t_db_k, extra_loss_db, terminal = {
        "S": (2e9, 30e6, -31.6, 5.2, "handheld"),
        "Ka": (20e9, 400e6, 15.9, 0.3, "VSAT"),
    }[band]
    values = _defaults("link", "atmosphere") | {
        "link.carrier_hz": carrier_hz,
        "link.bandwidth_hz": bandwidth_hz,
        "link.tx_power_dbw": eirp_dbw,
        "link.g_over_t_db_k": g_over_t_db_k,
        "link.extra_loss_db": extra_loss_db,
        "receiver.symbol_rate_hz": None,
    }
    del values["link.elevation_deg"]
    name, help_text = f"3GPP TR 38.821 LEO-{altitude_km}, {band} band", f"Set 1 downlink to a {terminal} at 30°."
    return Preset(name, help_text, values, {"orbit.altitude_km": altitude_km, "link.elevation_deg": 30})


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
    _defaults("orbit", "terminal", "link", "atmosphere", "fading", "receiver") | {"window.pass_number": 1},
)

PRESETS: dict[str, tuple[Preset, ...]] = {
    "Link": (
        PAPER_SETTING,
        _tr_38_821(600, "S", 48.8),
        _tr_38_821(1200, "S", 54.8),
        _tr_38_821(600, "Ka", 30.0),
        _tr_38_821(1200, "Ka", 36.0),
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
