"""Where a whole catalogue is, fast enough to animate."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, no_progress
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.ellipse import eccentric_anomaly_rad
from sagin_model.orbit.frames import gmst_rad
from sagin_model.orbit.lifetime import faults_within
from sagin_model.orbit.sgp4_batch import Sgp4Batch

_SEGMENT_S = 6 * 3600.0
_MOST_SEGMENTS = 24
_GROUP = 500
_NEARLY_CIRCULAR = 0.05  # up to here the short series for Kepler's equation is good to 0.004°
_ELEMENT_COUNT = 6  # axis, eccentricity, inclination, node, perigee, mean anomaly


class DisplayPositions:
    """Display positions of many satellites from `start_s` to `stop_s`. Not for calculation.

    SGP4's mean elements are stored every 6 hours (at 25 times in a span of over 6 days) and interpolated. Its periodic
    terms are left out: about 10 km in low orbit, and up to 1% of the distance in high ellipses.
    `satellite_index` lists the satellites shown; those that cannot be flown for the whole span are left out.
    """

    def __init__(
        self, element_sets: Sequence[ElementSet], start_s: float, stop_s: float, progress: Progress = no_progress
    ) -> None:
        if not start_s <= stop_s:
            raise InputError("The span cannot end before it starts.")
        span_s = max(stop_s - start_s, 1.0)
        segments = min(math.ceil(span_s / _SEGMENT_S), _MOST_SEGMENTS)
        self._start_s, self._segment_s = start_s, span_s / segments
        knots_s = start_s + self._segment_s * np.arange(segments + 1)
        terms = np.empty((segments, 2 * _ELEMENT_COUNT + 1, len(element_sets)), np.float32)
        shown: list[int] = []
        for first in range(0, len(element_sets), _GROUP):
            sound, group_terms = _segment_terms(Sgp4Batch(element_sets[first : first + _GROUP]), knots_s)
            terms[:, :, len(shown) : len(shown) + len(sound)] = group_terms
            shown += (first + sound).tolist()
            progress(min((first + _GROUP) / len(element_sets), 1))
        self.satellite_index: IndexArray = np.array(shown, np.intp)
        self._terms = terms[:, :, : len(shown)]
        self._eccentric = np.flatnonzero(self._terms[:, 1].max(axis=0) > _NEARLY_CIRCULAR)

    def earth_fixed_m(self, time_s: float) -> NDArray[np.float32]:
        """Return the Earth-fixed positions, (n, 3), in the order of `satellite_index`."""
        place = float(time_s - self._start_s) / self._segment_s
        segment = min(max(math.floor(place), 0), len(self._terms) - 1)
        share, terms = place - segment, self._terms[segment]
        axis_m, eccentricity, tilt, node, perigee, mean = terms[:_ELEMENT_COUNT] + share * terms[_ELEMENT_COUNT:-1]
        eccentricity = eccentricity.clip(0, 0.999)
        mean += share * (share - 1) * terms[-1]
        node -= float(gmst_rad(time_s))

        anomaly = mean + eccentricity * np.sin(mean) * (1 + eccentricity * np.cos(mean))
        rows = self._eccentric
        anomaly[rows] = eccentric_anomaly_rad(mean[rows].astype(float), eccentricity[rows].astype(float))
        x_m = axis_m * (np.cos(anomaly) - eccentricity)
        y_m = axis_m * np.sqrt(1 - eccentricity**2) * np.sin(anomaly)
        x_m, y_m = _turn(x_m, y_m, perigee)
        return np.array([*_turn(x_m, y_m * np.cos(tilt), node), y_m * np.sin(tilt)]).T


def _turn(x: np.ndarray, y: np.ndarray, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    cosine, sine = np.cos(angle), np.sin(angle)
    return cosine * x - sine * y, sine * x + cosine * y


def _segment_terms(batch: Sgp4Batch, knots_s: FloatArray) -> tuple[IndexArray, FloatArray]:
    """Return the satellites that can be flown, and the terms to interpolate them by, as (segment, term, satellite).

    The terms are the six mean elements at the segment's start, their six changes over the segment, and the coefficient
    of a parabola that is added to the mean anomaly, because drag changes the mean motion within the segment.
    """
    refused = faults_within(batch, knots_s[0], knots_s[-1])
    sound, samples = [], []
    for number, record in enumerate(batch.records):
        if number in refused:
            continue
        record.sgp4_tsince(0.0)
        oblateness_rate = record.mdot - record.nm
        knots = [
            (
                *(1e3 * record.radiusearthkm * record.am, record.em, record.im, record.Om, record.om, record.mm),
                *(record.nodedot, record.argpdot, oblateness_rate + record.nm),
            )
            for minutes in ((knots_s - batch.epoch_s[number]) / 60).tolist()
            if record.sgp4_tsince(minutes)[0] == 0
        ]
        if len(knots) == len(knots_s):
            sound.append(number)
            samples.append(knots)
    table = np.array(samples).reshape(len(sound), len(knots_s), _ELEMENT_COUNT + 3).transpose(1, 2, 0)
    mean_elements, advance = table[:, :_ELEMENT_COUNT], table[:, _ELEMENT_COUNT:] * (knots_s[1] - knots_s[0]) / 60
    change = np.diff(mean_elements, axis=0)
    # SGP4 wraps the node, the perigee and the anomaly to one turn. Their rates say how many turns to add back.
    change[:, 3:] += math.tau * np.round(((advance[:-1] + advance[1:]) / 2 - change[:, 3:]) / math.tau)
    parabola = np.diff(advance[:, -1:], axis=0) / 2
    return np.array(sound, np.intp), np.concatenate([mean_elements[:-1], change, parabola], axis=1)
