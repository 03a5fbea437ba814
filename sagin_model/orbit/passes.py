"""One satellite's passes over a terminal."""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.work import Progress, no_progress
from sagin_model.orbit.lifetime import Fault, OutsideLifetimeError
from sagin_model.orbit.pass_search import join_blocks, search_block, time_blocks
from sagin_model.orbit.states import Orbit
from sagin_model.orbit.terminal import Terminal


@dataclass(frozen=True)
class Pass:
    """A time during which the geometric elevation is at or above the mask.

    A `clipped` pass is cut short by the window's edge, or by an end of the satellite's lifetime. Its rise or set, with
    that azimuth, is then at the cut. The peak is the highest point of what is left, so it can be at the cut too.
    """

    rise_s: float
    peak_s: float
    set_s: float
    peak_elevation_deg: float
    clipped: bool
    rise_azimuth_deg: float
    set_azimuth_deg: float

    @property
    def duration_s(self) -> float:
        return self.set_s - self.rise_s


@dataclass(frozen=True)
class PassSearch:
    """A window's passes, and the faults that left only a part of it to search: at most one at each end, in order."""

    passes: list[Pass]
    faults: tuple[Fault, ...]


def find_passes(
    orbit: Orbit, terminal: Terminal, start_s: float, stop_s: float, mask_deg: float, progress: Progress = no_progress
) -> list[Pass]:
    """Return every pass in the window that lasts 1 ms or more, in order. Rise and set are found to 0.2 ms.

    Only the part of the window within the satellite's lifetime is searched; `search_passes` also says where that ends.
    The pass of Zhang et al. 2026, Remark 2, goes overhead from west to east at 300 km, and lasts 317 s:

    >>> from sagin_model.orbit.designed import design_orbit
    >>> terminal = Terminal(0, 0)
    >>> (found,) = find_passes(design_orbit(terminal, 0, 300e3, 0, 0, 90), terminal, -1000, 1000, mask_deg=10)
    >>> round(found.duration_s), round(found.rise_azimuth_deg), round(found.set_azimuth_deg)
    (317, 270, 90)
    """
    return search_passes(orbit, terminal, start_s, stop_s, mask_deg, progress).passes


def search_passes(
    orbit: Orbit, terminal: Terminal, start_s: float, stop_s: float, mask_deg: float, progress: Progress = no_progress
) -> PassSearch:
    """Search the part of the window in which the satellite can be flown. Raise `OutsideLifetimeError` if none is."""
    faults: dict[bool, Fault] = {}
    while True:
        try:
            passes = _whole_window_passes(orbit, terminal, start_s, stop_s, mask_deg, progress)
        except OutsideLifetimeError as error:
            if (sound_part := error.fault.sound_part(start_s, stop_s)) is None:
                raise
            start_s, stop_s = sound_part
            faults[error.fault.before_epoch] = error.fault
        else:
            return PassSearch(passes, tuple(sorted(faults.values(), key=lambda fault: fault.time_s)))


def _whole_window_passes(
    orbit: Orbit, terminal: Terminal, start_s: float, stop_s: float, mask_deg: float, progress: Progress
) -> list[Pass]:
    blocks = time_blocks(start_s, stop_s, mask_deg)
    orbit.state([start_s, stop_s])  # raises before any work is done if the satellite's lifetime ends in the window
    found = []
    for block in blocks:
        found.append(search_block(lambda _, time_s: orbit.state(time_s), np.array([0]), terminal, *block, mask_deg))
        progress(len(found) / len(blocks))
    return [Pass(*fields) for _, *fields in join_blocks(found, start_s, stop_s).tolist()]
