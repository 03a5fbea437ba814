"""Any valid scenario gives numbers or a refusal: no NaN, no impossible BER, no warning."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import example, given, settings

from sagin_model.base.errors import InputError
from sagin_model.scenario.scenario import PARAMETERS
from sagin_model.studies import budget, channel
from sagin_model.studies.answer_words import answers_in_words
from sagin_model.studies.ber import ber
from sagin_model.studies.correlation import correlation
from sagin_model.studies.orbit import orbit_plane, orbit_shape
from sagin_model.studies.pilots import pilots
from sagin_model.studies.timeline import timeline
from tests.model.scenarios import DESIGNED, KEPLER, NUMERIC_KEYS, scenarios


def _assert_sound(study, scenario, *arguments):
    with suppress(InputError):
        for name, column in study(scenario, *arguments).items():
            replaced = name in ("oxygen_db", "water_vapour_db") and scenario.atmosphere.optical_thickness is not None
            replaced |= name == "noise_temperature_k" and scenario.link.g_over_t_db_k is not None
            if name in ("required_snr_db", "margin_db", "robust_margin_db", "fer"):  # empty where there is none
                assert not np.isinf(column).any(), name
            elif column.dtype.kind == "f" and not replaced:
                assert np.isfinite(column).all(), name
            if name.startswith("ber"):
                assert np.all((column >= 0) & (column <= 1)), name


@pytest.mark.parametrize("key", NUMERIC_KEYS)
def test_each_limit(key):
    choices = {each.key: each.values[0] for each in PARAMETERS[key].active if PARAMETERS[each.key].kind == "choice"}
    scenario = (KEPLER if choices.get("orbit.kind") == "kepler" else DESIGNED).with_values(choices)
    if key.startswith("weather") or "tilt" in key:
        scenario = scenario.with_values({"weather.exceeded_pct": 0.01, "link.carrier_hz": 30e9})
    for limit in PARAMETERS[key].limits:
        _assert_sound(timeline, scenario.with_values({key: limit}), 1e8)
        _assert_sound(ber, scenario.with_values({key: limit}))


@settings(max_examples=30)
@given(scenarios(without=["window.pass_number", "window.hours"]))
def test_tables(scenario):
    for study in (timeline, orbit_shape, orbit_plane, correlation, pilots, budget.budget, budget.budget_steps):
        _assert_sound(study, scenario)
    _assert_sound(ber, scenario, (), "gamma")
    with suppress(InputError):
        assert "nan" not in str(answers_in_words(scenario))


@settings(max_examples=5)
@given(scenarios(without=["window.pass_number", "window.hours"]))
@example(DESIGNED.with_values({"receiver.pilot_noise": True, "link.snr_db": -165}))
def test_plots(scenario):
    for study in (channel.joint, channel.trace, channel.spectrum, budget.path_by_elevation):
        _assert_sound(study, scenario)
    _assert_sound(channel.marginals, scenario, True)


def test_the_drawn_channel_follows_the_law_beside_it():
    table = channel.marginals(DESIGNED.with_values({"receiver.pilot_noise": True}), False)
    for name in ("channel", "estimate"):
        kolmogorov_bound = 1.95 / np.sqrt(channel.PAIR_COUNT)  # at the 0.1% level
        assert table[f"{name}_cdf_simulated"] == pytest.approx(table[f"{name}_cdf_exact"], abs=kolmogorov_bound)
