"""Which columns of a pattern's table are the angle and the gain, and their units."""

import math
import re
from dataclasses import dataclass

from sagin_model.base.errors import InputError
from sagin_model.text.wording import quoted

_NOT_GAIN = r"cross|x-?pol|phase|axial|ratio\b|vswr|s11|effici|freq|hz\b|sigma|std|uncert"
_GAIN = r"gain|db|directivity|gewinn|ganancia|level|amplitude|magnitude|plane|co-?pol|[rl]hcp"
_OFF_AXIS = r"theta|θ|off|boresight|nadir|zenith"
_ANGLE = rf"{_OFF_AXIS}|ang|winkel|áng|elev|\bel\b|azim|\baz\b|phi|φ|deg|°|\brad"
_DIPOLE_DBI = 2.15


@dataclass(frozen=True)
class Layout:
    """The index of the angle's column, those of the gains, and the header's labels in lower case."""

    angle: int
    gains: tuple[int, ...]
    labels: tuple[str, ...]

    @property
    def names_elevation(self) -> bool:
        return bool(re.search(r"elev|\bel\b", self.labels[self.angle]))

    def degrees(self, angle: float) -> float:
        return math.degrees(angle) if re.search(r"\brad(ians?)?\b", self.labels[self.angle]) else angle

    def dbi(self, column: int, gain: float) -> float:
        """Return NaN for a power ratio that is negative."""
        label = self.labels[column]
        if re.search(r"\blin(ear)?\b", label) and "db" not in label:
            return 10 * math.log10(gain) if gain > 0 else math.nan if gain else -math.inf
        return gain + _DIPOLE_DBI * ("dbd" in label)


def layout_of(labels: list[str], width: int, where: str) -> Layout:
    """Return the layout of rows of `width` cells. `where` names the first of them in a message."""
    words = tuple(label.lower().replace("_", " ") for label in labels)
    if 0 < len(words) < width:
        raise InputError(
            f"{where}: the row has {width} cells, and the header {len(words)}. "
            "Decimal commas need semicolons between the cells."
        )
    gains = [index for index, label in enumerate(words) if re.search(_GAIN, label) and not re.search(_NOT_GAIN, label)]
    gains = [index for index in gains if "total" in words[index]] or gains
    angles = [
        index
        for index, label in enumerate(words)
        if re.search(_ANGLE, label) and not re.search(f"{_GAIN}|{_NOT_GAIN}", label)
    ]
    angles.sort(key=lambda index: (not re.search(_OFF_AXIS, words[index]), bool(re.search("phi|φ|az", words[index]))))
    if angles and gains:
        return Layout(angles[0], tuple(gains), words)
    if width == 2 and not any(re.search(_NOT_GAIN, label) for label in words[:2]):
        angle = 1 if gains == [0] or angles == [1] else 0
        return Layout(angle, (1 - angle,), words or ("", ""))
    named = f"the header names {', '.join(map(quoted, labels[:4]))}" if labels else f"there are {width} unnamed columns"
    raise InputError(f"{where}: {named}. Give the table a header that names one “angle” and one “gain”.")
