"""The bit error rate in each model, over any sweep."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress, share_of
from sagin_model.ber.awgn import awgn_ber
from sagin_model.ber.gamma import gamma_ber, printed_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.simulated import SimulatedBer, simulate_ber
from sagin_model.ber.snr_curve import swept_exact_ber
from sagin_model.ber.timing import Timing
from sagin_model.scenario.scenario import Scenario
from sagin_model.scenario.sweep_keys import EBN0_KEY
from sagin_model.studies.budget import per_bit_db
from sagin_model.studies.derived import waveform_notes
from sagin_model.studies.engine.cache import cached
from sagin_model.studies.engine.commands import Option, command
from sagin_model.studies.engine.sweeps import ARRAY_KEYS, SWEEPS, Block, Grid, Sweeps
from sagin_model.studies.operating import present_point

Model: TypeAlias = Literal["exact", "gamma", "printed", "simulated"]
MODELS: tuple[str, ...] = get_args(Model)
STRAY_FACTOR = 1.25
_ARRAY_KEYS = ARRAY_KEYS | {EBN0_KEY}


def _perfect_estimate_ber(point: OperatingPoint, progress: Progress) -> ArrayLike:
    perfect = Timing(0.0, 0.0).applied_to(replace(point, pilot_noise=False))
    return swept_exact_ber(perfect, progress)


_FORMULAS: dict[str, Callable[[OperatingPoint, Progress], ArrayLike]] = {
    "exact": swept_exact_ber,
    "gamma": gamma_ber,
    "printed": printed_ber,
    "perfect_estimate": _perfect_estimate_ber,
    "awgn": lambda point, _: awgn_ber(point.modulation, point.snr_db + 10 * np.log10(point.antennas)),
}


@command("the bit error rate", SWEEPS, Option("--model", "model", "default: exact", choices=MODELS))
def ber(scenario: Scenario, sweeps: Sweeps = (), model: str = "exact", progress: Progress = no_progress) -> Table:
    """Return the BER in one of `MODELS`, or the references "perfect_estimate" and "awgn"."""
    if model == "simulated":
        return simulated(scenario, sweeps, progress)
    if model not in _FORMULAS:
        raise InputError(f"model: {model!r} is unknown; choose from {', '.join(MODELS)}.")

    return Grid(scenario, sweeps, _ARRAY_KEYS).run(partial(_rows, model), progress)


def _rows(model: str, block: Block, share: Progress) -> Table:
    point, snr_db, notes = present_point(block.scenario, share)
    notes[:0] = waveform_notes(block.scenario)
    if model == "printed":
        notes.append("The printed model repeats the paper's errors. It is for comparison, not for design.")
    return Table(_snr_columns(point, snr_db) | {"ber": _FORMULAS[model](point, share)}, notes)


cached_ber = cached(ber)


def simulated(
    scenario: Scenario,
    sweeps: Sweeps = (),
    progress: Progress = no_progress,
    on_update: Callable[[Table], None] | None = None,
) -> Table:
    """Return simulated points with their 95% intervals. `on_update` gets the whole table as it stands, now and then."""
    grid = Grid(scenario, sweeps, _ARRAY_KEYS)
    blocks = list(grid.blocks())
    points = [present_point(block.scenario, lambda _: progress(0)) for block in blocks]
    limits = [attrgetter("seed", "errors", "max_symbols")(block.scenario.simulation) for block in blocks]

    def part(index: int, result: SimulatedBer) -> Table:
        point, snr_db, notes = points[index]
        notes = [*waveform_notes(blocks[index].scenario), *notes]
        counts = {"ber": result.ber, "ber_low": result.low, "ber_high": result.high}
        if np.any((result.errors == 0) & (result.bits > 0)):
            notes = [*notes, "Where the simulation saw no error, the BER is empty and ber_high is its upper bound."]
        return Table(_snr_columns(point, snr_db) | counts | {"errors": result.errors, "bits": result.bits}, notes)

    def update(index: int, result: SimulatedBer) -> None:
        parts[index] = (blocks[index].rows, part(index, result))
        if on_update:
            on_update(grid.table(parts))

    unknown, none = np.full(1, np.nan), np.zeros(1, dtype=np.int64)
    waiting = SimulatedBer(unknown, unknown, unknown, none, none)
    parts = [(block.rows, part(index, waiting)) for index, block in enumerate(blocks)]
    for index in range(len(blocks)):
        share = share_of(progress, index, len(blocks))
        update(
            index, simulate_ber(points[index][0], *limits[index], share, partial(update, index) if on_update else None)
        )
    return grid.table(parts)


def straying(exact: Table, other: Table) -> tuple[np.ndarray, int, float]:
    """Return which rows of a model are off the exact BER by more than `STRAY_FACTOR`, the worst row and its ratio."""
    smallest = np.finfo(float).tiny
    log_ratio = np.log(np.maximum(other["ber"], smallest)) - np.log(np.maximum(exact["ber"], smallest))
    worst = int(np.argmax(np.abs(log_ratio)))
    return np.abs(log_ratio) > np.log(STRAY_FACTOR), worst, float(np.exp(log_ratio[worst]))


def _snr_columns(point: OperatingPoint, snr_db: ArrayLike) -> dict[str, ArrayLike]:
    return {"snr_db": snr_db, "ebn0_db": per_bit_db(np.asarray(snr_db, dtype=float), point.modulation)}
