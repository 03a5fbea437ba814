"""Run benchmarks and print Markdown tables: `python -m benchmarks [speed|accuracy|soak] [NAME...]`."""

import argparse
import os
import platform
import subprocess
import sys
from importlib import import_module

from sagin_model.base.memory import tune_heap

GROUPS = {
    "speed": (
        "ber",
        "coding",
        "weather",
        "passes",
        "handover",
        "reading",
        "radio",
        "commands",
        "response",
        "window",
        "memory",
    ),
    "accuracy": (
        "orbit",
        "link",
        "weather",
        "budgets",
        "ber",
        "receivers",
        "coding",
        "ldpc",
        "handover",
        "radio",
        "scenarios",
    ),
    "soak": ("window",),
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("group", nargs="?", choices=GROUPS, default="speed")
    parser.add_argument("names", nargs="*", metavar="NAME", help="parts of the group; default: all")
    options = parser.parse_args()
    names = options.names or GROUPS[options.group]
    if unknown := set(names) - set(GROUPS[options.group]):
        parser.error(f"{unknown.pop()} is not one of {', '.join(GROUPS[options.group])}")
    if len(names) > 1:  # a process for each, so that no peer's threads or memory spill into the next
        print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}", flush=True)
        return max(subprocess.call([sys.executable, "-m", "benchmarks", options.group, name]) for name in names)
    # The same settings as in the `sagin` command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    tune_heap()
    rows = import_module(f"benchmarks.{options.group}.{names[0]}").measure()
    print(f"\n| {options.group}: {names[0]} | Target | Measured | Met |\n|---|---|---|---|")
    for row in rows:
        verdict = {True: "yes", False: "**no**", None: ""}[None if row.met is None else bool(row.met)]
        print(f"| {row.subject} | {row.target} | {row.measured} | {verdict} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
