import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from sagin_model.base.work import Cancelled, no_progress
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.scenario.sections import Section
from sagin_model.studies import answers, ber, budget, channel, correlation, orbit, passes, pilots, timeline, track
from sagin_model.studies.engine.cache import Cached, reads
from tests.model.scenarios import DESIGNED, ORBITS, other_value

MODULES = (answers, ber, budget, channel, correlation, orbit, passes, pilots, timeline, track)
STUDIES = {name: each for module in MODULES for name, each in vars(module).items() if isinstance(each, Cached)}
OTHER_BRANCHES = {
    "fading.by_elevation": True,
    "fading.residual_doppler_hz": None,
    "terminal.speed_m_s": 30,
    "receiver.pilot_noise": True,
    "receiver.modulation": "qpsk",
    "link.g_over_t_db_k": -20,
    "atmosphere.optical_thickness": 0.1,
}
SCENARIOS = [DESIGNED, ORBITS["kepler"].with_values({"link.snr_db": 9}), ORBITS["elements"].with_values(OTHER_BRANCHES)]


def _run(name, scenario):
    return STUDIES[name].function(scenario, *([True] if name == "marginals" else []), progress=no_progress)


def _keys_touched(name, scenario, monkeypatch):
    """Return the keys that a study looks at, itself or as the declared inputs of the cached studies that it calls."""
    sections = {type(section): section_name for section_name, section in scenario}
    touched = set()

    def look(section, attribute):
        touched.add(f"{sections[type(section)]}.{attribute}")
        return object.__getattribute__(section, attribute)

    with monkeypatch.context() as patch:
        patch.setattr(Section, "__getattribute__", look)
        _run(name, scenario)
    return touched & PARAMETERS.keys()


@pytest.mark.parametrize("name", STUDIES)
def test_no_undeclared_key_changes_a_study(name, monkeypatch):
    for scenario in SCENARIOS:
        touched = _keys_touched(name, scenario, monkeypatch)
        assert touched
        undeclared = touched - set(STUDIES[name].reads)
        if undeclared:
            changed = scenario.with_values({key: other_value(scenario, key) for key in undeclared})
            np.testing.assert_equal(_run(name, changed), _run(name, scenario), err_msg=str(undeclared))


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("simulation.seed", set()),
        ("link.elevation_deg", set()),
        ("fading.m", {"plotted_timeline"}),
        ("link.tx_power_dbw", {"plotted_timeline", "_plotted_link"}),
        ("link.carrier_hz", {"plotted_timeline", "_plotted_link", "plotted_motion"}),
        ("terminal.heading_deg", {"plotted_timeline", "_plotted_link", "plotted_motion", "find_geometry"}),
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

    @reads("fading")
    def study(scenario, progress):
        assert waiting.wait(30)
        return object()

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: study(Scenario(), progress=lambda _: waiting.set()), range(2))
    assert first is second


def test_a_cancelled_run_is_not_remembered():
    def cancel(_):
        raise Cancelled

    study = reads("fading")(lambda scenario, progress: progress(0) or scenario.fading.m)
    with pytest.raises(Cancelled):
        study(Scenario(), progress=cancel)
    assert study(Scenario()) == 8
