"""The segments of a CCSDS Tracking Data Message (503.0-B-2), from its KVN or its XML."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.doppler.samples import check_row_count
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.files.text import numbered_lines
from sagin_model.text.numerals import plain_characters
from sagin_model.text.wording import quoted

_HEAD_LENGTH = 32_768
_KEPT_KEYWORD = re.compile(r"(RECEIVE_FREQ|TRANSMIT_FREQ(?:_RATE)?|DOPPLER_(?:INSTANTANEOUS|INTEGRATED))(?:_[1-5])?")
_KVN_MARK = re.compile(r"(?im)^[^\w\n]{0,80}(CCSDS_TDM_VERS|RECEIVE_FREQ(_\d)?)[^\S\n]*=")
_XML_MARK = re.compile(r"(?i)<(\w{1,20}:)?tdm[\s>]")


class Record(NamedTuple):
    line: int
    time: str
    value: str


@dataclass
class Segment:
    """A metadata section and its records that bear on Doppler, by keyword without the participant's number."""

    line: int
    metadata: dict[str, str] = field(default_factory=dict)
    records: dict[str, list[Record]] = field(default_factory=dict)


def is_tdm(text: str) -> bool:
    return any(mark.search(text, 0, _HEAD_LENGTH) for mark in (_KVN_MARK, _XML_MARK))


def tdm_segments(text: str, warnings: LineWarnings, progress: Progress) -> list[Segment]:
    statements = _kvn_statements if _KVN_MARK.search(text, 0, _HEAD_LENGTH) else _xml_statements
    segments = [Segment(1)]
    counts: dict[str, int] = {}
    for line, keyword, value in statements(text, warnings, progress):
        if kept := _KEPT_KEYWORD.fullmatch(keyword):
            # The value may have its unit after it, in brackets.
            time, _, number = " ".join(value.partition("[")[0].split()).rpartition(" ")
            if not time:
                warnings.skip(line, f"{keyword} needs a time and a value")
                continue
            segments[-1].records.setdefault(kept[1], []).append(Record(line, time, number))
            counts[kept[1]] = counts.get(kept[1], 0) + 1
            check_row_count(counts[kept[1]], warnings.source)
        elif keyword == "META_START":
            segments[-1:] = [*(segment for segment in segments[-1:] if segment.records), Segment(line)]
        else:
            segments[-1].metadata.setdefault(keyword, value)
    return segments


def _kvn_statements(text: str, warnings: LineWarnings, progress: Progress) -> Iterator[tuple[int, str, str]]:
    """Yield each line's number, keyword and value."""
    held: tuple[int, str, str] | None = None
    for line, row in numbered_lines(text, progress):
        keyword, equals, value = (part.strip() for part in plain_characters(row).partition("="))
        keyword = keyword.upper()
        if not keyword or keyword.startswith(("COMMENT", "#")):
            continue
        if not equals and not re.fullmatch(r"(META|DATA)_(START|STOP)", keyword):
            if held:  # any text may stand above the message
                warnings.skip(line, f"{quoted(row)} is not of the form KEYWORD = value")
            continue
        if held:
            yield held
        held = (line, keyword, value.strip("\"'"))
    # The last statement is held back, since a number that was cut short still reads as a number.
    if held and held[1] != "DATA_STOP":
        if text.endswith("\n") or not _KEPT_KEYWORD.fullmatch(held[1]):
            yield held
        else:
            warnings.skip(held[0], "the file ends inside this record")
        warnings.doubt(held[0], "the message does not end with DATA_STOP, so the file may be cut short")


def _xml_statements(text: str, warnings: LineWarnings, progress: Progress) -> Iterator[tuple[int, str, str]]:
    """Yield the statements that the same message has as KVN. A document type is refused, so no entity is expanded."""
    from xml.parsers import expat  # slow to import

    parser = expat.ParserCreate()
    statements: list[tuple[int, str, str]] = []
    content: list[str] = []
    observation: dict[str, str] | None = None
    blank_lines = text.count("\n", 0, len(text) - len(text.lstrip()))

    def start(tag: str, _attributes: object) -> None:
        nonlocal observation
        content.clear()
        if _keyword(tag) == "METADATA":
            statements.append((parser.CurrentLineNumber + blank_lines, "META_START", ""))
        elif _keyword(tag) == "OBSERVATION":
            observation = {}

    def end(tag: str) -> None:
        nonlocal observation
        line, keyword, value = parser.CurrentLineNumber + blank_lines, _keyword(tag), "".join(content).strip()
        content.clear()
        if observation is None:
            statements.append((line, keyword, value))
        elif keyword != "OBSERVATION":
            observation[keyword] = value
        else:
            epoch = observation.pop("EPOCH", "")
            statements.extend((line, name, f"{epoch} {number}") for name, number in observation.items())
            observation = None

    def refuse_document_type(*_declaration: object) -> None:
        raise InputError(f"{warnings.source}: the XML declares a document type, and entities are never expanded.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = content.append, refuse_document_type
    try:
        for _, row in numbered_lines(text.lstrip(), progress):
            parser.Parse(f"{row}\n")
            yield from statements
            statements.clear()
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = f"the XML is cut short or is not valid ({expat.ErrorString(error.code)})"
        raise InputError(f"{warnings.source}, line {error.lineno + blank_lines}: {cause}.") from None
    yield from statements


def _keyword(tag: str) -> str:
    return tag.rpartition(":")[2].upper()
