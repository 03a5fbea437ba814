"""Each table command: options in, table out. Imports are local, so that a command loads only what it needs."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.cli.console import clear_progress, warn
from sagin_model.files.atomic import write_atomically
from sagin_model.files.tables import csv_pieces, json_pieces, mat_bytes, npz_bytes
from sagin_model.text.quantities import parse_quantity
from sagin_model.text.times import parse_time

_SWEPT_STUDIES = {
    "orbit": ("orbit", "orbit_shape"),
    "budget": ("budget", "budget"),
    "correlation": ("correlation", "correlation"),
    "ber": ("ber", "ber"),
    "solve": ("answers", "solve"),
    "pilots": ("pilots", "pilots"),
}
_FORMATS: dict[str, Callable[[Table], bytes | Iterable[bytes]]] = {
    ".json": json_pieces,
    ".mat": mat_bytes,
    ".npz": npz_bytes,
}


def print_table(options: Namespace, progress: Progress) -> None:
    path = None if options.output in (None, "-") else Path(options.output)
    if path is not None and not os.path.isdir(path.parent):  # noqa: PTH112 - Path.is_dir raises on too long a name
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")  # said before any long work
    table = _COMMANDS.get(options.command, _swept)(options, progress)
    warn(table.notes)
    clear_progress()
    if path is None:
        _to_standard_output((json_pieces if options.json else csv_pieces)(table))
    else:
        write_atomically(path, _FORMATS.get(".json" if options.json else path.suffix.lower(), csv_pieces)(table))


def _to_standard_output(pieces: Iterable[bytes]) -> None:
    if sys.stdout is None:
        raise InputError("There is no standard output. Name a file with -o FILE.")
    try:
        sys.stdout.buffer.writelines(pieces)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


@contextmanager
def _naming(flag: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def _satellites(options: Namespace, progress: Progress) -> Table:
    from sagin_model.files.elements.reader import read_elements
    from sagin_model.studies.satellites import satellites

    catalog = read_elements(options.file, progress)
    return Table(satellites(catalog.element_sets), catalog.warnings)


def _passes(options: Namespace, progress: Progress) -> Table:
    from sagin_model.cli.inputs import load_session_and_satellites
    from sagin_model.studies.passes import passes, passes_of_all

    session, element_sets = load_session_and_satellites(options, progress)
    if len(element_sets) > 1:
        return passes_of_all(session.scenario, element_sets, progress)
    return passes(session.scenario, progress)


def _timeline(options: Namespace, progress: Progress) -> Table:
    from sagin_model.cli.inputs import load_session
    from sagin_model.studies.timeline import timeline

    with _naming("--step"):
        step_s = None if options.step is None else parse_quantity(options.step, "s")
    with _naming("--at"):
        at_s = options.at and [parse_time(text).timestamp() for text in ",".join(options.at).split(",")]
    return timeline(load_session(options, progress).scenario, step_s, at_s, progress)


def _measured(options: Namespace, progress: Progress) -> Table:
    from sagin_model.cli.inputs import load_session, set_keys
    from sagin_model.studies.measured import compare_measurement

    with _naming("--time-zero"):
        time_zero = None if options.time_zero is None else parse_time(options.time_zero)
    return compare_measurement(
        load_session(options, progress),
        options.doppler,
        time_zero=time_zero,
        offset_per_pass=options.offset_per_pass,
        keep_carrier="link.carrier_hz" in set_keys(options),
        progress=progress,
    )


def _swept(options: Namespace, progress: Progress) -> Table:
    from sagin_model.cli.inputs import load_session
    from sagin_model.studies.engine.sweeps import parse_sweep

    sweeps = tuple(map(parse_sweep, options.sweep))
    scenario = load_session(options, progress).scenario
    module, function = _SWEPT_STUDIES[options.command]
    study = getattr(import_module(f"sagin_model.studies.{module}"), function)
    return study(scenario, sweeps, *([options.model] if options.command == "ber" else []), progress=progress)


_COMMANDS: dict[str, Callable[[Namespace, Progress], Table]] = {
    "satellites": _satellites,
    "passes": _passes,
    "timeline": _timeline,
    "measured": _measured,
}
