"""The satellites of a constellation, flown together. Each is named by its index."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from sagin_model.base.arrays import FloatArray, IndexArray
from sagin_model.base.constants import EARTH_EQUATORIAL_RADIUS_M, EARTH_GM_M3_S2, SECONDS_PER_DAY
from sagin_model.base.work import Progress
from sagin_model.orbit.batch_passes import BatchPasses, find_batch_passes, in_order_of_rise
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.frames import gmst_rad, to_earth_fixed
from sagin_model.orbit.kepler import KeplerOrbit
from sagin_model.orbit.pass_search import join_blocks, search_block, time_blocks
from sagin_model.orbit.sgp4_batch import Sgp4Batch
from sagin_model.orbit.sgp4_orbit import Sgp4Orbit
from sagin_model.orbit.states import Orbit, State
from sagin_model.orbit.terminal import Terminal
from sagin_model.orbit.walker import Walker

_SATELLITES_PER_SEARCH = 256


class Fleet(Protocol):
    size: int

    def fly(self, satellite: IndexArray, time_s: FloatArray) -> State:
        """Return the state of `satellite[k]` at `time_s[k]`, which is NaN if it cannot be flown."""

    def orbit(self, satellite: int) -> Orbit:
        """Return one satellite by itself."""

    def period_s(self, satellite: int) -> float:
        """Return the time of one revolution."""

    def passes(
        self, terminal: Terminal, window_s: tuple[float, float], mask_deg: float, progress: Progress
    ) -> BatchPasses:
        """Return the passes of all."""


class ElementFleet:
    """Real satellites, flown by SGP4."""

    def __init__(self, element_sets: Sequence[ElementSet]) -> None:
        self.element_sets, self.size = element_sets, len(element_sets)
        self._batch = Sgp4Batch(element_sets)

    def fly(self, satellite: IndexArray, time_s: FloatArray) -> State:
        return self._batch.fly(satellite, time_s)[0]

    def orbit(self, satellite: int) -> Sgp4Orbit:
        return Sgp4Orbit(self.element_sets[satellite])

    def period_s(self, satellite: int) -> float:
        return SECONDS_PER_DAY / self.element_sets[satellite].mean_motion_rev_day

    def passes(
        self, terminal: Terminal, window_s: tuple[float, float], mask_deg: float, progress: Progress
    ) -> BatchPasses:
        return find_batch_passes(self.element_sets, terminal, *window_s, mask_deg, progress)


class WalkerFleet:
    """Unperturbed circles, `altitude_m` above the equatorial radius. At `epoch_s` the first crosses `longitude_deg`."""

    def __init__(
        self, walker: Walker, altitude_m: float, spread_deg: float, longitude_deg: float, epoch_s: float
    ) -> None:
        self.walker, self.size, self._epoch_s = walker, walker.total, epoch_s
        self.plane_spacing_deg = spread_deg / walker.planes
        self._radius_m = EARTH_EQUATORIAL_RADIUS_M + altitude_m
        node_deg, self.ahead_deg = walker.places_deg(spread_deg)
        self.node_deg = (node_deg + longitude_deg + np.degrees(gmst_rad(epoch_s))) % 360
        node, tilt = np.radians(self.node_deg), math.radians(walker.inclination_deg)
        self._to_node = np.column_stack([np.cos(node), np.sin(node), 0 * node])
        self._to_summit = np.column_stack(
            [-np.sin(node) * math.cos(tilt), np.cos(node) * math.cos(tilt), np.full(self.size, math.sin(tilt))]
        )

    def fly(self, satellite: IndexArray, time_s: FloatArray) -> State:
        rate_rad_s = math.tau / self.period_s(0)
        angle = (np.radians(self.ahead_deg[satellite]) + rate_rad_s * (time_s - self._epoch_s))[:, np.newaxis]
        cosine, sine = self._radius_m * np.cos(angle), self._radius_m * np.sin(angle)
        node, summit = self._to_node[satellite], self._to_summit[satellite]
        return State(cosine * node + sine * summit, rate_rad_s * (cosine * summit - sine * node))

    def orbit(self, satellite: int) -> KeplerOrbit:
        angles_deg = (self.walker.inclination_deg, self.node_deg[satellite], 0, self.ahead_deg[satellite])
        return KeplerOrbit(self._epoch_s, self._radius_m, 0.0, *map(float, angles_deg))

    def passes(
        self, terminal: Terminal, window_s: tuple[float, float], mask_deg: float, progress: Progress
    ) -> BatchPasses:
        groups = np.array_split(np.arange(self.size), -(-self.size // _SATELLITES_PER_SEARCH))
        searches = [(group, block) for group in groups for block in time_blocks(*window_s, mask_deg)]
        found: list[np.ndarray] = []

        def fly(satellite: IndexArray, time_s: FloatArray) -> State:
            progress(len(found) / len(searches))
            return self.fly(satellite, time_s)

        for group, block in searches:
            found.append(search_block(fly, group, terminal, *block, mask_deg))
        return in_order_of_rise(join_blocks(found, *window_s))

    def period_s(self, satellite: int) -> float:
        return math.tau * math.sqrt(self._radius_m**3 / EARTH_GM_M3_S2)

    def earth_fixed_m(self, time_s: float) -> FloatArray:
        return to_earth_fixed(self.fly(np.arange(self.size), np.array(time_s)).position_m, time_s)
