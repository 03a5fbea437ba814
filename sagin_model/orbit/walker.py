"""A Walker pattern of circular orbits (J. G. Walker, "Satellite constellations", JBIS 37, 559–572, 1984)."""

import re
from dataclasses import dataclass

import numpy as np

from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.text.numerals import plain_characters

MOST_SATELLITES = 30_000
_WHOLE = r"\s*([0-9]{1,9})\s*"
_PATTERN = re.compile(rf"\s*([0-9]{{1,3}}(?:[.,][0-9]{{0,15}})?)\s*(?:[°º]|deg)?\s*:{_WHOLE}/{_WHOLE}/{_WHOLE}", re.I)


@dataclass(frozen=True)
class Walker:
    """The pattern i:T/P/F has T satellites in P planes at the inclination i.

    Each plane's satellites are F·360°/T ahead of those of the plane to its west. Galileo's is 56:24/3/1:

    >>> node_deg, ahead_deg = Walker.parse("56°: 24/3/1").places_deg(360)
    >>> node_deg[[0, 1, 8, 16]].tolist(), ahead_deg[[0, 1, 8, 16]].tolist()
    ([0.0, 0.0, 120.0, 240.0], [0.0, 45.0, 15.0, 30.0])
    """

    inclination_deg: float
    total: int
    planes: int
    phasing: int

    @classmethod
    def parse(cls, text: str) -> "Walker | None":
        """Return None for text of another form. Numbers that make no pattern are refused with the cause."""
        if not (found := _PATTERN.fullmatch(plain_characters(text[:200]))):
            return None
        walker = cls(float(found[1].replace(",", ".")), *map(int, found.groups()[1:]))
        if walker.inclination_deg > 180:
            raise InputError(f"the inclination is {walker.inclination_deg:g}°, and may be at most 180°.")
        if not 1 <= walker.total <= MOST_SATELLITES:
            raise InputError(f"a pattern has 1 to {MOST_SATELLITES:,} satellites, not {walker.total:,}.")
        if not walker.planes or walker.total % walker.planes:
            raise InputError(f"{walker.total:,} satellites cannot be shared evenly among {walker.planes:,} planes.")
        if walker.phasing >= walker.planes:
            raise InputError(
                f"with {walker.planes} planes the phasing is 0 to {walker.planes - 1}, not {walker.phasing}."
            )
        return walker

    def __str__(self) -> str:
        return f"{self.inclination_deg:.12f}".rstrip("0").rstrip(".") + f":{self.total}/{self.planes}/{self.phasing}"

    def plane_and_slot(self) -> tuple[np.ndarray, np.ndarray]:
        return np.divmod(np.arange(self.total), self.total // self.planes)

    def places_deg(self, spread_deg: float) -> tuple[FloatArray, FloatArray]:
        """Return each satellite's ascending node, east of the first's, and its angle ahead of that node."""
        plane, slot = self.plane_and_slot()
        return spread_deg * plane / self.planes, 360 * (slot * self.planes + plane * self.phasing) / self.total % 360
