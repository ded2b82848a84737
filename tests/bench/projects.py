"""The projects that are measured, in a scratch folder beside one full environment."""

from __future__ import annotations

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from .tools import Tool

VIT = "vit_pytorch/vit.py"
MEDIUM_MODEL = "timm/models/selecsls.py"
LARGE_MODEL = "transformers/models/blip_2/modeling_blip_2.py"
# Most of its top level is functions that register a model.
MANY_ENTRIES = "timm/models/vision_transformer.py"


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

    def copy_of(self, path: str) -> Path:
        """A project that holds the package that the path starts with. Checkers pass over files in `site-packages`."""
        package = Path(path).parts[0]
        folder = self.project(package)
        if not (folder / package).exists():
            caches = shutil.ignore_patterns("__pycache__")
            shutil.copytree(self.site_packages / package, folder / package, ignore=caches)
        return folder

    def describe(self, path: str) -> str:
        """The name and size of an installed file or package."""
        source = self.site_packages / path
        files = source.rglob("*.py") if source.is_dir() else [source]
        lines = sum(file.read_bytes().count(b"\n") for file in files)
        return f"`{source.name}` ({lines:,} lines)"
