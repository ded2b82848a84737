"""Attention."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import Shape, broadcast, prod, proved, require, tensor, with_properties

from torch import Tensor
from torch._devices import require_one_device
from torch._precision import computed

from ._checks import name_sequence_axes, optionally_batched, require_expandable, require_shape
from ._linear import linear

_BOTH = "{}, but {} has shape {} and {} has shape {}"


def _require_pair(condition: object, wanted: str, first: Tensor, second: Tensor) -> None:
    require(condition, _BOTH, wanted, first, first.shape, second, second.shape)


def _shared_heads(query: Tensor, other: Tensor) -> Shape:
    """The leading axes of keys or values, once each of their heads is repeated for its group of queries."""
    require_min_rank(query, 3)
    require_min_rank(other, 3)
    heads = query.shape[-3]
    _require_pair(heads % other.shape[-3] == 0, "takes equal groups of query heads", query, other)
    return (*other.shape[:-3], heads)


def scaled_dot_product_attention(
    query: Tensor,
    key: Tensor,
    value: Tensor,
    attn_mask: Tensor | None = None,
    dropout_p: Any = 0.0,
    is_causal: Any = False,
    scale: Any = None,
    enable_gqa: bool = False,
) -> Tensor:
    require_min_rank(query, 2)
    require_min_rank(key, 2)
    require_min_rank(value, 2)
    require_one_device(query, key, value, attn_mask, but_for_numbers=True)
    _require_pair(query.shape[-1] == key.shape[-1], "takes queries and keys of one width", query, key)
    _require_pair(key.shape[-2] == value.shape[-2], "takes one value for each key", key, value)
    if enable_gqa:
        batch = broadcast(query.shape[:-2], _shared_heads(query, key), _shared_heads(query, value))
    else:
        batch = broadcast(query.shape[:-2], key.shape[:-2], value.shape[:-2])
    require_expandable(attn_mask, (*batch, query.shape[-2], key.shape[-2]))
    return tensor((*batch, query.shape[-2], value.shape[-1]), computed(query.dtype))


def attend(
    inputs: tuple[Tensor, Tensor, Tensor],
    widths: tuple[int, int, int],
    heads: int,
    batch_first: bool,
    key_padding_mask: Any,
    attn_mask: Any,
) -> tuple[Shape, int, int]:
    """Check the arguments of multi-head attention. Gives any batch axis, and the numbers of queries and keys."""
    query, key, value = inputs
    shape = optionally_batched(query, 2)
    for input, width in zip(inputs, widths):
        optionally_batched(input, 2)
        require(input.shape[-1] == width, "takes {} features, but {} has shape {}", width, input, input.shape)
    _require_pair(len(key.shape) == len(shape), "takes queries and keys with as many axes", query, key)
    _require_pair(key.shape[:-1] == value.shape[:-1], "takes one value for each key", key, value)
    name_sequence_axes(shape, batch_first)
    if batch_first:
        batch, key_batch, queries, keys = shape[:-2], key.shape[:-2], shape[-2], key.shape[-2]
    else:
        batch, key_batch, queries, keys = shape[1:-1], key.shape[1:-1], shape[0], key.shape[0]
    _require_pair(batch == key_batch, "takes queries and keys of one batch size", query, key)
    require_shape(key_padding_mask, (*batch, keys), "a padding mask")
    if proved(attn_mask is not None):
        mask = optionally_batched(attn_mask, 2)
        require_shape(attn_mask, (*mask[:-2], queries, keys), "a mask")
        if proved(len(mask) == 3):
            require_shape(attn_mask, (prod(batch) * heads, queries, keys), "a mask")
    return batch, queries, keys


def multi_head_attention_forward(
    query: Tensor,
    key: Tensor,
    value: Tensor,
    embed_dim_to_check: int,
    num_heads: int,
    in_proj_weight: Tensor | None,
    in_proj_bias: Tensor | None,
    bias_k: Tensor | None,
    bias_v: Tensor | None,
    add_zero_attn: bool,
    dropout_p: Any,
    out_proj_weight: Tensor,
    out_proj_bias: Tensor | None,
    training: Any = True,
    key_padding_mask: Tensor | None = None,
    need_weights: bool = True,
    attn_mask: Tensor | None = None,
    use_separate_proj_weight: bool = False,
    q_proj_weight: Tensor | None = None,
    k_proj_weight: Tensor | None = None,
    v_proj_weight: Tensor | None = None,
    static_k: Tensor | None = None,
    static_v: Tensor | None = None,
    average_attn_weights: bool = True,
    is_causal: Any = False,
) -> tuple[Tensor, Tensor | None]:
    width = embed_dim_to_check
    require(width % num_heads == 0, "cannot split {} features into {} heads", width, num_heads)
    if use_separate_proj_weight:
        widths = (width, optionally_batched(key, 2)[-1], optionally_batched(value, 2)[-1])
        for weight, inputs in zip((q_proj_weight, k_proj_weight, v_proj_weight), widths):
            require_shape(weight, (width, inputs), "weights")
    else:
        widths = (width, width, width)
        require_shape(in_proj_weight, (3 * width, width), "weights")
    require_shape(in_proj_bias, (3 * width,), "a bias")
    if static_k is None:
        batch, queries, keys = attend((query, key, value), widths, num_heads, False, key_padding_mask, attn_mask)
    else:
        batch, queries, _ = attend((query, key, value), widths, num_heads, False, None, None)
        keys = static_k.shape[1]
    output = with_properties(linear(query, out_proj_weight, out_proj_bias), is_contiguous=None, is_score=None)
    if not need_weights:
        return output, None
    keys += (0 if bias_k is None else 1) + (1 if add_zero_attn else 0)
    return output, tensor((*batch, *(() if average_attn_weights else (num_heads,)), queries, keys), query.dtype)
