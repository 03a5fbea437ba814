"""The parser of the command line, built from the commands' declarations."""

import argparse
from collections.abc import Iterable
from typing import Any

from sagin_model.about import NAME, VERSION
from sagin_model.studies.engine.commands import Command, Option

RADIO_COMMANDS = ("emulate", "channel")


def build_parser(table_commands: Iterable[Command]) -> tuple[argparse.ArgumentParser, Any]:
    """Return a parser for these commands and the radio's, and their group, to which the launcher adds its own."""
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
    _add_radio_commands(commands)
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


def _add_radio_commands(commands: Any) -> None:
    emulate = add_command(commands, "emulate", "what a receiver would record of a signal that is sent through the pass")
    channel = add_command(commands, "channel", "the channel alone, for emulators, gr-satellites and 5G NTN stacks")
    for command in (emulate, channel):
        add_scenario_options(command)
    add = emulate.add_argument
    add("--in", dest="source", metavar="FILE", required=True, help="a SigMF recording, or bare cf32 samples")
    add("--out", metavar="FILE", required=True, help="the SigMF recording to write; NAME.cf32 gives bare samples")
    add("--rate", metavar="HZ", help="the sample rate, if the recording does not give it")
    add("--no-noise", dest="noise", action="store_false", help="add no noise")
    add("--normalise", "--normalize", action="store_true", help="scale the recording to a mean power of 1 first")
    add = channel.add_argument
    add("--out", metavar="DIR", required=True, help="the folder to write into")
    add("--format", metavar="LIST", help="of csv, sigmf, gr-satellites, ntn, sib19; default: all")
    add("--rate", metavar="HZ", help="rows a second in csv and sigmf; default: 10 times the residual Doppler")
    start = "rise (the default), peak, an ISO 8601 time, or seconds after the rise"
    for command, whole in ((emulate, "the whole recording"), (channel, "until the set")):
        command.add_argument("--from", dest="start", metavar="TIME", help=start)
        command.add_argument("--duration", metavar="S", help=f"seconds from there; default: {whole}")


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
