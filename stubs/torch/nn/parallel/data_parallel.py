"""One process that splits each batch among its devices."""

from typing import Any

from tenon import forget, fresh_shape, is_unknown, proved, restate, tensor, with_properties

from torch import Tensor

from ..modules.module import Module


def _gathered(output: Any) -> Any:
    """Several devices give a vector where one gives a scalar."""
    if not is_unknown(output) and isinstance(output, Tensor) and proved(len(output.shape) == 0):
        return tensor(fresh_shape(), output.dtype)
    return output


def scattered(value: Any) -> Any:
    """The inputs, which the wrapper moves to its devices."""
    if is_unknown(value):
        return value
    if isinstance(value, Tensor):
        return with_properties(value, device=None)
    if type(value) is dict:
        return {key: scattered(item) for key, item in value.items()}
    if type(value) is list or type(value) is tuple:
        return type(value)([scattered(item) for item in value])
    if isinstance(value, (dict, list, tuple)):
        forget(value)
    return value


class DataParallel(Module):
    def __init__(self, module: Any, device_ids: Any = None, output_device: Any = None, dim: int = 0) -> None:
        self.module = module
        # With one GPU, the module is moved there.
        restate(module, device=None)
        self.dim = dim

    def forward(self, *inputs: Any, **kwargs: Any) -> Any:
        return _gathered(self.module(*scattered(inputs), **scattered(kwargs)))


def data_parallel(
    module: Any, inputs: Any, device_ids: Any = None, output_device: Any = None, dim: Any = 0, module_kwargs: Any = None
) -> Any:
    arguments = inputs if not is_unknown(inputs) and isinstance(inputs, tuple) else (inputs,)
    return _gathered(module(*scattered(arguments), **scattered(module_kwargs or {})))
