"""The two lines of a TLE.

Fields are found by their shapes and not by their columns, since web pages and mail change the spaces. The checksum
ignores spaces, so it still guards such lines.
"""

import re
from datetime import UTC, datetime, timedelta
from string import digits
from zlib import adler32

from sagin_model.base.errors import InputError
from sagin_model.files.elements.rules import Warn, check_ephemeris_type, checked, parse_catalog_number, tidy_name
from sagin_model.orbit.element_set import ElementSet

_NUMBER = ("catalogue number", r" +(\d{1,9}|[A-HJ-NP-Z]\d{4})")
_POWER_OF_TEN = r" +([-+]?)(\d{5})([-+]\d\d?| \d)(?![^ ])"  # "-12345-6" is -0.12345e-6
_ANGLE = r" +(\d{1,3}\.\d*|\.\d+)(?= )"
_FIRST_FIELDS = (
    _NUMBER,
    ("designator or epoch", r" ?([A-Z]?) +(?:(\d{5}[A-Z]{1,3}|\S.{0,8}?) +)?(\d\d)(\d{3}| \d\d|  ?\d)\.(\d{1,12})"),
    ("first derivative of the mean motion", r"(?: +|(?=[-+]))([-+]?\d?\.\d+)"),
    ("second derivative of the mean motion", _POWER_OF_TEN),
    ("drag term", _POWER_OF_TEN),
    ("ephemeris type, set number or checksum", r"(?: +(\d))?(?: +(\d{0,4})(\d))?$"),
)
_SECOND_FIELDS = (
    _NUMBER,
    ("inclination", _ANGLE),
    ("right ascension", _ANGLE),
    ("eccentricity", r" +(\d{7})(?= )"),
    ("argument of perigee", _ANGLE),
    ("mean anomaly", _ANGLE),
    ("mean motion", r" +(\d{1,2}\.(?:\d{8}|\d{1,7}(?= )))"),
    # The verification set of SGP4 has three more numbers after the checksum.
    ("revolution number or checksum", r"(?: *(\d{0,5})(\d))?(?=(?: +-?\d+\.\d*){3}$|$)"),
)
FIRST_LINE = re.compile("1" + "".join(shape for _, shape in _FIRST_FIELDS), re.ASCII)
SECOND_LINE = re.compile("2" + "".join(shape for _, shape in _SECOND_FIELDS), re.ASCII)

_CHECKSUM_VALUES = bytes(code - 48 if 48 <= code <= 57 else code == ord("-") for code in range(256))
# Years of two digits run from 1957, the year of the first satellite.
_DAY_ZERO = {f"{year % 100:02}": datetime(year - 1, 12, 31, tzinfo=UTC) for year in range(1957, 2057)}


def element_set_from_lines(name: str, first: str, second: str, warn: Warn) -> ElementSet:
    """Return the elements in a name and two lines."""
    return element_set_from_matches(name, match_line(first, "1"), match_line(second, "2"), warn)


def match_line(line: str, which: str) -> re.Match[str]:
    """Return the fields of line "1" or "2", or raise an error that names the first field that is wrong."""
    pattern, fields = (FIRST_LINE, _FIRST_FIELDS) if which == "1" else (SECOND_LINE, _SECOND_FIELDS)
    line = _fill_blank_fields(line.upper().replace(",", "."))
    if match := pattern.match(line):
        return match
    if not line.startswith(which):
        raise InputError(f"line {which} of the TLE is missing")
    shape = which
    for name, field_shape in fields:  # noqa: B007 (the name at which the loop stops is the one to report)
        shape += field_shape
        if not re.match(shape, line, re.ASCII):
            break
    raise InputError(f"line {which} of the TLE is damaged or cut short at its {name}")


def _fill_blank_fields(line: str) -> str:
    """Write zeros for the blanks that a line may have while its columns are in place."""
    if line[:1] == "1" and line[23:24] == line[34:35] == "." and len(line) >= 68:
        ddot, bstar = (field if field.strip() else " 00000+0" for field in (line[44:52], line[53:61]))
        return f"{line[:44]}{ddot}{line[52]}{bstar}{line[61:]}"
    if line[:1] == "2" and line[20:21] == line[37:38] == "." and line[26:33].lstrip().isdecimal():
        return f"{line[:26]}{line[26:33].replace(' ', '0')}{line[33:]}"
    return line


def element_set_from_matches(name: str, first: re.Match[str], second: re.Match[str], warn: Warn) -> ElementSet:
    """Return the elements in two matched lines."""
    (
        number, classification, designator, year, day, day_fraction, dot, ddot_sign, ddot, ddot_power,
        bstar_sign, bstar, bstar_power, ephemeris_type, set_number, first_checksum,
    ) = first.groups("")  # fmt: skip
    second_number, inclination, raan, eccentricity, perigee, anomaly, motion, revolution, second_checksum = (
        second.groups("")
    )
    if number != second_number and parse_catalog_number(number) != parse_catalog_number(second_number):
        raise InputError(f"line 1 of the TLE is for satellite {number}, but line 2 is for {second_number}")
    if ephemeris_type != "0":
        check_ephemeris_type(int(ephemeris_type or 0), warn)
    # Day 366 of a common year does occur, and means the first of January.
    if not 0 <= int(day) <= 366:
        raise InputError(f"the epoch of the TLE is on day {day}, which no year has")
    element_set = checked(
        ElementSet(
            int(number) if number.isdecimal() else parse_catalog_number(number) or 0,
            tidy_name(name.removeprefix("0 ")),
            _DAY_ZERO[year] + timedelta(int(day), 0, int(day_fraction) * 86_400_000_000 // 10 ** len(day_fraction)),
            float(motion),
            float("." + eccentricity),
            float(inclination),
            float(raan),
            float(perigee),
            float(anomaly),
            float(f"{bstar_sign}.{bstar}e{bstar_power.lstrip()}"),
            float(dot),
            0.0 if ddot == "00000" else float(f"{ddot_sign}.{ddot}e{ddot_power.lstrip()}"),
            _object_id(designator),
            classification or "U",
            int(set_number or 0),
            int(revolution or 0),
        )
    )
    for line, checksum in ((first[0], first_checksum), (second[0], second_checksum)):
        # The low half of Adler-32 is one more than the sum of the bytes, and is found much faster than by `sum`.
        due = ((adler32(line[:-1].encode("ascii", "ignore").translate(_CHECKSUM_VALUES)) & 0xFFFF) - 1) % 10
        if checksum != digits[due]:
            found = f"the checksum {checksum} where {due} is due" if checksum else "no checksum"
            warn(f"line {line[0]} of the TLE of {element_set.label} has {found}, so a digit may be wrong")
    return element_set


def _object_id(designator: str) -> str:
    """Return "98067A" as "1998-067A"."""
    launch, piece = designator[:5], designator[5:].lstrip()
    if len(launch) < 5 or not (launch.isdecimal() and piece.isprintable()):
        return tidy_name(designator)
    return f"{'19' if designator >= '57' else '20'}{launch[:2]}-{launch[2:]}{piece}"
