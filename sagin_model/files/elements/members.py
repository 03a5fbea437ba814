"""The element sets of a constellation, in the form in which a session keeps them."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from sagin_model.base.errors import InputError
from sagin_model.files.elements.omm import element_set_from_omm, omm_from_element_set
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.walker import MOST_SATELLITES


class Members(tuple[str, ...]):
    """The lines of a CSV table of OMM keywords, with the `element_sets` that they hold.

    Lines are a quarter of the size of JSON objects, and are made once, so saving ten thousand costs little.
    """

    element_sets: tuple[ElementSet, ...]

    @classmethod
    def of(cls, element_sets: Sequence[ElementSet]) -> "Members":
        _check_count(len(element_sets))
        rows = (_line(omm_from_element_set(each).values()) for each in element_sets)
        return cls._holding([_line(omm_from_element_set(element_sets[0])), *rows], element_sets)

    @classmethod
    def read(cls, items: Sequence[object]) -> "Members | None":
        """Return the members in a list of such lines, of OMM objects or of element sets; or None for another list."""
        if isinstance(items, Members):
            return items
        if all(isinstance(each, str) for each in items):
            return _from_lines(tuple(items))
        if not all(isinstance(each, ElementSet | Mapping) for each in items):
            return None
        _check_count(len(items))
        return cls.of(_element_sets(items))

    @classmethod
    def _holding(cls, lines: Iterable[str], element_sets: Sequence[ElementSet]) -> "Members":
        members = cls(lines)
        members.element_sets = tuple(element_sets)
        return members


@lru_cache(maxsize=2)  # a session's pins mostly have the same members
def _from_lines(lines: tuple[str, ...]) -> Members:
    _check_count(len(lines) - 1)
    try:
        keywords, *rows = (next(csv.reader([line]), []) for line in lines)
    except csv.Error as error:
        raise InputError(f"one of its lines is not CSV: {error}.") from None
    records = [{key: cell for key, cell in zip(keywords, row, strict=False) if cell} for row in rows]
    return Members._holding(lines, _element_sets(records))


def _element_sets(records: Iterable[object]) -> list[ElementSet]:
    found: list[ElementSet] = []
    for record in records:
        try:
            found.append(record if isinstance(record, ElementSet) else element_set_from_omm(record))  # type: ignore[arg-type]
        except InputError as error:
            raise InputError(f"satellite {len(found) + 1}: {error}") from None
    return found


def _check_count(count: int) -> None:
    if not 1 <= count <= MOST_SATELLITES:
        raise InputError(f"a constellation has 1 to {MOST_SATELLITES:,} satellites, not {count:,}.")


def _line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue().removesuffix("\r\n")
