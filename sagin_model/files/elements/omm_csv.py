"""Element sets as a table with OMM keywords in its header."""

from collections.abc import Iterator
from typing import NamedTuple

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.cells import DELIMITERS, split_cells, without_trailing_blanks
from sagin_model.files.elements.findings import Findings
from sagin_model.files.elements.omm import keyword_and_unit
from sagin_model.files.text import numbered_lines

_LONGEST_HEADER = 5000
_MOST_LINES_PER_ROW = 10


class Header(NamedTuple):
    """The names of a table's columns, and the character that parts them."""

    delimiter: str
    names: list[str]


def parse_header(line: str) -> Header | None:
    """Return the header that `line` is, if it is one."""
    lowered = line[:_LONGEST_HEADER].lower()
    if not any(hint in lowered for hint in ("epoch", "motion", "line", "tle")) or len(line) > _LONGEST_HEADER:
        return None
    for delimiter in DELIMITERS:
        try:
            names = without_trailing_blanks(split_cells(line, delimiter))
        except InputError:
            continue
        keywords = {keyword_and_unit(name)[0] for name in names} - {""}
        if len(keywords) >= 4 or keywords >= {"TLE_LINE1", "TLE_LINE2"}:
            return Header(delimiter, names)
    return None


def read_csv(text: str, findings: Findings, progress: Progress) -> None:
    """Read the rows under the header. Titles above it are passed over, and joined files may each have their own."""
    header = None
    for number, row in _rows(text, progress):
        # A decimal point marks a row of data, which is spared the search for keywords.
        if (header is None or "." not in row) and (new_header := parse_header(row)):
            header = new_header
        elif header is not None and row.strip(' \t\xa0;,|"-'):
            try:
                cells = _cells(row, header)
            except InputError as error:
                if not row.lstrip().startswith("#"):
                    findings.skip(number, error)
            else:
                findings.read_record(number, zip(header.names, cells, strict=False))


def _cells(row: str, header: Header) -> list[str]:
    width = len(header.names)
    cells = without_trailing_blanks(split_cells(row, header.delimiter), keep=width)
    if len(cells) > width:
        hint = " (a name or decimal comma needs quotes around it)" if header.delimiter == "," else ""
        raise InputError(f"the row has {len(cells)} cells, but the header has {width}{hint}")
    if len(cells) < width and any(keyword_and_unit(name)[0] for name in header.names[len(cells) :]):
        raise InputError(f"the row has only {len(cells)} of the header's {width} cells")
    return cells


def _rows(text: str, progress: Progress) -> Iterator[tuple[int, str]]:
    """Yield each row with its first line. A quoted cell may run over a few lines; a quote that never ends may not."""
    held: list[tuple[int, str]] = []
    for number, line in numbered_lines(text, progress):
        has_open_quote = line.count('"') % 2 == 1
        if held and has_open_quote and _closes_cell(line):
            yield held[0][0], " ".join([*(part for _, part in held), line])
            held = []
        elif held and not has_open_quote and len(held) < _MOST_LINES_PER_ROW:
            held.append((number, line))
        else:
            yield from held
            held = [(number, line)] if has_open_quote else []
            if not held:
                yield number, line
    yield from held


def _closes_cell(line: str) -> bool:
    before, _, after = line.replace('""', "").partition('"')
    return after[:1] in ("", *DELIMITERS) and not any(before.count(delimiter) > 3 for delimiter in DELIMITERS)
