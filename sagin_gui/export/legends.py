"""The legends of a printed figure."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from sagin_gui.export.drawing import ChartDrawing, as_text
from sagin_gui.export.sizes import FigureSize
from sagin_gui.plots.description import Curve, Math, Plot
from sagin_gui.plots.palette import colour_of

_BLANK = Curve((), (), dash="none")
_OVER_CHART = {"loc": "lower center", "bbox_to_anchor": (0.5, 1)}
_BOXED = {"frameon": True, "fancybox": False, "framealpha": 1, "borderpad": 0.4, "borderaxespad": 0.6}
_MOST_COLUMNS, _MOST_ROWS_INSIDE, _MOST_ROWS_IN_GROUP = 6, 8, 5


def add_legends(
    figure: Figure | SubFigure, plot: Plot, drawings: list[ChartDrawing], size: FigureSize, width_in: float
) -> None:
    """Put the keys where the plot asks. Above the charts, each `width_in` wide, they cover no curve."""
    place, whole = plot.legend_place, _Room(drawings[0], size.width_in, size.font_pt)
    if place == "none":
        return
    if " " in place:  # a corner
        for drawing in drawings[:1] if plot.shares_legend else drawings:
            _Room(drawing, width_in - 0.7 * size.font_pt / 8, size.font_pt).fill_corner(drawing.chart.legend(), place)
        return
    if place == "right" and plot.shares_legend:
        beside = _Room(drawings[0], 0.45 * size.width_in, size.font_pt)
        beside.fill(figure, iter([(plot.charts[0].legend(), 1)]), {"loc": "outside right center"})
        return
    # A pin's long key would force all the others into one column, so pins go underneath.
    pins = list({key.label: key for chart in plot.charts for key in chart.legend() if key.pinned}.values())
    if place == "below" and plot.shares_legend:
        whole.fill_rows(figure, [*_own_keys(drawings[0]), *pins], {"loc": "outside lower center"})
        return
    whole.fill_rows(figure, pins, {"loc": "outside lower center"})
    if plot.shares_legend:
        whole.fill_rows(figure, _own_keys(drawings[0]), {"loc": "outside upper center"})
        return
    for drawing in drawings:
        room_in = width_in - (1.0 if drawing.chart.right else 0.6 if drawing.chart.frame else 0) * size.font_pt / 8
        _Room(drawing, room_in, size.font_pt).fill_rows(drawing.axes, _own_keys(drawing), _OVER_CHART)
        _lift_title_over_legend(drawing.axes)


@dataclass(frozen=True)
class _Room:
    """The width that a legend may take."""

    drawing: ChartDrawing
    width_in: float
    font_pt: float

    def fill_rows(self, owner: Any, keys: list[Curve], place: dict[str, Any]) -> None:
        """Use one row if it fits; or else columns that keep each family together; or as many columns as fit."""

        def layouts() -> Iterator[tuple[list[Curve], int]]:
            if len(keys) <= _MOST_COLUMNS or any(key.group for key in keys):
                yield keys, len(keys)
            if any(key.group == "colours" for key in keys):
                yield from (_by_group(keys, rows) for rows in range(2, _MOST_ROWS_IN_GROUP + 1))
            yield from ((keys, columns) for columns in range(min(len(keys), _MOST_COLUMNS), 0, -1))

        self.fill(owner, layouts(), place)

    def fill_corner(self, keys: list[Curve], corner: str) -> None:
        layouts = [(keys, 2), (keys, 1)] if len(keys) > _MOST_ROWS_INSIDE else [(keys, 1)]
        place = {"loc": corner, "edgecolor": colour_of("reference"), **_BOXED}
        if legend := self.fill(self.drawing.front_axes, iter(layouts), place):
            legend.get_frame().set_linewidth(matplotlib.rcParams["axes.linewidth"])
            legend.set_in_layout(False)

    def fill(self, owner: Any, layouts: Iterator[tuple[list[Curve], int]], place: dict[str, Any]) -> Any:
        """Draw the first that fits of these keys and numbers of columns, or else the last."""
        legend, letters = None, round(self.width_in * 125 / self.font_pt) - 4
        for keys, columns in layouts:
            if not keys:
                break
            if legend:
                legend.remove()
            legend = owner.legend(
                list(map(self.drawing.legend_handle, keys)), ["label"] * len(keys), ncols=columns, **place
            )
            for text, key in zip(legend.get_texts(), keys, strict=True):
                text.set_text(_wrapped(key, letters))  # afterwards, as matplotlib drops a label with a leading _
            if legend.get_window_extent().width <= (self.width_in - 0.1) * self.drawing.axes.figure.dpi:
                break
        return legend


def _by_group(keys: list[Curve], rows: int) -> tuple[list[Curve], int]:
    """Return the keys with blanks between them, so that the colours and the lines each begin a column."""
    padded: list[Curve] = []
    for _, group in groupby(keys, lambda key: key.group == "colours"):
        padded += group
        padded += [_BLANK] * (-len(padded) % rows)
    return padded, len(padded) // rows


def _lift_title_over_legend(axes: Axes) -> None:
    if (legend := axes.get_legend()) and axes.get_title():
        top_pt = (legend.get_window_extent().y1 - axes.bbox.y1) * 72 / axes.figure.dpi
        axes.set_title(axes.get_title(), pad=top_pt + 0.5 * matplotlib.rcParams["font.size"])


def _own_keys(drawing: ChartDrawing) -> list[Curve]:
    return [key for key in drawing.chart.legend() if not key.pinned]


def _wrapped(key: Curve, width: int) -> str:
    return as_text(key.label if isinstance(key.label, Math) else textwrap.fill(key.label, max(width, 12), max_lines=4))
