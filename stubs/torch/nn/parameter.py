"""Parameters and buffers are the tensors that they wrap."""

from typing import Any

from tenon import as_tensor, fresh_shape, property_of, proved, tensor, variable

from torch import Tensor
from torch._creation import empty
from torch._gradients import known_flag
from torch._modes import IS_SCRIPT

from .modules._weights import as_buffer


class Parameter(Tensor):
    def __new__(cls, data: Any = None, requires_grad: Any = True) -> Any:
        source = empty(0) if proved(data is None) else as_tensor(data)
        if not IS_SCRIPT:
            return variable(source)
        kind, traced = property_of(source, "device"), known_flag(requires_grad)
        layout = property_of(source, "is_contiguous")
        return variable(source, device=kind, requires_grad=traced, is_contiguous=layout, is_parameter=True)

    def __includes__(x: Any) -> bool | None:
        """What an operator has made is none."""
        if property_of(x, "state") is not None:
            return property_of(x, "is_parameter")
        return None if property_of(x, "device") is None else False


class Buffer(Tensor):
    def __new__(cls, data: Any = None, *, persistent: Any = True) -> Any:
        return as_buffer(empty(0) if proved(data is None) else as_tensor(data))


class UninitializedParameter(Parameter):
    def __new__(cls, *_: Any, **__: Any) -> Any:
        return tensor(fresh_shape())


UninitializedBuffer = UninitializedParameter
