"""What the outside values of several pages have in common."""

import numpy as np

from tests.model.columns import geometry, receiver
from tests.model.columns.outside import Outside


def prefixed(prefix, columns):
    return {f"{prefix}_{name}": each for name, each in columns.items()}


def pinned(columns):
    name = Outside(True, of=lambda names: np.char.startswith(names, "Before ("))
    return prefixed("pin1", columns | {"name": name})


def own_grid(values, spacing=np.linspace):
    """The page chooses where a grid ends. The other columns are computed on it, and so check its unit and place."""
    return spacing(values[0], values[-1], len(values))


def pass_times(scenario, column):
    _, rise_s, _, set_s = geometry.chosen_pass(scenario)
    return np.linspace(rise_s, set_s, len(column))


def timeline(scenario, data):
    return receiver.timeline_columns(scenario, pass_times(scenario, data["time_utc"]))
