"""Optimisers. Each gives updates that are like the gradients, and a state that is not followed."""

from typing import Any, NamedTuple

from jax._dtypes import SOME_FLOAT
from jax._operands import converted, is_array, make
from jax._pytree import as_leaf, copied, map_leaves
from tenon import broadcast, is_unknown, presumed, proved, unknown, unknown_of


class GradientTransformation(NamedTuple):
    init: Any
    update: Any


def _init(params: Any) -> Any:
    return unknown()


def _update(updates: Any, state: Any, params: Any = None, **_: Any) -> tuple[Any, Any]:
    return copied(updates), state


def transformation(*_: Any, **__: Any) -> GradientTransformation:
    return GradientTransformation(_init, _update)


def inject_hyperparams(inner_factory: Any, *_: Any, **__: Any) -> Any:
    return transformation


def _stepped(parameter: Any, update: Any) -> Any:
    if not (is_array(update) and is_array(parameter)) or proved(parameter.shape == update.shape):
        return as_leaf(parameter)
    return make(broadcast(parameter.shape, update.shape), converted(parameter).dtype)


def apply_updates(params: Any, updates: Any) -> Any:
    if is_unknown(updates):
        # Updates are like the parameters in any program that is meant to work, though they might stretch them.
        return copied(params) if presumed() else unknown()
    return map_leaves(_stepped, params, (updates,))


def incremental_update(new_tensors: Any, old_tensors: Any, step_size: Any) -> Any:
    return apply_updates(new_tensors, old_tensors)


def periodic_update(new_tensors: Any, old_tensors: Any, steps: Any, update_period: Any) -> Any:
    return apply_updates(old_tensors, new_tensors)


def global_norm(updates: Any) -> Any:
    return make((), SOME_FLOAT)


def schedule(*_: Any, **__: Any) -> Any:
    """Its value is a number or an array, as the step is."""
    return lambda count: unknown_of(float) if proved(isinstance(count, int)) else unknown()
