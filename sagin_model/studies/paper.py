"""The numbers that the paper states, beside ours, computed on the spot."""

from collections.abc import Iterator

import numpy as np

from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.orbit.ellipse import period_excess_s
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.studies.ber import ber
from sagin_model.studies.budget import budget
from sagin_model.studies.correlation import correlation
from sagin_model.studies.engine.sweeps import make_sweep
from sagin_model.studies.orbit import orbit_shape
from sagin_model.studies.timeline import plotted_timeline

_OVERHEAD_PASS = {
    "terminal.latitude_deg": 0,
    "terminal.longitude_deg": 0,
    "orbit.inclination_deg": 0,
    "orbit.peak_elevation_deg": 90,
}
_REMARK_1_GM_M3_S2 = 6.6743e-11 * (5.972e24 + 500)
_REMARK_1_PERIGEE_M = 6371e3 + 300e3

_Row = tuple[str, str, float, float, str]


def paper_numbers(progress: Progress = no_progress) -> Table:
    rows = [*_orbit_rows(progress), *_link_rows(progress)]
    names = ("quantity", "unit", "paper", "ours", "remark")
    return Table({name: np.array(column) for name, column in zip(names, zip(*rows, strict=True), strict=True)})


def _orbit_rows(progress: Progress) -> Iterator[_Row]:
    for eccentricity, stated_s in ((1e-4, 0.8135), (1e-3, 8.1440)):
        excess_s = float(period_excess_s(_REMARK_1_PERIGEE_M, eccentricity, _REMARK_1_GM_M3_S2))
        yield (
            f"Period's excess over the circle, e = {eccentricity:g}",
            "s",
            stated_s,
            excess_s,
            "Agrees, with Remark 1's constants.",
        )
    overhead = PAPER_SCENARIO.with_values(_OVERHEAD_PASS)
    along = plotted_timeline(overhead, progress=progress)
    yield (
        "Length of the pass",
        "s",
        317,
        along["elapsed_s"][-1],
        "Agrees for an overhead, equatorial, prograde pass and a 10° mask.",
    )
    speed_m_s = orbit_shape(overhead)["perigee_speed_m_s"][0]
    yield ("Speed at 300 km", "m/s", 7903.5, speed_m_s, "The paper's figure is the orbital speed at the surface.")
    yield (
        "Clock lag over the pass, velocity part",
        "s",
        1.1e-7,
        -along["clock_velocity_s"][-1],
        "Follows from the speed.",
    )
    yield (
        "Clock lag over the pass, both parts",
        "s",
        3.3e-7,
        -along["clock_offset_s"][-1],
        "The paper's figure leaves out Φ₀. Both are under 1 µs.",
    )
    polar = plotted_timeline(
        overhead.with_values({"orbit.inclination_deg": 90, "terminal.min_elevation_deg": 0}), progress=progress
    )
    yield (
        "Highest Doppler at 2 GHz",
        "Hz",
        1e5,
        polar["doppler_hz"].max(),
        "A polar pass, at the horizon. The paper gives an order of magnitude.",
    )


def _link_rows(progress: Progress) -> Iterator[_Row]:
    powers_dbw = (25, 30, 35)
    snr_db = budget(PAPER_SCENARIO, (make_sweep("link.tx_power_dbw", powers_dbw),), progress)["snr_db"]
    for power_dbw, stated_db, ours_db in zip(powers_dbw, (6.820, 11.820, 16.820), snr_db, strict=True):
        yield (
            f"Es/N₀ at {power_dbw} dBW",
            "dB",
            stated_db,
            ours_db,
            "Agrees. The paper gives no optical thickness; ours is ITU-R P.676.",
        )
    still = correlation(PAPER_SCENARIO.with_values({"receiver.pilot_delay_s": 0}))
    yield (
        "Power correlation at zero delay",
        "",
        still["rho_sr_printed"][0],
        still["rho_sr"][0],
        "From the printed formula, whose variance has 6b₀Ω for 4b₀Ω.",
    )
    for level_db in (10, 20, 30):
        scenario = PAPER_SCENARIO.with_values({"link.snr_db": level_db})
        printed, exact = (ber(scenario, (), model, progress)["ber"][0] for model in ("printed", "exact"))
        yield (
            f"BER at Es/N₀ = {level_db} dB",
            "",
            printed,
            exact,
            "The printed formulas, evaluated, beside the exact BER.",
        )
