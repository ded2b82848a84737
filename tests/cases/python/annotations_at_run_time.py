import dataclasses
import inspect

import torch

WIDTH = 3


def build(depth: int, width=WIDTH + 1, name: "str" = "net"):
    return depth


@dataclasses.dataclass
class Inner:
    size: int = 5


@dataclasses.dataclass
class Outer(Inner):
    inner: Inner = None
    rate: float = 0.1


depth, width, name = inspect.signature(build).parameters.values()
x = torch.zeros(width.default, len(name.default), len(name.annotation))  # shape: [4, 3, 3]
x = torch.zeros(int(depth.annotation is int), int(width.annotation is inspect.Parameter.empty))  # shape: [1, 1]
x = torch.zeros(len(Outer.__annotations__), Outer.__annotations__["inner"]().size)  # shape: [2, 5]
x = torch.zeros([int(field.type is int) for field in dataclasses.fields(Outer)])  # shape: [1, 0, 0]
x = torch.zeros(int(build.__code__.co_filename == __file__))  # shape: [1]
