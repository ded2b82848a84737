"""Functions of functions: mapping over an axis, and derivatives."""

from collections.abc import Callable
from typing import Any

from _rules.axes import position, resized
from tenon import fresh, is_constant, is_unknown, proved, require, tensor, unknown

from ._arguments import known_tensor
from ._gradients import unplaced


def _with_axis(result: Any, dim: Any, size: int) -> Any:
    if is_unknown(result) or is_unknown(dim) or not proved(isinstance(dim, int)):
        return unknown("maps a function whose result is not known")
    if known_tensor(result):
        at = position(result, dim, 1)
        return unplaced(tensor((*result.shape[:at], size, *result.shape[at:]), result.dtype))
    if type(result) is tuple:
        return tuple(_with_axis(part, dim, size) for part in result)
    return unknown("maps a function that returns a nest of tensors")


def vmap(func: Any, in_dims: Any = 0, out_dims: Any = 0, *_: Any, **__: Any) -> Callable[..., Any]:
    def mapped(*args: Any, **kwargs: Any) -> Any:
        if is_unknown(in_dims) or not is_constant(len(args)):
            return unknown("maps over axes that are not known")
        slices, size = [], None
        for arg, dim in zip(args, in_dims if isinstance(in_dims, tuple) else [in_dims] * len(args)):
            if proved(dim is None):
                slices.append(arg)
                continue
            if not (known_tensor(arg) and is_constant(dim)):
                return unknown("maps over something that may not be a tensor")
            at = position(arg, dim)
            size = arg.shape[at] if size is None else size
            require(arg.shape[at] == size, "maps over {} slices, but {} has shape {}", size, arg, arg.shape)
            slices.append(unplaced(tensor(resized(arg.shape, at), arg.dtype)))
        return _with_axis(func(*slices, **kwargs), out_dims, fresh("slices", 1) if size is None else size)

    return mapped


def _derivative(order: int) -> Callable[..., Any]:
    """Each order of derivative adds the axes of the argument to those of the result."""

    def transform(func: Any, argnums: Any = 0, has_aux: Any = False, **_: Any) -> Callable[..., Any]:
        def derivative(*args: Any, **kwargs: Any) -> Any:
            result = func(*args, **kwargs)
            plain = is_constant(argnums) and proved(not has_aux)
            if not (plain and known_tensor(result) and known_tensor(args[argnums])):
                return unknown("differentiates something that may not be one tensor")
            return unplaced(tensor(result.shape + args[argnums].shape * order, result.dtype))

        return derivative

    return transform


grad = _derivative(1)
jacrev = grad
jacfwd = grad
hessian = _derivative(2)
