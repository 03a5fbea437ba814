"""From a table of angle and gain to a pattern that is the same all round its axis."""

import math
import os
from collections.abc import Sequence

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.files.antenna.columns import Layout, layout_of
from sagin_model.files.antenna.rows import number_in, pattern_rows
from sagin_model.files.text import decode, read_bytes
from sagin_model.link.antennas import Pattern
from sagin_model.text.wording import quoted

PATTERN_LIMIT_BYTES = 4_000_000
ANGLE_LIMIT = 10_000
_LOWEST_DBI, _HIGHEST_DBI = -100.0, 200.0  # simulators write a null as −999.99 or −inf


def read_pattern(path: str | os.PathLike[str]) -> tuple[Pattern, list[str]]:
    """Return the pattern in a file, and warnings."""
    source = os.fspath(path)
    return parse_pattern(decode(read_bytes(path, PATTERN_LIMIT_BYTES), source).text, source)


def parse_pattern(text: str, source: str) -> tuple[Pattern, list[str]]:
    """Like `read_pattern`. A row that cannot be read refuses the whole table, since it may be the one that matters."""
    if len(text) > PATTERN_LIMIT_BYTES:
        raise InputError(f"{source} is too large: the limit is {PATTERN_LIMIT_BYTES:,} characters.")
    rows, warnings = pattern_rows(text, source), []
    cells = dict(rows.cells)
    for last in reversed(rows.cells):
        if any(number_in(cell) is not None for cell in cells[last]):
            break
        warnings.append(f"{source}, line {last}: the text under the table was skipped.")
        del cells[last]
    widths = list(map(len, cells.values()))
    width = max(set(widths), key=widths.count)
    layout = layout_of(rows.labels, width, f"{source}, line {next(iter(cells))}")
    most = max(width, len(rows.labels))
    points = np.array([_point(row, layout, most, f"{source}, line {line}") for line, row in cells.items()])
    angle_deg, gain_dbi = points[:, 0], points[:, 1:].min(axis=1)
    if layout.names_elevation and 45 < angle_deg[gain_dbi.argmax()] < 135:
        angle_deg = 90 - angle_deg
        warnings.append(f"{source} gives elevations and peaks above 45°, so its 90° was taken as the antenna's axis.")
    pattern, spread_db = _folded(angle_deg, gain_dbi, source)
    if max(spread_db, np.ptp(points[:, 1:], axis=1).max()) > 0.1:
        warnings.append(f"{source} has several sides, cuts or frequencies. At each angle the lowest gain was kept.")
    if abs(gain_dbi.max()) < 0.005:
        warnings.append(f"{source} peaks at 0 dB, so it may be normalised. Add its peak gain as link.antenna_gain_dbi.")
    return pattern, warnings[-5:]


def pattern_from_pairs(pairs: Sequence[object]) -> Pattern:
    """Return the pattern of [angle, gain] pairs, as a session holds them."""
    points = []
    for number, pair in enumerate(pairs, 1):
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(f"entry {number} is not a pair of an angle and a gain.")
        points.append(_point(list(map(str, pair)), Layout(0, (1,), ("", "")), 2, f"pair {number}"))
    angle_deg, gain_dbi = np.reshape(points, (-1, 2)).T
    return _folded(angle_deg, gain_dbi, "the pattern")[0]


def _point(cells: list[str], layout: Layout, most_cells: int, where: str) -> list[float]:
    """Return a row's angle in degrees, and then its gains in dBi."""
    if len(cells) > most_cells:
        raise InputError(f"{where}: the row has {len(cells)} cells, and the others have {most_cells}.")

    def number(column: int, name: str) -> float:
        cell = cells[column] if column < len(cells) else ""
        if (value := number_in(cell)) is None:
            raise InputError(f"{where}: the {name} {f'{quoted(cell)} is not a number' if cell else 'is missing'}.")
        return value

    angle_deg = layout.degrees(number(layout.angle, "angle"))
    gains_dbi = [layout.dbi(column, number(column, "gain")) for column in layout.gains]
    if not abs(angle_deg) <= 360.01:
        raise InputError(f"{where}: an angle of {angle_deg:g}° is more than a full turn.")
    if any(gain > _HIGHEST_DBI or math.isnan(gain) for gain in gains_dbi):
        raise InputError(f"{where}: no antenna has this gain. Give it in dBi, up to {_HIGHEST_DBI:g}.")
    return [angle_deg, *(max(gain, _LOWEST_DBI) for gain in gains_dbi)]


def _folded(angle_deg: FloatArray, gain_dbi: FloatArray, source: str) -> tuple[Pattern, float]:
    """Return the lowest gain at each angle off the axis, and the most by which another gain there exceeds it."""
    signed_deg = np.where(np.abs(angle_deg) > 180, (angle_deg - 360 * np.sign(angle_deg)).round(9), angle_deg)
    off_axis_deg = np.unique(np.abs(signed_deg))
    if not 2 <= len(off_axis_deg) <= ANGLE_LIMIT:
        raise InputError(f"{source} must have 2 to {ANGLE_LIMIT:,} different angles, and has {len(off_axis_deg):,}.")
    lowest_dbi, highest_dbi = np.full(len(off_axis_deg), np.inf), np.full(len(off_axis_deg), -np.inf)
    for side in filter(np.any, (signed_deg >= 0, signed_deg <= 0)):
        own_deg, place = np.unique(np.abs(signed_deg[side]), return_inverse=True)
        own_dbi = np.full(len(own_deg), np.inf)
        np.minimum.at(own_dbi, place, gain_dbi[side])
        lowest_dbi = np.minimum(lowest_dbi, np.interp(off_axis_deg, own_deg, own_dbi, left=np.inf, right=np.inf))
    np.maximum.at(highest_dbi, np.searchsorted(off_axis_deg, np.abs(signed_deg)), gain_dbi)
    return tuple(zip(off_axis_deg.tolist(), lowest_dbi.tolist(), strict=True)), float((highest_dbi - lowest_dbi).max())
