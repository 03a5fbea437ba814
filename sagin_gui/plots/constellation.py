"""A constellation across the window: its plots, and the table of its stretches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sagin_gui.plots.axes import si_axis, time_axis, zero_axis
from sagin_gui.plots.description import Axis, Chart, Curve, Follower, Plot, Subject
from sagin_gui.plots.listing import Listing, amount_column, listing, number_text, short_duration, sortable
from sagin_gui.plots.page import Panel, page
from sagin_model.base.arrays import FloatArray
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table, posix_seconds, row_count
from sagin_model.base.work import Progress
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.constellation import Service, constellation_label, has_constellation, service
from sagin_model.studies.geometry import window_s
from sagin_model.studies.handover import moments, stretches, summary
from sagin_model.studies.modem import link_words, target_words
from sagin_model.text.clock import clock_text, zone_name

_NONE_YET = (
    "There is no constellation yet. Under Satellites in the Handovers panel, choose a file, the Catalogue's list or a "
    "Walker pattern."
)


@dataclass(frozen=True, kw_only=True)
class WindowFollower(Follower):
    """What the cursor moves across the whole window: samples at these times, which may repeat where it jumps."""

    times_s: FloatArray

    def at(self, fraction: float) -> tuple[float, float | None]:
        time_s = self.times_s[0] + fraction * (self.times_s[-1] - self.times_s[0])
        y = None if self.y is None else float(np.interp(time_s, self.times_s, self.y))
        return float(np.interp(time_s, self.times_s, self.x)), y


def with_breaks(table: Table) -> Table:
    """Return moments with an empty row at each handover, so that two satellites' curves are not joined."""
    rows = np.flatnonzero(np.diff(table["stretch"])) + 1
    return Table(
        {name: np.insert(each, rows, np.nan if each.dtype.kind == "f" else each[rows]) for name, each in table.items()}
    )


def serving_notes(subject: Subject, fraction: float, progress: Progress) -> list[str]:
    """Say which moment of a constellation's window is drawn."""
    if not _wanted(subject):
        return []
    found, local = service(subject.session.scenario, progress=progress), subject.session.view.local_time
    time_s = float(np.interp(fraction, (0, 1), found.sky.window_s))
    stretch, when = found.stretch_at(time_s), f"{clock_text(time_s, local)} {zone_name(time_s, local)}"
    return [f"At {when}, {'no satellite' if stretch is None else found.labels()[stretch]} serves."]


def _wanted(subject: Subject) -> bool:
    return has_constellation(subject.session.scenario)


def _served(subject: Subject) -> Scenario:
    if not _wanted(subject):
        raise InputError(_NONE_YET)
    return subject.session.scenario


@page(
    "constellation", Panel.CONSTELLATION, "Window", "The satellites in view, and the serving one's link", wanted=_wanted
)
def constellation_plot(subject: Subject, progress: Progress) -> Plot:
    scenario = _served(subject)
    table, span_s = moments(scenario, progress=progress), np.array(window_s(scenario))
    broken, x = with_breaks(table), time_axis(*span_s, subject.session.view.local_time)  # type: ignore[call-arg]
    time_s, broken_s = posix_seconds(table["time_utc"]), posix_seconds(broken["time_utc"])
    cursor = WindowFollower(span_s, times_s=span_s)
    width = 1.0 if table["stretch"].max() < 100 else 0.5

    def chart(axis: Axis, column: str, name: str, joined: bool = False) -> Chart:
        points = (time_s, table[column]) if joined else (broken_s, broken[column])
        return Chart(x, axis, (Curve(*points, width=width, name=name),), follower=cursor)

    charts = (
        chart(zero_axis("In view", "", table["in_view"], 4), "in_view", "Satellites above the mask", joined=True),
        chart(Axis("Elevation", "°"), "elevation_deg", "The serving satellite"),
        chart(si_axis("Doppler", "Hz", table["doppler_hz"]), "doppler_hz", "Doppler"),
        chart(si_axis("Delay", "s", table["delay_s"]), "delay_s", "Delay"),
        chart(zero_axis("Rate", "bit/s", table["delivered_bit_s"]), "delivered_bit_s", "Data rate", joined=True),
    )
    return Plot(charts, table, table.notes, aspect=1.3)


@dataclass(frozen=True)
class _Choices(Sequence[Mapping[str, object]]):
    """The values that study each stretch's pass. Of thousands, only the one that is clicked is ever made."""

    found: Service

    def __len__(self) -> int:
        return self.found.satellite.size

    def __getitem__(self, stretch: int) -> Mapping[str, object]:  # type: ignore[override]
        return self.found.pass_values(stretch)


@listing("handovers", Panel.HANDOVERS, "Stretches", "The constellation's stretches and handovers", wanted=_wanted)
def handovers_listing(subject: Subject, progress: Progress) -> Listing:
    scenario, local = _served(subject), subject.session.view.local_time
    table, found = stretches(scenario, progress=progress), service(scenario, progress=progress)
    if not row_count(table):
        raise InputError(" ".join(table.notes))
    start_s = posix_seconds(table["start_utc"]).round().tolist()
    pattern = "%b %d %H:%M:%S" if scenario.window.hours > 24 else "%H:%M:%S"
    columns = {
        "Satellite": ("name", found.labels().tolist()),
        f"From\n({zone_name(start_s[0], local).removeprefix('local, ')})": (
            "start_utc",
            [clock_text(time_s, local, pattern) for time_s in start_s],
        ),
        "For": ("duration_s", list(map(short_duration, table["duration_s"]))),
        "Doppler\njump (kHz)": (
            "doppler_jump_hz",
            [number_text(each / 1e3, "+z.1f") for each in table["doppler_jump_hz"]],
        ),
        "Delay\njump (µs)": ("delay_jump_s", [number_text(each * 1e6, "+z.1f") for each in table["delay_jump_s"]]),
        **amount_column("Data", "bit", table, "delivered_bits"),
    }
    words = summary(scenario, progress)["words"][0]
    return sortable(
        f"{constellation_label(scenario)}, with {link_words(scenario)} {target_words(scenario)}. {words}",
        table,
        columns,
        faint=frozenset(np.flatnonzero(table["link_time_s"] == 0).tolist()),
        choices=_Choices(found),
        marked=found.studied_stretch(scenario),
    )
