"""A figure's ranges, names, hidden curves and legend, as they are printed."""

import io
from contextlib import contextmanager
from functools import cache
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from sagin_gui.export.figure import draw_plot, height_in, new_figure, print_style
from sagin_gui.export.finishing import finished, free_axes, identity, named_curves
from sagin_gui.export.folder import Output, figure_file
from sagin_gui.export.report import report_bytes
from sagin_gui.export.sizes import SIZES
from sagin_gui.plots.description import Curve, Subject
from sagin_gui.plots.pages import PAGES
from sagin_model.base.work import no_progress
from sagin_model.session.figures import CurveChoice, FigureChoices, LegendPlace, SizeName
from tests.model.session.test_figures import SESSION

QPSK, LIGHT = "receiver.modulation=qpsk", "shadowing=light"
KEYS = ["QPSK", "16-QAM", "64-QAM", "Light shadowing", "Heavy shadowing", "Simulated, 95%", "Target"]


@cache
def plot(name="ber", pinned=False):
    session = SESSION if pinned else SESSION.with_view(pins=())
    return PAGES[name].build(Subject(session), no_progress)


def chosen(source, *curves, **others):
    return finished(source, FigureChoices(page="", curves=curves, **others))


def hide(*keys):
    return [CurveChoice(curve=key, hidden=True) for key in keys]


def names(source):
    curves = (item for chart in source.charts for item in chart.items if isinstance(item, Curve) and np.size(item.x))
    return {curve.name or curve.label for curve in curves}


def labels(source):
    return [key.label for key in source.charts[0].legend() if "upper bound" not in key.label]


@contextmanager
def printed(source):
    size = SIZES["one-column"]
    with print_style(size, ()):
        figure = new_figure(size.width_in, height_in(source, size))
        drawings = draw_plot(figure, source, size)
        figure.draw_without_rendering()
        yield figure, [drawing.axes for drawing in drawings]


def test_no_choice_changes_nothing():
    assert finished(plot(), FigureChoices(page="ber")).charts[0].looks_like(plot().charts[0])
    assert labels(plot()) == KEYS and set(get_args(SizeName)) == set(SIZES)


def test_a_hidden_key_takes_its_curves_and_points_but_not_the_data():
    source = chosen(plot(), *hide(QPSK, "Target"))
    assert names(source) == {name for name in names(plot()) if "QPSK" not in name}
    assert labels(source) == KEYS[1:-1] and source.data is plot().data


def test_a_key_goes_with_the_last_of_its_curves():
    light, heavy = (f"exact, {QPSK}, shadowing={name}" for name in ("light", "heavy"))
    assert labels(chosen(plot(), *hide(light))) == KEYS
    assert names(chosen(plot(), *hide(light))) == {name for name in names(plot()) if "QPSK, Light" not in name}
    assert labels(chosen(plot(), *hide(light, heavy))) == KEYS[1:]


def test_hiding_the_simulation_leaves_no_marker_even_in_the_legend():
    assert not any(getattr(item, "marker", "") for item in chosen(plot(), *hide("simulated")).charts[0].items)


@pytest.mark.parametrize("name", ["ber", "pass", "pilots", "correlation-delay"])
def test_a_hidden_pin_goes_from_every_chart(name):
    source = plot(name, pinned=True)
    keys = [identity(key) for key in named_curves(source) if key.pinned and key.label]
    assert keys and not any("Late pilot" in each for each in names(chosen(source, *hide(*keys))))


def test_names_are_printed_as_typed_and_an_empty_one_leaves_the_legend():
    renamed = {QPSK: "_$4$-QAM <b>", LIGHT: "", f"exact, {QPSK}, {LIGHT}": "Best"}
    choices = FigureChoices(page="ber", curves=[CurveChoice(curve=key, label=label) for key, label in renamed.items()])
    text = PdfReader(io.BytesIO(figure_file(plot(), choices, Output(("pdf",)), no_progress))).pages[0].extract_text()
    assert "_$4$-QAM <b>" in text and "Best" in text and "Light" not in text and "QPSK" not in text
    assert names(finished(plot(), choices)) == names(plot())


def test_ranges_are_in_the_unit_of_the_data_and_stacked_charts_share_theirs():
    axes = {(free.chart, free.side): free for free in free_axes(plot("pass"))}
    start_s = axes[0, "x"].whole[0]
    ranges = (axes[0, "x"].ranged(start_s + 10, start_s + 70), axes[1, "y"].ranged(1e-3, 2e-3))
    with printed(chosen(plot("pass"), ranges=ranges)) as (_, drawn):
        assert [each.get_xlim() for each in drawn] == [(start_s + 10, start_s + 70)] * 3
        assert drawn[1].get_ylim() == pytest.approx((1, 2)) and drawn[1].get_ylabel() == "Delay (ms)"


def test_a_range_lapses_on_another_quantity_or_pass():
    for name, change in (("ber", {"axis": "Pilot delay"}), ("pass", {"low": 0, "high": 60})):
        free = next(free_axes(plot(name)))
        other = free.ranged(free.whole[0] + 1, free.whole[1]).model_copy(update=change)
        assert chosen(plot(name), ranges=(other,)).charts[0].x == plot(name).charts[0].x


@pytest.mark.parametrize("place", get_args(LegendPlace))
def test_the_legend_stands_where_it_is_put(place):
    with printed(chosen(plot(), legend=place)) as (figure, (axes,)):
        boxes = [legend.get_window_extent() for legend in (*figure.legends, axes.get_legend()) if legend]
        frame, page = axes.bbox.frozen(), figure.bbox.frozen()
    assert len(boxes) == (place != "none")
    for box in boxes:
        assert page.contains(*box.min) and page.contains(*box.max)
        outside = {"above": box.y0 > frame.y1, "below": box.y1 < frame.y0, "right": box.x0 > frame.x1}
        if place in outside:
            assert outside[place]
        else:
            across, up = (box.min + box.max) - (frame.min + frame.max)
            assert frame.contains(*box.min) and frame.contains(*box.max)
            assert place == f"{'upper' if up > 0 else 'lower'} {'right' if across > 0 else 'left'}"


def test_the_report_takes_a_legend_in_any_place():
    plots = {name: chosen(plot(name), legend=place) for name, place in (("ber", "right"), ("pass", "lower left"))}
    pages = PdfReader(io.BytesIO(report_bytes(Subject(SESSION), plots, no_progress))).pages
    assert all(word in pages[-1].extract_text() for word in ("Heavy shadowing", "Circular form"))


@settings(max_examples=12)
@given(st.sampled_from(["ber", "ber-map", "pass", "budget", "orbit-plane", "sky"]), st.data())
def test_any_choices_give_a_figure(name, data):
    ends = st.lists(
        st.sampled_from([-1e100, -1, 0, 1e-90, 1e-3, 1, 1 + 1e-9, 1e100]), min_size=2, max_size=2, unique=True
    )
    ranges = [free.ranged(*sorted(data.draw(ends))) for free in free_axes(plot(name)) if data.draw(st.booleans())]
    curves = hide(*(identity(key) for key in named_curves(plot(name)) if data.draw(st.booleans())))
    choices = FigureChoices(
        page=name, ranges=ranges, curves=curves, legend=data.draw(st.sampled_from(get_args(LegendPlace)))
    )
    assert figure_file(plot(name), choices, Output(("png",), "one-column", 50), no_progress).startswith(b"\x89PNG")
