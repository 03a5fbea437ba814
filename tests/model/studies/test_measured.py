import numpy as np
import pytest

from sagin_model.base.errors import InputError
from sagin_model.session.measurement import Measurement
from sagin_model.studies.measured import fitting_values, measured_doppler
from tests.model.scenarios import DESIGNED, ELEMENTS, received_frequency

UHF = ELEMENTS.with_values({"link.carrier_hz": 437e6})


def _measurement(offset_hz, later_s=0):
    time_s, frequency_hz = received_frequency(437e6)
    noise_hz = np.resize([20, -20], len(time_s))
    return Measurement("beacon", tuple(time_s + later_s), tuple(frequency_hz + offset_hz + noise_hz))


@pytest.mark.parametrize("removed_hz", [0, 437e6], ids=["received", "shift"])
def test_the_offset_and_the_noise_come_back(removed_hz):
    table = measured_doppler(UHF, _measurement(-1234 - removed_hz))
    assert table["offset_hz"] == pytest.approx(-1234, abs=0.01)
    assert table["rms_hz"] == pytest.approx(20, abs=0.01)
    assert table["measured_doppler_hz"] - table["doppler_hz"] == pytest.approx(table["residual_hz"])
    assert not table.notes


def test_a_wrong_carrier_or_time_is_pointed_out():
    assert "link.carrier_hz" in measured_doppler(ELEMENTS, _measurement(0)).notes[0]
    assert "below the horizon" in measured_doppler(UHF, _measurement(0, later_s=2400)).notes[0]
    with pytest.raises(InputError, match="over a year"):
        measured_doppler(UHF, _measurement(0, later_s=4e7))


def test_a_scenario_is_moved_to_a_measurement_only_where_it_must_be():
    assert fitting_values(UHF, _measurement(0)) == ({}, [])
    values, _ = fitting_values(DESIGNED.with_values({"window.start": "2020-01-01"}), _measurement(0))
    fitted = DESIGNED.with_values(values)
    assert fitted.link.carrier_hz == pytest.approx(437e6, abs=2e3)
    assert 0 < _measurement(0).time_s[0] - fitted.window.start.timestamp() < 900
