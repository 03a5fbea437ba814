"""Which of the text around a TLE is its name.

A name is the line just above the TLE, unless that is plainly something else, or the value of a key such as `NAME` in
the same section of an INI or YAML file.
"""

import re

_LONGEST_NAME = 80
_MOST_WORDS = 8
# Nearly every name is a word or two with a number, and is spared the other tests.
_USUAL_NAME = re.compile(
    r"(?=\D*\d)(?:0 )?[A-Z][-A-Z0-9/_]{0,24}(?: [-A-Z0-9]{1,12})?(?: [(\[][-\w /]{1,20}[)\]]| DEB| R/B)?"
)
_SETTING = re.compile(r"""(?:export |- +)?["']?([^\W\d][\w .-]{0,40}?)["']? *(=|:(?= |$))\s*(.*)""")
_NAME_KEY = re.compile(r"(?:sat|satellite|object|spacecraft|tle)?name|satellite|(?:tle)?line0|tle0")
_HEADER_KEYS = {"from", "to", "cc", "subject", "date", "bid", "source", "epoch", "note", "updated", "version", "status"}
_SECTION = re.compile(r"\[.*\]|---")
_NOT_TEXT = re.compile(
    r"""
    ^(?:[#;%!<{}]|//|/\*|\*\s|--|```|~~~|(?:REM|COMMENT)\s)  # a comment, or markup
    | \*/$ | [:：。({\[]$                                    # the end of a comment, or a lead-in
    | ://|\bwww\.|@[\w-]+\.[a-z]{2}                          # an address
    | \.\d{8}                                                # the remains of a TLE
    | ^[\W_]*$ | ^0$                                         # a rule
    | ^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?:[\sT][\d:.+-]*\s?(?:Z|UTC)?)?$
    | ^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),?\s.*\d:\d\d
    """,
    re.VERBOSE,
)
# A name may have a word or two of these, as "Spirit of the Sea" and "ISS TLE" do.
_SMALL_WORDS = "a all an and are as at be by for from has have i in is it my new of on our the this to was we with you"
_TELLING_WORDS = (
    "amateurs attached begin below cheers data dear downloaded element elements elsets end following follows generated "
    "hello here hi keplerian keps latest orbital please regards retrieved satellites sent set sets thanks these tle "
    "tles two-line updated wrote"
)
_PROSE_WEIGHTS = dict.fromkeys(_SMALL_WORDS.split(), 1) | dict.fromkeys(_TELLING_WORDS.split(), 2)
_PROSE_WEIGHT = 3


class Names:
    """Follows the text between TLEs, and knows the name that the next one would get."""

    def __init__(self) -> None:
        self._above = ""
        self._keyed = ""
        self._keyed_indent = 0
        # The depth of the section that a nameless TLE stands in, for as long as its name may still follow.
        self._waiting_indent: int | None = None
        self._last_line_number = 0

    def take(self, line: str) -> str:
        """Return the name for the TLE whose first line is in `line`."""
        if self._keyed and _margin(line) < self._keyed_indent:
            self._keyed = ""
        name = self._above or self._keyed
        self._above = self._keyed = ""
        self._waiting_indent = None
        return name

    def await_name(self, line_number: int, line: str) -> None:
        """Note that a TLE without a name ends in `line`. If it is the value of a key, a later key may name it."""
        self._waiting_indent = _indent(line) if _SETTING.match(line.strip()) or line.lstrip()[:1] == "-" else None
        self._last_line_number = line_number

    def read(self, line_number: int, line: str, text: str) -> str:
        """Take `text`, which is `line` or a part of it. Return the name of the TLE before it, if it is that."""
        if _USUAL_NAME.fullmatch(text):
            self._above, self._waiting_indent = text, None
            return ""
        self._follow_sections(line_number, line, text)
        setting = _as_setting(text)
        self._above = text if setting is None and _may_be_name(text) else ""
        if setting is None or not _NAME_KEY.fullmatch(setting[0]):
            return ""
        if self._waiting_indent is not None and _indent(line) <= self._waiting_indent:
            self._waiting_indent = None
            return setting[1]
        self._keyed, self._keyed_indent = setting[1], _indent(line)
        return ""

    def _follow_sections(self, line_number: int, line: str, text: str) -> None:
        """Forget a name, or a TLE that waits for one, whose section has ended."""
        margin = _margin(line)
        starts_section = _SECTION.fullmatch(text) is not None
        if starts_section or margin < self._keyed_indent:
            self._keyed = ""
        if self._waiting_indent is not None:
            starts_item = margin < self._waiting_indent and _indent(line) > margin
            has_ended = starts_section or starts_item or line_number > self._last_line_number + 1
            self._waiting_indent = None if has_ended else min(self._waiting_indent, margin)
        self._last_line_number = line_number


def _margin(line: str) -> int:
    return len(line) - len(line.lstrip())


def _indent(line: str) -> int:
    """Return the depth of a line's key, which the dash of a YAML list pushes in."""
    return len(line) - len(line.lstrip(" \t-"))


def _as_setting(text: str) -> tuple[str, str] | None:
    """Return the letters of the key and the value in a line such as "name: ISS" or "VERSION=1.1"."""
    parts = _SETTING.fullmatch(text)
    if parts is None:
        return None
    key, sign, value = parts.groups()
    letters = re.sub(r"[\W_]", "", key).lower()
    is_known = letters in _HEADER_KEYS or _NAME_KEY.fullmatch(letters)
    if sign == ":" and value and not is_known and (key.isupper() or re.search(r"[- ]\d", key)):
        return None  # a name such as "AO-7: MODE B"
    value = re.sub(r"""["']?\s+#(?:\s.*)?$""", "", value).strip(" \"'")
    return letters, "" if value in ("null", "~") else value


def _may_be_name(text: str) -> bool:
    if len(text) > _LONGEST_NAME:
        return False
    if text.startswith("0 "):  # the mark of a name in the three-line format
        return True
    return not (_NOT_TEXT.search(text) or _SECTION.fullmatch(text) or _is_prose(text))


def _is_prose(text: str) -> bool:
    words = text.split()
    weights = [_PROSE_WEIGHTS.get(word.strip(",.!?").lower(), 0) for word in words]
    uncapitalised = sum(word[0].islower() for word in words)
    return (
        len(words) > _MOST_WORDS
        or sum(weights) >= _PROSE_WEIGHT
        or min(weights) > 1
        or words[0] in ("Hi", "Dear")
        or (len(words) >= 5 and uncapitalised >= 3)
        or (len(words) >= 2 and uncapitalised >= 1 and text[-1] in ".!?")
    )
