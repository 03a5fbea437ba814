"""Applying the choices for a figure to a described plot: its ranges, names, hidden curves and legend."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sagin_gui.plots.description import Axis, Chart, Curve, Item, Label, Plot, Rule
from sagin_model.session.figures import AxisRange, CurveChoice, FigureChoices, Side

_SIDES: tuple[Side, ...] = ("x", "y", "right")


@dataclass(frozen=True)
class FreeAxis:
    """An axis whose range can be set. `whole` is its range when none is, in the unit of its data."""

    chart: int
    side: Side
    axis: Axis
    whole: tuple[float, float]

    def ranged(self, low: float, high: float) -> AxisRange:
        return AxisRange(chart=self.chart, side=self.side, axis=self.axis.label, low=low, high=high)

    def rounded(self, low: float, high: float) -> AxisRange:
        """Return a range whose ends have no more digits than the eye can tell on the screen."""
        steps = [min(end, high - low) / 10 if self.axis.log else (high - low) / 100 for end in (low, high)]
        digits = [-math.floor(math.log10(step)) for step in steps]
        return self.ranged(round(low, digits[0]), round(high, digits[1]))

    def takes(self, chosen: AxisRange) -> bool:
        """A range lapses when its axis shows another quantity, or the time of another pass."""
        return (
            (chosen.chart, chosen.side, chosen.axis) == (self.chart, self.side, self.axis.label)
            and (chosen.low > 0 or not self.axis.log)
            and (not self.axis.clock or self.overlaps(chosen))
        )

    def overlaps(self, chosen: AxisRange) -> bool:
        length = self.whole[1] - self.whole[0]
        near = self.whole[0] - 10 * length < chosen.low and chosen.high < self.whole[1] + 10 * length
        return near and chosen.low < self.whole[1] and chosen.high > self.whole[0]


def free_axes(plot: Plot) -> Iterator[FreeAxis]:
    """Yield the axes that have a scale. Stacked charts have one x axis, the first chart's."""
    for index, chart in enumerate(plot.charts):
        for side in _SIDES:
            axis: Axis | None = getattr(chart, side)
            shared = side == "x" and index > 0 and not plot.side_by_side
            if chart.frame and axis and not axis.categories and not shared:
                low, high = chart.span(side)
                yield FreeAxis(index, side, axis, (low * axis.scale, high * axis.scale))


def named_curves(plot: Plot) -> list[Curve]:
    """Return what can be renamed or hidden: the legend's keys, and then the curves that stand under two of them."""
    keys = [key for chart in plot.charts for key in chart.legend()]
    keys += [item for chart in plot.charts for item in chart.items[::-1] if isinstance(item, Curve) and item.key]
    found: dict[str, Curve] = {}
    for key in keys:
        found.setdefault(identity(key), key)
    return list(found.values())


def identity(item: Curve | Rule) -> str:
    return str(item.key or item.label)


def finished(plot: Plot, choices: FigureChoices) -> Plot:
    """Return the plot as it is printed. Its data stay whole."""
    curves = {choice.curve: choice for choice in choices.curves}
    charts = [replace(chart, items=items) for chart, items in zip(plot.charts, _items(plot, curves), strict=True)]
    for free in free_axes(plot):
        chosen = next(filter(free.takes, choices.ranges), None)
        # Fixed also where none is chosen, so that hiding a curve does not move the axes from what the dialog shows.
        limits = (chosen.low, chosen.high) if chosen else free.whole if curves else None
        every = free.side == "x" and not plot.side_by_side
        for index in (range(len(charts)) if every else [free.chart]) if limits else ():
            axis = replace(getattr(charts[index], free.side), limits=limits)
            charts[index] = replace(charts[index], **{free.side: axis})
            charts[index] = _without_outlying_labels(charts[index]) if chosen else charts[index]
    return replace(plot, charts=tuple(charts), legend_place=choices.legend)


def _items(plot: Plot, choices: dict[str, CurveChoice]) -> Iterator[tuple[Item, ...]]:
    hidden = {name for name, choice in choices.items() if choice.hidden}
    curves = [item for chart in plot.charts for item in chart.items if isinstance(item, Curve) and np.size(item.x)]
    left = [curve for curve in curves if hidden.isdisjoint((identity(curve), *curve.under))]
    # A key goes with the last of its curves, and its marker with the last of its points.
    hidden |= {key for curve in curves for key in curve.under} - {
        key for curve in left for key in (identity(curve), *curve.under)
    }
    marked = {key for curve in left if curve.marker for key in curve.under}

    def chosen(item: Item) -> Item:
        if isinstance(item, Curve) and item.filled and item.key not in marked:
            item = replace(item, marker="")
        if isinstance(item, Curve | Rule) and (choice := choices.get(identity(item))) and choice.label is not None:
            item = replace(item, label=choice.label)
        return item

    for chart in plot.charts:
        yield tuple(chosen(item) for item in chart.items if hidden.isdisjoint(_goes_with(item, chart)))


def _goes_with(item: Item, chart: Chart) -> tuple[str, ...]:
    """Return the names that hide an item. A curve with none goes with the one key that has its colour."""
    if isinstance(item, Curve) and not (identity(item) or item.under):
        alike = [key for key in chart.items if isinstance(key, Curve) and key.label and key.colour == item.colour]
        return (identity(alike[0]),) if len(alike) == 1 else ()
    if isinstance(item, Curve | Rule):
        return tuple(filter(None, (identity(item), *getattr(item, "under", ()))))
    return ()


def _without_outlying_labels(chart: Chart) -> Chart:
    """Text is not clipped, so any outside the ranges would push the axes aside."""

    def inside(axis: Axis, value: float) -> bool:
        return axis.limits is None or min(axis.limits) <= value <= max(axis.limits)

    kept = (
        item
        for item in chart.items
        if not isinstance(item, Label) or (inside(chart.x, item.x) and inside(chart.y, item.y))
    )
    return replace(chart, items=tuple(kept))
