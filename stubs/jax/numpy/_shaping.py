"""Changing shapes, joining and splitting."""

from typing import Any

import numpy as np
from _rules import axes as _axes
from _rules import reshaping
from _rules.axes import position, require_min_rank, resized
from _rules.broadcasting import broadcast_operands
from tenon import Shape, as_shape, fresh_shape, is_unknown, prod, proved

from .._dtypes import element_of, promote, to_dtype
from .._operands import adopted, borrowed, lent, make, operand

expand_dims = borrowed(np.expand_dims)
squeeze = borrowed(np.squeeze)
diagonal = borrowed(np.diagonal)


def shape(a: Any) -> Shape:
    return operand(a).shape


def ndim(a: Any) -> int:
    return len(shape(a))


def size(a: Any, axis: int | None = None) -> int:
    x = operand(a)
    return prod(x.shape) if axis is None else x.shape[position(x, axis)]


def reshape(a: Any, shape: Any = None, order: Any = "C", *, newshape: Any = None, **_: Any) -> Any:
    x = operand(a)
    reshaping.require_whole(shape)
    return adopted(reshaping.reshape(x, as_shape(newshape if proved(shape is None) else shape)), element_of(x))


def ravel(a: Any, order: Any = "C", **_: Any) -> Any:
    x = operand(a)
    return make((prod(x.shape),), element_of(x))


def transpose(a: Any, axes: Any = None) -> Any:
    x = operand(a)
    if is_unknown(axes):
        return make(fresh_shape(len(x.shape)), element_of(x))
    return adopted(_axes.reverse_axes(x) if axes is None else _axes.permute(x, axes), element_of(x))


def swapaxes(a: Any, axis1: int, axis2: int) -> Any:
    x = operand(a)
    return adopted(_axes.swap_axes(x, axis1, axis2), element_of(x))


def repeat(a: Any, repeats: Any, axis: int | None = None, *, total_repeat_length: int | None = None, **_: Any) -> Any:
    x = ravel(a) if axis is None else operand(a)
    at = position(x, 0 if axis is None else axis)
    if total_repeat_length is not None:
        return make(resized(x.shape, at, total_repeat_length), element_of(x))
    return adopted(np.repeat(lent(x), repeats, at), element_of(x))


def triu(m: Any, k: Any = 0) -> Any:
    x = operand(m)
    require_min_rank(x, 2)
    return adopted(x, element_of(x))


def broadcast_arrays(*args: Any) -> list[Any]:
    operands = [operand(arg) for arg in args]
    common = broadcast_operands(*operands)
    return [make(common, element_of(x)) for x in operands]


def at_least(rule: Any) -> Any:
    one = borrowed(rule)
    return lambda *arys: one(arys[0]) if len(arys) == 1 else [one(x) for x in arys]


def _joined(rule: Any, arrays: Any, dtype: Any, *args: Any) -> Any:
    if is_unknown(arrays):
        return make(fresh_shape(), to_dtype(dtype))
    parts = [lent(part) for part in arrays]
    return adopted(rule(parts, *args), to_dtype(dtype, promote(*parts)))


def concatenate(arrays: Any, axis: Any = 0, dtype: Any = None) -> Any:
    return _joined(np.concatenate, arrays, dtype, axis)


def stack(arrays: Any, axis: int = 0, out: Any = None, dtype: Any = None) -> Any:
    return _joined(np.stack, arrays, dtype, axis)


def joiner(rule: Any) -> Any:
    return lambda tup, dtype=None: _joined(rule, tup, dtype)


def append(arr: Any, values: Any, axis: int | None = None) -> Any:
    return concatenate((arr, values), axis)


def insert(arr: Any, obj: Any, values: Any, axis: int | None = None) -> Any:
    x = lent(arr)
    return adopted(np.insert(x, obj, values, axis), element_of(x))


def delete(arr: Any, obj: Any, axis: int | None = None, **_: Any) -> Any:
    x = lent(arr)
    return adopted(np.delete(x, obj, axis), element_of(x))
