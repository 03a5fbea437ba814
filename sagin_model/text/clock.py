"""Times of day as text, in UTC or in local time, always with a label to say which."""

from datetime import UTC, datetime, timedelta

_POSIX_ZERO = datetime(1970, 1, 1, tzinfo=UTC)


def utc_offset_s(time_s: float, local: bool) -> float:
    if not local:
        return 0.0
    try:
        offset = (_POSIX_ZERO + timedelta(seconds=time_s)).astimezone().utcoffset()
    except (OSError, OverflowError):  # Windows knows no zone before 1970
        return 0.0
    return offset.total_seconds() if offset else 0.0


def clock_text(time_s: float, local: bool, pattern: str = "%H:%M:%S") -> str:
    return f"{_POSIX_ZERO + timedelta(seconds=round(time_s + utc_offset_s(time_s, local))):{pattern}}"


def zone_name(time_s: float, local: bool) -> str:
    """Return "UTC", or for local time its offset, as in "local, UTC+01:00"."""
    return f"local, UTC{zone_suffix(time_s)}" if local else "UTC"


def zone_suffix(time_s: float) -> str:
    """Return the local offset from UTC as ISO 8601 writes it."""
    minutes = round(utc_offset_s(time_s, True) / 60)
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
