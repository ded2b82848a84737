"""Changing a tensor's shape: reshaping, reordering, expanding and repeating."""

from typing import Any

from _rules import axes, reshaping
from _rules.axes import are_constant, position, positions, require_min_rank, resized
from _rules.broadcasting import require_expands
from tenon import (
    Shape,
    as_int,
    as_shape,
    broadcast,
    dtype_kind,
    dtype_name,
    fail,
    find_size,
    fresh,
    fresh_shape,
    is_constant,
    is_dtype,
    is_own_code,
    is_unknown,
    mark,
    passed_on,
    presumed,
    prod,
    property_of,
    proved,
    require,
    tensor,
    unknown,
    with_properties,
)

from . import _mistakes
from ._arguments import (
    Rule,
    dim_position,
    dim_size,
    given,
    is_scalar,
    keywords,
    known_tensor,
    tensor_list,
    unpacked,
    with_size,
)
from ._gradients import traced_from
from ._layout import in_order, permuted, require_viewable, stretched, swapped
from ._modes import IS_SCRIPT
from ._promotion import complex_of, real_of, widened
from ._runtime import item_size
from ._tensor import Tensor


def _sizes(positional: tuple[Any, ...], named: Any) -> Shape:
    return as_shape(named if proved(len(positional) == 0) else positional)


def _reshaped(input: Tensor, sizes: Shape, suffix: str = "") -> Tensor:
    result = passed_on(reshaping.reshape(input, sizes), input, "is_contiguous", "contents")
    return _mistakes.reshaped(result, input, sizes, suffix) if IS_SCRIPT and is_own_code() else result


def _viewed(input: Tensor, sizes: Shape) -> Tensor:
    result = _reshaped(input, sizes, ".contiguous()")
    if not property_of(input, "is_contiguous"):
        require_viewable(input, result.shape)
    return result


def _from_only(input: Tensor, result: Tensor) -> Tensor:
    """`result`, to which another operand gave only its shape."""
    return with_properties(result, device=property_of(input, "device"), requires_grad=traced_from(input, input.dtype))


def reshape(input: Tensor, *sizes: Any, shape: Any = None) -> Tensor:
    reshaping.require_whole(*sizes)
    return _reshaped(input, _sizes(sizes, shape))


def view(self: Tensor, *sizes: Any, size: Any = None, dtype: Any = None) -> Tensor:
    if proved(len(sizes) == 1) and is_dtype(sizes[0]):
        dtype = sizes[0]
    if dtype is None:
        reshaping.require_whole(*sizes)
        return _viewed(self, _sizes(sizes, size))
    return with_properties(_reinterpreted(self, dtype), requires_grad=None)


def _reinterpreted(self: Tensor, dtype: Any) -> Tensor:
    if dtype_name(dtype) is None or dtype_name(self.dtype) is None:
        return tensor(self.shape if is_scalar(self) else (*self.shape[:-1], fresh()), dtype)
    old, new = item_size(self.dtype), item_size(dtype)
    if old == new:
        return tensor(self.shape, dtype)
    require_min_rank(self, 1)
    require(self.shape[-1] * old % new == 0, "cannot read {} as {}: it has shape {}", self, dtype, self.shape)
    return tensor((*self.shape[:-1], self.shape[-1] * old // new), dtype)


def reshape_as(self: Tensor, other: Tensor) -> Tensor:
    return _from_only(self, in_order(reshaping.reshape(self, other.shape), self))


def view_as(self: Tensor, other: Tensor) -> Tensor:
    result = reshape_as(self, other)
    require_viewable(self, result.shape)
    return result


def flatten(input: Tensor, start_dim: int = 0, end_dim: int = -1) -> Tensor:
    if proved(start_dim == 0) and proved(end_dim == -1):
        return ravel(input)
    start, end = dim_position(input, start_dim), dim_position(input, end_dim)
    if proved(start > end):
        message = "cannot flatten from axis {} back to axis {}: {} has shape {}"
        fail(message, start_dim, end_dim, input, input.shape, code="invalid-argument")
    shape = input.shape
    return in_order(tensor((*shape[:start], prod(shape[start : end + 1]), *shape[end + 1 :]), input.dtype), input)


def ravel(input: Tensor) -> Tensor:
    return in_order(tensor((prod(input.shape),), input.dtype), input)


@keywords
def unflatten(input: Tensor, dim: int, sizes: Any) -> Tensor:
    at = position(input, dim)
    sizes = as_shape(sizes)
    if proved(len(sizes) == 0):
        fail("needs at least one size", code="invalid-argument")
    return tensor(resized(input.shape, at, *reshaping.fit(input, input.shape[at], sizes)), input.dtype)


@keywords
def squeeze(input: Tensor, *dims: Any, dim: Any = None) -> Tensor:
    if proved(len(dims) == 0) and dim is None:
        return in_order(axes.squeeze_all(input), input)
    named = _sizes(dims, dim)
    if not are_constant(named):
        return tensor(fresh_shape(), input.dtype)
    if is_scalar(input):
        positions(input, named, 1)
        return tensor((), input.dtype)
    found = positions(input, named)
    if len(found) == 1:
        shape = input.shape
        return in_order(tensor(resized(shape, found[0]) if shape[found[0]] == 1 else shape, input.dtype), input)
    sizes = [input.shape[at] for at in found]
    if not all(proved(size == 1) or proved(size != 1) for size in sizes):
        return tensor(fresh_shape(), input.dtype)
    return axes.reduce(input, [axis for axis, size in zip(named, sizes) if proved(size == 1)])


@keywords
def unsqueeze(input: Tensor, dim: int) -> Tensor:
    return in_order(axes.insert_axis(input, dim), input)


def _at_least(rank: int) -> Rule:
    def raised(x: Tensor) -> Tensor:
        shape = x.shape
        if proved(len(shape) >= rank):
            return x
        if not is_constant(len(shape)):
            return tensor(fresh_shape(), x.dtype)
        padded = (1,) * (min(rank, 2) - len(shape)) + shape
        return mark(tensor((*padded, 1) if rank == 3 else padded, x.dtype))

    def rule(*tensors: Any) -> Any:
        if proved(len(tensors) == 1) and (is_unknown(tensors[0]) or known_tensor(tensors[0])):
            return raised(tensors[0])
        return tuple(raised(each) for each in unpacked(tensors))

    return rule


atleast_1d = _at_least(1)
atleast_2d = _at_least(2)
atleast_3d = _at_least(3)


def permute(input: Tensor, *order: Any, dims: Any = None) -> Tensor:
    named = _sizes(order, dims)
    return permuted(axes.permute(input, named), input, named)


def transpose(input: Tensor, dim0: int, dim1: int, *more: Any) -> Tensor:
    if proved(len(more) > 0):
        # A value that was only taken for a tensor is a NumPy array after all.
        if dtype_kind(input.dtype) is None:
            return unknown()
        fail("swaps two axes: use `permute` to order more", code="invalid-argument")
    if is_scalar(input):
        dim_position(input, dim0)
        dim_position(input, dim1)
        return tensor((), input.dtype)
    return swapped(axes.swap_axes(input, dim0, dim1), input, dim0, dim1)


swapdims = transpose


def swapaxes(input: Tensor, axis0: int, axis1: int) -> Tensor:
    return transpose(input, axis0, axis1)


def t(input: Tensor) -> Tensor:
    require(len(input.shape) <= 2, "takes an input that is at most 2-d, but {} has shape {}", input, input.shape)
    return reversed_axes(input)


def reversed_axes(input: Tensor) -> Tensor:
    result = axes.reverse_axes(input)
    return swapped(result, input, 0, 1) if proved(len(input.shape) == 2) else result


def adjoint(input: Tensor) -> Tensor:
    if is_scalar(input):
        return tensor((), input.dtype)
    return swapped(axes.swap_axes(input, -2, -1), input, -2, -1)


def hermitian(self: Tensor) -> Tensor:
    if not is_scalar(self):
        axes.require_rank(self, 2)
    return adjoint(self)


def movedim(input: Tensor, source: Any, destination: Any) -> Tensor:
    if is_scalar(input):
        return tensor((), input.dtype)
    return axes.move_axes(input, source, destination)


moveaxis = movedim


def expand(self: Tensor, *sizes: Any, size: Any = None, implicit: bool = False) -> Tensor:
    asked = target = _sizes(sizes, size)
    message = "cannot expand {} to {}: it has shape {}"
    require(len(self.shape) <= len(target), message, self, asked, self.shape)
    at = find_size(target, -1)
    while at is not None:
        require(len(self.shape) >= len(target) - at, message, self, asked, self.shape)
        target = resized(target, at, self.shape[at - len(target)])
        at = find_size(target, -1)
    reshaping.require_sizes(target)
    require_expands(self, target)
    return stretched(tensor(target, self.dtype), self)


def broadcast_to(input: Tensor, size: Any) -> Tensor:
    return expand(input, size=size)


def expand_as(self: Tensor, other: Tensor) -> Tensor:
    require_expands(self, other.shape)
    return _from_only(self, stretched(tensor(other.shape, self.dtype), self))


def sum_to_size(self: Tensor, *sizes: Any, size: Any = None) -> Tensor:
    result = tensor(_sizes(sizes, size), self.dtype)
    require_expands(result, self.shape)
    return (
        result
        if proved(result.shape == self.shape) and not is_scalar(self)
        else tensor(result.shape, widened(self.dtype))
    )


def broadcast_shapes(*shapes: Any) -> Shape:
    return broadcast(*[as_shape(shape) for shape in shapes])


def broadcast_tensors(*tensors: Any) -> tuple[Tensor, ...]:
    parts = tensor_list(tensors)
    shape = broadcast(*[part.shape for part in parts])
    return tuple(_from_only(part, tensor(shape, part.dtype)) for part in parts)


def _tiled(shape: Shape, counts: Shape) -> Shape:
    """The last sizes of `shape`, each times its count. Axes that `shape` lacks have size 1."""
    reshaping.require_sizes(counts)
    sizes = []
    for at, count in enumerate(counts):
        back = len(counts) - at
        sizes.append(
            shape[-back] * count if proved(len(shape) >= back) else count if proved(len(shape) < back) else fresh()
        )
    return tuple(sizes)


def repeat(self: Tensor, *sizes: Any, repeats: Any = None) -> Tensor:
    counts = _sizes(sizes, repeats)
    message = "needs a count for every axis, but has {} and {} has shape {}"
    require(len(self.shape) <= len(counts), message, counts, self, self.shape)
    shape = _tiled(self.shape, counts) if is_constant(len(counts)) else fresh_shape(len(counts))
    return passed_on(tensor(shape, self.dtype), None if proved(prod(counts) == 0) else self, "contents")


def tile(input: Tensor, *sizes: Any, dims: Any = None) -> Tensor:
    counts = _sizes(sizes, dims)
    if not is_constant(len(counts)):
        return tensor(fresh_shape(), input.dtype)
    kept = input.shape[: -len(counts)] if counts else input.shape
    return tensor(kept + _tiled(input.shape, counts), input.dtype)


@keywords
def repeat_interleave(
    input: Tensor, repeats: Any = None, dim: int | None = None, *, output_size: int | None = None
) -> Tensor:
    if not is_unknown(repeats) and repeats is None:
        return tensor((fresh() if output_size is None else output_size,), input.dtype)
    source = ravel(input) if dim is None else input
    at = position(source, 0 if dim is None else dim)
    size = source.shape[at]
    if known_tensor(repeats):
        fits = len(repeats.shape) <= 1 and (prod(repeats.shape) == 1 or prod(repeats.shape) == size)
        require(fits, "needs 1 or {} counts, but {} has shape {}", size, repeats, repeats.shape)
        size = fresh() if output_size is None else output_size
    elif is_unknown(repeats) and not presumed():
        size = fresh() if output_size is None else output_size
    else:
        # An unknown count is a number nearly always.
        size *= as_int(repeats)
        reshaping.require_sizes((size,))
    return tensor(resized(source.shape, at, size), input.dtype)


@keywords
def narrow(input: Tensor, dim: int, start: Any, length: Any) -> Tensor:
    at = position(input, dim)
    size, start, length = input.shape[at], as_int(start), as_int(length)
    fits = start >= -size and start + length <= 0 if start < 0 else start + length <= size
    message = "cannot take {} elements from position {} of axis {}: {} has shape {}"
    require(not proved(length < 0) and fits, message, length, start, dim, input, input.shape)
    return tensor(resized(input.shape, at, length), input.dtype)


narrow_copy = narrow


def unfold(self: Tensor, dimension: int, size: int, step: int) -> Tensor:
    length = dim_size(self, dimension)
    require(size <= length, "takes windows of {} along axis {}, but {} has shape {}", size, dimension, self, self.shape)
    if proved(step <= 0):
        fail("cannot take a step of {}", step, code="invalid-argument")
    return tensor((*with_size(self, dimension, (length - size) // step + 1), size), self.dtype)


def as_strided(input: Tensor, size: Any, stride: Any, storage_offset: Any = None) -> Tensor:
    return tensor(as_shape(size), input.dtype)


def flip(input: Tensor, *order: Any, dims: Any = None) -> Tensor:
    named = _sizes(order, dims)
    if are_constant(named):
        positions(input, named, 1 if is_scalar(input) else 0)
    return tensor(input.shape, input.dtype)


def fliplr(input: Tensor) -> Tensor:
    require_min_rank(input, 2)
    return tensor(input.shape, input.dtype)


def flipud(input: Tensor) -> Tensor:
    require_min_rank(input, 1)
    return tensor(input.shape, input.dtype)


def roll(input: Tensor, shifts: Any, dims: Any = None) -> Tensor:
    named = as_shape(dims) if given(dims) else ()
    if not is_unknown(dims) and are_constant(named):
        if given(shifts) and not known_tensor(shifts):
            count = len(as_shape(shifts))
            require(
                count == max(len(named), 1), "has {} shifts for {} axes", count, len(named), code="invalid-argument"
            )
        if not proved(prod(input.shape) == 0):
            for axis in named:
                position(input, axis)
    return tensor(input.shape, input.dtype)


def rot90(input: Tensor, k: int = 1, dims: Any = (0, 1)) -> Tensor:
    plane = as_shape(dims)
    require(len(plane) == 2, "turns in a plane of 2 axes, not {}", len(plane), code="invalid-argument")
    positions(input, plane)
    return axes.swap_axes(input, plane[0], plane[1]) if k % 2 == 1 else tensor(input.shape, input.dtype)


def view_as_real(input: Tensor) -> Tensor:
    if dtype_kind(input.dtype) not in ("complex", None):
        fail("takes complex values, but {} holds {}", input, input.dtype, code="invalid-argument")
    return tensor((*input.shape, 2), real_of(input.dtype))


def view_as_complex(input: Tensor) -> Tensor:
    require_min_rank(input, 1)
    require(input.shape[-1] == 2, "takes a last axis of size 2, but {} has shape {}", input, input.shape)
    return tensor(input.shape[:-1], complex_of(input.dtype))
