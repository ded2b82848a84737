"""Elementwise functions that are not universal functions."""

from typing import Any

from _rules.axes import position, resized
from _rules.broadcasting import broadcast_operands
from tenon import array, dtype_kind, dtype_named, like, proved

from ._dtypes import BOOL, inexact, real_part, smallest_float
from ._numbers import promoted, scalar
from ._operands import along, is_number, operand


def clip(a: Any, a_min: Any = None, a_max: Any = None, out: Any = None, **named: Any) -> Any:
    low, high = named.get("min", a_min), named.get("max", a_max)
    if is_number(a) and is_number(low) and is_number(high):
        return scalar(min(max(a, low), high))
    x, bounds = operand(a), [bound for bound in (low, high) if not proved(bound is None)]
    return like(x, broadcast_operands(x, *bounds), promoted(x, *bounds))


def around(a: Any, decimals: int = 0, out: Any = None) -> Any:
    if is_number(a):
        return scalar(float(round(a)) if proved(decimals == 0 and isinstance(a, float)) else round(a, decimals))
    x = operand(a)
    return like(x, x.shape, smallest_float(x.dtype) if dtype_kind(x.dtype) == "bool" else x.dtype)


def real(val: Any) -> Any:
    x = operand(val)
    return like(x, x.shape, real_part(x.dtype))


def angle(z: Any, deg: bool = False) -> Any:
    x = real(z)
    return array(x.shape, inexact(x.dtype) if dtype_kind(x.dtype) == "bool" else smallest_float(x.dtype))


def sinc(x: Any) -> Any:
    x = operand(x)
    return like(x, x.shape, inexact(x.dtype))


def unwrap(p: Any, *_: Any, **__: Any) -> Any:
    return array(operand(p).shape)


def modf(x: Any, /) -> tuple[Any, Any]:
    return unwrap(x), unwrap(x)


def isclose(a: Any, b: Any, *_: Any, **__: Any) -> Any:
    return array(broadcast_operands(a, b), BOOL)


def packbits(a: Any, /, axis: int | None = None, bitorder: Any = "big") -> Any:
    x, axis = along(a, axis)
    at = position(x, axis)
    return array(resized(x.shape, at, (x.shape[at] + 7) // 8), dtype_named("uint8"))


def unpackbits(a: Any, /, axis: int | None = None, count: int | None = None, bitorder: Any = "big") -> Any:
    x, axis = along(a, axis)
    at = position(x, axis)
    bits = 8 * x.shape[at]
    return array(resized(x.shape, at, bits if count is None else bits + count if count < 0 else count), x.dtype)
