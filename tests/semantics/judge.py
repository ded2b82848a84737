"""Asks Tenon about programs that run, and holds its answers to the runs."""

from __future__ import annotations

import json
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import cpython
from .program import Program

SECONDS_FOR_A_RUN = 600


class Failure(Exception):
    """Tenon gave no answer."""


@dataclass(frozen=True)
class Fault:
    kind: str
    line: int
    words: str


@dataclass
class Trial:
    program: Program
    sizes: cpython.Sizes
    faults: list[Fault] = field(default_factory=list)
    # The lines for which Tenon gives exactly the sizes that the runs gave.
    known: set[int] = field(default_factory=set)


def trial(program: Program) -> Trial | None:
    sizes = cpython.run(program.text)
    return None if sizes is None else Trial(program, sizes)


def ask(tenon: Path, folder: str, *arguments: str) -> Any:
    command = [str(tenon), *arguments, "--format", "json"]
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=SECONDS_FOR_A_RUN)
    except subprocess.TimeoutExpired:
        raise Failure(f"`tenon {arguments[0]}` did not end in {SECONDS_FOR_A_RUN} seconds") from None
    if done.returncode not in (0, 1):
        raise Failure(f"`tenon {arguments[0]}` ended with status {done.returncode}: {done.stderr.decode()[-500:]}")
    return json.loads(done.stdout)


def judge(tenon: Path, trials: Sequence[Trial]) -> None:
    """Fills in each trial's faults and known lines."""
    files = {f"program_{at}.py": each for at, each in enumerate(trials)}
    with tempfile.TemporaryDirectory(prefix="tenon-semantics-") as folder:
        for name, each in files.items():
            Path(folder, name).write_text(each.program.text, encoding="utf-8")
        diagnostics = ask(tenon, folder, "check", *files)["diagnostics"]
        followed = ask(tenon, folder, "shapes", "--follow", *files)["bindings"]
        general = ask(tenon, folder, "shapes", *files)["bindings"]

    for found in diagnostics:
        if found["severity"] == "error":
            files[Path(found["path"]).name].faults.append(Fault(found["code"], found["line"], found["message"]))
    for command, bindings in (("shapes --follow", followed), ("shapes", general)):
        for binding in bindings:
            each, line = files[Path(binding["path"]).name], binding["line"]
            claimed = {size for shape in binding["shapes"] for size in shape}
            real = each.sizes.get(line, set())
            if all(isinstance(size, int) for size in claimed) and not real <= claimed:
                words = f"`tenon {command}` gives {sorted(claimed)}, but CPython {sorted(real)}"
                each.faults.append(Fault("wrong-size", line, words))
            elif real == claimed and bindings is followed:
                each.known.add(line)


def shrink(tenon: Path, failed: Trial) -> Trial:
    """A program with a fault of the same kind, of which no smaller one has it."""
    kind = failed.faults[0].kind
    while True:
        programs = {program.text: program for program in failed.program.smaller()}
        shorter = sorted((text for text in programs if len(text) < len(failed.program.text)), key=len)
        trials = [each for text in shorter if (each := trial(programs[text]))]
        for start in range(0, len(trials), 12):
            batch = trials[start : start + 12]
            judge(tenon, batch)
            if same := [each for each in batch if any(fault.kind == kind for fault in each.faults)]:
                failed = same[0]
                break
        else:
            return failed
