"""Gradients have the shapes of what they are taken with respect to."""

from typing import Any

from tenon import as_tensor, fresh, is_unknown, tensor, unknown

from torch import Tensor
from torch._inert import nothing, some_bool
from torch._runtime import _Mode

from .function import Function
from .grad_mode import enable_grad, inference_mode, no_grad, set_grad_enabled

backward = nothing

gradcheck = some_bool
gradgradcheck = some_bool

detect_anomaly = _Mode
set_detect_anomaly = _Mode


class Variable(Tensor):
    def __new__(cls, data: Any, *_: Any, **__: Any) -> Any:
        return as_tensor(data)


def grad(outputs: Any, inputs: Any, *_: Any, is_grads_batched: bool = False, **__: Any) -> Any:
    if is_unknown(inputs) or isinstance(inputs, dict):
        return unknown("is given inputs that are not known")
    sources = [inputs] if isinstance(inputs, Tensor) else [as_tensor(source) for source in inputs]
    batch = (fresh("batch", 1),) if is_grads_batched else ()
    return tuple([tensor(batch + source.shape, source.dtype) for source in sources])
