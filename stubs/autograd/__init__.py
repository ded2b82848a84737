"""Autograd. A gradient has the shape of the argument that it is taken for."""

from typing import Any

from numpy import asarray, ndarray
from tenon import array, is_constant, is_unknown, proved, unknown


def _slope(point: Any) -> Any:
    if is_unknown(point):
        return unknown()
    if proved(isinstance(point, (list, tuple))):
        return type(point)([_slope(part) for part in point])
    return array(asarray(point).shape) if proved(isinstance(point, (ndarray, float))) else unknown()


def value_and_grad(fun: Any, argnum: Any = 0) -> Any:
    def both(*args: Any, **kwargs: Any) -> tuple[Any, Any]:
        return fun(*args, **kwargs), _slope(args[argnum]) if is_constant(argnum) else unknown()

    return both


def grad(fun: Any, argnum: Any = 0) -> Any:
    return lambda *args, **kwargs: value_and_grad(fun, argnum)(*args, **kwargs)[1]


elementwise_grad = grad
