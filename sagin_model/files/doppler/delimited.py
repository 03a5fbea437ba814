"""A table as text: its delimiter, header and decimal mark."""

import re
from collections.abc import Iterator
from contextlib import suppress

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.cells import DELIMITERS, split_cells, without_trailing_blanks
from sagin_model.files.doppler.labels import label_words, names_frequency, names_time, names_time_and_frequency
from sagin_model.files.doppler.samples import Rows
from sagin_model.files.doppler.time_column import CLOCK, DATE
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.files.text import numbered_lines
from sagin_model.text.numerals import plain_characters

_HEAD_LENGTH = 16_384
# A spreadsheet's error in a row's first cell also opens with "#".
_COMMENT = re.compile(r"\s*(#(?!N/A|NV\b|NAME\?|DIV/0!|[A-Z]{3,6}!)|%|//|!|```)")
_NUMBER = re.compile(
    r"[-+]?(?:\d[\d.,'’]*|[.,]\d+)(?: \d{3}(?!\d)[\d.,]*)*(?:[eE][-+]?\d+)? ?(?:[kKmMgG]?[hH][zZ]|m?s)?"
)


def delimited_rows(text: str, warnings: LineWarnings, progress: Progress) -> Rows:
    """Work out the layout from the first lines of the text. With no header, the labels are empty."""
    lines = text[:_HEAD_LENGTH].split("\n")[: None if len(text) <= _HEAD_LENGTH else -1]
    candidates = {delimiter: _data_rows(lines, delimiter) for delimiter in (*DELIMITERS, " ")}
    most = max(map(len, candidates.values()))
    if most == 0:
        raise InputError(f"{warnings.source} has no rows of a time and a frequency.")
    # Decimal commas make any table look comma-separated, so the other delimiters are preferred.
    delimiter = next(delimiter for delimiter, rows in candidates.items() if 2 * len(rows) > most)
    rows = candidates[delimiter]
    widths = [len(cells) for cells in rows.values()]
    width = max(widths, key=widths.count)
    first_index = next(index for index, cells in rows.items() if len(cells) == width)
    header_index, labels = _header(lines[:first_index], delimiter, width, warnings.source)
    header_line, first_line = (header_index + 1, header_index + 2) if labels else (first_index + 1,) * 2
    labels = labels or [""] * width
    numbers = [cell for cells in rows.values() for cell in cells if _NUMBER.fullmatch(cell)]

    def numbered_cells() -> Iterator[tuple[int, list[str]]]:
        for line, row in numbered_lines(text, progress):
            if line < first_line or not row.strip(' \t\xa0;,|"') or _COMMENT.match(row):
                continue
            try:
                yield line, without_trailing_blanks(_split_row(row, delimiter), keep=len(labels))
            except InputError as error:
                warnings.skip(line, error)

    return Rows(labels, numbered_cells(), header_line, _uses_decimal_comma(numbers, delimiter))


def _split_row(row: str, delimiter: str) -> list[str]:
    """Return the cells of a row, trimmed and without typography. The delimiter " " is any run of spaces."""
    row = plain_characters(row)
    if delimiter != " ":
        return [cell.strip() for cell in split_cells(row, delimiter)]
    cells: list[str] = []
    for cell in without_trailing_blanks(split_cells(" ".join(row.split()), " ")):
        # A unit stays with its label or number, and a time of day with its date.
        is_tail = re.fullmatch(r"(?i)[\[(].*|[kmg]?hz|utc|z|[ap]m", cell)
        if cells and (is_tail or (CLOCK.match(cell) and DATE.fullmatch(cells[-1]))):
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return cells


def _cells_or_nothing(line: str, delimiter: str) -> list[str]:
    with suppress(InputError):
        return without_trailing_blanks(_split_row(line, delimiter))
    return []


def _data_rows(lines: list[str], delimiter: str) -> dict[int, list[str]]:
    """Return the rows, by index, that have at least two cells that are numbers or times."""
    rows = {}
    for index, line in enumerate(lines):
        cells = [] if _COMMENT.match(line) else _cells_or_nothing(line, delimiter)
        numbers = sum(_NUMBER.fullmatch(cell) is not None for cell in cells)
        if numbers >= 2 or (numbers and any(CLOCK.search(cell) or DATE.fullmatch(cell) for cell in cells)):
            rows[index] = cells
    return rows


def _header(lines: list[str], delimiter: str, width: int, source: str) -> tuple[int, list[str]]:
    """Return the index of the header's last line and its labels, joined with those of a row of units under it."""
    last_index = 0
    labels: list[str] = []
    for index, line in enumerate(lines):
        cells = _cells_or_nothing(line.lstrip("#%/! "), delimiter)
        if len(cells) < 2 or any(_NUMBER.fullmatch(cell) or DATE.match(cell) for cell in cells):
            continue
        is_units = all(len(word) <= 3 for cell in cells for word in label_words(cell))
        if labels and is_units and index == last_index + 1 and len(cells) <= len(labels):
            labels[: len(cells)] = [f"{label} {unit}" for label, unit in zip(labels, cells, strict=False)]
            last_index = index
        elif len(cells) == width or (delimiter != " " and names_time_and_frequency(cells)):
            if any(map(names_time, cells)) or any(map(names_frequency, cells)):
                last_index, labels = index, cells
        elif delimiter == " " and names_frequency(line) and re.search(r"(?i)[kmg]hz", line):
            last_index, labels = index, ["time", line, *[""] * (width - 2)] if width == 2 else []
    if 0 < len(labels) < width:
        hint = " Decimal commas need semicolons between the cells." if delimiter == "," else ""
        raise InputError(
            f"{source}, line {last_index + 1}: the header has {len(labels)} cells, the rows {width}.{hint}"
        )
    return last_index, labels


def _uses_decimal_comma(numbers: list[str], delimiter: str) -> bool:
    """Let the numbers that can be read only one way decide for those, such as "1,500", that cannot."""

    def is_decimal(mark: str) -> bool:
        return any(
            re.search(rf"[{mark}](\d{{1,2}}|\d{{4,}})(?![\d.,])|(\d{{4}}|\b0)[{mark}]\d", cell) for cell in numbers
        )

    return not is_decimal(".") and (is_decimal(",") or (delimiter == ";" and any("," in cell for cell in numbers)))
