"""Which columns of a table may hold the time, the frequency, the site and the satellite."""

import re
from dataclasses import dataclass

from sagin_model.base.errors import InputError
from sagin_model.files.doppler.labels import (
    names_carrier,
    names_computed,
    names_error,
    names_frequency,
    names_satellite,
    names_site,
    names_time,
)
from sagin_model.files.doppler.samples import Rows
from sagin_model.files.doppler.time_column import CLOCK, DATE
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.text.wording import quoted

# STRF's rffit writes MJD, frequency, flux, the receiving site and, for an echo of a radar, the transmitting site.
_STRF_ROW = re.compile(r"[5-7]\d{4}[.,]\d{4,}\t[^\t]+\t[^\t]+\t\d{1,5}(\t\d{1,5})?")
_STRF_SITE = 3


@dataclass(frozen=True)
class Columns:
    """Places in a row. There are two `times` where the date and the time of day are apart.

    `carriers` are named only as "carrier" or "tuned", say, so they count only if they hold a whole frequency.
    """

    times: tuple[int, ...]
    frequencies: tuple[int, ...]
    site: int | None = None
    satellite: int | None = None
    carriers: tuple[int, ...] = ()


def find_columns(rows: Rows, first_rows: list[list[str]], warnings: LineWarnings) -> Columns:
    """Go by the labels and by `first_rows`, which have a cell for each label."""
    if any(rows.labels):
        return _named_columns(rows, first_rows, warnings)
    sample = first_rows[0]
    if 2 * sum(_STRF_ROW.fullmatch("\t".join(cells)) is not None for cells in first_rows) > len(first_rows):
        if len(sample) > _STRF_SITE + 1:
            warnings.doubt(rows.header_line, "a second site marks a radar echo, but only one-way Doppler is predicted")
        return Columns((0,), (1,), _STRF_SITE)
    times = (0, 1) if len(sample) > 2 and DATE.fullmatch(sample[0]) and CLOCK.match(sample[1]) else (0,)
    if len(sample) > len(times) + 1:
        warnings.doubt(rows.header_line, "no header names the columns, so the first are taken as time and frequency")
    return Columns(times, (len(times),))


def _named_columns(rows: Rows, first_rows: list[list[str]], warnings: LineWarnings) -> Columns:
    labels = rows.labels
    plain = {place: label for place, label in enumerate(labels) if not names_computed(label)}
    times = [place for place, label in plain.items() if names_time(label) and not names_error(label)]
    frequencies = [place for place, label in plain.items() if names_frequency(label)]
    frequencies = [place for place in frequencies if not names_time(labels[place])] or frequencies
    times = [place for place in times if place not in frequencies]
    # pandas leaves an index of dates with no name.
    times = times or [place for place, cell in enumerate(first_rows[0]) if DATE.match(cell) and CLOCK.search(cell)]
    if len(labels) == 2 and frequencies and not times:
        times = [1 - frequencies[0]]
        warnings.doubt(rows.header_line, f"no column is named time, so {quoted(labels[times[0]])} is taken for it")
    if not times or not frequencies:
        raise InputError(
            f"{warnings.source}: no column is named {'time' if not times else 'frequency'}; "
            f"the header is {quoted(', '.join(labels), 100)}."
        )
    carriers = [place for place, label in plain.items() if names_carrier(label) and place not in (*times, *frequencies)]
    return Columns(
        _time_columns(times, first_rows),
        tuple(frequencies),
        next((place for place, label in plain.items() if names_site(label)), None),
        next((place for place, label in plain.items() if names_satellite(label)), None),
        tuple(carriers),
    )


def _time_columns(candidates: list[int], first_rows: list[list[str]]) -> tuple[int, ...]:
    # A start time or an integration time is the same on every row.
    running = [place for place in candidates if len({cells[place] for cells in first_rows}) > 1] or candidates
    dates = [place for place in candidates if DATE.fullmatch(first_rows[0][place])]
    clocks = [place for place in (*running, *candidates) if CLOCK.match(first_rows[0][place])]
    return (dates[0], clocks[0]) if dates and clocks else (running[0],)
