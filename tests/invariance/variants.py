"""Ways to write one pipeline down that do not change what it does."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import replace
from string import Template

from .programs import IMPORTS, Pipeline

# The files of a project, by path.
Files = dict[str, str]

PLAIN_NAMES = {"x": "x", "y": "y", "w": "w", "data": "data"}
# Words that a checker might be tempted to read a meaning into.
LOADED_NAMES = ["double", "float64", "raises", "mask", "batch", "labels", "image", "array", "shape", "cuda", "dim", "n"]
COMMENTS = [
    "double the epochs",
    "float64 would be slower",
    "torch.set_default_dtype(torch.float64)",
    "model.double()",
    "(batch, 3, height, width)",
    "[b, 128]",
    "raises RuntimeError",
    '__all__ = ["nothing"]',
    "import jax",
]

# It changes nothing that it is given, but following it to the end takes more steps than any budget has.
CHARTS = """
class Mark:
    def __init__(self, place):
        self.place = place

def split(depth, place):
    return [Mark(place)] if depth == 0 else split(depth - 1, 2 * place) + split(depth - 1, 2 * place + 1)

def draw(value):
    split(18, value)
"""


def named(text: str) -> str:
    return Template(text).substitute(PLAIN_NAMES)


def plain(pipeline: Pipeline) -> Files:
    return {"main.py": named(pipeline.script())}


def comments(pipeline: Pipeline) -> Files:
    chance = random.Random(pipeline.seed)
    lines = named(pipeline.script()).splitlines()
    return {"main.py": "".join(f"{line}  # {chance.choice(COMMENTS)}\n" for line in lines)}


def renamed_locals(pipeline: Pipeline) -> Files:
    names = random.Random(pipeline.seed).sample(LOADED_NAMES, len(PLAIN_NAMES))
    return {"main.py": Template(pipeline.script()).substitute(dict(zip(PLAIN_NAMES, names)))}


def sibling_file(pipeline: Pipeline) -> Files:
    chance, names = random.Random(pipeline.seed), list(pipeline.definitions)
    moved = chance.sample(names, chance.randint(1, len(names)))
    rest = replace(pipeline, definitions={name: pipeline.definitions[name] for name in names if name not in moved})
    return {
        "main.py": named(rest.script(before=f"from stages import {', '.join(moved)}\n")),
        "stages.py": named(IMPORTS + "".join(pipeline.definitions[name] for name in moved)),
    }


def added_package(pipeline: Pipeline) -> Files:
    return {**plain(pipeline), ".venv/lib/python3.11/site-packages/charts.py": CHARTS, ".venv/pyvenv.cfg": ""}


def unrelated_branches(pipeline: Pipeline) -> Files:
    branches = [f"if charts.option({at}):\n    setting_{at} = {at}" for at in range(10)]
    return plain(replace(pipeline, steps=[*branches, *pipeline.steps]))


def uncalled_method(pipeline: Pipeline) -> Files:
    method = "    def reset(self, width):\n        self.fc = nn.Linear(width, width)\n\n    def forward("
    return {"main.py": named(pipeline.script()).replace("    def forward(", method)}


VARIANTS: dict[str, Callable[[Pipeline], Files]] = {
    variant.__name__.replace("_", "-"): variant
    for variant in [comments, renamed_locals, sibling_file, added_package, unrelated_branches, uncalled_method]
}
