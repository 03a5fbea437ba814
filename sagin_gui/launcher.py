"""The `sagin` command: a table, an export, or the window. Qt is loaded only for the last two."""

import difflib
import os
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from sagin_model.base.errors import InputError
from sagin_model.base.memory import tune_memory
from sagin_model.base.work import Progress, allow_processes
from sagin_model.cli.arguments import RADIO_COMMANDS, add_command, add_scenario_options, build_parser
from sagin_model.cli.console import run_command
from sagin_model.studies.engine.commands import all_commands, find_command

_EXPORTS = ("export", "paper")


def prepare_process() -> None:
    """Make the process-wide settings that a program may make and a library may not."""
    # Long work is already spread over the cores; a second pool inside numpy would only fight it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    tune_memory()
    allow_processes()


def main(arguments: list[str] | None = None) -> int:
    prepare_process()
    arguments = sys.argv[1:] if arguments is None else arguments
    first = arguments[0] if arguments else ""
    if table := find_command(first):
        from sagin_model.cli.tables import print_table

        return run_command(partial(print_table, table, build_parser([table])[0].parse_args(arguments)))
    if first in RADIO_COMMANDS:
        from sagin_model.cli.radio import run_radio_command

        return run_command(partial(run_radio_command, build_parser([])[0].parse_args(arguments)))
    if len(arguments) <= 1 and first not in _EXPORTS and not first.startswith("-"):
        return run_command(partial(_open_window, first))
    # Only the help and the message about a wrong command need every study, which is slow to import.
    parser, commands = build_parser([] if first in (*_EXPORTS, "--version") else all_commands())
    _add_exports(commands)
    return run_command(partial(_export, parser.parse_args(arguments)))


def _add_exports(commands: Any) -> None:
    export = add_command(commands, "export", "every panel's figure and data, a picture of the window and the session")
    add_scenario_options(export)
    paper = add_command(commands, "paper", "the paper's figures, and its numbers beside ours")
    for command, formats, size in ((export, "png,svg,pdf,csv", None), (paper, "png,pdf,csv", "one-column")):
        command.add_argument("--out", metavar="DIR", required=True, help="the folder to write into")
        kinds = "png, svg, pdf, csv, mat, npz" + (", report, gif" if command is export else "")
        command.add_argument("--format", metavar="LIST", default=formats, help=f"of {kinds}; default: {formats}")
        sizes = ("one-column", "two-column", "slide")
        usual = size or "the one that the session keeps for it, or two-column"
        command.add_argument("--size", choices=sizes, default=size, help=f"of each figure; default: {usual}")
        command.add_argument("--dpi", type=int, default=300, help="resolution of a PNG; default: 300")


def _export(options: Namespace, progress: Progress) -> None:
    from sagin_gui import export_commands

    (export_commands.export if options.command == "export" else export_commands.paper)(options, progress)


def _open_window(file: str, _: Progress) -> None:
    if file and not os.path.exists(file):  # noqa: PTH110 - Path.exists raises on a name that is too long
        names = [*(command.name for command in all_commands()), *RADIO_COMMANDS, *_EXPORTS]
        nearest = difflib.get_close_matches(file, names, 1)
        raise InputError(f"{file} is neither a file nor a command.{f' Did you mean {nearest[0]}?' if nearest else ''}")
    from sagin_gui.runtime.system_check import require_qt

    require_qt(on_screen=True)
    from sagin_gui.window.start import run_window

    run_window(Path(file) if file else None)
