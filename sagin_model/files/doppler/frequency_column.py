"""Which of a table's frequency columns is the measurement, and what the others say about its carrier."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.files.doppler.labels import names_error, names_measured, names_tuning, unit_in

HERTZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
LOWEST_UNLABELLED_CARRIER_HZ = 1e7
_LOWEST_CARRIER_HZ = 1e6
_AGREEMENT_HZ = 1.0


@dataclass(frozen=True, eq=False)
class FrequencyColumn:
    """A column that may hold the measurement, with NaN where a cell is no number. At least one cell is."""

    label: str
    values_hz: FloatArray

    @cached_property
    def typical_hz(self) -> float:
        return float(np.nanmedian(self.values_hz))

    @cached_property
    def span_hz(self) -> float:
        return _span(self.values_hz)

    @property
    def has_unit(self) -> bool:
        return unit_in(self.label, HERTZ) is not None

    @property
    def lacks_its_unit(self) -> bool:
        """Doppler moves a carrier by parts in 100,000, whereas a shift changes by about its own size."""
        is_low = 0 < self.typical_hz < LOWEST_UNLABELLED_CARRIER_HZ
        return not self.has_unit and is_low and 0 < self.span_hz < 1e-4 * self.typical_hz

    @property
    def is_whole_frequency(self) -> bool:
        """Whether it is a frequency on the air, and not a shift."""
        return self.typical_hz >= _LOWEST_CARRIER_HZ and self.span_hz < 0.01 * self.typical_hz

    @cached_property
    def usable_hz(self) -> FloatArray:
        """The values, with NaN also for a logger's zero or a cut line among whole frequencies."""
        is_stray = self.is_whole_frequency & (np.abs(self.values_hz - self.typical_hz) > 0.01 * self.typical_hz)
        return np.where(is_stray, np.nan, self.values_hz)

    @cached_property
    def change_count(self) -> int:
        return int(np.count_nonzero(np.diff(self.usable_hz[np.isfinite(self.usable_hz)])))


class Choice(NamedTuple):
    """The measured column, what is added to it to give the received frequency, and the carrier if the table tells it.

    `is_doubtful` says that another column could as well have been meant.
    """

    column: FrequencyColumn
    added_hz: FloatArray | float = 0.0
    carrier_hz: float | None = None
    is_doubtful: bool = False


def choose_frequency(columns: list[FrequencyColumn]) -> Choice:
    """Prefer a received frequency, then a shift added to the tuned frequency, then a shift alone."""
    ranked = sorted(columns, key=_rank)
    wholes = [column for column in ranked if column.is_whole_frequency and not column.lacks_its_unit]
    others = [column for column in ranked if column not in wholes]
    shifts = [column for column in others if column.change_count and not column.lacks_its_unit]
    shift = shifts[0] if shifts else None
    received = [column for column in wholes if not _is_tuning(column, shift)]
    tuned = [column for column in wholes if column not in received]
    carrier_hz = next((column.typical_hz for column in tuned if not column.change_count), None)
    if received:
        return _received(received, [each for each in shifts if not names_error(each.label)], carrier_hz)
    if shift is None:
        return Choice(next((column for column in others if column.change_count), ranked[0]))
    rivals = [column for column in others if column is not shift and not names_error(column.label)]
    is_doubtful = any(column.change_count or not tuned for column in rivals)
    return Choice(shift, tuned[0].values_hz if tuned else 0.0, carrier_hz, is_doubtful)


def _rank(column: FrequencyColumn) -> tuple[bool, bool, bool]:
    return names_error(column.label), names_tuning(column.label), not names_measured(column.label)


def _is_tuning(whole: FrequencyColumn, shift: FrequencyColumn | None) -> bool:
    """Whether it is where the receiver was set: constant, or moved in steps that the shift is measured from."""
    if not whole.change_count:
        return True
    if shift is None or _is_one_curve(whole, shift):
        return False
    steps_seldom = 4 * whole.change_count < shift.change_count and not names_error(shift.label)
    return names_tuning(whole.label) or steps_seldom


def _is_one_curve(whole: FrequencyColumn, shift: FrequencyColumn) -> bool:
    """Whether both follow the Doppler, with either sign, so that their sum would count it twice."""
    return any(_span(whole.usable_hz + sign * shift.values_hz) < 0.5 * _span(whole.usable_hz) for sign in (-1, 1))


def _received(received: list[FrequencyColumn], shifts: list[FrequencyColumn], carrier_hz: float | None) -> Choice:
    whole = received[0]
    for shift in shifts:
        carriers_hz = whole.usable_hz - shift.values_hz
        if _span(carriers_hz) <= _AGREEMENT_HZ:
            return Choice(whole, 0.0, round(float(np.nanmedian(carriers_hz))), len(received) > 1)
        # A frequency written with few digits is the shift over again, rounded.
        step_hz = np.diff(np.unique(whole.usable_hz[np.isfinite(whole.usable_hz)])).min()
        if 4 * whole.change_count < shift.change_count and _span(carriers_hz) <= step_hz:
            middle_hz = round(float(np.nanmin(carriers_hz) + np.nanmax(carriers_hz)) / 2)
            return Choice(shift, middle_hz, middle_hz)
    return Choice(whole, 0.0, carrier_hz, len(received) + len(shifts) > 1)


def _span(values: FloatArray) -> float:
    """Return the range of the middle 90% of the numbers, or infinity if there are none."""
    numbers = values[np.isfinite(values)]
    return float(np.ptp(np.percentile(numbers, [5, 95]))) if len(numbers) else np.inf
