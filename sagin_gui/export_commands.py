"""`sagin export` and `sagin paper`."""

import os
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from sagin_gui.export.folder import PLOT_FORMATS, SESSION_FORMATS, Output, export_paper, export_session
from sagin_gui.plots.description import Subject
from sagin_gui.plots.simulation import has_points, is_current, run_simulation
from sagin_gui.runtime.system_check import require_qt
from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress, share_of
from sagin_model.cli.console import warn
from sagin_model.cli.inputs import load_inputs
from sagin_model.files.atomic import write_atomically
from sagin_model.studies.element_notes import age_notes
from sagin_model.studies.geometry import find_geometry, window_s
from sagin_model.studies.solve import answers


def export(options: Namespace, progress: Progress) -> None:
    output, session = _output(options, SESSION_FORMATS), load_inputs(options, progress).session
    scenario = session.scenario
    geometry = find_geometry(scenario)  # an impossible orbit is refused here, before any file is written
    notes = [*geometry.notes, *age_notes(scenario, *window_s(scenario))]
    with suppress(InputError):  # the export says why it has no answers
        notes[:0] = answers(scenario).notes
    warn(dict.fromkeys(notes))
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    require_qt(on_screen=False)
    from sagin_gui.window.start import window_picture

    # A session whose only points are its pins' is drawn as it was saved, unless its scenario is changed here.
    as_saved = is_current if options.set or options.elements else has_points
    steps = 1 + (session.view.ber.simulated and not as_saved(Subject(session)))
    subject = Subject(session, run_simulation(session, share_of(progress, 0, 2)) if steps > 1 else None)
    warn(export_session(subject, Path(options.out), output, share_of(progress, steps - 1, steps)))
    write_atomically(Path(options.out, "window.png"), window_picture(subject))


def paper(options: Namespace, progress: Progress) -> None:
    export_paper(Path(options.out), _output(options, PLOT_FORMATS), progress)


def _output(options: Namespace, known: tuple[str, ...]) -> Output:
    formats = tuple(dict.fromkeys(name.strip(" .").lower() for name in options.format.split(",")))
    if unknown := [name for name in formats if name not in known]:
        raise InputError(f"--format: {unknown[0]!r} is unknown; choose from {', '.join(known)}.")
    return Output(formats, options.size or Output.size, options.dpi, own_sizes=not options.size)
