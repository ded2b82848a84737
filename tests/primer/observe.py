"""Runs one build over one corpus, and keeps what it said."""

from __future__ import annotations

import hashlib
import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .corpora import Corpus, Job, Programs

ASPECTS = ("failures", "diagnostics", "shapes", "asserts")
SECONDS_FOR_A_RUN = 900


@dataclass
class Observations:
    """For each aspect, lines that start with their place. Times are of the processor, for each command."""

    lines: dict[str, list[str]] = field(default_factory=lambda: {aspect: [] for aspect in ASPECTS})
    seconds: dict[str, float] = field(default_factory=dict)


def digest(files: Iterable[Path], base: Path) -> str:
    hasher = hashlib.sha256()
    for file in sorted(files):
        if file.is_file() and "__pycache__" not in file.parts:
            hasher.update(file.relative_to(base).as_posix().encode() + hashlib.sha256(file.read_bytes()).digest())
    return hasher.hexdigest()


def processor_seconds() -> float:
    times = os.times()
    return times.elapsed if os.name == "nt" else times.children_user + times.children_system


def place(item: dict[str, Any]) -> str:
    return ":".join(str(item[key]) for key in ("path", "line", "column") if key in item)


def show_shapes(shapes: list[list[object]]) -> str:
    return " | ".join(f"[{', '.join('?' if size is None else str(size) for size in shape)}]" for shape in shapes)


def describe_diagnostic(found: dict[str, Any]) -> str:
    notes = [f"assert {found['assertion']}"] if found.get("assertion") else []
    notes += [f"{place(note)}: {note['message']}" for note in found.get("related", [])] + found.get("help", [])
    return "; ".join([f"{place(found)}: {found['severity']}[{found['code']}]: {found['message']}", *notes])


def describe_shapes(answer: dict[str, Any]) -> Iterator[str]:
    for binding in answer.get("bindings", []):
        needs = f", needs {show_shapes(binding['required'])}" if binding.get("required") else ""
        yield f"{place(binding)}: {binding['name']}: {binding['dtype'] or '?'} {show_shapes(binding['shapes'])}{needs}"
    for function in answer.get("functions", []):
        conditions = function["preconditions"] + function["invariants"]
        yield "; ".join([f"{place(function)}: def {function['name']}{function['signature']}", *conditions])


@dataclass
class Observer:
    program: Path
    environment: Path
    project: Path
    seen: Observations = field(default_factory=Observations)

    def run(self, command: str, job: Job) -> str:
        """What the command prints, with paths relative to the corpus. A crash is itself something to compare."""
        arguments = [*command.split(), "--threads", "1", "--python", str(self.environment), *job.files, *job.flags]
        shown = f"{job.files[0]}: `tenon {command}`"
        start = processor_seconds()
        try:
            done = subprocess.run(
                [self.program, *arguments], cwd=self.project, capture_output=True, timeout=SECONDS_FOR_A_RUN
            )
        except subprocess.TimeoutExpired:
            self.seen.lines["failures"].append(f"{shown} did not end in {SECONDS_FOR_A_RUN} seconds")
            return ""
        name = command.split()[0]
        self.seen.seconds[name] = self.seen.seconds.get(name, 0) + processor_seconds() - start
        if done.returncode not in (0, 1):
            reason = shlex.quote(done.stderr.decode(errors="replace").strip()[-300:])
            self.seen.lines["failures"].append(f"{shown} ended with status {done.returncode}: {reason}")
            return ""
        return done.stdout.decode(errors="replace").replace(json.dumps(f"{self.project}{os.sep}")[1:-1], "")

    def ask(self, command: str, job: Job) -> Any:
        return json.loads(self.run(f"{command} --format json", job) or "{}")

    def observe_files(self, job: Job) -> None:
        answer = self.ask("check", job)
        for found in answer.get("diagnostics", []):
            aspect = "asserts" if found["severity"] == "check" else "diagnostics"
            self.seen.lines[aspect].append(describe_diagnostic(found))
        self.seen.lines["shapes"] += describe_shapes(self.ask("shapes", job))

    def observe_program(self, job: Job) -> None:
        """What only a program has: the shapes of its run, and the text that would be run."""
        (file,) = job.files
        self.seen.lines["shapes"] += (
            f"{line} (from {file})" for line in describe_shapes(self.ask("shapes --follow", job))
        )
        changes = self.run("instrument --diff", job).splitlines()
        added = [line[1:].strip() for line in changes if line.startswith("+") and not line.startswith("+++")]
        self.seen.lines["asserts"] += (f"{file}: inserts {line}" for line in added if line)


def observe(program: Path, corpus: Corpus, environment: Path, cache: Path) -> Observations:
    """The cache's key covers all that the answer depends on, this package included."""
    site_packages = next(environment.glob("[lL]ib/**/site-packages"))
    folders = [Path(__file__).parent, corpus.source(site_packages)]
    folders += [Path(stubs)] if (stubs := os.environ.get("TENON_STUBS")) else []
    parts = [hashlib.sha256(program.read_bytes()).hexdigest(), repr(corpus)]
    parts += sorted(path.name for path in site_packages.glob("*.dist-info"))
    parts += [digest(folder.rglob("*"), folder) for folder in folders]
    entry = cache / f"{hashlib.sha256(' '.join(parts).encode()).hexdigest()}.json"
    if entry.is_file():
        return Observations(**json.loads(entry.read_text(encoding="utf-8")))

    with tempfile.TemporaryDirectory(prefix="tenon-primer-") as scratch:
        observer = Observer(program, environment, Path(scratch).resolve() / "project")
        for job in corpus.lay_out(site_packages, observer.project):
            observer.observe_files(job)
            if isinstance(corpus, Programs):
                observer.observe_program(job)
    # A failure may be the machine's, such as a lack of memory, so it is tried again next time.
    if not observer.seen.lines["failures"]:
        cache.mkdir(parents=True, exist_ok=True)
        draft = entry.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(asdict(observer.seen)), encoding="utf-8")
        draft.replace(entry)
    return observer.seen
