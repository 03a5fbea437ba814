"""The stretches of a dense constellation, against Skyfield's elevation of every satellite every 0.04 s."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import Row
from benchmarks.orbit_references import served_by_brute_force, skyfield_elevations_deg
from benchmarks.synthetic_catalog import catalog_file
from sagin_model import Scenario, handover_table, passes_table, with_constellation
from sagin_model.base.table import posix_seconds

_HOURS, _MASK_DEG = 2, 25


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = catalog_file(Path(folder))
        values = {"window.hours": _HOURS, "terminal.min_elevation_deg": _MASK_DEG}
        scenario = with_constellation(Scenario().with_values(values), path)
        near = set(
            passes_table(scenario.with_values({"terminal.min_elevation_deg": 20}), elements=path)["catalog_number"]
        )
    members = [each for each in scenario["constellation.satellites"].element_sets if each.catalog_number in near]
    place, start, rows = scenario.terminal, scenario["window.start"], []
    elevations = skyfield_elevations_deg(members, place.latitude_deg, place.longitude_deg, start, 3600 * _HOURS)
    for rule in ("highest", "stay"):
        table = handover_table(scenario.with_values({"constellation.rule": rule}))
        index, start_s, end_s = served_by_brute_force(elevations, 3600 * _HOURS, _MASK_DEG, rule)
        ours_s = posix_seconds(table["start_utc"]) - start.timestamp()
        at = np.searchsorted(ours_s, (start_s + end_s) / 2) - 1
        same = table["catalog_number"][at] == [members[each].catalog_number for each in index]
        missed = (
            f"{np.count_nonzero(~same)} missed"
            + f", the longest of {(end_s - start_s)[~same].max(initial=0):.2f} s" * (not same.all())
        )
        error_s = np.abs(ours_s[at] - start_s)[same]
        measured = (
            f"{missed}; {len(ours_s)} found; starts within {error_s.max():.3f} s, median {np.median(error_s):.3f} s"
        )
        rows.append(Row(f"{len(index)} stretches of `{rule}`", "≤ 0.2 s", measured, error_s.max() <= 0.2))
    return rows
