"""The climate at the terminal's place, from the ITU's maps."""

import os

from sagin_model.base.table import Table
from sagin_model.base.work import Progress, no_progress
from sagin_model.files.climate_maps import site_climate
from sagin_model.scenario.scenario import Scenario
from sagin_model.session.file import write_session
from sagin_model.studies.engine.commands import Option, command
from sagin_model.studies.engine.inputs import Inputs

_MAPPED = ("rain_rate_mm_h", "rain_height_km", "wet_refractivity")


@command(
    "the site's rain rate, rain height and wet refractivity, from your own copy of itur",
    Option("--itur", "itur", "its wheel file or folder; default: the installed package", "PATH"),
    Option("--save", "save", "also write the session, with these values in it", "FILE"),
    takes="inputs",
)
def _command(
    inputs: Inputs, itur: str | None = None, save: str | None = None, progress: Progress = no_progress
) -> Table:
    table = climate(inputs.session.scenario, itur, progress)
    if save is not None:
        write_session(save, inputs.session.with_values(climate_values(table)))
    return table


def climate(scenario: Scenario, itur: str | os.PathLike[str] | None = None, progress: Progress = no_progress) -> Table:
    place = {"latitude_deg": scenario.terminal.latitude_deg, "longitude_deg": scenario.terminal.longitude_deg}
    found = site_climate(place["latitude_deg"], place["longitude_deg"], itur, progress)
    note = "weather.cloud_water_kg_m2 is not filled, because itur's cloud maps are those of an older Recommendation."
    return Table(place | dict(zip(_MAPPED, found, strict=True)), [note])


def climate_values(table: Table) -> dict[str, object]:
    """Return the session's keys for a row of `climate`, to the digits that the maps can vouch for."""
    return {f"weather.{name}": round(float(table[name][0]), 3) for name in _MAPPED}
