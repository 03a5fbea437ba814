"""The result of every study: named columns, with the unit in each name."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sagin_model.base.arrays import FloatArray


class Table(dict[str, NDArray[Any]]):
    """A dict of numpy columns of one length, which `pandas.DataFrame` takes as it is.

    Times are `datetime64[us]` in UTC, and a missing number is NaN. `notes` holds the warnings that go with the numbers.
    """

    def __init__(self, columns: Mapping[str, ArrayLike], notes: Iterable[str] = ()) -> None:
        arrays = [np.array(column, ndmin=1) for column in columns.values()]
        if len(shapes := {array.shape for array in arrays}) > 1:
            shape = np.broadcast_shapes(*shapes)
            arrays = [array if array.shape == shape else np.full(shape, array) for array in arrays]
        super().__init__(zip(columns, arrays, strict=True))
        self.notes: tuple[str, ...] = tuple(dict.fromkeys(notes))


def row_count(columns: Mapping[str, NDArray[Any]]) -> int:
    return max(map(len, columns.values()), default=0)


def utc_column(time_s: ArrayLike) -> NDArray[np.datetime64]:
    """Return POSIX seconds as a column of times."""
    return np.round(np.asarray(time_s, dtype=float) * 1e6).astype(np.int64).astype("datetime64[us]")


def posix_seconds(column: NDArray[np.datetime64]) -> FloatArray:
    return column.astype(np.int64) / 1e6
