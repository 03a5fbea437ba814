import numpy as np
import pytest

from sagin_gui.plots.description import Curve, Subject
from sagin_gui.plots.measured import measured_plot
from sagin_model.base.work import no_progress
from sagin_model.session.session import Session
from tests.model.studies.recordings import NOISE_HZ, OFFSETS_HZ, SHIFT_HZ, TIME_S, UHF, recording


def drawn(measurement):
    """Return the plot, and its measured, predicted and residual curves."""
    plot = measured_plot(Subject(Session(UHF, measurement=measurement)), no_progress)
    return plot, *(item for chart in plot.charts for item in chart.items if isinstance(item, Curve))


@pytest.mark.parametrize(
    ("offset_per_pass", "left_hz", "legend"),
    [
        (True, NOISE_HZ, "RMS 17.3 Hz, after 2 offsets, -500 Hz to 900 Hz"),
        (False, NOISE_HZ + OFFSETS_HZ - 200, "RMS 700 Hz, after one offset of 200 Hz"),
    ],
)
def test_every_curve_against_skyfield(offset_per_pass, left_hz, legend):
    plot, measured, predicted, residual = drawn(recording(rows=slice(None, None, -1), offset_per_pass=offset_per_pass))
    assert (measured.label, predicted.label, residual.label) == ("beacon", "Predicted", f"Residual: {legend}")
    assert (plot.charts[0].y.unit, plot.charts[0].y.scale, plot.charts[1].y.unit) == ("kHz", 1e3, "Hz")
    for curve, expected_hz in ((measured, SHIFT_HZ + left_hz), (predicted, SHIFT_HZ), (residual, left_hz)):
        shown = np.isfinite(curve.y)
        assert curve.x[shown] == pytest.approx(TIME_S, abs=1e-5, rel=0)
        assert curve.y[shown] == pytest.approx(expected_hz, abs=0.05)


@pytest.mark.parametrize(
    ("rows", "breaks"),
    [(slice(None), [40]), (slice(40), []), (np.r_[:10, 30:40], [10]), (np.array([39, 40]), [1]), (slice(1), [])],
    ids=["two passes", "one", "a dropout", "one sample in each", "one sample"],
)
def test_the_prediction_is_not_drawn_across_a_gap(rows, breaks):
    predicted = drawn(recording(rows=rows))[2]
    assert np.flatnonzero(np.isnan(predicted.y)).tolist() == breaks
