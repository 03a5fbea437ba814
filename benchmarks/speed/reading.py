"""Reading a catalogue of TLEs, and searching it."""

import os
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sgp4.io import fix_checksum

from benchmarks.harness import Row, median_seconds
from benchmarks.synthetic_catalog import element_sets
from sagin_model.files.elements.catalog import Catalog
from sagin_model.files.elements.reader import read_elements
from sagin_model.orbit.element_set import ElementSet

SATELLITES = 16_000
SEARCHED_SATELLITES = 30_000


def measure() -> list[Row]:
    """Time the reader on a usual file and on one ten times as long, and the search of a large catalogue."""
    with TemporaryDirectory() as folder:
        usual, tenfold = Path(folder, "usual.tle"), Path(folder, "tenfold.tle")
        synthetic = element_sets(SATELLITES)
        usual.write_text("".join(_tle(each, number) for number, each in enumerate(synthetic, 1)))
        tenfold.write_text("".join(_tle(each, number) for number, each in enumerate([*synthetic] * 10, 1)))
        chosen = os.environ.get("SAGIN_BENCH_ELEMENTS", usual)
        catalog = read_elements(chosen)
        chosen_s = median_seconds(lambda: read_elements(chosen), 5)
        usual_s = chosen_s if chosen == usual else median_seconds(lambda: read_elements(usual), 5)
        growth = median_seconds(lambda: read_elements(tenfold), 3) / usual_s
    search_s = _slowest_search_s(catalog)
    return [
        Row(f"Reading a file of {len(catalog.element_sets):,} satellites", "≤ 1 s", f"{chosen_s:.2f} s", chosen_s <= 1),
        Row("Reading ten times as many", "about 10× the time (≤ 13×)", f"{growth:.1f}×", growth <= 13),
        Row(
            f"One keystroke of search in {SEARCHED_SATELLITES:,} satellites",
            "≤ 15 ms",
            f"{search_s * 1e3:.1f} ms",
            search_s <= 0.015,
        ),
    ]


def _slowest_search_s(catalog: Catalog) -> float:
    sets = catalog.element_sets
    many = Catalog("", tuple(replace(sets[i % len(sets)], catalog_number=i) for i in range(SEARCHED_SATELLITES)))
    name = sets[len(sets) // 2].name
    typed = [name[:length] for length in range(1, len(name) + 1)] + ["1", "no such name"]
    return max(median_seconds(lambda text=text: many.search(text), 5) for text in typed)


def _tle(element_set: ElementSet, number: int) -> str:
    """Write a TLE with no drag. The exporter of sgp4 would take longer than the reading that is being timed."""
    alpha5 = f"{'0123456789ABCDEFGHJKLMNPQRSTUVWXYZ'[number // 10_000]}{number % 10_000:04}"
    first = f"1 {alpha5}U 24001A   {element_set.epoch_utc:%y%j}.50000000  .00000000  00000+0  00000+0 0  999"
    second = (
        f"2 {alpha5} {element_set.inclination_deg:8.4f} {element_set.raan_deg:8.4f} "
        f"{int(element_set.eccentricity * 1e7):07} {element_set.arg_perigee_deg:8.4f} "
        f"{element_set.mean_anomaly_deg:8.4f} {element_set.mean_motion_rev_day:11.8f} 1000"
    )
    return f"{element_set.name:24}\n{fix_checksum(first)}\n{fix_checksum(second)}\n"
