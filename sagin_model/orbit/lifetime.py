"""For how long, either side of their epoch, elements describe a satellite in orbit.

SGP4 reports a decay only while its satellite is underground. Its drag polynomial then passes through zero and the
orbit grows again, with no error code. So the orbit is inspected on a fixed ladder of times that leads away from the
epoch, and everything beyond the first fault is refused. A fault is an error code, a perigee under the ground, an orbit
that has grown by a fifth, or a velocity that differs by 5% from the change of position.
"""

import math
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.api import SGP4_ERRORS

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.constants import EARTH_EQUATORIAL_RADIUS_M
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.sgp4_batch import Sgp4Batch
from sagin_model.orbit.states import State, norm, osculating_conic

# SGP4's satellite stays underground from some age to at least 1.5 times that age, so no rung steps over it.
_LADDER_S = np.concatenate([[0.0], 3 * 3600 * 1.5 ** np.arange(44)])
_MOST_GROWTH = 1.2
_MOST_VELOCITY_ERROR = 0.05
_UNDERGROUND = 6  # SGP4's own code
_RUNAWAY = 254
_FAULTS = SGP4_ERRORS | {
    _UNDERGROUND: "its orbit meets the ground",
    _RUNAWAY: "the drag term has run away, and SGP4's results are no longer an orbit",
}


def refusals(batch: Sgp4Batch, first_s: float, last_s: float) -> dict[int, str]:
    """Return, by satellite, why it cannot be flown from `first_s` to `last_s`. Sound satellites are left out."""
    reasons: dict[int, str] = {}
    for direction, end_s in ((-1, first_s), (1, last_s)):
        age_s = direction * (end_s - batch.epoch_s)
        rung_count = np.where(age_s >= 0, np.searchsorted(_LADDER_S[:-1], age_s) + 1, 0)
        satellite, rung = np.nonzero(np.arange(len(_LADDER_S)) < rung_count[:, None])
        codes = _fault_codes(batch, satellite, batch.epoch_s[satellite] + direction * _LADDER_S[rung])
        faulty = np.flatnonzero(codes)
        for row in faulty[np.unique(satellite[faulty], return_index=True)[1]]:
            number = int(satellite[row])
            sound_s, faulty_s = batch.epoch_s[number] + direction * _LADDER_S[[max(rung[row] - 1, 0), rung[row]]]
            fault_s, code = _first_fault(batch, number, sound_s, faulty_s)
            if direction * (end_s - fault_s) >= 0:
                reasons[number] = refusal(batch.element_sets[number], fault_s, code)
    return reasons


def refusal(elements: ElementSet, fault_s: float, code: int) -> str:
    """Return the message for a satellite that fails at this time with this error code."""
    epoch_s = elements.epoch_utc.timestamp()
    cause = _FAULTS.get(code, "SGP4 gives no number")
    source = f"its elements of {_minute(epoch_s)}"
    if fault_s < epoch_s:
        return (
            f"{elements.label} cannot be traced back beyond about {_minute(fault_s)} from {source}: {cause}. "
            "Use elements from nearer the time."
        )
    if fault_s == epoch_s and code != _UNDERGROUND:
        return f"{elements.label} cannot be flown with {source}: {cause}."
    # A negative drag term records a manoeuvre, which did not go on for ever.
    certain = code == _UNDERGROUND and elements.bstar_per_earth_radius >= 0
    verdict = "has decayed" if certain else "has decayed, or its elements have expired,"
    return (
        f"{elements.label} {verdict} by about {_minute(fault_s)}, going by {source}: {cause}. "
        "Choose an earlier time, or newer elements."
    )


def _minute(time_s: float) -> str:
    return f"{datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=time_s):%Y-%m-%d %H:%M} UTC"


def _fault_codes(batch: Sgp4Batch, satellite: IndexArray, time_s: FloatArray) -> np.ndarray:
    """Return SGP4's error code at each time or, where it has none, ours. 0 is sound."""
    pairs, pair_codes = batch.fly(np.repeat(satellite, 2), (time_s[:, None] + [0.0, 1.0]).ravel())
    state = State(pairs.position_m[::2], pairs.velocity_m_s[::2])
    moved_m_s = pairs.position_m[1::2] - state.position_m
    semi_latus_rectum_m, eccentricity = osculating_conic(state)
    at_epoch = np.array([(record.a, record.mo, record.no_kozai) for record in batch.records]).reshape(-1, 3)
    axis_earth_radii, anomaly_rad, motion_rad_min = at_epoch[satellite].T
    epoch_axis_m = axis_earth_radii * EARTH_EQUATORIAL_RADIUS_M
    # Until its first perigee a satellite is alive however low that lies, as on the way out to the Moon.
    past_perigee = (
        np.abs(anomaly_rad % math.tau + motion_rad_min * (time_s - batch.epoch_s[satellite]) / 60 - np.pi) > np.pi
    )
    codes = pair_codes.reshape(-1, 2).max(axis=1).astype(np.intp)
    underground = past_perigee & (semi_latus_rectum_m < EARTH_EQUATORIAL_RADIUS_M * (1 + eccentricity))
    grown = semi_latus_rectum_m > _MOST_GROWTH * epoch_axis_m * (1 - eccentricity**2)
    torn = norm(moved_m_s - state.velocity_m_s) > _MOST_VELOCITY_ERROR * norm(state.velocity_m_s)
    return np.select([codes != 0, underground, grown | torn], [codes, _UNDERGROUND, _RUNAWAY], 0)


def _first_fault(batch: Sgp4Batch, number: int, sound_s: float, faulty_s: float) -> tuple[float, int]:
    """Return the time and code of the first fault between two rungs, to a 4000th of the gap."""
    for _ in range(2):
        time_s = np.linspace(sound_s, faulty_s, 65)
        codes = _fault_codes(batch, np.full(len(time_s), number), time_s)
        first = int(np.flatnonzero(codes)[0])
        sound_s, faulty_s = time_s[max(first - 1, 0)], time_s[first]
    return float(faulty_s), int(codes[first])
