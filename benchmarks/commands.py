"""Running the `sagin` command and watching its memory."""

import subprocess
import sys
import time
from contextlib import suppress

import psutil


def run_command(arguments: list[str]) -> tuple[float, float]:
    """Return the seconds that a command takes, and the most megabytes that it and its workers hold."""
    started, peak_mb = time.perf_counter(), 0.0
    process = psutil.Popen(
        [sys.executable, "main.py", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak_mb = max(peak_mb, sum(each.memory_info().rss for each in (process, *process.children(True))) / 1e6)
        time.sleep(0.05)
    assert process.returncode == 0, arguments
    return time.perf_counter() - started, peak_mb
