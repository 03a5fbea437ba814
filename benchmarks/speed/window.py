"""The window: an edit of a coded link, animation and memory."""

import asyncio
import statistics
import time
from pathlib import Path

import psutil
from PySide6.QtCore import QEvent, QObject

from benchmarks.edit_times import edit_times_s
from benchmarks.harness import Row
from benchmarks.live_window import with_window
from benchmarks.stalling_work import stalling_work
from sagin_gui.plots.description import Group
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import settled

_DOTS = 10_000


def measure() -> list[Row]:
    return with_window(_measure)


async def _measure(window: MainWindow, folder: Path) -> list[Row]:
    coded_row = await _coded_edit_row(window)
    memory = asyncio.ensure_future(_peak_memory_mb(peak := [0.0]))
    for work in stalling_work(window, folder).values():
        for _ in range(3):
            await work()
            await settled(window)
    memory.cancel()
    title = "Peak memory in the work whose stalls are timed, with worker processes"
    return [coded_row, *await _animation_rows(window), Row(title, "≤ 500 MB", f"{peak[0]:.0f} MB", peak[0] <= 500)]


async def _coded_edit_row(window: MainWindow) -> Row:
    """The coded link shows its data along the pass and its modes. The uncoded one shows the first layout."""
    medians_ms = []
    for scheme, pages in (("dvbs2", ("pass-data", "modes")), ("none", ("pass", "ber"))):
        for page in pages:
            window.docks.show_page(page)
        times_s = await edit_times_s(window, {"coding.scheme": scheme, "link.tx_power_dbw": 30.5, "fading.k_db": 12.5})
        medians_ms.append(1e3 * statistics.median(times_s))
    ratio = medians_ms[0] / medians_ms[1]
    measured = f"{ratio:.2f}× ({medians_ms[0]:.0f} ms against {medians_ms[1]:.0f})"
    return Row("An edit with adaptive DVB-S2, against no code", "≤ 2×", measured, ratio <= 2)


class _FrameCounter(QObject):
    frames = 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.frames += event.type() == QEvent.Type.Paint
        return False


async def _animation_rows(window: MainWindow) -> list[Row]:
    workspace, globe, listing = window.workspace, window.docks.orbit.globe, window.docks.catalog.listing
    assert listing
    workspace.set_group(Group(tuple(map(listing.catalog.history, listing.catalog.element_sets[:_DOTS]))), on_globe=True)
    await settled(window)
    counter = _FrameCounter()
    globe.installEventFilter(counter)
    workspace.cursor.move_to(0)
    workspace.cursor.set_playing(True)
    playing_share = await _processor_share(5)
    frame_rate = counter.frames / 5
    workspace.cursor.set_playing(False)
    globe.setFocus()  # a text field's caret would blink
    await asyncio.sleep(1.5)
    paused_share = await _processor_share(5)
    shown = len(globe.dots.satellite_index) if globe.dots else 0
    return [
        Row(
            f"Animation, all docks open, {shown:,} satellites on the globe",
            "60 frames/s",
            f"{frame_rate:.1f} frames/s, {playing_share:.0%} of a core",
            frame_rate >= 60,
        ),
        Row("Processor use while paused", "none", f"{paused_share:.2%} of a core", paused_share < 0.002),
    ]


async def _processor_share(duration_s: float) -> float:
    started_s = time.process_time()
    await asyncio.sleep(duration_s)
    return (time.process_time() - started_s) / duration_s


async def _peak_memory_mb(peak: list[float]) -> None:
    def total_mb() -> float:
        """Where the system can tell, a library that the processes share is counted once."""
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        return (
            sum(getattr(memory, "pss", memory.rss) for memory in (each.memory_full_info() for each in processes)) / 1e6
        )

    while True:
        try:
            peak[0] = max(peak[0], await asyncio.to_thread(total_mb))
        except psutil.NoSuchProcess:
            continue
        await asyncio.sleep(0.25)
