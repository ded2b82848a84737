"""The two checkers, and how one run of either is measured."""

from __future__ import annotations

import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


class Failure(Exception):
    """A measurement that could not be made."""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    stdout: bytes
    stderr: str

    def expect(self, text: str, count: int) -> Run:
        """The output shows that the work was done."""
        if (found := self.stdout.count(text.encode())) != count:
            raise Failure(f"the output has `{text}` {found} times, not {count}")
        return self

    def summary(self, what: str) -> int:
        """A number in the last line of `tenon check`, which leaves out some that are zero."""
        found = re.search(rb"^Checked .*?(\d+) " + what.encode(), self.stdout, re.MULTILINE)
        return int(found[1]) if found else 0


@dataclass(frozen=True)
class Tool:
    name: str
    program: Path
    check_arguments: tuple[str, ...]
    server_arguments: tuple[str, ...]

    def version(self) -> str:
        return subprocess.check_output([self.program, "--version"], text=True).strip()

    def check(self, project: Path, *arguments: str) -> Run:
        return self.run(project, *self.check_arguments, *arguments)

    def run(self, project: Path, *arguments: str) -> Run:
        """Runs a new process. Neither tool keeps a cache on disk."""
        command = [str(self.program), *arguments]
        with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            start = time.perf_counter()
            process = subprocess.Popen(command, cwd=project, stdout=stdout, stderr=stderr)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            stdout.seek(0)
            stderr.seek(0)
            size = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            run = Run(seconds, size / 1e6, stdout.read(), stderr.read().decode(errors="replace"))
        # Status 1 only says that there are errors in the code.
        if process.returncode not in (0, 1):
            raise Failure(f"`{shlex.join(command)}` ended with status {process.returncode}: {run.stderr[-500:]}")
        return run


def middle(runs: Iterable[Run]) -> Run:
    ordered = sorted(runs, key=lambda run: run.seconds)
    return ordered[len(ordered) // 2]


def tenon(program: Path) -> Tool:
    return Tool("Tenon", program, ("check", "--format", "concise"), ("server",))


def pyrefly(environment: Path) -> Tool:
    # Its index serves only searches, and building it would compete with the edits that are timed.
    server = ("lsp", "--indexing-mode", "none")
    return Tool("Pyrefly", environment / "bin" / "pyrefly", ("check", "--output-format", "min-text"), server)
