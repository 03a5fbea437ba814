import pytest

from benchmarks.accuracy.scenarios import paper_rows
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.session.paper_figures import PAPER_FIGURES
from sagin_model.studies.ber import ber, straying
from sagin_model.studies.engine.sweeps import make_sweep
from sagin_model.studies.paper import paper_numbers


def test_the_papers_figures_that_hold_are_reproduced():
    assert [row.met for row in paper_rows()] == [True] * 6


def test_where_we_differ_our_figures_follow_from_first_principles():
    table = paper_numbers()
    ours = dict(zip(table["quantity"], table["ours"], strict=True))
    gm, c, ground_m, orbit_m, pass_s = 3.986004418e14, 299_792_458, 6378.137e3, 6678.137e3, 317.3
    speed_m_s, ground_m_s = (gm / orbit_m) ** 0.5, 465.1
    velocity_s = pass_s * (speed_m_s**2 - ground_m_s**2) / (2 * c**2)
    gravity_s = pass_s * gm * (1 / ground_m - 1 / orbit_m) / c**2
    assert ours["Speed at 300 km"] == pytest.approx(speed_m_s, rel=1e-4)
    assert ours["Clock lag over the pass, velocity part"] == pytest.approx(velocity_s, rel=1e-3)
    assert ours["Clock lag over the pass, both parts"] == pytest.approx(velocity_s - gravity_s, rel=1e-3)
    assert ours["Highest Doppler at 2 GHz"] == pytest.approx(2e9 * speed_m_s * ground_m / orbit_m / c, rel=5e-3)
    assert ours["Power correlation at zero delay"] == 1


def test_the_closed_form_strays_from_exact_only_at_high_snr():
    sweeps = (make_sweep("link.snr_db", [10, 30]),)
    off, worst, ratio = straying(*(ber(PAPER_SCENARIO, sweeps, model) for model in ("exact", "gamma")))
    assert (off.tolist(), worst, round(1 / ratio)) == ([False, True], 1, 49)


@pytest.mark.parametrize(
    "figure", [each for each in PAPER_FIGURES if each.session.view.ber.family], ids=lambda f: f.name
)
def test_each_ber_figure_orders_its_curves_as_the_paper_does(figure):
    view = figure.session.view.ber
    scenario = figure.session.scenario.with_values({view.axis.key: view.axis.values()[view.axis.points // 3]})
    curves = ber(scenario, (make_sweep(view.family.key, view.family.values),))["ber"].tolist()
    assert curves == sorted(set(curves), reverse=True)
