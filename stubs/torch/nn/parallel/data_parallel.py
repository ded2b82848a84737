"""One process that splits each batch among its devices."""

from typing import Any

from tenon import fresh_shape, is_unknown, proved, tensor

from torch import Tensor

from ..modules.module import Module


def _gathered(output: Any) -> Any:
    """Several devices give a vector where one gives a scalar."""
    if not is_unknown(output) and isinstance(output, Tensor) and proved(len(output.shape) == 0):
        return tensor(fresh_shape(), output.dtype)
    return output


class DataParallel(Module):
    def __init__(self, module: Any, device_ids: Any = None, output_device: Any = None, dim: int = 0) -> None:
        self.module = module
        self.dim = dim

    def forward(self, *inputs: Any, **kwargs: Any) -> Any:
        return _gathered(self.module(*inputs, **kwargs))


def data_parallel(
    module: Any, inputs: Any, device_ids: Any = None, output_device: Any = None, dim: Any = 0, module_kwargs: Any = None
) -> Any:
    arguments = inputs if not is_unknown(inputs) and isinstance(inputs, tuple) else (inputs,)
    return _gathered(module(*arguments, **(module_kwargs or {})))
