"""`sagin emulate` from file to file as a whole command, the export of the channel, and the window meanwhile."""

import asyncio
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from benchmarks.harness import Row
from benchmarks.live_window import StallMeter, with_window
from sagin_gui.dialogs.radio import ChannelDialog, EmulateDialog
from sagin_gui.window.main_window import MainWindow

_MAIN = Path(__file__).parents[2] / "main.py"
_MILLIONS = 60
_CASES = {
    "At 10 MHz, with the default fading and noise": "--rate 10M",
    "At 250 kHz": "--rate 250k",
    "At 10 MHz, with no fading or noise": "--rate 10M --no-noise --set fading.enabled=false",
    "At 10 MHz, with a residual Doppler of 20 kHz": "--rate 10M --set fading.residual_doppler_hz=20k",
    "The same with m = 3.3": "--rate 10M --set fading.residual_doppler_hz=20k --set fading.m=3.3",
}


def measure() -> list[Row]:
    with TemporaryDirectory() as folder:
        source = Path(folder, "sent.cf32")
        million = np.exp(2j * np.pi * np.random.default_rng(0).random(10**6)).astype(np.complex64).tobytes()
        with source.open("wb") as stream:
            stream.writelines([million] * _MILLIONS)
        emulate = ["emulate", "--in", str(source), "--out", str(Path(folder, "received"))]
        runs = {title: _median_run([*emulate, *options.split()]) for title, options in _CASES.items()}
        rows = [
            Row(title, "≥ 10 MS/s", f"{_MILLIONS / wall_s:.1f} MS/s ({_MILLIONS / cpu_s:.1f} a CPU second)", met)
            for title, (wall_s, cpu_s, _) in runs.items()
            for met in [_MILLIONS / wall_s >= 10]
        ]
        short_mb, long_mb = _median_run([*emulate, "--rate", "10M", "--duration", "0.6"])[2], runs[next(iter(runs))][2]
        channel_s, channel_cpu_s, _ = _median_run(["channel", "--out", folder])
        stall_s = with_window(lambda window, scratch: _longest_stall_s(window, source, scratch))
    return [
        *rows,
        Row("Memory for 48 and 480 MB", "the same", f"{short_mb:.0f} and {long_mb:.0f} MB", long_mb < 1.2 * short_mb),
        Row("sagin channel: every file of the default pass", "", f"{channel_s:.1f} s ({channel_cpu_s:.1f} s of CPU)"),
        Row("The window's longest stall during both", "≤ 50 ms", f"{1e3 * stall_s:.0f} ms", stall_s <= 0.05),
    ]


def _median_run(arguments: list[str]) -> list[float]:
    return [statistics.median(column) for column in zip(*(_run(arguments) for _ in range(3)), strict=True)]


def _run(arguments: list[str]) -> tuple[float, float, float]:
    """Return a command's wall time, its CPU time and its peak memory in MB."""
    started_s, cpu_s, peak_mb = time.perf_counter(), 0.0, 0.0
    with psutil.Popen([sys.executable, _MAIN, *arguments], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                cpu_s, peak_mb = sum(process.cpu_times()[:2]), max(peak_mb, process.memory_info().rss / 1e6)
            time.sleep(0.02)
    assert process.returncode == 0, arguments
    return time.perf_counter() - started_s, cpu_s, peak_mb


async def _longest_stall_s(window: MainWindow, source: Path, scratch: Path) -> float:
    emulation, export = EmulateDialog(window, window.workspace), ChannelDialog(window, window.workspace)
    emulation.source.edit.setText(str(source))
    emulation.rate.setText("10M")
    emulation.target.edit.setText(str(scratch / "received"))
    export.folder.edit.setText(str(scratch))
    with StallMeter() as meter:
        for dialog in (emulation, export):
            dialog.open()
            dialog.start_button.click()
            while window.workspace.jobs.busy:
                await asyncio.sleep(0.05)
            assert dialog.report.toPlainText().startswith("Written"), dialog.report.toPlainText()
            dialog.reject()
    return meter.longest_s
