"""From the atomic time systems of a CCSDS message to UTC."""

from datetime import UTC, datetime

import numpy as np

from sagin_model.base.arrays import FloatArray

_AHEAD_OF_TAI_S = {"TAI": 0.0, "GPS": -19.0, "TT": 32.184}
TIME_SYSTEMS = ("UTC", *_AHEAD_OF_TAI_S)

# TAI − UTC was 10 s from 1972, and grew by 1 s at the start of each of these months.
_TAI_AHEAD_IN_1972_S = 10
_LEAP_YEARS_BY_MONTH = {
    1: (1973, 1974, 1975, 1976, 1977, 1978, 1979, 1980, 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017),
    7: (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015),
}
_LEAPS_S = sorted(
    datetime(year, month, 1, tzinfo=UTC).timestamp() for month, years in _LEAP_YEARS_BY_MONTH.items() for year in years
)


def to_utc_s(clock_s: FloatArray, system: str) -> FloatArray:
    """Return POSIX time, for dates on the clock of one of `TIME_SYSTEMS` that were counted as if they were UTC."""
    if system == "UTC":
        return clock_s
    before_leaps_s = clock_s - _AHEAD_OF_TAI_S[system] - _TAI_AHEAD_IN_1972_S
    leaps_on_that_clock_s = np.add(_LEAPS_S, np.arange(len(_LEAPS_S)) + 1)
    return before_leaps_s - np.searchsorted(leaps_on_that_clock_s, before_leaps_s, side="right")
