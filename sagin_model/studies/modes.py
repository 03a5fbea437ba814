"""What each mode needs at the link elevation, and what it gives."""

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.coding.modes import shannon_snr_db
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import availabilities_pct
from sagin_model.studies.budget import present_budget
from sagin_model.studies.delivery import cautious_snr_db, floor_reason, hope_notes, present_delivery
from sagin_model.studies.derived import turns_past_half_a_cycle, waveform_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.sweeps import SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.modem import data_symbols_hz, decoder_of, is_coded, overhead_notes, present_links
from sagin_model.studies.requirement import TURNED_ROUND, uncoded_requirement
from sagin_model.studies.tracking import tracking_notes


@command("the SNR that each mode needs here, its margin, frame errors, rate and availability", SWEEPS)
def modes(scenario: Scenario, sweeps: Sweeps = (), progress: Progress = no_progress) -> Table:
    return Grid(scenario, sweeps, array_keys=()).stack(_rows, progress)


def _rows(block: Block, progress: Progress) -> Table:
    return mode_rows(block.scenario, progress=progress)


@cached
def mode_rows(scenario: Scenario, progress: Progress) -> Table:
    """Return a row for each mode of the scheme, or for the one that is set."""
    (links, snr_db, notes), found = present_links(scenario, progress), present_delivery(scenario, progress=progress)
    count = len(found.modes)
    every, efficiency = np.arange(count), np.array([float(mode.efficiency) for mode in found.modes])
    rate_bit_s, cautious_db = data_symbols_hz(scenario) * efficiency, np.full(count, np.nan)
    if not is_coded(scenario):
        needed_db, fer, delivered_bit_s, works = found.required_snr_db, found.fer, found.delivered_bit_s, found.works
        reasons, notes = [uncoded_requirement(scenario, progress).reason], [*found.notes, *notes]
    elif turns_past_half_a_cycle(scenario, scenario.receiver.carrier_offset_hz):
        needed_db, fer, delivered_bit_s, works = np.full(count, np.nan), np.ones(count), np.zeros(count), every < 0
        reasons = [TURNED_ROUND] * count
    else:
        decoder = decoder_of(scenario)
        needed_db = decoder.required_snr_db(links, 0 * every, every, progress)
        (fer,), (spare,) = decoder.performance(links, snr_db, progress)
        works, cautious_db = spare >= 0, cautious_snr_db(decoder, links, 0 * every, every, progress)
        delivered_bit_s, notes = (
            rate_bit_s * (1 - fer) * works,
            [*hope_notes(decoder, every, needed_db, cautious_db), *notes],
        )
        reasons = [
            floor_reason(scenario, links, row, progress) if np.isnan(needed_db[row]) else "" for row in range(count)
        ]
    available_pct = np.full(count, np.nan)
    if scenario.link.snr_db is None:
        available_pct = availabilities_pct(scenario, present_budget(scenario, progress), needed_db)
    columns = {
        "mode": [mode.name for mode in found.modes],
        "modulation": [mode.constellation.name for mode in found.modes],
        "efficiency": efficiency,
        "awgn_snr_db": [mode.awgn_snr_db for mode in found.modes],
        "required_snr_db": needed_db,
        "margin_db": snr_db - needed_db,
        "fer": fer,
        "rate_bit_s": rate_bit_s,
        "availability_pct": available_pct,
        "delivered_bit_s": delivered_bit_s,
        "works": works,
        "in_use": (every == found.mode[0]) & works,
        "snr_db": snr_db,
        "shannon_snr_db": list(map(shannon_snr_db, efficiency)),
        "cautious_snr_db": cautious_db,
        "required_snr_reason": reasons,
    }
    return Table(columns, [*waveform_notes(scenario), *overhead_notes(scenario), *tracking_notes(scenario), *notes])


def frame_errors(scenario: Scenario, snr_db: FloatArray, progress: Progress) -> FloatArray:
    """Return the FER of a coded link at the link elevation, as [mode, SNR]."""
    decoder = decoder_of(scenario)
    if turns_past_half_a_cycle(scenario, scenario.receiver.carrier_offset_hz):
        return np.ones((len(decoder.modes), snr_db.size))
    return decoder.performance(present_links(scenario, progress)[0], snr_db, progress)[0].T


def shannon_efficiency(snr_db: FloatArray, antennas: int) -> FloatArray:
    """Return log₂(1 + L·Es/N₀), the most bits that a symbol can carry to L antennas."""
    return np.log2(1 + antennas * 10 ** (snr_db / 10))
