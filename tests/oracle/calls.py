"""Turns `calls/*.txt` into small programs, and runs them.

A line is an import, a definition (`name = value`, alone on its line) or a call: statements parted by `;`, of which the
last is an expression. `{one:a;b}` makes a program for each alternative. Each gets just the definitions that it uses.
"""

import ast
import itertools
import random
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import torch

FOLDER = Path(__file__).parent / "calls"
ALTERNATIVES = re.compile(r"\{one:([^}]*)\}")
PRELUDE = ["import numpy as np", "import torch"]


@dataclass
class Part:
    """A value in a call's result. Its shape is `None` if it is no array."""

    expression: str
    shape: tuple[int, ...] | None = None
    dtype: str | None = None


@dataclass
class Call:
    text: str
    imports: list[str]
    definitions: dict[str, str]
    statements: list[str]
    parts: list[Part] = field(default_factory=list)
    failure: Exception | None = None
    values: dict = field(default_factory=dict)

    def source(self, veil=()):
        """The program. `veil` is code for Tenon alone, which hides from it what the definitions are."""
        parts = [f"part{at} = {part.expression}" for at, part in enumerate(self.parts)]
        return "\n".join([*self.imports, *self.definitions.values(), *veil, *self.statements, *parts, ""])

    def run(self):
        np.random.seed(0)
        random.seed(0)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            exec("\n".join([*self.imports, *self.definitions.values()]), self.values)
            try:
                exec("\n".join(self.statements), self.values)
            except (AttributeError, ImportError, NameError):
                raise
            except Exception as failure:
                self.failure = failure
            else:
                self.parts = list(parts_of("result", self.values["result"]))


def parts_of(expression, value):
    if isinstance(value, (np.ndarray, np.generic, torch.Tensor)):
        yield Part(expression, tuple(value.shape), str(value.dtype).removeprefix("torch."))
    elif hasattr(value, "__array__") or hasattr(value, "__array_interface__"):
        yield from parts_of(f"np.array({expression})", np.array(value))
    elif isinstance(value, dict):
        for key in [key for key in value if isinstance(key, str)][:6]:
            yield from parts_of(f"{expression}[{key!r}]", value[key])
    elif isinstance(value, (tuple, list)):
        shown = enumerate(value if len(value) <= 6 else value[:1])
        items = [part for at, item in shown for part in parts_of(f"{expression}[{at}]", item)]
        if isinstance(next(iter(value), ""), str) or any(part.shape is not None for part in items):
            yield Part(f"np.zeros(len({expression}))", (len(value),))
        yield from items
    elif type(value) is int and value >= 0:
        yield Part(f"np.zeros({expression})", (value,))
    else:
        yield Part(expression, () if isinstance(value, (int, float, complex)) else None)


def names_in(text):
    return {node.id for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name)}


def variants(line, most):
    """The line with its alternatives filled in: all, or a seeded sample that has each alternative at least once."""
    pieces = ALTERNATIVES.split(line)
    choices = [piece.split(";") if at % 2 else [piece] for at, piece in enumerate(pieces)]
    every = list(itertools.product(*choices))
    random.Random(line).shuffle(every)
    seen = set()
    for count, picked in enumerate(every):
        if count < most or not seen.issuperset(enumerate(picked)):
            seen.update(enumerate(picked))
            yield "".join(picked)


def load(library, most):
    imports, definitions = list(PRELUDE), {}
    for line in (FOLDER / f"{library}.txt").read_text().splitlines():
        if not line or line.startswith("#"):
            continue
        if line.startswith(("import ", "from ")):
            imports.append(line)
        elif (defined := re.match(r"(\w+) = ", line)) and ";" not in line:
            definitions[defined[1]] = line
        else:
            for text in variants(line, most):
                *before, last = [ast.unparse(statement) for statement in ast.parse(text).body]
                used = names_in(text)
                for name in reversed(definitions):
                    used |= names_in(definitions[name]) if name in used else set()
                needed = {name: definition for name, definition in definitions.items() if name in used}
                yield Call(text, list(imports), needed, [*before, f"result = {last}"])
