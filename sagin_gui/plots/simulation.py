"""Which points the BER plot simulates, and whether a run still matches the session."""

from collections.abc import Callable

from sagin_gui.plots.description import SimulatedRun, Subject
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.session.session import Session
from sagin_model.session.view import BerView
from sagin_model.studies.ber import SIMULATED, simulated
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
    session: Session, progress: Progress, on_update: Callable[[Table], None] | None = None
) -> SimulatedRun:
    return SimulatedRun(session, simulated(session.scenario, simulated_sweeps(session.view.ber), progress, on_update))


def is_current(subject: Subject) -> bool:
    return subject.simulation is not None and simulates_alike(subject.session, subject.simulation.session)


def simulates_alike(now: Session, then: Session) -> bool:
    sweeps = simulated_sweeps(now.view.ber)
    unswept = set(SIMULATED) - {sweep.key for sweep in sweeps}
    return sweeps == simulated_sweeps(then.view.ber) and all(now.scenario[key] == then.scenario[key] for key in unswept)
