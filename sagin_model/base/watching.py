"""Recording which fields of a frozen record a computation reads.

A result can depend only on what its computation has read. So it still holds for any other record that agrees with the
first on those fields, and nobody has to keep a list of them by hand.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from operator import attrgetter
from typing import Any, TypeAlias, TypeVar, cast

Record = TypeVar("Record")

OnRead: TypeAlias = Callable[[str], None]
"""Told the dotted path of each field when it is first read, such as "link.carrier_hz"."""


class Watchable:
    """A frozen record whose fields are recorded one by one. Any other value is recorded as a whole."""

    def _stand_in(self, on_read: OnRead) -> "Watched":
        return Watched(self, on_read)


class Watched:
    """Stands in for a record, and reports every field that is read from it or from a record inside it."""

    def __init__(self, record: Any, on_read: OnRead) -> None:
        self._record, self._on_read = record, on_read

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._record, name)
        if name not in vars(self._record):  # a method or a property, which may look at any field
            self._whole()
            return value
        if isinstance(value, Watchable):
            on_read = self._on_read
            value = value._stand_in(lambda path: on_read(f"{name}.{path}"))
        else:
            self._on_read(name)
        vars(self)[name] = value  # the watcher knows of it now, so later reads need not come here
        return value

    def __eq__(self, other: object) -> bool:
        return bool(self._whole() == (other._whole() if isinstance(other, Watched) else other))

    def __hash__(self) -> int:
        return hash(self._whole())

    def __repr__(self) -> str:
        return repr(self._whole())

    def __reduce__(self) -> Any:
        return _itself, (self._whole(),)  # what another process reads cannot be followed

    def _whole(self) -> Any:
        for name in vars(self._record):
            self._on_read(name)
        return self._record


def watched(record: Record, on_read: OnRead) -> Record:
    """Return a stand-in for a `Watchable` record. If it is a stand-in already, both watchers hear of each read.

    >>> from sagin_model import Scenario
    >>> read = set()
    >>> watched(Scenario(), read.add).fading.m
    8.0
    >>> read
    {'fading.m'}
    """
    plain, tell_watcher = unwatched(record)

    def tell_both(path: str) -> None:
        on_read(path)
        tell_watcher(path)

    return cast(Record, cast(Watchable, plain)._stand_in(tell_both))


def unwatched(record: Record) -> tuple[Record, OnRead]:
    """Return the record behind a stand-in, and its watcher, who must be told of whatever is read from that record."""
    return (record._record, record._on_read) if isinstance(record, Watched) else (record, _nobody)


def agree_on(paths: Iterable[str], record: object, other: object) -> bool:
    """Return whether two records have equal values at all these paths."""
    listed = tuple(paths)  # in one step, since a running job may be adding to them
    if not listed:
        return True
    values = _getter(*listed, listed[0])  # never fewer than two, so that it gives a tuple
    try:
        return bool(values(record) == values(other))
    except ValueError:  # a sweep has put arrays in their place, and not the same ones
        return False


_getter = lru_cache(maxsize=1024)(attrgetter)  # making one takes far longer than using it


def _nobody(path: str) -> None:
    pass


def _itself(record: Record) -> Record:
    return record
