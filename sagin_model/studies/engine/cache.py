"""Running a study again only when a parameter that it reads has changed."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, Generic, TypeVar

from sagin_model.base.work import Progress, no_progress
from sagin_model.scenario.scenario import PARAMETERS, Scenario

Result = TypeVar("Result")
_KEPT_RESULTS = 24  # the present scenario and every pin, in each model


def keys_under(*prefixes: str, without: tuple[str, ...] = ()) -> tuple[str, ...]:
    """Return the dotted keys that the given sections and keys cover."""
    return tuple(key for key in PARAMETERS if (key in prefixes or key.split(".")[0] in prefixes) and key not in without)


@dataclass
class _Entry:
    lock: Lock = field(default_factory=Lock)
    results: list[Any] = field(default_factory=list)


class Cached(Generic[Result]):
    """`function(scenario, *arguments, progress)`, remembered by the keys in `reads` and by the arguments.

    Results are shared between callers and threads, so nobody may change them.
    """

    def __init__(self, function: Callable[..., Result], reads: tuple[str, ...]) -> None:
        self.function, self.reads = function, reads
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._lock = Lock()

    def __call__(self, scenario: Scenario, *arguments: Hashable, progress: Progress = no_progress) -> Result:
        key = (tuple(scenario[name] for name in self.reads), arguments)
        with self._lock:
            entry = self._entries.setdefault(key, _Entry())
            self._entries.move_to_end(key)
            if len(self._entries) > _KEPT_RESULTS:
                self._entries.popitem(last=False)
        while not entry.lock.acquire(timeout=0.02):  # another thread is on it; stay open to cancelling
            progress(0)
        try:
            if not entry.results:
                entry.results.append(self.function(scenario, *arguments, progress=progress))
            return entry.results[0]
        finally:
            entry.lock.release()


def reads(*prefixes: str, without: tuple[str, ...] = ()) -> Callable[[Callable[..., Result]], Cached[Result]]:
    """Declare the sections and keys that a study depends on, and cache it by them."""
    return lambda function: Cached(function, keys_under(*prefixes, without=without))
