"""The budget line by line, at the link elevation, the mask and the time cursor."""

from contextlib import suppress

import numpy as np

from sagin_gui.plots.axes import si_axis
from sagin_gui.plots.description import Subject, cursor_fraction
from sagin_gui.plots.listing import Listing, listing, number_text
from sagin_gui.plots.page import Panel
from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.availability import availability_text
from sagin_model.studies.derived import link_elevation_words
from sagin_model.studies.modem import is_adaptive, is_coded, link_words, target_words
from sagin_model.studies.sheet import PLACES, sheet, time_in_pass_s
from sagin_model.text.clock import clock_text, zone_name
from sagin_model.text.quantities import format_quantity


@listing("budget-table", Panel.BUDGET, "Table", "The link budget, line by line")
def budget_listing(subject: Subject, progress: Progress) -> Listing:
    scenario, local = subject.session.scenario, subject.session.view.local_time
    time_s, moment = None, "Time cursor"
    with suppress(InputError):  # the sheet says why there is no pass
        time_s = time_in_pass_s(scenario, cursor_fraction(subject), progress)
        moment = f"{clock_text(time_s, local)} {zone_name(time_s, local).removeprefix('local, ')}"
    table = sheet(scenario, time_s, progress)
    lines, roles = table["line"].tolist(), table["role"].tolist()
    rows = tuple(
        _row(scenario, "   " * (role == "part") + line, unit, np.array([table[place][row] for place in PLACES]))
        for row, (line, unit, role) in enumerate(zip(lines, table["unit"].tolist(), roles, strict=True))
    )
    # An adaptive link spends its margin on a faster mode, so only the most robust mode's says how good it is.
    here, at_mask, _ = rows[lines.index("Margin, most robust" if is_adaptive(scenario) else "Margin")][2:]
    share_pct = scenario.weather.exceeded_pct
    sky = "clear sky" if share_pct is None else f"weather of {share_pct:g}% of the year"
    margins = f"{here}\u00a0dB at {link_elevation_words(scenario, progress)}" + f", {at_mask}\u00a0dB at the mask" * (
        at_mask != "–"
    )
    margin = "No margin" if here == "–" else f"Margin {margins}"
    with_mode = f", with {'the most robust mode of ' * is_adaptive(scenario)}{link_words(scenario)}" * is_coded(
        scenario
    )
    return Listing(
        f"{scenario.link.direction.capitalize()}link, {sky}. {margin}{with_mode} {target_words(scenario)}.",
        ("Line", "Unit", "Link elevation", "Mask", moment),
        rows,
        table,
        text_columns=2,
        strong=frozenset(row for row, role in enumerate(roles) if role == "total"),
        faint=frozenset(row for row, role in enumerate(roles) if role in ("part", "fact")),
    )


def _row(scenario: Scenario, line: str, unit: str, values: FloatArray) -> tuple[str, ...]:
    if line == "C/N":
        line = f"C/N in {format_quantity(scenario.link.bandwidth_hz, 'Hz', digits=4)}"
    if unit == "bit/s":
        axis = si_axis("", unit, values)
        unit, values = axis.unit, axis.shown(values)
    return line, unit, *map(availability_text if unit == "%" else number_text, values)
