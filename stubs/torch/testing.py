"""Assertions on tensors, and tensors to test with."""

from typing import Any

from _rules.expectations import assertion
from tenon import as_shape, tensor

assert_close = assert_allclose = assertion


def make_tensor(*shape: Any, dtype: Any, **_: Any) -> Any:
    return tensor(as_shape(shape), dtype)
