"""Two families in one BER plot: each curve is found as a reader finds it, by the legend."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sagin_model
from sagin_gui.plots.description import Curve, Subject
from sagin_gui.plots.pages import PAGES
from sagin_gui.plots.simulation import run_simulation
from sagin_model.base.work import no_progress
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.session.session import Session
from sagin_model.session.view import AxisSweep, BerView, Family, Pin, View

SCENARIO = PAPER_SCENARIO.with_values({"simulation.max_symbols": 2e4})
MODULATIONS = Family(key="receiver.modulation", values=("qpsk", "16qam", "64qam"))
SHADOWINGS = Family(key="shadowing", values=("light", "heavy"))
AXIS = AxisSweep(key="ebn0_db", start=0, stop=12, points=3)
SESSION = Session(SCENARIO, View(ber=BerView(axis=AXIS, family=MODULATIONS, line_family=SHADOWINGS, references=False)))
BITS = {"QPSK": 2, "16-QAM": 4, "64-QAM": 6}
# K in dB and m, from Table III of Abdi et al. 2003.
CHANNELS = {"Light shadowing": (6.1090, 19.4), "Heavy shadowing": (-21.4758, 0.739)}


def pins(count):
    scenarios = (SCENARIO.with_values({"receiver.pilot_delay_s": 3e-4 * (2 + index)}) for index in range(count))
    return tuple(Pin(name=f"Late {index}", scenario=scenario) for index, scenario in enumerate(scenarios))


def plot_of(session):
    run = run_simulation(session, no_progress, with_pins=True) if session.view.ber.simulated else None
    return PAGES["ber"].build(Subject(session, run), no_progress)


def drawn(plot):
    return [item for item in plot.charts[0].items if isinstance(item, Curve) and np.size(item.x)]


def one_ber(scenario, modulation, channel):
    values = dict(
        zip(("fading.k_db", "fading.m"), CHANNELS[channel], strict=True), **{"receiver.modulation": modulation}
    )
    snr_db = np.array([0, 6, 12]) + 10 * np.log10(BITS[modulation])
    return sagin_model.ber_table(scenario.with_values(values), sweep={"link.snr_db": snr_db})["ber"]


@pytest.mark.parametrize("pinned", [False, True])
def test_colour_and_line_lead_to_the_right_curve_and_its_points(pinned):
    plot = plot_of(SESSION.with_ber_view(simulated=True).with_view(pins=pins(pinned)))
    keys, scenario = {key.label: key for key in plot.charts[0].legend()}, pins(1)[0].scenario if pinned else SCENARIO
    assert plot.charts[0].x.title == "$E_b/N_0$ (dB)" and plot.charts[0].x.limits == (0, 12)
    for modulation in BITS:
        for channel in CHANNELS:
            colour = keys[modulation].colour
            dash = keys[f"{channel}, Late 0 (Pilot delay 600 µs)" if pinned else channel].dash
            (line,) = [each for each in drawn(plot) if (each.colour, each.dash) == (colour, dash)]
            wanted = one_ber(scenario, modulation, channel)
            assert list(line.x) == [0, 6, 12] and line.y == pytest.approx(wanted, rel=1e-4)
            (points,) = [each for each in drawn(plot) if each.marker and line.key in each.under]
            assert (points.colour, points.marker, list(points.x)) == (colour, keys[modulation].marker, [0, 6, 12])
            assert np.all(np.abs(points.y - wanted) < points.high - points.low)  # four standard deviations
    if pinned:
        assert plot.data["pin1_simulated_ber"][-3:].tolist() == points.y.tolist()


def test_a_reference_is_drawn_once_for_a_family_that_does_not_change_it():
    names = [curve.name for curve in drawn(plot_of(SESSION.with_ber_view(references=True)))]
    assert sorted(name for name in names if "AWGN" in name) == ["AWGN, 16-QAM", "AWGN, 64-QAM", "AWGN, QPSK"]
    assert sum("Perfect" in name for name in names) == 6


@settings(max_examples=25)
@given(st.booleans(), st.booleans(), st.booleans(), st.booleans(), st.booleans(), st.sampled_from([0, 1, 8]))
def test_no_two_lines_look_alike_and_only_simulated_points_have_markers(
    colours, lines, gamma, references, simulated, count
):
    family = Family(key="receiver.modulation", values=("bpsk", "16qam")) if colours else None
    switches = {"gamma": gamma, "references": references, "simulated": simulated and count < 8}
    session = SESSION.with_ber_view(family=family, line_family=SHADOWINGS if lines else None, **switches)
    plot = plot_of(session.with_view(pins=pins(count)))
    looks = [(curve.colour, curve.dash, curve.width > 0.5) for curve in drawn(plot) if curve.dash != "none"]
    assert len(looks) == len(set(looks))
    marked = [curve for curve in drawn(plot) if curve.marker]
    assert bool(marked) == switches["simulated"]
    assert all(curve.dash == "none" and "simulated" in curve.under for curve in marked)
    for pin in pins(count):
        told = any(pin.name in note and "not drawn" in note for note in plot.notes)
        assert told != any(curve.name.startswith(pin.name) for curve in drawn(plot))


def test_an_older_sessions_esn0_sweep_is_still_drawn_per_bit():
    session = SESSION.with_ber_view(axis=AXIS.model_copy(update={"key": "link.snr_db"}), per_bit=True, line_family=None)
    starts = sorted(curve.x[0] for curve in drawn(plot_of(session)))
    assert starts == pytest.approx(-10 * np.log10([6, 4, 2]))
