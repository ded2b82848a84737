"""Naming axes, and reducing, dropping, adding and reordering them."""

from collections.abc import Sequence
from typing import Any

from tenon import (
    Shape,
    as_int,
    as_shape,
    fail,
    fresh_shape,
    is_constant,
    is_constant_tuple,
    is_marked,
    like,
    mark,
    proved,
    require,
)


def require_rank(x: Any, rank: int) -> None:
    require(len(x.shape) == rank, "takes a {}-d input, but {} has shape {}", rank, x, x.shape)


def require_min_rank(x: Any, rank: int) -> None:
    require(len(x.shape) >= rank, "takes an input that is at least {}-d, but {} has shape {}", rank, x, x.shape)


def position(x: Any, axis: int, added: int = 0) -> int:
    """`axis` counted from the left, required to exist once `x` has gained `added` axes."""
    axis = as_int(axis)
    least = -axis if axis < 0 else axis + 1
    message = "has no axis {} to work on: {} has shape {}"
    require(len(x.shape) + added >= least, message, axis, x, x.shape, code="index-out-of-range")
    return axis + len(x.shape) + added if axis < 0 else axis


def are_constant(values: Sequence[Any]) -> bool:
    """Whether the number of `values` and each one of them is known."""
    return is_constant_tuple(values) or (is_constant(len(values)) and all(is_constant(value) for value in values))


def positions(x: Any, axes: Sequence[int], added: int = 0) -> list[int]:
    """The `position` of each of `axes`, which must differ."""
    found: list[int] = []
    for axis in axes:
        at = position(x, axis, added)
        for earlier in found:
            if proved(at == earlier):
                fail("is given axis {} twice", axis, code="invalid-argument")
        found.append(at)
    return found


def resized(shape: Shape, at: int, *sizes: int) -> Shape:
    """`shape` with `sizes` in place of the size at the non-negative position `at`."""
    return shape[:at] + sizes + shape[at + 1 :]


def _without(shape: Shape, axes: Sequence[int]) -> Shape:
    rank = len(shape)
    if is_constant(rank):
        dropped = [axis % rank for axis in axes]
        return tuple(size for at, size in enumerate(shape) if at not in dropped)
    left = sorted(axis for axis in axes if axis >= 0)
    right = sorted(axis for axis in axes if axis < 0)
    # Axes counted from both ends might interleave, unless one group is flush with its end.
    if left and right and left[-1] >= len(left) and right[0] < -len(right):
        return fresh_shape(rank - len(axes))
    for axis in right:
        shape = resized(shape, len(shape) + axis)
    for axis in reversed(left):
        shape = resized(shape, axis)
    return shape


def reduced_shape(x: Any, axes: Any, keep: bool = False) -> Shape:
    """The shape of `x` reduced over an axis, a sequence of axes, or all of them for `None`."""
    if axes is None:
        if not keep:
            return ()
        return (1,) * len(x.shape) if is_constant(len(x.shape)) else fresh_shape(len(x.shape))
    axes = as_shape(axes)
    if proved(len(axes) == 1):
        at = position(x, axes[0])
        return resized(x.shape, at, 1) if keep else resized(x.shape, at)
    if not are_constant(axes):
        return fresh_shape(len(x.shape)) if keep else fresh_shape()
    found = positions(x, axes)
    if not keep:
        require_min_rank(x, len(axes))
        return _without(x.shape, axes)
    shape = x.shape
    for at in found:
        shape = resized(shape, at, 1)
    return shape


def reduce(x: Any, axes: Any, keep: bool = False, dtype: Any = None) -> Any:
    """`x` with its `reduced_shape`. A kept axis is deliberate, so the result is marked."""
    result = like(x, reduced_shape(x, axes, keep), dtype)
    return mark(result) if proved(keep) else result


def insert_axis(x: Any, axis: int) -> Any:
    at = position(x, axis, 1)
    return mark(like(x, x.shape[:at] + (1,) + x.shape[at:]))


def squeeze_all(x: Any) -> Any:
    """`x` without its axes of size 1. The rank is unknown if a symbolic size might be 1."""
    shape = x.shape
    if not is_constant(len(shape)):
        return like(x, fresh_shape())
    kept = [size for size in shape if not proved(size == 1)]
    doubtful = [at for at, size in enumerate(kept) if not proved(size != 1)]
    if not doubtful:
        return like(x, kept)
    if len(doubtful) == 1:
        return like(x, resized(tuple(kept), doubtful[0]) if kept[doubtful[0]] == 1 else kept)
    return like(x, (*kept[: doubtful[0]], *fresh_shape(), *kept[doubtful[-1] + 1 :]))


def rearranged(x: Any, shape: Sequence[int]) -> Any:
    """`x` with another shape, still marked if it was."""
    return mark(like(x, shape)) if is_marked(x) else like(x, shape)


def permute(x: Any, order: Any) -> Any:
    order = as_shape(order)
    require(len(x.shape) == len(order), "orders {} axes, but {} has shape {}", len(order), x, x.shape)
    if not are_constant(order):
        return like(x, fresh_shape(len(x.shape)))
    shape = x.shape
    return rearranged(x, [shape[at] for at in positions(x, order)])


def reverse_axes(x: Any) -> Any:
    rank = len(x.shape)
    return rearranged(x, x.shape[::-1] if is_constant(rank) else fresh_shape(rank))


def swap_axes(x: Any, first: int, second: int) -> Any:
    i = position(x, first)
    j = position(x, second)
    shape = x.shape
    if proved(i == j):
        return rearranged(x, shape)
    if proved(j < i):
        i, j = j, i
    elif not proved(i < j):
        return like(x, fresh_shape(len(shape)))
    return rearranged(x, (*shape[:i], shape[j], *shape[i + 1 : j], shape[i], *shape[j + 1 :]))


def move_axes(x: Any, source: Any, destination: Any) -> Any:
    source, destination = as_shape(source), as_shape(destination)
    if not are_constant(source + destination):
        return like(x, fresh_shape(len(x.shape)))
    message = "moves {} axes to {} places"
    require(len(source) == len(destination), message, len(source), len(destination), code="invalid-argument")
    origins, targets = positions(x, source), positions(x, destination)
    shape = x.shape
    if len(source) == 1:
        rest = resized(shape, origins[0])
        return rearranged(x, (*rest[: targets[0]], shape[origins[0]], *rest[targets[0] :]))
    if not is_constant(len(shape)):
        return like(x, fresh_shape(len(shape)))
    sizes = [size for at, size in enumerate(shape) if at not in origins]
    for target, origin in sorted(zip(targets, origins)):
        sizes.insert(target, shape[origin])
    return rearranged(x, sizes)
