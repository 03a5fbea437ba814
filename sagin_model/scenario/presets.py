"""Named sets of parameter values."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

from sagin_model.fading.shadowing import MEASURED_SHADOWING
from sagin_model.scenario.scenario import PARAMETERS, Scenario


@dataclass(frozen=True)
class Preset:
    name: str
    help: str
    values: Mapping[str, object]


def _defaults(*sections: str) -> dict[str, object]:
    return {key: Scenario()[key] for key in PARAMETERS if key.split(".")[0] in sections}


def _tr_38_821(altitude_km: int, band: str, eirp_dbw: float) -> Preset:
    """Set 1 downlink at 30°. The extra loss is its shadowing margin and scintillation; the gases are computed."""
    carrier_hz, bandwidth_hz, g_over_t_db_k, extra_loss_db, terminal = {
        "S": (2e9, 30e6, -31.6, 5.2, "handheld"),
        "Ka": (20e9, 400e6, 15.9, 0.3, "VSAT"),
    }[band]
    values = _defaults("link", "atmosphere") | {
        "orbit.kind": "designed",
        "orbit.altitude_km": altitude_km,
        "window.pass_number": 1,
        "link.carrier_hz": carrier_hz,
        "link.bandwidth_hz": bandwidth_hz,
        "link.tx_power_dbw": eirp_dbw,
        "link.g_over_t_db_k": g_over_t_db_k,
        "link.extra_loss_db": extra_loss_db,
        "link.elevation_deg": 30,
    }
    return Preset(f"3GPP TR 38.821 LEO-{altitude_km}, {band} band", f"Set 1 downlink to a {terminal} at 30°.", values)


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
