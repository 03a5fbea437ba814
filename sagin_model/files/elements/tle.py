"""Text that holds TLEs: with or without names, in bulletins, or as copied from a web page or a mail."""

import html
import re
from collections.abc import Iterator
from typing import TypeAlias

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.elements.findings import Findings
from sagin_model.files.elements.rules import tidy_name
from sagin_model.files.elements.tle_lines import FIRST_LINE, SECOND_LINE, element_set_from_matches, match_line
from sagin_model.files.elements.tle_names import Names
from sagin_model.files.text import numbered_lines
from sagin_model.text.numerals import plain_characters

_Fields: TypeAlias = re.Match[str] | InputError

_LONGEST_LINE = 200
_MAY_BE_MANGLED = re.compile(r"[^ #(-+\-/-:A-Z\[\]_a-z]")
_MARKUP = re.compile(
    r"(?i)</?(?:br|p|div|pre|tr|td|li)\b[^<>]{0,200}>|</?(?:html|body|span|code|font|tt)\b[^<>]{0,200}>"
)
_LINE_START = re.compile(
    r"[12] +[A-Z]?\d{1,9} ?[A-Z]?(?: +\S*\d|$)|[12][^\d,;.].{20,70}\.\d{8}(?!\d{7})", re.IGNORECASE
)
# Where a TLE's line starts inside a longer line, and where its second line ends.
_INNER_START = re.compile(
    r"""(?<=[\s"',;|:=])(?=1 {1,5}\w{1,9} .{0,12}\d{5}\.\d{8}|2 {1,5}\w{1,9}(?: {1,3}\d{1,3}\.\d{4}){2} \d{7} )"""
)
_INNER_END = re.compile(r"(2 .{30,52}\.\d{8} *\d{1,6})(?=[\s\"',;|])(?! +-?\d+\.\d)")
_TRIMMINGS = " \"',;|"


def read_tle(text: str, findings: Findings, progress: Progress) -> None:
    """Find the pairs of lines and their names, and pass over all other text."""
    names, name = Names(), ""
    first: _Fields | None = None
    first_number = 0

    def warn(doubt: str) -> None:
        findings.doubt(first_number, doubt)

    for number, line, which, found in _recognised_lines(text, progress):
        if first is not None and which != "2":
            findings.skip(first_number, first if isinstance(first, InputError) else "line 2 of the TLE is missing")
            first = None
        if isinstance(found, str):
            if late_name := names.read(number, line, found):
                findings.rename(-1, tidy_name(late_name))
        elif which == "1":
            first, first_number, name = found, number, names.take(line)
        else:
            if isinstance(first, InputError):
                findings.skip(first_number, first)
            elif isinstance(found, InputError):
                findings.skip(number, found)
            elif first is None:
                findings.skip(number, "line 1 of the TLE is missing or damaged")
            else:
                try:
                    element_set = element_set_from_matches(name, first, found, warn)
                except InputError as error:
                    findings.skip(first_number, error)
                else:
                    findings.keep(element_set)
                    if not name:
                        names.await_name(number, line)
            if first is None:
                names.take(line)  # the name went with the lost line, and must not pass to the next TLE
            first = None
    if first is not None:
        findings.skip(first_number, first if isinstance(first, InputError) else "line 2 of the TLE is missing")
    _forget_title(findings)


def _recognised_lines(text: str, progress: Progress) -> Iterator[tuple[int, str, str, str | _Fields]]:
    """Yield each line's number and whole text, with ("1" or "2", its fields or its fault) or ("", other text in it)."""
    held: tuple[int, str, str, _Fields] | None = None  # an incomplete line, which a mail may only have wrapped
    for number, whole in numbered_lines(text, progress):
        if not (line := whole.strip()) or line[0] == "#":
            continue
        if held is None and len(line) <= _LONGEST_LINE:
            which = line[0]
            match = FIRST_LINE.match(line) if which == "1" else SECOND_LINE.match(line) if which == "2" else None
            if match and match.lastindex == match.re.groups:
                yield number, whole, which, match
                continue
            if line[:2] not in ("1 ", "2 ") and not _MAY_BE_MANGLED.search(line):
                yield number, whole, "", line
                continue
        whole = whole[:_LONGEST_LINE]
        for piece in _unmangled(line):
            if held is not None:
                (held_number, held_whole, start, alone), held = held, None
                joined = _fields_or_fault(f"{start} {piece}")
                yield held_number, held_whole, start[0], alone if isinstance(joined, InputError) else joined
                if not isinstance(joined, InputError):
                    continue
            if not _LINE_START.match(piece):
                yield number, whole, "", piece[:_LONGEST_LINE]
            elif isinstance(found := _fields_or_fault(piece), InputError) or found.lastindex != found.re.groups:
                held = number, whole, piece, found
            else:
                yield number, whole, piece[0], found
    if held is not None:
        yield held[0], held[1], held[2][0], held[3]


def _fields_or_fault(line: str) -> _Fields:
    try:
        return match_line(plain_characters(line[:_LONGEST_LINE]), line[0])
    except InputError as error:
        return error


def _unmangled(line: str) -> Iterator[str]:
    """Yield the lines that `line` was before it was quoted, marked up or run together with others."""
    line = re.sub(r"&(?:\w{2,8}|#\d{1,6}|#x\w{1,5});", lambda entity: html.unescape(entity[0]), _MARKUP.sub("\n", line))
    for part in line.split("\n"):
        part = re.sub(r"[^\S ]", " ", re.sub("[\u200b\u200e\u200f\u2060\u00ad]", "", part)).lstrip("> ")
        if part.startswith("#") or (part.startswith((";", "//", "%")) and not _INNER_START.search(part)):
            continue
        pieces = _INNER_START.split(part)
        for piece in pieces:
            for fragment in _INNER_END.split(piece, maxsplit=1):
                fragment = re.sub(r"""^\[["']|["']\]$""", "", fragment).strip(_TRIMMINGS)
                is_label = len(pieces) > 1 and (fragment.endswith((":", "=")) or fragment == "-")  # "line1:", or a list
                if fragment and not is_label:
                    yield fragment


def _forget_title(findings: Findings) -> None:
    """In a file of several satellites without names, the line above the first TLE is a title."""
    others = findings.element_sets[1:]
    if not any(each.name for each in others) and len({each.catalog_number for each in findings.element_sets}) > 2:
        findings.rename(0, "")
