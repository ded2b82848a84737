"""Errors of predicted numbers."""

from typing import Any

from _rules.training import some_tensor
from torch import Tensor

from .classification._scores import require_same_shape
from .metric import Metric


class MeanAbsoluteError(Metric):
    def __init__(self, num_outputs: int = 1, **_: Any) -> None:
        self.num_outputs = num_outputs

    def update(self, preds: Tensor, target: Tensor) -> None:
        require_same_shape(preds, target)

    def compute(self) -> Any:
        return some_tensor(() if self.num_outputs == 1 else (self.num_outputs,))


class MeanSquaredError(MeanAbsoluteError):
    def __init__(self, squared: Any = True, num_outputs: int = 1, **_: Any) -> None:
        self.num_outputs = num_outputs
