"""Recordings of two passes, whose Doppler comes from Skyfield."""

import numpy as np
from skyfield.api import wgs84

from benchmarks.orbit_references import skyfield_satellite, skyfield_time
from sagin_model.session.measurement import Measurement
from sagin_model.studies.geometry import find_geometry
from tests.model.scenarios import ELEMENTS

UHF = ELEMENTS.with_values({"link.carrier_hz": 437e6})
TIME_S = np.concatenate([np.linspace(each.rise_s, each.set_s, 40) for each in find_geometry(UHF).passes[:2]])
_PLACE = wgs84.latlon(50.9, -1.4)
_SEEN = (skyfield_satellite(UHF.orbit.omm) - _PLACE).at(skyfield_time(TIME_S))
RANGE_RATE_M_S = _SEEN.frame_latlon_and_rates(_PLACE)[-1].m_per_s
SHIFT_HZ = -437e6 * RANGE_RATE_M_S / 299_792_458
NOISE_HZ = np.resize([30.0, -10.0, -10.0, -10.0], 80)  # its mean is 0 in each pass, and its RMS is √300
OFFSETS_HZ = np.repeat([900.0, -500.0], 40)


def recording(frequency_hz=437e6 + SHIFT_HZ + OFFSETS_HZ + NOISE_HZ, rows=slice(None), offset_per_pass=False):
    return Measurement("beacon", tuple(TIME_S[rows].tolist()), tuple(frequency_hz[rows].tolist()), offset_per_pass)
