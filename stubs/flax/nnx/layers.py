"""The layers of nnx, which are told the sizes of their inputs."""

from typing import Any

import jax.numpy as jnp
from jax._dtypes import FLOAT32, to_dtype
from jax._operands import converted, is_array, make, operand
from jax._pytree import hidden_children
from tenon import Shape, as_int, as_shape, fresh_shape, is_constant, presumed, proved, require

from .._layers import (
    attended_shape,
    computed_in,
    convolved_shape,
    embedded,
    featured,
    head_size,
    require_groups,
    sizes_on,
    transposed_shape,
    without_axes,
)
from .._recurrence import both_ways, next_state, side_by_side, unrolled
from .module import Module
from .variablelib import BatchStat, Param, unboxed


class _Layer(Module):
    def __init__(self, options: dict[str, Any]) -> None:
        self.dtype = options.get("dtype")
        self.param_dtype = options.get("param_dtype", jnp.float32)

    def _parameter_(self, shape: Shape, is_used: Any = True) -> Any:
        return None if proved(not is_used) else Param(make(shape, to_dtype(self.param_dtype)))

    def _dtype_(self, x: Any, weight: Any) -> Any:
        return computed_in(self.dtype, x) if weight is None else computed_in(self.dtype, x, unboxed(weight))


def _sizes(weight: Any, made: Shape) -> Shape:
    """The shape of a weight, which may have been replaced; or else the one that it was `made` with."""
    if not is_array(unboxed(weight)):
        return made if presumed() else fresh_shape(len(made))
    shape = unboxed(weight).shape
    return shape if proved(len(shape) == len(made)) else fresh_shape(len(made))


def _require_features(x: Any, wanted: int) -> None:
    require(x.shape[-1] == wanted, "takes {} features, but {} has shape {}", wanted, x, x.shape)


class Linear(_Layer):
    def __init__(self, in_features: int, out_features: int, *, use_bias: Any = True, **options: Any) -> None:
        super().__init__(options)
        self.in_features, self.out_features, self.use_bias = in_features, out_features, use_bias
        self.kernel = self._parameter_((in_features, out_features))
        self.bias = self._parameter_((out_features,), use_bias)

    def __call__(self, inputs: Any, out_sharding: Any = None) -> Any:
        x, (wanted, features) = featured(inputs), _sizes(self.kernel, (self.in_features, self.out_features))
        _require_features(x, wanted)
        return make((*x.shape[:-1], features), self._dtype_(x, self.kernel))


class LinearGeneral(_Layer):
    def __init__(
        self, in_features: Any, out_features: Any, *, axis: Any = -1, use_bias: Any = True, **options: Any
    ) -> None:
        super().__init__(options)
        self.in_features, self.out_features, self.axis = as_shape(in_features), as_shape(out_features), axis
        batch = as_shape(list(options["batch_axis"].values())) if "batch_axis" in options else ()
        self.kernel = self._parameter_(batch + self.in_features + self.out_features)
        self.bias = self._parameter_(batch + self.out_features, use_bias)

    def __call__(self, inputs: Any, out_sharding: Any = None) -> Any:
        x, wanted = operand(inputs), self.in_features
        found = sizes_on(x, self.axis)
        if is_constant(len(found)):
            require(found == wanted, "takes features of shape {}, but {} has shape {}", wanted, x, x.shape)
        return make(without_axes(x, self.axis) + self.out_features, self._dtype_(x, self.kernel))


class Einsum(_Layer):
    def __init__(self, einsum_str: Any, kernel_shape: Any, bias_shape: Any = None, **options: Any) -> None:
        super().__init__(options)
        self.einsum_str, self.kernel_shape = einsum_str, as_shape(kernel_shape)
        self._has_own_function_ = "einsum_op" in options
        self.kernel = self._parameter_(self.kernel_shape)
        self.bias = None if bias_shape is None else self._parameter_(as_shape(bias_shape))

    def __call__(self, inputs: Any, einsum_str: Any = None, out_sharding: Any = None) -> Any:
        if self._has_own_function_:
            return make(fresh_shape())
        x, kernel = operand(inputs), make(_sizes(self.kernel, self.kernel_shape))
        result = jnp.einsum(self.einsum_str if einsum_str is None else einsum_str, x, kernel)
        return make(result.shape, self._dtype_(x, self.kernel))


class _Convolution(_Layer):
    def __init__(self, in_features: int, out_features: int, kernel_size: Any, strides: Any = 1, **options: Any) -> None:
        super().__init__(options)
        self.in_features, self.out_features = in_features, out_features
        self.kernel_size, self.strides, self.padding = as_shape(kernel_size), strides, options.get("padding", "SAME")
        self.input_dilation, self.kernel_dilation = options.get("input_dilation"), options.get("kernel_dilation")
        channels = (in_features // as_int(options.get("feature_group_count", 1)), out_features)
        self.kernel = self._parameter_(
            self.kernel_size + (channels[::-1] if options.get("transpose_kernel") else channels)
        )
        self.bias = self._parameter_((out_features,), options.get("use_bias", True))

    def _slid_(self, inputs: Any, rule: Any) -> Any:
        x = featured(inputs)
        shape = rule(self, x, self.kernel_size, self.out_features)
        require(x.shape[-1] == self.in_features, "takes {} channels, but {} has shape {}", self.in_features, x, x.shape)
        return make(shape, self._dtype_(x, self.kernel))


class Conv(_Convolution):
    def __call__(self, inputs: Any, out_sharding: Any = None) -> Any:
        return self._slid_(inputs, convolved_shape)


class ConvTranspose(_Convolution):
    def __call__(self, inputs: Any, out_sharding: Any = None) -> Any:
        return self._slid_(inputs, transposed_shape)


class Embed(_Layer):
    def __init__(self, num_embeddings: int, features: int, **options: Any) -> None:
        super().__init__(options)
        self.num_embeddings, self.features = num_embeddings, features
        self.embedding = self._parameter_((num_embeddings, features))

    def __call__(self, inputs: Any, out_sharding: Any = None) -> Any:
        features = _sizes(self.embedding, (self.num_embeddings, self.features))[1]
        return embedded(inputs, features, to_dtype(self.dtype, to_dtype(self.param_dtype)))

    def attend(self, query: Any, out_sharding: Any = None) -> Any:
        x, (count, features) = featured(query), _sizes(self.embedding, (self.num_embeddings, self.features))
        _require_features(x, features)
        return make((*x.shape[:-1], count), to_dtype(self.dtype, to_dtype(self.param_dtype)))


class _Normalization(_Layer):
    def __init__(self, num_features: int, **options: Any) -> None:
        super().__init__(options)
        self.num_features = num_features
        self.feature_axes = options.get("feature_axes", options.get("axis", -1))
        self.scale = self._parameter_((num_features,), options.get("use_scale", True))
        self.bias = self._parameter_((num_features,), options.get("use_bias", not isinstance(self, RMSNorm)))

    def __call__(self, x: Any, *_: Any, **__: Any) -> Any:
        x, weight = operand(x), self.bias if self.scale is None else self.scale
        sizes = sizes_on(x, self.feature_axes)
        if weight is not None and proved(len(sizes) == 1):
            require(
                sizes[0] == self.num_features, "takes {} features, but {} has shape {}", self.num_features, x, x.shape
            )
        return make(x.shape, self._dtype_(x, weight))


class LayerNorm(_Normalization):
    pass


class RMSNorm(_Normalization):
    pass


class InstanceNorm(_Normalization):
    pass


class GroupNorm(_Normalization):
    def __init__(self, num_features: int, num_groups: Any = 32, group_size: Any = None, **options: Any) -> None:
        super().__init__(num_features, **options)
        self.num_groups, self.group_size = num_groups, group_size

    def __call__(self, x: Any, *_: Any, **__: Any) -> Any:
        result = super().__call__(x)
        require_groups(operand(x), self.num_groups, self.group_size)
        return result


class BatchNorm(_Normalization):
    def __init__(self, num_features: int, **options: Any) -> None:
        super().__init__(num_features, **options)
        self.mean, self.var = BatchStat(make((num_features,), FLOAT32)), BatchStat(make((num_features,), FLOAT32))


class Dropout(Module):
    def __init__(self, rate: Any, **_: Any) -> None:
        self.rate, self.rngs = rate, hidden_children()

    def __call__(self, inputs: Any, **_: Any) -> Any:
        return converted(inputs)


class PReLU(Module):
    def __init__(self, *_: Any, **__: Any) -> None:
        self.negative_slope = Param(make((), FLOAT32))

    def __call__(self, inputs: Any) -> Any:
        return make(operand(inputs).shape)


class MultiHeadAttention(_Layer):
    def __init__(
        self,
        num_heads: int,
        in_features: int,
        qkv_features: int | None = None,
        out_features: int | None = None,
        num_kv_heads: int | None = None,
        in_kv_features: int | None = None,
        **options: Any,
    ) -> None:
        super().__init__(options)
        self.num_heads, self.in_features = num_heads, in_features
        self.qkv_features = in_features if qkv_features is None else qkv_features
        self.out_features = in_features if out_features is None else out_features
        self.in_kv_features = in_features if in_kv_features is None else in_kv_features
        self.rngs = hidden_children()
        self.head_dim = head_size(self.qkv_features, num_heads)
        self.decode, self._has_own_function_ = options.get("decode"), "attention_fn" in options
        shared = {name: options[name] for name in ("dtype", "param_dtype", "use_bias") if name in options}
        heads, kv_heads = (
            (num_heads, self.head_dim),
            (num_heads if num_kv_heads is None else num_kv_heads, self.head_dim),
        )
        self.query = LinearGeneral(in_features, heads, **shared)
        self.key = LinearGeneral(self.in_kv_features, kv_heads, **shared)
        self.value = LinearGeneral(self.in_kv_features, kv_heads, **shared)
        self.out = LinearGeneral(heads, self.out_features, axis=(-2, -1), **shared)

    def init_cache(self, *_: Any, **__: Any) -> None:
        pass

    def __call__(self, inputs_q: Any, inputs_k: Any = None, inputs_v: Any = None, **options: Any) -> Any:
        queries = featured(inputs_q)
        keys = queries if inputs_k is None else featured(inputs_k)
        values = keys if inputs_v is None else featured(inputs_v)
        _require_features(queries, self.in_features)
        _require_features(keys, self.in_kv_features)
        _require_features(values, self.in_kv_features)
        # The cache lengthens the keys, and another function may read the mask in its own way.
        is_plain = proved(not (self.decode or options.get("decode") or self._has_own_function_))
        shape = queries.shape[:-1]
        if is_plain:
            shape = attended_shape(queries, keys, values, self.num_heads, options.get("mask"))
        return make((*shape, self.out_features), computed_in(self.dtype, queries, keys, unboxed(self.out.kernel)))


class RNNCellBase(Module):
    pass


class _Cell(_Layer, RNNCellBase):
    num_feature_axes = 1

    def __init__(self, in_features: int, hidden_features: int, **options: Any) -> None:
        super().__init__(options)
        self.in_features, self.hidden_features, self._gates_ = in_features, hidden_features, hidden_children()

    def _step_(self, state: Any, inputs: Any) -> Any:
        x, h = featured(inputs), featured(state)
        _require_features(x, self.in_features)
        _require_features(h, self.hidden_features)
        return next_state(h, x, self.dtype, make((), to_dtype(self.param_dtype)))

    def initialize_carry(self, input_shape: Any, *_: Any, **__: Any) -> Any:
        return make((*as_shape(input_shape)[:-1], self.hidden_features), to_dtype(self.param_dtype))

    def __call__(self, carry: Any, inputs: Any) -> tuple[Any, Any]:
        h = self._step_(carry, inputs)
        return h, h


class SimpleCell(_Cell):
    pass


class GRUCell(_Cell):
    pass


class LSTMCell(_Cell):
    def initialize_carry(self, input_shape: Any, *_: Any, **__: Any) -> Any:
        return super().initialize_carry(input_shape), super().initialize_carry(input_shape)

    def __call__(self, carry: Any, inputs: Any) -> tuple[Any, Any]:
        c, h = carry
        h = self._step_(h, inputs) + c
        return (h, h), h


class OptimizedLSTMCell(LSTMCell):
    pass


class RNN(Module):
    def __init__(self, cell: Any, time_major: Any = False, return_carry: Any = False, **_: Any) -> None:
        self.cell, self.time_major, self.return_carry = cell, time_major, return_carry

    def __call__(self, inputs: Any, **options: Any) -> Any:
        return unrolled(self, inputs, options, lambda shape: self.cell.initialize_carry(shape, options.get("rngs")))


class Bidirectional(Module):
    def __init__(self, forward_rnn: Any, backward_rnn: Any, **options: Any) -> None:
        self.forward_rnn, self.backward_rnn = forward_rnn, backward_rnn
        self.merge_fn = options.get("merge_fn", side_by_side)
        self.time_major, self.return_carry = options.get("time_major", False), options.get("return_carry", False)

    def __call__(self, inputs: Any, **options: Any) -> Any:
        return both_ways(self, inputs, options)
