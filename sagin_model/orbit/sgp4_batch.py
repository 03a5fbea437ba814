"""Many element sets flown together by the `sgp4` package, which is the code of Vallado et al. 2006."""

import math
from collections.abc import Sequence

import numpy as np
from sgp4.api import WGS72, Satrec

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.states import State

_SGP4_DAY_ZERO_S = -631_238_400.0  # 1949-12-31T00:00Z
_MOST_TIMES_PER_CALL = 4000  # sgp4 holds the GIL, here for a few milliseconds
NOT_A_NUMBER = 255
"""The error code given to a result that SGP4 passed although it is not finite."""


def satellite_record(element_set: ElementSet) -> Satrec:
    """Return SGP4's record of these elements, with the WGS-72 constants that they were fitted with."""
    record = Satrec()
    record.sgp4init(
        WGS72,
        "i",
        0,  # the catalogue number plays no part, and the record has no room for nine digits
        (element_set.epoch_utc.timestamp() - _SGP4_DAY_ZERO_S) / SECONDS_PER_DAY,
        element_set.bstar_per_earth_radius,
        0.0,  # nor does SGP4 use the two derivatives of the mean motion
        0.0,
        element_set.eccentricity,
        math.radians(element_set.arg_perigee_deg),
        math.radians(element_set.inclination_deg),
        math.radians(element_set.mean_anomaly_deg),
        element_set.mean_motion_rev_day * math.tau / 1440,
        math.radians(element_set.raan_deg),
    )
    return record


class Sgp4Batch:
    """The SGP4 records of some element sets. A satellite is named by its index in `element_sets`."""

    def __init__(self, element_sets: Sequence[ElementSet]) -> None:
        self.element_sets = element_sets
        self.records = [satellite_record(element_set) for element_set in element_sets]
        self.epoch_s = np.array([element_set.epoch_utc.timestamp() for element_set in element_sets])
        self._epoch_day = np.array([record.jdsatepoch for record in self.records])
        self._epoch_fraction = np.array([record.jdsatepochF for record in self.records])

    def fly(self, satellite: IndexArray, time_s: FloatArray) -> tuple[State, np.ndarray]:
        """Return the state of `satellite[k]` at `time_s[k]` and SGP4's error code. A failed state is NaN.

        It is fastest with each satellite's rows side by side.
        """
        if not len(time_s):
            return State(np.empty((0, 3)), np.empty((0, 3))), np.empty(0, np.uint8)
        day = self._epoch_day[satellite]
        fraction = self._epoch_fraction[satellite] + (time_s - self.epoch_s[satellite]) / SECONDS_PER_DAY
        begins_call = np.diff(satellite, prepend=-1) != 0
        begins_call[::_MOST_TIMES_PER_CALL] = True
        firsts = np.flatnonzero(begins_call).tolist()
        calls = [
            self.records[number].sgp4_array(day[first:end], fraction[first:end])
            for number, first, end in zip(satellite[firsts].tolist(), firsts, [*firsts[1:], len(day)], strict=True)
        ]
        codes, position_km, velocity_km_s = (np.concatenate(parts) for parts in zip(*calls, strict=True))
        codes[(codes == 0) & ~np.isfinite(position_km[:, 0] + velocity_km_s[:, 0])] = NOT_A_NUMBER
        failed = np.flatnonzero(codes)
        position_km[failed] = velocity_km_s[failed] = np.nan
        return State(1e3 * position_km, 1e3 * velocity_km_s), codes
