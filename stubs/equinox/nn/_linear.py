"""Linear layers, and the layers that are made of them."""

from typing import Any, ClassVar

import jax.numpy as jnp
from _rules.axes import require_min_rank, require_rank
from _rules.broadcasting import require_expands
from jax import nn
from jax._dtypes import promote
from jax._operands import make, operand, require_integers
from jax._pytree import hidden_children, holds_arrays
from tenon import as_int, fresh_shape, is_constant, is_unknown, presumed, proved, require, unknown

from ._layer import Layer, sizes_of, weight
from ._others import Dropout


def _count(features: Any) -> int:
    return 1 if proved(features == "scalar") else as_int(features)


def _is_scalar(features: Any) -> bool:
    return proved(features == "scalar")


def _is_vector(x: Any) -> bool:
    """An input of unknown rank passes for one, as a bias would be added to any other along the wrong axis."""
    return proved(len(x.shape) == 1) or (not proved(len(x.shape) > 1) and presumed())


def _require_features(x: Any, wanted: int) -> None:
    """Only a vector is meant, but a product also takes a matrix, by its rows."""
    require_min_rank(x, 1)
    if proved(len(x.shape) > 1):
        message = "takes one example of {} features, but {} has shape {}: use `jax.vmap`"
        require(x.shape[-2] == wanted, message, wanted, x, x.shape)
    elif _is_vector(x):
        require(x.shape[0] == wanted, "takes {} features, but {} has shape {}", wanted, x, x.shape)


class Linear(Layer):
    def __init__(self, in_features: Any, out_features: Any, use_bias: Any = True, dtype: Any = None, **_: Any) -> None:
        self.in_features, self.out_features, self.use_bias = in_features, out_features, use_bias
        self.weight = weight((_count(out_features), _count(in_features)), dtype)
        self.bias = weight((_count(out_features),), dtype, use_bias)

    def __call__(self, x: Any, *, key: Any = None) -> Any:
        x, made = operand(x), (_count(self.out_features), _count(self.in_features))
        features, wanted = sizes_of(self.weight, made)
        element = promote(x, self.weight)
        if _is_scalar(self.in_features):
            require_rank(x, 0)
        elif self.bias is None and not is_constant(len(x.shape)):
            return make(fresh_shape(), element)
        else:
            _require_features(x, wanted)
        if proved(len(x.shape) > 1):
            product = make((*x.shape[:-2], features, x.shape[-1]), element)
            return product if self.bias is None else product + make((features,), element)
        if not (_is_scalar(self.in_features) or _is_vector(x)):
            return make(fresh_shape(), element)
        return make(() if _is_scalar(self.out_features) else (features,), element)


def _unchanged(x: Any) -> Any:
    return x


def _for_each_unit(activation: Any) -> Any:
    """An activation with parameters gets a copy of them for each unit."""
    return hidden_children() if holds_arrays(activation) else activation


class MLP(Layer):
    _dynamic_ = ("layers", "activation", "final_activation")

    def __init__(
        self,
        in_size: Any,
        out_size: Any,
        width_size: int,
        depth: int,
        activation: Any = nn.relu,
        final_activation: Any = _unchanged,
        use_bias: Any = True,
        use_final_bias: Any = True,
        dtype: Any = None,
        **options: Any,
    ) -> None:
        self.in_size, self.out_size, self.width_size, self.depth = in_size, out_size, width_size, depth
        self.activation, self.final_activation = _for_each_unit(activation), _for_each_unit(final_activation)
        self._dtype_ = dtype
        if proved(depth == 0):
            self.layers: Any = (Linear(in_size, out_size, use_final_bias, dtype),)
        elif proved(0 < depth <= 64 and not options.get("scan")):
            hidden = [Linear(width_size, width_size, use_bias, dtype) for _ in range(depth - 1)]
            last = Linear(width_size, out_size, use_final_bias, dtype)
            self.layers = (Linear(in_size, width_size, use_bias, dtype), *hidden, last)
        else:
            self.layers = unknown()

    def __call__(self, x: Any, *, key: Any = None) -> Any:
        # The activations are mapped over single numbers, and so keep every shape.
        if is_unknown(self.layers):
            return Linear(self.in_size, self.out_size, True, self._dtype_)(x)
        for layer in self.layers:
            x = layer(x)
        return x


class Embedding(Layer):
    _dynamic_ = ("weight",)

    def __init__(
        self, num_embeddings: Any = None, embedding_size: Any = None, weight: Any = None, dtype: Any = None, **_: Any
    ) -> None:
        self.weight = jnp.zeros((num_embeddings, embedding_size), dtype) if proved(weight is None) else operand(weight)
        require_rank(self.weight, 2)
        self.num_embeddings, self.embedding_size = self.weight.shape

    def __call__(self, x: Any, *, key: Any = None) -> Any:
        x = operand(x)
        require(len(x.shape) == 0, "takes one index, but {} has shape {}: use `jax.vmap`", x, x.shape)
        require_integers(x, "indices")
        return make(sizes_of(self.weight, (self.num_embeddings, self.embedding_size))[1:], promote(self.weight))


class _Cell(Layer):
    _dynamic_: ClassVar[tuple[str, ...]] = ("weight_ih", "weight_hh", "bias")
    _gates_ = 3

    def __init__(self, input_size: int, hidden_size: int, use_bias: Any = True, dtype: Any = None, **_: Any) -> None:
        self.input_size, self.hidden_size, self.use_bias = input_size, hidden_size, use_bias
        self.weight_ih = weight((self._gates_ * hidden_size, input_size), dtype)
        self.weight_hh = weight((self._gates_ * hidden_size, hidden_size), dtype)
        self.bias = weight((self._gates_ * hidden_size,), dtype, use_bias)

    def _step_(self, input: Any, hidden: Any) -> Any:
        x, h = operand(input), operand(hidden)
        _require_features(x, self.input_size)
        _require_features(h, self.hidden_size)
        shape = (self.hidden_size,) if _is_vector(x) and _is_vector(h) else fresh_shape()
        return make(shape, promote(x, h, self.weight_ih))


class GRUCell(_Cell):
    _dynamic_ = ("weight_ih", "weight_hh", "bias", "bias_n")

    def __init__(self, input_size: int, hidden_size: int, use_bias: Any = True, dtype: Any = None, **_: Any) -> None:
        super().__init__(input_size, hidden_size, use_bias, dtype)
        self.bias_n = weight((hidden_size,), dtype, use_bias)

    def __call__(self, input: Any, hidden: Any, *, key: Any = None) -> Any:
        return self._step_(input, hidden)


class LSTMCell(_Cell):
    _gates_ = 4

    def __call__(self, input: Any, hidden: Any, *, key: Any = None) -> tuple[Any, Any]:
        h, c = hidden
        state = self._step_(input, h)
        state = state if is_unknown(c) else state + c
        return state, state


class MultiheadAttention(Layer):
    _dynamic_ = ("query_proj", "key_proj", "value_proj", "output_proj", "dropout")

    def __init__(
        self,
        num_heads: int,
        query_size: int,
        key_size: int | None = None,
        value_size: int | None = None,
        output_size: int | None = None,
        qk_size: int | None = None,
        vo_size: int | None = None,
        **options: Any,
    ) -> None:
        self.num_heads, self.query_size = num_heads, query_size
        self.key_size = query_size if key_size is None else key_size
        self.value_size = query_size if value_size is None else value_size
        self.output_size = query_size if output_size is None else output_size
        self.qk_size = query_size // num_heads if qk_size is None else qk_size
        self.vo_size = query_size // num_heads if vo_size is None else vo_size

        def projection(inputs: int, outputs: int, name: str) -> Linear:
            return Linear(inputs, outputs, options.get(f"use_{name}_bias", False), options.get("dtype"))

        self.dropout = Dropout(options.get("dropout_p", 0.0), options.get("inference", False))
        self.query_proj = projection(query_size, num_heads * self.qk_size, "query")
        self.key_proj = projection(self.key_size, num_heads * self.qk_size, "key")
        self.value_proj = projection(self.value_size, num_heads * self.vo_size, "value")
        self.output_proj = projection(num_heads * self.vo_size, self.output_size, "output")

    def __call__(self, query: Any, key_: Any, value: Any, mask: Any = None, **_: Any) -> Any:
        q, k, v = operand(query), operand(key_), operand(value)
        for x, wanted in ((q, self.query_size), (k, self.key_size), (v, self.value_size)):
            require(len(x.shape) == 2, "takes one sequence, but {} has shape {}: use `jax.vmap`", x, x.shape)
            require(x.shape[1] == wanted, "takes {} features, but {} has shape {}", wanted, x, x.shape)
        message = "needs a value for each key, but {} has shape {} and {} has shape {}"
        require(k.shape[0] == v.shape[0], message, k, k.shape, v, v.shape)
        if not is_unknown(mask) and mask is not None:
            require_expands(operand(mask), (self.num_heads, q.shape[0], k.shape[0]))
        return make((q.shape[0], self.output_size), promote(q, k, v, self.output_proj.weight))
