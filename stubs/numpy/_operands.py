"""Reading the arguments that NumPy's functions take for arrays."""

from collections import deque
from typing import Any

from _rules.nesting import require_regular
from tenon import (
    Shape,
    array,
    as_array,
    assume,
    fresh_shape,
    is_constant,
    is_unknown,
    like,
    numpy_result_type,
    prod,
    property_of,
    proved,
    shape_of,
)
from torch import Tensor

from ._ndarray import ndarray


def operand(value: Any) -> Any:
    """`value` as an array. A tensor stays one, as it does in NumPy's elementwise and reshaping functions."""
    if is_unknown(value):
        return array(shape_of(value))
    if isinstance(value, ndarray):
        return value
    if isinstance(value, bool) and not is_constant(value):
        # `labels == "cat"` passes for a boolean where nothing is known of `labels`.
        return array(fresh_shape(), numpy_result_type(value))
    if not isinstance(value, (list, tuple, range, int, float)):
        # `jax.numpy` lends its arrays to these rules.
        if property_of(value, "lent") or isinstance(value, Tensor):
            return value
        if proved(hasattr(value, "__array__")):
            return as_array(value.__array__())
        if proved(isinstance(value, deque)):
            return operand(list(value))
    elif isinstance(value, (list, tuple)) and proved(len(value) > 0) and _converts(value[0]):
        value = [plain(item) for item in value]
        require_regular(value)
    shape = shape_of(value)
    return array(shape if is_constant(len(shape)) else _by_first_number(value, shape), numpy_result_type(value))


def _by_first_number(data: Any, otherwise: Shape) -> Shape:
    """The items of an array agree in shape, so a number settles that of its neighbours: `[[0.5, unknown()]]`."""
    lengths: Shape = ()
    while is_sequence(data) and proved(len(data) > 0):
        lengths, data = (*lengths, len(data)), data[0]
    return lengths if is_number(data) else otherwise


def _converts(value: Any) -> bool:
    if is_unknown(value) or proved(isinstance(value, (ndarray, int, float))):
        return False
    return proved(hasattr(value, "__array__")) and not property_of(value, "lent")


def plain(value: Any) -> Any:
    """A series, an image or another object with `__array__` as an array. Numbers and lists stay as they are."""
    return as_array(value.__array__()) if _converts(value) else value


def flat(value: Any) -> Any:
    x = operand(value)
    return like(x, (prod(x.shape),))


def along(value: Any, axis: int | None) -> tuple[Any, int]:
    """The array and the axis to work on, where an `axis` of `None` flattens the array."""
    x = operand(value)
    return (flat(x), 0) if axis is None else (flat(x) if proved(len(x.shape) == 0) else x, axis)


def with_rank(value: Any, least: int) -> Any:
    """`value` with leading axes of size 1, so that it has at least `least` axes."""
    x = operand(value)
    rank = len(x.shape)
    if proved(rank >= least):
        return x
    if is_constant(rank):
        return like(x, (1,) * (least - rank) + x.shape)
    shape = fresh_shape()
    assume(len(shape) >= least)
    return like(x, shape)


def is_number(value: Any) -> bool:
    """Whether `value` is a real Python number, whose value a size may depend on."""
    return not is_unknown(value) and proved(isinstance(value, (int, float)) and not isinstance(value, bool))


def is_sequence(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, (list, tuple, range)))


def are_numbers(value: Any) -> bool:
    """Whether `value` is a shape, or another sequence of real Python numbers."""
    if not is_sequence(value):
        return False
    if is_constant(len(value)):
        return len(value) > 0 and all(is_number(item) for item in value)
    return proved(isinstance(value, tuple)) and all(is_number(item) for item in value[:1])
