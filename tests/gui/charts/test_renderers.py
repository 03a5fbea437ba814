"""Both renderers put a described item where its values say.

An item is drawn alone, as the only thing in colour. Its pixels are read off against the labelled ticks.
"""

import re
from dataclasses import dataclass, replace

import matplotlib
import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QPointF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from sagin_gui.charts.chart import ChartView
from sagin_gui.charts.reading import reading_at
from sagin_gui.export.figure import draw_plot, new_figure, print_style
from sagin_gui.export.sizes import FigureSize
from sagin_gui.plots.description import Axis, Chart, Curve, Field, Follower, Patch, Plot, Rule
from sagin_gui.plots.palette import COLOUR_MAP
from sagin_gui.runtime.redraw_queue import RedrawQueue
from sagin_gui.window.start import prepare_application

FRACTION = 0.25
WITHIN_PX = 3  # half a line's width, and rounding
_POWERS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")
SIZES = {"ms": 1e-3, "kHz": 1e3, "ns": 1e-9, "": 1}
X, LEFT = Axis("Across", "ms", 1e-3, limits=(1e-3, 0.1)), Axis("Left", "kHz", 1e3, limits=(100, 120e3))
RIGHT = Axis("Right", "ns", 1e-9, limits=(1e-9, 300e-9))
AXES = {
    "log x and left": (replace(X, log=True), replace(LEFT, log=True), RIGHT),
    "log right": (X, LEFT, replace(RIGHT, log=True)),
}
LINE = Curve([10e-3, 20e-3, 30e-3], [20e3, 5e3, 40e3], name="Line")
RIGHT_LINE = Curve([35e-3, 45e-3], [15e-9, 80e-9], name="Other", right=True)
# Each item, and the least and greatest x and y that it should cover. A marker or a rule has one middle.
EXTENTS = [
    (LINE, (10e-3, 30e-3), (5e3, 40e3)),
    (RIGHT_LINE, (35e-3, 45e-3), (15e-9, 80e-9)),
    (Curve([52e-3], [9e3], dash="none", marker="s"), (52e-3,), (9e3,)),
    (Curve([58e-3], [20e3], dash="none", marker=".", low=[8e3], high=[45e3]), (58e-3,), (8e3, 45e3)),
    (Patch((np.array([[2e-3, 1e4], [6e-3, 1e4], [6e-3, 3e4], [2e-3, 3e4]]),), "exact"), (2e-3, 6e-3), (1e4, 3e4)),
    (Rule(70e3, colour="exact", dash="solid"), X.limits, (70e3,)),
    (Rule(80e-3, vertical=True, colour="exact", dash="solid"), (80e-3,), LEFT.limits),
    (Rule(40e-9, colour="exact", dash="solid", right=True), X.limits, (40e-9,)),
    (Curve([58e-3], [50e-9], dash="none", marker=".", right=True, low=[2e-8], high=[9e-8]), (58e-3,), (2e-8, 9e-8)),
    (Follower(np.array([60e-3, 92e-3]), np.array([10e3, 50e3])), (68e-3,), (20e3,)),
    (Follower(np.array([60e-3, 92e-3])), (68e-3,), LEFT.limits),
]


@dataclass
class Picture:
    """Pixels, and for each axis's title its ticks' texts and places in pixels from the top left."""

    rgb: np.ndarray
    ticks: dict[str, list[tuple[str, float]]]

    def place_px(self, axis, values):
        name = next(title for title in self.ticks if title.startswith(axis.label))
        unit = "".join(re.findall(r"\((.*)\)", name))
        scale = np.log10 if axis.log else np.asarray
        numbers, places_px = zip(*((number_in(text), place_px) for text, place_px in self.ticks[name]), strict=True)
        line = np.polynomial.Polynomial.fit(scale(numbers), places_px, 1)
        assert line(scale(numbers)) == pytest.approx(places_px, abs=1), "The ticks are not evenly scaled."
        return line(scale(np.divide(values, SIZES[unit])))

    def coloured_px(self, x, y):
        """Return the columns and the rows of the pixels inside the axes that are not grey."""
        rows, columns = np.add(np.nonzero(np.ptp(self.rgb, axis=2) > 40), 0.5)
        (left, right), (bottom, top) = self.place_px(x, x.limits), self.place_px(y, y.limits)
        inside = (left < columns) & (columns < right) & (top < rows) & (rows < bottom)
        return columns[inside], rows[inside]


def number_in(text):
    if power := re.search(r"10(?:\^\{(.+?)\}|([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))", text):
        return 10.0 ** int((power[1] or power[2]).translate(_POWERS))
    return float(text.translate(_POWERS))


@pytest.fixture
def chart_view(qapp):
    prepare_application()
    holder = QWidget()
    view = ChartView(RedrawQueue(holder))
    view.setParent(holder)
    view.resize(700, 500)
    holder.show()
    yield view
    holder.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def on_screen(chart, view):
    view.set_chart(chart)
    while view.parent().findChild(RedrawQueue).busy:
        QCoreApplication.processEvents()
    view.set_fraction(FRACTION)
    image = view.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    rgb = np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]
    ticks = {}
    for axis in (item for item in view.scene().items() if isinstance(item, pg.AxisItem)):
        with QPainter(image) as painter:
            texts = axis.generateDrawSpecs(painter)[2]
        middles = [(text, view.mapFromScene(axis.mapToScene(box.center()))) for box, _, text in texts]
        along = "x" if axis.orientation == "bottom" else "y"
        ticks[axis.label.toPlainText()] = [(text, getattr(middle, along)()) for text, middle in middles]
    return Picture(rgb, ticks)


def in_print(chart, _):
    size = FigureSize("", 7, 10)
    with print_style(size, ()):
        figure = new_figure(7, 5)
        figure.set_layout_engine(None)  # it would draw everything twice
        draw_plot(figure, Plot((chart,), {}), size)[0].draw_follower(FRACTION)
        figure.canvas.draw()
        rgb, ticks = np.array(figure.canvas.buffer_rgba())[..., :3], {}
        for axes in figure.axes:
            for index, axis in enumerate((axes.xaxis, axes.yaxis)):
                low, high = axis.get_view_interval()
                shown = [label for label in axis.get_ticklabels() if low <= label.get_position()[index] <= high]
                places_px = [label.get_transform().transform(label.get_position())[index] for label in shown]
                places_px = len(rgb) - np.array(places_px) if index else places_px
                ticks[axis.get_label_text()] = [
                    (label.get_text(), px) for label, px in zip(shown, places_px, strict=True)
                ]
    return Picture(rgb, ticks)


@pytest.mark.parametrize("axes", AXES.values(), ids=AXES)
@pytest.mark.parametrize("render", [on_screen, in_print])
def test_each_item_lies_where_the_ticks_say(render, axes, chart_view):
    x, left, right = axes
    for item, *extents in EXTENTS:
        items, follower = ((), item) if isinstance(item, Follower) else ((item,), None)
        picture = render(Chart(x, left, items, right, follower=follower), chart_view)
        y, found = right if getattr(item, "right", False) else left, picture.coloured_px(x, left)
        for axis, values, found_px in zip((x, y), extents, found, strict=True):
            ends_px = np.array([found_px.min(), found_px.max()])
            wanted_px = np.sort(picture.place_px(axis, values))
            assert (ends_px if len(values) > 1 else [ends_px.mean()]) == pytest.approx(wanted_px, abs=WITHIN_PX), item
        if item is LINE:  # it dips in its middle, so it is neither mirrored nor turned over
            assert found[0][found[1].argmax()] == pytest.approx(picture.place_px(x, 20e-3), abs=WITHIN_PX)


@pytest.mark.parametrize("log", [False, True], ids=["linear", "log"])
@pytest.mark.parametrize("render", [on_screen, in_print])
def test_a_field_has_the_colour_that_its_bar_gives_to_each_value(render, log, chart_view):
    x, y, _ = AXES["log x and left" if log else "log right"]
    spacing = np.geomspace if log else np.linspace
    across, up = np.meshgrid(np.linspace(0, 1, 31), np.linspace(0, 1, 21))
    share = 0.7 * across + 0.3 * up**2
    bar = Axis("Value", log=log, limits=(1e-4, 1))
    field = Field(spacing(*x.limits, 31), spacing(*y.limits, 21), 1e-4 ** (1 - share) if log else share, bar)
    picture = render(Chart(x, y, (field,)), chart_view)
    colours = 255 * matplotlib.colormaps[COLOUR_MAP](np.linspace(0, 1, 256))[:, :3]
    for row, column in ((3, 4), (17, 6), (5, 26)):
        x_px, y_px = int(picture.place_px(x, field.x[column])), int(picture.place_px(y, field.y[row]))
        found = np.abs(colours - picture.rgb[y_px, x_px]).sum(axis=1).argmin() / 255
        assert found == pytest.approx(share[row, column], abs=1 / 30)  # print has 30 bands of colour
        beside_px = picture.rgb[int(picture.place_px(bar, field.z[row, column]))].astype(int)
        in_bar = beside_px[int(picture.place_px(x, x.limits[1])) + 3 :]
        assert np.abs(in_bar - picture.rgb[y_px, x_px]).max(axis=1).min() < 12  # of 255: one band


@pytest.mark.parametrize("axes", AXES.values(), ids=AXES)
def test_hovering_reads_a_point_in_the_units_of_its_own_axis(axes, chart_view):
    x, left, right = axes
    picture = on_screen(Chart(x, left, (LINE, RIGHT_LINE), right), chart_view)
    for curve, axis, text in ((LINE, left, "Line: 5 kHz\nat 20 ms"), (RIGHT_LINE, right, "Other: 80 ns\nat 45 ms")):
        pointer = QPointF(picture.place_px(x, curve.x[1]), picture.place_px(axis, curve.y[1]))
        assert reading_at(chart_view.placement, chart_view.to_pixels(), pointer)[1] == text
