"""Element files of every format, recognised by their content."""

import os
import re
from collections.abc import Callable
from typing import TypeAlias

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.elements.catalog import Catalog
from sagin_model.files.elements.findings import Findings
from sagin_model.files.elements.omm_csv import parse_header, read_csv
from sagin_model.files.elements.omm_json import read_json
from sagin_model.files.elements.omm_kvn import read_kvn
from sagin_model.files.elements.tle import read_tle
from sagin_model.files.text import decode, read_bytes
from sagin_model.text.wording import quoted

ELEMENT_FILE_LIMIT_BYTES = 256 * 2**20

_Reader: TypeAlias = Callable[[str, Findings, Progress], None]
_HEAD_LENGTH = 32_768


def read_elements(path: str | os.PathLike[str], progress: Progress = no_progress) -> Catalog:
    """Read a file of TLEs, or of OMMs as JSON, CSV, XML or KVN."""
    source = os.fspath(path)
    text, assumed_code_page = decode(read_bytes(path, ELEMENT_FILE_LIMIT_BYTES), source)
    findings = _find_elements(text, source, progress)
    warnings = findings.messages()
    if assumed_code_page:
        warnings += (
            f"{source} is not valid UTF-8 and was read as {assumed_code_page}. If names look wrong, save it as UTF-8.",
        )
    return findings.catalog(warnings)


def parse_elements(text: str, source: str, progress: Progress = no_progress) -> Catalog:
    """Read pasted text as `read_elements` reads a file. `source` names it in messages."""
    if len(text) > ELEMENT_FILE_LIMIT_BYTES:
        raise InputError(f"{source} is too large: the limit is {ELEMENT_FILE_LIMIT_BYTES:,} characters.")
    for line_end in ("\r\n", "\r", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    findings = _find_elements(text.removeprefix("\ufeff"), source, progress)
    return findings.catalog(findings.messages())


def _find_elements(text: str, source: str, progress: Progress) -> Findings:
    head = text[:_HEAD_LENGTH]
    other = re.search(r"CCSDS_(OEM|OPM|OCM|CDM|TDM|AEM|APM)_VERS", head.upper())
    if other and "CCSDS_OMM_VERS" not in head.upper():
        raise InputError(f"{source} is a CCSDS {other[1]}; only an OMM holds SGP4 mean elements.")
    findings = Findings(source)
    _reader_for(head)(text, findings, progress)
    if not findings.newest:
        raise findings.failure(_why_nothing(head))
    progress(1.0)
    return findings


def _reader_for(head: str) -> _Reader:
    if re.search(r"(?i)<(\w{1,20}:)?(omm|ndm|segment|mean_motion|tle_line1)[\s>]|<!ENTITY", head):
        from sagin_model.files.elements.omm_xml import read_xml  # the XML parser is slow to import

        return read_xml
    if re.search(r"""(?m)^[ \t\[]{0,80}\{\s*["'{]""", head):
        return read_json
    if re.search(r"(?im)^[^\w\n]{0,80}(CCSDS_OMM_VERS|MEAN_MOTION|ECCENTRICITY)[^\S\n]*=", head):
        return read_kvn
    return read_csv if any(map(parse_header, head.split("\n"))) else read_tle


def _why_nothing(head: str) -> str:
    start = head.strip()
    if not start:
        return "is empty."
    if re.search(r"(?i)<!doctype html|<html", head):
        return "is a web page with no element sets in it. Save the data that it links to, not the page."
    if parse_header(start.partition("\n")[0]):
        return "has a header, but no element sets under it."
    first_line = start.partition("\n")[0] if start[0] not in "[{" else start
    return f"holds no element sets (TLE, or OMM as JSON, CSV, XML or KVN). It starts with {quoted(first_line, 80)}."
