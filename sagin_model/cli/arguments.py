"""The parser of the command line, built from the commands' declarations."""

import argparse
from collections.abc import Iterable
from typing import Any

from sagin_model.about import NAME, VERSION
from sagin_model.studies.engine.commands import Command, Option


def build_parser(table_commands: Iterable[Command]) -> tuple[argparse.ArgumentParser, Any]:
    """Return a parser for these commands, and its group of commands, to which the launcher adds its own."""
    parser = argparse.ArgumentParser(
        prog="sagin",
        usage="sagin [FILE]\n       sagin COMMAND [SESSION] [options]",
        description="Doppler, delay, clock drift and bit error rate across a satellite pass. "
        "Without a command the window opens, on FILE if that is a session or an element file.",
        epilog="`sagin COMMAND --help` lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog="sagin", required=True)
    for command in table_commands:
        own = add_command(commands, command.name, command.summary)
        if command.takes != "nothing":
            add_scenario_options(own)
        for option in command.options:
            _add_option(own, option)
        own.add_argument("--json", action="store_true", help="a list of row objects, in place of CSV")
        own.add_argument("-o", "--output", metavar="FILE", help="write here; .json, .mat, .npz, .ics choose the format")
    return parser, commands


def add_command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    return commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )


def add_scenario_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("session", metavar="SESSION", nargs="?", help="a session file; default: the paper's setting")
    command.add_argument("--set", metavar="KEY=VALUE", action="append", default=[], help="change a session key")
    command.add_argument("--elements", metavar="FILE", help="fly a satellite from this element file")
    command.add_argument("--satellite", metavar="NAME|NUMBER", help="which one, if the file holds several")


def _add_option(command: argparse.ArgumentParser, option: Option) -> None:
    if not option.flag.startswith("-"):
        command.add_argument(option.keyword, metavar=option.flag, help=option.help)
        return
    form: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
    if option.choices:
        form = {"choices": option.choices, "type": str.lower}
    elif option.metavar:
        form = {"metavar": option.metavar, "action": "append" if option.repeated else "store"}
    command.add_argument(option.flag, dest=option.keyword, help=option.help, **form)
