"""The layout of a table of measured Doppler: its delimiter, header, columns and decimal mark."""

import re
from contextlib import suppress
from dataclasses import dataclass

from sagin_model.base.errors import InputError
from sagin_model.files.cells import DELIMITERS, split_cells, without_trailing_blanks
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.text.numerals import plain_characters
from sagin_model.text.wording import quoted

COMMENT_MARKS = ("#", "%", "//", "!")

_TIME_WORDS = {
    "t",
    "s",
    "sec",
    "secs",
    "seconds",
    "date",
    "utc",
    "epoch",
    "unix",
    "posix",
    "mjd",
    "jd",
    "elapsed",
    "zeit",
}
_FREQUENCY_STEMS = ("freq", "fréq", "frec", "doppler", "shift", "offset")
_DERIVED_STEMS = ("rate", "pred", "model", "calc", "theor", "expect", "err", "sigma", "std", "resid", "nominal", "cent")
_NUMBER = re.compile(
    r"[-+]?(?:\d[\d.,'’]*|[.,]\d+)(?: \d{3}(?!\d)[\d.,]*)*(?:[eE][-+]?\d+)? ?(?:[kKmMgG]?[hH][zZ]|m?s)?"
)
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,9}\1\d{1,4}|\d{4}-\d{3}")
_CLOCK = re.compile(r"\d\d?:\d\d|\dT\d{6}")


@dataclass(frozen=True)
class Layout:
    """Where the data are. A `delimiter` of " " stands for any run of spaces."""

    delimiter: str
    first_line: int
    width: int
    time_columns: tuple[int, ...]  # two where the date and the time of day are apart
    frequency_column: int
    time_label: str
    frequency_label: str
    decimal_comma: bool


def split_row(row: str, delimiter: str) -> list[str]:
    """Return the cells of a row, trimmed and without typography."""
    row = plain_characters(row)
    if delimiter != " ":
        return [cell.strip() for cell in split_cells(row, delimiter)]
    cells: list[str] = []
    for cell in without_trailing_blanks(split_cells(" ".join(row.split()), " ")):
        # A unit stays with its label or number, and a time of day with its date.
        is_tail = re.fullmatch(r"(?i)[\[(].*|[kmg]?hz|utc|z|[ap]m", cell)
        if cells and (is_tail or (_CLOCK.match(cell) and _DATE.fullmatch(cells[-1]))):
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return cells


def label_words(label: str) -> list[str]:
    """Return "rxFrequency_MHz" as ["rx", "frequency", "mhz"]."""
    label = re.sub(r"(?i)([kmg]?hz)(?![a-z/])", lambda unit: f" {unit[0].lower()}", label)
    return re.findall(r"[^\W\d_]+(?:/s)?", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label).lower())


def find_layout(lines: list[str], warnings: LineWarnings) -> Layout:
    """Work out the layout from the first lines of the file."""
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
    sample = next(cells for cells in rows.values() if len(cells) == width)
    if labels:
        time_columns, frequency_column = _named_columns(labels, sample, header_index + 1, warnings)
    else:
        time_columns = (0, 1) if width > 2 and _DATE.fullmatch(sample[0]) and _CLOCK.match(sample[1]) else (0,)
        frequency_column = len(time_columns)
        if width > frequency_column + 1:
            warnings.doubt(first_index + 1, "no header names the columns, so the first are taken as time and frequency")
    numbers = [cell for cells in rows.values() for cell in cells if _NUMBER.fullmatch(cell)]
    return Layout(
        delimiter,
        (header_index + 1 if labels else first_index) + 1,
        len(labels) or width,
        time_columns,
        frequency_column,
        " ".join(labels[column] for column in time_columns) if labels else "",
        labels[frequency_column] if labels else "",
        _uses_decimal_comma(numbers, delimiter),
    )


def _cells_or_nothing(line: str, delimiter: str) -> list[str]:
    with suppress(InputError):
        return without_trailing_blanks(split_row(line, delimiter))
    return []


def _data_rows(lines: list[str], delimiter: str) -> dict[int, list[str]]:
    """Return the rows, by index, that have at least two cells that are numbers or times."""
    rows = {}
    for index, line in enumerate(lines):
        cells = [] if line.lstrip().startswith(COMMENT_MARKS) else _cells_or_nothing(line, delimiter)
        numbers = sum(_NUMBER.fullmatch(cell) is not None for cell in cells)
        if numbers >= 2 or (numbers and any(_CLOCK.search(cell) or _DATE.fullmatch(cell) for cell in cells)):
            rows[index] = cells
    return rows


def _header(lines: list[str], delimiter: str, width: int, source: str) -> tuple[int, list[str]]:
    """Return the index of the header's last line and its labels, joined with those of a row of units under it."""
    last_index = 0
    labels: list[str] = []
    for index, line in enumerate(lines):
        cells = _cells_or_nothing(line.lstrip("#%/! "), delimiter)
        if len(cells) < 2 or any(_NUMBER.fullmatch(cell) or _DATE.match(cell) for cell in cells):
            continue
        is_units = all(len(word) <= 3 for cell in cells for word in label_words(cell))
        if labels and is_units and index == last_index + 1 and len(cells) <= len(labels):
            labels[: len(cells)] = [f"{label} {unit}" for label, unit in zip(labels, cells, strict=False)]
            last_index = index
        elif len(cells) == width or (delimiter != " " and any(map(_is_time, cells)) and any(map(_is_frequency, cells))):
            if any(map(_is_time, cells)) or any(map(_is_frequency, cells)):
                last_index, labels = index, cells
        elif delimiter == " " and _is_frequency(line) and re.search(r"(?i)[kmg]hz", line):
            last_index, labels = index, ["time", line, *[""] * (width - 2)] if width == 2 else []
    if 0 < len(labels) < width:
        hint = " Decimal commas need semicolons between the cells." if delimiter == "," else ""
        raise InputError(
            f"{source}, line {last_index + 1}: the header has {len(labels)} cells, the rows {width}.{hint}"
        )
    return last_index, labels


def _is_time(label: str) -> bool:
    return any(word in _TIME_WORDS or "time" in word for word in label_words(label))


def _is_frequency(label: str) -> bool:
    words = label_words(label)
    return any(word in ("f", "hz", "khz", "mhz", "ghz") or word.startswith(_FREQUENCY_STEMS) for word in words)


def _is_derived(label: str) -> bool:
    return any(word.endswith(("/s", "rate")) or word.startswith(_DERIVED_STEMS) for word in label_words(label))


def _named_columns(
    labels: list[str], sample: list[str], line: int, warnings: LineWarnings
) -> tuple[tuple[int, ...], int]:
    columns = range(len(labels))
    times = [column for column in columns if _is_time(labels[column]) and not _is_derived(labels[column])]
    frequencies = [column for column in columns if _is_frequency(labels[column]) and not _is_derived(labels[column])]
    frequencies = [column for column in frequencies if column not in times] or frequencies
    times = [column for column in times if column not in frequencies]
    if len(labels) == 2 and frequencies and not times:
        times = [1 - frequencies[0]]
    if not times or not frequencies:
        raise InputError(
            f"{warnings.source}, line {line}: no column is named {'time' if not times else 'frequency'}; "
            f"the header is {quoted(', '.join(labels), 100)}."
        )
    if len(frequencies) > 1:
        warnings.doubt(line, f"of the columns that may hold the frequency, {quoted(labels[frequencies[0]])} is used")
    dates = [column for column in times if column < len(sample) and _DATE.fullmatch(sample[column])]
    clocks = [column for column in times if column < len(sample) and _CLOCK.match(sample[column])]
    return (dates[0], clocks[0]) if dates and clocks else (times[0],), frequencies[0]


def _uses_decimal_comma(numbers: list[str], delimiter: str) -> bool:
    """Let the numbers that can be read only one way decide for those, such as "1,500", that cannot."""

    def is_decimal(mark: str) -> bool:
        return any(
            re.search(rf"[{mark}](\d{{1,2}}|\d{{4,}})(?![\d.,])|(\d{{4}}|\b0)[{mark}]\d", cell) for cell in numbers
        )

    return not is_decimal(".") and (is_decimal(",") or (delimiter == ";" and any("," in cell for cell in numbers)))
