"""The passes of a whole catalogue."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.base.processes import process_map
from sagin_model.base.work import Progress, no_progress, process_count
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.lifetime import refusal, refusals
from sagin_model.orbit.pass_search import is_clipped, join_blocks, search_block, time_blocks
from sagin_model.orbit.sgp4_batch import Sgp4Batch
from sagin_model.orbit.states import State
from sagin_model.orbit.terminal import Terminal

_SATELLITE_DAYS_PER_SEARCH = 256
_SATELLITE_DAYS_PER_PROCESS = 2000  # less is done before a new process has loaded numpy
_LEAST_DAYS = 0.25  # what a satellite costs however short the window
_MOST_PROCESSES = 8  # at 40 MB each, more would take the program past 500 MB


@dataclass(frozen=True)
class BatchPasses:
    """One entry for each pass, as in `Pass`, in order of rise. `skipped` holds (satellite index, reason)."""

    satellite_index: IndexArray
    rise_s: FloatArray
    peak_s: FloatArray
    set_s: FloatArray
    peak_elevation_deg: FloatArray
    clipped: NDArray[np.bool_]
    skipped: tuple[tuple[int, str], ...]


def find_batch_passes(
    element_sets: Sequence[ElementSet],
    terminal: Terminal,
    start_s: float,
    stop_s: float,
    mask_deg: float,
    progress: Progress = no_progress,
) -> BatchPasses:
    """Return the passes that `find_passes` gives for each satellite; one that it would refuse is skipped whole.

    Most of the work is in `sgp4`, which holds the GIL. So a large search is shared among processes, where
    `allow_processes` has been called. The numbers are the same on any number of them.
    """
    blocks = time_blocks(start_s, stop_s, mask_deg)
    days = (stop_s - start_s) / SECONDS_PER_DAY
    size = round(_SATELLITE_DAYS_PER_SEARCH / max(days / len(blocks), 1))
    groups = [(first, element_sets[first : first + size]) for first in range(0, len(element_sets), size)]
    worthwhile = int(len(element_sets) * max(days, _LEAST_DAYS) / _SATELLITE_DAYS_PER_PROCESS)
    workers = min(process_count(), len(groups), worthwhile, _MOST_PROCESSES) - 1
    results = process_map(partial(_search_group, terminal, blocks, mask_deg), groups, workers, progress)
    skipped = {index: reason for _, reasons in results for index, reason in reasons.items()}
    passes = join_blocks([block for found, _ in results for block in found])
    passes = passes[~np.isin(passes["satellite"], list(skipped))]
    return BatchPasses(
        passes["satellite"],
        passes["rise_s"],
        passes["peak_s"],
        passes["set_s"],
        passes["peak_elevation_deg"],
        is_clipped(passes, start_s, stop_s),
        tuple(sorted(skipped.items())),
    )


def _search_group(
    terminal: Terminal,
    blocks: Sequence[tuple[float, float]],
    mask_deg: float,
    group: tuple[int, Sequence[ElementSet]],
    progress: Progress,
) -> tuple[list[np.ndarray], dict[int, str]]:
    """Return each block's passes and the reasons to skip, for a first index and the satellites from there on."""
    first, element_sets = group
    batch = Sgp4Batch(element_sets)
    reasons = refusals(batch, blocks[0][0], blocks[-1][1])
    found: list[np.ndarray] = []
    fly = partial(_fly, batch, reasons, lambda: progress(len(found) / len(blocks)))
    for block in blocks:
        sound = np.delete(np.arange(len(element_sets)), list(reasons))
        found.append(search_block(fly, sound, terminal, *block, mask_deg))
        found[-1]["satellite"] += first
    return found, {first + number: reason for number, reason in reasons.items()}


def _fly(
    batch: Sgp4Batch, reasons: dict[int, str], report: Callable[[], None], satellite: IndexArray, time_s: FloatArray
) -> State:
    """Fly the batch, and add to `reasons` any satellite that fails between the times at which it was inspected."""
    report()
    state, codes = batch.fly(satellite, time_s)
    for row in np.flatnonzero(codes):
        if (number := int(satellite[row])) not in reasons:
            reasons[number] = refusal(batch.element_sets[number], time_s[row], int(codes[row]))
    return state
