"""Working out the dtypes of results, and refusing the dtypes that PyTorch always refuses."""

from typing import Any

from tenon import (
    DType,
    dtype_kind,
    dtype_name,
    dtype_named,
    fail,
    is_dtype,
    is_unknown,
    torch_result_type,
)

from ._arguments import require_tensor
from ._dtypes import float64, int64
from ._modes import MODES

BOOL = dtype_named("bool")
UNKNOWN = dtype_named(None)

_KINDS = {"bool": 0, "int": 1, "float": 2, "complex": 3}
_PARTS = {"complex32": "float16", "complex64": "float32", "complex128": "float64"}
_WHOLES = {"float16": "complex32", "float32": "complex64", "float64": "complex128"}


def chosen(dtype: Any, default: DType) -> DType:
    """What a `dtype=` argument asks for."""
    if is_unknown(dtype):
        return UNKNOWN
    if dtype is None:
        return default
    if is_dtype(dtype):
        return dtype
    return float64 if dtype is float else int64 if dtype is int else BOOL if dtype is bool else UNKNOWN


def of_numbers(*numbers: Any) -> DType:
    """The dtype that Python numbers, or lists of them, get when nothing asks for another."""
    dtype = torch_result_type(*numbers)
    return MODES.dtype if dtype_name(dtype) == "float32" else dtype


def unchanged(dtype: DType) -> DType:
    return dtype


def boolean(dtype: DType) -> DType:
    return BOOL


def floating(dtype: DType) -> DType:
    """Integers and booleans become the default float."""
    return MODES.dtype if dtype_kind(dtype) in ("int", "bool") else dtype


def widened(dtype: DType) -> DType:
    """Integers and booleans are summed as `int64`."""
    return int64 if dtype_kind(dtype) in ("int", "bool") else dtype


def real_of(dtype: DType) -> DType:
    return dtype_named(_PARTS[dtype_name(dtype) or ""]) if dtype_kind(dtype) == "complex" else dtype


def complex_of(dtype: DType) -> DType:
    return dtype if dtype_kind(dtype) == "complex" else dtype_named(_WHOLES.get(dtype_name(floating(dtype)) or ""))


def narrows(source: DType, target: DType) -> bool:
    """Whether `target` is known to be of a lower kind than `source`, as integers are to floats."""
    return _KINDS.get(dtype_kind(source) or "", 0) > _KINDS.get(dtype_kind(target) or "", 3)


def require_floats(x: Any) -> None:
    kind = dtype_kind(x.dtype)
    if kind is None:
        require_tensor(x)
    elif kind in ("int", "bool"):
        fail("takes floating-point values, but {} holds {}", x, x.dtype, code="invalid-argument")


def require_integers(x: Any) -> None:
    if dtype_kind(x.dtype) not in ("int", None):
        fail("takes integers as indices, but {} holds {}", x, x.dtype, code="invalid-argument")


def require_mask(x: Any) -> None:
    if dtype_name(x.dtype) not in ("bool", "uint8", None):
        fail("takes a boolean mask, but {} holds {}", x, x.dtype, code="invalid-argument")
