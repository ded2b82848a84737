"""JAX's transformations for functions that take modules. Each may be called with its settings first."""

from collections.abc import Callable
from typing import Any

import jax
from jax._derivatives import with_gradient, without_value
from jax._mapping import Axis
from jax._pytree import as_arrays, copied, traced
from jax.lax._control import kept_carry
from tenon import forget, is_constant, is_unknown, proved, unknown

from .module import Pytree


def _decorator(transform: Callable[..., Any]) -> Callable[..., Any]:
    def apply(f: Any = None, **settings: Any) -> Any:
        return (lambda f: transform(f, **settings)) if proved(f is None) else transform(f, **settings)

    return apply


def _forget_unknown(args: tuple[Any, ...]) -> None:
    """An unknown argument may be a module, whose variables the transformation updates."""
    for arg in args:
        if is_unknown(arg):
            forget(arg)


def _mapping(transform: Callable[..., Any]) -> Callable[..., Any]:
    def lift(f: Any, **settings: Any) -> Callable[..., Any]:
        def mapped(*args: Any, **kwargs: Any) -> Any:
            # Keywords are matched to the function's parameters first, and so take their axes.
            if kwargs:
                forget(args)
                return unknown("is given keywords")
            result = transform(f, **settings)(*args)
            _forget_unknown(args)
            return result

        return mapped

    return _decorator(lift)


def _gradient(args: tuple[Any, ...], argnums: Any) -> Any:
    """A module's gradient is a state, which is not followed here."""
    if proved(isinstance(argnums, tuple)):
        return tuple([_gradient(args, place) for place in argnums])
    if not (is_constant(argnums) and proved(len(args) > argnums)):
        return unknown()
    return copied(traced(args[argnums])) if proved(isinstance(args[argnums], jax.Array)) else unknown()


def _value_and_grad(f: Any, *, argnums: Any = 0, has_aux: Any = False, **_: Any) -> Callable[..., Any]:
    return lambda *args, **kwargs: with_gradient(f(*args, **kwargs), _gradient(args, argnums), has_aux)


def _grad(f: Any, *, has_aux: Any = False, **settings: Any) -> Callable[..., Any]:
    return without_value(_value_and_grad(f, has_aux=has_aux, **settings), has_aux)


class Carry:
    """Among the axes of `scan`, the place of the carry."""


def _is_carry(axis: Any) -> bool:
    return proved(axis is Carry)


def _scan(f: Any, *, length: Any = None, in_axes: Any = (Carry, 0), out_axes: Any = (Carry, 0), **_: Any) -> Any:
    def scanned(*args: Any) -> Any:
        if is_unknown(in_axes) or is_unknown(out_axes) or not is_constant(len(args)):
            return unknown()
        axis, given = Axis(length), in_axes if isinstance(in_axes, tuple) else (in_axes,) * len(args)
        if len(given) != len(args):
            return unknown()
        starts = [arg for arg, axes in zip(args, given) if _is_carry(axes)]
        result = f(*[_carried(arg) if _is_carry(axes) else axis.sliced(arg, axes) for arg, axes in zip(args, given)])

        def finished(part: Any, axes: Any) -> Any:
            if not _is_carry(axes):
                return axis.stacked(part, axes)
            return part if proved(isinstance(part, Pytree)) or not starts else kept_carry(as_arrays(starts[0]), part)

        if not isinstance(out_axes, tuple):
            return finished(result, out_axes)
        return tuple([finished(result[at], axes) for at, axes in enumerate(out_axes)])

    return scanned


def _carried(value: Any) -> Any:
    return value if proved(isinstance(value, Pytree)) else as_arrays(value)


def eval_shape(f: Any, *args: Any, **kwargs: Any) -> Any:
    result = f(*args, **kwargs)
    return result if proved(isinstance(result, Pytree)) else unknown()


def cached_partial(f: Any, *cached: Any, **_: Any) -> Any:
    return lambda *args, **kwargs: f(*cached, *args, **kwargs)


value_and_grad = _decorator(_value_and_grad)
grad = _decorator(_grad)
vmap = _mapping(jax.vmap)
pmap = _mapping(jax.pmap)
scan = _mapping(_scan)
