"""The arithmetic that a model calls through a layer so that it can be quantised later."""

from typing import Any

import torch
from torch import Tensor

from .modules.module import Module


class FloatFunctional(Module):
    def add(self, x: Tensor, y: Any) -> Tensor:
        return x + y

    def mul(self, x: Tensor, y: Any) -> Tensor:
        return x * y

    def matmul(self, x: Tensor, y: Tensor) -> Tensor:
        return x @ y

    def cat(self, x: Any, dim: int = 0) -> Tensor:
        return torch.cat(x, dim)

    add_relu = add
    add_scalar = add
    mul_scalar = mul
