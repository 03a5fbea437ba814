"""One satellite's SGP4 mean elements, whatever file they came from."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True)
class ElementSet:
    """SGP4 mean elements in TEME, in the units of a TLE or OMM.

    `epoch_utc` is timezone-aware. The drag terms are the numbers as a TLE prints them, so the two derivatives of the
    mean motion are already divided by 2 and by 6. `catalog_number` is None for an OMM that gives none.
    """

    catalog_number: int | None
    name: str
    epoch_utc: datetime
    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    raan_deg: float
    arg_perigee_deg: float
    mean_anomaly_deg: float
    bstar_per_earth_radius: float = 0.0
    mean_motion_dot_rev_day2: float = 0.0
    mean_motion_ddot_rev_day3: float = 0.0
    object_id: str = ""
    classification: str = "U"
    element_set_number: int = 0
    revolution_number: int = 0

    @property
    def label(self) -> str:
        """The name and number, for messages and titles. The designator stands in for a missing number."""
        if self.catalog_number is None:
            if self.name and self.object_id not in ("", "UNKNOWN", self.name):
                return f"{self.name} ({self.object_id})"
            return self.name or f"satellite {self.object_id or 'without a name or number'}"
        return f"{self.name} ({self.catalog_number})" if self.name else f"satellite {self.catalog_number}"
