"""The cells of one row of a table, as spreadsheets and scripts write it."""

import csv

from sagin_model.base.errors import InputError

DELIMITERS = ("\t", ";", "|", ",")
_LONGEST_ROW = 20_000


def split_cells(row: str, delimiter: str) -> list[str]:
    """Return the cells of `row`. Rows are split one by one, so that a stray quote spoils only its own."""
    if len(row) > _LONGEST_ROW:
        raise InputError(f"the row is longer than {_LONGEST_ROW:,} characters")
    if '"' not in row:
        return row.split(delimiter)
    try:
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True))
        # A spreadsheet that did not split a row on opening it saves the whole row as one quoted cell.
        return next(csv.reader(cells, delimiter=delimiter), []) if len(cells) == 1 else cells
    except csv.Error as error:
        raise InputError("the row's quotes do not pair up") from error


def without_trailing_blanks(cells: list[str], keep: int = 0) -> list[str]:
    """Drop the empty cells with which a spreadsheet pads a row, but keep at least `keep` cells."""
    count = len(cells)
    while count > keep and not cells[count - 1].strip():
        count -= 1
    return cells[:count]
