"""Writes seeded programs down in several ways, each of which must get the verdicts and shapes of the plain one."""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from tests.semantics.judge import Failure, ask

from .programs import Pipeline, pipeline
from .variants import VARIANTS, Files, plain


@dataclass
class Verdicts:
    """What is said of a program, without the names and places that a variant changes."""

    reports: set[str] = field(default_factory=set)
    # The shapes that bindings take in the script's run, where they are numbers.
    shapes: list[str] = field(default_factory=list)


def verdicts(tenon: Path, pipelines: list[Pipeline], variant: Callable[[Pipeline], Files]) -> list[Verdicts]:
    """One project holds each program in a folder of its own, and their environment at its root."""
    with tempfile.TemporaryDirectory(prefix="tenon-invariance-") as root:
        Path(root, "tenon.toml").touch()
        for at, each in enumerate(pipelines):
            for name, text in variant(each).items():
                path = Path(root, name) if name.startswith(".venv") else Path(root, str(at), name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text, encoding="utf-8")
        flags = ["--python", ".venv"] if Path(root, ".venv").exists() else []
        diagnostics = ask(tenon, root, "check", *flags)["diagnostics"]
        scripts = [f"{at}/main.py" for at in range(len(pipelines))]
        bindings = ask(tenon, root, "shapes", "--follow", *flags, *scripts)["bindings"]

    found = [Verdicts() for _ in pipelines]
    for each in diagnostics:
        if each["severity"] != "hint":
            found[int(Path(each["path"]).parent.name)].reports.add(f"{each['severity']}[{each['code']}]")
    for each in bindings:
        shapes = [[size if isinstance(size, int) else None for size in shape] for shape in each["shapes"]]
        found[int(Path(each["path"]).parent.name)].shapes.append(f"{shapes} {each['dtype']}")
    for said in found:
        # After an error the value is unknown, and what is then guessed of it is no verdict.
        said.shapes = [] if any(report.startswith("error") for report in said.reports) else sorted(said.shapes)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tests.invariance", description=__doc__)
    parser.add_argument("tenon", type=Path, help="the program to test")
    parser.add_argument("--seed", type=int, default=0, help="the first program's seed")
    parser.add_argument("--count", type=int, default=30, help="how many programs")
    parser.add_argument("--variant", choices=VARIANTS, action="append", help="only this way of writing (repeatable)")
    arguments = parser.parse_args()
    tenon = arguments.tenon.absolute()

    pipelines = [pipeline(arguments.seed + at) for at in range(arguments.count)]
    expected = verdicts(tenon, pipelines, plain)
    kinds = {report.partition("[")[0] for each in expected for report in each.reports or {"nothing"}}
    if not kinds >= {"error", "check", "nothing"}:
        raise Failure(f"the programs do not put it to the test: their verdicts are only {sorted(kinds)}")
    failed = []
    for name in arguments.variant or VARIANTS:
        trials = zip(pipelines, expected, verdicts(tenon, pipelines, VARIANTS[name]))
        changed = [(each, before, after) for each, before, after in trials if before != after]
        print(f"{name:20}{len(changed):3} of {len(pipelines)} programs change", flush=True)
        if changed:
            failed.append(name)
            each, before, after = min(changed, key=lambda trial: len(trial[0].script()))
            print(*(f"# seed {each.seed}, {path}\n{text}" for path, text in VARIANTS[name](each).items()), sep="\n")
            print(f"plain:   {before}\nchanged: {after}\n")
    if failed:
        raise Failure(f"verdicts depend on {', '.join(failed)}")


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as failure:
        sys.exit(f"error: {failure}")
