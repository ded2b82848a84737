"""Rows that drive the language server."""

from __future__ import annotations

import shutil
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from .editor import session
from .projects import LARGE_MODEL, MANY_ENTRIES, VIT, Bench
from .table import Row, change, deadline, times
from .tools import Failure, Tool
from .typist import Typist

CLASSES, IMAGES_PER_CLASS = 200, 1000
OPEN_FILES = 30
# Seconds in which a server may give memory back.
REST = 5


def typed(bench: Bench, path: str, keys: Callable[[Typist], list[float]]) -> tuple[list[float], list[float]]:
    """The seconds that each edit takes, in Tenon and in Pyrefly."""

    def by(tool: Tool) -> list[float]:
        with session(tool, bench.copy_of(path)) as editor:
            return keys(Typist(editor, editor.open(path)))

    return by(bench.tenon), by(bench.pyrefly)


def edit(bench: Bench) -> Iterator[Row]:
    ours, theirs = map(statistics.median, typed(bench, VIT, lambda typist: typist.in_methods(turns=20)))
    yield times("From an edit in `vit.py` to its diagnostics, median", ours, theirs, most=0.5)


def large_edit(bench: Bench) -> Iterator[Row]:
    both = typed(bench, LARGE_MODEL, lambda typist: typist.in_methods(turns=50))
    ours, theirs = (statistics.quantiles(seconds, n=20)[-1] for seconds in both)
    yield times(f"An edit in a method of {bench.describe(LARGE_MODEL)}, 95th percentile", ours, theirs, most=0.17)


def top_level_key(bench: Bench, place: str, statement: str, word: str) -> Row:
    both = typed(bench, MANY_ENTRIES, lambda typist: typist.at_top_level(statement, word))
    ours, theirs = map(statistics.median, both)
    return times(f"A key in {place} of {bench.describe(MANY_ENTRIES)}, median", ours, theirs, most=0.1)


def new_name(bench: Bench) -> Iterator[Row]:
    yield top_level_key(bench, "a new top-level name", "{} = 12", "DEFAULT_HEADS_COUNT")


def new_import(bench: Bench) -> Iterator[Row]:
    yield top_level_key(bench, "an import", "from timm.layers import {}", "SelectAdaptivePool2d")


def hints(bench: Bench) -> Iterator[Row]:
    def first() -> float:
        with session(bench.tenon, bench.copy_of(LARGE_MODEL)) as editor:
            began = time.perf_counter()
            buffer = editor.open(LARGE_MODEL)
            editor.ask("inlayHint", buffer, range=buffer.everything())
            return time.perf_counter() - began

    seconds = statistics.median(first() for _ in range(5))
    yield deadline(f"From opening {bench.describe(LARGE_MODEL)} to all its first hints", seconds, most=0.3)


def actions(bench: Bench) -> Iterator[Row]:
    def listed() -> float:
        with session(bench.tenon, bench.copy_of(LARGE_MODEL)) as editor:
            buffer = editor.open(LARGE_MODEL)
            # The user asked, so refactorings are wanted too.
            context = {"diagnostics": editor.diagnostics(buffer), "triggerKind": 1}
            began = time.perf_counter()
            editor.ask("codeAction", buffer, range=buffer.everything(), context=context)
            return time.perf_counter() - began

    seconds = statistics.median(listed() for _ in range(3))
    yield deadline(f"Code actions with all of {bench.describe(LARGE_MODEL)} selected", seconds, most=1)


def images(bench: Bench) -> Iterator[Row]:
    def first_hover(project: Path) -> float:
        began = time.perf_counter()
        with session(bench.tenon, project) as editor:
            buffer = editor.open("vit.py")
            line = next(number for number, text in enumerate(buffer.lines) if text.lstrip().startswith("dots ="))
            hover = editor.ask("hover", buffer, position={"line": line, "character": buffer.lines[line].index("dots")})
            seconds = time.perf_counter() - began
        if "[" not in str(hover["contents"]):
            raise Failure(f"the hover has no shape: {hover}")
        return seconds

    bare, crowded = bench.project("no-images"), bench.project("images")
    for project in (bare, crowded):
        shutil.copy(bench.site_packages / VIT, project)
    for label in range(CLASSES):
        folder = crowded / "train" / f"class_{label}"
        folder.mkdir(parents=True, exist_ok=True)
        for image in range(IMAGES_PER_CLASS):
            (folder / f"{image}.jpg").touch()
    rounds = [(first_hover(bare), first_hover(crowded)) for _ in range(11)]
    without, beside = map(statistics.median, zip(*rounds, strict=True))
    work = f"From the server's start to a hover, beside no images and {CLASSES * IMAGES_PER_CLASS:,}"
    # The margin is for noise.
    yield change(work, without, beside, most=1.2)


def closing(bench: Bench) -> Iterator[Row]:
    project = bench.copy_of("timm")
    models = sorted(project.glob("timm/models/[a-z]*.py"))[:OPEN_FILES]
    with session(bench.tenon, project) as editor:
        buffers = []
        for model in models:
            buffers.append(buffer := editor.open(str(model)))
            editor.request("textDocument/inlayHint", textDocument={"uri": buffer.uri}, range=buffer.everything())
        editor.ask("inlayHint", buffers[0], range=buffers[0].everything())
        before = editor.megabytes()
        for buffer in buffers:
            editor.close(buffer)
        time.sleep(REST)
        after = editor.megabytes()
    work, ratio = f"The server's memory with {len(models)} of timm's models open, then closed", after / before
    yield Row(work, f"{before:,.0f} MB to {after:,.0f} MB", "", f"{ratio:.2f}", "ratio at most 0.5", ratio <= 0.5)
