import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path

from sagin_gui.charts.painting import rich_text
from sagin_gui.plots import globe
from sagin_gui.plots.description import Curve, Subject
from sagin_gui.plots.pages import PAGES
from sagin_model.base.errors import InputError
from sagin_model.base.watching import watched
from sagin_model.base.work import no_progress
from sagin_model.orbit.frames import from_geodetic
from sagin_model.scenario.presets import PAPER_SCENARIO
from sagin_model.scenario.scenario import PARAMETERS
from sagin_model.session.measurement import Measurement
from sagin_model.session.session import Session
from sagin_model.session.view import Camera
from tests.model.files.samples import RECORDS

START_S = PAPER_SCENARIO.window.start.timestamp()
SESSION = Session(PAPER_SCENARIO, measurement=Measurement("heard", (START_S - 9, START_S + 9), (9e3, -9e3)))
LAND = {"Sahara": (23, 10), "Siberia": (62, 100), "Amazon": (-8, -60), "outback": (-25, 134), "Antarctica": (-82, 60)}
SEA = {"Pacific": (0, -140), "Atlantic": (30, -40), "Indian Ocean": (-25, 80), "Arctic": (87, 170)}
cameras = st.builds(Camera, latitude_deg=st.floats(-90, 90), longitude_deg=st.floats(-180, 180), zoom=st.just(1))


def another_value(key):
    parameter, value = PARAMETERS[key], PAPER_SCENARIO[key]
    if parameter.numeric:
        return parameter.usual[1] if value != parameter.usual[1] else parameter.usual[0]
    others = {"switch": not value, "time": "2026-02-01", "pattern": [[0, 5], [90, -5]], "mode": "qpsk 1/2"}
    others |= {"walker": "70:40/5/1", "members": RECORDS}
    return parameter.choices[1][0] if parameter.choices else others[parameter.kind]


def session_for(page):
    wanting = {"coding.scheme": "dvbs2", "constellation.walker": "53:60/6/1", "window.hours": 1}
    return SESSION if page.wanted(Subject(SESSION)) else SESSION.with_values(wanting)


def drawn(plot):
    return repr((plot.charts, plot.notes, plot.facts)), {name: column.tolist() for name, column in plot.data.items()}


@pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
def test_a_page_depends_on_nothing_that_it_was_not_seen_to_read(page):
    read, session = set(), session_for(page)
    page.build(watched(Subject(session), read.add), no_progress)
    unread = [
        key for key in PARAMETERS if f"session.scenario.{key}" not in read and not key.endswith((".omm", ".history"))
    ]
    assert "simulation.errors" in unread
    others = {"constellation.source": session.scenario.constellation.source} | {
        key: another_value(key) for key in unread
    }
    plots = [page.build(Subject(each), no_progress) for each in (session, session.with_values(others))]
    np.testing.assert_equal(*map(drawn, plots))


@pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
def test_keys_in_one_legend_differ_in_black_and_white(page):
    session = session_for(page).with_ber_view(gamma=True, printed=True).with_values({"receiver.pilot_noise": True})
    for chart in page.build(Subject(session), no_progress).charts:
        looks = [(key.dash, key.marker, key.width) for key in chart.legend()]
        assert len(looks) == len(set(looks))


@settings(max_examples=6)
@given(st.data())
def test_every_page_gives_drawable_axes_at_the_limits_or_says_why_not(data):
    keys = [
        key for key in PARAMETERS if key.split(".")[0] in ("link", "fading", "receiver") and PARAMETERS[key].numeric
    ]
    chosen = data.draw(st.lists(st.sampled_from(keys), min_size=2, max_size=4, unique=True))
    values = {key: data.draw(st.sampled_from(PARAMETERS[key].limits)) for key in chosen}
    session = SESSION.with_values(
        {**values, "receiver.modulation": "qpsk", "coding.scheme": data.draw(st.sampled_from(["none", "nr3"]))}
    )
    for page in PAGES.values():
        try:
            plot = page.build(Subject(session), no_progress)
        except InputError as error:
            assert len(str(error)) > 20
            continue
        for chart in plot.charts:
            for side in ("x", "y", "right")[: 2 + bool(chart.right)]:
                low, high = chart.span(side)
                assert np.isfinite([low, high]).all() and low < high, (page.name, side)
                assert low > 0 or not getattr(chart, side).log


@given(cameras)
def test_land_and_sea_are_filled_rightly_from_any_side(camera):
    rings = globe.earth_items(camera)[1].rings
    for name, (latitude_deg, longitude_deg) in (LAND | SEA).items():
        right, up, towards = globe.project(from_geodetic([latitude_deg], [longitude_deg], [0]), camera)[0]
        if towards > 0.1:
            assert sum(Path(ring).contains_point((right, up)) for ring in rings) % 2 == (name in LAND), name
            assert globe.place_at(right, up, camera) == pytest.approx((latitude_deg, longitude_deg), abs=1e-5)


def test_only_our_own_labels_become_markup():
    label = PAGES["ber"].build(Subject(SESSION), no_progress).charts[0].x.title
    assert rich_text(label) == "<i>E</i><sub><i>s</i></sub>/<i>N</i><sub>0</sub> (dB)"
    assert rich_text("<b>$x^2$") == "&lt;b&gt;$x^2$"


def test_the_maps_contour_passes_through_the_solved_delay():
    plot = PAGES["ber-map"].build(Subject(SESSION.with_values({"link.snr_db": 20})), no_progress)
    contour = next(item for item in plot.charts[0].items if isinstance(item, Curve))
    products = (contour.x * contour.y)[np.isfinite(contour.x)]
    assert products == pytest.approx(1.0248e-3 * 100, rel=0.01)  # the longest delay at 100 Hz, by brute force


@pytest.mark.parametrize("name", ["pass", "pass-offset", "ber", "pilots"])
def test_a_ber_that_is_too_low_to_see_is_told(name):
    for snr_db, told in ((35, True), (15, False)):
        session = SESSION.with_values({"fading.enabled": False, "link.snr_db": snr_db})
        assert ("below the axis" in " ".join(PAGES[name].build(Subject(session), no_progress).notes)) == told
