"""Operators that stay dynamic in an exported graph."""

from tenon import dtype_named, tensor

from torch import Tensor


def shape_as_tensor(x: Tensor) -> Tensor:
    return tensor((len(x.shape),), dtype_named("int64"))
