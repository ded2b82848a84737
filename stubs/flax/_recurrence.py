"""Running a recurrent cell over time, for linen and nnx."""

from typing import Any

import jax.numpy as jnp
from _rules.axes import require_min_rank
from jax._mapping import Axis
from jax._operands import make, operand
from jax._pytree import as_arrays
from jax.lax._control import carry_and_output, kept_carry
from tenon import broadcast, is_constant, is_unknown, proved, unknown

from ._layers import computed_in


def _option(layer: Any, options: dict[str, Any], name: str) -> Any:
    return getattr(layer, name) if options.get(name) is None else options[name]


def next_state(state: Any, x: Any, dtype: Any, weights: Any) -> Any:
    """What a gate over the `state` and the input `x` gives."""
    shape = (*broadcast(state.shape[:-1], x.shape[:-1]), state.shape[-1])
    return make(shape, jnp.result_type(state, computed_in(dtype, x, weights)))


def unrolled(layer: Any, inputs: Any, options: dict[str, Any], first_carry: Any) -> Any:
    """What an `RNN` gives. `first_carry` makes a carry for the shape of one step's input."""
    x, cell = operand(inputs), layer.cell
    time_major, return_carry = _option(layer, options, "time_major"), _option(layer, options, "return_carry")
    if is_unknown(cell) or not (is_constant(time_major) and is_constant(cell.num_feature_axes)):
        return unknown()
    require_min_rank(x, cell.num_feature_axes + 1)
    time, at = Axis(), 0 if time_major else len(x.shape) - cell.num_feature_axes - 1
    step = time.take(x, at)
    given = options.get("initial_carry")
    start = as_arrays(first_carry(step.shape) if proved(given is None) else given)
    carry, output = carry_and_output(cell(start, step))
    carry, outputs = kept_carry(start, carry), time.stacked(output, at)
    if is_unknown(return_carry):
        return unknown()
    return (carry, outputs) if return_carry else outputs


def both_ways(layer: Any, inputs: Any, options: dict[str, Any]) -> Any:
    """What a `Bidirectional` gives."""
    time_major, return_carry = _option(layer, options, "time_major"), _option(layer, options, "return_carry")
    carries = (None, None) if proved(options.get("initial_carry") is None) else options["initial_carry"]
    ahead = layer.forward_rnn(inputs, initial_carry=carries[0], time_major=time_major, return_carry=True)
    back = layer.backward_rnn(inputs, initial_carry=carries[1], time_major=time_major, return_carry=True)
    outputs = layer.merge_fn(ahead[1], back[1])
    if is_unknown(return_carry):
        return unknown()
    return ((ahead[0], back[0]), outputs) if return_carry else outputs


def side_by_side(a: Any, b: Any) -> Any:
    return jnp.concatenate([a, b], -1)
