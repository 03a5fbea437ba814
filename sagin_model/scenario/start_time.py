"""Fixing "now", so that a scenario gives the same numbers on any day."""

from datetime import UTC, datetime, timedelta

from sagin_model.orbit.element_set import ElementSet
from sagin_model.scenario.scenario import Scenario

FRESH_FOR = timedelta(days=14)


def resolve_times(scenario: Scenario, epoch: datetime | None = None) -> tuple[Scenario, tuple[str, ...]]:
    """Return the scenario with no empty time, and a note if its start went back to the orbit's epoch.

    `epoch` stands in for the orbit's when a whole catalogue is searched.
    """
    orbit, notes = scenario.orbit, []
    start = scenario.window.start
    if start is None:
        start = datetime.now(UTC).replace(microsecond=0)
        epoch = epoch or (orbit.omm.epoch_utc if orbit.kind == "elements" and orbit.omm else None)
        epoch = epoch or (orbit.epoch if orbit.kind == "kepler" else None)
        if epoch and abs(epoch - start) > FRESH_FOR:
            notes.append(
                f"The orbit's epoch is {abs(epoch - start).days} days from now, so the window starts at the epoch, "
                f"{epoch:%Y-%m-%d %H:%M:%S} UTC. Set window.start for another time."
            )
            start = epoch
    kepler_epoch = orbit.epoch or (start if orbit.kind == "kepler" else None)
    return scenario.with_values({"window.start": start, "orbit.epoch": kepler_epoch}), tuple(notes)


def with_satellite(scenario: Scenario, elements: ElementSet) -> Scenario:
    """Return the scenario flying this element set."""
    return scenario.with_values({"orbit.kind": "elements", "orbit.omm": elements})


def with_fresh_start(scenario: Scenario, epoch: datetime) -> tuple[Scenario, tuple[str, ...]]:
    """Keep the start if elements of this epoch are fresh at it; otherwise choose it anew."""
    start = scenario.window.start
    if start is not None and abs(start - epoch) <= FRESH_FOR:
        return scenario, ()
    return resolve_times(scenario.with_values({"window.start": None}), epoch)
