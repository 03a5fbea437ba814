"""A day of a whole catalogue as a constellation, against listing its passes. Both are run as commands."""

import statistics
import tempfile
from pathlib import Path

from benchmarks.commands import run_command
from benchmarks.harness import Row
from benchmarks.synthetic_catalog import catalog_file

_CASES = {
    "always the highest": [],
    "staying until it sets": ["--set", "constellation.rule=stay"],
    "the highest, with adaptive DVB-S2": ["--set", "coding.scheme=dvbs2"],
}


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        elements = ["--elements", str(catalog_file(Path(folder)))]
        commands = [["passes", *elements], *(["handover", *elements, *flags] for flags in _CASES.values())]
        runs = [list(map(run_command, commands)) for _ in range(3)]
    listing_s, *times_s = (statistics.median(time_s for time_s, _ in each) for each in zip(*runs, strict=True))
    peak_mb = max(size_mb for run in runs for _, size_mb in run[1:])
    rows = [
        Row(
            f"A day's handovers, {name}, against its passes",
            "≤ 3×",
            f"{time_s / listing_s:.2f}× ({time_s:.1f} s against {listing_s:.1f} s)",
            time_s <= 3 * listing_s,
        )
        for name, time_s in zip(_CASES, times_s, strict=True)
    ]
    return [*rows, Row("Peak memory, with worker processes", "≤ 500 MB", f"{peak_mb:.0f} MB", peak_mb <= 500)]
