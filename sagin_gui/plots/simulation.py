"""Which points the BER plot simulates, and whether a run still matches the session."""

from collections.abc import Callable

from sagin_gui.plots.description import SimulatedRun, Subject
from sagin_model.base.table import Table
from sagin_model.base.watching import agree_on, watched
from sagin_model.base.work import Progress
from sagin_model.session.session import Session
from sagin_model.session.view import BerView
from sagin_model.studies.ber import simulated
from sagin_model.studies.engine.sweeps import Sweep, Sweeps

_SIMULATED_STEPS = 8


def sweeps_of(view: BerView) -> Sweeps:
    axis = Sweep(view.axis.key, view.axis.values())
    return (Sweep(view.family.key, view.family.values), axis) if view.family else (axis,)


def simulated_sweeps(view: BerView) -> Sweeps:
    """Return about ten of the curve's own x values, so that every point has its exact BER in the data."""
    *family, axis = sweeps_of(view)
    return (*family, Sweep(axis.key, axis.values[:: max(1, (len(axis.values) - 1) // _SIMULATED_STEPS)]))


def run_simulation(
    session: Session, progress: Progress, on_update: Callable[[SimulatedRun], None] | None = None
) -> SimulatedRun:
    keys_read: set[str] = set()

    def update(table: Table) -> None:
        if on_update:
            on_update(SimulatedRun(session, table, frozenset(keys_read), "running"))

    scenario, sweeps = watched(session.scenario, keys_read.add), simulated_sweeps(session.view.ber)
    table = simulated(scenario, sweeps, progress, update if on_update else None)
    return SimulatedRun(session, table, frozenset(keys_read))


def is_current(subject: Subject) -> bool:
    """Return whether simulating the subject's session now would give the points that it has."""
    run, session = subject.simulation, subject.session
    return (
        run is not None
        and simulated_sweeps(session.view.ber) == simulated_sweeps(run.session.view.ber)
        and agree_on(run.keys_read, session.scenario, run.session.scenario)
    )
