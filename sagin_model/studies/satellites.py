"""The satellites of an element file."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress, no_progress
from sagin_model.orbit.element_set import ElementSet
from sagin_model.studies.engine.commands import Option, command


@command("the satellites in an element file", Option("FILE", "path", "TLE, OMM or SatNOGS elements"), takes="nothing")
def satellites_in(path: str | os.PathLike[str], progress: Progress = no_progress) -> Table:
    from sagin_model.files.elements.reader import read_elements  # the other tables need no reader

    catalog = read_elements(path, progress)
    return Table(satellites(catalog.element_sets), catalog.warnings)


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
