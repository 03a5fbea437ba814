"""How messages quote what the user gave."""

import re

_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in Persian, Indic scripts and emoji


def quoted(value: object, longest: int = 48) -> str:
    """Return `value` in quotes: on one line, cut short, and without characters that a terminal would act on."""
    if not isinstance(value, str | float | bool) and not (isinstance(value, int) and value.bit_length() < 200):
        return "a value of another kind"
    text = str(value).strip()
    return f'"{printable(text[:longest])}{"…" if len(text) > longest else ""}"'


def printable(text: str) -> str:
    """Return `text` with a space for each control character, odd space or broken code point."""
    if text.isprintable():
        return text
    uncoloured = re.sub(r"\x1b\[[0-9;]*m", "", text)
    return "".join(letter if letter.isprintable() or letter in _JOINERS else " " for letter in uncoloured)
