"""The build backend: maturin's, with Z3's library carried in the wheel.

The program goes into the environment's `bin` and the library into `libexec/tenon` beside it. maturin's own way to
carry a library puts a Python launcher in the program's place, which fails under `pip install --user`.

`./x wheel` runs this file, with Z3's folder and then arguments for `maturin build`.
"""

from __future__ import annotations

import importlib.metadata
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin  # type: ignore[import-not-found]

# `pyproject.toml` names it too.
DATA = Path("target/wheel-data")

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"


def empty_data() -> None:
    shutil.rmtree(DATA, ignore_errors=True)
    DATA.mkdir(parents=True)


def carry(z3: Path) -> None:
    """Has the next build link to the library in this folder, take it along, and look for it where it is installed."""
    if sys.platform == "win32":
        name, place = "libz3.dll", "scripts"
    else:
        name, place = "libz3.dylib" if sys.platform == "darwin" else "libz3.so.*", "data/libexec/tenon"
    empty_data()
    (DATA / place).mkdir(parents=True)
    for library in z3.glob(name):
        shutil.copy(library, DATA / place)
    os.environ.update(Z3_LIBRARY_PATH_OVERRIDE=str(z3), TENON_Z3_BESIDE_PROGRAM="../libexec/tenon")


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    carry(Path(str(importlib.metadata.distribution("z3-solver").locate_file("z3/lib"))))
    return maturin.build_wheel(wheel_directory, config_settings, metadata_directory)


def build_sdist(sdist_directory: str, config_settings: Mapping[str, Any] | None = None) -> str:
    empty_data()
    return maturin.build_sdist(sdist_directory, config_settings)


# This brings a temporary Rust toolchain where none is installed.
get_requires_for_build_wheel = get_requires_for_build_sdist = maturin.get_requires_for_build_wheel

if __name__ == "__main__":
    carry(Path(sys.argv[1]))
    sys.exit(subprocess.call([sys.executable, "-m", "maturin", "build", *sys.argv[2:]]))
