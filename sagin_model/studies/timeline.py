"""A pass, moment by moment: from the orbit to the BER."""

from collections.abc import Sequence

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import SECONDS_PER_DAY, SPEED_OF_LIGHT_M_S
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, posix_seconds, utc_column
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.ber.along_pass import smooth_exact_ber
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.link.refraction import Ray, aim_ray
from sagin_model.orbit.clocks import clock_offsets, sagnac_delay_s, shapiro_delay_s
from sagin_model.orbit.doppler import circular_doppler_hz, doppler_hz, doppler_rate_hz_s
from sagin_model.orbit.look import look
from sagin_model.orbit.passes import Pass
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.budget import budget_along, per_bit_db
from sagin_model.studies.delivery import Delivery, delivery_along, step_bits
from sagin_model.studies.derived import shadowing_at, symbol_rate_hz, waveform_notes
from sagin_model.studies.element_notes import age_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.column_order import in_released_order
from sagin_model.studies.engine.commands import Option, command
from sagin_model.studies.geometry import chosen_pass, window_s
from sagin_model.studies.modem import is_coded
from sagin_model.studies.operating import estimator_notes, point_at, timing_of
from sagin_model.studies.tracking import pass_offset_hz
from sagin_model.text.quantities import parse_quantity
from sagin_model.text.times import parse_time

TIMELINE_ROW_LIMIT = 250_000
FURTHEST_FROM_PASS_S = 366 * SECONDS_PER_DAY
_DEFAULT_STEPS_S = (1, 10, 60, 600, 3600, 86_400)
_ROWS_AT_ONCE = 5000
_PLOTTED_ROWS = (401, 4001)
_LONGEST_PLOTTED_STEP_S = 30


def _typed_times_s(texts: list[str]) -> list[float]:
    return [parse_time(text).timestamp() for text in ",".join(texts).split(",")]


@command(
    "Doppler, delay, clocks, SNR, BER and data rate along the chosen pass",
    Option("--step", "step_s", "seconds between rows; 1 for a low orbit", "S", lambda text: parse_quantity(text, "s")),
    Option("--at", "at_s", "ISO 8601 times, in place of even steps", "TIME,...", _typed_times_s, repeated=True),
)
def timeline(
    scenario: Scenario,
    step_s: float | None = None,
    at_s: Sequence[float] | None = None,
    progress: Progress = no_progress,
) -> Table:
    """Return the chosen pass from rise to set in steps of `step_s`, or at the POSIX times `at_s`."""
    if step_s is not None and at_s is not None:
        raise InputError("Give a step (--step, `step_s`) or times (--at, `at`), not both.")
    _, chosen = chosen_pass(scenario, progress)
    time_s = _stepped_times(chosen, step_s) if at_s is None else checked_times(chosen, at_s)
    pieces = np.array_split(time_s, -(-len(time_s) // _ROWS_AT_ONCE))
    parts = []
    for index, piece in enumerate(pieces):
        share = share_of(progress, index, len(pieces))
        motion = motion_at(scenario, piece, share)
        link = link_along(scenario, motion)
        part = _joined(scenario, motion, link, at_s is None, share)
        data = delivery_at(scenario, motion, link, share, part["ber"]).columns()
        parts.append(Table(part | data, [*part.notes, *data.notes]))
    notes = [*_pass_notes(scenario, time_s, progress), *(note for part in parts for note in part.notes)]
    if time_s.min() < chosen.rise_s - 1e-3 or time_s.max() > chosen.set_s + 1e-3:
        notes.append(
            f"Some times are outside pass {scenario.window.pass_number}. The clock offset still counts from its rise, "
            "and below the horizon the path, SNR and BER are empty."
        )
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    whole = plotted_data(scenario, progress)
    columns["delivered_bits"] = np.interp(columns["elapsed_s"], whole["elapsed_s"], whole["delivered_bits"])
    return in_released_order("timeline", columns, notes)


def motion_at(scenario: Scenario, time_s: FloatArray, progress: Progress) -> Table:
    """Return the geometry, Doppler and clocks of the chosen pass at some times."""
    found, chosen = chosen_pass(scenario, progress)
    pair, carrier_hz = (found.orbit, found.terminal), scenario.link.carrier_hz
    seen = look(*pair, time_s)
    shift_hz = doppler_hz(seen.range_rate_m_s, carrier_hz)
    circular_hz = circular_doppler_hz(*pair, chosen, time_s, carrier_hz)
    clocks = clock_offsets(*pair, chosen.rise_s, time_s)
    columns = {
        "time_utc": utc_column(time_s),
        "elapsed_s": time_s - chosen.rise_s,
        "elevation_deg": seen.elevation_deg,
        "azimuth_deg": seen.azimuth_deg,
        "range_m": seen.range_m,
        "delay_s": seen.range_m / SPEED_OF_LIGHT_M_S,
        "doppler_hz": shift_hz,
        "doppler_rate_hz_s": doppler_rate_hz_s(*pair, time_s, carrier_hz),
        "doppler_circular_hz": circular_hz,
        "doppler_circular_error_hz": shift_hz - circular_hz,
        "clock_velocity_s": clocks.velocity_s,
        "clock_gravity_s": clocks.gravity_s,
        "clock_offset_s": clocks.offset_s,
        "relativistic_shift_hz": clocks.rate * carrier_hz,
        "sagnac_delay_s": sagnac_delay_s(*pair, time_s),
        "shapiro_delay_s": shapiro_delay_s(*pair, time_s),
    }
    return Table(columns)


@cached
def motion_at_time(scenario: Scenario, time_s: float, progress: Progress) -> Table:
    return motion_at(scenario, np.array([time_s]), progress)


@cached
def link_at_time(scenario: Scenario, time_s: float, progress: Progress) -> Table:
    return link_along(scenario, motion_at_time(scenario, time_s, progress=progress))


@cached
def delivery_at_time(scenario: Scenario, time_s: float, progress: Progress) -> Delivery:
    motion, link = (study(scenario, time_s, progress=progress) for study in (motion_at_time, link_at_time))
    return delivery_at(scenario, motion, link, progress)


def even_times_s(chosen: Pass) -> FloatArray:
    """Return the times, from rise to set, at which a pass is drawn and added up."""
    return np.linspace(
        chosen.rise_s, chosen.set_s, int(np.clip(chosen.duration_s / _LONGEST_PLOTTED_STEP_S, *_PLOTTED_ROWS))
    )


@cached
def plotted_motion(scenario: Scenario, progress: Progress) -> Table:
    _, chosen = chosen_pass(scenario, progress)
    time_s = even_times_s(chosen)
    return Table(motion_at(scenario, time_s, progress), _pass_notes(scenario, time_s, progress))


@cached
def plotted_link(scenario: Scenario, progress: Progress) -> Table:
    return link_along(scenario, plotted_motion(scenario, progress=progress))


@cached
def plotted_timeline(scenario: Scenario, progress: Progress) -> Table:
    """Return the timeline at even steps, fine enough to draw. A change of fading reuses its geometry and rays."""
    motion = plotted_motion(scenario, progress=progress)
    return _joined(scenario, motion, plotted_link(scenario, progress=progress), True, progress)


@cached
def plotted_delivery(scenario: Scenario, progress: Progress) -> Delivery:
    motion, link = plotted_motion(scenario, progress=progress), plotted_link(scenario, progress=progress)
    ber = None if is_coded(scenario) else plotted_timeline(scenario, progress=progress)["ber"]
    return delivery_at(scenario, motion, link, progress, ber)


def plotted_data(scenario: Scenario, progress: Progress) -> Table:
    """Return the mode, margin and data rate at the times of `plotted_timeline`, and the data since the rise."""
    motion, found = plotted_motion(scenario, progress=progress), plotted_delivery(scenario, progress=progress)
    columns = {name: motion[name] for name in ("time_utc", "elapsed_s")} | {"snr_db": found.snr_db, **found.columns()}
    total_bits = np.append(0, step_bits(found, np.diff(motion["elapsed_s"])).cumsum())
    return Table(columns | {"delivered_bits": total_bits}, found.notes)


def delivery_at(
    scenario: Scenario, motion: Table, link: Table, progress: Progress, ber: FloatArray | None = None
) -> Delivery:
    """Return what the chosen pass delivers at the rows of its motion and budget."""
    offset_hz = pass_offset_hz(scenario, exact_times_s(scenario, motion, progress), motion["doppler_hz"], progress)
    return delivery_along(scenario, link, clock_error_s(scenario, motion), offset_hz, progress, ber)


def row_at(table: Table, fraction: float) -> dict[str, float]:
    """Return an evenly stepped timeline at a fraction of its length, with the time in POSIX seconds as `time_s`."""
    place = fraction * (len(table["time_utc"]) - 1)
    first = min(int(place), len(table["time_utc"]) - 2)
    pairs = {name: column[first : first + 2] for name, column in table.items()}
    pairs["time_s"] = posix_seconds(pairs.pop("time_utc"))
    pairs["azimuth_deg"] = np.unwrap(pairs["azimuth_deg"], period=360)  # halfway from 359° to 1° is not 180°
    ends = {name: pair.tolist() for name, pair in pairs.items()}
    row = {name: before + (after - before) * (place - first) for name, (before, after) in ends.items()}
    return row | {"azimuth_deg": row["azimuth_deg"] % 360}


def _pass_notes(scenario: Scenario, time_s: FloatArray, progress: Progress) -> list[str]:
    found, chosen = chosen_pass(scenario, progress)
    notes = list(found.notes)
    at_edges = [
        abs(edge_s - end_s) < 1e-3
        for edge_s, end_s in zip(window_s(scenario), (chosen.rise_s, chosen.set_s), strict=True)
    ]
    if chosen.clipped and any(at_edges) and not all(at_edges):  # one that fills the window has a note already
        notes.append("The time window cuts this pass short. Move window.start or lengthen window.hours for all of it.")
    return [*notes, *age_notes(scenario, time_s.min(), time_s.max())]


def rays_of(scenario: Scenario, motion: Table) -> Ray:
    return aim_ray(motion["elevation_deg"], motion["range_m"], scenario.terminal.altitude_m)


def link_along(scenario: Scenario, motion: Table) -> Table:
    ray = rays_of(scenario, motion)
    table = budget_along(scenario, ray)
    return Table(
        {"apparent_elevation_deg": ray.apparent_elevation_deg, "path_length_m": ray.length_m, **table}, table.notes
    )


def points_along(
    scenario: Scenario, motion: Table, link: Table, progress: Progress
) -> tuple[OperatingPoint, FloatArray, list[str]]:
    """Return the operating point of each row that has a ray, the carrier offset of every row, and notes."""
    visible = np.isfinite(link["snr_db"])
    offset_hz = pass_offset_hz(scenario, exact_times_s(scenario, motion, progress), motion["doppler_hz"], progress)
    timing = timing_of(scenario, clock_error_s(scenario, motion)[visible], offset_hz[visible])
    shadowing, notes = shadowing_at(scenario, link["apparent_elevation_deg"][visible])
    return (
        point_at(scenario, shadowing, link["snr_db"][visible], timing),
        offset_hz,
        [*notes, *estimator_notes(scenario)],
    )


def exact_times_s(scenario: Scenario, motion: Table, progress: Progress) -> FloatArray:
    """Return the rows' POSIX times. `time_utc` is rounded to the microsecond, in which the Doppler moves too far."""
    return chosen_pass(scenario, progress)[1].rise_s + motion["elapsed_s"]


def clock_error_s(scenario: Scenario, motion: Table) -> FloatArray:
    return np.abs(motion["clock_offset_s"]) * (not scenario.receiver.relativity_corrected)


def _joined(scenario: Scenario, motion: Table, link: Table, smooth: bool, progress: Progress) -> Table:
    visible = np.isfinite(link["snr_db"])
    point, offset_hz, notes = points_along(scenario, motion, link, progress)
    ber = np.full(len(visible), np.nan)
    if visible.any():
        ber[visible] = (smooth_exact_ber if smooth else exact_ber)(point, progress)
    if scenario.link.snr_db is not None:
        notes.append(f"link.snr_db holds Es/N₀ at {scenario.link.snr_db:g} dB along the whole pass.")
    columns = {
        **motion,
        "clock_offset_symbols": motion["clock_offset_s"] * symbol_rate_hz(scenario),
        **link,
        "ebn0_db": per_bit_db(link["snr_db"], scenario.receiver.modulation),
        "ber": ber,
        "carrier_offset_hz": offset_hz,
    }
    doubts = waveform_notes(scenario, offset_hz[visible])
    return in_released_order("timeline", columns, [*doubts, *motion.notes, *link.notes, *notes])


def _stepped_times(chosen: Pass, step_s: float | None) -> FloatArray:
    duration_s = chosen.set_s - chosen.rise_s
    if step_s is None:
        step_s = next(step for step in _DEFAULT_STEPS_S if duration_s / step <= 2000)
    if not 0 < step_s < np.inf:
        raise InputError(f"The step must be a time above 0, not {step_s}.")
    if duration_s / step_s > TIMELINE_ROW_LIMIT - 1:
        raise InputError(
            f"A step of {step_s:g} s is too fine for a pass of {duration_s:.0f} s: "
            f"a timeline has at most {TIMELINE_ROW_LIMIT:,} rows."
        )
    steps = max(1, int(np.ceil((duration_s - 1e-6) / step_s)))
    return np.append(chosen.rise_s + step_s * np.arange(steps), chosen.set_s)


def checked_times(chosen: Pass, at_s: Sequence[float]) -> FloatArray:
    time_s = np.array(at_s, dtype=float)
    if not 0 < len(time_s) <= TIMELINE_ROW_LIMIT:
        raise InputError(f"A timeline is taken at 1 to {TIMELINE_ROW_LIMIT:,} times, not {len(time_s):,}.")
    if not np.abs(time_s - chosen.peak_s).max() <= FURTHEST_FROM_PASS_S:
        raise InputError("A time asked for is over a year from the chosen pass. Set window.start near it.")
    return time_s
