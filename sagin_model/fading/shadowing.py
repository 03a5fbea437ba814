"""Measured land-mobile satellite channels.

A. Abdi, W. C. Lau, M.-S. Alouini and M. Kaveh, "A new simple model for land mobile satellite channels: first- and
second-order statistics", IEEE Transactions on Wireless Communications 2(3), 519–528, 2003.
"""

from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.fading.channel import STEADY_CHANNEL

FIT_ELEVATION_RANGE_DEG = (20.0, 80.0)


@dataclass(frozen=True)
class Shadowing:
    """K = Ω/2b₀, the Nakagami shape m, and the mean power 2b₀ + Ω against an unobstructed path."""

    k_db: Floats
    m: Floats
    mean_power_db: Floats


NO_SHADOWING = Shadowing(STEADY_CHANNEL.k_db, STEADY_CHANNEL.m, mean_power_db=0.0)


def _from_powers(b0: Floats, m: Floats, omega: Floats) -> Shadowing:
    return Shadowing(k_db=10 * np.log10(omega / (2 * b0)), m=m, mean_power_db=10 * np.log10(2 * b0 + omega))


MEASURED_SHADOWING: dict[str, Shadowing] = {
    "light": _from_powers(b0=0.158, m=19.4, omega=1.29),
    "average": _from_powers(b0=0.126, m=10.1, omega=0.835),
    "heavy": _from_powers(b0=0.063, m=0.739, omega=8.97e-4),
}


def shadowing_by_elevation(elevation_deg: Floats) -> Shadowing:
    """Return the cubic fits of Abdi et al. 2003 in the elevation, which is held to `FIT_ELEVATION_RANGE_DEG`.

    >>> shadowing_by_elevation(np.array([10.0, 20.0, 80.0])).m.round(2).tolist()
    [1.07, 1.07, 27.12]
    """
    held_deg = np.clip(elevation_deg, *FIT_ELEVATION_RANGE_DEG)
    return _from_powers(
        b0=np.polyval([-4.7943e-8, 5.5784e-6, -2.1344e-4, 3.2710e-2], held_deg),
        m=np.polyval([6.3739e-5, 5.8533e-4, -0.15973, 3.5156], held_deg),
        omega=np.polyval([1.4428e-5, -2.3798e-3, 0.12702, -1.4864], held_deg),
    )
