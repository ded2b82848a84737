"""Measures Tenon and Pyrefly in turn, and prints a Markdown table."""

from __future__ import annotations

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

from . import command_rows, growth_rows, server_rows
from .projects import Bench
from .tools import Failure, pyrefly, tenon

MEASUREMENTS = {
    measure.__name__.replace("_", "-"): measure
    for measure in [
        command_rows.cold,
        command_rows.script,
        server_rows.edit,
        server_rows.large_edit,
        server_rows.new_name,
        server_rows.new_import,
        server_rows.hints,
        server_rows.actions,
        server_rows.images,
        server_rows.closing,
        command_rows.annotate,
        command_rows.timm,
        command_rows.scikit_learn,
        command_rows.transformers,
        growth_rows.scaling,
        growth_rows.star_imports,
        growth_rows.instrument,
        command_rows.threads,
        command_rows.obligations,
    ]
}
VERDICTS = {True: "yes", False: "**no**", None: ""}


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./x bench", description=__doc__)
    parser.add_argument("--environment", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--tenon", type=Path, required=True, metavar="PATH", help="measure this program; build nothing")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"only some of: {', '.join(MEASUREMENTS)}")
    arguments = parser.parse_intermixed_args()
    for name in arguments.rows:
        if name not in MEASUREMENTS:
            parser.error(f"no row is called `{name}`; there are {', '.join(MEASUREMENTS)}")
    if sys.platform == "win32":
        parser.error("the benchmark needs Linux or macOS")

    environment = arguments.environment.resolve()
    tools = tenon(arguments.tenon.absolute()), pyrefly(environment)
    versions = " and ".join(tool.version() for tool in tools)
    print(f"{versions}, on {os.cpu_count()} cores ({platform.system()}, {platform.machine()})\n")
    print_row("Work", "Tenon", "Pyrefly", "Ratio", "Goal", "Met")
    print_row(*["---"] * 6)
    failures = []
    with tempfile.TemporaryDirectory(prefix="tenon-bench-") as scratch:
        bench = Bench(*tools, next(environment.glob("lib/python*/site-packages")), Path(scratch).resolve())
        for name in arguments.rows or MEASUREMENTS:
            try:
                for row in MEASUREMENTS[name](bench):
                    print_row(row.work, row.tenon, row.pyrefly, row.ratio, row.goal, VERDICTS[row.is_met])
            except (Failure, OSError) as failure:
                failures.append(f"error: {name}: {failure}")
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
