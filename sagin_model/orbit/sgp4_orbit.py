"""A real satellite, flown from its element set by SGP4."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray
from sagin_model.base.constants import EARTH_GM_M3_S2, SECONDS_PER_DAY
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.ellipse import Ellipse
from sagin_model.orbit.lifetime import OutsideLifetimeError, fault_leading_to, faults_within
from sagin_model.orbit.sgp4_batch import Sgp4Batch, satellite_record
from sagin_model.orbit.states import State, as_times


class Sgp4Orbit:
    """One satellite flown by SGP4 (Vallado et al. 2006), with the WGS-72 constants. Several threads may share one.

    Any time at which the satellite has decayed, or its elements no longer give an orbit, raises an
    `OutsideLifetimeError` that names it and says from when. The first case of that paper's verification set:

    >>> from datetime import datetime
    >>> epoch = datetime.fromisoformat("2000-06-27T18:50:19.733568Z")
    >>> vanguard = ElementSet(5, "", epoch, 10.82419157, 0.1859667, 34.2682, 348.7242, 331.7664, 19.3264, 2.8098e-5)
    >>> (Sgp4Orbit(vanguard).state(epoch.timestamp() + 6 * 3600).position_m / 1e3).round(2).tolist()
    [[-7154.03, -3783.18, -3536.19]]
    """

    def __init__(self, element_set: ElementSet) -> None:
        self.element_set = element_set
        self.epoch_s = element_set.epoch_utc.timestamp()
        self._batch = Sgp4Batch([element_set])
        self._sound_span_s = (math.inf, -math.inf)
        self._require_life(as_times(self.epoch_s))

    def ellipse(self) -> Ellipse:
        """Return the mean ellipse at the epoch, with the period of the stated mean motion."""
        motion_rad_s = self.element_set.mean_motion_rev_day * math.tau / SECONDS_PER_DAY
        axis_m = math.cbrt(EARTH_GM_M3_S2 / motion_rad_s**2)
        return Ellipse(axis_m, self.element_set.eccentricity, self.element_set.inclination_deg)

    def state(self, time_s: ArrayLike) -> State:
        times_s = as_times(time_s)
        self._require_life(times_s)
        state, codes = self._batch.fly(np.zeros(len(times_s), np.intp), times_s)
        if codes.any():
            failed_s = times_s[codes != 0]
            nearest_s = failed_s[np.argmin(np.abs(failed_s - self.epoch_s))]
            raise OutsideLifetimeError(fault_leading_to(self._batch, 0, nearest_s))
        return state

    def mean_anomaly_rad(self, time_s: ArrayLike) -> FloatArray:
        times_s = as_times(time_s)
        self._require_life(times_s)
        record = satellite_record(self.element_set)  # not the shared one: the answer is read back from the record
        anomaly = np.empty(len(times_s))
        for row, moment_s in enumerate(times_s):
            if record.sgp4_tsince((moment_s - self.epoch_s) / 60)[0]:
                raise OutsideLifetimeError(fault_leading_to(self._batch, 0, moment_s))
            anomaly[row] = record.mm
        return anomaly

    def _require_life(self, times_s: FloatArray) -> None:
        """Raise if a time is beyond a fault. The span that has passed inspection is kept, so most calls do nothing."""
        sound_s = self._sound_span_s
        span_s = float(times_s.min(initial=sound_s[0])), float(times_s.max(initial=sound_s[1]))
        if span_s != sound_s:
            if faults := faults_within(self._batch, *span_s):
                raise OutsideLifetimeError(faults[0])
            self._sound_span_s = span_s
