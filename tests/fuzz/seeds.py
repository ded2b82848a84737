"""Writes a target's first inputs, cut from the project's own programs: `seeds.py TARGET FOLDER`."""

from __future__ import annotations

import ast
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ["tests/cases", "tests/fixtures", "examples"]
# Characters. Small inputs run faster, and a change to one is more often felt.
PIECE = 700


def pieces(module: ast.Module) -> Iterator[str]:
    """Runs of top-level statements, each after the imports so far."""
    imports = piece = ""
    for statement in module.body:
        source = ast.unparse(statement) + "\n"
        if isinstance(statement, ast.Import | ast.ImportFrom):
            imports += source
        elif len(piece := piece + source) > PIECE:
            yield imports + piece
            piece = ""
    yield imports + piece


def patterns(module: ast.Module) -> Iterator[str]:
    for node in ast.walk(module):
        is_short = isinstance(node, ast.Constant) and isinstance(node.value, str) and len(node.value) < 60
        if is_short and any(mark in ast.unparse(node) for mark in " *>"):
            yield ast.literal_eval(ast.unparse(node))


def data_files() -> Iterator[bytes]:
    """The tests' configurations, data files and notebooks."""
    paths = sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*.*"))
    return (path.read_bytes() for path in paths if path.is_file() and path.suffix not in (".py", ".pyc", ".md"))


def programs(target: str) -> Iterator[str]:
    for path in sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*.py")):
        text = path.read_text(encoding="utf-8", errors="replace")
        if target == "parser":
            lines = text.splitlines(keepends=True)
            yield from ("".join(lines[start : start + 20]) for start in range(0, len(lines), 20))
            continue
        try:
            module = ast.parse(text)
        except SyntaxError:
            continue
        yield from patterns(module) if target == "patterns" else pieces(module)


if __name__ == "__main__":
    folder = Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    target = sys.argv[1]
    for content in data_files() if target == "data" else (text.encode(errors="replace") for text in programs(target)):
        (folder / hashlib.sha1(content).hexdigest()).write_bytes(content)
