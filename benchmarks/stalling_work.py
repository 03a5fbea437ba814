"""What a user does that keeps the window busy for a while."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from pathlib import Path

from benchmarks.synthetic_catalog import EPOCH_UTC, catalog_file
from sagin_gui.export.folder import Output, export_session
from sagin_gui.export.worker import run_in_worker
from sagin_gui.plots.description import Subject
from sagin_gui.runtime.jobs import Job
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import settled


def stalling_work(window: MainWindow, folder: Path) -> dict[str, Callable[[], Awaitable[None]]]:
    """Return each piece of work by its title. They must be done in this order."""
    workspace, panel, catalog = window.workspace, window.docks.catalog, catalog_file(folder)
    workspace.document.set_values({"window.start": EPOCH_UTC}, "Start")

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
