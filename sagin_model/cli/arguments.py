"""The commands and their flags."""

import argparse
from typing import Any

from sagin_model.about import NAME, VERSION

_SWEPT_COMMANDS = {
    "orbit": "the ellipse's axes, period, heights and speeds",
    "budget": "each gain and loss from transmit power to Es/N0",
    "correlation": "the channel's correlation between pilot and data",
    "ber": "the bit error rate",
    "solve": "the SNR, pilot delay and residual Doppler that the target BER allows",
    "pilots": "BER, overhead and usable rate against the pilot interval",
}


def build_parser() -> tuple[argparse.ArgumentParser, Any]:
    """Return the parser with the table commands, and its group of commands, to which the launcher adds its own."""
    parser = argparse.ArgumentParser(
        prog="sagin",
        usage="sagin [FILE]\n       sagin COMMAND [SESSION] [options]",
        description="Doppler, delay, clock drift and bit error rate across a satellite pass. "
        "Without a command the window opens, on FILE if that is a session or an element file.",
        epilog="`sagin COMMAND --help` lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog="sagin", required=True)

    satellites = add_command(commands, "satellites", "the satellites in an element file")
    satellites.add_argument("file", metavar="FILE", help="TLE, OMM or SatNOGS elements")
    _add_output(satellites)

    _table_command(commands, "passes", "the passes in the window; of a whole file if no --satellite is chosen")
    timeline = _table_command(commands, "timeline", "Doppler, delay, clocks, SNR and BER along the chosen pass")
    times = timeline.add_mutually_exclusive_group()
    times.add_argument("--step", metavar="S", help="seconds between rows; 1 for a low orbit")
    times.add_argument("--at", metavar="TIME,...", action="append", help="ISO 8601 times, in place of even steps")

    for name, summary in _SWEPT_COMMANDS.items():
        command = _table_command(commands, name, summary)
        sweep_help = "START:STOP:STEP, ends included, or A,B,C; two sweeps give a grid"
        command.add_argument("--sweep", metavar="KEY=VALUES", action="append", default=[], help=sweep_help)
        if name == "ber":
            models = ("exact", "gamma", "printed", "simulated")
            command.add_argument("--model", choices=models, type=str.lower, default="exact", help="default: exact")

    measured = _table_command(commands, "measured", "measured Doppler against the prediction")
    measured.add_argument("--doppler", metavar="FILE", help="CSV, JSON or CCSDS TDM; default: the session's")
    measured.add_argument("--time-zero", metavar="TIME", help="what the file's seconds count from")
    measured.add_argument(
        "--offset-per-pass", action=argparse.BooleanOptionalAction, help="fit a frequency offset for each pass"
    )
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


def _table_command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    command = add_command(commands, name, summary)
    add_scenario_options(command)
    _add_output(command)
    return command


def _add_output(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="a list of row objects, in place of CSV")
    command.add_argument("-o", "--output", metavar="FILE", help="write here; .json, .mat and .npz choose their format")
