"""The time from an edit to all visible panels redrawn.

Run as a script, this prints those times for the checkout in the working folder. It uses only what release 1 has too.
"""

import itertools
import json
import time
from collections.abc import Mapping
from typing import Any

from benchmarks.live_window import settled, with_window
from benchmarks.synthetic_catalog import EPOCH_UTC

_EDITS = {
    "fading.residual_doppler_hz": [150 + 170 * step for step in range(7)],
    "fading.k_db": [-10.5 + 5 * step for step in range(7)],
    "fading.m": [0.7 + 3 * step for step in range(7)],
    "link.tx_power_dbw": [31 + 3 * step for step in range(7)],
    "terminal.latitude_deg": [10 + 5 * step for step in range(7)],
}
_nudges = itertools.count(1e-4, 1e-4)  # so that no series finds the results of an earlier one in a cache


async def edit_times_s(window: Any, setting: Mapping[str, object]) -> list[float]:
    """Return the time of each edit, made from the window's scenario with `setting`. The scenario is then put back."""
    document, times_s, nudge = window.workspace.document, [], next(_nudges)
    before = document.session
    document.set_values({"window.start": EPOCH_UTC, **setting}, "Edit")
    start = document.scenario
    for key, values in _EDITS.items():
        for value in values:
            await settled(window)
            started_s = time.perf_counter()
            document.set_values({key: value + nudge}, "Edit")
            await settled(window)
            times_s.append(time.perf_counter() - started_s)
        document.set_values({key: start[key]}, "Edit")
    document.edit(before, "Edit")
    await settled(window)
    return times_s


if __name__ == "__main__":
    print(json.dumps(with_window(lambda window, _: edit_times_s(window, {"receiver.modulation": "16qam"}))))
