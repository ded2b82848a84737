"""What the layers that have weights share."""

from collections.abc import Sequence
from typing import Any

from _rules.reshaping import require_whole
from tenon import DType, dtype_named, proved, tensor

from .module import Module

_FLOAT32 = dtype_named("float32")


def new_weight(shape: Sequence[int], dtype: DType) -> Any:
    require_whole(*shape)
    return tensor(shape, _FLOAT32 if proved(dtype is None) else dtype)


class Weighted(Module):
    weight: Any
    bias: Any

    def reset_parameters(self) -> None:
        pass
