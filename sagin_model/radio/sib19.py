"""The satellite's state as 5G NR broadcasts it in SIB19: PositionVelocity-r17 of 3GPP TS 38.331, section 6.3.2."""

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.orbit.frames import EARTH_ROTATION_RAD_S, to_earth_fixed
from sagin_model.orbit.states import State

POSITION_STEP_M, VELOCITY_STEP_M_S = 1.3, 0.06
_POSITION_BITS, _VELOCITY_BITS = 26, 18


def earth_fixed_state(state: State, time_s: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return Earth-fixed positions, and velocities v − ω × r in that frame (Vallado et al. 2006, appendix C)."""
    carried_m_s = np.cross([0, 0, EARTH_ROTATION_RAD_S], state.position_m)
    return to_earth_fixed(state.position_m, time_s), to_earth_fixed(state.velocity_m_s - carried_m_s, time_s)


def sib19_steps(position_m: FloatArray, velocity_m_s: FloatArray) -> tuple[list[int], list[int]]:
    """Return one Earth-fixed state as SIB19's integers.

    >>> sib19_steps(np.array([0, -2816980.4, 6384019.2]), np.array([0, 6914.76, 3051.18]))
    ([0, -2166908, 4910784], [0, 115246, 50853])
    """
    return (
        _steps(position_m, POSITION_STEP_M, _POSITION_BITS, "position", "km"),
        _steps(velocity_m_s, VELOCITY_STEP_M_S, _VELOCITY_BITS, "velocity", "km/s"),
    )


def _steps(vector: FloatArray, step: float, bits: int, name: str, thousands: str) -> list[int]:
    steps, limit = np.rint(vector / step), 2 ** (bits - 1)
    if steps.min() < -limit or steps.max() >= limit:
        raise InputError(
            f"SIB19 holds a {name} of up to {limit * step / 1e3:.5g} {thousands} on each axis, and this satellite's is "
            f"{np.abs(vector).max() / 1e3:.5g} {thousands} at the start. Choose another start, or leave SIB19 out."
        )
    return [int(each) for each in steps]
