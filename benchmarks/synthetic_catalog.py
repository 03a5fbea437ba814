"""A made-up catalogue with about the mix of orbits of today's active satellites."""

import json
import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from sagin_model.files.elements.omm import omm_from_element_set
from sagin_model.orbit.element_set import ElementSet

EPOCH_UTC = datetime(2026, 7, 23, 12, tzinfo=UTC)

# name, share, then the ranges of revolutions a day, eccentricity, inclination in degrees and B*
_FAMILIES = (
    ("BROADBAND", 0.60, (15.0, 15.7), (1e-4, 3e-4), (43.0, 53.2), (-1e-4, 6e-4)),
    ("SUN-SYNCHRONOUS", 0.22, (14.1, 15.4), (1e-4, 3e-3), (97.0, 99.0), (2e-5, 6e-4)),
    ("POLAR", 0.12, (12.5, 14.4), (1e-4, 2e-2), (70.0, 89.0), (0.0, 2e-4)),
    ("GEOSTATIONARY", 0.04, (1.002, 1.0035), (1e-5, 6e-4), (0.01, 12.0), (0.0, 0.0)),
    ("NAVIGATION", 0.015, (1.7, 2.13), (1e-4, 2e-2), (54.0, 65.0), (0.0, 0.0)),
    ("MOLNIYA", 0.005, (2.005, 2.007), (0.66, 0.73), (62.5, 64.0), (0.0, 1e-4)),
)


def element_sets(count: int) -> list[ElementSet]:
    """Return `count` element sets with epochs in the day before `EPOCH_UTC`. A longer list extends a shorter one."""
    generator = np.random.default_rng(0)
    shares = [family[1] for family in _FAMILIES]
    catalog = []
    for number in range(1, count + 1):
        name, _, *ranges = _FAMILIES[generator.choice(len(_FAMILIES), p=shares)]
        motion, eccentricity, inclination, drag = (generator.uniform(*limits) for limits in ranges)
        epoch = EPOCH_UTC - timedelta(days=generator.random())
        angles_deg = generator.uniform(0, 360, 3).tolist()
        catalog.append(
            ElementSet(number, f"{name}-{number}", epoch, motion, eccentricity, inclination, *angles_deg, drag)
        )
    return catalog


def catalog_file(folder: Path) -> Path:
    """Return the file that `SAGIN_BENCH_ELEMENTS` names, or else a made-up one, written into `folder`."""
    if named := os.environ.get("SAGIN_BENCH_ELEMENTS"):
        return Path(named)
    path = folder / "catalog.json"
    path.write_text(json.dumps([omm_from_element_set(each) for each in element_sets(16_000)]))
    return path
