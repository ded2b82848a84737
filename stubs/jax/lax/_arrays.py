"""The operators of `jax.lax` that move, pick and reduce elements."""

from typing import Any

from _rules.axes import are_constant, position, reduced_shape, resized
from _rules.broadcasting import require_expands
from tenon import as_shape, fresh, fresh_shape, is_constant, is_unknown, prod, proved, require, unknown, unknown_of

from .. import _dtypes
from .. import numpy as jnp
from .._dtypes import INT32, element_of, to_dtype
from .._mapping import Axis
from .._operands import adopted, combined, converted, is_array, make, operand
from .._pytree import as_arrays


def convert_element_type(operand: Any, new_dtype: Any) -> Any:
    return jnp.astype(operand, new_dtype)


def select(pred: Any, on_true: Any, on_false: Any) -> Any:
    mask, a, b = operand(pred), operand(on_true), operand(on_false)
    message = "does not broadcast, but {} has shape {} and {} has shape {}: use `jnp.where`"
    require(a.shape == b.shape, message, a, a.shape, b, b.shape)
    require(len(mask.shape) == 0 or mask.shape == a.shape, message, mask, mask.shape, a, a.shape)
    return make(a.shape, _dtypes.promote(a, b))


def clamp(min: Any, x: Any, max: Any) -> Any:
    return combined(_dtypes.same, x, min, max)


def _require_each_axis(x: Any, values: Any) -> None:
    if not is_unknown(values):
        message = "takes one number for each axis, but is given {} and {} has shape {}"
        require(len(values) == len(x.shape), message, len(values), x, x.shape)


def _require_within(x: Any, sizes: tuple[int, ...]) -> None:
    _require_each_axis(x, sizes)
    for at in range(len(sizes)) if is_constant(len(sizes)) else ():
        require(sizes[at] <= x.shape[at], "has a slice of shape {}, but {} has shape {}", sizes, x, x.shape)


def _array(value: Any) -> Any:
    """`operand`, for the functions that have a parameter of that name."""
    return operand(value)


def dynamic_slice(operand: Any, start_indices: Any, slice_sizes: Any, **_: Any) -> Any:
    x, sizes = _array(operand), as_shape(slice_sizes)
    _require_each_axis(x, start_indices)
    _require_within(x, sizes)
    return make(sizes, element_of(x))


def dynamic_update_slice(operand: Any, update: Any, start_indices: Any, **_: Any) -> Any:
    x = _array(operand)
    _require_each_axis(x, start_indices)
    _require_within(x, _array(update).shape)
    return converted(x)


def dynamic_slice_in_dim(operand: Any, start_index: Any, slice_size: int, axis: int = 0, **_: Any) -> Any:
    x = _array(operand)
    at = position(x, axis)
    require(slice_size <= x.shape[at], "has a slice of size {}, but {} has shape {}", slice_size, x, x.shape)
    return make(resized(x.shape, at, slice_size), element_of(x))


def index_in_dim(operand: Any, index: Any, axis: int = 0, keepdims: bool = True, **_: Any) -> Any:
    x = _array(operand)
    return make(reduced_shape(x, axis, keepdims), element_of(x))


def dynamic_update_slice_in_dim(operand: Any, update: Any, start_index: Any, axis: int, **_: Any) -> Any:
    return dynamic_update_slice(operand, update, unknown())


def dynamic_update_index_in_dim(operand: Any, update: Any, index: Any, axis: int, **_: Any) -> Any:
    x = _array(operand)
    position(x, axis)
    return converted(x)


def static_slice(operand: Any, start_indices: Any, limit_indices: Any, strides: Any = None) -> Any:
    x, starts, limits = _array(operand), as_shape(start_indices), as_shape(limit_indices)
    _require_within(x, limits)
    if not is_constant(len(limits)):
        return make(fresh_shape(len(x.shape)), element_of(x))
    steps = (1,) * len(limits) if strides is None else as_shape(strides)
    return make([(limit - start + step - 1) // step for start, limit, step in zip(starts, limits, steps)], x.dtype)


def slice_in_dim(operand: Any, start_index: Any, limit_index: int | None, stride: int = 1, axis: int = 0) -> Any:
    x = _array(operand)
    at = position(x, axis)
    if limit_index is not None:
        require(limit_index <= x.shape[at], "has a slice up to {}, but {} has shape {}", limit_index, x, x.shape)
    length = make((x.shape[at],))[start_index:limit_index:stride].shape[0]
    return make(resized(x.shape, at, length), element_of(x))


def pad(operand: Any, padding_value: Any, padding_config: Any) -> Any:
    x = _array(operand)
    if is_unknown(padding_config) or not is_constant(len(padding_config)):
        return make(fresh_shape(len(x.shape)), x.dtype)
    _require_each_axis(x, padding_config)
    widths = [as_shape(config) for config in padding_config]
    return make([x.shape[at] + w[0] + w[1] + (x.shape[at] - 1) * w[2] for at, w in enumerate(widths)], x.dtype)


def concatenate(operands: Any, dimension: int) -> Any:
    return jnp.concatenate(operands, dimension)


def reshape(operand: Any, new_sizes: Any, *_: Any, **__: Any) -> Any:
    return jnp.reshape(operand, new_sizes)


def transpose(operand: Any, permutation: Any) -> Any:
    return jnp.transpose(operand, permutation)


def squeeze(array: Any, dimensions: Any) -> Any:
    return jnp.squeeze(array, dimensions)


def expand_dims(array: Any, dimensions: Any) -> Any:
    return jnp.expand_dims(array, dimensions)


def rev(operand: Any, dimensions: Any) -> Any:
    return jnp.flip(operand, dimensions)


def collapse(operand: Any, start_dimension: int, stop_dimension: int | None = None) -> Any:
    x = _array(operand)
    rest = () if stop_dimension is None else x.shape[stop_dimension:]
    return make((*x.shape[:start_dimension], prod(x.shape[start_dimension:stop_dimension]), *rest), element_of(x))


def broadcast(operand: Any, sizes: Any, **_: Any) -> Any:
    x = _array(operand)
    return make(as_shape(sizes) + x.shape, element_of(x))


def broadcast_in_dim(operand: Any, shape: Any, broadcast_dimensions: Any, **_: Any) -> Any:
    x, sizes, places = _array(operand), as_shape(shape), as_shape(broadcast_dimensions)
    _require_each_axis(x, places)
    if are_constant(places):
        require_expands(x, tuple([sizes[place] for place in places]))
    return make(sizes, element_of(x))


def iota(dtype: Any, size: int) -> Any:
    return jnp.zeros((size,), dtype)


def broadcasted_iota(dtype: Any, shape: Any, dimension: int, **_: Any) -> Any:
    return jnp.zeros(shape, dtype)


def full_like(x: Any, fill_value: Any, dtype: Any = None, shape: Any = None, **_: Any) -> Any:
    return jnp.zeros_like(x, dtype, shape)


def top_k(operand: Any, k: int, *, axis: int = -1) -> Any:
    x = _array(operand)
    at = position(x, axis)
    require(k <= x.shape[at], "picks {} elements, but {} has shape {}", k, x, x.shape)
    return [make(resized(x.shape, at, k), element_of(x)), make(resized(x.shape, at, k), INT32)]


def argmax(operand: Any, axis: int, index_dtype: Any) -> Any:
    return make(reduced_shape(_array(operand), axis), to_dtype(index_dtype))


def reduce_axes(operand: Any, axes: Any, **_: Any) -> Any:
    x = _array(operand)
    return make(reduced_shape(x, axes), element_of(x))


def cumulative(operand: Any, axis: int = 0, reverse: bool = False) -> Any:
    x = _array(operand)
    position(x, axis)
    return converted(x)


def sort(operand: Any, *_: Any, **__: Any) -> Any:
    return adopted(operand)


def sort_key_val(keys: Any, values: Any, *_: Any, **__: Any) -> tuple[Any, Any]:
    return converted(keys), converted(values)


def stop_gradient(x: Any) -> Any:
    return x if is_unknown(x) else as_arrays(x)


# Collectives over a named axis, whose size is not known here.


def psum(x: Any, axis_name: Any, **_: Any) -> Any:
    if not is_unknown(x) and proved(isinstance(x, (int, float))):
        return x * axis_size(axis_name)
    return make(x.shape, INT32) if is_array(x) and _dtypes.kind_of(x.dtype) == "bool" else x


def pmean(x: Any, axis_name: Any, **_: Any) -> Any:
    if is_array(x):
        return converted(x, _dtypes.inexact)
    return unknown_of(float) if proved(isinstance(x, (int, float))) else x


def all_gather(x: Any, axis_name: Any, *, axis: int = 0, tiled: bool = False, **_: Any) -> Any:
    return Axis().stacked(x, axis) if proved(not tiled) else unknown()


def axis_index(axis_name: Any) -> Any:
    return make((), INT32)


def axis_size(axis_name: Any) -> int:
    return fresh(at_least=1)
