"""The table commands, from their start to their end."""

import os
import subprocess
import sys

from benchmarks.harness import Row, median_seconds
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.studies.timeline import timeline

_SAGIN = [sys.executable, "-c", "import sys; from sagin_gui.launcher import main; sys.exit(main())"]


def measure() -> list[Row]:
    rows = []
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
        _long_sweep_row(),
        Row("A timeline of ten times the rows (31,000)", "about 10× the time (≤ 13×)", f"{growth:.1f}×", growth <= 13),
    ]


def _long_sweep_row() -> Row:
    def seconds(modulation: str) -> float:
        settings = ["--set", "fading.m=0.8", "--set", f"receiver.modulation={modulation}"]
        command = [*_SAGIN, "ber", *settings, "--sweep", "link.snr_db=0:40:0.02"]
        return median_seconds(lambda: subprocess.run(command, capture_output=True, check=True), 5)

    usual_s, dense_s = seconds("16qam"), seconds("256qam")
    measured = f"{dense_s / usual_s:.1f}× ({dense_s:.2f} s against {usual_s:.2f})"
    return Row("sagin ber, 2,001 SNRs at m = 0.8: 256-QAM against 16-QAM", "≤ 4×", measured, dense_s <= 4 * usual_s)
