"""Rows that give Tenon ten times the work, in generated code."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterator
from functools import partial

from .projects import VIT, Bench
from .table import Row, change
from .tools import Failure, Run, middle

# Settling a step needs the sizes that the steps before it gave.
STEP = """\
    x = torch.relu(x @ torch.ones({width}, {next_width}))
    if x.sum() > {step}:
        x = x + x.mean(dim=0, keepdim=True)
"""
# The mistake shows only if `torch` and `WIDTH` came all the way from the first module.
LINK = """\
def project_{index}():
    return torch.ones(4, WIDTH) @ torch.ones(6, 2)
"""
# What the file holds is not known, so the product needs a run-time check.
LOADER = """\
def load_{index}(path: str):
    return torch.ones(4, {index} + 2) @ torch.load(path)
"""


def growth(work: str, prepare: Callable[[int], Callable[[], Run]], size: int) -> Row:
    """`prepare` writes a project of a size, and gives what runs on it. Starting the process counts in both times."""
    small, large = prepare(size), prepare(10 * size)
    short, long = (middle(run() for _ in range(5)).seconds for run in (small, large))
    return change(work, short, long, most=12)


def scaling(bench: Bench) -> Iterator[Row]:
    def copies(count: int) -> Callable[[], Run]:
        project = bench.project(f"files-{count}")
        for copy in range(count):
            shutil.copy(bench.site_packages / VIT, project / f"vit_{copy}.py")
        if bench.tenon.check(project).summary("proved") < count:
            raise Failure("Tenon did not check every copy")
        return lambda: bench.tenon.check(project)

    def function(steps: int) -> Callable[[], Run]:
        project = bench.project(f"steps-{steps}")
        body = "".join(STEP.format(step=step, width=step + 2, next_width=step + 3) for step in range(steps))
        # The mistake at the end shows that the evaluator went all the way.
        body = f"    x = torch.ones(batch, 2)\n{body}    return x @ torch.ones(1, 1)\n"
        # With only one function, starting the process would take most of the time.
        functions = [f"def forward_{copy}(batch: int):\n{body}" for copy in range(20)]
        (project / "long.py").write_text("\n\n".join(["import torch\n", *functions]))
        return lambda: bench.tenon.check(project).expect("shape-mismatch", len(functions))

    yield growth("Ten times the files: 30 to 300 copies of `vit.py`", copies, 30)
    yield growth("Functions ten times as long: 60 to 600 lines each", function, 20)


def star_imports(bench: Bench) -> Iterator[Row]:
    def modules(form: str, count: int) -> Callable[[], Run]:
        project = bench.project(f"{form}-{count}")
        closing = f"from module_{count} import *\n" if form == "cycle" else ""
        (project / "module_0.py").write_text(f"{closing}import torch\n\nWIDTH = 8\n")
        for index in range(1, count + 1):
            text = f"from module_{index - 1} import *\n\n\n{LINK.format(index=index)}"
            (project / f"module_{index}.py").write_text(text)
        return lambda: bench.tenon.check(project).expect("shape-mismatch", count)

    for form in ("chain", "cycle"):
        yield growth(f"Star imports in a {form}: 30 to 300 modules", partial(modules, form), 30)


def instrument(bench: Bench) -> Iterator[Row]:
    def checks(count: int) -> Callable[[], Run]:
        project = bench.project(f"checks-{count}")
        functions = [LOADER.format(index=index) for index in range(count)]
        (project / "loaders.py").write_text("\n\n".join(["import torch\n", *functions]))
        return lambda: bench.tenon.run(project, "instrument", "loaders.py").expect("    assert ", count)

    yield growth("`instrument` on one file: 100 to 1,000 checks", checks, 100)
