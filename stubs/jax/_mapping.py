"""Mapping a function over an axis. It is evaluated once, on what one example looks like."""

from collections.abc import Callable
from typing import Any

from _rules.axes import position, resized
from tenon import fail, fresh, is_constant, is_unknown, proved, require, unknown

from ._dtypes import element_of
from ._operands import is_array, is_number, make, operand
from ._pytree import map_leaves, run_traced, traced


def _is_axis(value: Any) -> bool:
    return value is None or isinstance(value, int)


def _unchanged(value: Any) -> Any:
    return value


class Axis:
    """The axis that is mapped over. The first array that has it gives its size."""

    def __init__(self, size: Any = None) -> None:
        self._size = size
        self._owner = None

    @property
    def size(self) -> int:
        if self._size is None or is_unknown(self._size):
            self._size = fresh(at_least=1)
        return self._size

    def take(self, x: Any, axis: int) -> Any:
        """One slice of the array `x`."""
        at = position(x, axis)
        size = x.shape[at]
        if self._size is None or is_unknown(self._size):
            self._size, self._owner = size, x
        elif self._owner is None:
            require(size == self._size, "goes over {} slices, but {} has shape {}", self._size, x, x.shape)
        else:
            message = "goes over axes of sizes {} and {}: {} has shape {} and {} has shape {}"
            require(size == self._size, message, self._size, size, self._owner, self._owner.shape, x, x.shape)
        return make(resized(x.shape, at), element_of(x))

    def put(self, x: Any, axis: int) -> Any:
        """The stack of the slices that are like `x`."""
        at = position(x, axis, 1)
        return make((*x.shape[:at], self.size, *x.shape[at:]), element_of(x))

    def _take_leaf(self, leaf: Any, axis: int) -> Any:
        if is_number(leaf):
            fail("cannot go over an axis of a number: give it the axis `None`", code="invalid-argument")
        return self.take(leaf, axis) if is_array(leaf) else leaf

    def _put_leaf(self, leaf: Any, axis: int) -> Any:
        return self.put(operand(leaf), axis) if is_array(leaf) or is_number(leaf) else leaf

    def sliced(self, tree: Any, axes: Any = 0) -> Any:
        """One slice of `tree`. `axes` is an axis, `None`, or a prefix of `tree` that holds these."""
        return _by_prefix(self._take_leaf, traced, axes, tree)

    def stacked(self, tree: Any, axes: Any = 0) -> Any:
        return _by_prefix(self._put_leaf, _unchanged, axes, tree)


def _by_prefix(change: Any, keep: Any, axes: Any, tree: Any) -> Any:
    def apply(axis: Any, part: Any) -> Any:
        if axis is None:
            return keep(part)
        return map_leaves(lambda leaf: change(leaf, axis), part) if isinstance(axis, int) else unknown()

    return map_leaves(apply, axes, (tree,), _is_axis)


def slice_arguments(axis: Axis, args: tuple[Any, ...], in_axes: Any) -> Any:
    """One slice of each argument."""
    if is_unknown(in_axes) or not isinstance(in_axes, (tuple, list)):
        return [axis.sliced(arg, in_axes) for arg in args]
    if proved(len(in_axes) != len(args)):
        fail("has axes for {} arguments, but is given {}", len(in_axes), len(args), code="invalid-argument")
    if not (is_constant(len(in_axes)) and is_constant(len(args))):
        return [unknown() for _ in args]
    return [axis.sliced(arg, axes) for arg, axes in zip(args, in_axes)]


def vmap(
    fun: Any, in_axes: Any = 0, out_axes: Any = 0, axis_name: Any = None, axis_size: Any = None, **_: Any
) -> Callable[..., Any]:
    def mapped(*args: Any, **kwargs: Any) -> Any:
        axis = Axis(axis_size)
        slices = slice_arguments(axis, args, in_axes)
        named = {name: axis.sliced(arg) for name, arg in kwargs.items()}
        return axis.stacked(run_traced(fun, slices, named), out_axes)

    return mapped


def pmap(
    fun: Any,
    axis_name: Any = None,
    *,
    in_axes: Any = 0,
    out_axes: Any = 0,
    static_broadcasted_argnums: Any = (),
    axis_size: Any = None,
    **_: Any,
) -> Callable[..., Any]:
    def mapped(*args: Any, **kwargs: Any) -> Any:
        static = static_broadcasted_argnums
        if is_unknown(static) or is_unknown(in_axes) or not is_constant(len(args)):
            return vmap(fun, unknown(), out_axes)(*args, **kwargs)
        static = (static,) if isinstance(static, int) else static
        given = in_axes if isinstance(in_axes, (tuple, list)) else (in_axes,) * len(args)
        axes = [None if at in static else axis for at, axis in enumerate(given)]
        return vmap(fun, axes, out_axes, axis_size=axis_size)(*args, **kwargs)

    return mapped
