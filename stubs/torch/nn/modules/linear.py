"""Linear layers."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import DType, fresh

from torch import Tensor

from .. import functional as F
from ._layer import Weighted, new_weight, resized_weight
from .lazy import LazyModuleMixin
from .module import Module


class Identity(Module):
    def forward(self, input: Any) -> Any:
        return input


class Linear(Weighted):
    def __init__(
        self, in_features: int, out_features: int, bias: bool = True, device: Any = None, dtype: DType = None
    ) -> None:
        self.in_features = in_features
        self.out_features = out_features
        self.weight = new_weight((out_features, in_features), dtype, device)
        self.bias = new_weight((out_features,), dtype, device) if bias else None

    def forward(self, input: Tensor) -> Tensor:
        return F.linear(input, self.weight, self.bias)


class NonDynamicallyQuantizableLinear(Linear):
    pass


class LazyLinear(LazyModuleMixin, Linear):
    def __init__(self, out_features: int, bias: bool = True, device: Any = None, dtype: DType = None) -> None:
        Linear.__init__(self, fresh("in_features"), out_features, bias, device, dtype)

    def initialize_parameters(self, input: Tensor) -> None:
        require_min_rank(input, 1)
        self.in_features = input.shape[-1]
        self.weight = resized_weight(self.weight, (self.out_features, self.in_features))


class Bilinear(Weighted):
    def __init__(
        self,
        in1_features: int,
        in2_features: int,
        out_features: int,
        bias: bool = True,
        device: Any = None,
        dtype: DType = None,
    ) -> None:
        self.in1_features = in1_features
        self.in2_features = in2_features
        self.out_features = out_features
        self.weight = new_weight((out_features, in1_features, in2_features), dtype, device)
        self.bias = new_weight((out_features,), dtype, device) if bias else None

    def forward(self, input1: Tensor, input2: Tensor) -> Tensor:
        return F.bilinear(input1, input2, self.weight, self.bias)
