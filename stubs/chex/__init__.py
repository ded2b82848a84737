"""Chex's assertions about shapes, and its data classes."""

import dataclasses
from typing import Any

from jax._operands import operand
from jax._runtime import decorator, nothing
from jax.tree_util import register_dataclass
from tenon import is_constant, is_unknown, make_dataclass, proved, require

__arrays__ = "jax"

assert_max_traces = decorator
assert_trees_all_close = assert_trees_all_equal = assert_trees_all_equal_shapes = assert_tree_all_finite = nothing


def dataclass(cls: Any = None, *, frozen: Any = False, mappable_dataclass: Any = True, **_: Any) -> Any:
    if cls is None:
        return lambda cls: dataclass(cls, frozen=frozen, mappable_dataclass=mappable_dataclass)
    cls.replace = lambda self, **changes: dataclasses.replace(self, **changes)
    return register_dataclass(make_dataclass(cls, True, frozen, mappable_dataclass))


def _is_listed(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, (list, tuple))) and is_constant(len(value))


def _require_shape(value: Any, wanted: Any) -> None:
    """`None` stands for any size, a set for one of several, and `...` for any number of axes."""
    if not _is_listed(wanted) or any(is_unknown(size) for size in wanted):
        return
    x, sizes = operand(value), list(wanted)
    gap = sizes.index(...) if any(size is ... for size in sizes) else None
    count = len(sizes) if gap is None else len(sizes) - 1
    fits = len(x.shape) == count if gap is None else len(x.shape) >= count
    require(fits, "needs {} axes, but {} has shape {}", count, x, x.shape)
    for at, size in enumerate(sizes):
        if isinstance(size, int):
            axis = at if gap is None or at < gap else at - len(sizes)
            require(x.shape[axis] == size, "needs size {} on axis {}, but {} has shape {}", size, axis, x, x.shape)


def assert_shape(inputs: Any, expected_shapes: Any, **_: Any) -> None:
    if not _is_listed(inputs):
        if not is_unknown(inputs) and not (_is_listed(expected_shapes) and any(map(_is_listed, expected_shapes))):
            _require_shape(inputs, expected_shapes)
    elif _is_listed(expected_shapes):
        is_one = len(expected_shapes) == 0 or not proved(isinstance(expected_shapes[0], (list, tuple)))
        for value, wanted in zip(inputs, [expected_shapes] * len(inputs) if is_one else expected_shapes):
            _require_shape(value, wanted)


def assert_rank(inputs: Any, expected_ranks: Any, **_: Any) -> None:
    if is_unknown(inputs):
        return
    values = inputs if _is_listed(inputs) else [inputs]
    for value, rank in zip(values, expected_ranks if _is_listed(expected_ranks) else [expected_ranks] * len(values)):
        if proved(isinstance(rank, int)):
            x = operand(value)
            require(len(x.shape) == rank, "needs {} axes, but {} has shape {}", rank, x, x.shape)


def assert_equal_shape(inputs: Any, *, dims: Any = None, **_: Any) -> None:
    if _is_listed(inputs) and proved(dims is None):
        arrays = [operand(value) for value in inputs]
        for x in arrays[1:]:
            message = "needs equal shapes, but {} has shape {} and {} has shape {}"
            require(x.shape == arrays[0].shape, message, arrays[0], arrays[0].shape, x, x.shape)


def assert_axis_dimension(tensor: Any, axis: int, expected: int, **_: Any) -> None:
    x = operand(tensor)
    require(x.shape[axis] == expected, "needs size {} on axis {}, but {} has shape {}", expected, axis, x, x.shape)
