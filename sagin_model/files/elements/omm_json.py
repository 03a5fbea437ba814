"""Element sets as JSON: a list, one object, one object to a line, or a list inside a wrapper."""

import json
import re
from collections.abc import Iterator
from typing import Any

from sagin_model.base.work import Progress
from sagin_model.files.elements.findings import Findings
from sagin_model.files.elements.omm import keyword_and_unit
from sagin_model.files.json_depth import is_too_deep

_RECORD_LENGTH = 16_384  # ten times the longest that Space-Track writes
_OBJECTS_PER_REPORT = 200
_ORBIT_KEYWORDS = {"MEAN_MOTION", "TLE_LINE1"}
_RECORD_KEYWORDS = _ORBIT_KEYWORDS | {"NORAD_CAT_ID", "OBJECT_NAME", "ECCENTRICITY", "TLE_LINE2"}
# An object becomes a tuple of pairs, which keeps a key that is given twice.
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, strict=False)


def read_json(text: str, findings: Findings, progress: Progress) -> None:
    """Decode one object at a time, so that a broken one costs only itself and no call takes long."""
    position = counted_to = count = 0
    line = 1
    while (start := text.find("{", position)) >= 0:
        if count % _OBJECTS_PER_REPORT == 0:
            progress(start / len(text))
        count += 1
        line += text.count("\n", counted_to, start)
        counted_to, position = start, start + 1  # unless it proves to be a record, look inside it next
        window = text[start : start + _RECORD_LENGTH]
        try:
            pairs, length = _decode_object(window)
            pairs = _record_pairs(pairs)
        except (RecursionError, ValueError) as error:
            if is_too_deep(error):
                findings.skip(line, "the JSON is nested too deeply")
                position = start + len(window)
            else:
                _report_if_record(window, line, error, findings)
            continue
        if pairs:
            findings.read_record(line, pairs)
            position = start + length
    if not text[-_RECORD_LENGTH:].rstrip().endswith("]" if re.match(r"\s*\[", text[:_RECORD_LENGTH]) else ("}", "]")):
        last_line = line + text.count("\n", counted_to, len(text) - 1)
        findings.doubt(last_line, "the JSON does not end with its closing bracket, so the file may be cut short")


def _decode_object(window: str) -> tuple[Any, int]:
    """Return the object that `window` starts with, and its length."""
    try:
        return _DECODER.raw_decode(window)
    except json.JSONDecodeError:
        # In the wrong code page, the second byte of a Japanese or Chinese character can turn into a backslash.
        if window.isascii():
            raise
        return _DECODER.raw_decode(re.sub(r"(?<=[^\x00-\x7f])\\", "\ufffd", window))


def _record_pairs(pairs: tuple[tuple[str, Any], ...]) -> tuple[tuple[str, Any], ...]:
    """Return the keys and values of the record that an object is, or nothing if it is none or only wraps some."""
    if any(keyword_and_unit(key)[0] in _ORBIT_KEYWORDS for key, _ in pairs):
        return pairs
    flat = tuple(_flattened(pairs))
    keywords = [keyword_and_unit(key)[0] for key, _ in flat]
    holds_objects = any(isinstance(value, list) and tuple in map(type, value) for _, value in flat)
    if holds_objects or any(keywords.count(keyword) > 1 for keyword in _ORBIT_KEYWORDS):
        return ()
    return flat if _RECORD_KEYWORDS.intersection(keywords) else ()


def _flattened(pairs: tuple[tuple[str, Any], ...]) -> Iterator[tuple[str, Any]]:
    for key, value in pairs:
        if isinstance(value, tuple):
            yield from _flattened(value)
        else:
            yield key, value


def _report_if_record(window: str, line: int, error: Exception, findings: Findings) -> None:
    """A wrapper fails to decode because it is longer than the window. A record has keywords of its own."""
    own_text = window[1:].partition("{")[0]
    if not any(keyword_and_unit(word)[0] in _RECORD_KEYWORDS for word in re.findall(r"(\w{4,30})\W?\s?:", own_text)):
        return
    if isinstance(error, json.JSONDecodeError):
        fault = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        findings.skip(line + error.lineno - 1, f"the record is cut short or is not valid JSON ({fault})")
    else:
        findings.skip(line, "the record has an absurdly long number")
