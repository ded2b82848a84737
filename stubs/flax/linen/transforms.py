"""JAX's transformations, lifted to modules and to functions whose first argument is a module."""

from collections.abc import Callable
from typing import Any

import jax
from jax._mapping import Axis, slice_arguments
from jax._pytree import as_arrays
from jax.lax._control import carry_and_output, kept_carry
from tenon import is_unknown, proved, unknown

from ._scope import context


def _lifted(target: Any, name: str, lift: Callable[[Any], Any], methods: Any) -> Any:
    """`target` with `lift` around its function, or around the `__call__` of its class."""
    if is_unknown(target):
        return unknown()
    if not isinstance(target, type):
        return lift(target)
    if not proved(methods is None):
        return unknown("transforms methods that it is told of")

    class Lifted(target):  # type: ignore[misc,valid-type]
        _prefix_ = name + (target._prefix_ or target.__name__)  # type: ignore[attr-defined]
        __call__ = lift(target.__call__)

    return Lifted


def _transparent(name: str) -> Callable[..., Any]:
    def transform(target: Any, *_: Any, methods: Any = None, **__: Any) -> Any:
        return _lifted(target, name, lambda function: function, None)

    return transform


jit = _transparent("Jit")
checkpoint = _transparent("Checkpoint")


def _stacking(variable_axes: Any, call: Callable[[], Any]) -> Any:
    """`call()`, during which variables have no known shape if the transformation gives any of them an axis."""
    outer = context.is_stacked
    if is_unknown(variable_axes) or not proved(all(axis is None for axis in dict(variable_axes).values())):
        context.is_stacked = True
    result = call()
    context.is_stacked = outer
    return result


def vmap(
    target: Any,
    variable_axes: Any = (),
    split_rngs: Any = (),
    in_axes: Any = 0,
    out_axes: Any = 0,
    axis_size: Any = None,
    *_: Any,
    methods: Any = None,
    **__: Any,
) -> Any:
    def lift(function: Any) -> Any:
        def mapped(module: Any, *args: Any, **kwargs: Any) -> Any:
            each = jax.vmap(lambda *slices: function(module, *slices), in_axes, out_axes, axis_size=axis_size)
            return _stacking(variable_axes, lambda: each(*args))

        return mapped

    return _lifted(target, "Vmap", lift, methods)


def scan(
    target: Any,
    variable_axes: Any = (),
    variable_broadcast: Any = False,
    variable_carry: Any = False,
    split_rngs: Any = (),
    in_axes: Any = 0,
    out_axes: Any = 0,
    length: Any = None,
    *_: Any,
    methods: Any = None,
    **__: Any,
) -> Any:
    def lift(function: Any) -> Any:
        def scanned(module: Any, carry: Any, *args: Any, **kwargs: Any) -> tuple[Any, Any]:
            axis, start = Axis(length), as_arrays(carry)
            slices = slice_arguments(axis, args, in_axes)
            result = _stacking(variable_axes, lambda: function(module, as_arrays(start), *slices))
            end, output = carry_and_output(result)
            return kept_carry(start, end), axis.stacked(output, out_axes)

        return scanned

    return _lifted(target, "Scan", lift, methods)
