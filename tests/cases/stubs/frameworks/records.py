# flags: --follow --any-checks -- --model.hidden-size 7 --image 3 5 --no-wide
from dataclasses import dataclass, field

import torch
import tyro


@dataclass
class Model:
    hidden_size: int = 4
    depth: int = 2


@dataclass
class Options:
    model: Model = field(default_factory=lambda: Model(depth=6))
    image: tuple[int, int] = (8, 8)
    wide: bool = True
    batch: int = 2


options = tyro.cli(Options)
x = torch.zeros(options.batch, *options.image)  # shape: [2, 3, 5]
y = torch.zeros(options.model.depth, options.model.hidden_size * (2 if options.wide else 1))  # shape: [6, 7]
x @ y  # error: shape-mismatch


def make(rows: int, columns: int = 3):
    return torch.zeros(rows, columns)


made = tyro.cli(make, args=["--rows", "4"])  # shape: [4, 3]
