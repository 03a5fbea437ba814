"""What a command's session, `--set`, `--elements` and `--satellite` come to."""

from dataclasses import dataclass

from sagin_model.orbit.element_set import ElementSet
from sagin_model.session.session import Session


@dataclass(frozen=True)
class Inputs:
    """The session with its times resolved, the satellites that were asked for, and the keys that `--set` gave.

    A single satellite is also the session's orbit.
    """

    session: Session
    element_sets: tuple[ElementSet, ...]
    set_keys: frozenset[str]
