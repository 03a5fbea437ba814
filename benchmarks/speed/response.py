"""How soon the window answers: at its launch, after an edit, and while it works.

`SAGIN_BENCH_RELEASE_1` names a checkout of release 1, whose edits are then timed in the same run.
"""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import edit_times
from benchmarks.edit_times import edit_times_s
from benchmarks.harness import Row
from benchmarks.live_window import StallMeter, screen_variables, with_window
from benchmarks.stalling_work import stalling_work
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import settled

_BARE_WINDOW = "import pyqtgraph as pg; pg.plot([1, 2]).grab(); import time; print(time.time())"
_LAUNCHES, _EDIT_ROUNDS, _STALL_RUNS = 5, 2, 3


def measure() -> list[Row]:
    launch_row = _launch_row()

    async def in_window(window: MainWindow, folder: Path) -> list[Row]:
        return [*await _edit_rows(window), *await _stall_rows(window, folder)]

    return [launch_row, *with_window(in_window)]


def _python(*arguments: str, folder: Path | None = None, **variables: str) -> str:
    environment = os.environ | screen_variables() | variables
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def _launch_row() -> Row:
    """The two take turns. Their first turn only writes the bytecode that an installed program has."""
    with TemporaryDirectory() as scratch:

        def until_printed_s(*arguments: str) -> float:
            started_s = time.time()
            return float(_python(*arguments, PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=scratch)) - started_s

        turns_s = [
            (until_printed_s("-m", "benchmarks.first_result", f"{scratch}/{turn}"), until_printed_s("-c", _BARE_WINDOW))
            for turn in range(1 + _LAUNCHES)
        ]
    launch_s, bare_s = map(statistics.median, zip(*turns_s[1:], strict=True))
    measured = f"{launch_s / bare_s:.2f}× ({launch_s:.2f} s against {bare_s:.2f})"
    title = "Launch to the first finished result, against a bare pyqtgraph window"
    return Row(title, "≤ 2×", measured, launch_s <= 2 * bare_s)


def _release_1_times_s() -> list[float]:
    if not (checkout := os.environ.get("SAGIN_BENCH_RELEASE_1")):
        return []
    folder = Path(checkout).resolve()
    return json.loads(_python("-P", edit_times.__file__, folder=folder, PYTHONPATH=str(folder)))


async def _edit_rows(window: MainWindow) -> list[Row]:
    """The first layout shows the panels of release 1, and the modulations are compared in it.

    The series take turns, so that a slow spell of the machine falls on them all.
    """
    first, *others = window.layouts.names
    release_s, times_s = [], {(name, 16): [] for name in (*others, first)} | {(first, 256): [], (first, 64): []}
    for _ in range(_EDIT_ROUNDS):
        release_s += _release_1_times_s()
        for (name, order), series_s in times_s.items():
            window.layouts.choose(name)
            series_s += await edit_times_s(window, {"receiver.modulation": f"{order}qam"})
    rows = [_layout_row(name, times_s[name, 16], release_s) for name in (first, *others)]
    for order in (64, 256):
        series_s, usual_s = times_s[first, order], statistics.median(times_s[first, 16])
        middle_s = statistics.median(series_s)
        rows += [
            _ratio_row(f"An edit with {order}-QAM, against 16-QAM", middle_s, usual_s, 1.5),
            _ratio_row(f"The worst of those {len(series_s)} edits, against their median", max(series_s), middle_s, 3),
        ]
    return rows


def _layout_row(name: str, times_s: list[float], release_s: list[float]) -> Row:
    title, middle_s = f"From an edit to all visible panels redrawn, 16-QAM, {name}", statistics.median(times_s)
    if not release_s:
        return Row(title, "≤ 200 ms", f"{1e3 * middle_s:.0f} ms (worst {1e3 * max(times_s):.0f})", middle_s <= 0.2)
    return _ratio_row(f"{title}, against release 1", middle_s, statistics.median(release_s), 1)


def _ratio_row(title: str, time_s: float, other_s: float, most: float) -> Row:
    measured = f"{time_s / other_s:.2f}× ({1e3 * time_s:.0f} ms against {1e3 * other_s:.0f})"
    return Row(title, f"≤ {most:g}×", measured, time_s <= most * other_s)


async def _stall_rows(window: MainWindow, folder: Path) -> list[Row]:
    rows = []
    for title, work in stalling_work(window, folder).items():
        longest_ms = []
        for _ in range(_STALL_RUNS):
            await settled(window)
            with StallMeter() as meter:
                await work()
                await settled(window)
            longest_ms.append(1e3 * meter.longest_s)
        measured = f"{', '.join(f'{each:.0f}' for each in longest_ms)} ms"
        rows.append(Row(f"Longest stall: {title}", "≤ 50 ms in every run", measured, max(longest_ms) <= 50))
    return rows
