"""Element files of every format, recognised by their content."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeAlias

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.contents import Contents, NamedText, read_contents
from sagin_model.files.elements.catalog import Catalog
from sagin_model.files.elements.findings import Findings, TooManySetsError
from sagin_model.files.elements.histories import History, histories_of, proper_name
from sagin_model.files.elements.omm_csv import parse_header, read_csv
from sagin_model.files.elements.omm_json import read_json
from sagin_model.files.elements.omm_kvn import read_kvn
from sagin_model.files.elements.tle import read_tle
from sagin_model.orbit.element_set import ElementSet
from sagin_model.text.wording import quoted

ELEMENT_FILE_LIMIT_BYTES = 256 * 2**20
ELEMENT_SET_LIMIT = 1_000_000
SATELLITE_LIMIT = 500_000

_Reader: TypeAlias = Callable[[str, Findings, Progress], None]
_HEAD_LENGTH = 32_768
_MOST_WARNINGS = 100
_MOST_NAMES_SHOWN = 4


def read_elements(path: str | os.PathLike[str], progress: Progress = no_progress) -> Catalog:
    """Read a file of TLEs, or of OMMs as JSON, CSV, XML or KVN, or a zip or gzip archive of such files."""
    return parse_contents(read_contents(path, ELEMENT_FILE_LIMIT_BYTES), progress)


def parse_elements(text: str, source: str, progress: Progress = no_progress) -> Catalog:
    """Read pasted text as `read_elements` reads a file. `source` names it in messages."""
    if len(text) > ELEMENT_FILE_LIMIT_BYTES:
        raise InputError(f"{source} is too large: the limit is {ELEMENT_FILE_LIMIT_BYTES:,} characters.")
    for line_end in ("\r\n", "\r", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    return parse_contents(Contents(source, (NamedText(source, text.removeprefix("\ufeff")),)), progress)


def parse_contents(contents: Contents, progress: Progress = no_progress) -> Catalog:
    """Return one catalogue of all the texts that `read_contents` found in a file."""
    source = contents.source
    try:
        element_sets, warnings = _sets_of_all_texts(contents, progress)
    except TooManySetsError:
        raise InputError(f"{source} is too large: the limit is {ELEMENT_SET_LIMIT:,} element sets.") from None
    newest, histories = element_sets, {}
    if len({each.catalog_number for each in element_sets}) < len(element_sets):
        newest = []
        for sharing in _by_number(element_sets):
            progress(1.0)  # so that the job can still be cancelled
            found = histories_of(sharing)
            newest += (history[-1] for history in found)
            histories.update({history[-1]: history for history in found if len(history) > 1})
            if doubt := _doubt_about_number(sharing, found):
                warnings.append(f"{source}: {doubt}.")
    if len(newest) > SATELLITE_LIMIT:
        raise InputError(f"{source} is too large: the limit is {SATELLITE_LIMIT:,} satellites.")
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS:] = [f"{source}: {len(warnings) - _MOST_WARNINGS} more warnings are not shown."]
    progress(1.0)
    return Catalog(source, tuple(newest), tuple(warnings), histories)


def _sets_of_all_texts(contents: Contents, progress: Progress) -> tuple[list[ElementSet], list[str]]:
    """Return the sets and the warnings. A file of an archive that has no sets, such as a README, costs only itself."""
    element_sets: list[ElementSet] = []
    warnings, failures = list(contents.warnings), []
    for index, (source, text) in enumerate(contents.texts):

        def text_progress(fraction: float, done: int = index) -> None:
            progress((done + fraction) / len(contents.texts))

        findings = Findings(source, room=ELEMENT_SET_LIMIT - len(element_sets))
        try:
            _find_elements(text, findings, text_progress)
        except InputError as error:
            if len(contents.texts) == 1:
                raise
            failures.append(str(error))
            warnings.append(f"{error} That file was skipped.")
        else:
            element_sets += findings.element_sets
            warnings += findings.messages()
    if not element_sets:
        raise InputError(f"None of the files in {contents.source} can be used. {failures[0]}")
    return element_sets, warnings


def _by_number(element_sets: list[ElementSet]) -> Iterable[list[ElementSet]]:
    groups = defaultdict(list)
    for element_set in element_sets:
        groups[element_set.catalog_number].append(element_set)
    return groups.values()


def _doubt_about_number(sharing: list[ElementSet], histories: list[History]) -> str:
    """Say so if the sets with one catalogue number are of several satellites, or give one satellite several names."""
    number = sharing[0].catalog_number
    if number is None or len(sharing) == 1:
        return ""
    if len(histories) > 1:
        names = _some_names([history[-1].name for history in histories])
        return f"{len(histories)} satellites have the same catalogue number, {number}, and are listed apart{names}"
    spellings = {proper_name(each): each.name for each in sharing}
    if len(names_given := [name for key, name in spellings.items() if key]) > 1:
        return f"sets with the same catalogue number, {number}, are taken as one satellite{_some_names(names_given)}"
    return ""


def _some_names(names: list[str]) -> str:
    distinct = [name for name in dict.fromkeys(names) if name]
    listed = ", ".join(map(quoted, distinct[:_MOST_NAMES_SHOWN])) + (", …" if distinct[_MOST_NAMES_SHOWN:] else "")
    return f" ({listed})" if listed else ""


def _find_elements(text: str, findings: Findings, progress: Progress) -> None:
    head = text[:_HEAD_LENGTH]
    other = re.search(r"CCSDS_(OEM|OPM|OCM|CDM|TDM|AEM|APM)_VERS", head.upper())
    if other and "CCSDS_OMM_VERS" not in head.upper():
        raise InputError(f"{findings.source} is a CCSDS {other[1]}; only an OMM holds SGP4 mean elements.")
    _reader_for(head)(text, findings, progress)
    if not findings.element_sets:
        raise findings.failure(_why_nothing(head))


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
