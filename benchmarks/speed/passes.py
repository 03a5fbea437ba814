"""A day's passes of a catalogue against Skyfield, and how the time grows.

The catalogue is synthetic unless SAGIN_BENCH_ELEMENTS names an element file. The search starts worker processes, so
the script that calls `measure` needs a `__main__` guard.
"""

import os
import statistics
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from skyfield.api import wgs84

from benchmarks.harness import Row, median_seconds
from benchmarks.orbit_references import skyfield_satellite, skyfield_time
from benchmarks.synthetic_catalog import element_sets
from sagin_model.base.work import allow_processes, core_count
from sagin_model.files.elements.reader import read_elements
from sagin_model.orbit.batch_passes import BatchPasses, find_batch_passes
from sagin_model.orbit.display_positions import DisplayPositions
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.terminal import Terminal

PLACE = (50.9, -1.4, 20.0)
MASK_DEG = 10.0
PEER_SAMPLE = 300


def _peer(catalog: Sequence[ElementSet], ours: BatchPasses, start_s: float) -> tuple[float, int, int]:
    """Run Skyfield on a sample. Return its seconds for each satellite, its rises and sets, and those that we lack."""
    place, window = wgs84.latlon(*PLACE), skyfield_time(start_s + np.array([0, 86_400]))
    failing = {index for index, _ in (*ours.skipped, *ours.cut_short)}
    sample = sorted(set(range(0, len(catalog), max(len(catalog) // PEER_SAMPLE, 1))) - failing)
    spent_s, events, missed = 0.0, 0, 0
    for index in sample:
        satellite = skyfield_satellite(catalog[index])
        started = time.perf_counter()
        times, kinds = satellite.find_events(place, window[0], window[1], MASK_DEG)
        spent_s += time.perf_counter() - started
        for event_s, kind in zip(start_s + 86_400 * (times.tt - window.tt[0]), kinds, strict=True):
            if kind != 1:
                edges_s = (ours.set_s if kind else ours.rise_s)[ours.satellite_index == index]
                events += 1
                missed += not (np.abs(edges_s - event_s) < 1).any()  # Skyfield stops at half a second
    return spent_s / len(sample), events, missed


def measure() -> list[Row]:
    path = os.environ.get("SAGIN_BENCH_ELEMENTS")
    catalog = list(read_elements(Path(path)).element_sets) if path else element_sets(16_000)
    start_s = statistics.median(element_set.epoch_utc.timestamp() for element_set in catalog)

    def search(satellites: Sequence[ElementSet], days: float = 1) -> BatchPasses:
        return find_batch_passes(satellites, Terminal(*PLACE), start_s, start_s + 86_400 * days, MASK_DEG)

    ours, tenth = search(catalog), catalog[::10]
    alone_s, tenth_s = median_seconds(lambda: search(catalog), 3), median_seconds(lambda: search(tenth), 3)
    ten_days_s = median_seconds(lambda: search(tenth, 10), 1)
    allow_processes()
    try:
        shared, whole_s = search(catalog), median_seconds(lambda: search(catalog), 3)
    finally:
        allow_processes(False)
    same = all(map(np.array_equal, vars(ours).values(), vars(shared).values()))
    peer_s, events, missed = _peer(catalog, ours, start_s)
    ratio = peer_s * len(catalog) / whole_s
    dots = DisplayPositions(catalog, start_s, start_s + 86_400)
    frame_ms = 1e3 * median_seconds(lambda: dots.earth_fixed_m(start_s + 40_000), 51)
    return [
        Row(
            f"A day's passes of {len(catalog):,} {'real' if path else 'synthetic'} satellites",
            "≥ 10× Skyfield's find_events",
            f"{whole_s:.1f} s for {len(ours.rise_s):,} passes: {ratio:.1f}× ({1e3 * peer_s:.1f} ms a satellite)",
            ratio >= 10,
        ),
        Row(
            f"The same on one core and on {core_count()}",
            "the same numbers",
            f"{alone_s:.1f} s and {whole_s:.1f} s; the numbers {'are identical' if same else 'differ'}",
            same,
        ),
        Row(
            "Rises and sets that Skyfield finds in its sample",
            "none missed",
            f"{missed} of {events} missed",
            not missed,
        ),
        *(
            Row(f"Passes on one core, ten times the {what}", "≤ 12× the time", f"{growth:.1f}×", growth <= 12)
            for what, growth in (("satellites", alone_s / tenth_s), ("days", ten_days_s / tenth_s))
        ),
        Row(f"Globe positions of {len(catalog):,} satellites", "≤ 2 ms", f"{frame_ms:.2f} ms", frame_ms <= 2),
    ]
