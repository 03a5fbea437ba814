"""One satellite's passes over a terminal."""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.work import Progress, no_progress
from sagin_model.orbit.pass_search import is_clipped, join_blocks, search_block, time_blocks
from sagin_model.orbit.states import Orbit
from sagin_model.orbit.terminal import Terminal


@dataclass(frozen=True)
class Pass:
    """A time during which the geometric elevation is at or above the mask.

    A `clipped` pass begins or ends at the window's edge. The peak is the highest point within the window, so it can be
    that edge too.
    """

    rise_s: float
    peak_s: float
    set_s: float
    peak_elevation_deg: float
    clipped: bool

    @property
    def duration_s(self) -> float:
        return self.set_s - self.rise_s


def find_passes(
    orbit: Orbit, terminal: Terminal, start_s: float, stop_s: float, mask_deg: float, progress: Progress = no_progress
) -> list[Pass]:
    """Return every pass in the window that lasts 1 ms or more, in order. Rise and set are found to 0.2 ms."""
    blocks = time_blocks(start_s, stop_s, mask_deg)
    orbit.state([start_s, stop_s])  # a satellite that decays in the window is refused before any work
    found = []
    for block in blocks:
        found.append(search_block(lambda _, time_s: orbit.state(time_s), np.array([0]), terminal, *block, mask_deg))
        progress(len(found) / len(blocks))
    passes = join_blocks(found)
    return [
        Pass(rise_s, peak_s, set_s, peak_elevation_deg, clipped)
        for (_, rise_s, peak_s, set_s, peak_elevation_deg), clipped in zip(
            passes.tolist(), is_clipped(passes, start_s, stop_s).tolist(), strict=True
        )
    ]
