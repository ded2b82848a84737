"""JAX's transformations for arguments that hold more than arrays. Each may be called with its settings first."""

from collections.abc import Callable
from typing import Any

from jax._derivatives import with_gradient, without_value
from jax._mapping import Axis
from jax._operands import is_array
from jax._pytree import map_leaves, run_traced, traced
from tenon import is_constant, is_unknown, proved, unknown

from ._filters import filter, is_inexact_array


def _decorator(transform: Callable[..., Any]) -> Callable[..., Any]:
    def apply(fun: Any = None, **settings: Any) -> Any:
        return (lambda fun: transform(fun, **settings)) if proved(fun is None) else transform(fun, **settings)

    return apply


def _jit(fun: Any, **_: Any) -> Callable[..., Any]:
    return lambda *args, **kwargs: run_traced(fun, [traced(arg) for arg in args], traced(kwargs))


def _value_and_grad(fun: Any, *, has_aux: Any = False, **_: Any) -> Callable[..., Any]:
    def both(*args: Any, **kwargs: Any) -> tuple[Any, Any]:
        first = traced(args[0])
        return with_gradient(run_traced(fun, (first, *args[1:]), kwargs), filter(first, is_inexact_array), has_aux)

    return both


def _grad(fun: Any, *, has_aux: Any = False, **_: Any) -> Callable[..., Any]:
    return without_value(_value_and_grad(fun, has_aux=has_aux), has_aux)


def if_array(axis: int) -> Callable[[Any], int | None]:
    return lambda leaf: axis if is_array(leaf) else None


def _by_axes(change: Any, axes: Any, tree: Any) -> Any:
    """`tree` with `change` applied to its arrays. The prefix `axes` holds axes, or functions that find them."""

    def leaf(axis: Any, value: Any) -> Any:
        axis = axis(value) if callable(axis) else axis
        if is_unknown(axis):
            return unknown()
        return traced(value) if axis is None or not is_array(value) else change(value, axis)

    def part(axis: Any, subtree: Any) -> Any:
        return traced(subtree) if axis is None else map_leaves(lambda value: leaf(axis, value), subtree)

    return map_leaves(part, axes, (tree,), lambda axis: axis is None)


def _vmap(fun: Any, *, in_axes: Any = 0, out_axes: Any = 0, axis_size: Any = None, **_: Any) -> Callable[..., Any]:
    def mapped(*args: Any) -> Any:
        # A dict gives the axes of parameters by name.
        if is_unknown(in_axes) or isinstance(in_axes, dict) or not is_constant(len(args)):
            return unknown()
        axis = Axis(axis_size)
        return _by_axes(axis.put, out_axes, run_traced(fun, _by_axes(axis.take, in_axes, args), {}))

    return mapped


filter_jit = _decorator(_jit)
filter_value_and_grad = _decorator(_value_and_grad)
filter_grad = _decorator(_grad)
filter_vmap = _decorator(_vmap)
