"""The map of BER over pilot delay and residual Doppler."""

import numpy as np

from sagin_gui.plots.axes import ber_axis, parameter_axis
from sagin_gui.plots.description import Chart, Curve, Field, Item, Plot, Subject
from sagin_gui.plots.page import Panel, page
from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress
from sagin_model.scenario.scenario import PARAMETERS
from sagin_model.studies.ber import cached_ber
from sagin_model.studies.correlation import DELAY_KEY, DOPPLER_KEY
from sagin_model.studies.derived import residual_doppler_hz
from sagin_model.studies.engine.sweeps import Sweep
from sagin_model.studies.operating import present_title

_POINTS = 46


@page("ber-map", Panel.BER, "Map", "BER over pilot delay and residual Doppler")
def map_plot(subject: Subject, progress: Progress) -> Plot:
    scenario = subject.session.scenario
    present_s, present_hz = scenario.receiver.pilot_delay_s, residual_doppler_hz(scenario)
    if not scenario.fading.enabled:  # the map is then level in the Doppler, and says so
        present_hz = scenario.fading.residual_doppler_hz or 10.0
    delay_s, doppler_hz = _decades_around(DELAY_KEY, present_s or 1e-4), _decades_around(DOPPLER_KEY, present_hz or 10)
    sweeps = (Sweep(DOPPLER_KEY, tuple(doppler_hz.tolist())), Sweep(DELAY_KEY, tuple(delay_s.tolist())))
    table = cached_ber(scenario, sweeps, "exact", progress=progress)
    ber, target = table["ber"].reshape(_POINTS, _POINTS), scenario.receiver.target_ber
    items: list[Item] = [Field(delay_s, doppler_hz, ber, ber_axis(ber, rungs=(1,)))]
    notes = list(table.notes)
    if ber.min() < target < ber.max():
        items.append(Curve(*_contour(delay_s, doppler_hz, ber, target), f"Target, {target:g}", "contour", width=1.3))
    else:
        where = "met everywhere" if ber.max() <= target else "met nowhere"
        notes.insert(
            0, f"At Es/N₀ = {table['snr_db'][0]:.1f} dB the target is {where} on this map, so it has no contour."
        )
    items.append(Curve([present_s], [present_hz], "Present setting", "contour", "none", "*"))
    x, y = parameter_axis(DELAY_KEY, delay_s, log=True), parameter_axis(DOPPLER_KEY, doppler_hz, log=True)
    return Plot((Chart(x, y, tuple(items), title=present_title(scenario, progress)),), table, tuple(notes), aspect=0.8)


def _decades_around(key: str, value: float) -> FloatArray:
    top = min(10 ** (np.floor(np.log10(max(value, 1e-12))) + 2), PARAMETERS[key].limits[1])
    return np.geomspace(top / 1000, top, _POINTS)


def _contour(x: FloatArray, y: FloatArray, z: FloatArray, level: float) -> tuple[FloatArray, FloatArray]:
    from contourpy import contour_generator

    lines = contour_generator(np.log10(x), np.log10(y), np.log10(np.maximum(z, 1e-300))).lines(np.log10(level))
    points = 10 ** np.concatenate([np.vstack([np.asarray(line), [np.nan, np.nan]]) for line in lines])
    return points[:, 0], points[:, 1]
