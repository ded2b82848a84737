"""The code that both builds read."""

from __future__ import annotations

import shutil
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Job:
    """Files that one process reads, relative to the corpus, with the flags that they ask for."""

    files: tuple[str, ...]
    flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Programs:
    """A folder of this checkout. Each file is a program of its own."""

    folder: str

    def source(self, site_packages: Path) -> Path:
        return ROOT / self.folder

    def lay_out(self, site_packages: Path, project: Path) -> list[Job]:
        shutil.copytree(self.source(site_packages), project)
        paths = [path.relative_to(project) for path in sorted(project.rglob("*.py"))]
        programs = [path for path in paths if not any(part.startswith("_") for part in path.parts)]
        return [Job((path.as_posix(),), settings_in(project / path)) for path in programs]


@dataclass(frozen=True)
class Package:
    """Some files of a package from PyPI, checked as its authors would check them."""

    name: str
    patterns: tuple[str, ...]

    def source(self, site_packages: Path) -> Path:
        return site_packages / self.name

    def lay_out(self, site_packages: Path, project: Path) -> list[Job]:
        # Code in `site-packages` is not a project's own, so the package is copied out.
        folder = shutil.copytree(self.source(site_packages), project / self.name)
        paths = {path for pattern in self.patterns for path in folder.glob(pattern)}
        return [Job(tuple(sorted(path.relative_to(project).as_posix() for path in paths)))]


Corpus = Programs | Package


def settings_in(case: Path) -> tuple[str, ...]:
    """The flags of a behaviour test, but for those that only choose what its expectations are about."""
    lines = [line for line in case.read_text(encoding="utf-8").splitlines() if line.startswith("# flags:")]
    return tuple(flag for line in lines for flag in line.split()[2:] if flag not in ("--follow", "--any-checks"))


# `PRIMER` in `x` pins the packages.
CORPORA: dict[str, Corpus] = {
    "cases": Programs("tests/cases"),
    "examples": Programs("examples"),
    "pykalman": Package("pykalman", ("**/*.py",)),
    "vit-pytorch": Package("vit_pytorch", ("*.py",)),
    "timm": Package("timm", ("layers/*.py", "loss/*.py", "models/[c-d]*.py", "models/res*.py")),
    "transformers": Package("transformers", tuple(f"models/{name}/modeling_*.py" for name in ("bert", "llama", "t5"))),
}
