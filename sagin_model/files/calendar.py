"""Passes as an iCalendar file (RFC 5545), which calendar programs import."""

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from sagin_model.about import NAME, VERSION
from sagin_model.base.errors import InputError
from sagin_model.base.table import row_count
from sagin_model.coding.modes import mode_title
from sagin_model.files.tables import Columns
from sagin_model.text.quantities import format_duration, format_quantity
from sagin_model.text.wording import printable

_LONGEST_LINE_BYTES = 75


def calendar_bytes(passes: Columns) -> bytes:
    """Return an event for each row of `passes` or `contacts`. The same table gives the same bytes."""
    if "rise_utc" not in passes:
        raise InputError("A calendar file holds passes. Only `passes` and `contacts` have them.")
    if not row_count(passes):
        raise InputError("There is no pass to put in a calendar.")
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", f"PRODID:-//{NAME}//{VERSION}//EN"]
    for row in range(row_count(passes)):
        lines += _event({name: column[row] for name, column in passes.items()})
    return b"".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _event(row: dict[str, Any]) -> Iterator[str]:
    summary = f"{row['name'] or row['catalog_number']}, peak {row['peak_elevation_deg']:.0f}°"
    details = [
        f"Rises at azimuth {row['rise_azimuth_deg']:.0f}° and sets at {row['set_azimuth_deg']:.0f}°.",
        f"Peaks at {row['peak_elevation_deg']:.1f}° at {_stamp(row['peak_utc'], '{3}:{4}:{5} UTC')}.",
        *["The time window cuts this pass short."] * bool(row["clipped"]),
    ]
    if "link_time_s" in row:
        data = format_quantity(row["delivered_bits"], "bit", digits=3)
        summary += f", {data}" if row["link_time_s"] else ", no link"
        details.append(f"A link for {format_duration(row['link_time_s'])} delivers {data}.")
        if not np.isnan(row["peak_margin_db"]):
            mode = f" ({mode_title(row['peak_mode'])})" * bool(row["peak_mode"])
            details.append(f"The margin at the peak is {row['peak_margin_db']:.1f} dB{mode}.")
    # A pass that is exported again keeps its name, so that a calendar replaces it; a sweep's passes stay apart.
    swept = [value for name, value in row.items() if "." in name]
    identity = " ".join(map(str, [row["catalog_number"], row["name"], _stamp(row["peak_utc"])[:-3], *swept]))
    yield "BEGIN:VEVENT"
    yield f"UID:{hashlib.sha256(identity.encode(errors='replace')).hexdigest()[:32]}@sagin-studio"
    yield from (f"DTSTAMP:{_stamp(row['rise_utc'])}", f"DTSTART:{_stamp(row['rise_utc'])}")
    yield f"DTEND:{_stamp(max(row['set_utc'], row['rise_utc'] + np.timedelta64(1, 's')))}"
    yield from (f"SUMMARY:{_text(summary)}", f"DESCRIPTION:{_text(' '.join(details))}", "END:VEVENT")


def _stamp(moment: np.datetime64, pattern: str = "{0}{1}{2}T{3}{4}{5}Z") -> str:
    nearest = (moment + np.timedelta64(500, "ms")).astype("datetime64[s]").item()
    return pattern.format(*f"{nearest:%Y %m %d %H %M %S}".split())


def _text(text: str) -> str:
    return printable(text).replace("\\", "\\\\").replace(";", "\\;").replace(",", "\\,")


def _folded(line: str) -> bytes:
    """Break a line between two letters wherever it would pass the limit (section 3.1)."""
    if len(whole := line.encode()) <= _LONGEST_LINE_BYTES:
        return whole + b"\r\n"
    pieces = [b""]
    for letter in map(str.encode, line):
        if len(pieces[-1]) + len(letter) > _LONGEST_LINE_BYTES:
            pieces.append(b" ")
        pieces[-1] += letter
    return b"\r\n".join([*pieces, b""])
