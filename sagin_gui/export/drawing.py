"""Drawing one described chart on matplotlib axes."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import LogFormatterSciNotation, LogLocator, MaxNLocator, NullFormatter, ScalarFormatter
from numpy.typing import NDArray

from sagin_gui.plots.axes import clock_ticks
from sagin_gui.plots.description import DASH_PATTERNS, Axis, Chart, Curve, Field, Item, Label, Math, Patch, Rule
from sagin_gui.plots.palette import COLOUR_MAP, colour_of
from sagin_model.base.arrays import FloatArray

_COLOUR_BANDS = 30
_MARKER_SIZES = {".": 0.5, "*": 2.0}


def as_text(text: str) -> str:
    """Return text for matplotlib: only our own `Math` may hold mathematics."""
    return text if isinstance(text, Math) else text.replace("$", r"\$")


def _within(values: FloatArray, limits: tuple[float, float]) -> NDArray[np.bool_]:
    return np.isclose(values, np.clip(values, min(limits), max(limits)), rtol=1e-9, atol=0)


class ChartDrawing:
    """`scale` is the font size over 8 pt; lines and markers grow with it."""

    def __init__(self, axes: Axes, chart: Chart, scale: float, width_in: float) -> None:
        self.axes, self.chart, self._scale = axes, chart, scale
        self._right = axes.twinx() if chart.right else axes
        self._most_ticks = max(3, round(width_in * 1.7 / scale))
        self._set_axis(axes.xaxis, chart.x, chart.span("x"))
        self._set_axis(axes.yaxis, chart.y, chart.span("y"))
        if chart.right:
            self._set_axis(self._right.yaxis, chart.right, chart.span("right"))
        if chart.equal:
            axes.set_aspect("equal")
        if not chart.frame:
            axes.set_axis_off()
        if chart.title:
            axes.set_title(as_text(chart.title))
        axes.grid(axis="x" if chart.y.categories else "both")
        for item in chart.items:
            self.draw(item)

    @property
    def front_axes(self) -> Axes:
        return self._right

    def draw(self, item: Item) -> list[Artist]:
        x, y = self.chart.x, self.chart.y
        if isinstance(item, Curve):
            return self._curve(item)
        if isinstance(item, Rule):
            style = self._style(Curve((), (), "", item.colour, item.dash, width=0.6))
            if item.vertical:
                return [self.axes.axvline(item.value / x.scale, **style)]
            axes, axis = self._side(item)
            return [axes.axhline(item.value / axis.scale, **style)]
        if isinstance(item, Patch):
            return self._patch(item)
        if isinstance(item, Label):
            across, up = (
                ("left", "center", "right")[int(2 * item.anchor[0])],
                ("bottom", "center", "top")[int(2 * item.anchor[1])],
            )
            return [self.axes.text(item.x / x.scale, item.y / y.scale, as_text(item.text), ha=across, va=up)]
        return self._field(item)

    def draw_follower(self, fraction: float) -> list[Artist]:
        if self.chart.follower is None:
            return []
        x, y = self.chart.follower.at(fraction)
        return self.draw(
            Rule(x, "", True, "cursor", "solid") if y is None else Curve([x], [y], "", "cursor", "none", "o")
        )

    def legend_handle(self, key: Curve) -> Line2D:
        return Line2D([], [], **self._style(key))

    def _side(self, item: Curve | Rule) -> tuple[Axes, Axis]:
        return (self._right, self.chart.right) if item.right and self.chart.right else (self.axes, self.chart.y)

    def _style(self, curve: Curve) -> dict[str, Any]:
        colour, lined = colour_of(curve.colour), curve.dash != "none"
        size = 3.6 * self._scale * _MARKER_SIZES.get(curve.marker, 1) * (1 if lined else curve.width)
        return {
            "color": colour,
            "linewidth": 1.1 * self._scale * curve.width,
            "linestyle": (0, DASH_PATTERNS[curve.dash]) if lined and curve.dash != "solid" else curve.dash,
            "marker": "o" if curve.marker == "." else curve.marker or None,
            "markersize": size,
            "markeredgewidth": 0 if curve.marker in ".*" else 0.7 * self._scale,
            "markerfacecolor": "white" if lined and not curve.filled else colour,
        }

    def _curve(self, curve: Curve) -> list[Artist]:
        axes, axis = self._side(curve)
        x, y, style = self.chart.x.shown(curve.x), axis.shown(curve.y), self._style(curve)
        shown_y = y
        if curve.low is not None:  # a simulated point on the frame is drawn whole, and none outside it
            shown_y = np.where(_within(x, axes.get_xlim()) & _within(y, axes.get_ylim()), y, np.nan)
            style |= {"clip_on": False, "in_layout": False, "zorder": 3}
        artists: list[Artist] = list(axes.plot(x, shown_y, markevery=curve.marked_rows(), **style))
        if curve.low is not None and curve.high is not None and len(x):
            low = np.where(np.isnan(y), np.nan, np.nan_to_num(axis.shown(curve.low), nan=axes.get_ylim()[0]))
            artists.append(axes.vlines(x, low, axis.shown(curve.high), style["color"], linewidth=0.8 * self._scale))
        return artists

    def _patch(self, patch: Patch) -> list[Artist]:
        scale = (self.chart.x.scale, self.chart.y.scale)
        outline = Path.make_compound_path(*(Path(ring / scale) for ring in patch.rings))
        colour = colour_of(patch.colour)
        return [self.axes.add_artist(PathPatch(outline, facecolor=colour, alpha=patch.opacity, linewidth=0))]

    def _field(self, field: Field) -> list[Artist]:
        assert field.axis.limits
        low, high = field.axis.limits
        levels = (np.geomspace if field.axis.log else np.linspace)(low, high, _COLOUR_BANDS + 1)
        norm = (LogNorm if field.axis.log else Normalize)(low, high)
        x, y, z = self.chart.x.shown(field.x), self.chart.y.shown(field.y), np.clip(field.z, low, high)
        bands = self.axes.contourf(x, y, z, levels, norm=norm, cmap=COLOUR_MAP, zorder=1.5)
        # Edges in a band's own colour hide the seams that PDF viewers draw between bands.
        bands.set(edgecolor="face", linewidth=0.4)
        ticks = LogLocator(numticks=8) if field.axis.log else MaxNLocator(5, steps=[1, 2, 5, 10])
        bar = self.axes.figure.colorbar(bands, ax=self.axes, label=as_text(field.axis.title), pad=0.02, ticks=ticks)
        if bar.solids:
            bar.solids.set(rasterized=False, edgecolor="face", linewidth=0.4)
        return [bands]

    def _set_axis(self, drawn: DrawnAxis, axis: Axis, span: tuple[float, float]) -> None:
        name = "x" if drawn is self.axes.xaxis else "y"
        if axis.log:
            drawn.axes.set(**{f"{name}scale": "log"})
            drawn.set_major_locator(LogLocator(numticks=8))
            if span[1] / span[0] >= 10:
                drawn.set_minor_formatter(NullFormatter())
                if np.floor(np.log10(span[1])) <= np.ceil(np.log10(span[0])):  # one label alone gives no scale
                    drawn.set_major_locator(LogLocator(subs=(1, 3)))
                    drawn.set_major_formatter(LogFormatterSciNotation(minor_thresholds=(np.inf, np.inf)))
        elif axis.clock:
            ticks = clock_ticks(*span, self._most_ticks, axis.clock == "local")
            drawn.set_ticks([place for place, _ in ticks], [text for _, text in ticks])
        elif axis.categories:
            drawn.set_ticks(range(len(axis.categories)), list(map(as_text, axis.categories)))
        else:
            steps = [1, 1.5, 3, 6, 9, 10] if axis.unit == "°" and span[1] - span[0] > 45 else [1, 2, 5, 10]
            drawn.set_major_locator(MaxNLocator("auto", steps=steps, min_n_ticks=3))
            drawn.set_major_formatter(ScalarFormatter(useOffset=False))
        drawn.axes.set(**{f"{name}lim": span})
        drawn.set_label_text(as_text(axis.title))
