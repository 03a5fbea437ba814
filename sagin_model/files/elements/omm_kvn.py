"""Element sets as CCSDS keyword = value notation (KVN): one message, or many in a row."""

from sagin_model.base.work import Progress
from sagin_model.files.elements.findings import Findings
from sagin_model.files.elements.omm import keyword_and_unit
from sagin_model.files.text import numbered_lines

_MOST_LINES_PER_MESSAGE = 100


def read_kvn(text: str, findings: Findings, progress: Progress) -> None:
    """Split the text into messages: each starts at a version line, or where the first keyword comes round again."""
    pairs: list[tuple[str, str]] = []
    first_line, first_keyword = 0, ""
    for number, line in numbered_lines(text, progress):
        key, equals, value = line.partition("=")
        if not equals:
            continue
        keyword, _ = keyword_and_unit(key)
        if not keyword or "#" in key:
            continue
        if pairs and (keyword in (first_keyword, "CCSDS_OMM_VERS") or len(pairs) > _MOST_LINES_PER_MESSAGE):
            findings.read_record(first_line, pairs)
            pairs, first_keyword = [], ""
        if not pairs:
            first_line = number
        if not first_keyword and keyword != "CCSDS_OMM_VERS":
            first_keyword = keyword
        pairs.append((key, value))
    if pairs:
        findings.read_record(first_line, pairs)
        # A number that lost its exponent is still a number, and a complete message goes on after the drag term.
        last_key, last_value = pairs[-1]
        if text.endswith(last_value) and keyword_and_unit(last_key)[0] == "BSTAR":
            findings.doubt(first_line, "the file ends inside the line of BSTAR, so that number may be cut short")
