"""Attention layers."""

from typing import Any

from jax._operands import make
from tenon import as_int, proved, unknown

from .._layers import (
    attended_shape,
    combine_masks,
    computed_in,
    dot_product_attention,
    dot_product_attention_weights,
    featured,
    head_size,
    make_attention_mask,
    make_causal_mask,
)
from ._layer import Layer

__all__ = [
    "MultiHeadAttention",
    "MultiHeadDotProductAttention",
    "SelfAttention",
    "combine_masks",
    "dot_product_attention",
    "dot_product_attention_weights",
    "make_attention_mask",
    "make_causal_mask",
]


class MultiHeadDotProductAttention(Layer):
    num_heads: Any
    qkv_features: Any = None
    out_features: Any = None
    broadcast_dropout: Any = True
    dropout_rate: Any = 0.0
    deterministic: Any = None
    out_kernel_init: Any = None
    out_bias_init: Any = None
    use_bias: Any = True
    attention_fn: Any = dot_product_attention
    decode: Any = False
    normalize_qk: Any = False
    force_fp32_for_softmax: Any = False

    def __call__(
        self,
        inputs_q: Any,
        inputs_k: Any = None,
        inputs_v: Any = None,
        *,
        inputs_kv: Any = None,
        mask: Any = None,
        **_: Any,
    ) -> Any:
        queries, heads = featured(inputs_q), as_int(self.num_heads)
        keys = inputs_k if inputs_kv is None else inputs_kv
        keys = queries if keys is None else featured(keys)
        values = keys if inputs_v is None else featured(inputs_v)
        inner = (heads, head_size(as_int(self.qkv_features or queries.shape[-1]), heads))
        features = as_int(self.out_features or queries.shape[-1])
        for name, x in (("query", queries), ("key", keys), ("value", values)):
            self._affine_(x, (x.shape[-1],), inner, self.use_bias, name)
        kernel = self._affine_(queries, inner, (features,), self.use_bias, "out")
        if not proved(not self.normalize_qk):
            self._weight_(queries, inner[1:], "query_ln", "scale")
            self._weight_(keys, inner[1:], "key_ln", "scale")
        if not proved(not self.decode):
            for name in ("cached_key", "cached_value", "cache_index"):
                self.put_variable("cache", name, unknown())
        # The cache lengthens the keys, and another function may read the mask in its own way.
        is_plain = proved(not self.decode and self.attention_fn is dot_product_attention)
        shape = attended_shape(queries, keys, values, heads, mask) if is_plain else queries.shape[:-1]
        return make((*shape, features), computed_in(self.dtype, queries, keys, values, kernel))


class MultiHeadAttention(MultiHeadDotProductAttention):
    pass


class SelfAttention(MultiHeadDotProductAttention):
    def __call__(self, inputs_q: Any, mask: Any = None, *_: Any, **__: Any) -> Any:  # type: ignore[override]
        return super().__call__(inputs_q, mask=mask)
