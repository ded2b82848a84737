"""Gradients have the shapes of what they are taken with respect to."""

from typing import Any

from tenon import as_tensor, fresh, is_unknown, tensor, unknown, with_properties

from torch import Tensor
from torch._gradients import known_flag, unplaced
from torch._inert import some_bool
from torch._modes import run_backward_hooks
from torch._runtime import _Mode

from .function import Function
from .grad_mode import enable_grad, inference_mode, no_grad, set_grad_enabled

backward = run_backward_hooks

gradcheck = some_bool
gradgradcheck = some_bool

detect_anomaly = _Mode
set_detect_anomaly = _Mode


class Variable(Tensor):
    def __new__(cls, data: Any, requires_grad: Any = False, *_: Any, **__: Any) -> Any:
        return with_properties(as_tensor(data), requires_grad=known_flag(requires_grad) or None)


def grad(outputs: Any, inputs: Any, *_: Any, is_grads_batched: bool = False, **__: Any) -> Any:
    if is_unknown(inputs) or isinstance(inputs, dict):
        return unknown("is given inputs that are not known")
    sources = [inputs] if isinstance(inputs, Tensor) else [as_tensor(source) for source in inputs]
    batch = (fresh("batch", 1),) if is_grads_batched else ()
    run_backward_hooks()
    return tuple([unplaced(tensor(batch + source.shape, source.dtype)) for source in sources])
