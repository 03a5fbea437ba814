"""A day of a whole catalogue as a constellation, against listing its passes. Both are run as commands.

The same day is then worked out in the window, whose stalls are timed.
"""

import asyncio
import inspect
import statistics
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.commands import run_command
from benchmarks.harness import Row
from benchmarks.live_window import StallMeter, with_window
from benchmarks.synthetic_catalog import catalog_file
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import settled
from sagin_model.session.examples import FIRST_EXAMPLE

_CASES = {
    "always the highest": [],
    "staying until it sets": ["--set", "constellation.rule=stay"],
    "the highest, with adaptive DVB-S2": ["--set", "coding.scheme=dvbs2"],
}


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        elements = ["--elements", str(catalog_file(Path(folder)))]
        commands = [["passes", *elements], *(["handover", *elements, *flags] for flags in _CASES.values())]
        runs = [list(map(run_command, commands)) for _ in range(3)]
    listing_s, *times_s = (statistics.median(time_s for time_s, _ in each) for each in zip(*runs, strict=True))
    peak_mb = max(size_mb for run in runs for _, size_mb in run[1:])
    rows = [
        Row(
            f"A day's handovers, {name}, against its passes",
            "≤ 3×",
            f"{time_s / listing_s:.2f}× ({time_s:.1f} s against {listing_s:.1f} s)",
            time_s <= 3 * listing_s,
        )
        for name, time_s in zip(_CASES, times_s, strict=True)
    ]
    return [
        *rows,
        Row("Peak memory, with worker processes", "≤ 500 MB", f"{peak_mb:.0f} MB", peak_mb <= 500),
        *with_window(_window_rows),
    ]


async def _window_rows(window: MainWindow, folder: Path) -> list[Row]:
    workspace, stretches = window.workspace, window.docks.handovers.views["handovers"]
    window.files.open_example(FIRST_EXAMPLE)
    window.layouts.choose("Constellation")
    window.files.open(catalog_file(folder))
    await settled(window)

    async def play() -> None:
        workspace.cursor.speed = 100
        workspace.cursor.set_playing(True)
        await asyncio.sleep(4)
        workspace.cursor.set_playing(False)

    steps = {
        "Taking the catalogue as the constellation": window.docks.catalog.use_as_constellation,
        "Changing the power": lambda: workspace.document.set_values({"link.tx_power_dbw": 6}, ""),
        "Choosing a stretch": lambda: stretches.table.clicked.emit(stretches.table.model().index(40, 0)),
        "Playing the window for 4 s": play,
    }
    rows = []
    for title, step in steps.items():
        started_s = time.perf_counter()
        with StallMeter() as meter:
            await (work if inspect.isawaitable(work := step()) else asyncio.sleep(0.02))
            await settled(window)
            taken_s = time.perf_counter() - started_s
            await asyncio.sleep(1.5)  # the copy for recovery is written now
        measured = f"{1e3 * meter.longest_s:.0f} ms, in {taken_s:.1f} s"
        rows.append(Row(f"{title}: the longest stall", "≤ 50 ms", measured, meter.longest_s <= 0.05))
    size_mb = psutil.Process().memory_info().rss / 1e6
    return [*rows, Row("The window's memory afterwards", "≤ 500 MB", f"{size_mb:.0f} MB", size_mb <= 500)]
