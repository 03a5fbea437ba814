"""A table as JSON: records, one record to a line, or any layout of pandas's `to_json`."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import Any

from sagin_model.base.errors import InputError
from sagin_model.files.doppler.labels import names_carrier, names_frequency, names_time
from sagin_model.files.doppler.samples import Rows
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.text.wording import quoted

_MOST_COLUMNS = 200
_RECORDS_TO_JUDGE_BY = 200
# Commas, comment lines and the fence of a pasted code block may stand around the values.
_FILLER = re.compile(r"(?:[\s,]++|(?://|#|```)[^\n]*+)*+")
_OPENING = re.compile(r"""\{\s*["'}]|\[\s*[\[{\]]""")
# An index that only counts rows is a small whole number. One of times has a date, a fraction, or Unix time's length.
_TIME_INDEX = re.compile(r"\d{4}-\d\d-\d\d.*|-?\d+\.\d+|\d{9,}")

_Table = tuple[list[str], list[Any]]  # labels, and a list of cells for each sound row


class RecordWarnings(LineWarnings):
    """JSON is often one long line, so its warnings count records."""

    def messages(self) -> tuple[str, ...]:
        return tuple(map(self._by_record, super().messages()))

    def failure(self, otherwise: str) -> InputError:
        return InputError(self._by_record(str(super().failure(otherwise))))

    def _by_record(self, message: str) -> str:
        return message.replace(f"{self.source}, line ", f"{self.source}, record ", 1)


def is_json(text: str) -> bool:
    """Tell JSON from a table whose header opens with a unit in brackets."""
    return _OPENING.match(text, _after_filler(text, 0)) is not None


def json_rows(text: str, warnings: LineWarnings) -> Rows:
    try:
        labels, rows = _table(_document(text, warnings), warnings.source)
    except RecursionError:
        raise InputError(f"{warnings.source}: the JSON is nested too deeply.") from None
    if len(labels) < 2 or not rows:
        raise InputError(f"{warnings.source} is JSON, but holds no records or columns of a time and a frequency.")

    def numbered_cells() -> Iterator[tuple[int, list[str]]]:
        for number, row in enumerate(rows, 1):
            if isinstance(row, list):
                yield number, [cell.strip() if isinstance(cell, str) else "" for cell in row]
            else:
                warnings.skip(number, "it is not written like the other records")

    return Rows(labels, numbered_cells())


def _document(text: str, warnings: LineWarnings) -> Any:
    """Return the file's one value, or a list of them if it has one to a line. Numbers stay text, as in a CSV."""
    # The hook is Python code, which lets other threads run during a long file.
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_hook=_with_trimmed_keys, strict=False
    )
    values: list[Any] = []
    position = _after_filler(text, 0)
    while position < len(text):
        try:
            value, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            if len(values) < 2 or "\n" in text[position:].rstrip():
                where = f"{warnings.source}, line {error.lineno}, column {error.colno}"
                is_comma = re.match(r",\s*[\]}]", text[len(text[: error.pos + 1].rstrip(" \t\n]}")) - 1 :])
                fault = "a comma stands before a closing bracket" if is_comma else error.msg
                raise InputError(f"{where}: the JSON is cut short or is not valid ({fault}).") from None
            warnings.skip(len(values) + 1, "it is cut short or is not valid JSON")  # as a logger leaves its last line
            break
        values.append(value)
        position = _after_filler(text, position)
    return values[0] if len(values) == 1 else values


def _after_filler(text: str, position: int) -> int:
    filler = _FILLER.match(text, position)
    return filler.end() if filler else position


def _with_trimmed_keys(members: dict[str, Any]) -> dict[str, Any]:
    return {key.strip(): value for key, value in members.items()}


def _table(document: Any, source: str) -> _Table:
    if isinstance(document, list):
        return _from_list(document)
    if not isinstance(document, dict):
        return [], []
    if isinstance(document.get("data"), list) and ("columns" in document or "index" in document):
        return _from_split(document)
    members = list(document.values())
    if members and all(isinstance(member, dict) for member in members):
        return _from_objects(document)
    if members and all(map(_TIME_INDEX.fullmatch, document)):  # a Series
        return ["", ""], [list(pair) for pair in document.items()]
    return _from_wrapper(document, source)


def _from_list(rows: list[Any]) -> _Table:
    records = [row for row in rows[:_RECORDS_TO_JUDGE_BY] if isinstance(row, dict)]
    if records:
        labels = list(islice(dict.fromkeys(chain.from_iterable(map(_leaves, records))), _MOST_COLUMNS))
        return labels, [list(map(_leaves(row).get, labels)) if isinstance(row, dict) else None for row in rows]
    if not rows or not isinstance(rows[0], list):
        return [], []
    if any(isinstance(cell, str) and names_frequency(cell) and not cell[:1].isdigit() for cell in rows[0]):
        return list(map(str, rows[0])), rows[1:]
    return [""] * len(rows[0]), rows


def _leaves(record: dict[str, Any]) -> dict[str, Any]:
    """Return {"rx": {"freq": 1}} as {"rx.freq": 1}."""
    leaves: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            leaves |= {f"{key}.{inner_key}": leaf for inner_key, leaf in _leaves(value).items()}
        else:
            leaves[key] = value
    return leaves


def _from_split(document: dict[str, Any]) -> _Table:
    labels, rows = document.get("columns"), document["data"]
    if not isinstance(labels, list):  # a Series
        labels, rows = [document.get("name") or "frequency"], [[value] for value in rows]
    return _with_index((list(map(str, labels)), rows), document.get("index"))


def _from_objects(document: dict[str, dict[str, Any]]) -> _Table:
    """Read an object of columns, or an object of rows. Either way the other keys are the index."""
    members = list(document.values())
    if any(isinstance(cell, dict | list) for member in members for cell in member.values()):
        return [], []
    if len(document) <= _MOST_COLUMNS and any(map(names_frequency, document)):
        index = list(dict.fromkeys(chain.from_iterable(members)))
        return _with_index((list(document), [[column.get(key) for column in members] for key in index]), index)
    is_table = all(key[:1].isdigit() for key in document)
    return _with_index(_from_list(members), list(document)) if is_table else ([], [])


def _with_index(table: _Table, index: Any) -> _Table:
    labels, rows = table
    is_time = isinstance(index, list) and len(index) == len(rows) > 0 and _TIME_INDEX.fullmatch(str(index[0]))
    if not is_time or any(map(names_time, labels)):
        return table
    return ["time", *labels], [
        [key, *row] if isinstance(row, list) else None for key, row in zip(index, rows, strict=True)
    ]


def _from_wrapper(document: dict[str, Any], source: str) -> _Table:
    """Read lists that are columns, or else the longest list as rows. A frequency beside them holds for every row."""
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    if not lists:
        return [], []
    longest = max(lists.values(), key=len)
    if isinstance(longest[0], dict | list):
        labels, rows = _from_list(longest)
    else:
        labels = [key for key, value in lists.items() if len(value) > 1][:_MOST_COLUMNS]
        lengths = {len(lists[key]): quoted(key) for key in labels if names_time(key) or names_frequency(key)}
        if len(lengths) > 1:
            counts = " and ".join(f"{key} has {length} values" for length, key in lengths.items())
            raise InputError(f"{source}: {counts}, so they cannot be paired.")
        columns = (chain(lists[key], repeat(None)) for key in labels)
        rows = [list(cells) for cells in islice(zip(*columns, strict=False), len(longest))]
    stated = [key for key, value in document.items() if isinstance(value, str)]
    stated = [key for key in stated if names_frequency(key) or names_carrier(key)][:_MOST_COLUMNS]
    if not stated or not any(labels):
        return labels, rows
    constants = [document[key] for key in stated]
    return [*labels, *stated], [[*row, *constants] if isinstance(row, list) else None for row in rows]
