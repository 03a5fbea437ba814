"""Which of a file's element sets belong to one satellite.

A catalogue number usually says so, even after a change of name. But a satellite that awaits its number has none, or
shares a stand-in such as 99999 with others, and is then known by its name, its designator or its orbit.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from typing import TypeAlias

from sagin_model.orbit.element_set import ElementSet

History: TypeAlias = tuple[ElementSet, ...]
"""The sets of one satellite, oldest first, with one for each epoch."""

_STAND_IN_NUMBERS = range(70_000, 100_000)  # for launches, analysts' objects and private use; they are used again
_MEANINGLESS_NUMBERS = (None, 0, 99_999)
_PROVISIONAL_NAME = re.compile(r"(?:.* )?object [a-z]{1,3}|tba\b.*|unknown|(?:\d\d)?\d\d-?\d{3}[a-z]{1,3}")
_DESIGNATOR = re.compile(r"\d{4}-(?!000|999)\d{3}[A-Z]{1,3}")
_LAUNCH_LENGTH = len("1998-067")
# How far an element set, flown to the epoch of the satellite's next, may be from that one.
_SAME_PLACE_KM = 10.0
_DRIFT_KM_PER_DAY = 100.0
_MOST_ORBITS_COMPARED = 64

_by_epoch = attrgetter("epoch_utc")


def histories_of(element_sets: Sequence[ElementSet]) -> list[History]:
    """Sort sets that have the same catalogue number, or none, into the histories of their satellites."""
    if len(element_sets) == 1:
        return [(element_sets[0],)]
    number = element_sets[0].catalog_number
    if number and number not in _STAND_IN_NUMBERS and not _contradict_their_number(element_sets):
        return [_history(element_sets)]
    histories: list[History] = []
    for identity, group in _by_name_and_designator(element_sets).items():
        is_anonymous = not any(identity) and number in _MEANINGLESS_NUMBERS
        histories.extend(map(_history, _by_orbit(group) if is_anonymous or _in_two_places(group) else [group]))
    return histories


def proper_name(element_set: ElementSet) -> str:
    """Return the name in lower case, or "" for one such as "OBJECT A" that only waits for the real one."""
    name = element_set.name.casefold()
    return "" if _PROVISIONAL_NAME.fullmatch(name) else name


def _designator(element_set: ElementSet) -> str:
    return element_set.object_id if _DESIGNATOR.fullmatch(element_set.object_id) else ""


def _contradict_their_number(element_sets: Sequence[ElementSet]) -> bool:
    """People who make up element sets also use ordinary numbers, such as 1 or 12345, for several satellites."""
    names = set(map(proper_name, element_sets)) - {""}
    if len(names) == 1:
        return False
    launches = {_designator(each)[:_LAUNCH_LENGTH] for each in element_sets} - {""}
    return len(launches) > 1 or (len(names) > 1 and (not launches or _in_two_places(element_sets)))


def _by_name_and_designator(element_sets: Sequence[ElementSet]) -> dict[tuple[str, str], list[ElementSet]]:
    """Group the sets by both. A set that lacks one of the two joins the only satellite that fits the other."""
    identities = [(proper_name(each), _designator(each)) for each in element_sets]
    names, designators = defaultdict(set), defaultdict(set)
    for name, designator in identities:
        if name and designator:
            names[designator].add(name)
            designators[name].add(designator)
    groups = defaultdict(list)
    for element_set, (name, designator) in zip(element_sets, identities, strict=True):
        if not name and len(names[designator]) == 1:
            [name] = names[designator]
        elif not designator and len(designators[name]) == 1:
            [designator] = designators[name]
        groups[name or ("" if designator else element_set.name.casefold()), designator].append(element_set)
    return groups


def _in_two_places(element_sets: Sequence[ElementSet]) -> bool:
    return any(
        first.epoch_utc == second.epoch_utc and not _leads_to(first, second)
        for first, second in pairwise(sorted(element_sets, key=_by_epoch))
    )


def _by_orbit(element_sets: Sequence[ElementSet]) -> list[list[ElementSet]]:
    groups: list[list[ElementSet]] = []
    for element_set in sorted(element_sets, key=_by_epoch):
        candidates = (group for group in groups[-_MOST_ORBITS_COMPARED:] if _leads_to(group[-1], element_set))
        if (group := next(candidates, None)) is None:
            groups.append([element_set])
        else:
            group.append(element_set)
    return groups


def _leads_to(earlier: ElementSet, later: ElementSet) -> bool:
    """Tell whether one set, flown to the epoch of another, arrives where that one is."""
    from sagin_model.orbit.sgp4_batch import satellite_record  # needs numpy, which most files are read without

    if abs(earlier.inclination_deg - later.inclination_deg) > 1:
        return False
    gap_days = (later.epoch_utc - earlier.epoch_utc).total_seconds() / 86_400
    _, flown_km, _ = satellite_record(earlier).sgp4_tsince(gap_days * 1440)
    _, given_km, _ = satellite_record(later).sgp4_tsince(0.0)
    return math.dist(flown_km, given_km) <= _SAME_PLACE_KM + _DRIFT_KM_PER_DAY * gap_days


def _history(element_sets: Sequence[ElementSet]) -> History:
    """Of two sets with one epoch, the later in the file is kept. A set without a name takes its satellite's."""
    in_order = sorted(element_sets, key=_by_epoch)
    name = next((each.name for each in reversed(in_order) if each.name), "")
    distinct = {each.epoch_utc: each for each in in_order}.values()
    return tuple(replace(each, name=name) if name and not each.name else each for each in distinct)
