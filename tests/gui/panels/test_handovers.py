"""A constellation in the window: choosing it, the time cursor across it, and studying one of its passes."""

import json
import math

import numpy as np
import pytest

from sagin_gui.plots import globe
from sagin_gui.plots.description import Curve, Subject
from sagin_gui.plots.pages import PAGES
from sagin_model.base.work import no_progress
from sagin_model.files.elements.omm import omm_from_element_set
from sagin_model.session.session import Session
from sagin_model.studies.track import shown_track
from tests.gui.driver import LEFT
from tests.model.columns import geometry, served
from tests.model.columns.links import ADAPTIVE, LINK
from tests.model.columns.served import MEMBERS, SERVED

START_S, SPAN_S = SERVED.window.start.timestamp(), 3600 * SERVED.window.hours


def _fraction(stretch, share=0.5):
    _, start_s, end_s = served.stretches()
    return (start_s[stretch] + share * (end_s[stretch] - start_s[stretch]) - START_S) / SPAN_S


def _seen(stretch, fraction):
    flight = geometry.Flight(SERVED.with_values({"orbit.omm": MEMBERS[served.stretches()[0][stretch]]}))
    return flight.look(START_S + fraction * SPAN_S)


@pytest.fixture
def serving(user):
    user.document.load(Session(SERVED))
    user.choose_layout("Constellation")
    return user


def test_a_file_or_what_the_search_has_left_becomes_the_constellation(user, qtbot, tmp_path):
    (path := tmp_path / "members.json").write_text(json.dumps(list(map(omm_from_element_set, MEMBERS))))
    user.document.load(Session(ADAPTIVE))
    user.will_choose(path)
    user.docks.handovers.satellites.menu().actions()[0].trigger()
    user.settle()
    assert user.document.scenario.constellation.satellites.element_sets == tuple(MEMBERS)
    assert user.window.layouts.current == "Constellation" and "handovers" in user.in_sight()
    assert "4 MEMBER satellites" in user.window.windowTitle()
    user.docks.catalog.bring_forward()
    user.docks.catalog.search.setText("80002")
    qtbot.mouseClick(user.docks.catalog.serve, LEFT)
    user.settle()
    assert user.document.scenario.constellation.satellites.element_sets == (MEMBERS[2],)
    user.command("Undo")
    assert len(user.document.scenario.constellation.satellites.element_sets) == 4


def test_with_none_the_panels_say_how_to_get_one(user):
    user.choose_layout("Constellation")
    assert user.view("handovers").listing is None and "The pass" in user.window.verdict.words
    user.docks.handovers.satellites.menu().actions()[2].trigger()
    user.settle()
    assert "Walker delta 53:1584/72/1" in user.view("handovers").listing.summary


def test_the_cursor_spans_the_window_and_reads_the_serving_satellite(serving):
    for stretch in (0, 2, 3):
        serving.workspace.cursor.move_to(fraction := _fraction(stretch, 0.3))
        elevation_deg, azimuth_deg, _ = _seen(stretch, fraction)
        assert serving.readings()[1] == f"el {elevation_deg:.1f}°"
        x, y = serving.docks.orbit.sky.plot.charts[0].follower.at(fraction)
        assert (90 - math.hypot(x, y), math.degrees(math.atan2(x, y)) % 360) == pytest.approx(
            (elevation_deg, azimuth_deg), abs=0.05
        )
    serving.workspace.cursor.move_to(0)
    assert "No satellite" in serving.readings()
    assert f"{served.summary_columns()['coverage_pct'].value:.1f}% coverage" in serving.window.verdict.words


def test_a_click_on_a_stretch_studies_its_pass(serving):
    serving.click_row(serving.view("handovers").table, 3)
    cursor, scenario = serving.workspace.cursor, serving.document.scenario
    assert scenario.orbit.omm == MEMBERS[served.stretches()[0][3]]
    assert cursor.fraction == pytest.approx(_fraction(3), abs=1e-4)
    assert cursor.pass_fraction == pytest.approx(0.5, abs=1e-3)  # it serves for the whole of its pass
    serving.view("pass").charts[0].scrubbed.emit(0.25)
    assert cursor.fraction == pytest.approx(_fraction(3, 0.25), abs=1e-4)
    cursor.move_to(_fraction(0))
    assert math.isnan(cursor.pass_fraction)


def test_the_sky_has_the_stretch_at_the_cursor_and_its_neighbours():
    subject = Subject(Session(SERVED).with_screen(cursor_fraction=_fraction(1)))
    curves = {
        item.label: item for item in PAGES["sky"].build(subject, no_progress).charts[0].items if isinstance(item, Curve)
    }
    for label, ends in (("Serving", ((1, 0), (1, 1))), ("Last, next", ((0, 0), (2, 1)))):
        expected = [_seen(stretch, _fraction(stretch, share))[0] for stretch, share in ends]
        assert 90 - np.hypot(curves[label].x, curves[label].y)[[0, -1]] == pytest.approx(expected, abs=0.01)


def test_the_globe_says_who_serves_and_where_the_terminal_is():
    path, fraction = shown_track(SERVED, no_progress), _fraction(2)
    place = geometry.Flight(SERVED).terminal(START_S + fraction * SPAN_S)
    assert globe.caption(path, path.at(fraction)).splitlines() == [
        f"MEMBER {served.stretches()[0][2]}",
        f"Terminal at {place.latitude.degrees:.1f}°N {place.longitude.degrees:.1f}°E",
    ]
    plot = PAGES["globe"].build(Subject(Session(SERVED).with_screen(cursor_fraction=fraction)), no_progress)
    curves = {item.label: item for item in plot.charts[0].items if isinstance(item, Curve)}
    apart = np.hypot(
        curves["Constellation"].x - curves["Satellite"].x, curves["Constellation"].y - curves["Satellite"].y
    )
    assert np.nanargmin(apart) == served.stretches()[0][2] and np.nanmin(apart) < 15 / 6378  # dots are 10 km out
    assert np.isfinite(curves["Route"].x).all()


def test_a_satellite_that_never_rises_is_drawn_where_it_is_highest():
    far = LINK.with_values({"terminal.latitude_deg": 5, "terminal.speed_m_s": 0})
    path, flight = shown_track(far, no_progress), geometry.Flight(far)
    time_s = far.window.start.timestamp() + np.linspace(0, 900, 901)
    assert path.at(0.5).time_s == pytest.approx(time_s[flight.look(time_s)[0].argmax()], abs=1)
    assert path.at(0.5).satellite_m == pytest.approx(flight.earth_fixed_m(path.at(0.5).time_s)[0], abs=1)
    plot = PAGES["globe"].build(Subject(Session(far)), no_progress)
    curves = {item.label: item for item in plot.charts[0].items if isinstance(item, Curve)}
    assert "Line of sight" not in curves and "footprint" in plot.notes[0]
    assert np.isfinite([curves["Satellite"].x, curves["Terminal"].x]).all()
