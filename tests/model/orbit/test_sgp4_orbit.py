from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from benchmarks.orbit_references import verification_cases
from benchmarks.synthetic_catalog import EPOCH_UTC, element_sets
from sagin_model.base.errors import InputError
from sagin_model.orbit.batch_passes import find_batch_passes
from sagin_model.orbit.display_positions import DisplayPositions
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.ellipse import true_anomaly_rad
from sagin_model.orbit.frames import to_earth_fixed
from sagin_model.orbit.passes import find_passes
from sagin_model.orbit.sgp4_batch import satellite_record
from sagin_model.orbit.sgp4_orbit import Sgp4Orbit
from sagin_model.orbit.states import norm
from sagin_model.orbit.terminal import Terminal

START_S, DAY_S = EPOCH_UTC.timestamp(), 86_400.0
FALLING = ElementSet(123_456_789, "FALLING", EPOCH_UTC, 15.9, 0.001, 98, 110, 270, 90, 0.04)


def test_the_verification_sets_failures_are_all_refused_and_no_others():
    cases, refused = verification_cases(), []
    for element_set, table in cases:
        step_min = table[-1, 0] - table[-2, 0] if len(table) > 1 else 0
        try:
            # A table that ends in an error stops one step short of it.
            Sgp4Orbit(element_set).state(
                element_set.epoch_utc.timestamp() + 60 * np.append(table[:, 0], table[-1, 0] + step_min)
            )
        except InputError as error:
            assert str(element_set.catalog_number) in str(error)
            refused.append(element_set.catalog_number)
    assert len(cases) == 33
    assert refused == [22312, 28350, 28872, 29141, 33333, 33334, 20413]


def test_a_satellite_stays_decayed_where_sgp4_has_no_error_code():
    days = np.geomspace(2, 5000, 60)
    assert 0 in {satellite_record(FALLING).sgp4_tsince(1440 * day)[0] for day in days}
    orbit = Sgp4Orbit(FALLING)
    for day in days:
        with pytest.raises(InputError, match=r"FALLING \(123456789\) has decayed by about 2026-07-24"):
            orbit.state(START_S + day * DAY_S)
    assert find_passes(orbit, Terminal(80, 0), START_S, START_S + DAY_S / 2, 0)


def test_runaway_drag_is_refused_on_both_sides_of_the_epoch():
    with pytest.raises(InputError, match="traced back"):
        Sgp4Orbit(FALLING).state(START_S - 100 * DAY_S)
    with pytest.raises(InputError, match="expired"):
        Sgp4Orbit(replace(FALLING, bstar_per_earth_radius=-0.04)).state(START_S + 100 * DAY_S)


def test_the_true_anomaly_of_a_nearly_circular_orbit_advances_steadily():
    orbit = Sgp4Orbit(replace(FALLING, eccentricity=2e-4, bstar_per_earth_radius=1e-4))
    steps = np.diff(np.unwrap(true_anomaly_rad(orbit, START_S + 60 * np.arange(200))))
    assert steps == pytest.approx(2 * np.pi * 15.9 / 1440, rel=0.01)


def test_a_catalogue_skips_what_cannot_be_flown():
    broken = replace(FALLING, mean_motion_rev_day=0.0)
    window_s = START_S + 2 * DAY_S, START_S + 4 * DAY_S
    passes = find_batch_passes([FALLING, *element_sets(1), broken], Terminal(50, 0), *window_s, 0)
    assert set(passes.satellite_index) == {1}
    assert [index for index, _ in passes.skipped] == [0, 2]
    assert "decayed" in passes.skipped[0][1]


@pytest.mark.parametrize("catalog", [[], [replace(FALLING, epoch_utc=EPOCH_UTC - timedelta(days=30))]])
def test_a_catalogue_may_have_nothing_to_fly(catalog):
    assert not len(find_batch_passes(catalog, Terminal(0, 0), START_S, START_S + 60, 0).rise_s)
    assert DisplayPositions(catalog, START_S, START_S + 60).earth_fixed_m(START_S).shape == (0, 3)


@pytest.mark.parametrize("days", [2, 20])
def test_display_positions_are_near_sgp4_and_leave_out_the_dead(days):
    catalog = element_sets(300)
    dots = DisplayPositions([FALLING, *catalog], START_S, START_S + days * DAY_S)
    time_s = START_S + 0.83 * days * DAY_S
    true_m = to_earth_fixed(
        np.vstack([Sgp4Orbit(element_set).state(time_s).position_m for element_set in catalog]), time_s
    )
    assert dots.satellite_index.tolist() == list(range(1, 301))
    error_m = norm(dots.earth_fixed_m(time_s) - true_m)
    assert error_m[[element_set.mean_motion_rev_day > 10 for element_set in catalog]].max() < 25e3
    assert (error_m < 0.01 * norm(true_m)).all()
