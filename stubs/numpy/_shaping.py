"""Changing the shape of one array."""

from typing import Any

from _rules import axes as _axes
from _rules import reshaping
from _rules.axes import are_constant, position, positions, require_min_rank, resized
from _rules.broadcasting import broadcast_operands, require_expands
from tenon import (
    Shape,
    array,
    as_shape,
    broadcast,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_marked,
    is_unknown,
    like,
    mark,
    ntuple,
    proved,
    require,
    shape_of,
)

from ._dtypes import to_dtype
from ._operands import along, are_numbers, flat, is_number, is_sequence, operand, with_rank


def shape(a: Any) -> Shape:
    return shape_of(a)


def ndim(a: Any) -> int:
    return len(shape_of(a))


def size(a: Any, axis: int | None = None) -> int:
    x, axis = along(a, axis)
    return x.shape[position(x, axis)]


def copy(a: Any, *_: Any, **__: Any) -> Any:
    return astype(operand(a), None)


def astype(x: Any, dtype: Any, /, **_: Any) -> Any:
    x = operand(x)
    result = array(x.shape, to_dtype(dtype, x.dtype))
    return mark(result) if is_marked(x) else result


def reshape(a: Any, shape: Any = None, order: Any = "C", *, newshape: Any = None, copy: Any = None) -> Any:
    reshaping.require_whole(shape)
    sizes = as_shape(newshape if proved(shape is None) else shape)
    if is_constant(len(sizes)):
        # Any negative size is worked out, not only -1.
        sizes = tuple(-1 if proved(size < 0) else size for size in sizes)
    return reshaping.reshape(operand(a), sizes)


def resize(a: Any, new_shape: Any) -> Any:
    return array(as_shape(new_shape), operand(a).dtype)


def ravel(a: Any, order: Any = "C") -> Any:
    return copy(flat(a))


def transpose(a: Any, axes: Any = None) -> Any:
    x = operand(a)
    if is_unknown(axes):
        return like(x, fresh_shape(len(x.shape)))
    return _axes.reverse_axes(x) if axes is None else _axes.permute(x, axes)


def matrix_transpose(x: Any, /) -> Any:
    return _axes.swap_axes(operand(x), -2, -1)


def swapaxes(a: Any, axis1: int, axis2: int) -> Any:
    return _axes.swap_axes(operand(a), axis1, axis2)


def moveaxis(a: Any, source: Any, destination: Any) -> Any:
    return _axes.move_axes(operand(a), source, destination)


def rollaxis(a: Any, axis: int, start: int = 0) -> Any:
    x = operand(a)
    at, before = position(x, axis), start + len(x.shape) if start < 0 else start
    return _axes.move_axes(x, at, before - 1 if at < before else before)


def expand_dims(a: Any, axis: Any) -> Any:
    x, axes = operand(a), as_shape(axis)
    if proved(len(axes) == 1):
        return _axes.insert_axis(x, axes[0])
    if not (are_constant(axes) and is_constant(len(x.shape))):
        return like(x, fresh_shape(len(x.shape) + len(axes)))
    for at in sorted(positions(x, axes, len(axes))):
        x = _axes.insert_axis(x, at)
    return x


def squeeze(a: Any, axis: Any = None) -> Any:
    x = operand(a)
    if is_unknown(axis):
        return like(x, fresh_shape())
    if axis is None or proved(len(x.shape) == 0):
        return _axes.squeeze_all(x)
    axes = as_shape(axis)
    if are_constant(axes):
        for at in positions(x, axes):
            require(x.shape[at] == 1, "removes only axes of size 1, not {}: {} has shape {}", x.shape[at], x, x.shape)
    return _axes.reduce(x, axes)


def _for_each(convert: Any) -> Any:
    return lambda *arys: convert(arys[0]) if len(arys) == 1 else tuple(convert(x) for x in arys)


def with_three_axes(value: Any) -> Any:
    x = with_rank(value, 2)
    return like(x, (*x.shape, 1)) if proved(len(x.shape) == 2) else with_rank(x, 3)


atleast_1d = _for_each(lambda x: with_rank(x, 1))
atleast_2d = _for_each(lambda x: with_rank(x, 2))
atleast_3d = _for_each(with_three_axes)


def broadcast_to(array: Any, shape: Any, subok: bool = False) -> Any:
    x, target = copy(array), as_shape(shape)
    reshaping.require_sizes(target)
    require_expands(array, target)
    return like(x, target)


def broadcast_arrays(*args: Any, subok: bool = False) -> Any:
    common = broadcast_operands(*args)
    return tuple(array(common, operand(x).dtype) for x in args)


def broadcast_shapes(*args: Any) -> Shape:
    return broadcast(*[as_shape(sizes) for sizes in args])


def roll(a: Any, shift: Any, axis: Any = None) -> Any:
    x = operand(a)
    if not is_unknown(axis) and axis is not None and are_constant(as_shape(axis)):
        for one in as_shape(axis):
            position(x, one)
    return copy(x)


def flip(m: Any, axis: Any = None) -> Any:
    x = operand(m)
    _axes.reduced_shape(x, None if is_unknown(axis) else axis)
    return copy(x)


def flipud(m: Any) -> Any:
    return flip(m, 0)


def fliplr(m: Any) -> Any:
    return flip(m, 1)


def rot90(m: Any, k: int = 1, axes: Any = (0, 1)) -> Any:
    x = copy(m)
    first, second = positions(x, ntuple(axes, 2))
    turned = _axes.swap_axes(x, first, second)
    if is_constant(k):
        return turned if k % 2 else x
    if proved(turned.shape == x.shape):
        return x
    return like(x, resized(resized(x.shape, first, fresh()), second, fresh()))


def tile(A: Any, reps: Any) -> Any:
    counts = as_shape(reps)
    if not is_constant(len(counts)):
        return like(operand(A), fresh_shape())
    x = with_rank(A, len(counts))
    kept = len(x.shape) - len(counts)
    return array((*x.shape[:kept], *[x.shape[at] * counts[at] for at in range(-len(counts), 0)]), x.dtype)


def repeat(a: Any, repeats: Any, axis: int | None = None) -> Any:
    x, axis = along(a, axis)
    at = position(x, axis)
    length = x.shape[at]
    if is_number(repeats):
        reshaping.require_sizes((repeats,))
        return like(x, resized(x.shape, at, length * repeats))
    counts = shape_of(repeats)
    if proved(len(counts) == 1):
        message = "takes one count or {}, but {} has shape {}"
        require(counts[0] == length or counts[0] == 1, message, length, repeats, counts)
    if are_numbers(repeats) and is_constant(len(repeats)):
        return like(x, resized(x.shape, at, length * repeats[0] if len(repeats) == 1 else sum(repeats)))
    return like(x, resized(x.shape, at, fresh()))


def _margins(pad_width: Any) -> list[int] | None:
    """How much each axis grows, or one amount for them all."""
    if is_number(pad_width):
        return [2 * pad_width]
    if not (is_sequence(pad_width) and is_constant(len(pad_width))):
        return None
    pairs = [pad_width] if any(is_number(item) for item in pad_width) else pad_width
    if not all(is_sequence(pair) and is_constant(len(pair)) for pair in pairs):
        return None
    for pair in pairs:
        if len(pair) not in (1, 2) or any(is_number(side) and proved(side < 0) for side in pair):
            fail("takes two widths of 0 or more for an axis, not {}", tuple(pair), code="invalid-argument")
    return [sum(ntuple(pair, 2)) for pair in pairs]


def pad(array: Any, pad_width: Any, mode: Any = "constant", **_: Any) -> Any:
    x, margins = copy(array), _margins(pad_width)
    if margins is None or (len(margins) == 1 and not is_constant(len(x.shape))):
        return like(x, fresh_shape(len(x.shape)))
    if len(margins) == 1:
        margins = margins * len(x.shape)
    require(len(x.shape) == len(margins), "pads {} axes, but {} has shape {}", len(margins), array, x.shape)
    return like(x, [x.shape[at] + margin for at, margin in enumerate(margins)])


def diagonal(a: Any, offset: int = 0, axis1: int = 0, axis2: int = 1) -> Any:
    x = operand(a)
    rows, columns = positions(x, (axis1, axis2))
    length = max(min(x.shape[rows] + min(offset, 0), x.shape[columns] - max(offset, 0)), 0)
    return like(x, (*_axes.reduced_shape(x, (axis1, axis2)), length))


def diagflat(v: Any, k: int = 0) -> Any:
    x = flat(v)
    side = x.shape[0] + abs(k)
    return like(x, (side, side))


def diag(v: Any, k: int = 0) -> Any:
    x = operand(v)
    rank = len(x.shape)
    require(rank == 1 or rank == 2, "takes a vector or a matrix, but {} has shape {}", x, x.shape)
    if not is_constant(rank):
        return like(x, fresh_shape(3 - rank))
    return diagflat(x, k) if rank == 1 else diagonal(x, k)


def triu(m: Any, k: int = 0) -> Any:
    x = copy(m)
    require_min_rank(x, 1)
    return like(x, x.shape * 2) if proved(len(x.shape) == 1) else x


def sliding_window_view(x: Any, window_shape: Any, axis: Any = None, **_: Any) -> Any:
    x, window = operand(x), as_shape(window_shape)
    if not is_constant(len(window)) or is_unknown(axis):
        return array(fresh_shape(), x.dtype)
    if axis is None:
        _axes.require_rank(x, len(window))
    sizes = x.shape
    for one, width in zip(range(len(window)) if axis is None else as_shape(axis), window):
        at = position(x, one)
        require(
            width <= sizes[at], "has a window of {} on an axis of {}: {} has shape {}", width, sizes[at], x, x.shape
        )
        sizes = resized(sizes, at, sizes[at] - width + 1)
    return array(sizes + window, x.dtype)


def as_strided(x: Any, shape: Any = None, *_: Any, **__: Any) -> Any:
    return copy(x) if shape is None else resize(x, shape)
