"""What the reader of any element format has found so far."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from operator import attrgetter

from sagin_model.base.errors import InputError
from sagin_model.files.elements.catalog import Catalog
from sagin_model.files.elements.omm import element_set_from_fields, gather_fields, text_field, whole_number
from sagin_model.files.elements.tle_lines import element_set_from_lines
from sagin_model.files.line_warnings import LineWarnings
from sagin_model.orbit.element_set import ElementSet
from sagin_model.text.wording import quoted

SATELLITE_LIMIT = 500_000


class Findings(LineWarnings):
    """The newest element set of each satellite, in the order in which the satellites first appear."""

    def __init__(self, source: str) -> None:
        super().__init__(source)
        self.newest: dict[int, ElementSet] = {}
        self.histories: dict[int, dict[datetime, ElementSet]] = {}

    def keep(self, line: int, element_set: ElementSet) -> None:
        """Take a set, unless the same satellite already has a newer one."""
        number = element_set.catalog_number
        other = self.newest.setdefault(number, element_set)
        if other is element_set:
            if len(self.newest) > SATELLITE_LIMIT:
                raise InputError(f"{self.source} is too large: the limit is {SATELLITE_LIMIT:,} satellites.")
            return
        self.histories.setdefault(number, {other.epoch_utc: other})[element_set.epoch_utc] = element_set
        if element_set.epoch_utc >= other.epoch_utc:
            self.newest[number] = element_set
        # Satellites that await a number often share a stand-in such as 99999, and one of them is lost here.
        if element_set.name and other.name and element_set.name.casefold() != other.name.casefold():
            self.doubt(
                line,
                f"{quoted(element_set.name)} has the same catalogue number, {number}, as {quoted(other.name)}; "
                f"only the newer set, of {quoted(self.newest[number].name)}, is used",
            )

    def catalog(self, warnings: tuple[str, ...]) -> Catalog:
        by_epoch = attrgetter("epoch_utc")
        histories = {
            self.newest[number]: tuple(sorted(sets.values(), key=by_epoch)) for number, sets in self.histories.items()
        }
        return Catalog(self.source, tuple(self.newest.values()), warnings, histories)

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
                if "NORAD_CAT_ID" in fields:  # SatNOGS lets a satellite with a provisional number borrow another's TLE
                    element_set = replace(
                        element_set, catalog_number=whole_number(fields["NORAD_CAT_ID"], "NORAD_CAT_ID")
                    )
        except InputError as error:
            self.skip(line, error)
        else:
            self.keep(line, element_set)
