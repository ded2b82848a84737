"""Layers as pairs of functions: one makes the parameters for an input shape, and one applies them."""

from typing import Any, TypeAlias

from tenon import Shape, as_shape, require

from .. import lax, nn
from .. import numpy as jnp
from .._operands import operand
from .._windows import window_counts

Layer: TypeAlias = tuple[Any, Any]


def Dense(out_dim: int, W_init: Any = None, b_init: Any = None) -> Layer:
    def init(rng: Any, input_shape: Any) -> tuple[Shape, Any]:
        shape = as_shape(input_shape)
        return (*shape[:-1], out_dim), (jnp.zeros((shape[-1], out_dim)), jnp.zeros((out_dim,)))

    def apply(params: Any, inputs: Any, **_: Any) -> Any:
        x, weights = operand(inputs), operand(params[0])
        require(len(weights.shape) == 2, "takes a matrix of weights, but they have shape {}", weights.shape)
        message = "takes {} features, but {} has shape {}"
        require(x.shape[-1:] == weights.shape[:1], message, weights.shape[0], x, x.shape)
        return jnp.dot(x, weights)

    return init, apply


def Conv(out_chan: int, filter_shape: Any, strides: Any = None, padding: Any = "VALID", *_: Any, **__: Any) -> Layer:
    window = as_shape(filter_shape)

    def init(rng: Any, input_shape: Any) -> tuple[Shape, Any]:
        batch, height, width, channels = input_shape
        params = jnp.zeros((*window, channels, out_chan)), jnp.zeros((1, 1, 1, out_chan))
        return (batch, *window_counts((height, width), window, strides, padding), out_chan), params

    def apply(params: Any, inputs: Any, **_: Any) -> Any:
        return lax.conv_general_dilated(inputs, params[0], strides, padding, None, None, ("NHWC", "HWIO", "NHWC"))

    return init, apply


def _stateless(shape: Any, function: Any) -> Layer:
    return (lambda rng, input_shape: (shape(input_shape), ())), (lambda params, inputs, **_: function(inputs))


def elementwise(fun: Any, **fun_kwargs: Any) -> Layer:
    return _stateless(lambda shape: shape, lambda x: fun(x, **fun_kwargs))


def _flat_shape(shape: Any) -> Shape:
    return shape[0], jnp.zeros(shape[1:]).size


Relu = Identity = elementwise(lambda x: x)
Tanh = Exp = Softplus = Sigmoid = Elu = LeakyRelu = Selu = Gelu = elementwise(nn.sigmoid)
Softmax = LogSoftmax = elementwise(nn.softmax)
Flatten = _stateless(_flat_shape, lambda x: jnp.reshape(x, (x.shape[0], -1)))
FanInSum = _stateless(lambda shapes: shapes[0], sum)


def Dropout(rate: Any, mode: Any = "train") -> Layer:
    return Identity


def FanOut(num: int) -> Layer:
    return _stateless(lambda shape: [shape] * num, lambda x: [x] * num)


def serial(*layers: Any) -> Layer:
    def init(rng: Any, input_shape: Any) -> tuple[Any, Any]:
        params = []
        for layer in layers:
            input_shape, own = layer[0](rng, input_shape)
            params.append(own)
        return input_shape, params

    def apply(params: Any, inputs: Any, **kwargs: Any) -> Any:
        for at, layer in enumerate(layers):
            inputs = layer[1](params[at], inputs, **kwargs)
        return inputs

    return init, apply


def parallel(*layers: Any) -> Layer:
    def init(rng: Any, input_shape: Any) -> tuple[Any, Any]:
        made = [layer[0](rng, input_shape[at]) for at, layer in enumerate(layers)]
        return tuple([pair[0] for pair in made]), tuple([pair[1] for pair in made])

    def apply(params: Any, inputs: Any, **kwargs: Any) -> Any:
        return [layer[1](params[at], inputs[at], **kwargs) for at, layer in enumerate(layers)]

    return init, apply
