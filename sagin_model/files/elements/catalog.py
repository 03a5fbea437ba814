"""The satellites of one element file, and finding one among them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from string import punctuation

from sagin_model.base.errors import InputError
from sagin_model.files.elements.rules import parse_catalog_number
from sagin_model.orbit.element_set import ElementSet
from sagin_model.text.numerals import plain_characters
from sagin_model.text.wording import quoted

_LONGEST_QUERY = 200
_MOST_WORDS = 8
_MOST_LISTED = 8
_PUNCTUATION_TO_SPACE = bytes.maketrans(punctuation.encode(), b" " * len(punctuation))
# Each module of a station has its own entry, all in one orbit. The station's name means its core module.
_CORE_MODULES = {" iss ": 25544, " css ": 48274, " tiangong ": 48274}


@dataclass(frozen=True)
class Catalog:
    """The newest element set of each satellite, in the file's order, and what was odd about the file."""

    source: str
    element_sets: tuple[ElementSet, ...]
    warnings: tuple[str, ...] = ()
    histories: Mapping[ElementSet, tuple[ElementSet, ...]] = field(default_factory=dict, repr=False)
    _names: list[str] = field(init=False, repr=False, compare=False)
    _entries: list[str] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        names = _words_of_each([element_set.name for element_set in self.element_sets])
        numbers = ["" if each.catalog_number is None else each.catalog_number for each in self.element_sets]
        entries = [
            f"{name}{number} {element_set.object_id.replace('-', ' ').lower()} "
            for name, number, element_set in zip(names, numbers, self.element_sets, strict=True)
        ]
        object.__setattr__(self, "_names", names)
        object.__setattr__(self, "_entries", entries)

    def history(self, newest: ElementSet) -> tuple[ElementSet, ...]:
        """Return all the file's sets of one of `element_sets`' satellites, oldest first."""
        return self.histories.get(newest, (newest,))

    def find(self, name_or_number: str | int) -> ElementSet:
        """Return the one satellite with this number, name, designator, word in its name, or place such as "#2"."""
        query = str(name_or_number).strip()[:_LONGEST_QUERY]
        indices = self._exact(query) or self._by_whole_words(query)
        matches = [self.element_sets[index] for index in indices]
        if len(matches) > 1:
            matches = [
                element_set for element_set in matches if element_set.name.casefold() == query.casefold()
            ] or matches
        if len(matches) == 1:
            return matches[0]
        if matches:
            places = ", ".join(f"#{index + 1}" for index in indices[:_MOST_LISTED])
            advice = (
                "Give the full name or the catalogue number."
                if len({each.catalog_number for each in matches} - {None}) == len(matches)
                else f"Give the full name, the designator or the place in the list ({places})."
            )
            raise InputError(
                f"{quoted(query)} fits {len(matches)} satellites in {self.source}: {_listed(matches)}. {advice}"
            )
        nearest = [self.element_sets[index] for index in self.search(query) or self._similar(query)]
        advice = f" The nearest: {_listed(nearest)}." if nearest else ""
        raise InputError(f"{self.source} has no satellite {quoted(query)}.{advice}")

    def search(self, text: str) -> list[int]:
        """Return the indices of the satellites that have every word of `text`, best first. No text gives them all."""
        query = text.strip()[:_LONGEST_QUERY]
        phrase, entries = _words(query), self._entries
        found = list(range(len(entries)))
        if phrase.isspace():
            return found
        for word in sorted(set(phrase.split()), key=len, reverse=True)[:_MOST_WORDS]:
            found = [index for index in found if word in entries[index]]
        if not found:  # "noaa19" for "NOAA 19"
            joined = phrase.replace(" ", "")
            found = [index for index, name in enumerate(self._names) if joined[-1] in name and joined[0] in name]
            found = [index for index in found if joined in self._names[index].replace(" ", "")]
        start = phrase.rstrip()
        whole_words, name_starts, word_starts, others = [], [], [], []
        for index in found:
            entry = entries[index]
            if start not in entry:
                others.append(index)
            elif phrase in entry:
                whole_words.append(index)
            elif entry.startswith(start):
                name_starts.append(index)
            else:
                word_starts.append(index)
        return list(dict.fromkeys(self._exact(query) + whole_words + name_starts + word_starts + others))

    def _exact(self, query: str) -> list[int]:
        """Return the satellites whose number, or else whose whole name, is `query`."""
        if re.fullmatch("#[0-9]{1,9}", query) and 1 <= int(query[1:]) <= len(self.element_sets):
            return [int(query[1:]) - 1]
        phrase = _words(query)
        named = [index for index, name in enumerate(self._names) if name == phrase] if phrase.strip() else []
        number = parse_catalog_number(query)
        # A name such as "A1234" has the shape of an Alpha-5 number.
        if named and not query.isdecimal():
            return named
        number = _CORE_MODULES.get(phrase, number)
        if number is not None:
            numbers = list(map(attrgetter("catalog_number"), self.element_sets))
            if number in numbers:
                return [index for index, each in enumerate(numbers) if each == number]
        return named

    def _by_whole_words(self, query: str) -> list[int]:
        phrase = _words(query)
        if phrase.isspace() or query.isdecimal():  # a number that is absent must not pick "STARLINK-1234"
            return []
        designator = query.upper().replace("-", "")
        return (
            [
                index
                for index, element_set in enumerate(self.element_sets)
                if designator in (full := element_set.object_id.replace("-", ""), full[2:])
                or element_set.label.casefold() == query.casefold()
            ]
            or [index for index, name in enumerate(self._names) if phrase in name]
            or [index for index, name in enumerate(self._names) if phrase.replace(" ", "") == name.replace(" ", "")]
        )

    def _similar(self, query: str) -> list[int]:
        from difflib import get_close_matches

        phrase = _words(query)
        # Comparing with every name would take seconds. A slip of the hand leaves most of the start or the end intact.
        likely = [name for name in self._names if name[:3] == phrase[:3] or name[-4:] == phrase[-4:]][:2000]
        return [self._names.index(name) for name in get_close_matches(phrase, list(dict.fromkeys(likely)))]


def _words(text: str) -> str:
    """Return "ISS (ZARYA)" as " iss zarya ", so that whole words can be found with `in`."""
    return _words_of_each([text])[0]


def _words_of_each(texts: list[str]) -> list[str]:
    """Treat the texts as one, which is faster for a whole catalogue."""
    joined = "\n".join([plain_characters(text).replace("\n", " ") for text in texts])
    letters = joined.casefold().encode(errors="replace").translate(_PUNCTUATION_TO_SPACE).decode()
    return [f" {' '.join(line.split())} " for line in letters.split("\n")] if texts else []


def _listed(element_sets: list[ElementSet]) -> str:
    labels = ", ".join(element_set.label for element_set in element_sets[:_MOST_LISTED])
    return labels if len(element_sets) <= _MOST_LISTED else f"{labels} and {len(element_sets) - _MOST_LISTED} more"
