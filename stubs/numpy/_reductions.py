"""Reductions and running totals."""

import math
from typing import Any

from _rules.axes import position, reduce
from _rules.broadcasting import broadcast_operands
from tenon import (
    DType,
    array,
    fresh_shape,
    is_constant,
    is_unknown,
    like,
    numpy_result_type,
    prod,
    proved,
    require,
    shape_of,
    unknown_of,
)

from ._dtypes import BOOL, INT64, UNKNOWN, inexact, magnitude, to_dtype, widened
from ._numbers import converted, scalar
from ._operands import along, are_numbers, is_number, operand


def reduce_over(x: Any, axis: Any, keepdims: bool, dtype: DType) -> Any:
    if is_unknown(axis):
        return array(fresh_shape(len(x.shape)) if proved(keepdims) else fresh_shape(), dtype)
    # A scalar accepts these two axes, though it has none.
    return reduce(x, None if proved(len(x.shape) == 0) and proved(axis in (0, -1)) else axis, keepdims, dtype)


def _of_numbers(a: Any, axis: Any, keepdims: bool) -> bool:
    """Whether to work out the value: a size may depend on it."""
    return proved(axis is None) and proved(not keepdims) and are_numbers(a)


def total(
    a: Any,
    axis: Any = None,
    dtype: Any = None,
    out: Any = None,
    keepdims: bool = False,
    initial: Any = None,
    where: Any = None,
) -> Any:
    if _of_numbers(a, axis, keepdims) and is_constant(len(a)) and proved(initial is None and where is None):
        return _converted(sum(a), dtype)
    x = operand(a)
    return reduce_over(x, axis, keepdims, to_dtype(dtype, widened(x.dtype)))


def product(
    a: Any,
    axis: Any = None,
    dtype: Any = None,
    out: Any = None,
    keepdims: bool = False,
    initial: Any = None,
    where: Any = None,
) -> Any:
    is_whole = proved(initial is None and where is None)
    if is_whole and is_number(a):
        return _converted(a, dtype)
    if is_whole and _of_numbers(a, axis, keepdims):
        return _converted(math.prod(a) if is_constant(len(a)) else prod(a), dtype)
    x = operand(a)
    return reduce_over(x, axis, keepdims, to_dtype(dtype, widened(x.dtype)))


def _converted(number: Any, dtype: Any) -> Any:
    return scalar(number) if proved(dtype is None) else converted(number, to_dtype(dtype))


def _extreme(pick: Any) -> Any:
    def rule(
        a: Any, axis: Any = None, out: Any = None, keepdims: bool = False, initial: Any = None, where: Any = None
    ) -> Any:
        if _of_numbers(a, axis, keepdims) and is_constant(len(a)) and proved(initial is None and where is None):
            return scalar(pick(a))
        x = operand(a)
        return reduce_over(x, axis, keepdims, x.dtype)

    return rule


amax: Any = _extreme(max)
amin: Any = _extreme(min)


def ptp(a: Any, axis: Any = None, out: Any = None, keepdims: bool = False) -> Any:
    return amax(operand(a), axis, out, keepdims)


def mean(
    a: Any, axis: Any = None, dtype: Any = None, out: Any = None, keepdims: bool = False, *, where: Any = None
) -> Any:
    x = operand(a)
    return reduce_over(x, axis, keepdims, to_dtype(dtype, inexact(x.dtype)))


def std(
    a: Any,
    axis: Any = None,
    dtype: Any = None,
    out: Any = None,
    ddof: Any = 0,
    keepdims: bool = False,
    *,
    where: Any = None,
    mean: Any = None,
    correction: Any = None,
) -> Any:
    x = operand(a)
    return reduce_over(x, axis, keepdims, to_dtype(dtype, magnitude(x.dtype)))


def median(a: Any, axis: Any = None, out: Any = None, overwrite_input: bool = False, keepdims: bool = False) -> Any:
    return mean(a, axis, keepdims=keepdims)


def every(a: Any, axis: Any = None, out: Any = None, keepdims: bool = False, *, where: Any = None) -> Any:
    return reduce_over(operand(a), axis, keepdims, BOOL)


def argmax(a: Any, axis: int | None = None, out: Any = None, *, keepdims: bool = False) -> Any:
    return reduce_over(operand(a), axis, keepdims, INT64)


def count_nonzero(a: Any, axis: Any = None, *, keepdims: bool = False) -> Any:
    return reduce_over(operand(a), axis, keepdims, INT64)


def average(a: Any, axis: Any = None, weights: Any = None, returned: bool = False, *, keepdims: bool = False) -> Any:
    result = mean(a, axis, keepdims=keepdims)
    if not proved(weights is None):
        x, w = operand(a), operand(weights)
        if proved(len(w.shape) == 1) and (proved(isinstance(axis, int)) or proved(len(x.shape) == 1 and axis is None)):
            size = x.shape[position(x, axis or 0)]
            require(w.shape[0] == size, "takes {} weights, but {} has shape {}", size, w, w.shape)
        result = like(result, result.shape, numpy_result_type(result, w))
    return (result, result) if returned else result


def quantile(
    a: Any,
    q: Any,
    axis: Any = None,
    out: Any = None,
    overwrite_input: bool = False,
    method: str = "linear",
    keepdims: bool = False,
    **_: Any,
) -> Any:
    x = operand(a)
    # The other methods may pick an element, or interpolate.
    dtype = numpy_result_type(inexact(x.dtype), q) if proved(method == "linear") else UNKNOWN
    return array(shape_of(q) + reduce_over(x, axis, keepdims, dtype).shape, dtype)


def cumsum(a: Any, axis: int | None = None, dtype: Any = None, out: Any = None) -> Any:
    x, axis = along(a, axis)
    position(x, axis)
    return like(x, x.shape, to_dtype(dtype, widened(x.dtype)))


def allclose(a: Any, b: Any, *_: Any, **__: Any) -> bool:
    broadcast_operands(a, b)
    return unknown_of(bool)


def array_equal(*_: Any, **__: Any) -> bool:
    return unknown_of(bool)


def apply_along_axis(func1d: Any, axis: int, arr: Any, *args: Any, **kwargs: Any) -> Any:
    x = operand(arr)
    at = position(x, axis)
    each = operand(func1d(array((x.shape[at],), x.dtype), *args, **kwargs))
    return array(x.shape[:at] + each.shape + x.shape[at + 1 :], each.dtype)
