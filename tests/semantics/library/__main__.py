"""Checks that Tenon knows each real member of the built-in types and stubbed modules, and what expressions give."""

from __future__ import annotations

import argparse
import ast
import sys
import tempfile
import textwrap
import types
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..judge import Failure, ask

IMPORTS = """\
import abc, bisect, builtins, collections, copy, dataclasses, enum, functools, heapq, itertools, keyword, math, numbers
import operator, random, re, statistics, string, textwrap, types, typing
import argparse, json, os, pathlib
from collections import ChainMap, Counter, OrderedDict, UserDict, defaultdict, deque
"""
# Code asks a value for these to learn what kind of thing it is.
PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__setitem__", "__contains__", "__index__", "__float__", "__add__")


@dataclass(frozen=True)
class Claim:
    """Something that is true in CPython after the statements, and that Tenon must find true."""

    condition: str
    complaint: str
    statements: str = ""
    may_be_unknown: bool = False


def entries(name: str) -> list[str]:
    """The lines of a list, each with the indented ones that go on with it."""
    text = (Path(__file__).parent / name).read_text(encoding="utf-8").replace("\n    ", " ")
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def evaluate(expression: str, statements: str = "") -> Any:
    names: dict[str, Any] = {}
    exec(IMPORTS + statements, names)
    return eval(expression, names)


def real_members(value: object) -> list[str]:
    if isinstance(value, types.ModuleType):
        own = [name for name, member in vars(value).items() if not isinstance(member, types.ModuleType)]
        return [name for name in getattr(value, "__all__", own) if not name.startswith("_")]
    return [name for name in dir(value) if not name.startswith("_")]


def members() -> Iterator[Claim]:
    for entry in entries("members.txt"):
        subject, _, left_unknown = entry.partition(" -> ")
        value = evaluate(subject)
        for name in real_members(value):
            if name not in left_unknown.split():
                yield Claim(f"hasattr({subject}, {name!r})", f"`{name}` of `{subject}` is neither modelled nor listed")
        if type(value).__module__ == "builtins" and not isinstance(value, types.ModuleType):
            for name in (name for name in PROTOCOLS if name not in left_unknown.split()):
                condition = f"hasattr({subject}, {name!r}) == {hasattr(value, name)}"
                yield Claim(condition, f"`{condition}` is not found true")


def values() -> Iterator[Claim]:
    for entry in entries("expressions.txt"):
        *before, last = ast.parse(entry.removeprefix("? ")).body
        statements, expression = "\n".join(map(ast.unparse, before)), ast.unparse(last)
        value = evaluate(expression, statements)
        condition = f"value == {value!r} and isinstance(value, float) == {isinstance(value, float)}"
        complaint = f"`{entry}` is not found to be {value!r}"
        yield Claim(condition, complaint, f"{statements}\nvalue = {expression}", entry.startswith("? "))


def complaints(tenon: Path, claims: list[Claim]) -> Iterator[str]:
    # Each is a function of its own, so that none can disturb another or use up its budget.
    bodies = (
        f"{claim.statements}\nverdict_{at} = torch.zeros(int({claim.condition}))" for at, claim in enumerate(claims)
    )
    functions = [f"def claim_{at}():\n{textwrap.indent(body, '    ')}" for at, body in enumerate(bodies)]
    with tempfile.TemporaryDirectory(prefix="tenon-library-") as folder:
        Path(folder, "claims.py").write_text("\n".join([IMPORTS, "import torch", *functions]), encoding="utf-8")
        found = {
            binding["name"]: binding["shapes"] for binding in ask(tenon, folder, "shapes", "claims.py")["bindings"]
        }
        diagnostics = ask(tenon, folder, "check", "claims.py")["diagnostics"]
    yield from (
        f"{each['path']}:{each['line']}: {each['message']}" for each in diagnostics if each["severity"] == "error"
    )
    for at, claim in enumerate(claims):
        shapes = found.get(f"verdict_{at}")
        if shapes == [[0]]:
            yield f"wrong: {claim.complaint}"
        elif shapes != [[1]] and not claim.may_be_unknown:
            yield f"unknown: {claim.complaint}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tests.semantics.library", description=__doc__)
    parser.add_argument("tenon", type=Path, help="the program to test")
    tenon = parser.parse_args().tenon.absolute()
    claims = [*members(), *values()]
    try:
        failures = list(complaints(tenon, claims))
    except (Failure, OSError) as failure:
        sys.exit(f"error: {failure}")
    print(*failures, f"{len(claims)} claims about the standard library, {len(failures)} failures", sep="\n")
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
