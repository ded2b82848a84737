"""Rows that run a command on real code."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

from .projects import MEDIUM_MODEL, VIT, Bench
from .table import Row, deadline, duration, memory, times
from .tools import Failure, Run, middle

# Only the last choice is wrong.
SCRIPT = """\
import argparse

import torch
from torch import nn

parser = argparse.ArgumentParser()
parser.add_argument("--encoder", choices=["small", "base", "large"], required=True)
parser.add_argument("--batch-size", type=int, default=32)
parser.add_argument("--epochs", type=int, default=10)
parser.add_argument("--dropout", action="store_true")
args = parser.parse_args()

width = {"small": 16, "base": 32, "large": 64}[args.encoder]
model = nn.Sequential(
    nn.Conv2d(3, width, 3, padding=1),
    nn.ReLU(),
    nn.Dropout(0.1) if args.dropout else nn.Identity(),
    nn.AdaptiveAvgPool2d(1),
    nn.Flatten(),
    nn.Linear(min(width, 32), 10),
)
optimizer = torch.optim.SGD(model.parameters(), lr=0.1)
for epoch in range(args.epochs):
    images, labels = torch.randn(args.batch_size, 3, 32, 32), torch.randint(10, (args.batch_size,))
    loss = nn.functional.cross_entropy(model(images), labels)
    optimizer.zero_grad()
    loss.backward()
    optimizer.step()
"""


def in_turn(bench: Bench, project: Path, path: str, rounds: int) -> tuple[Run, Run]:
    """Each tool's median run."""
    runs = [(bench.tenon.check(project, path), bench.pyrefly.check(project, path)) for _ in range(rounds)]
    if not all(ours.summary("proved") for ours, _ in runs):
        raise Failure(f"Tenon proved nothing in `{path}`")
    return middle(ours for ours, _ in runs), middle(theirs for _, theirs in runs)


def whole(bench: Bench, package: str, rounds: int, most: float, most_megabytes: float | None = None) -> Iterator[Row]:
    """With no limit of its own, the memory is held against Pyrefly's."""
    ours, theirs = in_turn(bench, bench.copy_of(package), package, rounds)
    yield times(f"`check` of all {bench.describe(package)}", ours.seconds, theirs.seconds, most)
    yield memory(ours, theirs, most_megabytes or theirs.megabytes)
    # Time that is saved by giving up sooner shows here.
    yield Row("Its statements not followed", f"{ours.summary('statements? not followed'):,}")


def cold(bench: Bench) -> Iterator[Row]:
    ours, theirs = in_turn(bench, bench.copy_of(VIT), VIT, rounds=11)
    yield times("Cold `check` of vit-pytorch's `vit.py`", ours.seconds, theirs.seconds, most=0.03)


def script(bench: Bench) -> Iterator[Row]:
    project = bench.project("script")
    (project / "train.py").write_text(SCRIPT)
    ours, theirs = in_turn(bench, project, "train.py", rounds=11)
    ours.expect("`--encoder large`", 1)
    yield times("Cold `check` of a training script with three `choices`", ours.seconds, theirs.seconds, most=0.03)


def timm(bench: Bench) -> Iterator[Row]:
    return whole(bench, "timm", rounds=3, most=0.5)


def scikit_learn(bench: Bench) -> Iterator[Row]:
    """Its wheel holds its tests."""
    return whole(bench, "sklearn", rounds=1, most=0.5)


def transformers(bench: Bench) -> Iterator[Row]:
    return whole(bench, "transformers", rounds=1, most=0.75, most_megabytes=1500)


def annotate(bench: Bench) -> Iterator[Row]:
    project = bench.copy_of(MEDIUM_MODEL)
    run = middle(bench.tenon.run(project, "annotate", MEDIUM_MODEL) for _ in range(3))
    run.expect(f"+++ {MEDIUM_MODEL}", 1)
    yield deadline(f"`annotate` on {bench.describe(MEDIUM_MODEL)}", run.seconds, most=1)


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
