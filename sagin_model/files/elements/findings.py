"""What the reader of any element format has found so far."""

from collections.abc import Iterable
from dataclasses import replace

from sagin_model.base.errors import InputError
from sagin_model.files.elements.omm import catalog_number_field, element_set_from_fields, gather_fields, text_field
from sagin_model.files.elements.tle_lines import element_set_from_lines
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.orbit.element_set import ElementSet


class TooManySetsError(Exception):
    """Reading must stop: unlike an `InputError`, this is no fault of one record or of one file in an archive."""


class Findings(LineWarnings):
    """The element sets of one text in its order, and the warnings about its lines."""

    def __init__(self, source: str, room: int) -> None:
        super().__init__(source)
        self.element_sets: list[ElementSet] = []
        self._room = room

    def keep(self, element_set: ElementSet) -> None:
        """Take a set, if there is room for it."""
        if len(self.element_sets) >= self._room:
            raise TooManySetsError
        self.element_sets.append(element_set)

    def rename(self, index: int, name: str) -> None:
        """Correct the name of a set that has been kept."""
        self.element_sets[index] = replace(self.element_sets[index], name=name)

    def read_record(self, line: int, pairs: Iterable[tuple[str, object]]) -> None:
        """Take a record of OMM keywords, or one that holds the lines of a TLE. A bad one is noted and skipped."""

        def warn(text: str) -> None:
            self.doubt(line, text)

        try:
            fields = gather_fields(pairs)
            if "MEAN_MOTION" in fields or "TLE_LINE1" not in fields:
                element_set = element_set_from_fields(fields, warn)
            else:
                names = (text_field(fields, keyword) for keyword in ("OBJECT_NAME", "TLE_LINE0", "NAME"))
                lines = (text_field(fields, keyword) for keyword in ("TLE_LINE1", "TLE_LINE2"))
                element_set = element_set_from_lines(next(filter(None, names), ""), next(lines), next(lines), warn)
                # SatNOGS lets a satellite with a provisional number borrow another's TLE.
                if (number := catalog_number_field(fields)) is not None:
                    element_set = replace(element_set, catalog_number=number)
        except InputError as error:
            self.skip(line, error)
        else:
            self.keep(element_set)
