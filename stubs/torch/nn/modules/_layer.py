"""What the layers that have weights share."""

from collections.abc import Sequence
from typing import Any

from _rules.reshaping import require_whole
from tenon import DType, proved, tensor

from torch._promotion import DEFAULT_FLOAT

from .module import Module


def new_weight(shape: Sequence[int], dtype: DType) -> Any:
    require_whole(*shape)
    return tensor(shape, DEFAULT_FLOAT if proved(dtype is None) else dtype)


class Weighted(Module):
    weight: Any
    bias: Any

    def reset_parameters(self) -> None:
        pass
