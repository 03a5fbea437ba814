"""What holds for an element set in every format: catalogue numbers, theories and ranges."""

import re
from collections.abc import Callable
from typing import TypeAlias

from sagin_model.base.errors import InputError
from sagin_model.orbit.element_set import ElementSet
from sagin_model.text.wording import printable

Warn: TypeAlias = Callable[[str], None]
"""Told of a doubt about a record that is used all the same."""

HIGHEST_CATALOG_NUMBER = 999_999_999
_LONGEST_NAME = 120
_ALPHA5_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # no I or O; A is 10
_OTHER_THEORIES = {1: "SGP", 4: "SGP4-XP", 5: "SDP8", 6: "special perturbations (SP)"}
_CATALOG_NUMBER = re.compile(r"0{0,9}([0-9]{1,9})|([A-HJ-NP-Z])([0-9]{4})")


def parse_catalog_number(text: str) -> int | None:
    """Return the number that digits or an Alpha-5 code such as "T0000" stand for, or None if `text` is neither."""
    parts = _CATALOG_NUMBER.fullmatch(text.strip().upper())
    if parts is None:
        return None
    return int(parts[1]) if parts[1] else (_ALPHA5_LETTERS.index(parts[2]) + 10) * 10_000 + int(parts[3])


def tidy_name(text: str) -> str:
    """Return a name on one line, with single spaces and of bounded length."""
    if text.isascii() and text.isprintable() and len(text) <= _LONGEST_NAME:  # as nearly all are
        return " ".join(text.split())
    return " ".join(printable(text.strip().rstrip("\ufffd")[:_LONGEST_NAME]).split())


def refuse_theory(theory: str) -> InputError:
    """Return the error for elements that SGP4 would fly wrongly."""
    return InputError(f"these are elements of the theory {theory}, and only SGP4 elements can be used")


def check_ephemeris_type(ephemeris_type: int, warn: Warn) -> None:
    """Refuse the types that mark another theory. Published SGP4 elements have type 0."""
    if ephemeris_type in (2, 3):  # SGP4 and SDP4 in old files, but the numbers have since been given other meanings
        warn(f"ephemeris type {ephemeris_type} is taken as ordinary SGP4, which is usually type 0")
    elif ephemeris_type:
        raise refuse_theory(f"{_OTHER_THEORIES.get(ephemeris_type, 'unknown')} (ephemeris type {ephemeris_type})")


def checked(element_set: ElementSet) -> ElementSet:
    """Return `element_set` if it can describe an Earth orbit."""
    if not 0 < element_set.mean_motion_rev_day <= 20:
        raise _outside("MEAN_MOTION", element_set.mean_motion_rev_day, "above 0 and at most 20 rev/day")
    if not 0 <= element_set.eccentricity < 1:
        raise _outside("ECCENTRICITY", element_set.eccentricity, "at least 0 and below 1")
    if not 0 <= element_set.inclination_deg <= 180:
        raise _outside("INCLINATION", element_set.inclination_deg, "from 0° to 180°")
    if not -360 <= element_set.raan_deg <= 360:
        raise _outside("RA_OF_ASC_NODE", element_set.raan_deg, "within ±360°")
    if not -360 <= element_set.arg_perigee_deg <= 360:
        raise _outside("ARG_OF_PERICENTER", element_set.arg_perigee_deg, "within ±360°")
    if not -360 <= element_set.mean_anomaly_deg <= 360:
        raise _outside("MEAN_ANOMALY", element_set.mean_anomaly_deg, "within ±360°")
    if not -1000 <= element_set.bstar_per_earth_radius <= 1000:
        raise _outside("BSTAR", element_set.bstar_per_earth_radius, "within ±1000 per Earth radius")
    if not 1957 <= element_set.epoch_utc.year <= 2200:
        raise _outside("the year of EPOCH", element_set.epoch_utc.year, "from 1957 to 2200")
    return element_set


def _outside(keyword: str, value: float, allowed: str) -> InputError:
    return InputError(f"{keyword} is {value:.12g}, but must be {allowed}")
