"""Running a study again only when a parameter that it has read has changed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import update_wrapper
from threading import Lock
from typing import Any, Generic

from sagin_model.base.locks import held
from sagin_model.base.watching import agree_on, unwatched, watched
from sagin_model.base.work import Progress, Result, no_progress
from sagin_model.scenario.scenario import PARAMETERS, Scenario

_KEPT_RESULTS = 24  # the present scenario and every pin, in each model


@dataclass(eq=False)
class _Run:
    """One call of a study. Its thread holds `running` until the call ends."""

    scenario: Scenario
    arguments: tuple[object, ...]
    keys_read: set[str] = field(default_factory=set)
    running: Lock = field(default_factory=Lock)
    result: Any = None


class Cached(Generic[Result]):
    """`function(scenario, *arguments, progress)`, with its results remembered.

    Each run records the keys that it reads, also through other studies. Its result is used again for the same
    arguments and any scenario that agrees on those keys. Results are shared, so nobody may change them.
    """

    def __init__(self, function: Callable[..., Result]) -> None:
        update_wrapper(self, function)
        self.function = function
        self._finished: list[_Run] = []  # the one last used comes first
        self._unfinished: list[_Run] = []
        self._lock = Lock()

    def __call__(self, scenario: Scenario, *arguments: object, progress: Progress = no_progress) -> Result:
        plain, tell_caller = unwatched(scenario)
        while True:
            with self._lock:
                if known := self._known(plain, arguments):
                    break
                similar = self._similar(plain, arguments)
                if similar is None:
                    run = _Run(plain, arguments)
                    run.running.acquire()
                    self._unfinished.append(run)
            if similar is None:
                return self._compute(run, scenario, progress)
            with held(similar.running, progress):
                pass
        for key in known.keys_read:
            tell_caller(key)
        return known.result

    def _known(self, scenario: Scenario, arguments: tuple[object, ...]) -> _Run | None:
        for index, run in enumerate(self._finished):
            if run.arguments == arguments and agree_on(run.keys_read, run.scenario, scenario):
                self._finished.insert(0, self._finished.pop(index))
                return run
        return None

    def _similar(self, scenario: Scenario, arguments: tuple[object, ...]) -> _Run | None:
        """Return another thread's run that is worth waiting for, going by what the last run read."""
        likely_keys = self._finished[0].keys_read if self._finished else PARAMETERS.keys()
        for run in self._unfinished:
            if run.arguments == arguments and agree_on(run.keys_read | likely_keys, run.scenario, scenario):
                return run
        return None

    def _compute(self, run: _Run, scenario: Scenario, progress: Progress) -> Result:
        try:
            run.result = self.function(watched(scenario, run.keys_read.add), *run.arguments, progress=progress)
            with self._lock:
                self._finished[:] = [run, *self._finished[: _KEPT_RESULTS - 1]]
            return run.result
        finally:
            with self._lock:
                self._unfinished.remove(run)
            run.running.release()


def cached(function: Callable[..., Result]) -> Cached[Result]:
    """Remember a study's results by the keys that it reads."""
    return Cached(function)
