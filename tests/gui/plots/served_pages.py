"""What the pages of a constellation should draw, and the outside values of their data."""

import numpy as np

from tests.gui.plots.cases import COLUMNS, DRAWN
from tests.gui.plots.drawn import Axes, curve
from tests.model.columns import served


@COLUMNS.of("constellation")
def constellation_columns(_, data):
    return served.moment_columns(data)


@DRAWN.of("constellation")
def across_the_window(_, data):
    """The serving satellite's curves are broken wherever it changes."""
    data["ends_utc"], breaks = data["time_utc"][[0, -1]], np.flatnonzero(np.diff(data["stretch"])) + 1
    data["broken_utc"] = np.insert(data["time_utc"], breaks, data["time_utc"][breaks])
    entries = {"In view": curve("above the mask", "time_utc", "in_view")}
    for name, column in (("Elevation", "elevation_deg"), ("Doppler", "doppler_hz"), ("Delay", "delay_s")):
        data[f"broken_{column}"] = np.insert(data[column], breaks, np.nan)
        entries[name] = curve("serving" if name == "Elevation" else name, "broken_utc", f"broken_{column}")
    entries["Rate"] = curve("Data rate", "time_utc", "delivered_bit_s")
    return [Axes(("Time", name), [entry], ("ends_utc",), within=1e-6) for name, entry in entries.items()]
