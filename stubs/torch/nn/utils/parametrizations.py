"""Reparametrisations that keep a weight's shape."""

from typing import Any


def _same_module(module: Any, *_: Any, **__: Any) -> Any:
    return module


orthogonal = _same_module
spectral_norm = _same_module
weight_norm = _same_module
