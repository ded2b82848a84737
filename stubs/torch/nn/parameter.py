"""Parameters and buffers are the tensors that they wrap."""

from typing import Any

from tenon import as_tensor, dtype_named, fresh_shape, proved, tensor

from torch import Tensor


class Parameter(Tensor):
    def __new__(cls, data: Any = None, requires_grad: Any = True) -> Any:
        return tensor((0,), dtype_named("float32")) if proved(data is None) else as_tensor(data)


class Buffer(Tensor):
    def __new__(cls, data: Any = None, *, persistent: Any = True) -> Any:
        return Parameter(data)


class UninitializedParameter(Parameter):
    def __new__(cls, *_: Any, **__: Any) -> Any:
        return tensor(fresh_shape())


UninitializedBuffer = UninitializedParameter
