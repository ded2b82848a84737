"""What is measured. Each public function gives some rows of the table."""

from __future__ import annotations

import json
import os
import re
import shutil
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .editor import edit_times
from .tools import Failure, Run, Tool

VIT = "vit_pytorch/vit.py"
LARGE_MODEL = "transformers/models/blip_2/modeling_blip_2.py"
# Settling a step needs the sizes that the steps before it gave.
STEP = """\
    x = torch.relu(x @ torch.ones({width}, {next_width}))
    if x.sum() > {step}:
        x = x + x.mean(dim=0, keepdim=True)
"""


@dataclass(frozen=True)
class Row:
    work: str
    tenon: str
    pyrefly: str = ""
    ratio: str = ""
    goal: str = ""
    is_met: bool | None = None


@dataclass(frozen=True)
class Bench:
    tenon: Tool
    pyrefly: Tool
    site_packages: Path
    scratch: Path

    def project(self, name: str) -> Path:
        """A folder whose settings give both tools the same packages."""
        folder = self.scratch / name
        folder.mkdir(exist_ok=True)
        environment = self.site_packages.parents[2]
        (folder / "tenon.toml").write_text(f"python = {json.dumps(str(environment))}\n")
        # Pyrefly would otherwise spend time on starting Python to ask for these.
        settings = f"site-package-path = [{json.dumps(str(self.site_packages))}]\nskip-interpreter-query = true\n"
        # Its stubs take the nearest settings above them, and under this checkout's `mypy.ini` they lose their shapes.
        for place in (folder, environment):
            (place / "pyrefly.toml").write_text(settings)
        return folder

    def copy_of(self, package: str) -> Path:
        """A project that holds the package. Checkers pass over files in `site-packages`."""
        folder = self.project(package)
        if not (folder / package).exists():
            shutil.copytree(self.site_packages / package, folder / package)
        return folder

    def in_turn(self, package: str, path: str, rounds: int) -> tuple[Run, Run]:
        """Each tool's median run."""
        project = self.copy_of(package)
        runs = [(self.tenon.check(project, path), self.pyrefly.check(project, path)) for _ in range(rounds)]
        return middle([ours for ours, _ in runs]), middle([theirs for _, theirs in runs])

    def edits(self, path: str, turns: int) -> tuple[list[float], list[float]]:
        project = self.copy_of(Path(path).parts[0])
        ours, theirs = (edit_times(tool, project, project / path, turns) for tool in (self.tenon, self.pyrefly))
        return ours, theirs


def middle(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def times(work: str, ours: float, theirs: float, most: float) -> Row:
    ratio = ours / theirs
    return Row(work, duration(ours), duration(theirs), f"{ratio:.2f}", f"ratio at most {most}", ratio <= most)


def memory(ours: Run, theirs: Run, most_megabytes: float) -> Row:
    sizes = f"{ours.megabytes:,.0f} MB", f"{theirs.megabytes:,.0f} MB", f"{ours.megabytes / theirs.megabytes:.2f}"
    return Row("Its peak memory", *sizes, f"at most {most_megabytes:,.0f} MB", ours.megabytes <= most_megabytes)


def growth(bench: Bench, work: str, small: Path, large: Path) -> Row:
    """Starting the process and reading the stubs count in both times."""
    short, long = (middle([bench.tenon.check(project) for _ in range(5)]).seconds for project in (small, large))
    shown = f"{duration(short)} to {duration(long)}"
    return Row(work, shown, "", f"{long / short:.1f}", "ratio at most 12", long / short <= 12)


def count_lines(path: Path) -> int:
    return sum(file.read_bytes().count(b"\n") for file in (path.rglob("*.py") if path.is_dir() else [path]))


def whole(bench: Bench, package: str) -> str:
    return f"`check` of all {package}, {count_lines(bench.site_packages / package):,} lines"


def cold(bench: Bench) -> Iterator[Row]:
    ours, theirs = bench.in_turn("vit_pytorch", VIT, rounds=11)
    yield times("Cold `check` of vit-pytorch's `vit.py`", ours.seconds, theirs.seconds, most=0.1)


def edit(bench: Bench) -> Iterator[Row]:
    ours, theirs = map(statistics.median, bench.edits(VIT, turns=20))
    yield times("From an edit in `vit.py` to its diagnostics, median", ours, theirs, most=0.5)


def timm(bench: Bench) -> Iterator[Row]:
    ours, theirs = bench.in_turn("timm", "timm", rounds=3)
    yield times(whole(bench, "timm"), ours.seconds, theirs.seconds, most=1)
    yield memory(ours, theirs, most_megabytes=theirs.megabytes)


def transformers(bench: Bench) -> Iterator[Row]:
    ours, theirs = bench.in_turn("transformers", "transformers", rounds=1)
    yield times(whole(bench, "transformers"), ours.seconds, theirs.seconds, most=1.5)
    yield memory(ours, theirs, most_megabytes=1500)


def large_edit(bench: Bench) -> Iterator[Row]:
    ours, theirs = (statistics.quantiles(seconds, n=20)[-1] for seconds in bench.edits(LARGE_MODEL, turns=50))
    lines = count_lines(bench.site_packages / LARGE_MODEL)
    work = f"An edit in `{Path(LARGE_MODEL).name}`, {lines:,} lines, 95th percentile"
    yield Row(work, duration(ours), duration(theirs), f"{ours / theirs:.2f}", "at most 50 ms", ours <= 0.05)


def scaling(bench: Bench) -> Iterator[Row]:
    def copies(count: int) -> Path:
        project = bench.project(f"files-{count}")
        for copy in range(count):
            shutil.copy(bench.site_packages / VIT, project / f"vit_{copy}.py")
        return project

    def function(steps: int) -> Path:
        project = bench.project(f"steps-{steps}")
        body = "".join(STEP.format(step=step, width=step + 2, next_width=step + 3) for step in range(steps))
        # The mistake at the end shows that the evaluator went all the way.
        body = f"    x = torch.ones(batch, 2)\n{body}    return x @ torch.ones(1, 1)\n"
        # With only one function, starting the process would take most of the time.
        functions = [f"def forward_{copy}(batch: int):\n{body}" for copy in range(20)]
        (project / "long.py").write_text("\n\n".join(["import torch\n", *functions]))
        if bench.tenon.check(project).stdout.count(b"shape-mismatch") != len(functions):
            raise Failure(f"Tenon did not reach the end of a function of {steps} steps")
        return project

    yield growth(bench, "Ten times the files: 30 to 300 copies of `vit.py`", copies(30), copies(300))
    yield growth(bench, "Functions ten times as long: 60 to 600 lines each", function(20), function(200))


def threads(bench: Bench) -> Iterator[Row]:
    project, many = bench.copy_of("vit_pytorch"), max(2, os.cpu_count() or 1)
    one, several = (bench.tenon.check(project, "--show-checks", "--show-hints", f"-j{count}") for count in (1, many))
    work, is_same = f"`check` of all vit-pytorch, on 1 thread and on {many}", one.stdout == several.stdout
    shown = f"{duration(one.seconds)} to {duration(several.seconds)}"
    yield Row(work, shown, "", f"{several.seconds / one.seconds:.2f}", "the same output", is_same)


def obligations(bench: Bench) -> Iterator[Row]:
    """One that the normal form leaves may put two questions to the solver, and each counts."""
    report = bench.tenon.check(bench.copy_of("timm"), "--statistics", "-j1").stderr
    counts = {stage: int(count) for count, stage in re.findall(r"(\d+) ((?:by|from) [^,\n]+)", report)}
    if not counts:
        raise Failure(f"`--statistics` gave no counts: {report}")
    for stage, count in counts.items():
        yield Row(f"Obligations in timm settled {stage}", f"{count / sum(counts.values()):.2%} ({count:,})")


MEASUREMENTS = {
    measure.__name__.replace("_", "-"): measure
    for measure in [cold, edit, timm, transformers, large_edit, scaling, threads, obligations]
}
