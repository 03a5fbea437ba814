"""When the pilots come, and how the channel and the carrier change meanwhile."""

from dataclasses import dataclass, replace

import numpy as np

from sagin_model.base.arrays import Floats
from sagin_model.ber.operating_point import InterpolatedPoint, OperatingPoint
from sagin_model.fading.correlation import jakes_correlation


@dataclass(frozen=True)
class Timing:
    """The residual Doppler f_r, the pilot delay τ, the sync error δ and the carrier offset Δf.

    With the data symbol at time 0, the nearest pilot is at −(τ + δ). With `linear`, pilots come T = 2τ apart and the
    symbol is u after one of them. They are then at −u − δ and T − u − δ, with the weights 1 − u/T and u/T.
    """

    residual_doppler_hz: Floats
    pilot_delay_s: Floats
    sync_error_s: Floats = 0.0
    carrier_offset_hz: Floats = 0.0
    linear: bool = False

    @property
    def acts_through_rho(self) -> bool:
        """Whether the BER depends on all these only through ρ_J, so that one `ageing_curve` serves every question."""
        return not self.linear and not np.any(self.carrier_offset_hz)

    @property
    def fastest_hz(self) -> float:
        """The highest frequency in the channel as the receiver sees it, f_r + |Δf|."""
        return float(np.max(self.residual_doppler_hz + np.abs(self.carrier_offset_hz)))

    def applied_to(self, point: OperatingPoint, share: Floats = 0.5) -> OperatingPoint:
        """Return a link with this timing in place of its own. `share` is u/T, and counts only with `linear`."""
        doppler_rad_s, offset_rad_s = 2 * np.pi * self.residual_doppler_hz, 2 * np.pi * self.carrier_offset_hz
        age_s = (2 * share * self.pilot_delay_s if self.linear else self.pilot_delay_s) + self.sync_error_s
        channel = replace(point.channel, rho_jakes=jakes_correlation(self.residual_doppler_hz, age_s))
        link = (point.snr_db, point.modulation, point.pilot_noise, point.pilot_boost_db, point.antennas)
        if not self.linear:
            return OperatingPoint(channel, *link, -offset_rad_s * age_s if np.any(offset_rad_s) else offset_rad_s)
        later_s = 2 * self.pilot_delay_s - age_s
        pilots = (-offset_rad_s * age_s, share, -doppler_rad_s * age_s, doppler_rad_s * later_s, offset_rad_s * later_s)
        return InterpolatedPoint(replace(channel, slow_shadowing=True), *link, *pilots)
