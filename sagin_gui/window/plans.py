"""The layouts, as data: where each dock stands until the user moves it, and what the form and the verdict lead with."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from sagin_model.studies.headline import Judge, ber_headline, constellation_headline, link_headline


@dataclass(frozen=True)
class Stack:
    """Docks that share a place as tabs, by object name, with the first in front.

    Those that are `closed` appear here when they are asked for. `height` is a share of the column.
    """

    height: float
    shown: tuple[str, ...]
    closed: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.shown + self.closed


@dataclass(frozen=True)
class Column:
    """`width` is a share of what the form leaves. The form's own column, which comes first, has none."""

    width: float
    stacks: tuple[Stack, ...]


@dataclass(frozen=True)
class Plan:
    """One layout. Its `name` is saved in sessions and settings, so it never changes.

    `pages` are the open tabs of their docks, and the last of them is in front in a small window. `fields` are the keys
    that the form puts first.
    """

    name: str
    hint: str
    columns: tuple[Column, ...]
    pages: tuple[str, ...]
    fields: tuple[str, ...]
    judge: Judge = link_headline


_FORM = Column(0, (Stack(0.76, ("scenario",)), Stack(0.24, ("passes", "pins", "notes"))))
_GEOMETRY = Column(0.5, (Stack(0.33, ("orbit",)), Stack(0.67, ("pass",))))
_PLACE = ("terminal.latitude_deg", "terminal.longitude_deg")

CHANNEL_AND_BER = Plan(
    "Channel and BER",
    "The paper's four panels: how fading and the age of a pilot set the bit error rate",
    (
        _FORM,
        _GEOMETRY,
        Column(
            0.5,
            (
                Stack(0.44, ("correlation", "channel", "answers"), ("budget", "catalogue")),
                Stack(0.56, ("ber", "pilots"), ("modes", "contacts")),
            ),
        ),
    ),
    pages=("pass", "ber"),
    fields=(
        "orbit.omm",
        "receiver.modulation",
        "receiver.target_ber",
        "link.carrier_hz",
        "link.tx_power_dbw",
        "link.elevation_deg",
        "fading.k_db",
        "fading.m",
        "fading.residual_doppler_hz",
        "receiver.pilot_delay_s",
    ),
    judge=ber_headline,
)
LINK_DESIGN = Plan(
    "Link design",
    "The budget, the modes and the data of every pass",
    (
        _FORM,
        _GEOMETRY,
        Column(
            0.5,
            (
                Stack(0.56, ("budget", "answers"), ("catalogue", "correlation", "channel")),
                Stack(0.44, ("modes", "contacts"), ("pilots", "ber")),
            ),
        ),
    ),
    pages=("budget-table", "modes", "pass-data"),
    fields=(
        "orbit.kind",
        "orbit.omm",
        *_PLACE,
        "window.hours",
        "link.carrier_hz",
        "link.tx_power_dbw",
        "terminal_antenna.gain_dbi",
        "terminal_antenna.diameter_m",
        "receiver.symbol_rate_hz",
        "coding.scheme",
        "coding.mode",
        "weather.exceeded_pct",
    ),
)
CONSTELLATION = Plan(
    "Constellation",
    "Many satellites: those in view, the handovers and the service over the whole time window",
    (
        Column(0, (Stack(0.76, ("scenario",)), Stack(0.24, (), ("passes", "pins", "notes")))),
        Column(0.49, (Stack(0.48, ("orbit",)), Stack(0.52, ("handovers", "catalogue")))),
        Column(0.51, (Stack(1, ("constellation",)),)),
    ),
    pages=("globe", "constellation"),
    fields=(
        "constellation.source",
        "constellation.walker",
        "orbit.altitude_km",
        "constellation.satellites",
        "constellation.rule",
        *_PLACE,
        "terminal.altitude_m",
        "terminal.min_elevation_deg",
        "terminal.speed_m_s",
        "window.hours",
        "link.tx_power_dbw",
        "coding.scheme",
    ),
    judge=constellation_headline,
)
PLANS = {plan.name: plan for plan in (CHANNEL_AND_BER, LINK_DESIGN, CONSTELLATION)}


def columns_for(plan: Plan, docks: Collection[str], small: bool) -> list[Column]:
    """Return a place for each of these docks. Those that the plan does not name are closed, in its last stack.

    A `small` window has room for the form and one other panel, so all the others become tabs.
    """
    named = {name for column in plan.columns for stack in column.stacks for name in stack.names}
    stacks = [[_only(stack, docks) for stack in column.stacks] for column in plan.columns]
    last = stacks[-1][-1]
    stacks[-1][-1] = replace(last, closed=(*last.closed, *(name for name in docks if name not in named)))
    if small:
        others = [stack for column in stacks[1:] for stack in column]
        return [Column(0, (_joined(stacks[0]),)), Column(1, (_joined(others),))]
    return [
        Column(column.width, tuple(stack for stack in own if stack.names))
        for column, own in zip(plan.columns, stacks, strict=True)
    ]


def _only(stack: Stack, docks: Collection[str]) -> Stack:
    shown, closed = (tuple(name for name in names if name in docks) for names in (stack.shown, stack.closed))
    return Stack(stack.height, shown, closed)


def _joined(stacks: list[Stack]) -> Stack:
    shown = tuple(name for stack in stacks for name in stack.shown)
    return Stack(1, shown, tuple(name for stack in stacks for name in stack.closed))
