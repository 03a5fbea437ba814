"""The keywords of a CCSDS Orbit Mean-elements Message (OMM), whether they came as JSON, CSV, XML or KVN."""

import math
import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any, TypeAlias

from sagin_model.base.errors import InputError
from sagin_model.files.elements.rules import (
    HIGHEST_CATALOG_NUMBER,
    Warn,
    check_ephemeris_type,
    checked,
    parse_catalog_number,
    refuse_theory,
    tidy_name,
)
from sagin_model.orbit.element_set import ElementSet
from sagin_model.text.numerals import plain_characters
from sagin_model.text.times import JULIAN_DAY_OF_1970, format_time, parse_time
from sagin_model.text.wording import quoted

Fields: TypeAlias = dict[str, Any]
"""One record's values that are not blank, under the keywords' standard spellings."""

_DEGREES = ("deg", "degree", "degrees", "°")
_UNITS = {
    "MEAN_MOTION": ("rev/day", "revs/day", "rev/d"),
    "ECCENTRICITY": ("n/a", "1", "-"),
    "INCLINATION": _DEGREES,
    "RA_OF_ASC_NODE": _DEGREES,
    "ARG_OF_PERICENTER": _DEGREES,
    "MEAN_ANOMALY": _DEGREES,
    "BSTAR": ("1/er", "1/[earthradii]", "1/earthradii"),
    "MEAN_MOTION_DOT": ("rev/day2",),
    "MEAN_MOTION_DDOT": ("rev/day3",),
}
_EXPECTED = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC"}
_NO_VALUE = ("null", "none", "nan", "na", "n/a", "unknown", "tba", "tbd", "-")
_SGP4_NAMES = ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE")
_KEYWORDS = (
    *_UNITS,
    *_EXPECTED,
    *("OBJECT_NAME", "OBJECT_ID", "EPOCH", "MEAN_ELEMENT_THEORY", "EPHEMERIS_TYPE", "CLASSIFICATION_TYPE", "BTERM"),
    *(
        "AGOM",
        "CCSDS_OMM_VERS",
        "NORAD_CAT_ID",
        "ELEMENT_SET_NO",
        "REV_AT_EPOCH",
        "NAME",
        "TLE_LINE0",
        "TLE_LINE1",
        "TLE_LINE2",
    ),
)
_KEYWORD_BY_LETTERS = {keyword.replace("_", ""): keyword for keyword in _KEYWORDS} | {
    f"{stem}{line}": f"TLE_LINE{line}" for stem in ("TLE", "LINE") for line in range(3)
}
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def element_set_from_omm(record: Mapping[str, object]) -> ElementSet:
    """Return the elements in an OMM record, whose keys may be in any letter case and whose numbers may be strings."""
    if not isinstance(record, Mapping):
        raise InputError("an OMM record must be an object of keywords and values")
    return element_set_from_fields(
        gather_fields((str(key), value) for key, value in record.items()), lambda doubt: None
    )


def omm_from_element_set(element_set: ElementSet) -> dict[str, Any]:
    """Return the record as CelesTrak's JSON has it. `element_set_from_omm` gives the same elements back."""
    return {
        "OBJECT_NAME": element_set.name,
        "OBJECT_ID": element_set.object_id,
        "EPOCH": format_time(element_set.epoch_utc).removesuffix("Z"),
        "MEAN_MOTION": element_set.mean_motion_rev_day,
        "ECCENTRICITY": element_set.eccentricity,
        "INCLINATION": element_set.inclination_deg,
        "RA_OF_ASC_NODE": element_set.raan_deg,
        "ARG_OF_PERICENTER": element_set.arg_perigee_deg,
        "MEAN_ANOMALY": element_set.mean_anomaly_deg,
        "EPHEMERIS_TYPE": 0,
        "CLASSIFICATION_TYPE": element_set.classification,
        "NORAD_CAT_ID": element_set.catalog_number,
        "ELEMENT_SET_NO": element_set.element_set_number,
        "REV_AT_EPOCH": element_set.revolution_number,
        "BSTAR": element_set.bstar_per_earth_radius,
        "MEAN_MOTION_DOT": element_set.mean_motion_dot_rev_day2,
        "MEAN_MOTION_DDOT": element_set.mean_motion_ddot_rev_day3,
    }


@lru_cache(maxsize=512)
def keyword_and_unit(key: str) -> tuple[str, str]:
    """Return the keyword that a key such as "Mean motion [rev/day]" spells, or "", and the unit that it adds."""
    name, *unit = re.split(r"[\[(]", plain_characters(key[:100]), maxsplit=1)
    keyword = _KEYWORD_BY_LETTERS.get(re.sub(r"[\W_]", "", name.rpartition("}")[2]).upper(), "")
    return keyword, "".join(unit).strip()[:-1]


def gather_fields(pairs: Iterable[tuple[str, object]]) -> Fields:
    """Keep the values of known keywords. A keyword with two different values is refused."""
    fields: Fields = {}
    for key, value in pairs:
        keyword, unit = keyword_and_unit(key)
        if not keyword or value is None:
            continue
        if isinstance(value, str) and not (value := value.strip()):
            continue
        if unit and (keyword in _UNITS or keyword == "EPOCH") and isinstance(value, str | float | int):
            value = f"{value} [{unit}]"
        if fields.setdefault(keyword, value) is not value and fields[keyword] != value:
            raise InputError(f"{keyword} is given twice, as {quoted(fields[keyword])} and {quoted(value)}")
    return fields


def element_set_from_fields(fields: Fields, warn: Warn) -> ElementSet:
    """Return the elements, after making sure that they are meant for SGP4."""
    _check_theory_and_frame(fields, warn)
    element_set = checked(
        ElementSet(
            epoch_utc=_epoch(_required(fields, "EPOCH"), warn),
            mean_motion_rev_day=_number(fields, "MEAN_MOTION"),
            eccentricity=_number(fields, "ECCENTRICITY"),
            inclination_deg=_number(fields, "INCLINATION"),
            raan_deg=_number(fields, "RA_OF_ASC_NODE"),
            arg_perigee_deg=_number(fields, "ARG_OF_PERICENTER"),
            mean_anomaly_deg=_number(fields, "MEAN_ANOMALY"),
            bstar_per_earth_radius=_number(fields, "BSTAR", 0.0),
            mean_motion_dot_rev_day2=_number(fields, "MEAN_MOTION_DOT", 0.0),
            mean_motion_ddot_rev_day3=_number(fields, "MEAN_MOTION_DDOT", 0.0),
            catalog_number=catalog_number_field(fields),
            name=text_field(fields, "OBJECT_NAME") or text_field(fields, "NAME"),
            object_id=text_field(fields, "OBJECT_ID").upper(),
            classification=text_field(fields, "CLASSIFICATION_TYPE").upper() or "U",
            element_set_number=whole_number(fields.get("ELEMENT_SET_NO", 0), "ELEMENT_SET_NO"),
            revolution_number=whole_number(fields.get("REV_AT_EPOCH", 0), "REV_AT_EPOCH"),
        )
    )
    if "BSTAR" not in fields:
        warn("BSTAR is missing, so the satellite is flown without drag")
    return element_set


def catalog_number_field(fields: Fields) -> int | None:
    """Return NORAD_CAT_ID, which the standard lets a message leave out."""
    value = fields.get("NORAD_CAT_ID")
    if value is None or (isinstance(value, str) and value.lower() in _NO_VALUE):
        return None
    if isinstance(value, float) and math.isnan(value):  # an empty cell of pandas
        return None
    return whole_number(value, "NORAD_CAT_ID")


def text_field(fields: Fields, keyword: str) -> str:
    """Return a value as tidy text, or "" if it is absent."""
    value = fields.get(keyword, "")
    if isinstance(value, str):
        return tidy_name(value)
    if isinstance(value, int | float) and abs(value) < 1e18:
        return str(value)
    raise InputError(f"{keyword} must be text")


def _term(fields: Fields, keyword: str) -> str:
    """Return a value such as "Earth." as the standard spells it."""
    return plain_characters(text_field(fields, keyword)).upper().removesuffix(".")


def _check_theory_and_frame(fields: Fields, warn: Warn) -> None:
    if "MEAN_ELEMENT_THEORY" in fields:
        theory = _term(fields, "MEAN_ELEMENT_THEORY")
        if theory.replace(" ", "").replace("-", "") not in _SGP4_NAMES:
            raise refuse_theory(theory)
    check_ephemeris_type(whole_number(fields.get("EPHEMERIS_TYPE", 0), "EPHEMERIS_TYPE"), warn)
    if "BSTAR" not in fields and ("BTERM" in fields or "AGOM" in fields):
        raise refuse_theory("SGP4-XP (they have BTERM or AGOM in place of BSTAR)")
    for keyword, expected in _EXPECTED.items():
        given = fields.get(keyword, expected)
        if given != expected and _term(fields, keyword).removesuffix(" OF DATE") != expected:
            raise InputError(f"{keyword} is {quoted(given)}, but SGP4 elements need {expected}")


def _required(fields: Fields, keyword: str) -> object:
    if keyword not in fields:
        raise InputError(f"{keyword} is missing")
    return fields[keyword]


def _number(fields: Fields, keyword: str, default: float | None = None) -> float:
    value = fields.get(keyword, default)
    if value is None:
        raise InputError(f"{keyword} is missing")
    try:
        number = math.nan if isinstance(value, bool) or (isinstance(value, str) and "_" in value) else float(value)
    except ValueError:
        number = _spelt_number(str(value), keyword)
    except (TypeError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{keyword} is {quoted(value)}, which is not a number")
    return number


def _spelt_number(text: str, keyword: str) -> float:
    """Read a number with a unit, a Fortran exponent or a comma, which is decimal since no element reaches 1000."""
    parts = re.fullmatch(
        r"'?([-+]?[0-9]*[.,]?[0-9]*(?:[ed][-+]?[0-9]+)?) *(?:[\[(](.*)[\])]|([a-z°].*))?",
        plain_characters(text[:100]).lower(),
    )
    try:
        number = float(parts[1].replace(",", ".").replace("d", "e")) if parts else math.nan
    except ValueError:
        return math.nan
    unit = parts and (parts[2] or parts[3])
    if unit and re.sub(r"[ *^]", "", unit) not in _UNITS[keyword]:
        raise InputError(f"{keyword} is {quoted(text)}, but must be a number in the unit {_UNITS[keyword][0]}")
    return number


def whole_number(value: object, keyword: str) -> int:
    """Return a count or catalogue number, also as a spreadsheet writes it."""
    number = None
    if isinstance(value, str):
        if value.isdecimal() and len(value) <= 9:
            return int(value)
        text = plain_characters(value[:100]).lstrip("'+")
        if re.fullmatch(r"[1-9]\d{0,2}([,. '’]\d{3})+", text) and not re.fullmatch(r"\d+[.,]000", text):
            text = re.sub(r"\D", "", text)
        # A spreadsheet's "900.000" could be 900 or 900000; its "900.0" can only be 900.
        number = parse_catalog_number(re.sub(r"[.,](0{1,2}|0{4,})$|(?<=\d{4})[.,]000$|(?<=^0)[.,]000$", "", text))
    elif isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= HIGHEST_CATALOG_NUMBER:
        number = int(value) if value == int(value) else None
    if number is None:
        raise InputError(f"{keyword} is {quoted(value)}, which is not a whole number of up to nine digits")
    return number


def _epoch(value: object, warn: Warn) -> datetime:
    if isinstance(value, datetime):
        return parse_time(format_time(value))
    text = value if isinstance(value, str) else quoted(value).strip('"')
    if ":" not in text and re.fullmatch(r"[0-9]{5,13}([.,][0-9]+)?", text):
        return _counted_epoch(text)
    try:
        epoch = parse_time(text if text[-1:] != "]" else text.replace("[", "").replace("]", ""))
    except InputError as error:
        raise InputError(f"EPOCH {error}") from error
    if not epoch.microsecond and not re.search(r":\d\d:\d\d|[Tt]\d{6}", text):
        warn(f"EPOCH {quoted(text)} has no seconds; if a spreadsheet dropped them, every pass will be shifted")
    return epoch


def _counted_epoch(text: str) -> datetime:
    """Read a Julian date or a Unix time, which their sizes tell apart."""
    count = float(text.replace(",", "."))
    if 2.43e6 < count < 2.53e6:
        return _UNIX_EPOCH + timedelta(days=count - JULIAN_DAY_OF_1970)
    if 1e8 < count < 7e9 or 1e11 < count < 7e12:
        return _UNIX_EPOCH + timedelta(seconds=count if count < 1e10 else count / 1000)
    raise InputError(
        f"EPOCH {quoted(text)} is ambiguous: it may count days as a TLE, a spreadsheet or an MJD does. "
        "Write it as 2026-04-27T12:00:00Z"
    )
