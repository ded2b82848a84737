"""The softmax that groups rare classes into clusters."""

from typing import Any, NamedTuple

from tenon import dtype_named, require, tensor

from torch import Tensor

from ..functional._checks import optionally_batched, require_shape
from ._layer import Weighted


class _Output(NamedTuple):
    output: Tensor
    loss: Tensor


class AdaptiveLogSoftmaxWithLoss(Weighted):
    def __init__(self, in_features: int, n_classes: int, cutoffs: Any, *_: Any, **__: Any) -> None:
        self.in_features = in_features
        self.n_classes = n_classes

    def log_prob(self, input: Tensor) -> Tensor:
        shape = optionally_batched(input, 1)
        require(shape[-1] == self.in_features, "takes {} features, but {} has shape {}", self.in_features, input, shape)
        return tensor((*shape[:-1], self.n_classes), input.dtype)

    def predict(self, input: Tensor) -> Tensor:
        return tensor(self.log_prob(input).shape[:-1], dtype_named("int64"))

    def forward(self, input_: Tensor, target_: Tensor) -> _Output:
        samples = self.log_prob(input_).shape[:-1]
        require_shape(target_, samples, "a target")
        return _Output(tensor(samples, input_.dtype), tensor((), input_.dtype))
