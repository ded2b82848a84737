"""The two checkers, and how one run of either is measured."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
import tempfile
import time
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


@dataclass(frozen=True)
class Tool:
    name: str
    program: Path
    check_arguments: tuple[str, ...]
    server_arguments: tuple[str, ...]

    def version(self) -> str:
        return subprocess.check_output([self.program, "--version"], text=True).strip()

    def check(self, project: Path, *arguments: str) -> Run:
        """Checks in a new process. Neither tool keeps a cache on disk."""
        command = [str(self.program), *self.check_arguments, *arguments]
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


def tenon(program: Path) -> Tool:
    return Tool("Tenon", program, ("check", "--format", "concise"), ("server",))


def pyrefly(environment: Path) -> Tool:
    # Its index serves only searches, and building it would compete with the edits that are timed.
    server = ("lsp", "--indexing-mode", "none")
    return Tool("Pyrefly", environment / "bin" / "pyrefly", ("check", "--output-format", "min-text"), server)
