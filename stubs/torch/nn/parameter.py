"""Parameters and buffers are the tensors that they wrap."""

from typing import Any

from tenon import as_tensor, fresh_shape, proved, tensor

from torch import Tensor
from torch._promotion import DEFAULT_FLOAT


class Parameter(Tensor):
    def __new__(cls, data: Any = None, requires_grad: Any = True) -> Any:
        return tensor((0,), DEFAULT_FLOAT) if proved(data is None) else as_tensor(data)


class Buffer(Tensor):
    def __new__(cls, data: Any = None, *, persistent: Any = True) -> Any:
        return Parameter(data)


class UninitializedParameter(Parameter):
    def __new__(cls, *_: Any, **__: Any) -> Any:
        return tensor(fresh_shape())


UninitializedBuffer = UninitializedParameter
