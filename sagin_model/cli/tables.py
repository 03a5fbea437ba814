"""Running a table command: options in, table out."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterable
from pathlib import Path

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.work import Progress
from sagin_model.cli.console import clear_progress, warn, write_standard_output
from sagin_model.files.atomic import write_atomically
from sagin_model.files.calendar import calendar_bytes
from sagin_model.files.tables import csv_pieces, json_pieces, mat_bytes, npz_bytes
from sagin_model.studies.engine.commands import Command, Option

_FORMATS: dict[str, Callable[[Table], bytes | Iterable[bytes]]] = {
    ".json": json_pieces,
    ".mat": mat_bytes,
    ".npz": npz_bytes,
    ".ics": calendar_bytes,
}


def print_table(command: Command, options: Namespace, progress: Progress) -> None:
    path = None if options.output in (None, "-") else Path(options.output)
    if path is not None and not os.path.isdir(path.parent):  # noqa: PTH112 - Path.is_dir raises on too long a name
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")  # said before any long work
    table = _table(command, options, progress)
    warn(table.notes)
    clear_progress()
    if path is None:
        write_standard_output((json_pieces if options.json else csv_pieces)(table))
    else:
        write_atomically(path, _FORMATS.get(".json" if options.json else path.suffix.lower(), csv_pieces)(table))


def _table(command: Command, options: Namespace, progress: Progress) -> Table:
    typed = [(option, getattr(options, option.keyword)) for option in command.options]
    arguments = {option.keyword: _read(option, text) for option, text in typed if text is not None}
    if command.takes == "nothing":
        return command.study(**arguments, progress=progress)
    from sagin_model.cli.inputs import load_inputs  # sessions need pydantic, which is slow to import

    inputs = load_inputs(options, progress, many_satellites=command.takes == "many satellites")
    first = inputs.session.scenario if command.takes == "scenario" else inputs
    return command.study(first, **arguments, progress=progress)


def _read(option: Option, typed: object) -> object:
    try:
        return option.read(typed)
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(option.flag) else f"{option.flag}: {error}") from None
