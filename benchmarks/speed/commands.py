"""Start-up: the window's first finished result, and the table commands."""

import os
import statistics
import subprocess
import sys
import time

from benchmarks.harness import Row, median_seconds
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.studies.timeline import timeline

_SAGIN = [sys.executable, "-c", "import sys; from sagin_gui.launcher import main; sys.exit(main())"]
_FIRST_RESULT = """
import time
from benchmarks.live_window import with_window
async def report(window, folder):
    print(time.time())
with_window(report)
"""
_BARE_WINDOW = "import pyqtgraph as pg; pg.plot([1, 2]).grab(); import time; print(time.time())"


def measure() -> list[Row]:
    launch_s, bare_s = (
        statistics.median(_until_printed_s(code) for _ in range(5)) for code in (_FIRST_RESULT, _BARE_WINDOW)
    )
    measured = f"{launch_s:.2f} s, {launch_s / bare_s:.1f}× a bare pyqtgraph window"
    rows = [Row("Launch to the first finished result", "≤ 2 s", measured, launch_s <= 2)]
    commands = {name: [name] for name in ("passes", "timeline", "budget", "ber", "solve", "pilots")}
    if catalog := os.environ.get("SAGIN_BENCH_ELEMENTS"):
        commands["timeline, with the ISS from the catalogue"] = [
            "timeline",
            "--elements",
            catalog,
            "--satellite",
            "25544",
        ]
    for name, arguments in commands.items():
        seconds = median_seconds(
            lambda given=arguments: subprocess.run([*_SAGIN, *given], capture_output=True, check=True)
        )
        rows.append(Row(f"sagin {name}", "≤ 0.7 s", f"{seconds:.2f} s", seconds <= 0.7))
    usual_s, tenfold_s = (
        median_seconds(lambda step_s=step: timeline(PAPER_SCENARIO, step_s), 3) for step in (0.1, 0.01)
    )
    growth = tenfold_s / usual_s
    return [
        *rows,
        Row("A timeline of ten times the rows (31,000)", "about 10× the time (≤ 13×)", f"{growth:.1f}×", growth <= 13),
    ]


def _until_printed_s(code: str) -> float:
    offscreen = (
        {} if os.environ.get("DISPLAY") or not sys.platform.startswith("linux") else {"QT_QPA_PLATFORM": "offscreen"}
    )
    started_s = time.time()
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, env=os.environ | offscreen)
    return float(done.stdout) - started_s
