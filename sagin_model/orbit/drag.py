"""Drag terms that air cannot cause.

B* is not measured: it is the number that made SGP4 fit the last few days of tracking. So it also absorbs manoeuvres
and bad observations, and SGP4 then carries those on for ever. Its size alone says little, since in a high orbit even a
large B* does nothing. It is judged here by how far it moves the satellite along its orbit.
"""

import math

from sagin_model.base.constants import SECONDS_PER_DAY
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.sgp4_batch import satellite_record

# This stands for C_D·A/m = 12.7 m²/kg, as of bare foil. Light fragments of debris reach about half of it.
_LARGEST_PLAUSIBLE_BSTAR = 1.0
_NEGLIGIBLE_SHIFT_S = 10.0
# A smaller negative B* is usual. Satellites that climb on electric thrusters fall behind by up to about half of this.
_LARGEST_THRUST_SHIFT_S = 600.0


def first_day_shift_s(element_set: ElementSet) -> float:
    """Return how much earlier the drag term makes the satellite arrive one day after the epoch. Negative is later.

    The shift is ½·(ṅ/n)·t², so it grows with the square of the time t. The mean motion n and its rate ṅ are SGP4's
    own, over the first revolution. The result is NaN if SGP4 cannot fly that revolution.
    """
    record = satellite_record(element_set)
    if record.sgp4_tsince(0.0)[0]:
        return math.nan
    motion_at_epoch, period_s = record.nm, SECONDS_PER_DAY / element_set.mean_motion_rev_day
    if record.sgp4_tsince(period_s / 60)[0]:
        return math.nan
    return (record.nm / motion_at_epoch - 1) / period_s * SECONDS_PER_DAY**2 / 2


def has_absurd_drag(element_set: ElementSet) -> bool:
    """Return whether B* is one that air cannot cause, and also large enough to spoil the prediction.

    That is a |B*| over 1 per Earth radius that shifts the satellite by more than 10 s in the first day, or any
    negative B* that delays it by more than 10 minutes. The strong, true drag on a satellite about to decay is neither.
    """
    bstar = element_set.bstar_per_earth_radius
    if abs(bstar) > _LARGEST_PLAUSIBLE_BSTAR:
        shift_s = first_day_shift_s(element_set)
        return math.isnan(shift_s) or abs(shift_s) > _NEGLIGIBLE_SHIFT_S
    return bstar < 0 and first_day_shift_s(element_set) < -_LARGEST_THRUST_SHIFT_S
