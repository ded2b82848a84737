"""Weights that are computed from other tensors."""

from typing import Any

from tenon import unknown, unknown_of

from torch._inert import first_argument
from torch._runtime import _Mode

cached = _Mode
remove_parametrizations = first_argument


def register_parametrization(module: Any, tensor_name: str, parametrization: Any, *, unsafe: bool = False) -> Any:
    # Only an unsafe parametrisation may change the shape.
    if unsafe:
        setattr(module, tensor_name, unknown())
    return module


def is_parametrized(module: Any, tensor_name: Any = None) -> bool:
    return unknown_of(bool)
