"""Which points the BER plot simulates, and which of those at hand belong to the scenario or to a pin."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sagin_gui.plots.description import SimulatedRun, Subject
from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.watching import agree_on, watched
from sagin_model.base.work import Progress, share_of
from sagin_model.scenario.scenario import Scenario
from sagin_model.session.points import SimulatedPoints, SweptValues
from sagin_model.session.session import Session
from sagin_model.session.view import BerView
from sagin_model.studies.ber import simulated
from sagin_model.studies.engine.sweeps import Sweep, Sweeps

_SIMULATED_STEPS = 8


def sweeps_of(view: BerView) -> Sweeps:
    return (*(Sweep(each.key, each.values) for each in view.families), Sweep(view.axis.key, view.axis.values()))


def simulated_sweeps(view: BerView) -> Sweeps:
    """Return about ten of the curve's own x values, so that every point has its exact BER in the data."""
    *families, axis = sweeps_of(view)
    return (*families, Sweep(axis.key, axis.values[:: max(1, (len(axis.values) - 1) // _SIMULATED_STEPS)]))


def run_simulation(
    session: Session,
    progress: Progress,
    on_update: Callable[[SimulatedRun], None] | None = None,
    with_pins: bool = False,
) -> SimulatedRun:
    """Simulate the present scenario and then, `with_pins`, each pin that has no finished points on this sweep."""
    lacking = [pin.scenario for pin in session.view.pins if with_pins and not _finished(Subject(session), pin.scenario)]

    def report(run: SimulatedRun) -> None:
        if on_update:
            on_update(replace(run, state="running"))

    def report_present(points: SimulatedPoints) -> None:
        report(_run_of(session, points))

    def report_pin(run: SimulatedRun, points: SimulatedPoints) -> None:
        report(replace(run, points=(*run.points, points)))

    view, count = session.view.ber, 1 + len(lacking)
    known = _finished(Subject(session), session.scenario) if lacking else None
    run = _run_of(session, known or _simulate(session.scenario, view, share_of(progress, 0, count), report_present))
    for index, scenario in enumerate(lacking, 1):
        report(run)
        if not _finished(Subject(session, run), scenario):
            try:
                points = _simulate(scenario, view, share_of(progress, index, count), partial(report_pin, run))
            except InputError:
                continue  # the plot says why this pin is not drawn
            run = replace(run, points=(*run.points, points))
    return run


def points_for(subject: Subject, scenario: Scenario) -> SimulatedPoints | None:
    """Return the points at hand that simulating this scenario on the plot's sweep would give, or the start of them."""
    holding = [points for points in _on_sweep(subject) if points.hold_for(scenario)]
    return max(holding, key=lambda points: points.finished, default=None)


def is_current(subject: Subject) -> bool:
    """Return whether the subject has points for its present scenario."""
    return points_for(subject, subject.session.scenario) is not None


def is_for(run: SimulatedRun, session: Session) -> bool:
    """Return whether simulating this session now would give the run's points."""
    same_sweeps = simulated_sweeps(session.view.ber) == simulated_sweeps(run.session.view.ber)
    return same_sweeps and agree_on(run.keys_read, session.scenario, run.session.scenario)


def has_points(subject: Subject) -> bool:
    """Return whether the plot has points to draw that are not stale."""
    return any(points_for(subject, scenario) for scenario in _scenarios(subject.session))


def stale_points(subject: Subject) -> SimulatedPoints | None:
    """Return the newest points on the plot's sweep, if they hold for neither the scenario nor a pin."""
    newest = next(iter(_on_sweep(subject)), None)
    return None if newest is None or any(map(newest.hold_for, _scenarios(subject.session))) else newest


def with_points(subject: Subject) -> Session:
    """Return the session with the points of its scenario and of each pin in it, and with no others."""
    found = (
        points_for(subject, scenario) or next((each for each in _at_hand(subject) if each.hold_for(scenario)), None)
        for scenario in _scenarios(subject.session)
    )
    return subject.session.with_view(points=tuple({id(points): points for points in found if points}.values()))


def _scenarios(session: Session) -> list[Scenario]:
    return [session.scenario, *(pin.scenario for pin in session.view.pins)]


def _at_hand(subject: Subject) -> list[SimulatedPoints]:
    run = subject.simulation
    return [*((*run.points, *run.session.view.points) if run else ()), *subject.session.view.points]


def _on_sweep(subject: Subject) -> list[SimulatedPoints]:
    at_hand = _at_hand(subject)
    sweeps = _swept_values(subject.session.view.ber) if at_hand else ()
    return [points for points in at_hand if points.sweeps == sweeps]


def _finished(subject: Subject, scenario: Scenario) -> SimulatedPoints | None:
    points = points_for(subject, scenario)
    return points if points and points.finished else None


def _swept_values(view: BerView) -> tuple[SweptValues, ...]:
    return tuple(SweptValues(key=sweep.key, values=sweep.values) for sweep in simulated_sweeps(view))


def _run_of(session: Session, points: SimulatedPoints) -> SimulatedRun:
    return SimulatedRun(session, points.table(), frozenset(points.depends_on), points=(points,))


def _simulate(
    scenario: Scenario, view: BerView, progress: Progress, on_update: Callable[[SimulatedPoints], None]
) -> SimulatedPoints:
    keys_read: set[str] = set()

    def points(table: Table, finished: bool) -> SimulatedPoints:
        return SimulatedPoints.from_table(
            table, scenario=scenario, depends_on=sorted(keys_read), sweeps=_swept_values(view), finished=finished
        )

    sweeps = simulated_sweeps(view)
    table = simulated(watched(scenario, keys_read.add), sweeps, progress, lambda part: on_update(points(part, False)))
    return points(table, True)
