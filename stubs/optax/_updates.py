"""Optimisers. Each gives updates that are like the gradients, and a state that keeps its shapes."""

from typing import Any, NamedTuple

from jax._dtypes import SOME_FLOAT
from jax._operands import converted, is_array, make
from jax._pytree import as_leaf, copied, map_leaves
from tenon import broadcast, dtype_named, is_unknown, presumed, proved, unknown, unknown_of


class GradientTransformation(NamedTuple):
    init: Any
    update: Any


class EmptyState(NamedTuple):
    pass


class TraceState(NamedTuple):
    trace: Any


class ScaleByAdamState(NamedTuple):
    count: Any  # type: ignore[assignment]
    mu: Any
    nu: Any


def _update(updates: Any, state: Any, params: Any = None, **_: Any) -> tuple[Any, Any]:
    return copied(updates), state


def transformation(*_: Any, **__: Any) -> GradientTransformation:
    """One whose state is not followed."""
    return GradientTransformation(lambda params: unknown(), _update)


def stateless(*_: Any, **__: Any) -> GradientTransformation:
    return GradientTransformation(lambda params: EmptyState(), _update)


def _moments(params: Any) -> Any:
    """Their dtype is an option, and may grow to that of the gradients."""
    return map_leaves(lambda leaf: make(as_leaf(leaf).shape, dtype_named(None)), params)


def trace(*_: Any, **__: Any) -> GradientTransformation:
    return GradientTransformation(lambda params: TraceState(_moments(params)), _update)


def scale_by_adam(*_: Any, **__: Any) -> GradientTransformation:
    def init(params: Any) -> ScaleByAdamState:
        moments = _moments(params)
        return ScaleByAdamState(make((), dtype_named("int32")), moments, moments)

    return GradientTransformation(init, _update)


def chain(*args: Any) -> GradientTransformation:
    return GradientTransformation(lambda params: tuple([step.init(params) for step in args]), _update)


def _scaling(rate: Any) -> GradientTransformation:
    return stateless() if not is_unknown(rate) and proved(isinstance(rate, (int, float))) else transformation()


def adam(learning_rate: Any, *_: Any, **__: Any) -> GradientTransformation:
    return chain(scale_by_adam(), _scaling(learning_rate))


def adamw(learning_rate: Any, *_: Any, **__: Any) -> GradientTransformation:
    return chain(scale_by_adam(), transformation(), _scaling(learning_rate))


def sgd(learning_rate: Any, momentum: Any = None, *_: Any, **__: Any) -> GradientTransformation:
    first = transformation() if is_unknown(momentum) else stateless() if momentum is None else trace()
    return chain(first, _scaling(learning_rate))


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
