"""Scenarios that the tests share, and strategies that draw more."""

import numpy as np
from hypothesis import strategies as st
from skyfield.api import wgs84

from benchmarks.orbit_references import skyfield_satellite, skyfield_time
from sagin_model.coding.modes import STANDARD_MODES
from sagin_model.files.elements.omm import element_set_from_omm
from sagin_model.scenario.scenario import PARAMETERS, Scenario
from sagin_model.scenario.start_time import with_satellite
from sagin_model.studies.geometry import chosen_pass
from tests.model.files.samples import RECORDS

DESIGNED = Scenario().with_values({"window.start": "2025-04-17T00:00:00Z"})
KEPLER = DESIGNED.with_values({"orbit.kind": "kepler", "orbit.epoch": "2025-04-17T00:00:00Z"})
ELEMENTS = with_satellite(DESIGNED, element_set_from_omm(RECORDS[0]))
ORBITS = {"designed": DESIGNED, "kepler": KEPLER, "elements": ELEMENTS}

NUMERIC_KEYS = [key for key, parameter in PARAMETERS.items() if parameter.numeric]
SWEEPABLE_KEYS = [key for key, parameter in PARAMETERS.items() if parameter.can_sweep]


def values_of(key):
    """Draw any allowed value of a key, and its limits often."""
    parameter = PARAMETERS[key]
    if parameter.kind == "mode":  # any other would have to suit the scheme
        return st.just("best")
    if parameter.kind == "walker":
        return st.sampled_from(["53:24/3/1", "0:1/1/0"])
    if not parameter.numeric:
        return st.sampled_from([name for name, _ in parameter.choices] or [False, True])
    low, high = parameter.limits
    within = st.integers(int(low), int(high)) if parameter.kind == "integer" else st.floats(low, high)
    return st.sampled_from([low, high, *parameter.usual, *([None] if parameter.empty else [])]) | within


@st.composite
def scenarios(draw, without=()):
    keys = draw(st.lists(st.sampled_from([key for key in SWEEPABLE_KEYS if key not in without]), max_size=10))
    return draw(st.sampled_from(list(ORBITS.values()))).with_values({key: draw(values_of(key)) for key in keys})


def other_value(scenario, key):
    """Return an allowed value that is not the scenario's, but near enough to keep its pass."""
    parameter, value = PARAMETERS[key], scenario[key]
    if parameter.kind == "time":
        return "2025-04-17T00:10:00Z"
    if parameter.kind == "element_set":
        return RECORDS[0] | {"MEAN_ANOMALY": 3.0}
    if parameter.kind == "history":
        return [RECORDS[0] | {"MEAN_ANOMALY": 4.0}, RECORDS[0] | {"EPOCH": "2025-01-01T00:00:00"}]
    if parameter.kind == "walker":
        return "70:40/5/1"
    if parameter.kind == "members":
        return RECORDS[:1]
    if parameter.kind == "pattern":
        return [[0, 5], [90, -5]]
    if parameter.kind == "mode":
        return STANDARD_MODES.get(scenario.coding.scheme, STANDARD_MODES["dvbs2"])[3].name
    if parameter.kind == "choice":
        return next(name for name, _ in parameter.choices if name != value)
    if parameter.kind in ("switch", "integer"):
        return not value if parameter.kind == "switch" else value + (1 if value < parameter.limits[1] else -1)
    low, high = parameter.usual
    return value * (1.02 if value * 1.02 <= parameter.limits[1] else 0.98) if value else low + (high - low) / 20


def received_frequency(carrier_hz):
    """Return times over the first pass of `ELEMENTS`, and the frequency that Skyfield expects at them."""
    _, chosen = chosen_pass(ELEMENTS)
    time_s, place = np.linspace(chosen.rise_s, chosen.set_s, 100), wgs84.latlon(50.9, -1.4)
    seen = (skyfield_satellite(ELEMENTS.orbit.omm) - place).at(skyfield_time(time_s))
    return time_s, carrier_hz * (1 - seen.frame_latlon_and_rates(place)[-1].m_per_s / 299_792_458)
