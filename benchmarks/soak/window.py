"""Ten minutes of scripted edits, playing and cancelling: memory and threads must stay level."""

import asyncio
import random
import statistics
import time
from pathlib import Path

import psutil

from benchmarks.harness import Row
from benchmarks.live_window import with_window
from sagin_gui.plots.pages import PAGES
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import settled
from sagin_model.scenario.scenario import PARAMETERS

_MINUTES = 10
_REST_S = 4  # long enough for the window to give freed memory back
_KEYS = [*(key for key, parameter in PARAMETERS.items() if parameter.slider), "orbit.altitude_km", "link.elevation_deg"]


def measure() -> list[Row]:
    return with_window(_measure)


async def _measure(window: MainWindow, folder: Path) -> list[Row]:
    workspace, chance, process = window.workspace, random.Random(0), psutil.Process()
    crashes: list[Exception] = []
    workspace.jobs.crashed.connect(crashes.append)

    async def resting_mb() -> float:
        workspace.cursor.set_playing(False)
        await asyncio.sleep(_REST_S)
        return float(process.memory_info().rss / 1e6)

    early, last = 2, _MINUTES - 1  # the first two minutes fill the caches
    samples, edits, early_rest_mb, started_s = [], 0, 0.0, time.monotonic()
    while (minute := int((time.monotonic() - started_s) / 60)) < _MINUTES:
        if minute > early and not early_rest_mb:
            early_rest_mb = await resting_mb()
        window.docks.show_page(chance.choice(list(PAGES)))
        workspace.cursor.set_playing(True)
        workspace.simulation.start()
        await asyncio.sleep(0.3)
        key = chance.choice(_KEYS)
        for _ in range(10):
            edits += 1
            workspace.document.set_values({key: chance.uniform(*PARAMETERS[key].usual or (0, 1))}, "Edit", key)
            await asyncio.sleep(0.03)
        for slot in list(workspace.jobs.running)[::2]:
            workspace.jobs.cancel(slot)
        workspace.simulation.stop()
        await settled(window)
        samples.append((minute, process.memory_info().rss / 1e6, process.num_threads()))
    last_rest_mb = await resting_mb()

    def level(minute: int, column: int) -> float:
        return statistics.median(sample[column] for sample in samples if sample[0] == minute)

    by_minute = ", ".join(f"{level(minute, 1):.0f}" for minute in range(_MINUTES))
    return [
        Row(
            f"Memory in mid-work by minute, over {edits:,} edits",
            "level (≤ 5% from minute 3 on)",
            f"{by_minute} MB",
            level(last, 1) <= 1.05 * level(early, 1),
        ),
        Row(
            "Memory at rest, after minute 3 and minute 10",
            "level (≤ 5%)",
            f"{early_rest_mb:.0f} and {last_rest_mb:.0f} MB",
            last_rest_mb <= 1.05 * early_rest_mb,
        ),
        Row(
            "Threads, minute 3 and minute 10",
            "level",
            f"{level(early, 2):.0f} and {level(last, 2):.0f}",
            level(last, 2) <= level(early, 2),
        ),
        Row("Unexpected errors", "none", str(len(crashes)), not crashes),
    ]
