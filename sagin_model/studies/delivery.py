"""What a link delivers at some moments: the mode in use, its margin and its data rate."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.ber.along_pass import smooth_exact_ber
from sagin_model.ber.design import Answer
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.coding.decoder import Decoder
from sagin_model.coding.links import HIGHEST_SNR_DB, Links
from sagin_model.coding.modes import Mode, shannon_snr_db
from sagin_model.coding.uncoded import uncoded_snr_db
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.derived import shadowing_at, turns_past_half_a_cycle
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.modem import (
    data_symbols_hz,
    decoder_of,
    is_coded,
    links_along,
    modes_of,
    most_robust,
    overhead_notes,
    present_links,
)
from sagin_model.studies.operating import point_at, timing_of
from sagin_model.studies.requirement import TURNED_ROUND, required_for_ber

_WORTH_A_NOTE_DB = 0.5
_MOST_CAUTIOUS_ROWS = 21


@dataclass(frozen=True)
class Delivery:
    """Each array has one value for each moment.

    Attributes:
        mode: the index of the mode in use, or of the most robust where none works.
        spare: a smooth number that is not negative where some mode works.
        required_snr_db: what `mode` needs, and `robust_snr_db` what the most robust does. NaN if no SNR is enough.
        fer: that of `mode`. It is NaN with no code, which has no frames.
    """

    modes: tuple[Mode, ...]
    snr_db: FloatArray
    mode: IndexArray
    spare: FloatArray
    required_snr_db: FloatArray
    robust_snr_db: FloatArray
    fer: FloatArray
    delivered_bit_s: FloatArray
    notes: tuple[str, ...] = ()

    @property
    def works(self) -> NDArray[np.bool_]:
        return self.spare >= 0

    @property
    def margin_db(self) -> FloatArray:
        return self.snr_db - self.required_snr_db

    def columns(self) -> Table:
        """Return the columns that `timeline` has. The mode is empty where none works."""
        columns = {
            "mode": np.where(self.works, np.array([mode.name for mode in self.modes])[self.mode], ""),
            "required_snr_db": self.required_snr_db,
            "margin_db": self.margin_db,
            "robust_margin_db": self.snr_db - self.robust_snr_db,
            "fer": self.fer,
            "delivered_bit_s": self.delivered_bit_s,
        }
        return Table(columns, self.notes)


@cached
def present_delivery(scenario: Scenario, progress: Progress) -> Delivery:
    """Return the one moment at the link elevation."""
    links, snr_db, _ = present_links(scenario, progress)
    lost = np.atleast_1d(turns_past_half_a_cycle(scenario, scenario.receiver.carrier_offset_hz))
    if lost[0]:
        return _spread(scenario, None, ~lost, snr_db)
    if is_coded(scenario):
        return _spread(scenario, _coded(scenario, links, snr_db, progress), ~lost, snr_db)
    point = links.points(np.zeros(1, dtype=np.intp), snr_db)
    return _spread(
        scenario, _uncoded(scenario, links, point, snr_db, smooth_exact_ber(point, progress), progress), ~lost, snr_db
    )


def delivery_along(
    scenario: Scenario,
    link: Table,
    clock_error_s: FloatArray,
    offset_hz: FloatArray,
    progress: Progress,
    ber: FloatArray | None = None,
    rates_only: bool = False,
) -> Delivery:
    """Return the moments of a budget's rows. With no code, their `ber` saves time if it is known.

    `rates_only` is for many rows that need not be of one pass. The SNRs that they need may then be left empty.
    """
    snr_db = link["snr_db"]
    alive = np.isfinite(snr_db) & ~turns_past_half_a_cycle(scenario, offset_hz)
    if not alive.any():
        return _spread(scenario, None, alive, snr_db)
    elevation_deg, timing = link["apparent_elevation_deg"][alive], (clock_error_s[alive], offset_hz[alive])
    links = links_along(scenario, elevation_deg, *timing)
    if is_coded(scenario):
        return _spread(scenario, _coded(scenario, links, snr_db[alive], progress, rates_only), alive, snr_db)
    held_db = snr_db[alive].clip(-HIGHEST_SNR_DB, HIGHEST_SNR_DB)
    points = point_at(scenario, shadowing_at(scenario, elevation_deg)[0], held_db, timing_of(scenario, *timing))
    points = points.flattened()
    ber = None if rates_only else smooth_exact_ber(points, progress) if ber is None else ber[alive]
    found = _uncoded(scenario, links, points, snr_db[alive], ber, progress)
    return _spread(scenario, found, alive, snr_db)


def floor_reason(scenario: Scenario, links: Links, mode: int, progress: Progress) -> str:
    """Say why no SNR is enough for a coded mode of one link."""
    decoder = decoder_of(scenario)
    opening = f"No SNR is enough for {decoder.modes[mode].title}"
    if decoder.interleaved:
        return f"{opening}: the error of the channel's estimate alone leaves too little information."
    floor = decoder.performance(links, np.array([HIGHEST_SNR_DB]), progress)[0][0, mode]
    return f"{opening}: the error of the channel's estimate alone loses {100 * floor:.3g}% of the frames."


def requirement_of(scenario: Scenario, links: Links, found: Delivery, offset_hz: float, progress: Progress) -> Answer:
    """Return what the most robust mode of one link needs, or why no SNR is enough."""
    if turns_past_half_a_cycle(scenario, offset_hz):
        return Answer(None, TURNED_ROUND)
    if not is_coded(scenario):
        return required_for_ber(scenario, links.points(found.mode, np.zeros(1)), progress)
    if np.isnan(found.robust_snr_db[0]):
        return Answer(None, floor_reason(scenario, links, most_robust(found.modes), progress))
    return Answer(float(found.robust_snr_db[0]))


def cautious_snr_db(
    decoder: Decoder, links: Links, rows: IndexArray, modes: IndexArray, progress: Progress
) -> FloatArray:
    return replace(decoder, cautious=True).required_snr_db(links, rows, modes, progress)


def hope_notes(decoder: Decoder, modes: IndexArray, required_db: FloatArray, cautious_db: FloatArray) -> list[str]:
    """Warn of the mode whose required SNR is furthest under the cautious one."""
    gap_db = np.nan_to_num(np.nan_to_num(cautious_db, nan=np.inf) - required_db, nan=0, posinf=np.inf)
    if gap_db.max() < _WORTH_A_NOTE_DB:
        return []
    name, most_db = decoder.modes[modes[gap_db.argmax()]].title, gap_db.max()
    effect = f"may need up to {most_db:.1f} dB more for {name}" if np.isfinite(most_db) else f"may never work in {name}"
    return [f"The channel's estimate is poor, so a real decoder {effect}. A stronger or fresher pilot closes that gap."]


def _coded(
    scenario: Scenario, links: Links, snr_db: FloatArray, progress: Progress, rates_only: bool = False
) -> Delivery:
    decoder, rows = decoder_of(scenario), np.arange(snr_db.size)
    fer, spare = decoder.performance(links, snr_db, progress)
    bits = (spare >= 0) * (1 - fer) * np.array([mode.efficiency for mode in decoder.modes])
    robust = np.full(rows.size, most_robust(decoder.modes))
    # Of two modes that deliver alike, the more robust is taken.
    mode = np.where(
        bits.any(axis=1), np.where(bits == bits.max(axis=1, keepdims=True), spare, -1).argmax(axis=1), robust
    )
    some, (needed_db, robust_db) = rows[:: -(-rows.size // _MOST_CAUTIOUS_ROWS)], np.full((2, rows.size), np.nan)
    own = some if rates_only else rows
    both_db = decoder.required_snr_db(links, np.tile(own, 2), np.append(mode[own], robust[own]), progress)
    needed_db[own], robust_db[own] = both_db.reshape(2, -1)
    rate_bit_s = data_symbols_hz(scenario) * bits[rows, mode]
    notes = hope_notes(
        decoder, mode[some], needed_db[some], cautious_snr_db(decoder, links, some, mode[some], progress)
    )
    return Delivery(
        decoder.modes, snr_db, mode, spare.max(axis=1), needed_db, robust_db, fer[rows, mode], rate_bit_s, tuple(notes)
    )


def _uncoded(
    scenario: Scenario,
    links: Links,
    points: OperatingPoint,
    snr_db: FloatArray,
    ber: FloatArray | None,
    progress: Progress,
) -> Delivery:
    """With no `ber`, the margin says where the link works."""
    (mode,), target_ber, rows = modes_of(scenario), scenario.receiver.target_ber, np.arange(snr_db.size)
    if links.coordinates:
        needed_db = uncoded_snr_db(links, points, mode, target_ber, progress)
    else:
        needed = required_for_ber(scenario, points, progress).value
        needed_db = np.full(rows.size, np.nan if needed is None else needed)
    if ber is None:
        spare = np.nan_to_num(snr_db - needed_db, nan=-100)
    else:
        spare = np.log(target_ber / np.maximum(ber, np.finfo(float).tiny))
    bits, notes = np.full(rows.size, float(mode.efficiency)), []
    if mode.awgn_snr_db < shannon_snr_db(mode.efficiency):
        bits = np.minimum(bits, np.log2(1 + points.antennas / points.noise_power))
        notes.append(
            "So high a target BER lets through more bits than can be right. The rate is held to Shannon's limit."
        )
    rate_bit_s, no_frames = data_symbols_hz(scenario) * bits * (spare >= 0), np.full(rows.size, np.nan)
    return Delivery((mode,), snr_db, 0 * rows, spare, needed_db, needed_db, no_frames, rate_bit_s, tuple(notes))


def _spread(scenario: Scenario, found: Delivery | None, alive: NDArray[np.bool_], snr_db: FloatArray) -> Delivery:
    """Return all the moments, of which only those `alive` were worked out."""
    modes, coded = modes_of(scenario), is_coded(scenario)
    dead = {"mode": most_robust(modes), "spare": -1e3 if coded else np.log(2 * scenario.receiver.target_ber)}
    dead |= {
        "required_snr_db": np.nan,
        "robust_snr_db": np.nan,
        "fer": 1.0 if coded else np.nan,
        "delivered_bit_s": 0.0,
    }
    arrays = {name: np.full(alive.size, value) for name, value in dead.items()}
    for name, array in arrays.items():
        array[alive] = getattr(found, name) if found else array[alive]
    whole = Delivery(modes, snr_db, **arrays)  # type: ignore[arg-type]
    return replace(whole, notes=(*overhead_notes(scenario), *(found.notes if found else ())))


def working_shares(spare: FloatArray) -> FloatArray:
    """Return the share of each step between two moments for which the link works."""
    low, high = np.minimum(spare[:-1], spare[1:]), np.maximum(spare[:-1], spare[1:])
    return np.divide(high, high - low, out=(low >= 0).astype(float), where=(low < 0) & (high > 0))


def step_bits(found: Delivery, steps_s: FloatArray) -> FloatArray:
    """Return the data of each step between two moments. One in which the link comes or goes has its working rate."""
    rates, working_ends = found.delivered_bit_s, found.works[:-1].astype(int) + found.works[1:]
    return steps_s * working_shares(found.spare) * (rates[:-1] + rates[1:]) / np.maximum(working_ends, 1)
