"""Tables as CSV, JSON, MATLAB and numpy files, at full precision."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count, zip_longest
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.table import row_count

Columns: TypeAlias = Mapping[str, NDArray[Any]]
_ROWS_AT_ONCE = 2000
_LONGEST_VARIABLE_NAME = 60  # MATLAB's 63, less room for a number that tells two names apart
_RESERVED_NAMES = ("file", "allow_pickle")  # numpy.savez's own arguments


def csv_pieces(columns: Columns) -> Iterator[bytes]:
    """Yield CSV with a header. A missing number is an empty cell, and so is the rest of a short column."""
    yield _csv_lines([map(_inert, columns)])
    for rows in _batches(columns, _csv_cells):
        yield _csv_lines(rows)


def json_pieces(columns: Columns) -> Iterator[bytes]:
    """Yield a list of row objects, one to a line, with null for a missing number."""
    yield b"["
    for index, rows in enumerate(_batches(columns, _cells)):
        lines = ",\n".join(json.dumps(dict(zip(columns, row, strict=True))) for row in rows)
        yield f"{',' if index else ''}\n{lines}".encode()
    yield b"\n]\n" if row_count(columns) else b"]\n"


def csv_bytes(columns: Columns) -> bytes:
    return b"".join(csv_pieces(columns))


def pasted_text(rows: Iterable[Iterable[str]], decimal_comma: bool = False) -> str:
    """Return cells as they are shown, in the form that a spreadsheet takes from the clipboard: numbers as numbers."""

    def pasted(cell: str) -> object:
        plain = cell.strip().replace("−", "-")
        if re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?", plain):
            return plain.removeprefix("+").replace(".", "," if decimal_comma else ".")
        return "" if plain == "–" else _inert(cell.strip())

    stream = io.StringIO()
    csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(map(pasted, row) for row in rows)
    return stream.getvalue()


def mat_bytes(columns: Columns) -> bytes:
    """Return a MATLAB file with a column vector for each column; text and times are cell arrays."""
    from scipy.io import savemat

    stream = io.BytesIO()
    variables = {
        name: column.astype(object) if column.dtype.kind == "U" else column
        for name, column in _variables(columns).items()
    }
    savemat(stream, variables, oned_as="column")
    return stream.getvalue()


def npz_bytes(columns: Columns) -> bytes:
    """Return a numpy archive that loads without pickle."""
    stream = io.BytesIO()
    np.savez(stream, **_variables(columns))
    return stream.getvalue()


DATA_FORMATS: dict[str, Callable[[Columns], bytes]] = {"csv": csv_bytes, "mat": mat_bytes, "npz": npz_bytes}


def _iso_times(column: NDArray[Any]) -> NDArray[Any]:
    return np.datetime_as_string(column, "us", "UTC") if column.dtype.kind == "M" else column


def _variables(columns: Columns) -> dict[str, Any]:
    """Return the columns under names that MATLAB can load, with no Python object in them."""
    variables: dict[str, Any] = {}
    for name, column in columns.items():
        stem = re.sub(r"^(?![A-Za-z])", "x", re.sub(r"\W", "_", name, flags=re.ASCII))[:_LONGEST_VARIABLE_NAME]
        candidates = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
        free = next(each for each in candidates if each not in variables and each not in _RESERVED_NAMES)
        variables[free] = _without_objects(column) if column.dtype.kind == "O" else _iso_times(column)
    return variables


def _without_objects(column: NDArray[Any]) -> NDArray[Any]:
    """Return a column of texts as strings, and one of numbers with gaps as floats with NaN."""
    return column.astype(str if not len(column) or any(isinstance(cell, str) for cell in column) else float)


def _batches(columns: Columns, cells: Callable[[NDArray[Any]], list[Any]]) -> Iterator[Iterable[tuple[Any, ...]]]:
    for first in range(0, row_count(columns), _ROWS_AT_ONCE):
        yield zip_longest(*(cells(column[first : first + _ROWS_AT_ONCE]) for column in columns.values()))


def _cells(column: NDArray[Any]) -> list[Any]:
    if column.dtype.kind == "f" and not np.isfinite(column).all():
        return np.where(np.isfinite(column), column.astype(object), np.array(None)).tolist()
    return _iso_times(column).tolist()


def _csv_cells(column: NDArray[Any]) -> list[Any]:
    if column.dtype.kind == "b":
        return np.where(column, "true", "false").tolist()
    return list(map(_inert, _cells(column))) if column.dtype.kind in "OU" else _cells(column)


def _csv_lines(rows: Iterable[Iterable[object]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue().encode(errors="replace")


def _inert(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
