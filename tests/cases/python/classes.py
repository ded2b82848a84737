"""Classes are evaluated as Python runs them."""

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import torch


class Base:
    width = 4

    def __init__(self, rows):
        self.rows = rows

    @property
    def size(self):
        return self.rows, self.width

    @classmethod
    def square(cls):
        return cls(cls.width)


class Wide(Base):
    width = 9

    def __init__(self, rows):
        super().__init__(rows + 1)


a = torch.zeros(Wide(2).size)  # shape: [3, 9]
b = torch.zeros(Base.square().size)  # shape: [4, 4]


@dataclass
class Config:
    width: int = 8
    heads: list = field(default_factory=lambda: [2, 4])

    def __post_init__(self):
        self.inner = self.width * self.heads[-1]


c = torch.zeros(Config(width=3).inner)  # shape: [12]


class Pair(NamedTuple):
    rows: int
    columns: int = 5


class Mode(Enum):
    NARROW = 1
    WIDE = 7


d = torch.zeros(*Pair(2), Mode.WIDE.value)  # shape: [2, 5, 7]
