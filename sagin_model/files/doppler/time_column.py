"""The times of a table: dates, Unix time, Julian dates, or counts from a start."""

import math
import re

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.base.errors import InputError
from sagin_model.files.doppler.labels import label_words, unit_in
from sagin_model.text.times import JULIAN_DAY_OF_1970
from sagin_model.text.wording import quoted

DATE = re.compile(r"\d{1,4}([-/.])\w{1,9}\1\d{1,4}|\d{4}-\d{3}")
CLOCK = re.compile(r"\d\d?:\d\d|\dT\d{6}")
DATE_OR_CLOCK = re.compile(r":|\d[-/T]\d")
SECONDS = (
    dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0)
    | dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3)
    | dict.fromkeys(("us", "μs", "microseconds"), 1e-6)
    | dict.fromkeys(("ns", "nanoseconds"), 1e-9)
    | dict.fromkeys(("min", "mins", "minutes"), 60.0)
    | dict.fromkeys(("h", "hr", "hours"), 3600.0)
    | dict.fromkeys(("d", "day", "days"), SECONDS_PER_DAY)
)
_OTHER_TIME_SCALES = {"local", "gps", "tai", "tt", "cet", "cest", "bst", "est", "edt", "pst", "pdt", "jst", "ist"}
_MJD_OF_1970 = 40_587


def other_time_scale(label: str) -> str:
    """Return why times under this label cannot be taken as UTC, or "" if they can."""
    if _OTHER_TIME_SCALES.intersection(label_words(label)) or re.search(r"(?i)(utc|gmt) ?[-+]0?[1-9]", label):
        return f"the times under {quoted(label)} are not UTC; give them in UTC, or each with its offset"
    return ""


def time_from_counts(counts: FloatArray, label: str, source: str) -> tuple[FloatArray, bool]:
    """Tell seconds from a start, Unix time and Julian dates apart, by the header or else by their size.

    Return the times in seconds, and whether they are Unix time.
    """
    words = label_words(label)
    unit = unit_in(label, SECONDS)
    typical = float(np.median(counts))
    steps = np.diff(np.unique(counts))
    # No pass is sampled faster than once a millisecond, or for under a second: such counts are days.
    is_tiny = len(steps) > 0 and (np.median(steps) < 0.0009 or steps.sum() < 1)
    in_days = unit in ("d", "day", "days") or (unit is None and is_tiny)
    if "mjd" in words or "modified" in words or (in_days and 51_544 <= typical < 80_000):
        time_s = (counts - _MJD_OF_1970) * SECONDS_PER_DAY
    elif "jd" in words or "julian" in words or (in_days and 2.43e6 < typical < 2.53e6):
        time_s = (counts - JULIAN_DAY_OF_1970) * SECONDS_PER_DAY
    elif in_days and 30_000 < typical < 51_544:
        raise InputError(
            f"{source}: the time {typical:.5f} is ambiguous, since it may be an MJD or a spreadsheet's date. "
            'Name the column "MJD", or write the times as 2026-04-27T12:00:00Z.'
        )
    elif unit is not None and typical * SECONDS[unit] < 1e8:
        return counts * SECONDS[unit], False
    elif typical < 1e8:
        return counts, False
    else:
        time_s = counts * (SECONDS[unit] if unit else 1000.0 ** -math.floor(math.log(typical / 1e8, 1000)))
    if not 0 < np.median(time_s) < 4.2e9:
        raise InputError(f"{source}: the time {typical:.15g} is no date from 1970 to 2100 as Unix time, JD or MJD.")
    if other_scale := other_time_scale(label):
        raise InputError(f"{source}: {other_scale}.")
    return time_s, True
