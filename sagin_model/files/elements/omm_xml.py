"""Element sets as CCSDS XML: one <omm>, or many in an <ndm>."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers.expat import ErrorString

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.elements.findings import Findings

_RECORD_LENGTH = 100_000
_RECORDS_PER_REPORT = 100
_LANDMARK = re.compile(r"<(?:!--|!ENTITY|((?:\w{1,20}:)?(?i:segment|row|item|record))(?=[\s>]))")


def read_xml(text: str, findings: Findings, progress: Progress) -> None:
    """Parse each record's element apart, so that a broken one costs only itself.

    The parser never sees a document type, so it can expand no entity and fetch nothing.
    """
    prefixes = set(re.findall(r"xmlns:([A-Za-z_][A-Za-z0-9_]*)", text[:4096])) | {"xsi"}
    wrapper = "<record " + " ".join(f'xmlns:{prefix}="{prefix}"' for prefix in prefixes) + ">"
    line, counted_to = 1, 0
    for count, (start, markup) in enumerate(_records(text, findings.source)):
        if count % _RECORDS_PER_REPORT == 0:
            progress(start / len(text))
        line += text.count("\n", counted_to, start)
        counted_to = start
        try:
            record = ElementTree.fromstring(f"{wrapper}{markup}</record>".encode(errors="replace"))
        except ElementTree.ParseError as error:
            cause = f"the record is cut short or is not valid XML ({ErrorString(error.code)})"
            findings.skip(line + error.position[0] - 1, cause)
        else:
            findings.read_record(line, _pairs(record))
    if not re.search(r"(?i)</(?!segment|body)[^<>]*>\s*(<!--.*)?$", text[-4096:]):
        last_line = line + text.count("\n", counted_to, len(text) - 1)
        findings.doubt(last_line, "the XML does not end with its closing tag, so the file may be cut short")


def _records(text: str, source: str) -> Iterator[tuple[int, str]]:
    """Yield where each record starts, and its markup."""
    position = 0
    while landmark := _LANDMARK.search(text, position):
        start, position = landmark.span()
        if landmark[0] == "<!ENTITY":
            line = text.count("\n", 0, start) + 1
            raise InputError(f"{source}, line {line}: the XML declares an entity, and entities are never expanded.")
        if landmark[0] == "<!--":
            position = text.find("-->", position) + 1 or len(text)
            continue
        tag, limit = landmark[1], start + _RECORD_LENGTH
        closing = text.find(f"</{tag}", position, limit)
        end = text.find(">", closing, limit) + 1 if closing >= 0 else 0
        following = text.find(f"<{tag}>", position, end or limit)
        position = following if following >= 0 else end or limit
        yield start, text[start:position]


def _pairs(record: ElementTree.Element) -> list[tuple[str, str | None]]:
    return [
        (f"{node.tag} [{units}]" if (units := node.get("units")) else node.tag, node.text)
        for node in record.iter()
        if not len(node)
    ]
