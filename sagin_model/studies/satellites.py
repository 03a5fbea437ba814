"""The satellites of an element file."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.table import Table, utc_column
from sagin_model.orbit.element_set import ElementSet


def satellites(element_sets: Sequence[ElementSet]) -> Table:
    columns = {
        "catalog_number": catalog_number_column(element_sets),
        "name": np.array([each.name for each in element_sets], dtype=object),
        "epoch_utc": utc_column([each.epoch_utc.timestamp() for each in element_sets]),
    }
    for name in ("inclination_deg", "eccentricity", "mean_motion_rev_day"):
        columns[name] = np.array([getattr(each, name) for each in element_sets])
    return Table(columns)


def catalog_number_column(element_sets: Sequence[ElementSet]) -> NDArray[Any]:
    """Return the catalogue numbers as integers, with an empty cell for a satellite that has none.

    Where some have none, the column holds Python integers and None, since floats would be written as "25544.0".
    """
    numbers = [each.catalog_number for each in element_sets]
    return np.array(numbers, dtype=object if None in numbers else np.int64)


def median_epoch(element_sets: Sequence[ElementSet]) -> datetime:
    """Return the epoch that stands for a whole file; a few ancient sets do not move it."""
    return sorted(each.epoch_utc for each in element_sets)[len(element_sets) // 2]
