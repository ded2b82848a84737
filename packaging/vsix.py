"""Packages the VS Code extension for one platform, with the program of that platform's wheel inside.

Usage: vsix.py WHEEL FOLDER
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path, PurePosixPath

EXTENSION = Path(__file__).resolve().parents[1] / "editors" / "vscode"
# The words of a wheel's platform tag, and VS Code's for the same.
SYSTEMS = {"musllinux": "alpine", "linux": "linux", "macosx": "darwin", "win": "win32"}
PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}


def target_of(wheel: Path) -> str:
    tag = wheel.stem.rpartition("-")[2]
    system = next((name for word, name in SYSTEMS.items() if word in tag), None)
    processor = next((name for word, name in PROCESSORS.items() if tag.endswith(word)), None)
    if system is None or processor is None:
        sys.exit(f"error: VS Code has no platform for {wheel.name}")
    return f"{system}-{processor}"


def unpack(wheel: Path, prefix: Path) -> None:
    """Lays the program, Z3 and their licences out as pip would under this prefix."""
    places = {"scripts": prefix / "bin", "data": prefix, "licenses": prefix / "licenses"}
    with zipfile.ZipFile(wheel) as archive:
        for member in archive.infolist():
            _, kind, *rest = PurePosixPath(member.filename).parts
            if kind in places and rest and not member.is_dir():
                path = places[kind].joinpath(*rest)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(archive.read(member))
                path.chmod(0o755 if kind == "scripts" else 0o644)


def npm(*arguments: str) -> None:
    program = shutil.which("npm") or sys.exit("error: `npm` is not on the path; install Node.js 20 or later")
    if status := subprocess.call([program, *arguments], cwd=EXTENSION):
        sys.exit(status)


def main(wheel: Path, folder: Path) -> None:
    target, bundled = target_of(wheel), EXTENSION / "bundled"
    folder.mkdir(parents=True, exist_ok=True)
    if not (EXTENSION / "node_modules").is_dir():
        npm("ci", "--ignore-scripts", "--no-audit", "--no-fund")
    try:
        unpack(wheel, bundled)
        npm("run", "package", "--", "--target", target, "--out", str(folder.resolve() / f"tenon-{target}.vsix"))
    finally:
        shutil.rmtree(bundled, ignore_errors=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
