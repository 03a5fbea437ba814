"""The model's messages in the window's words: a field's name for its key, and the user's own text as it is."""

import re
from collections import deque
from collections.abc import Iterable

from sagin_gui.state.field_names import field_name
from sagin_model.scenario.scenario import PARAMETERS, SECTION_TITLES
from sagin_model.session.session import Session

_KEY = rf"(?:{'|'.join(SECTION_TITLES)})\.[a-z][a-z0-9_]*"
# Quotations, and the spelling of a key, stay. So does what is only part of a path or of a longer name.
_PARTS = re.compile(
    rf'“[^“”]*”|"[^"]*"|Did you mean {_KEY}|(?P<flag>,? or give --[a-z-]+)'
    rf"|(?<![\w./\\-])(?P<key>{_KEY})(?![\w/\\-]|\.\w)(?P<tail> is “?(?P<value>\w+)”?)?"
)
_users_texts: deque[str] = deque(maxlen=64)


def keep_as_typed(texts: Iterable[str]) -> None:
    """Tell of names that messages may repeat, such as a MATLAB file called fading.m. Few look like a key at all."""
    for text in texts:
        if text not in _users_texts and any(part["key"] in PARAMETERS for part in _PARTS.finditer(text)):
            _users_texts.append(text)


def users_texts_in(session: Session) -> list[str]:
    scenarios = (session.scenario, *(pin.scenario for pin in session.view.pins))
    satellites = (each.orbit.omm.label for each in scenarios if each.orbit.omm)
    return [*satellites, *(pin.name for pin in session.view.pins)]


def in_form_words(message: str, with_keys: bool = False) -> str:
    """Return a message with each key replaced by its field's name. `with_keys` is for a fault that is mended in a file.

    >>> in_form_words("Sweeping orbit.raan_deg changes nothing, because orbit.kind is designed.")
    'Sweeping “Ascending node” changes nothing, because “Kind of orbit” is “Designed pass”.'
    """
    kept = [found.span() for text in tuple(_users_texts) for found in re.finditer(re.escape(text), message)]

    def reworded(part: re.Match[str]) -> str:
        if any(start <= part.start() < stop for start, stop in kept):
            return part[0]
        if part["flag"]:
            return ""
        if (key := part["key"]) not in PARAMETERS:
            return part[0]
        choice = None if with_keys else dict(PARAMETERS[key].choices).get(part["value"])
        return f"“{field_name(key)}”" + f" ({key})" * with_keys + (f" is “{choice}”" if choice else part["tail"] or "")

    return _PARTS.sub(reworded, message)
