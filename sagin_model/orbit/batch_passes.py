"""The passes of a whole catalogue."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, fields, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.base.processes import process_map
from sagin_model.base.work import Progress, no_progress, process_count
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.lifetime import Fault, OutsideLifetimeError, faults_within
from sagin_model.orbit.pass_search import FOUND_PASS, join_blocks, search_block, time_blocks
from sagin_model.orbit.passes import Pass, search_passes
from sagin_model.orbit.sgp4_batch import Sgp4Batch
from sagin_model.orbit.sgp4_orbit import Sgp4Orbit
from sagin_model.orbit.states import State
from sagin_model.orbit.terminal import Terminal

_SATELLITE_DAYS_PER_SEARCH = 256
_SATELLITE_DAYS_PER_PROCESS = 2000  # less work than this is finished before a new process has loaded numpy
_LEAST_DAYS = 0.25  # a shorter window costs as much as this, because each satellite has to be set up
_MOST_PROCESSES = 8  # at 40 MB each, more would take the program past 500 MB


@dataclass(frozen=True)
class BatchPasses:
    """One entry for each pass, as in `Pass`, in order of rise.

    `cut_short` holds (satellite index, fault) for each end of a lifetime that lies inside the window. `skipped` holds
    (satellite index, reason) for the satellites that cannot be flown in any part of it.
    """

    satellite_index: IndexArray
    rise_s: FloatArray
    peak_s: FloatArray
    set_s: FloatArray
    peak_elevation_deg: FloatArray
    clipped: NDArray[np.bool_]
    rise_azimuth_deg: FloatArray
    set_azimuth_deg: FloatArray
    cut_short: tuple[tuple[int, Fault], ...] = ()
    skipped: tuple[tuple[int, str], ...] = ()

    def one(self, index: int) -> Pass:
        return Pass(*(getattr(self, field.name)[index].item() for field in fields(Pass)))


def find_batch_passes(
    element_sets: Sequence[ElementSet],
    terminal: Terminal,
    start_s: float,
    stop_s: float,
    mask_deg: float,
    progress: Progress = no_progress,
) -> BatchPasses:
    """Return the passes that `find_passes` gives for each satellite; one that it would refuse is skipped.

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
    passes = np.concatenate([np.empty(0, FOUND_PASS), *(result.passes for result in results)])
    return replace(
        in_order_of_rise(passes),
        cut_short=tuple(entry for result in results for entry in result.cut_short),
        skipped=tuple(entry for result in results for entry in result.skipped),
    )


def in_order_of_rise(passes: np.ndarray) -> BatchPasses:
    """Return `FOUND_PASS` records as columns."""
    passes = passes.take(np.lexsort((passes["satellite"], passes["rise_s"])))
    return BatchPasses(passes["satellite"], **{field.name: passes[field.name] for field in fields(Pass)})  # type: ignore[arg-type]


@dataclass(frozen=True)
class _GroupPasses:
    """`FOUND_PASS` records, and the entries for the fields of `BatchPasses` that have the same names."""

    passes: np.ndarray
    cut_short: list[tuple[int, Fault]]
    skipped: list[tuple[int, str]]


def _search_group(
    terminal: Terminal,
    blocks: Sequence[tuple[float, float]],
    mask_deg: float,
    group: tuple[int, Sequence[ElementSet]],
    progress: Progress,
) -> _GroupPasses:
    """Search a group of satellites, which is given as the catalogue index of its first and their element sets."""
    first, element_sets = group
    window_s = blocks[0][0], blocks[-1][1]
    batch = Sgp4Batch(element_sets)
    faults = faults_within(batch, *window_s)
    failing = set(faults)
    found: list[np.ndarray] = []

    def report(_: float = 0.0) -> None:
        progress(len(found) / len(blocks))

    for block in blocks:
        sound = np.delete(np.arange(len(element_sets)), list(failing))
        found.append(search_block(partial(_fly, batch, failing, report), sound, terminal, *block, mask_deg))
    together = join_blocks(found, *window_s)
    parts, cut_short, skipped = [together[~np.isin(together["satellite"], list(failing))]], [], []
    # Each satellite that fails has a window of its own, so it is searched alone.
    for number in sorted(failing):
        if number in faults and faults[number].sound_part(*window_s) is None:
            skipped.append((first + number, faults[number].refusal))
            continue
        try:
            alone = search_passes(Sgp4Orbit(element_sets[number]), terminal, *window_s, mask_deg, report)
        except OutsideLifetimeError as error:
            skipped.append((first + number, str(error)))
        else:
            parts.append(np.array([(number, *astuple(each)) for each in alone.passes], FOUND_PASS))
            cut_short += [(first + number, fault) for fault in alone.faults]
    passes = np.concatenate(parts)
    passes["satellite"] += first
    return _GroupPasses(passes, cut_short, skipped)


def _fly(
    batch: Sgp4Batch, failing: set[int], report: Callable[[], None], satellite: IndexArray, time_s: FloatArray
) -> State:
    """Fly the batch, and add to `failing` any satellite that fails between the times at which it was inspected."""
    report()
    state, codes = batch.fly(satellite, time_s)
    failing.update(satellite[codes != 0].tolist())
    return state
