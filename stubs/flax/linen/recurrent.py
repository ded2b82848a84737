"""Recurrent cells, and the layers that run them over time."""

from typing import Any, ClassVar

import jax
from jax._dtypes import to_dtype
from jax._operands import make
from tenon import as_int, as_shape, proved, unknown

from .._layers import featured
from .._recurrence import both_ways, next_state, side_by_side, unrolled
from ._layer import Layer
from .module import Module


class RNNCellBase(Module):
    pass


def _zero_state(cell: Any, rng: Any, input_shape: Any) -> Any:
    if not proved(isinstance(cell, _Cell)):
        # In older releases it was a static method of a key, the batch's shape and the size.
        return unknown()
    return make((*as_shape(input_shape)[:-1], as_int(cell.features)), to_dtype(cell.param_dtype))


class _Cell(Layer, RNNCellBase):
    features: Any
    gate_fn: Any = None
    activation_fn: Any = None
    recurrent_kernel_init: Any = None
    carry_init: Any = None

    num_feature_axes = 1
    # Each gate's letter, and whether its layers over the input and over the state have a bias.
    _gates_: ClassVar[Any] = (("", True, False),)

    def _step_(self, state: Any, inputs: Any) -> Any:
        x, h = featured(inputs), featured(state)
        for letter, input_bias, state_bias in self._gates_:
            kernel = self._affine_(x, x.shape[-1:], h.shape[-1:], input_bias, f"i{letter}")
            self._affine_(h, h.shape[-1:], h.shape[-1:], state_bias, f"h{letter}")
        return next_state(h, x, self.dtype, kernel)

    initialize_carry = _zero_state

    def __call__(self, carry: Any, inputs: Any) -> tuple[Any, Any]:
        h = self._step_(carry, inputs)
        return h, h


class SimpleCell(_Cell):
    residual: Any = False


class GRUCell(_Cell):
    _gates_ = (("r", True, False), ("z", True, False), ("n", True, True))


class LSTMCell(_Cell):
    _gates_ = tuple([(letter, False, True) for letter in "ifgo"])

    def initialize_carry(self, rng: Any, input_shape: Any) -> Any:
        return _zero_state(self, rng, input_shape), _zero_state(self, rng, input_shape)

    def __call__(self, carry: Any, inputs: Any) -> tuple[Any, Any]:
        c, h = carry
        h = self._step_(h, inputs) + c
        return (h, h), h


class OptimizedLSTMCell(LSTMCell):
    pass


class RNN(Module):
    cell: Any
    time_major: Any = False
    return_carry: Any = False
    reverse: Any = False
    keep_order: Any = False
    unroll: Any = 1
    variable_broadcast: Any = "params"
    variable_carry: Any = False
    split_rngs: Any = None

    def __call__(self, inputs: Any, **options: Any) -> Any:
        return unrolled(self, inputs, options, lambda shape: self.cell.initialize_carry(jax.random.key(0), shape))


class Bidirectional(Module):
    forward_rnn: Any
    backward_rnn: Any
    merge_fn: Any = side_by_side
    time_major: Any = False
    return_carry: Any = False

    def __call__(self, inputs: Any, **options: Any) -> Any:
        return both_ways(self, inputs, options)
