"""Dense layers, convolutions and embeddings."""

from typing import Any

import jax.numpy as jnp
from jax._dtypes import to_dtype
from jax._operands import make, operand
from jax.nn import initializers
from tenon import as_int, as_shape, proved, require, unknown

from .._layers import computed_in, convolved_shape, embedded, featured, sizes_on, transposed_shape, without_axes
from ._layer import Layer

default_kernel_init = default_embed_init = initializers.zeros


class Dense(Layer):
    features: Any
    use_bias: Any = True

    def __call__(self, inputs: Any) -> Any:
        x, features = featured(inputs), as_int(self.features)
        kernel = self._affine_(x, (x.shape[-1],), (features,), self.use_bias)
        return make((*x.shape[:-1], features), computed_in(self.dtype, x, kernel))


class DenseGeneral(Layer):
    features: Any
    axis: Any = -1
    batch_dims: Any = ()
    use_bias: Any = True

    def __call__(self, inputs: Any) -> Any:
        x, features = operand(inputs), as_shape(self.features)
        shape = without_axes(x, self.axis) + features
        if not proved(self.batch_dims == ()):
            self.put_variable("params", "kernel", unknown())
            return make(shape)
        kernel = self._affine_(x, sizes_on(x, self.axis), features, self.use_bias)
        return make(shape, computed_in(self.dtype, x, kernel))


class Einsum(Layer):
    shape: Any
    einsum_str: Any = None
    use_bias: Any = True

    def __call__(self, inputs: Any, einsum_str: Any = None) -> Any:
        x = operand(inputs)
        kernel = self._weight_(x, as_shape(self.shape), "kernel")
        if not proved(not self.use_bias):
            self.put_variable("params", "bias", unknown())
        result = jnp.einsum(self.einsum_str if einsum_str is None else einsum_str, x, kernel)
        return make(result.shape, computed_in(self.dtype, x, kernel))


class Conv(Layer):
    features: Any
    kernel_size: Any
    strides: Any = 1
    padding: Any = "SAME"
    input_dilation: Any = 1
    kernel_dilation: Any = 1
    feature_group_count: Any = 1
    use_bias: Any = True
    mask: Any = None
    conv_general_dilated: Any = None
    conv_general_dilated_cls: Any = None

    def __call__(self, inputs: Any) -> Any:
        x, window = featured(inputs), as_shape(self.kernel_size)
        features, groups = as_int(self.features), as_int(self.feature_group_count)
        shape = convolved_shape(self, x, window, features)
        require(x.shape[-1] % groups == 0, "needs a multiple of {} channels, but {} has shape {}", groups, x, x.shape)
        kernel = self._affine_(x, (*window, x.shape[-1] // groups), (features,), self.use_bias)
        return make(shape, computed_in(self.dtype, x, kernel))


class ConvTranspose(Layer):
    features: Any
    kernel_size: Any
    strides: Any = None
    padding: Any = "SAME"
    kernel_dilation: Any = None
    use_bias: Any = True
    mask: Any = None
    transpose_kernel: Any = False

    def __call__(self, inputs: Any) -> Any:
        x, window, features = featured(inputs), as_shape(self.kernel_size), as_int(self.features)
        shape = transposed_shape(self, x, window, features)
        channels = (features, x.shape[-1]) if self.transpose_kernel else (x.shape[-1], features)
        kernel = self._weight_(x, window + channels, "kernel")
        if not proved(not self.use_bias):
            self._weight_(x, (features,), "bias")
        return make(shape, computed_in(self.dtype, x, kernel))


class Embed(Layer):
    num_embeddings: Any
    features: Any
    embedding_init: Any = default_embed_init

    @property
    def embedding(self) -> Any:
        return self.param("embedding", initializers.zeros, (self.num_embeddings, self.features), self.param_dtype)

    def __call__(self, inputs: Any) -> Any:
        return embedded(inputs, as_int(self.features), to_dtype(self.dtype, operand(self.embedding).dtype))

    def attend(self, query: Any) -> Any:
        x, features = featured(query), as_int(self.features)
        require(x.shape[-1] == features, "takes {} features, but {} has shape {}", features, x, x.shape)
        return make((*x.shape[:-1], as_int(self.num_embeddings)), computed_in(self.dtype, x, self.embedding))
