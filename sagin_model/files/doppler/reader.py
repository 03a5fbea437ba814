"""Files of measured Doppler in every format, recognised by their content."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.doppler.delimited import delimited_rows
from sagin_model.files.doppler.doptrack import start_from_metadata
from sagin_model.files.doppler.frequency_column import LOWEST_UNLABELLED_CARRIER_HZ
from sagin_model.files.doppler.json_table import RecordWarnings, is_json, json_rows
from sagin_model.files.doppler.labels import names_time_and_frequency
from sagin_model.files.doppler.samples import Rows, Samples
from sagin_model.files.doppler.table import table_samples
from sagin_model.files.doppler.tdm import tdm_samples
from sagin_model.files.doppler.tdm_syntax import is_tdm
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.files.text import read_text
from sagin_model.text.wording import printable, quoted

DOPPLER_FILE_LIMIT_BYTES = 32 * 2**20

_MOST_NAMES_SHOWN = 6
_FIRST_RECORD = re.compile(r"\s*\[\s*\{[^{}]{0,4000}")


@dataclass(frozen=True, eq=False)
class MeasuredDoppler:
    """Measurements in order of time.

    `readings` are the received frequency or the shift in Hz or, with `are_range_rates`, range rates in m/s.
    With `absolute_time`, `time_s` is POSIX time. Otherwise it counts from `start_utc`, which is None if unknown.
    `carrier_hz` is the frequency that the file gives as sent or as tuned to, if any.
    """

    name: str
    time_s: FloatArray
    readings: FloatArray
    absolute_time: bool
    start_utc: datetime | None
    warnings: tuple[str, ...] = ()
    carrier_hz: float | None = None
    are_range_rates: bool = False


def read_measured_doppler(path: str | os.PathLike[str], progress: Progress = no_progress) -> MeasuredDoppler:
    """Read a table of time and frequency, as text or JSON, or a CCSDS TDM. A bad row is skipped with a warning."""
    text = read_text(path, DOPPLER_FILE_LIMIT_BYTES)
    if not text.strip():
        raise InputError(f"{os.fspath(path)} is empty.")
    warnings = _warnings_for(text, os.fspath(path))
    if is_tdm(text):
        samples = tdm_samples(text, warnings, progress)
    else:
        samples = table_samples(_rows(text, warnings, progress), warnings)
    order = np.argsort(samples.time_s, kind="stable")
    order = order[_plausible(samples, warnings)[order]]
    if len(order) < 2 or samples.time_s[order[0]] == samples.time_s[order[-1]]:
        raise warnings.failure("needs measurements at two or more different times.")
    _warn_of_mixture(samples.sites, "sites", "the one terminal", warnings)
    _warn_of_mixture(samples.satellites, "satellites", "the one orbit", warnings)
    start_utc, notes = (None, ()) if samples.absolute_time else start_from_metadata(Path(path))
    return MeasuredDoppler(
        printable(Path(path).stem),
        samples.time_s[order],
        samples.readings[order],
        samples.absolute_time,
        start_utc,
        warnings.messages() + notes,
        samples.carrier_hz,
        samples.are_range_rates,
    )


def looks_like_doppler(text: str) -> bool:
    """Tell a measurement, even a broken one: a TDM, or a table that names a time and a frequency."""
    if is_tdm(text):
        return True
    if first_record := _FIRST_RECORD.match(text):
        return names_time_and_frequency(re.findall(r'"([^"]*)"\s*:', first_record[0]))
    with suppress(InputError):
        rows = _rows(text[:DOPPLER_FILE_LIMIT_BYTES], _warnings_for(text, ""), no_progress)
        return names_time_and_frequency(rows.labels)
    return False


def _warnings_for(text: str, source: str) -> LineWarnings:
    return RecordWarnings(source) if is_json(text) else LineWarnings(source)


def _rows(text: str, warnings: LineWarnings, progress: Progress) -> Rows:
    return json_rows(text, warnings) if is_json(text) else delimited_rows(text, warnings, progress)


def _plausible(samples: Samples, warnings: LineWarnings) -> NDArray[np.bool_]:
    """Mark the rows to keep. A carrier that is 1% off is no Doppler shift, but a cut line or a logger's zero."""
    frequency_hz = samples.readings
    typical_hz = np.quantile(frequency_hz, 0.5, method="higher")  # a row's own, even if half are in another band
    keep = (typical_hz < LOWEST_UNLABELLED_CARRIER_HZ) | (np.abs(frequency_hz - typical_hz) < 0.01 * typical_hz)
    for index in np.flatnonzero(~keep):
        cause = f"{frequency_hz[index]:.9g} Hz is far from the other rows' {typical_hz:.9g} Hz"
        warnings.skip(samples.lines[index], cause)
    return keep


def _warn_of_mixture(first_lines: dict[str, int], kind: str, predicted_for: str, warnings: LineWarnings) -> None:
    names = sorted(first_lines, key=first_lines.__getitem__)
    if len(names) > 1:
        shown = ", ".join(map(quoted, names[:_MOST_NAMES_SHOWN])) + (", …" if len(names) > _MOST_NAMES_SHOWN else "")
        warnings.doubt(
            first_lines[names[1]],
            f"the file mixes {len(names)} {kind} ({shown}), but every row is compared with the prediction for "
            f"{predicted_for}. Put each in a file of its own",
        )
