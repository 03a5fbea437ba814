"""The header and the numbers of a pattern's table, whatever parts its cells and stands around it."""

import re
from contextlib import suppress
from dataclasses import dataclass

from sagin_model.base.errors import InputError
from sagin_model.files.cells import DELIMITERS, split_cells, without_trailing_blanks
from sagin_model.text.numerals import plain_characters

_HEAD_LINES = 400
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]{2,6}[!?]|N/A|NV\b)|%|//|!|```|sep=)")  # not a spreadsheet's #N/A or #REF!
_NUMBER = re.compile(
    r"(?i)'?(?P<number>[-+]? ?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|inf(?:inity)?))"
    r" ?(?:°|deg(?:rees?)?|db[icd]{0,2})?"
)


@dataclass(frozen=True)
class Rows:
    """`labels` is empty without a header. `cells` holds the rows from the first one of numbers, by line number."""

    labels: list[str]
    cells: dict[int, list[str]]


def number_in(cell: str) -> float | None:
    """Return a cell's number, with either decimal mark. No angle or gain is large enough to have grouped digits."""
    found = _NUMBER.fullmatch(cell)
    return float(found["number"].replace(",", ".").replace(" ", "")) if found else None


def pattern_rows(text: str, source: str) -> Rows:
    lines = dict(enumerate(plain_characters(text.replace("º", "°")).splitlines(), 1))
    filled = {number: line for number, line in lines.items() if line.strip(' \t;,|"') and not _COMMENT.match(line)}
    head = list(filled.values())[:_HEAD_LINES]
    counts = {mark: sum(_is_numbers(_split(line, mark)) for line in head) for mark in (*DELIMITERS, " ")}
    if not any(counts.values()):
        line = f", line {next(iter(filled))}" if filled else ""
        raise InputError(f"{source}{line}: there are no rows of two numbers, an angle and a gain.")
    # Decimal commas can make a table look comma-separated, so the other delimiters are preferred.
    delimiter = next(mark for mark, count in counts.items() if 2 * count > max(counts.values()))
    cells = {number: _split(line, delimiter) for number, line in filled.items()}
    first = next(number for number, row in cells.items() if _is_numbers(row))
    # Damaged rows just above the first sound one belong to the table, and are not a title.
    for number in reversed([number for number in cells if number < first]):
        if not _is_damaged(cells[number], len(cells[first])):
            break
        first = number
    above = [_split(lines[number].lstrip("#%/! "), delimiter) for number in range(1, first)]
    widths = [len(row) for number, row in cells.items() if number >= first]
    labels = _header([row for row in above if row], max(set(widths), key=widths.count))
    return Rows(labels, {number: row for number, row in cells.items() if number >= first and row not in above})


def _split(line: str, delimiter: str) -> list[str]:
    with suppress(InputError):
        if delimiter != " ":
            return without_trailing_blanks([cell.strip() for cell in split_cells(line, delimiter)])
        joined = re.sub(r"(?i) (?=[\[(]|(?:deg|db\w*|°)(?: |$))", "", " ".join(line.split()))  # a unit stays put
        return split_cells(joined, " ") if joined else []
    return [line]


def _is_numbers(cells: list[str]) -> bool:
    numbers = sum(number_in(cell) is not None for cell in cells)
    return numbers >= 2 and 2 * numbers >= sum(map(bool, cells))


def _is_damaged(cells: list[str], width: int) -> bool:
    return 0 < len(cells) <= width and number_in(cells[0]) is not None


def _header(above: list[list[str]], width: int) -> list[str]:
    """Return the last row of labels above the numbers, joined with a row of units under it."""
    rows = [row for row in above if len(row) >= 2 and all(number_in(cell) is None for cell in row)][-2:]
    if len(rows) == 2 and all(
        re.fullmatch(r"(?i)[\[(]?(°|deg\w*|rad\w*|db\w*|.hz|-|)[\])]?", cell) for cell in rows[1]
    ):
        return [f"{label} {unit}" for label, unit in zip(rows[0], [*rows[1], *[""] * len(rows[0])], strict=False)]
    return rows[-1] if rows and (len(rows[-1]) >= width or re.search(r"(?i)gain|db", "".join(rows[-1]))) else []
