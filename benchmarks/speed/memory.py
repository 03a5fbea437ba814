"""What each setting of `sagin_model.base.memory` saves. Each row compares new processes with and without it."""

import gc
import json
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.harness import Row, median_seconds
from benchmarks.synthetic_catalog import catalog_file
from sagin_gui.plots.pages import PAGES
from sagin_gui.window.main_window import MainWindow
from sagin_gui.window.start import settled
from sagin_model.base.memory import release_free_memory

_COMMAND = """
import atexit, gc, sys
from sagin_model.base import memory
{change}
from sagin_gui.launcher import main
sys.exit(main())
"""
_WINDOW = """
from sagin_model.base import memory
{change}
from benchmarks.live_window import with_window
from benchmarks.speed.memory import print_window_figures
with_window(print_window_figures)
"""
_PAIRS = 9


def measure() -> list[Row]:
    with TemporaryDirectory() as folder:
        reading = ["passes", "--elements", str(catalog_file(Path(folder))), "--satellite", "#1"]
        curve = ["ber", "--set", "receiver.modulation=256qam", "--sweep", "link.snr_db=0:40:401"]
        rows = [
            _command_row("Reusing freed arrays: a 256-QAM curve", "memory.tune_heap = lambda: None", curve),
            _command_row(
                "Collecting garbage seldom: a command that reads the catalogue",
                "memory._COMMAND_OBJECTS_PER_COLLECTION = gc.get_threshold()[0]",
                reading,
            ),
            _command_row("Not collecting at exit: sagin ber", "gc.freeze = lambda: None", ["ber"]),
        ]
    ours, many_heaps = _window_figures(""), _window_figures("memory._WINDOW_HEAPS = 64")
    return [
        *rows,
        Row(
            "Exempting start-up's objects: a full collection",
            "",
            "{exempt_ms:.0f} ms, against {whole_ms:.0f}".format(**ours),
        ),
        Row("Two heaps: the window after edits", "", f"{ours['used_mb']:.0f} MB, against {many_heaps['used_mb']:.0f}"),
        Row("Giving memory back at rest", "", "{rested_mb:.0f} MB, against {used_mb:.0f}".format(**ours)),
    ]


async def print_window_figures(window: MainWindow, folder: Path) -> None:
    for step, name in enumerate([*PAGES] * 2):
        window.docks.show_page(name)
        window.workspace.document.set_values({"fading.m": 1 + step / 4, "receiver.modulation": "64qam"}, "Edit")
        await settled(window)
    figures = {"used_mb": psutil.Process().memory_info().rss / 1e6}
    release_free_memory()
    figures |= {"rested_mb": psutil.Process().memory_info().rss / 1e6, "exempt_ms": 1e3 * median_seconds(gc.collect)}
    gc.unfreeze()
    print(json.dumps(figures | {"whole_ms": 1e3 * median_seconds(gc.collect)}))


def _command_row(title: str, change: str, arguments: list[str]) -> Row:
    def seconds(made: str) -> float:
        return median_seconds(lambda: _run(_COMMAND.format(change=made), arguments), 1)

    # In pairs, so that a busy spell of the machine slows both.
    ratio = statistics.median(seconds(change) / seconds("") for _ in range(_PAIRS))
    return Row(title, "", f"{ratio:.2f}× as long without it")


def _window_figures(change: str) -> dict[str, float]:
    runs = [json.loads(_run(_WINDOW.format(change=change), [])) for _ in range(3)]
    return {name: statistics.median(run[name] for run in runs) for name in runs[0]}


def _run(code: str, arguments: list[str]) -> bytes:
    return subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, check=True).stdout
