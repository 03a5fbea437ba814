"""Dates and times as people and programs write them."""

import re
from datetime import UTC, datetime, timedelta

from sagin_model.base.errors import InputError
from sagin_model.text.numerals import plain_characters
from sagin_model.text.wording import quoted

JULIAN_DAY_OF_1970 = 2_440_587.5

_LONGEST_TEXT = 100
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ](?!24)\d\d:\d\d:[0-5]\d(?:\.\d{1,6})?Z?", re.ASCII)
_ZONE = r"(?: ?\(?(?:z|utc?|gmt)\b\)?)?(?: ?(?P<sign>[+-])(?P<zone_h>\d\d?)(?::?(?P<zone_min>\d\d))?(?!\d))?"
_CLOCK = (
    r"(?:(?<=\d)[t_]|(?<=\d{4}[:/-]\d{3})[:/-]|(?<=\d) t ?|(?:^|,? )(?:at )?)(?P<h>\d\d?):(?P<min>\d\d)"
    r"(?::(?P<s>\d\d)(?:[.,](?P<fraction>\d+))?)?(?: ?(?P<half>[ap])\.?m\b\.?)?" + _ZONE
)
_COMPACT_CLOCK = (
    r"(?<=\d)t(?P<h>\d\d)(?:(?P<min>\d\d)(?:(?P<s>\d\d)(?:[.,](?P<fraction>\d+))?)?)?(?P<half>)" + _ZONE + "$"
)
_WEEKDAY = r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?"
_ADVICE = "Write it as 2026-04-27T12:00:00Z."


def parse_time(text: str) -> datetime:
    """Return the moment in UTC. A time with no offset is UTC, and a date alone is its midnight."""
    try:
        if _PLAIN_ISO.fullmatch(text):
            return datetime.fromisoformat(text.removesuffix("Z") + "Z")
        if len(text) > _LONGEST_TEXT:
            raise ValueError("it is too long")
        return _parse_any(" ".join(plain_characters(text).lower().split()))
    except (ValueError, OverflowError) as error:
        raise InputError(f"{quoted(text)} cannot be read as a time: {error}. {_ADVICE}") from error


def format_time(moment: datetime) -> str:
    """Return ISO 8601 in UTC, to the microsecond, with a final Z. A moment with no time zone is taken as UTC."""
    utc = moment.astimezone(UTC) if moment.tzinfo else moment
    return utc.replace(tzinfo=None).isoformat(timespec="microseconds") + "Z"


def _parse_any(text: str) -> datetime:
    clock = re.search(_CLOCK, text, re.ASCII) or re.search(_COMPACT_CLOCK, text, re.ASCII)
    if clock is None:
        return _midnight(re.sub(r" ?(z|utc|gmt)$", "", text))
    before, after = text[: clock.start()], text[clock.end() :]
    if before and not re.fullmatch(r"( \d{4})?( \(?utc\)?)?", after):
        raise ValueError(f"{quoted(after)} after the time of day is not UTC or an offset such as +02:00")
    return _midnight(f"{before} {after}".replace("(utc)", "").replace("utc", "")) + _since_utc_midnight(clock)


def _since_utc_midnight(clock: re.Match[str]) -> timedelta:
    hour, minute, second, zone_h, zone_min = (int(clock[name] or 0) for name in ("h", "min", "s", "zone_h", "zone_min"))
    fraction_s = float(f"0.{clock['fraction'] or 0}")
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("with AM or PM the hour runs from 1 to 12")
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    end_of_day = (hour, minute, second, fraction_s) == (24, 0, 0, 0)
    leap_second = (minute, second) == (59, 60)
    if (hour > 23 and not end_of_day) or minute > 59 or (second > 59 and not leap_second):
        raise ValueError("there is no such time of day")
    if zone_h > 14 or zone_min > 59:
        raise ValueError("there is no such offset from UTC")
    offset = timedelta(hours=zone_h, minutes=zone_min) * (-1 if clock["sign"] == "-" else 1)
    return timedelta(hours=hour, minutes=minute, seconds=second + fraction_s) - offset


def _midnight(text: str) -> datetime:
    text = re.sub(_WEEKDAY + r"|(?<=\d)(?:st|nd|rd|th)\b|\bof\b", "", text).strip(" ,")
    if re.fullmatch(r"\d{4}-?w\d\d-?\d|\d{8}", text, re.ASCII):
        return datetime.fromisoformat(text.upper()).replace(tzinfo=UTC)
    if ordinal := re.fullmatch(r"(\d{4})[-/: ](\d{3})|(19\d\d|20\d\d)(\d{3})", text, re.ASCII):
        year, day = (int(part) for part in ordinal.groups() if part)
        date = datetime(year, 1, 1, tzinfo=UTC) + timedelta(days=day - 1)
        if date.year != year:
            raise ValueError(f"{year} has no day {day}")
        return date
    parts = re.findall(r"[0-9]+|[a-z]+|[^-/.,\s年月日]", text)
    if len(parts) != 3 or not all(part.isascii() and part.isalnum() for part in parts):
        raise ValueError("it needs a year, a month and a day")
    return datetime(*_year_month_day(parts), tzinfo=UTC)


def _year_month_day(parts: list[str]) -> tuple[int, int, int]:
    names = [part for part in parts if part.isalpha()]
    numbers = [part for part in parts if part.isdigit()]
    months = [_month_number(name) for name in names]
    years = [part for part in numbers if len(part) == 4]
    if len(years) != 1 or len(months) > 1:
        raise ValueError("it needs a year of four digits, a month and a day")
    year = int(years[0])
    others = [int(part) for part in numbers if len(part) != 4]
    if months:
        return year, months[0], others[0]
    first, second = others
    if parts[0] == years[0] or second > 12 or first == second:
        return year, first, second
    if first > 12:
        return year, second, first
    raise ValueError("it is ambiguous, since either the day or the month may come first")


def _month_number(name: str) -> int:
    for number, month in enumerate(_MONTHS, 1):
        if len(name) >= 3 and month.startswith(name):
            return number
    raise ValueError(f"{quoted(name)} is not the English name of a month")
