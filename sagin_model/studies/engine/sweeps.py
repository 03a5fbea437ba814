"""Sweeps of parameters, and running a study over their grid."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import islice, product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, row_count
from sagin_model.base.watching import OnRead, unwatched, watched
from sagin_model.base.work import Progress, process_count, share_of
from sagin_model.scenario.parameter import Parameter
from sagin_model.scenario.scenario import PARAMETERS, Scenario, unused_reason, with_unchecked_values
from sagin_model.scenario.sweep_keys import (
    EBN0_KEY,
    SWEPT_PARAMETERS,
    keys_set_by,
    require_apart,
    scenario_values,
    swept_key,
)
from sagin_model.studies.engine.commands import Option
from sagin_model.text.quantities import parse_quantity

SWEEP_POINT_LIMIT = 250_000
LOOPED_POINT_LIMIT = 50_000
_BLOCKS_PER_PROCESS, _BLOCKS_AT_ONCE, _MOST_PROCESSES = 250, 50, 4  # a process takes 0.3 s and 90 MB
INTERVAL_KEY = "interval_s"
_INTERVAL = Parameter("Pilot interval", "Time from one pilot to the next.", "s", (1e-11, 200))

ARRAY_KEYS = frozenset(key for key, parameter in PARAMETERS.items() if parameter.array)
_ONE_TABLE_KEYS = {INTERVAL_KEY: "pilots", EBN0_KEY: "ber"}


@dataclass(frozen=True)
class Sweep:
    key: str
    values: tuple[Any, ...]


Sweeps: TypeAlias = tuple[Sweep, ...]


def make_sweep(key: str, values: Iterable[object]) -> Sweep:
    """Return a sweep of checked values, which may be typed text."""
    key, parameter = _swept_parameter(key)
    listed = list(islice(values, SWEEP_POINT_LIMIT + 1))
    _check_size(len(listed), f"The sweep of {key}")
    try:
        return Sweep(key, tuple(parameter.read(value) for value in listed))
    except InputError as error:
        raise InputError(f"In the sweep of {key}: {error}") from None


def parse_sweep(text: str) -> Sweep:
    """Read `KEY=START:STOP:STEP`, with both ends included, or `KEY=A,B,C`."""
    key, equals, values = text.partition("=")
    if not equals or not values.strip():
        raise InputError(f"--sweep {text}: write KEY=START:STOP:STEP or KEY=A,B,C.")
    key, parameter = _swept_parameter(key)
    if ":" not in values or not parameter.numeric:
        return make_sweep(key, [value for value in values.split(",") if value.strip()])
    if values.count(":") != 2:
        raise InputError(f"--sweep {text}: a range is START:STOP:STEP.")
    first, last, stride = values.split(":")
    ends = make_sweep(key, (_range_end(end, parameter) for end in (first, last))).values
    if None in ends:
        raise InputError(f"--sweep {text}: a range needs a number at both ends.")
    try:
        step = Decimal(repr(parse_quantity(stride, "dB" if parameter.unit.startswith("dB") else parameter.unit)))
    except InputError as error:
        raise InputError(f"--sweep {text}: {error}") from None
    start, stop = (Decimal(repr(end)) for end in ends)  # decimal steps land on 0.3, not on 0.30000000000000004
    if step == 0 or (stop - start) * step < 0:
        raise InputError(f"--sweep {text}: steps of {stride} never lead from {first} to {last}.")
    count = int((stop - start) / step + Decimal("1e-9")) + 1
    _check_size(count, f"The sweep of {key}")
    low, high = sorted(ends)
    return make_sweep(key, (min(max(float(start + index * step), low), high) for index in range(count)))


SWEEPS = Option(
    "--sweep",
    "sweeps",
    "START:STOP:STEP, ends included, or A,B,C; two sweeps give a grid",
    "KEY=VALUES",
    lambda texts: tuple(map(parse_sweep, texts)),
    repeated=True,
)
"""The flag of every command whose study takes `sweeps`."""


@dataclass(frozen=True)
class Block:
    """Rows of a grid that one call can compute. The scenario holds an array for each key in `arrays`."""

    scenario: Scenario
    arrays: dict[str, NDArray[Any]]
    rows: NDArray[np.intp]


class Grid:
    """Every combination of some sweeps, the last one running fastest. With no sweep it has one row.

    `array_keys` are those that the study takes as arrays; any other is swept one value at a time.
    """

    def __init__(self, scenario: Scenario, sweeps: Sweeps, array_keys: Collection[str] = ARRAY_KEYS) -> None:
        keys = [sweep.key for sweep in sweeps]
        require_apart(keys)
        for key, table in _ONE_TABLE_KEYS.items():
            if key in keys and key not in array_keys:
                raise InputError(f"A sweep of {key} is for the {table} table alone.")
        self._shape = tuple(len(sweep.values) for sweep in sweeps)
        self.size = math.prod(self._shape)
        _check_size(self.size, "The grid of sweeps")
        self._scenario, self._sweeps = scenario, sweeps
        self._keys_read: set[str] = set()
        self._places = np.indices(self._shape).reshape(len(sweeps), self.size)
        self._looped = [
            axis for axis, sweep in enumerate(sweeps) if sweep.key not in array_keys or None in sweep.values
        ]
        self.block_count = math.prod(self._shape[axis] for axis in self._looped)
        if self.block_count > LOOPED_POINT_LIMIT:
            raise InputError(
                f"The sweep of {' and '.join(keys[axis] for axis in self._looped)} has too many points: each is "
                f"computed on its own, and the limit for that is {LOOPED_POINT_LIMIT:,}."
            )

    def blocks(self, wanted: slice = slice(None)) -> Iterator[Block]:
        rows = np.moveaxis(np.arange(self.size).reshape(self._shape), self._looped, range(len(self._looped)))
        looped = [self._sweeps[axis] for axis in self._looped]
        columns = {sweep.key: self._column(axis) for axis, sweep in enumerate(self._sweeps) if axis not in self._looped}
        combinations = product(*(sweep.values for sweep in looped))
        numbered = zip(combinations, rows.reshape(self.block_count, -1), strict=True)
        plain, on_read = unwatched(self._scenario)[0], self._reader()
        for values, block_rows in islice(numbered, wanted.start, wanted.stop):
            scenario = _at(plain, {sweep.key: value for sweep, value in zip(looped, values, strict=True)})
            arrays = {key: column[block_rows] for key, column in columns.items()}
            in_scenario = scenario_values(arrays, scenario.receiver.modulation)
            yield Block(watched(with_unchecked_values(scenario, in_scenario), on_read), arrays, block_rows)

    def table(self, parts: Sequence[tuple[NDArray[np.intp], Table]]) -> Table:
        """Join the tables of the blocks' rows, behind a column for each sweep."""
        order = np.argsort(np.concatenate([rows for rows, _ in parts]))
        columns = {sweep.key: self._column(axis) for axis, sweep in enumerate(self._sweeps)}
        for name in (name for name in parts[0][1] if name not in columns):
            pieces = [part[name] if row_count(part) > 1 else part[name].repeat(len(rows)) for rows, part in parts]
            columns[name] = np.concatenate(pieces)[order]
        return Table(columns, [*self._idle_notes(), *_once_each(note for _, part in parts for note in part.notes)])

    def run(self, compute: Callable[[Block, Progress], Table], progress: Progress) -> Table:
        """Return one row for each point of the grid."""
        return self.table(self._parts(compute, progress))

    def stack(self, compute: Callable[[Block, Progress], Table], progress: Progress) -> Table:
        """Return any number of rows for each point of a grid that takes no arrays."""
        tables = [table for _, table in self._parts(compute, progress)]
        counts = list(map(row_count, tables))
        columns = {sweep.key: self._column(axis).repeat(counts) for axis, sweep in enumerate(self._sweeps)}
        columns |= {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
        return Table(columns, [*self._idle_notes(), *_once_each(note for table in tables for note in table.notes)])

    def _parts(
        self, compute: Callable[[Block, Progress], Table], progress: Progress
    ) -> list[tuple[NDArray[np.intp], Table]]:
        """Threads gain nothing on many small blocks, so those go to processes, and `compute` must pickle."""
        workers = min(process_count(), self.block_count // _BLOCKS_PER_PROCESS, _MOST_PROCESSES) - 1
        if workers < 1:
            return self._compute(compute, slice(0, self.block_count), progress)
        from sagin_model.base.processes import process_map

        firsts = range(0, self.block_count, _BLOCKS_AT_ONCE)
        shares = [slice(first, min(first + _BLOCKS_AT_ONCE, self.block_count)) for first in firsts]
        results = process_map(partial(self._compute_share, compute), shares, workers, progress)
        self._keys_read.update(*(keys for _, keys in results))
        return [part for parts, _ in results for part in parts]

    def _compute_share(
        self, compute: Callable[[Block, Progress], Table], wanted: slice, progress: Progress
    ) -> tuple[list[tuple[NDArray[np.intp], Table]], set[str]]:
        return self._compute(compute, wanted, progress), self._keys_read

    def _reader(self) -> OnRead:
        """Return who hears of a block's reads. The scenario's own value of a swept key plays no part."""
        tell_caller, swept = (
            unwatched(self._scenario)[1],
            {key for sweep in self._sweeps for key in keys_set_by(sweep.key)},
        )

        def on_read(key: str) -> None:
            self._keys_read.add(key)
            if key not in swept:
                tell_caller(key)

        return on_read

    def _compute(
        self, compute: Callable[[Block, Progress], Table], wanted: slice, progress: Progress
    ) -> list[tuple[NDArray[np.intp], Table]]:
        parts, count = [], wanted.stop - wanted.start
        for index, block in enumerate(self.blocks(wanted)):
            progress(index / count)
            try:
                parts.append((block.rows, compute(block, share_of(progress, index, count))))
            except InputError as error:
                if not self._looped:
                    raise
                place = ", ".join(self._words_at(axis, block.rows[0]) for axis in self._looped)
                raise InputError(f"At {place}: {error}") from None
        return parts

    def _words_at(self, axis: int, row: int) -> str:
        sweep = self._sweeps[axis]
        return f"{sweep.key} = {SWEPT_PARAMETERS[sweep.key].show(sweep.values[self._places[axis, row]])}"

    def _column(self, axis: int) -> NDArray[Any]:
        values = self._sweeps[axis].values
        return np.array([math.nan if value is None else value for value in values])[self._places[axis]]

    def _idle_notes(self) -> Iterator[str]:
        swept = [sweep for sweep in self._sweeps if sweep.key in SWEPT_PARAMETERS]
        ends = [_at(self._scenario, {sweep.key: sweep.values[end] for sweep in swept}) for end in (0, -1)]
        for sweep in swept:
            keys = keys_set_by(sweep.key)
            reasons = [unused_reason(scenario, keys[0]) for scenario in ends]
            if all(reasons):
                yield f"Sweeping {sweep.key} changes nothing, because {reasons[0]}."
            elif self._keys_read.isdisjoint((*keys, keys[0].partition(".")[0])):
                yield f"Sweeping {sweep.key} changes nothing, because this table does not depend on it."


def _at(scenario: Scenario, swept: dict[str, Any]) -> Scenario:
    modulation = swept.get("receiver.modulation", unwatched(scenario)[0].receiver.modulation)
    return scenario.with_values(scenario_values(swept, modulation))


def _once_each(notes: Iterable[str]) -> Iterator[str]:
    """Yield the first of each set of notes that differ only in their numbers, which a sweep makes by the hundred."""
    alike: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        alike.setdefault(re.sub(r"[-+]?[0-9][-+0-9.e]*", "", note), []).append(note)
    for first, *others in alike.values():
        more = f"{len(others):,} more point{'s' * (len(others) > 1)}"
        yield f"{first} The same warning, with other numbers, applies to {more} of the sweep." if others else first


def _range_end(text: str, parameter: Parameter) -> object:
    """Take a plain number as it stands: a longitude of 360 must not become 0 at the end of a range."""
    try:
        return parse_quantity(text, parameter.unit) if parameter.parse else text
    except InputError:
        return text


def _swept_parameter(key: str) -> tuple[str, Parameter]:
    if key.strip().lower() == INTERVAL_KEY:
        return INTERVAL_KEY, _INTERVAL
    key = swept_key(key)
    if not SWEPT_PARAMETERS[key].can_sweep:
        raise InputError(f"{key} cannot be in a sweep; numbers, switches and most choices can.")
    return key, SWEPT_PARAMETERS[key]


def _check_size(count: int, what: str) -> None:
    if not 0 < count <= SWEEP_POINT_LIMIT:
        raise InputError(f"{what} has {'too many' if count else 'no'} points; a sweep has 1 to {SWEEP_POINT_LIMIT:,}.")
