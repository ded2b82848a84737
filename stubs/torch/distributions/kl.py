"""The divergence of two distributions."""

from typing import Any

from tenon import as_shape, broadcast, tensor, torch_result_type

from torch import Tensor
from torch._inert import decorator_with_options

register_kl = decorator_with_options


def kl_divergence(p: Any, q: Any) -> Tensor:
    first, second = tensor(as_shape(p.batch_shape), p._dtype_), tensor(as_shape(q.batch_shape), q._dtype_)
    return tensor(broadcast(first.shape, second.shape), torch_result_type(first, second))
