"""The budget line by line, at the link elevation, the mask and the time cursor."""

from collections.abc import Callable
from contextlib import suppress

from sagin_gui.plots.description import Subject, cursor_fraction
from sagin_gui.plots.listing import Listing, listing, number_text
from sagin_gui.plots.page import Panel
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.studies.availability import availability_text
from sagin_model.studies.derived import link_elevation_words
from sagin_model.studies.modem import is_coded, link_words, target_words
from sagin_model.studies.sheet import PLACES, sheet, time_in_pass_s
from sagin_model.text.clock import clock_text, zone_name

_TEXTS: dict[str, Callable[[float], str]] = {"%": availability_text, "bit/s": lambda rate: number_text(rate, ".0f")}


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
        (
            "   " * (role == "part") + line,
            unit,
            *(_TEXTS.get(unit, number_text)(table[place][row]) for place in PLACES),
        )
        for row, (line, unit, role) in enumerate(zip(lines, table["unit"].tolist(), roles, strict=True))
    )
    here, at_mask, _ = rows[lines.index("Margin")][2:]
    share_pct = scenario.weather.exceeded_pct
    sky = "clear sky" if share_pct is None else f"weather of {share_pct:g}% of the year"
    margins = f"{here}\u00a0dB at {link_elevation_words(scenario, progress)}" + f", {at_mask}\u00a0dB at the mask" * (
        at_mask != "–"
    )
    margin = "No margin" if here == "–" else f"Margin {margins}"
    with_mode = f", with {link_words(scenario)}" * is_coded(scenario)
    return Listing(
        f"{scenario.link.direction.capitalize()}link, {sky}. {margin}{with_mode} {target_words(scenario)}.",
        ("Line", "Unit", "Link elevation", "Mask", moment),
        rows,
        table,
        text_columns=2,
        strong=frozenset(row for row, role in enumerate(roles) if role == "total"),
        faint=frozenset(row for row, role in enumerate(roles) if role in ("part", "fact")),
    )
