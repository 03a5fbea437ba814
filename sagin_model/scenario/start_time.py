"""The start and the element sets that go with it. Fixing "now" makes a scenario give the same numbers on any day."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import TypeAlias

from sagin_model.orbit.element_set import ElementSet
from sagin_model.scenario.history import nearest_set
from sagin_model.scenario.scenario import Scenario

Histories: TypeAlias = Sequence[Sequence[ElementSet]]
"""For each satellite, its element sets from oldest to newest."""

FRESH_FOR = timedelta(days=14)


def resolve_times(scenario: Scenario, epoch: datetime | None = None) -> tuple[Scenario, tuple[str, ...]]:
    """Return the scenario with no empty time, and a note if its start went back to the orbit's epoch.

    `epoch` stands in for the orbit's when a whole catalogue is searched.
    """
    orbit, notes = scenario.orbit, []
    start = scenario.window.start
    if start is None:
        start = datetime.now(UTC).replace(microsecond=0)
        if scenario.constellation.source == "elements" and (members := scenario.constellation.satellites):
            epoch = epoch or _typical_epoch([(each,) for each in members.element_sets], start)
        if orbit.kind == "elements" and orbit.omm:
            epoch = epoch or nearest_set(orbit.history or (orbit.omm,), start).epoch_utc
        epoch = epoch or (orbit.epoch if orbit.kind == "kepler" else None)
        if epoch and abs(epoch - start) > FRESH_FOR:
            notes.append(
                f"The orbit's epoch is {abs(epoch - start).days} days from now, so the window starts at the epoch, "
                f"{epoch:%Y-%m-%d %H:%M:%S} UTC. Set window.start for another time."
            )
            start = epoch
    kepler_epoch = orbit.epoch or (start if orbit.kind == "kepler" else None)
    return scenario.with_values({"window.start": start, "orbit.epoch": kepler_epoch}), tuple(notes)


def satellite_values(*history: ElementSet) -> dict[str, object]:
    """Return the values that fly a real satellite, given its element sets from oldest to newest."""
    return {"orbit.kind": "elements", "orbit.omm": history[-1], "orbit.history": history if len(history) > 1 else None}


def with_satellite(scenario: Scenario, *history: ElementSet) -> Scenario:
    """Return the scenario flying a real satellite, by whichever of these element sets is nearest the start."""
    return scenario.with_values(satellite_values(*history))


def with_constellation(scenario: Scenario, histories: Histories) -> tuple[Scenario, tuple[str, ...]]:
    """Return the scenario served by these satellites, each with its set nearest the start, and notes."""
    scenario, notes = with_start_for(scenario, histories)
    return scenario.with_values({"constellation.satellites": sets_at(histories, scenario["window.start"])}), notes


def with_start_for(scenario: Scenario, histories: Histories) -> tuple[Scenario, tuple[str, ...]]:
    """Resolve the times by the epoch that is typical of these satellites, each given by all its element sets."""
    if scenario.window.start is not None:
        return resolve_times(scenario)
    return resolve_times(scenario, _typical_epoch(histories, datetime.now(UTC)))


def with_fresh_start(scenario: Scenario, histories: Histories) -> tuple[Scenario, tuple[str, ...]]:
    """Keep the start if these satellites' elements are fresh at it; otherwise choose it anew."""
    start = scenario.window.start
    if start is not None and abs(start - _typical_epoch(histories, start)) <= FRESH_FOR:
        return scenario, ()
    return with_start_for(scenario.with_values({"window.start": None}), histories)


def sets_at(histories: Histories, moment: datetime) -> tuple[ElementSet, ...]:
    """Return each satellite's set that is nearest to `moment`."""
    return tuple(history[0] if len(history) == 1 else nearest_set(history, moment) for history in histories)


def history_notes(scenario: Scenario) -> list[str]:
    """Say which set is flown, if there is a choice."""
    orbit = scenario.orbit
    if orbit.kind != "elements" or not orbit.history or not orbit.omm:
        return []
    return [
        f"There are {len(orbit.history):,} element sets of {orbit.omm.label}. The one nearest the start is flown, "
        f"which is that of {orbit.omm.epoch_utc:%Y-%m-%d %H:%M} UTC."
    ]


def _typical_epoch(histories: Histories, moment: datetime) -> datetime:
    """Return the median, which a few ancient sets do not move."""
    return sorted(element_set.epoch_utc for element_set in sets_at(histories, moment))[len(histories) // 2]
