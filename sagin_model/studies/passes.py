"""The table of passes: of the scenario's satellite, or of many."""

from collections.abc import Mapping, Sequence
from dataclasses import fields

import numpy as np
from numpy.typing import ArrayLike

from sagin_model.base.arrays import IndexArray
from sagin_model.base.table import Table, utc_column
from sagin_model.base.work import Progress, no_progress
from sagin_model.orbit.element_set import ElementSet
from sagin_model.orbit.passes import Pass
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.element_notes import age_notes, catalog_notes, lifetime_notes
from sagin_model.studies.engine.commands import command
from sagin_model.studies.engine.inputs import Inputs
from sagin_model.studies.geometry import find_geometry, mask_deg_of, satellite_label, terminal_of, window_s
from sagin_model.studies.satellites import catalog_number_column


@command("the passes in the window; of a whole file if no --satellite is chosen", takes="many satellites")
def _command(inputs: Inputs, progress: Progress) -> Table:
    scenario, element_sets = inputs.session.scenario, inputs.element_sets
    return passes_of_all(scenario, element_sets, progress) if len(element_sets) > 1 else passes(scenario, progress)


def passes(scenario: Scenario, progress: Progress = no_progress) -> Table:
    """Return the passes of the scenario's own satellite."""
    found = find_geometry(scenario, progress=progress)
    element_set = scenario.orbit.omm if scenario.orbit.kind == "elements" else None
    columns: dict[str, ArrayLike] = {
        "catalog_number": np.nan if element_set is None else catalog_number_column([element_set]),
        "name": element_set.name if element_set else satellite_label(scenario),
        "pass_number": np.arange(len(found.passes)) + 1,
        **_pass_columns({field.name: [getattr(each, field.name) for each in found.passes] for field in fields(Pass)}),
    }
    return Table(columns, [*found.notes, *age_notes(scenario, *window_s(scenario))])


def passes_of_all(scenario: Scenario, element_sets: Sequence[ElementSet], progress: Progress = no_progress) -> Table:
    """Return the passes of every satellite over the scenario's terminal, by time of rise."""
    return passes_and_satellites(scenario, element_sets, progress)[0]


def passes_and_satellites(
    scenario: Scenario, element_sets: Sequence[ElementSet], progress: Progress
) -> tuple[Table, IndexArray]:
    """Return `passes_of_all`, and for each pass the index of its satellite in `element_sets`."""
    from sagin_model.orbit.batch_passes import find_batch_passes

    start_s, stop_s = window_s(scenario)
    mask_deg = mask_deg_of(scenario)
    found = find_batch_passes(element_sets, terminal_of(scenario), start_s, stop_s, mask_deg, progress)
    satellite = found.satellite_index
    columns = {
        "catalog_number": catalog_number_column(element_sets)[satellite],
        "name": np.array([each.name for each in element_sets], dtype=object)[satellite],
        "pass_number": pass_numbers(satellite),
        **_pass_columns({field.name: getattr(found, field.name) for field in fields(Pass)}),
    }
    notes = lifetime_notes(len(element_sets), found.cut_short, found.skipped)
    notes += catalog_notes(element_sets, start_s, stop_s)
    if not len(satellite):
        notes.append(f"There is no pass: every satellite stays under the {mask_deg:g}° mask and never rises.")
    return Table(columns, notes), satellite


def pass_numbers(satellite: IndexArray) -> IndexArray:
    """Number each satellite's passes from 1, given the satellite of every pass in order of rise."""
    order = np.argsort(satellite, kind="stable")
    numbers = np.empty(len(satellite), dtype=np.intp)
    numbers[order] = np.arange(len(satellite)) - np.searchsorted(satellite[order], satellite[order]) + 1
    return numbers


def _pass_columns(values: Mapping[str, ArrayLike]) -> dict[str, ArrayLike]:
    """Return the table's columns, given the values of each field of `Pass`."""
    return {
        "rise_utc": utc_column(values["rise_s"]),
        "peak_utc": utc_column(values["peak_s"]),
        "set_utc": utc_column(values["set_s"]),
        "peak_elevation_deg": np.asarray(values["peak_elevation_deg"], dtype=float),
        "duration_s": np.subtract(values["set_s"], values["rise_s"]),
        "clipped": np.asarray(values["clipped"], dtype=bool),
        "rise_azimuth_deg": np.asarray(values["rise_azimuth_deg"], dtype=float),
        "set_azimuth_deg": np.asarray(values["set_azimuth_deg"], dtype=float),
    }
