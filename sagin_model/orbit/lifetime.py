"""For how long, either side of its epoch, an element set describes a satellite in orbit.

SGP4 reports a decay only while its satellite is underground. Its drag polynomial then passes through zero and the
orbit grows again, with no error code. So the orbit is inspected on a ladder of times that leads away from the epoch,
each rung 1.5 times as far as the last, and everything beyond the first fault is refused. A fault is an error code, a
perigee under the ground, an orbit that has grown by a fifth, or a velocity that differs by 5% from the change of
position.
"""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.api import SGP4_ERRORS

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.constants import EARTH_EQUATORIAL_RADIUS_M
from sagin_model.base.errors import InputError
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.sgp4_batch import Sgp4Batch
from sagin_model.orbit.states import State, norm, osculating_conic

# SGP4's satellite stays underground from some age to at least 1.5 times that age, so no rung steps over it.
_LADDER_S = np.concatenate([[0.0], 3 * 3600 * 1.5 ** np.arange(44)])
_MOST_GROWTH = 1.2
_MOST_VELOCITY_ERROR = 0.05
_MARGIN_S = 1.0  # rates are taken by differences, which reach up to half a second beyond a pass
_UNDERGROUND = 6  # SGP4's own code
_RUNAWAY = 254
_CAUSES = SGP4_ERRORS | {
    _UNDERGROUND: "its orbit meets the ground",
    _RUNAWAY: "the drag term has run away, and SGP4's results are no longer an orbit",
}


@dataclass(frozen=True)
class Fault:
    """One end of the time for which an element set can be flown.

    SGP4 first fails at `time_s` with the error `code`. `sound_s` is the nearest time at which it was seen to work.
    """

    element_set: ElementSet
    time_s: float
    sound_s: float
    code: int

    @property
    def before_epoch(self) -> bool:
        return self.time_s < self._epoch_s

    def sound_part(self, start_s: float, stop_s: float) -> tuple[float, float] | None:
        """Return the part of a window that is on the epoch's side of this fault, or None if there is none."""
        if self.time_s == self._epoch_s:
            return None
        if self.before_epoch:
            start_s = max(start_s, self.sound_s + _MARGIN_S)
        else:
            stop_s = min(stop_s, self.sound_s - _MARGIN_S)
        return (start_s, stop_s) if start_s < stop_s else None

    @property
    def refusal(self) -> str:
        """The message for a time that lies beyond the fault."""
        label = self.element_set.label
        if self.before_epoch:
            return f"{self._untraceable} Use elements from nearer the time."
        if self.time_s == self._epoch_s and self.code != _UNDERGROUND:
            return f"{label} cannot be flown with {self._evidence}."
        verdict = "has decayed" if self._surely_decays else "has decayed, or its elements have expired,"
        return (
            f"{label} {verdict} by about {_minute(self.time_s)}, going by {self._evidence}. "
            "Choose an earlier time, or newer elements."
        )

    @property
    def warning(self) -> str:
        """The message for a window that the fault cuts short."""
        if self.before_epoch:
            return f"{self._untraceable} Only the passes after that time are given."
        verdict = "decays" if self._surely_decays else "decays, or its elements expire,"
        return (
            f"{self.element_set.label} {verdict} at about {_minute(self.time_s)}, going by {self._evidence}. "
            "Only the passes before that time are given, and the last of them are uncertain."
        )

    @property
    def _epoch_s(self) -> float:
        return self.element_set.epoch_utc.timestamp()

    @property
    def _surely_decays(self) -> bool:
        # A negative drag term records a manoeuvre, which did not go on for ever.
        return self.code == _UNDERGROUND and self.element_set.bstar_per_earth_radius >= 0

    @property
    def _evidence(self) -> str:
        return f"its elements of {_minute(self._epoch_s)}: {_CAUSES.get(self.code, 'SGP4 gives no number')}"

    @property
    def _untraceable(self) -> str:
        label = self.element_set.label
        return f"{label} cannot be traced back beyond about {_minute(self.time_s)} from {self._evidence}."


class OutsideLifetimeError(InputError):
    """A satellite was asked for at a time beyond a `Fault`."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)  # as the only argument, so that the error can be pickled
        self.fault = fault

    def __str__(self) -> str:
        return self.fault.refusal


def faults_within(batch: Sgp4Batch, first_s: float, last_s: float) -> dict[int, Fault]:
    """Return the fault of each satellite that cannot be flown all the way from `first_s` to `last_s`.

    The keys are the satellites' numbers in the batch. Of a fault on each side of the epoch, the later is returned.
    """
    faults: dict[int, Fault] = {}
    for direction, end_s in ((-1, first_s), (1, last_s)):
        age_s = direction * (end_s - batch.epoch_s)
        rung_count = np.where(age_s >= 0, np.searchsorted(_LADDER_S[:-1], age_s) + 1, 0)
        satellite, rung = np.nonzero(np.arange(len(_LADDER_S)) < rung_count[:, None])
        codes = _fault_codes(batch, satellite, batch.epoch_s[satellite] + direction * _LADDER_S[rung])
        faulty = np.flatnonzero(codes)
        for row in faulty[np.unique(satellite[faulty], return_index=True)[1]]:
            number = int(satellite[row])
            sound_s, faulty_s = batch.epoch_s[number] + direction * _LADDER_S[[max(rung[row] - 1, 0), rung[row]]]
            fault = _first_fault(batch, number, sound_s, faulty_s)
            if direction * (end_s - fault.time_s) >= 0:
                faults[number] = fault
    return faults


def fault_leading_to(batch: Sgp4Batch, number: int, failed_s: float) -> Fault:
    """Return the fault behind an error that SGP4 gave at `failed_s`, although `faults_within` had found none.

    That happens while a fault still comes and goes within each revolution, and so can miss the ladder's times.
    """
    age_s = failed_s - batch.epoch_s[number]
    rung = max(int(np.searchsorted(_LADDER_S, abs(age_s))) - 1, 0)
    return _first_fault(batch, number, batch.epoch_s[number] + math.copysign(_LADDER_S[rung], age_s), failed_s)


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
    # A perigee under the ground does no harm until the satellite first reaches it. One that is on its way out to the
    # Moon can have such a perigee.
    past_perigee = (
        np.abs(anomaly_rad % math.tau + motion_rad_min * (time_s - batch.epoch_s[satellite]) / 60 - np.pi) > np.pi
    )
    codes = pair_codes.reshape(-1, 2).max(axis=1).astype(np.intp)
    underground = past_perigee & (semi_latus_rectum_m < EARTH_EQUATORIAL_RADIUS_M * (1 + eccentricity))
    grown = semi_latus_rectum_m > _MOST_GROWTH * epoch_axis_m * (1 - eccentricity**2)
    inconsistent = norm(moved_m_s - state.velocity_m_s) > _MOST_VELOCITY_ERROR * norm(state.velocity_m_s)
    return np.select([codes != 0, underground, grown | inconsistent], [codes, _UNDERGROUND, _RUNAWAY], 0)


def _first_fault(batch: Sgp4Batch, number: int, sound_s: float, faulty_s: float) -> Fault:
    """Return the first fault on the way from a sound time to a faulty one, to a 4000th of the gap between them."""
    for _ in range(2):
        time_s = np.linspace(sound_s, faulty_s, 65)
        codes = _fault_codes(batch, np.full(len(time_s), number), time_s)
        first = int(np.flatnonzero(codes)[0])
        sound_s, faulty_s = time_s[max(first - 1, 0)], time_s[first]
    return Fault(batch.element_sets[number], float(faulty_s), float(sound_s), int(codes[first]))
