"""A described plot as a figure for print: on white, with embedded fonts."""

import io
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure, SubFigure

from sagin_gui.export.drawing import ChartDrawing
from sagin_gui.export.fonts import font_families
from sagin_gui.export.legends import add_legends
from sagin_gui.export.sizes import FigureSize
from sagin_gui.plots.description import Label, Plot
from sagin_gui.plots.palette import colour_of

_ONE_AT_A_TIME = RLock()  # matplotlib's settings are global
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}  # the same session gives the same bytes
for chatty in ("fontTools", "matplotlib.font_manager"):
    logging.getLogger(chatty).setLevel(logging.ERROR)


def figure_files(plot: Plot, size: FigureSize, formats: Iterable[str], dpi: int) -> dict[str, bytes]:
    """Return the content of a file in each format."""
    files = {}
    with print_style(size, plot_texts(plot)):
        figure = new_figure(size.width_in, size.height_in or height_in(plot, size))
        draw_plot(figure, plot, size)
        lay_out_once(figure)
        for file_format in formats:
            stream = io.BytesIO()
            figure.savefig(stream, format=file_format, dpi=dpi, metadata=_NO_DATE.get(file_format))
            files[file_format] = stream.getvalue()
        release(figure)
    return files


@contextmanager
def print_style(size: FigureSize, texts: Iterable[str]) -> Iterator[None]:
    """Set matplotlib up for one size of figure, whatever the user's own settings file says."""
    scale = size.font_pt / 8
    settings: dict[Any, Any] = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    settings |= {
        "font.size": size.font_pt,
        "mathtext.fontset": "stix" if size.serif else "dejavusans",
        "pdf.fonttype": 42,
        "svg.hashsalt": "sagin",
        "axes.titlesize": "medium",
        "axes.axisbelow": True,
        "axes.linewidth": 0.5 * scale,
        "axes.labelpad": 2.5 * scale,
        "grid.color": colour_of("grid"),
        "grid.linewidth": 0.5 * scale,
        "legend.frameon": False,
        "legend.borderpad": 0,
        "legend.borderaxespad": 0.3,
        "legend.columnspacing": 1.1,
        "legend.handletextpad": 0.5,
        "legend.handlelength": 2.3,
        "legend.labelspacing": 0.25,
    }
    for ticks in ("xtick", "ytick"):
        settings |= {
            f"{ticks}.direction": "in",
            f"{ticks}.major.width": 0.5 * scale,
            f"{ticks}.minor.width": 0.4 * scale,
        }
    with (
        _ONE_AT_A_TIME,
        font_families(texts, size.serif) as families,
        matplotlib.rc_context(settings | {"font.family": families}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")  # drawn as a box
        yield


def new_figure(width_in: float, height_in: float) -> Figure:
    figure = Figure((width_in, height_in), layout="constrained", facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def lay_out_once(figure: Figure) -> None:
    """Fix the layout, which matplotlib would otherwise work out again, by a whole extra drawing, for every save."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)


def release(figure: Figure) -> None:
    """Free a figure's pixels now. They hang in reference cycles, which are collected only many figures later."""
    vars(figure.canvas).pop("renderer", None)
    figure.clear()


def plot_texts(plot: Plot) -> list[str]:
    """Return every text that may hold a name which the user chose."""
    texts = [key.label for chart in plot.charts for key in chart.legend()]
    for chart in plot.charts:
        texts += [chart.title, *(item.text for item in chart.items if isinstance(item, Label))]
        texts += [text for axis in (chart.x, chart.y, chart.right) if axis for text in (axis.title, *axis.categories)]
    return texts


def height_in(plot: Plot, size: FigureSize) -> float:
    """A wide figure is flatter than a narrow one; and charts that stand side by side are stacked in a narrow one."""
    pins = {key.label for chart in plot.charts for key in chart.legend() if key.pinned}
    letters_in_row = size.width_in * 125 / size.font_pt
    legend_in = sum(1 + len(label) // letters_in_row for label in pins) * 1.25 * size.font_pt / 72
    legend_in *= plot.legend_place in ("above", "below")
    if plot.side_by_side:
        return size.width_in * plot.aspect * (1 if _is_wide(size) else 3.1) + legend_in
    return size.width_in * plot.aspect * (0.68 if _is_wide(size) else 1) + legend_in


def draw_plot(figure: Figure | SubFigure, plot: Plot, size: FigureSize) -> list[ChartDrawing]:
    """Draw the charts with their legends."""
    count, in_row = len(plot.charts), plot.side_by_side and _is_wide(size)
    grid = figure.subplots(*((1, count) if in_row else (count, 1)), squeeze=False, sharex=not plot.side_by_side)
    width_in = size.width_in / (count if in_row else 1)
    drawings = [
        ChartDrawing(axes, chart, size.font_pt / 8, width_in)
        for axes, chart in zip(grid.flat, plot.charts, strict=True)
    ]
    add_legends(figure, plot, drawings, size, width_in)
    for drawing in drawings:
        if not plot.side_by_side and drawing is not drawings[-1]:
            drawing.axes.set_xlabel("")
    if not plot.side_by_side:
        figure.align_ylabels()
    return drawings


def _is_wide(size: FigureSize) -> bool:
    return size.width_in / size.font_pt > 0.6
