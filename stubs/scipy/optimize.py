"""Minima, roots and fits."""

from typing import Any

import numpy as np
from numpy._operands import is_sequence
from tenon import (
    array,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    require,
    unknown,
)

from scipy._arrays import INT64, called_often, floating, has_rank

from ._arrays import Result


def _search(function: Any, start: Any, args: Any, *options: Any) -> Any:
    """The vector that a solver varies, after it has tried `function` on it."""
    x = np.atleast_1d(np.asarray(start))
    if not has_rank(1, x) or is_unknown(args):
        unknown()(function, args, *options)
        return array(fresh_shape(1))
    point = array(x.shape, floating(x))
    called_often(lambda: function(point, *(args if isinstance(args, tuple) else (args,))), *options)
    return point


def minimize(fun: Any, x0: Any, args: Any = (), method: Any = None, *settings: Any, **options: Any) -> Any:
    if not is_constant(method):
        return unknown()(fun, args, method, settings, options)
    return Result(x=_search(fun, x0, args, settings, options))


def least_squares(fun: Any, x0: Any, *settings: Any, args: Any = (), **options: Any) -> Any:
    if "kwargs" in options or not is_sequence(args):
        return unknown()(fun, args, settings, options)
    return Result(x=_search(fun, x0, tuple(args), settings, options))


def fsolve(func: Any, x0: Any, args: Any = (), *settings: Any, **options: Any) -> Any:
    gives_more = bool(settings) or "full_output" in options
    root = _search(func, x0, args, settings, options)
    return unknown() if gives_more else root


def _minimiser(place: int) -> Any:
    """One of the older functions, of which `args` is the setting at this place."""

    def minimise(f: Any, x0: Any, *settings: Any, args: Any = (), **options: Any) -> Any:
        args = settings[place] if len(settings) > place else args
        point = _search(f, np.ravel(x0), args, settings, options)
        return unknown() if len(settings) > place + 1 or "full_output" in options or "retall" in options else point

    return minimise


fmin = _minimiser(0)
fmin_bfgs = fmin_cg = _minimiser(1)


def curve_fit(f: Any, xdata: Any, ydata: Any, p0: Any = None, *settings: Any, **options: Any) -> Any:
    if settings or "full_output" in options:
        return unknown()(f, options)
    unknown()(f, options)
    count = np.size(p0) if is_sequence(p0) else fresh("parameters", 1)
    return array((count,)), array((count, count))


def linear_sum_assignment(cost_matrix: Any, maximize: Any = False) -> tuple[Any, Any]:
    x = np.asarray(cost_matrix)
    require(len(x.shape) == 2, "takes a matrix, but {} has shape {}", cost_matrix, x.shape)
    pairs = (min(x.shape[0], x.shape[1]),)
    return array(pairs, INT64), array(pairs, INT64)
