"""A generated program, with what happened when it ran."""

from dataclasses import dataclass, field

IMPORTS = """\
import math
import einops
import numpy as np
import torch
import torch.distributions as D
import torch.nn.functional as F
import torchvision.transforms as T
from jaxtyping import Bool, Float, Int, Shaped
from torch import nn
from torch.nn.utils import rnn
from torch.utils.data import DataLoader, TensorDataset
"""


def is_array(value):
    return hasattr(value, "shape") and hasattr(value, "dtype")


def dtype_name(value):
    return str(value.dtype).removeprefix("torch.")


@dataclass
class Parameter:
    name: str
    annotation: str | None
    argument: str


@dataclass
class Binding:
    name: str
    shape: tuple[int, ...]
    dtype: str


@dataclass
class Statement:
    text: str
    template: str
    bindings: list[Binding]


@dataclass
class Program:
    """One function of straight-line code, and a call of it."""

    seed: int
    parameters: list[Parameter] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    # The value of each parameter, variable and named size.
    values: dict = field(default_factory=dict)
    # What the last statement raised.
    failure: Exception | None = None

    FIRST_LINE = IMPORTS.count("\n") + 2

    def declares_every_rank(self):
        written = [p.annotation or "" for p in self.parameters if is_array(self.values[p.name])]
        return all("[" in annotation and "*" not in annotation for annotation in written)

    def lines(self):
        """Each statement with its line number."""
        return enumerate(self.statements, self.FIRST_LINE)

    def code(self):
        header = ", ".join(p.name if p.annotation is None else f"{p.name}: {p.annotation}" for p in self.parameters)
        body = "".join(f"    {statement.text}\n" for statement in self.statements)
        return f"def f({header}):\n{body}f({', '.join(p.argument for p in self.parameters)})\n"

    def source(self):
        return IMPORTS + self.code()
