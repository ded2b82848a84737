"""Runs a program for real, with stand-ins for `torch` and for `outside`, a module that Tenon cannot find."""

from __future__ import annotations

import builtins
import contextlib
import random
import sys
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from types import SimpleNamespace
from typing import Any

# The sizes that each line gave to `torch.zeros`.
Sizes = dict[int, set[int]]
RUNS_WITH_OUTSIDE = 16


class Outside:
    """Code that does as it pleases with what it is given, and differently in each run."""

    def __init__(self, seed: int) -> None:
        self.chance = random.Random(seed)

    def number(self) -> int:
        return self.chance.randrange(4)

    def flag(self) -> bool:
        return self.chance.random() < 0.5

    def items(self) -> list[int]:
        return [self.number() for _ in range(self.number())]

    def text(self) -> str:
        return self.chance.choice(["", "k", "size"])

    def maybe(self, value: object) -> object:
        return value if self.flag() else None

    def fail(self, error: type[Exception] = ValueError) -> int:
        if self.flag():
            raise error
        return self.number()

    def call(self, function: Callable[[], object]) -> None:
        for _ in range(self.number()):
            function()

    def draw(self, items: Iterable[object]) -> None:
        list(zip(range(self.number()), items))

    def change(self, value: Any) -> None:
        if isinstance(value, list):
            value.append(self.number())
        else:
            value["k"] = self.number()

    @contextlib.contextmanager
    def guard(self) -> Iterator[int]:
        with contextlib.suppress(Exception):
            yield self.number()


def run(text: str) -> Sizes | None:
    """The sizes over all runs, or `None` if the program is not Python or some run fails."""
    sizes: Sizes = defaultdict(set)
    modules: dict[str, object] = {"torch": SimpleNamespace(zeros=lambda size: record(size))}

    def record(size: int) -> None:
        if type(size) is not int or size < 0:
            raise SystemExit
        sizes[sys._getframe(2).f_lineno].add(size)

    def load(name: str, *rest: Any) -> object:
        return modules.get(name) or __import__(name, *rest)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SyntaxWarning)
            code = compile(text, "program", "exec", dont_inherit=True)
        for seed in range(RUNS_WITH_OUTSIDE if "outside" in text else 1):
            modules["outside"] = Outside(seed)
            exec(code, {"__name__": "__main__", "__builtins__": {**vars(builtins), "__import__": load}})
    except (Exception, SystemExit):
        return None
    return dict(sizes) or None
