"""Products and contractions."""

from typing import Any

from _rules.axes import move_axes, position, reduced_shape, resized
from _rules.einsum import einsum_shape, sublist_shape
from _rules.products import matmul_shape, require_inner, tensordot_shape
from tenon import (
    array,
    as_shape,
    broadcast,
    fresh_shape,
    is_constant,
    is_unknown,
    numpy_result_type,
    proved,
    require,
)

from ._dtypes import to_dtype, widened
from ._operands import flat, is_number, operand, with_rank
from ._shaping import diagonal


def matmul(x1: Any, x2: Any, /, out: Any = None, *, dtype: Any = None, **_: Any) -> Any:
    a, b = operand(x1), operand(x2)
    return array(matmul_shape(a, b), to_dtype(dtype, numpy_result_type(a, b)))


def _contract_last(a: Any, b: Any, axis: int) -> Any:
    """Sum over the last axis of `a` and the negative `axis` of `b`. A scalar just scales the other operand."""
    dtype = numpy_result_type(a, b)
    if proved(len(a.shape) == 0) or proved(len(b.shape) == 0):
        return array(a.shape + b.shape, dtype)
    if proved(len(b.shape) == 1):
        axis = -1
    elif not proved(len(b.shape) >= 2):
        return array(fresh_shape(), dtype)
    # Of an operand whose rank is unknown, it is far likelier that it has an axis than that it is a scalar.
    require_inner(a, b, a.shape[position(a, -1)], b.shape[axis])
    return array(a.shape[:-1] + resized(b.shape, len(b.shape) + axis), dtype)


def dot(a: Any, b: Any, out: Any = None) -> Any:
    return _contract_last(operand(a), operand(b), -2)


def inner(a: Any, b: Any, /) -> Any:
    return _contract_last(operand(a), operand(b), -1)


def vdot(a: Any, b: Any, /) -> Any:
    return dot(flat(a), flat(b))


def vecdot(x1: Any, x2: Any, /, *, axis: int = -1, **_: Any) -> Any:
    a, b = operand(x1), operand(x2)
    require_inner(a, b, a.shape[position(a, axis)], b.shape[position(b, axis)])
    return array(broadcast(reduced_shape(a, axis), reduced_shape(b, axis)), numpy_result_type(a, b))


def outer(a: Any, b: Any, out: Any = None) -> Any:
    a, b = flat(a), flat(b)
    return array(a.shape + b.shape, numpy_result_type(a, b))


def tensordot(a: Any, b: Any, axes: Any = 2) -> Any:
    a, b = operand(a), operand(b)
    if is_unknown(axes) or (is_number(axes) and not is_constant(axes)):
        shape = fresh_shape()
    elif is_number(axes):
        shape = tensordot_shape(a, b, tuple(range(-axes, 0)), tuple(range(axes)))
    else:
        shape = tensordot_shape(a, b, as_shape(axes[0]), as_shape(axes[1]))
    return array(shape, numpy_result_type(a, b))


def kron(a: Any, b: Any) -> Any:
    a, b = operand(a), operand(b)
    rank = max(len(a.shape), len(b.shape))
    if not is_constant(rank):
        return array(fresh_shape(rank), numpy_result_type(a, b))
    return array([m * n for m, n in zip(with_rank(a, rank).shape, with_rank(b, rank).shape)], numpy_result_type(a, b))


def cross(a: Any, b: Any, axisa: int = -1, axisb: int = -1, axisc: int = -1, axis: int | None = None) -> Any:
    a, b = operand(a), operand(b)
    if axis is not None:
        axisa = axisb = axisc = axis
    m, n = a.shape[position(a, axisa)], b.shape[position(b, axisb)]
    for x, length in ((a, m), (b, n)):
        require(length == 3 or length == 2, "takes vectors of 2 or 3 elements, but {} has shape {}", x, x.shape)
    batch, dtype = broadcast(reduced_shape(a, axisa), reduced_shape(b, axisb)), numpy_result_type(a, b)
    if proved(m == 3) or proved(n == 3):
        return move_axes(array((*batch, 3), dtype), -1, axisc)
    return array(batch if proved(m == 2 and n == 2) else fresh_shape(), dtype)


def trace(a: Any, offset: int = 0, axis1: int = 0, axis2: int = 1, dtype: Any = None, out: Any = None) -> Any:
    x = diagonal(a, offset, axis1, axis2)
    return array(x.shape[:-1], to_dtype(dtype, widened(x.dtype)))


def einsum(*operands: Any, dtype: Any = None, **_: Any) -> Any:
    if not is_constant(len(operands)) or is_unknown(operands[0]):
        return array(fresh_shape(), to_dtype(dtype))
    if isinstance(operands[0], str):
        arrays = [operand(x) for x in operands[1:]]
        shape = einsum_shape(operands[0], arrays)
    else:
        paired = len(operands) // 2 * 2
        arrays = [operand(x) for x in operands[:paired:2]]
        shape = sublist_shape(arrays, operands[1:paired:2] + operands[paired:])
    return array(shape, to_dtype(dtype, numpy_result_type(arrays)))
