"""Finding a field by its label, key, help, choices or a common other word for it."""

import difflib
import re
import unicodedata
from functools import cache

from sagin_gui.state.field_names import SYNONYMS, field_name
from sagin_model.scenario.scenario import PARAMETERS, SECTION_TITLES, form_label

_NAME, _SYNONYM, _KEY, _HELP = 8, 6, 3, 1  # what a match in each is worth
_ENOUGH_BY_NAME = 3  # beside so many, a mere mention in some field's help would only be in the way
_LONGEST_QUERY = 100


def found_keys(query: str) -> list[str]:
    """Return the keys of the fields that have every word of the query, the likeliest first. A typing slip is forgiven.

    >>> found_keys("frequency")[0], found_keys("bandwith")[0]
    ('link.carrier_hz', 'link.bandwidth_hz')
    """
    words = _words(query[:_LONGEST_QUERY])
    return _ranked(words) or _ranked(tuple(map(_nearest_known, words)))


def _ranked(words: tuple[str, ...]) -> list[str]:
    scores = {key: _score(words, key) for key in PARAMETERS} if words else {}
    named = [key for key in scores if scores[key] > _HELP]
    found = named if len(named) >= _ENOUGH_BY_NAME else [key for key in scores if scores[key]]
    return sorted(found, key=lambda key: -scores[key])


def _score(words: tuple[str, ...], key: str) -> float:
    texts = _texts(key)
    if whole := [worth for worth, text in texts if "".join(text) == "".join(words)]:
        return 2 * _NAME + max(whole)
    worths = [max((worth for worth, text in texts if _has(text, word, worth)), default=0) for word in words]
    return sum(worths) / len(worths) if all(worths) else 0


def _has(text: tuple[str, ...], word: str, worth: int) -> bool:
    """One or two letters would begin some word of nearly every help."""
    return word in text if len(word) < 3 and worth < _NAME else any(each.startswith(word) for each in text)


@cache
def _texts(key: str) -> list[tuple[int, tuple[str, ...]]]:
    parameter = PARAMETERS[key]
    by_worth = {
        _NAME: [field_name(key), form_label(key), parameter.label],
        _SYNONYM: [*SYNONYMS.get(key, "").split(", "), *(title for _, title in parameter.choices)],
        _KEY: [key, key.partition(".")[2], SECTION_TITLES[key.partition(".")[0]]],
        _HELP: [parameter.help, parameter.unit, parameter.empty],
    }
    return [(worth, _words(text)) for worth, texts in by_worth.items() for text in texts if text]


def _nearest_known(word: str) -> str:
    known = {each for key in PARAMETERS for worth, text in _texts(key) if worth > _HELP for each in text}
    return next(iter(difflib.get_close_matches(word, sorted(known), 1, 0.8)), word)


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))
