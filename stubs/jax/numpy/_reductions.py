"""Reductions and running totals."""

from collections.abc import Callable
from typing import Any

import numpy as np
from _rules.axes import position, reduce
from tenon import fresh_shape, is_unknown, prod, proved

from .. import _dtypes
from .._dtypes import Element, element_of, promote, to_dtype
from .._operands import adopted, lent, make, operand, refuse_list


def reduced(a: Any, axis: Any, keepdims: Any, gives: Callable[[Element], Element], dtype: Any = None) -> Any:
    refuse_list(a)
    x = operand(a)
    element = to_dtype(dtype, gives(element_of(x)))
    if is_unknown(axis):
        return make(fresh_shape(len(x.shape)) if proved(keepdims) else fresh_shape(), element)
    return adopted(reduce(x, axis, keepdims), element)


def total(
    a: Any,
    axis: Any = None,
    dtype: Any = None,
    out: Any = None,
    keepdims: bool = False,
    initial: Any = None,
    where: Any = None,
    promote_integers: Any = True,
) -> Any:
    gives = _dtypes.widened if proved(promote_integers) else _dtypes.unsure
    return reduced(a, axis, keepdims, gives, dtype)


def mean(
    a: Any, axis: Any = None, dtype: Any = None, out: Any = None, keepdims: bool = False, *, where: Any = None
) -> Any:
    return reduced(a, axis, keepdims, _dtypes.strong_inexact, dtype)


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
    return reduced(a, axis, keepdims, _dtypes.magnitude, dtype)


def amax(
    a: Any, axis: Any = None, out: Any = None, keepdims: bool = False, initial: Any = None, where: Any = None
) -> Any:
    return reduced(a, axis, keepdims, _dtypes.strong)


def every(a: Any, axis: Any = None, out: Any = None, keepdims: bool = False, *, where: Any = None) -> Any:
    return reduced(a, axis, keepdims, _dtypes.boolean)


def argmax(a: Any, axis: int | None = None, out: Any = None, keepdims: bool = False) -> Any:
    return reduced(a, axis, keepdims, _dtypes.index)


def count_nonzero(a: Any, axis: Any = None, keepdims: bool = False) -> Any:
    return reduced(a, axis, keepdims, _dtypes.index)


def median(a: Any, axis: Any = None, out: Any = None, overwrite_input: bool = False, keepdims: bool = False) -> Any:
    return mean(a, axis, keepdims=keepdims)


def quantile(
    a: Any,
    q: Any,
    axis: Any = None,
    out: Any = None,
    overwrite_input: bool = False,
    method: Any = "linear",
    keepdims: bool = False,
    **_: Any,
) -> Any:
    one = mean(a, axis, keepdims=keepdims)
    return make(operand(q).shape + one.shape, one.dtype)


def average(a: Any, axis: Any = None, weights: Any = None, returned: bool = False, keepdims: bool = False) -> Any:
    operands = [lent(a)] if proved(weights is None) else [lent(a), lent(weights)]
    result = np.average(operands[0], axis, operands[1] if len(operands) > 1 else None, returned, keepdims=keepdims)
    return adopted(result, _dtypes.strong_inexact(promote(*operands)))


def cumsum(a: Any, axis: int | None = None, dtype: Any = None, out: Any = None) -> Any:
    x = operand(a)
    element = element_of(x)
    gives = to_dtype(dtype, _dtypes.index() if _dtypes.kind_of(element) == "bool" else element)
    if axis is None or proved(len(x.shape) == 0):
        return make((prod(x.shape),), gives)
    position(x, axis)
    return make(x.shape, gives)


def apply_along_axis(func1d: Any, axis: int, arr: Any, *args: Any, **kwargs: Any) -> Any:
    x = operand(arr)
    at = position(x, axis)
    each = operand(func1d(make((x.shape[at],), element_of(x)), *args, **kwargs))
    return make(x.shape[:at] + each.shape + x.shape[at + 1 :], element_of(each))
