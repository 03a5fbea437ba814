"""How the BER plot's curves are told apart, and their legend.

The first family has the colours and the second the lines. Models and pins take what the families leave. A marker is
always a simulated point. The legend has a key for each colour and each line, not one for each curve.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sagin_gui.plots.description import SERIES_DASHES, SERIES_MARKERS, Curve, Dash, Marker, Math
from sagin_gui.plots.palette import series_colour
from sagin_model.base.arrays import FloatArray
from sagin_model.base.table import Table
from sagin_model.scenario.sweep_keys import SWEPT_PARAMETERS
from sagin_model.session.view import BerView, Family

_SIMULATED = Curve((), (), "Simulated, 95%", "simulated", "none", "o", low=(), high=(), key="simulated", group="lines")
_STALE = replace(_SIMULATED, label="Simulated (stale)", colour="stale", key="stale")
_BOUND = Curve((), (), "No errors: upper bound", "simulated", "none", "x", key="upper bound", group="lines")
_THIN = 0.5


@dataclass(frozen=True)
class Source:
    """A model or a pin: its key in a plot with no family, its x and BER in each row, and any simulated points."""

    style: Curve
    x: FloatArray
    ber: FloatArray
    points: Table | None = None
    stale: bool = False


@dataclass(frozen=True)
class _Member:
    """One value of a family. A missing family has one member with no label."""

    place: int = 0
    label: str = ""
    key: str = ""

    @property
    def words(self) -> str:
        return self.label.replace("$", "")


class BerCurves:
    """The curves of some sources, of which the exact BER is the first. `simulated` marks the rows that have points."""

    def __init__(self, view: BerView, simulated: NDArray[np.bool_], sources: Sequence[Source]) -> None:
        self._colours, self._lines = _members(view.family), _members(view.line_family)
        self._by_colour, self._by_line = view.family is not None, view.line_family is not None
        self._simulated = simulated
        self._exact, self._alone = sources[0], len(sources) == 1
        self._marked = any(source.points and not source.stale for source in sources)
        self._line_keys: list[Curve] = []
        self._curves: list[Curve] = []
        self._points: list[Curve] = []
        self.notes: list[str] = []
        for source in sources:
            self._add(source)

    def items(self) -> list[Curve]:
        """Return the legend's keys, the lines with the exact ones on top, and the points."""
        colours = [self._colour_key(member) for member in self._colours if member.label]
        lines = [self._member_key(member) for member in self._lines if member.label and not self._by_colour]
        used = {key for points in self._points for key in points.under}
        marks = [key for key in (_SIMULATED, _STALE, _BOUND) if key.key in used]
        if self._by_colour:
            marks = [key if key is _STALE else replace(key, colour="mark") for key in marks]
        return [*colours, *self._line_keys, *lines, *marks, *reversed(self._curves), *self._points]

    @property
    def _lines_follow_colours(self) -> bool:
        """With nothing else to tell apart, the lines keep the family apart in black and white too."""
        return self._by_colour and self._alone and not self._by_line

    def _grid(self, column: FloatArray) -> FloatArray:
        return column.reshape(len(self._colours), len(self._lines), -1)

    def _add(self, source: Source) -> None:
        x, ber, style = self._grid(source.x), self._grid(source.ber), source.style
        # A reference that a family does not change, as shadowing does not change AWGN, is drawn once.
        colours, lines = (
            [_Member()] if style.colour == "reference" and _is_level(x, axis) and _is_level(ber, axis) else members
            for axis, members in enumerate((self._colours, self._lines))
        )
        keys = self._keys_of(source, lines, coloured=bool(colours[0].label))
        if not keys:
            self.notes.append(f"“{style.label}” is not drawn: there are more curves than lines to tell them apart.")
            return
        for colour, (line, key) in product(colours, zip(lines, keys, strict=True)):
            place, words = (colour.place, line.place), [member.words for member in (colour, line) if member.label]
            names = [name for name in (colour.key, line.key) if name]
            own = ", ".join([style.key, *names]) if names and not (self._alone and len(names) == 1) else ""
            curve = replace(key, x=x[place], y=ber[place], label="", key=own, under=(key.key, *names))
            curve = replace(curve, name=", ".join([style.label, *words]))
            if colour.label:
                curve = replace(curve, colour=series_colour(colour.place))
            if self._lines_follow_colours or (line.label and not self._by_colour):
                curve = replace(curve, dash=SERIES_DASHES[colour.place + line.place])
            self._curves.append(curve)
            self._points += self._points_of(source, curve, place, words)

    def _keys_of(self, source: Source, lines: list[_Member], coloured: bool) -> list[Curve]:
        """Enter a source in the legend, and return its key for each line. There are none if the lines have run out."""
        style = replace(source.style, group="lines")
        if self._lines_follow_colours:
            return [style]
        if not self._by_colour:
            if lines[0].label:  # the colour alone now tells the source, and a solid grey line is the target
                colour = "second" if style.colour == "reference" else style.colour
                style = replace(style, colour=colour, dash="solid", group="colours")
            self._line_keys.append(style)
            return [style] * len(lines)
        keys: list[Curve] = []
        for line in lines:
            look = self._free_line(style, [*self._line_keys, *keys])
            if look is None:
                return []
            key = replace(style, dash=look[0], width=look[1], colour="mark" if coloured else style.colour)
            if line.label and source is self._exact:
                key = replace(key, label=line.label, key=line.key)
            elif line.label:
                # A pin's label comes last, as the screen may cut it short.
                label = f"{line.words}, {style.label}" if style.pinned else Math(f"{style.label}, {line.label}")
                key = replace(key, label=label, key=f"{style.key}, {line.key}", under=(line.key,))
            keys.append(key)
        self._line_keys += keys
        return keys

    def _free_line(self, style: Curve, taken: list[Curve]) -> tuple[Dash, float] | None:
        """Return the source's own line if it is free, or else the next one; and thin ones once all are taken."""
        for width in (style.width, _THIN):
            dashes = {key.dash for key in taken if (key.width == _THIN) == (width == _THIN)}
            if free := [dash for dash in (style.dash, *SERIES_DASHES) if dash not in dashes]:
                return free[0], width
        return None

    def _colour_key(self, member: _Member) -> Curve:
        dash = SERIES_DASHES[member.place if self._lines_follow_colours else 0]
        marker: Marker = SERIES_MARKERS[member.place] if self._marked else ""
        key = Curve((), (), member.label, series_colour(member.place), dash, marker, self._exact.style.width)
        return replace(key, key=member.key, group="colours", filled=True)

    def _member_key(self, member: _Member) -> Curve:
        return Curve((), (), member.label, "mark", SERIES_DASHES[member.place], key=member.key, group="lines")

    def _points_of(self, source: Source, curve: Curve, place: tuple[int, int], words: list[str]) -> Iterator[Curve]:
        if source.points is None:
            return
        key, is_exact = _STALE if source.stale else _SIMULATED, source is self._exact
        x = self._grid(source.x[self._simulated])[place]
        column = {name: self._grid(values)[place] for name, values in source.points.items()}
        colour = key.colour if source.stale or (is_exact and not self._by_colour) else curve.colour
        name = ", ".join([key.label, *([] if is_exact else [source.style.label]), *words])
        # Hiding the exact model leaves its points; hiding a member, a pin or one curve takes them along.
        under = (key.key, *(each for each in (curve.key, *curve.under) if each not in ("", self._exact.style.key)))
        points = Curve(x, column["ber"], "", colour, "none", SERIES_MARKERS[place[0]], name=name, under=under)
        yield replace(points, low=column["ber_low"], high=column["ber_high"])
        if (unseen := (column["errors"] == 0) & (column["bits"] > 0)).any():
            bounds = replace(points, x=x[unseen], y=column["ber_high"][unseen], marker=_BOUND.marker)
            yield replace(bounds, name=", ".join([_BOUND.label, *words]), under=(_BOUND.key, *under))


def _is_level(values: FloatArray, axis: int) -> bool:
    return values.shape[axis] == 1 or np.allclose(values, values.take([0], axis), rtol=1e-9, atol=0)


def _members(family: Family | None) -> list[_Member]:
    if family is None:
        return [_Member()]
    parameter = SWEPT_PARAMETERS[family.key]
    name = f"${parameter.symbol}$ = " if parameter.symbol else "" if parameter.choices else f"{parameter.label} "
    return [
        _Member(place, Math(name + parameter.show(value, digits=6)), f"{family.key}={value}")
        for place, value in enumerate(family.values)
    ]
