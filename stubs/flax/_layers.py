"""What the layers of linen and of nnx have in common. Their inputs have the features last."""

from typing import Any

import jax.numpy as jnp
from _rules.axes import are_constant, positions, reduced_shape, require_min_rank
from jax._dtypes import element_of, promote, strong_inexact, to_dtype
from jax._operands import make, operand, require_integers
from jax._windows import transposed_counts, window_counts
from tenon import (
    DType,
    Shape,
    as_shape,
    broadcast,
    fresh_shape,
    is_constant,
    is_unknown,
    name_axes,
    proved,
    require,
    unknown,
)

_AXIS_NAMES = {1: ("b", "l", "c"), 2: ("b", "h", "w", "c"), 3: ("b", "d", "h", "w", "c")}


def computed_in(dtype: Any, *operands: Any) -> DType:
    """The dtype that a layer works in: the one that it was given, or else that of its inputs and weights."""
    return to_dtype(dtype, strong_inexact(promote(*operands)))


def featured(inputs: Any) -> Any:
    x = operand(inputs)
    require_min_rank(x, 1)
    return x


def sizes_on(x: Any, axes: Any) -> Shape:
    """The sizes of `x` on an axis or a sequence of them, from left to right."""
    if is_unknown(axes) or not are_constant(as_shape(axes)):
        return fresh_shape()
    axes = as_shape(axes)
    found = positions(x, axes)
    if is_constant(len(x.shape)):
        return tuple([x.shape[at] for at in sorted(found)])
    return (
        tuple([x.shape[axis] for axis in sorted(axes)]) if max(axes) < 0 or min(axes) >= 0 else fresh_shape(len(axes))
    )


def without_axes(x: Any, axes: Any) -> Shape:
    return fresh_shape() if is_unknown(axes) else reduced_shape(x, axes)


def slid_shape(x: Any, window: Shape, channels: int, counts: Any) -> Shape:
    """The shape of `x` with the `counts(sizes)` of windows on its spatial axes, and then `channels`."""
    count = len(window)
    if not is_constant(count):
        return (*fresh_shape(len(x.shape) - 1), channels)
    require_min_rank(x, count + 1)
    shape = x.shape
    name_axes(shape, *_AXIS_NAMES.get(count, ()))
    return (*shape[: -count - 1], *counts(tuple([shape[at - count - 1] for at in range(count)])), channels)


def convolved_shape(layer: Any, x: Any, window: Shape, features: int) -> Shape:
    def counts(sizes: Shape) -> Shape:
        return window_counts(sizes, window, layer.strides, layer.padding, layer.input_dilation, layer.kernel_dilation)

    return slid_shape(x, window, features, counts)


def transposed_shape(layer: Any, x: Any, window: Shape, features: int) -> Shape:
    def counts(sizes: Shape) -> Shape:
        return transposed_counts(sizes, window, layer.strides, layer.padding, layer.kernel_dilation)

    return slid_shape(x, window, features, counts)


def _pooled(inputs: Any, window_shape: Any, strides: Any, padding: Any, element: Any) -> Any:
    x, window = featured(inputs), as_shape(window_shape)
    return make(
        slid_shape(x, window, x.shape[-1], lambda sizes: window_counts(sizes, window, strides, padding)), element
    )


def max_pool(inputs: Any, window_shape: Any, strides: Any = None, padding: Any = "VALID") -> Any:
    return _pooled(inputs, window_shape, strides, padding, element_of(inputs))


def avg_pool(inputs: Any, window_shape: Any, strides: Any = None, padding: Any = "VALID", *_: Any, **__: Any) -> Any:
    return _pooled(inputs, window_shape, strides, padding, strong_inexact(element_of(inputs)))


def embedded(inputs: Any, features: int, dtype: DType) -> Any:
    x = operand(inputs)
    require_integers(x, "indices")
    return make((*x.shape, features), dtype)


def require_groups(x: Any, num_groups: Any, group_size: Any) -> None:
    for count in (num_groups, group_size):
        if proved(isinstance(count, int)):
            message = "needs a multiple of {} channels, but {} has shape {}"
            require(x.shape[-1] % count == 0, message, count, x, x.shape)


def dot_product_attention_weights(
    query: Any, key: Any, bias: Any = None, mask: Any = None, *_: Any, dtype: Any = None, **__: Any
) -> Any:
    q, k = operand(query), operand(key)
    require_min_rank(q, 3)
    require_min_rank(k, 3)
    message = "needs queries and keys of one batch and depth, but {} has shape {} and {} has shape {}"
    require(q.shape[:-3] == k.shape[:-3] and q.shape[-1] == k.shape[-1], message, q, q.shape, k, k.shape)
    scores = (*q.shape[:-3], q.shape[-2], q.shape[-3], k.shape[-3])
    for extra in (bias, mask):
        if not is_unknown(extra) and extra is not None:
            scores = _masked(scores, operand(extra))
    return make(scores, computed_in(dtype, q, k))


def _masked(scores: Shape, mask: Any) -> Shape:
    if is_constant(len(scores)) and is_constant(len(mask.shape)):
        for at in range(-min(len(scores), len(mask.shape)), 0):
            fits = mask.shape[at] == scores[at] or mask.shape[at] == 1 or scores[at] == 1
            require(fits, "has scores of shape {}, but {} has shape {}", scores, mask, mask.shape)
    return broadcast(scores, mask.shape)


def dot_product_attention(
    query: Any, key: Any, value: Any, bias: Any = None, mask: Any = None, *_: Any, dtype: Any = None, **__: Any
) -> Any:
    k, v = operand(key), operand(value)
    weights = dot_product_attention_weights(query, k, bias, mask, dtype=dtype)
    message = "needs a value for each key, but {} has shape {} and {} has shape {}"
    require(k.shape[:-1] == v.shape[:-1], message, k, k.shape, v, v.shape)
    shape = weights.shape
    return make((*shape[:-3], shape[-2], shape[-3], v.shape[-1]), computed_in(dtype, weights, v))


def attended_shape(queries: Any, keys: Any, values: Any, heads: int, mask: Any) -> Shape:
    """What attention over these inputs of a layer gives, without the features."""
    for x in (queries, keys, values):
        require_min_rank(x, 2)
    message = "needs inputs of one batch, but {} has shape {} and {} has shape {}"
    require(queries.shape[:-2] == keys.shape[:-2], message, queries, queries.shape, keys, keys.shape)
    message = "needs a value for each key, but {} has shape {} and {} has shape {}"
    require(keys.shape[:-1] == values.shape[:-1], message, keys, keys.shape, values, values.shape)
    if is_unknown(mask) or mask is None:
        return queries.shape[:-1]
    scores = _masked((*queries.shape[:-2], heads, queries.shape[-2], keys.shape[-2]), operand(mask))
    return (*scores[:-3], scores[-2])


def head_size(features: int, heads: int) -> int:
    require(features % heads == 0, "cannot share {} features among {} heads", features, heads)
    return features // heads


def make_attention_mask(
    query_input: Any, key_input: Any, pairwise_fn: Any = None, extra_batch_dims: int = 0, dtype: Any = jnp.float32
) -> Any:
    q, k = featured(query_input), featured(key_input)
    batch = (1,) * extra_batch_dims + broadcast(q.shape[:-1], k.shape[:-1])
    return make((*batch, 1, q.shape[-1], k.shape[-1]), to_dtype(dtype))


def make_causal_mask(x: Any, extra_batch_dims: int = 0, dtype: Any = jnp.float32) -> Any:
    return make_attention_mask(x, x, None, extra_batch_dims, dtype)


def combine_masks(*masks: Any, dtype: Any = jnp.float32) -> Any:
    if any(is_unknown(mask) for mask in masks):
        return unknown()
    given = [operand(mask).shape for mask in masks if mask is not None]
    return make(broadcast(*given), to_dtype(dtype)) if given else None


def chained(layers: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    """Each layer's result is the next one's argument. A tuple or a dict is spread."""
    if is_unknown(layers):
        return unknown()
    result = layers[0](*args, **kwargs)
    for layer in layers[1:]:
        if is_unknown(result) or not isinstance(result, (tuple, dict)):
            result = layer(result)
        else:
            result = layer(*result) if isinstance(result, tuple) else layer(**result)
    return result
