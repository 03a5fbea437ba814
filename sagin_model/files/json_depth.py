"""Giving one reason for JSON that is nested too deeply, on every version of Python."""

import json

_DEEPEST = 500


def is_too_deep(error: Exception) -> bool:
    """Say whether decoding failed deep inside brackets. Python 3.14 may reach the end before its own limit."""
    if not isinstance(error, json.JSONDecodeError):
        return isinstance(error, RecursionError)
    opened, closed = (sum(error.doc.count(mark, 0, error.pos) for mark in marks) for marks in ("[{", "]}"))
    return opened - closed > _DEEPEST
