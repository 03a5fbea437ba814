import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import is_dataclass

import numpy as np
import pytest

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.watching import watched
from sagin_model.base.work import Cancelled, no_progress
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.studies import (
    ber,
    budget,
    channel,
    constellation,
    correlation,
    derived,
    geometry,
    handover,
    orbit,
    pilots,
    served_link,
    solve,
    timeline,
    track,
)
from sagin_model.studies.engine.cache import Cached, cached
from sagin_model.studies.engine.sweeps import Grid, Sweep
from tests.model.columns.served import SERVED
from tests.model.scenarios import DESIGNED, ORBITS, other_value

MODULES = (ber, budget, channel, correlation, derived, geometry, orbit, pilots, solve, timeline, track)
STUDIES = {name: each for module in MODULES for name, each in vars(module).items() if isinstance(each, Cached)}
SERVING = (constellation, served_link, handover)
del STUDIES["service"]  # it needs a constellation, and has a test of its own
OTHER_BRANCHES = {
    "fading.by_elevation": True,
    "fading.residual_doppler_hz": None,
    "terminal.speed_m_s": 30,
    "receiver.pilot_noise": True,
    "receiver.modulation": "qpsk",
    "link.g_over_t_db_k": -20,
    "coding.scheme": "ccsds",
    "window.hours": 3,
    "atmosphere.optical_thickness": 0.1,
}
SCENARIOS = [DESIGNED, ORBITS["kepler"].with_values({"link.snr_db": 9}), ORBITS["elements"].with_values(OTHER_BRANCHES)]
ARGUMENTS = {"marginals": (True,), "coded_limit": ("pilot_delay_s",)}


def _run(name, scenario):
    arguments = ARGUMENTS.get(name, ())
    if name.endswith("_at_time"):
        arguments = (geometry.chosen_pass(scenario, no_progress)[1].peak_s,)
    return STUDIES[name].function(scenario, *arguments, progress=no_progress)


@pytest.mark.parametrize("name", STUDIES)
def test_no_key_that_was_not_seen_to_be_read_changes_a_study(name):
    for scenario in SCENARIOS:
        read = set()
        result = _run(name, watched(scenario, read.add))
        assert read <= PARAMETERS.keys()
        unread = PARAMETERS.keys() - read - ({"orbit.history"} if "orbit.omm" in read else set())
        changed = scenario.with_values(
            {"constellation.source": "none"} | {key: other_value(scenario, key) for key in unread}
        )
        np.testing.assert_equal(_content(_run(name, changed)), _content(result), err_msg=str(unread))


def test_no_key_that_was_not_seen_to_be_read_changes_a_constellations_service():
    walker = {"constellation.walker": "53:300/10/1", "window.hours": 1, "link.tx_power_dbw": 45}
    for scenario in (DESIGNED.with_values(walker), SERVED):
        read = set()
        result = handover.moments(watched(scenario, read.add))
        unread = {key: other_value(scenario, key) for key in PARAMETERS.keys() - read - {"orbit.history"}}
        changed = scenario.with_values(unread | {"constellation.source": scenario.constellation.source})
        for study in (study for module in SERVING for study in vars(module).values() if isinstance(study, Cached)):
            study._finished.clear()
        np.testing.assert_equal(handover.moments(changed), result, err_msg=str(unread))


def _content(result):
    return result.passes if hasattr(result, "passes") else vars(result) if is_dataclass(result) else result


def test_a_key_that_only_one_branch_reads_is_never_stale():
    study = cached(lambda scenario, progress: scenario.link.extra_loss_db if scenario.receiver.pilot_noise else -1)
    switched = Scenario().with_values({"receiver.pilot_noise": True})
    assert [study(each) for each in (Scenario(), switched, switched.with_values({"link.extra_loss_db": 3}))] == [
        -1,
        0,
        3,
    ]


def _refusing(scenario, progress):
    raise InputError(str(scenario.fading.m))


def _catching(scenario, progress):
    try:
        cached(_refusing)(scenario)
    except InputError as error:
        return float(str(error))


def _grid(scenario, progress):
    grid = Grid(scenario, (Sweep("link.carrier_hz", (1e9, 2e9)),))
    return grid.run(lambda block, _: Table({"m": block.scenario.fading.m}), progress)["m"][0]


_INNER = cached(lambda scenario, progress: scenario.fading.m)


@pytest.mark.parametrize(
    "read_m",
    [
        lambda scenario, progress: scenario["Fading.M"],
        lambda scenario, progress: scenario.with_values({"fading.k_db": 3}).fading.m,
        lambda scenario, progress: scenario.model_dump()["fading"]["m"],
        lambda scenario, progress: pickle.loads(pickle.dumps(scenario)).fading.m,
        lambda scenario, progress: 8 if scenario == Scenario() else 2,
        lambda scenario, progress: _INNER(scenario),
        _catching,
        _grid,
    ],
)
def test_every_way_of_reading_a_key_is_seen(read_m):
    _INNER(Scenario())  # a result that is already known must be seen through too
    study = cached(read_m)
    assert [study(Scenario().with_values({"fading.m": m})) for m in (8, 2, 8)] == [8, 2, 8]


def test_a_swept_key_is_not_held_against_a_result():
    sweeps = (Sweep("link.snr_db", (3.0, 9.0)),)
    first = ber.cached_ber(DESIGNED, sweeps, "exact")
    assert ber.cached_ber(DESIGNED.with_values({"link.snr_db": 20, "link.tx_power_dbw": 1}), sweeps, "exact") is first


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("simulation.seed", set()),
        ("link.elevation_deg", set()),
        ("fading.m", {"plotted_timeline"}),
        ("link.tx_power_dbw", {"plotted_timeline", "plotted_link"}),
        ("link.carrier_hz", {"plotted_timeline", "plotted_link", "plotted_motion"}),
        ("terminal.heading_deg", {"plotted_timeline", "plotted_link", "plotted_motion", "find_geometry"}),
    ],
)
def test_an_edit_runs_again_only_what_depends_on_it(key, expected, monkeypatch):
    scenario = DESIGNED.with_values({"orbit.altitude_km": 345.6})
    timeline.plotted_timeline(scenario)
    ran = set()
    for name, study in STUDIES.items():

        def spy(*arguments, progress, name=name, function=study.function):
            ran.add(name)
            return function(*arguments, progress=progress)

        monkeypatch.setattr(study, "function", spy)
    timeline.plotted_timeline(scenario.with_values({key: other_value(scenario, key)}))
    assert ran == expected


def test_threads_that_ask_at_once_share_one_run():
    waiting = threading.Event()

    @cached
    def study(scenario, progress):
        assert waiting.wait(30)
        return object()

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: study(Scenario(), progress=lambda _: waiting.set()), range(2))
    assert first is second


def test_a_cancelled_run_is_not_remembered():
    def cancel(_):
        raise Cancelled

    study = cached(lambda scenario, progress: progress(0) or scenario.fading.m)
    with pytest.raises(Cancelled):
        study(Scenario(), progress=cancel)
    assert study(Scenario()) == 8
