"""The window: from an edit to the redrawn panels, stalls, animation and memory."""

import asyncio
import statistics
import time
from collections.abc import Awaitable, Callable
from pathlib import Path

import psutil
from PySide6.QtCore import QEvent, QObject

from benchmarks.harness import Row
from benchmarks.live_window import StallMeter, with_window
from benchmarks.synthetic_catalog import EPOCH_UTC, catalog_file
from sagin_gui.export.folder import Output, export_session
from sagin_gui.export.worker import run_in_worker
from sagin_gui.plots.description import Group, Subject
from sagin_gui.runtime.jobs import Job
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import settled

_EDITS = {
    "fading.residual_doppler_hz": [150 + 170 * step for step in range(7)],
    "fading.k_db": [-10.5 + 5 * step for step in range(7)],
    "fading.m": [0.7 + 3 * step for step in range(7)],
    "link.tx_power_dbw": [31 + 3 * step for step in range(7)],
    "terminal.latitude_deg": [10 + 5 * step for step in range(7)],
}
_DOTS = 10_000


def measure() -> list[Row]:
    return with_window(_measure)


async def _measure(window: MainWindow, folder: Path) -> list[Row]:
    catalog = catalog_file(folder)
    window.workspace.document.set_values({"window.start": EPOCH_UTC}, "Start")
    rows = [await _edit_row(window, modulation) for modulation in ("16qam", "64qam", "256qam")]
    rows.append(await _coded_edit_row(window))
    memory = asyncio.ensure_future(_peak_memory_mb(peak := [0.0]))
    for title, work in _stall_work(window, folder, catalog).items():
        longest_s = []
        for _ in range(3):
            with StallMeter() as meter:
                await work()
                await settled(window)
            longest_s.append(meter.longest_s)
        middle_ms, worst_ms = 1e3 * statistics.median(longest_s), 1e3 * max(longest_s)
        rows.append(
            Row(
                f"Longest stall: {title}",
                "≤ 50 ms",
                f"{middle_ms:.0f} ms (worst of 3: {worst_ms:.0f})",
                middle_ms <= 50,
            )
        )
    memory.cancel()
    rows += await _animation_rows(window)
    return [
        *rows,
        Row("Peak memory of the above, worker processes included", "≤ 500 MB", f"{peak[0]:.0f} MB", peak[0] <= 500),
    ]


async def _edit_row(window: MainWindow, modulation: str) -> Row:
    times_s = await _edit_times_s(window, {"receiver.modulation": modulation})
    middle_ms, worst_ms = 1e3 * statistics.median(times_s), 1e3 * max(times_s)
    measured = f"{middle_ms:.0f} ms (worst of {len(times_s)}: {worst_ms:.0f})"
    return Row(f"From an edit to all visible panels redrawn, {modulation}", "≤ 200 ms", measured, middle_ms <= 200)


async def _coded_edit_row(window: MainWindow) -> Row:
    """The coded link shows its data along the pass and its modes. The uncoded one shows the first layout."""
    medians_ms = []
    for scheme, pages in (("dvbs2", ("pass-data", "modes")), ("none", ("pass", "ber"))):
        for page in pages:
            window.docks.show_page(page)
        times_s = await _edit_times_s(window, {"coding.scheme": scheme, "link.tx_power_dbw": 30.5, "fading.k_db": 12.5})
        medians_ms.append(1e3 * statistics.median(times_s))
    ratio = medians_ms[0] / medians_ms[1]
    measured = f"{ratio:.2f}× ({medians_ms[0]:.0f} ms against {medians_ms[1]:.0f})"
    return Row("The same with adaptive DVB-S2, against no code", "≤ 2×", measured, ratio <= 2)


async def _edit_times_s(window: MainWindow, setting: dict[str, object]) -> list[float]:
    document, times_s = window.workspace.document, []
    before = document.session
    document.set_values(setting, "Edit")
    start = document.scenario
    for key, values in _EDITS.items():
        for value in values:
            await settled(window)
            started_s = time.perf_counter()
            document.set_values({key: value}, "Edit")
            await settled(window)
            times_s.append(time.perf_counter() - started_s)
        document.set_values({key: start[key]}, "Edit")
    document.edit(before, "Edit")
    await settled(window)
    return times_s


def _stall_work(window: MainWindow, folder: Path, catalog: Path) -> dict[str, Callable[[], Awaitable[None]]]:
    workspace, panel = window.workspace, window.docks.catalog

    async def drag() -> None:
        offset_hz = time.time() % 1  # so that no result is in the cache
        for step in range(60):
            workspace.document.set_values({"fading.residual_doppler_hz": 20 * step + offset_hz}, "Drag", "drag")
            await asyncio.sleep(1 / 60)
        workspace.document.set_values({"fading.residual_doppler_hz": 100}, "Drag", "drag")

    async def simulate() -> None:
        workspace.simulation.start()
        await asyncio.sleep(3)
        workspace.simulation.stop()

    async def read() -> None:
        window.files.open(catalog)

    async def search() -> None:
        panel.all_passes.setChecked(True)
        workspace.document.set_values({"terminal.longitude_deg": time.time() % 1}, "Edit")
        await settled(window)
        panel.all_passes.setChecked(False)

    async def export() -> None:
        subject, output = Subject(workspace.document.session), Output(("pdf", "png", "csv"), "one-column")
        job = Job(
            "Export",
            lambda progress: run_in_worker(export_session, subject, folder / "out", output, progress=progress),
            len,
            print,
        )
        workspace.jobs.start("export", job)

    return {
        "dragging a slider": drag,
        "simulating": simulate,
        "reading the catalogue": read,
        "finding all its passes": search,
        "exporting everything": export,
    }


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
