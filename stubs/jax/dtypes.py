"""Dtypes as JAX narrows them."""

from typing import Any

from ._dtypes import to_dtype
from .numpy import bfloat16, finfo, iinfo, result_type

__all__ = ["bfloat16", "canonicalize_dtype", "finfo", "iinfo", "result_type"]


def canonicalize_dtype(dtype: Any, allow_extended_dtype: bool = False) -> Any:
    return to_dtype(dtype)
