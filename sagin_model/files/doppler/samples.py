"""What each format's reader finds in a file, and the rows that the tables among them share."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError

DOPPLER_ROW_LIMIT = 200_000


@dataclass(frozen=True)
class Rows:
    """A table whose cells are still text. Each row has its line in the file, and one cell for each label."""

    labels: list[str]
    numbered_cells: Iterable[tuple[int, list[str]]]
    header_line: int = 1
    decimal_comma: bool = False


@dataclass(frozen=True, eq=False)
class Samples:
    """Measurements in the file's order, each with its line.

    `readings` are frequencies in Hz or, with `are_range_rates`, range rates in m/s. `sites` and `satellites` hold
    the names that the file gives, each with the line on which it first stands.
    """

    lines: list[int]
    time_s: FloatArray
    readings: FloatArray
    absolute_time: bool = True
    are_range_rates: bool = False
    carrier_hz: float | None = None
    sites: dict[str, int] = field(default_factory=dict)
    satellites: dict[str, int] = field(default_factory=dict)


def check_row_count(count: int, source: str) -> None:
    if count > DOPPLER_ROW_LIMIT:
        raise InputError(f"{source} is too long: the limit is {DOPPLER_ROW_LIMIT:,} rows.")
