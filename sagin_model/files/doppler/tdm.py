"""One-way Doppler from a CCSDS Tracking Data Message. Sections and tables are those of CCSDS 503.0-B-2."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.files.doppler.samples import Samples
from sagin_model.files.doppler.table import read_number
from sagin_model.files.doppler.tdm_syntax import Segment, tdm_segments
from sagin_model.files.doppler.time_systems import TIME_SYSTEMS, to_utc_s
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.text.times import parse_time
from sagin_model.text.wording import quoted

_FREQUENCY = "RECEIVE_FREQ"  # in Hz (3.5.2.8)
_RANGE_RATES = ("DOPPLER_INSTANTANEOUS", "DOPPLER_INTEGRATED")  # in km/s (3.5.2.2 and 3.5.2.3)
_INTERVALS_TO_MIDDLE = {"START": 0.5, "MIDDLE": 0.0, "END": -0.5}


def tdm_samples(text: str, warnings: LineWarnings, progress: Progress) -> Samples:
    """Join the segments. One that cannot be compared with a one-way prediction is skipped with a warning."""
    parts: dict[int, Samples] = {}
    for segment in tdm_segments(text, warnings, progress):
        if keyword := next((each for each in (_FREQUENCY, *_RANGE_RATES) if each in segment.records), None):
            try:
                parts[segment.line] = _segment_samples(segment, keyword, warnings)
            except InputError as error:
                warnings.skip(segment.line, error)
    parts = {line: part for line, part in parts.items() if part.lines}
    if not parts:
        raise warnings.failure(f"is a CCSDS TDM with no Doppler: no {_FREQUENCY}, {' or '.join(_RANGE_RATES)}.")
    are_range_rates = all(part.are_range_rates for part in parts.values())
    for line, part in parts.items():
        if part.are_range_rates != are_range_rates:
            warnings.skip(line, "this segment gives range rates, where others give received frequencies")
    return _joined([part for part in parts.values() if part.are_range_rates == are_range_rates])


def _joined(parts: list[Samples]) -> Samples:
    return replace(
        parts[0],
        lines=[line for part in parts for line in part.lines],
        time_s=np.concatenate([part.time_s for part in parts]),
        readings=np.concatenate([part.readings for part in parts]),
        carrier_hz=next((part.carrier_hz for part in parts if part.carrier_hz), None),
        sites={name: line for part in reversed(parts) for name, line in part.sites.items()},
        satellites={name: line for part in reversed(parts) for name, line in part.satellites.items()},
    )


def _segment_samples(segment: Segment, keyword: str, warnings: LineWarnings) -> Samples:
    is_rate = keyword != _FREQUENCY
    system, (sender, receiver) = _time_system(segment, warnings), _one_way_ends(segment)
    offset_hz = 0.0 if is_rate else _metadata_number(segment, "FREQ_OFFSET", "Hz")
    correction = _pending_correction(segment, "CORRECTION_DOPPLER" if is_rate else "CORRECTION_RECEIVE")
    to_middle_s = 0.0 if keyword == "DOPPLER_INSTANTANEOUS" else _seconds_to_middle(segment)
    lines, clock_s, values = [], [], []
    for record in segment.records[keyword]:
        try:
            moment, value = parse_time(record.time), read_number(record.value, "" if is_rate else "Hz")
        except InputError as error:
            warnings.skip(record.line, error)
            continue
        lines.append(record.line)
        clock_s.append(moment.timestamp())
        values.append(value)
    return Samples(
        lines,
        to_utc_s(np.array(clock_s), system) + to_middle_s,
        (np.array(values) + offset_hz + correction) * (1e3 if is_rate else 1),
        are_range_rates=is_rate,
        carrier_hz=_transmitted_hz(segment, warnings) or offset_hz or None,
        sites={receiver: segment.line} if receiver else {},
        satellites={sender: segment.line} if sender else {},
    )


def _time_system(segment: Segment, warnings: LineWarnings) -> str:
    if "TIME_SYSTEM" not in segment.metadata:
        warnings.doubt(segment.line, "this segment has no TIME_SYSTEM, so its times are taken as UTC")
    system = segment.metadata.get("TIME_SYSTEM", "UTC").upper()
    if system not in TIME_SYSTEMS:
        raise InputError(f"this segment's TIME_SYSTEM is {quoted(system)}, and only {', '.join(TIME_SYSTEMS)} are read")
    return system


def _one_way_ends(segment: Segment) -> tuple[str, str]:
    """Return the names of the participants that send and receive, which are empty where the segment gives none."""
    metadata = segment.metadata
    if metadata.get("MODE", "").upper() == "SINGLE_DIFF" or "PATH_2" in metadata:
        raise InputError("this segment holds differences between two paths, and only one-way Doppler is predicted")
    path = re.findall(r"\d", metadata.get("PATH", ""))
    if len(path) > 2:
        kind = "relayed" if len(path) > 3 else "two-way" if path[0] == path[-1] else "three-way"
        raise InputError(
            f"this segment's PATH {quoted(metadata['PATH'])} is {kind}, and only one-way Doppler is predicted"
        )
    sender, receiver = path if len(path) == 2 else ("", "")
    return metadata.get(f"PARTICIPANT_{sender}", ""), metadata.get(f"PARTICIPANT_{receiver}", "")


def _metadata_number(segment: Segment, keyword: str, unit: str) -> float:
    try:
        return read_number(segment.metadata.get(keyword, "0").partition("[")[0].strip(), unit)
    except InputError as error:
        raise InputError(f"in this segment's {keyword}, {error}") from None


def _pending_correction(segment: Segment, keyword: str) -> float:
    """Return a correction that the producer left for the reader to add (3.4.15.3)."""
    is_pending = segment.metadata.get("CORRECTIONS_APPLIED", "").upper() == "NO"
    return _metadata_number(segment, keyword, "") if is_pending else 0.0


def _seconds_to_middle(segment: Segment) -> float:
    """A mean over an interval belongs at its middle, but may be tagged with its start or end (table 3-3)."""
    share = _INTERVALS_TO_MIDDLE.get(segment.metadata.get("INTEGRATION_REF", "").upper(), 0.0)
    return share * _metadata_number(segment, "INTEGRATION_INTERVAL", "s") if share else 0.0


def _transmitted_hz(segment: Segment, warnings: LineWarnings) -> float | None:
    sent_hz, ramps_hz_s = (_record_numbers(segment, keyword) for keyword in ("TRANSMIT_FREQ", "TRANSMIT_FREQ_RATE"))
    if len(set(sent_hz)) > 1 or any(ramps_hz_s):
        warnings.doubt(segment.line, "the transmitted frequency changes in this segment, and that is not predicted")
    return sent_hz[0] if sent_hz else None


def _record_numbers(segment: Segment, keyword: str) -> list[float]:
    numbers = []
    for record in segment.records.get(keyword, []):
        with suppress(InputError):
            numbers.append(read_number(record.value, ""))
    return numbers
