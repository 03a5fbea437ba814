"""The Shadowed-Rician channel at two instants."""

from dataclasses import dataclass

from sagin_model.base.arrays import Floats
from sagin_model.base.constants import SPEED_OF_LIGHT_M_S


@dataclass(frozen=True)
class Channel:
    """h = A + Z, of unit mean power, seen at the pilot and again at the data symbol.

    A is circular Gaussian with power 2b₀. Z is Nakagami-m with power Ω and a fixed phase. This is the model of Abdi et
    al. 2003, as in equation (1) of Zhang et al. 2026. The fields annotated `Floats` may be arrays, which broadcast.

    Attributes:
        k_db: the Rician factor K = Ω/2b₀, from −40 to 60 dB.
        m: the Nakagami shape, any real number from 0.5 to 1000.
        rho_jakes: ρ_J, the correlation between the two instants of A and of the Gaussians underneath Z.
        slow_shadowing: whether Z is the same at both instants.
        fades: if not, h = 1. See `STEADY_CHANNEL`.

    >>> channel = Channel(k_db=10.0, m=8.0)
    >>> round(channel.scatter_power * 11, 9), round(channel.los_power * 11, 9)
    (1.0, 10.0)
    """

    k_db: Floats
    m: Floats
    rho_jakes: Floats = 1.0
    slow_shadowing: bool = False
    fades: bool = True

    @property
    def scatter_power(self) -> Floats:
        """2b₀ = 1/(1 + K)."""
        return self.fades / (1 + 10 ** (self.k_db / 10))

    @property
    def los_power(self) -> Floats:
        """Ω = K/(1 + K)."""
        return 1 / (1 + self.fades * 10 ** (-self.k_db / 10))

    @property
    def innovation(self) -> Floats:
        """1 − ρ_J², the share of the scattered power that is new at the second instant."""
        return (1 - self.rho_jakes) * (1 + self.rho_jakes)


# With no scatter K plays no part. With this m the models' (1 + x/m)^(−m) is exp(−x) to seven digits, down to 1e-300.
STEADY_CHANNEL = Channel(k_db=0.0, m=1e12, slow_shadowing=True, fades=False)


def motion_doppler_hz(speed_m_s: Floats, carrier_hz: Floats) -> Floats:
    """Return v·f_c/c, the Doppler spread seen by a terminal that moves among scatterers.

    >>> round(motion_doppler_hz(speed_m_s=30.0, carrier_hz=2e9), 1)
    200.1
    """
    return speed_m_s * carrier_hz / SPEED_OF_LIGHT_M_S
