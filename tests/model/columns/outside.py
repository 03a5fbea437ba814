"""What a column should hold, by a source that shares no code with the program."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
from numpy.typing import ArrayLike

SIGMAS = 5  # the tolerance of anything drawn at random, in standard errors


@dataclass(frozen=True)
class Outside:
    """A value, good to `within` in its own unit plus a `share` of itself. Times are POSIX seconds.

    `of` takes from the column what the value describes: some of its rows, or a statistic of them all.
    """

    value: ArrayLike
    within: ArrayLike = 0.0
    share: float = 0.0
    of: Callable[[np.ndarray], ArrayLike] = np.asarray

    def fault(self, column: np.ndarray) -> str:
        found, value = np.asarray(self.of(as_numbers(column))), np.asarray(self.value)
        if value.ndim and found.shape != value.shape:
            return f"has the shape {found.shape}, not {value.shape}"
        if value.dtype.kind in "Ub":
            return "" if np.all(found == value) else f"is {found}, not {value}"
        allowed = self.within + self.share * np.abs(value)
        if np.any(allowed > 0) and not np.any((np.abs(value) > 3 * allowed) | np.isnan(value).all()):
            return "is too near 0 in this case for a wrong sign or factor to show"
        found, value, allowed = map(np.ravel, np.broadcast_arrays(found, value, allowed))
        wrong = np.flatnonzero(~((np.abs(found - value) <= allowed) | np.isnan(found) & np.isnan(value)))
        if not wrong.size:
            return "" if found.size else "has no rows"
        row = wrong[0]
        return f"is {found[row]:.12g}, not {value[row]:.12g} ± {allowed[row]:.2g} (at {row}; {wrong.size} are wrong)"


Columns = dict[str, Outside]


def as_numbers(column: ArrayLike) -> np.ndarray:
    column = np.asarray(column)
    return (column - np.datetime64(0, "s")) / np.timedelta64(1, "s") if column.dtype.kind == "M" else column


def containing(words: Iterable[str]) -> Outside:
    """A column of prose, each row of which holds its word."""
    words = list(words)

    def words_found(texts: np.ndarray) -> list[str]:
        return [word if word in text else text for word, text in zip_longest(words, texts, fillvalue="(no row)")]

    return Outside(words, of=words_found)


def on_rows(rows: ArrayLike | slice, columns: Columns) -> Columns:
    return {name: replace(each, of=lambda column: column[rows]) for name, each in columns.items()}


def only(columns: Columns, *names: str) -> Columns:
    return {name: columns[name] for name in names}


def stacked(rows: list[Columns]) -> Columns:
    """Join single rows into columns."""
    return {name: replace(each, value=[row[name].value for row in rows]) for name, each in rows[0].items()}


def faults(table: Mapping[str, np.ndarray], columns: Columns) -> list[str]:
    """Return what is wrong with a table. A column that nothing vouches for is wrong too."""
    found = {name: columns[name].fault(table[name]) for name in table if name in columns}
    found |= dict.fromkeys(table.keys() - columns.keys(), "has no outside value: give it one")
    found |= dict.fromkeys(columns.keys() - table.keys(), "is missing")
    return [f"{name} {fault}" for name, fault in found.items() if fault]
